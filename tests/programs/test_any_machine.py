"""The four FORTRAN programs, each on all four FORTRAN machines."""

import json
import re
from dataclasses import replace
from decimal import Decimal

import pytest

from mrca.auditing.reviews import audited
from mrca.machines.cdc6400 import Cdc6400
from mrca.machines.univac import UnivacSingle
from mrca.output.documents import deck_document
from mrca.programs.nwc import optimum
from tests.benchmarks import large_decks
from tests.harness import EXAMPLES, cards, damrca_deck, example, execution_of, fields, listing_of

# Each machine, with the digits that a well-conditioned fit must keep.
MACHINES = {"ibm-7030": 8, "cdc-6400": 8, "univac-1108": 4, "ibm-360": 3}
FORTRAN_EXAMPLES = [name for name, path in EXAMPLES.items() if path.suffix == ".deck"]
EASY = {
    "da-mrca": large_decks.deck(30, 3),
    "lstsqr": large_decks.lstsqr_deck(30, 2),
    "regres": large_decks.regres_deck(30, 2, 2),
}


def document(deck, **options):
    execution = execution_of(deck, **options)
    return "".join(deck_document("run", execution, results=execution.results()))


def text_of(deck, **options):
    return "\n".join(listing_of(deck, **options).chunks())


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("name", FORTRAN_EXAMPLES)
def test_every_example_runs_and_is_audited(name, machine):
    found = json.loads(document(example(name), machine=machine))
    assert [d["message"] for d in found["diagnostics"] if d["severity"] == "error"] == []
    assert not re.search(r"\b(nan|inf)\b", text_of(example(name), machine=machine), re.IGNORECASE)
    execution = execution_of(example(name), machine=machine)
    assert audited(execution, 0.05).reviews
    assert execution.context.report.status == 0


@pytest.mark.parametrize("program", EASY)
def test_audit_judges_the_machine_chosen(program):
    digits, printed = {}, set()
    for machine in MACHINES:
        (review,) = audited(execution_of(EASY[program], machine=machine), 0.05).reviews
        coefficients = review.runs[0].coefficients
        digits[machine] = min(coefficient.correct_digits for coefficient in coefficients)
        printed.add(tuple(coefficient.printed for coefficient in coefficients))
        assert digits[machine] >= MACHINES[machine]
    assert digits["ibm-360"] < digits["ibm-7030"]
    assert len(printed) >= 3


@pytest.mark.parametrize("machine", MACHINES)
def test_nwc_sums_in_double_precision(machine):
    """y's squares cancel in 12 digits, which would leave no single precision more than three."""
    points = [(k, 10**6 + y) for k, y in enumerate((1, 2, 4, 5, 7), 1)]
    rows = [fields(f"{x}.", f"{y}.") for x, y in points]
    deck = cards(
        "    0", "    1", "    5    1  .05", *rows, "    2", "    1", fields("1000000.", ".01"), "    0"
    )
    (result,) = json.loads(document(deck, machine=machine), parse_float=Decimal)["results"]
    assert abs(result["statistics"]["total_sum_of_squares"] - Decimal("22.8")) < Decimal("0.001")


@pytest.mark.parametrize(
    ("name", "machine"),
    [("da-mrca-duncan", "ibm-7030"), ("lstsqr-virginia", "cdc-6400"), ("regres-plain", "univac-1108")],
)
def test_a_programs_own_machine_by_name(name, machine):
    assert text_of(example(name), machine=machine) == text_of(example(name))


@pytest.mark.parametrize(
    "deck",
    [example("da-mrca-duncan"), example("lstsqr-options"), large_decks.lstsqr_deck(700, 5)],
    ids=range(3),
)
def test_the_cdc_gives_the_same_digits_without_its_twin(deck, monkeypatch):
    quick = document(deck, machine="cdc-6400"), list(listing_of(deck, machine="cdc-6400").figures())
    monkeypatch.setattr(Cdc6400, "in_doubles", None)
    assert (document(deck, machine="cdc-6400"), list(listing_of(deck, machine="cdc-6400").figures())) == quick


def test_the_cdc_goes_on_where_doubles_overflow():
    deck = cards("NEW", *(fields(f"{x}.", f"{y}.E155", width=13) for x, y in ((1, 1), (2, 3), (3, 5))), "END")
    (result,) = json.loads(document(deck), parse_float=Decimal)["results"]
    assert float(result["fit"]["coefficients"][1]) == pytest.approx(2e155)


@pytest.mark.parametrize(
    "deck",
    [large_decks.regres_deck(60, 5, 4), large_decks.nwc_deck(160, 1), large_decks.nwc_deck(160, 2)],
    ids=range(3),
)
def test_the_univac_gives_the_same_digits_unpacked(deck, monkeypatch):
    packed = document(deck, no_limits=True)
    monkeypatch.setattr(UnivacSingle, "for_arrays_of", lambda self, size: self)
    assert document(deck, no_limits=True) == packed


def test_a_determinant_beyond_the_chosen_machines_range_is_said():
    rows = [(k % 5, *(f"{k**power % 7}.E8" for power in (1, 2, 3))) for k in range(1, 12)]
    warning = "range of 1E-39 to 1E+38"
    assert warning in document(damrca_deck(rows), machine="univac-1108")
    assert "determinant lies" not in document(damrca_deck(rows), machine="ibm-360")


def test_only_a_search_with_wide_margins_stands_in_for_the_precise_one():
    def search(deck):
        (result,) = execution_of(deck.replace("    0", "    1", 1), machine="ieee", no_limits=True).results()
        return result

    deck = large_decks.nwc_deck(40, 2).replace(".0001", "  .01")
    clear = search(deck)
    assert optimum.all_clear(clear)
    (*_, last_change) = (note.values[0] for note in clear.full_print if getattr(note, "name", "") == "AMXD")
    on_the_edge = clear.job.data._replace(tolerance=Decimal(last_change))
    assert not optimum.all_clear(replace(clear, job=replace(clear.job, data=on_the_edge)))
