import re
from collections import Counter

import pytest

from mrca.cards.options import Options
from mrca.compare.archived import archived_bytes
from mrca.compare.diff import diff as diff_command
from mrca.compare.findings import Tolerance
from mrca.foundation.diagnostics import Report, no_progress
from tests.compare.ocr_noise import misread
from tests.corpus.rule_cases import with_another_library
from tests.harness import cards, command, example, fields, run
from tests.random_decks import deck_of, near_misses, study, with_digit_changed


@pytest.fixture
def diff(tmp_path):
    def compare(deck, text, *flags):
        (tmp_path / "printout.txt").write_text(text)
        return command("diff", "-", tmp_path / "printout.txt", *flags, stdin=deck)

    return compare


@pytest.mark.parametrize("scan", [False, True])
@pytest.mark.parametrize("program", ["da-mrca", "regres", "lstsqr", "nwc", "nwc-basic"])
def test_the_card_of_a_wrong_digit_is_the_first_suspect(diff, program, scan):
    true = study(program, 5)
    wrong = with_digit_changed(true, 4, 0, -1)
    deck, listing = deck_of(wrong), run(deck_of(true)).out
    flags = ["--scan"] if scan else []
    found = diff(deck, misread(listing, 0.005) if scan else listing, "--format", "json", *flags).json()
    first = found["suspects"][0]
    assert (found["verdict"], first["deck"], first["archived"]) == (
        "different",
        str(wrong.rows[4][0]),
        str(true.rows[4][0]),
    )
    assert (
        deck.split("\n")[first["card"] - 1][first["columns"][0] - 1 : first["columns"][1]].strip()
        == first["deck"]
    )
    assert first["results"] > 3


def test_the_verdict_leads_and_the_suspect_follows(diff):
    deck = cards(
        "NEW",
        *(fields(x, y, width=13) for x, y in (("1.", "2.5"), ("2.", "23.46"), ("3.", "7.1"), ("4.", "9."))),
        "END",
    )
    verdict, suspect, *_ = diff(deck, run(deck.replace("23.46", "23.45")).out).out.split("\n")
    assert verdict == (
        "different: one field of card 3 accounts for the differences; 33 of 54 figures agree; "
        "the first difference is in line 17: 10.0400000000 for our 10.0440000000"
    )
    assert suspect.startswith("  card 3, columns 14-26: the deck has 23.46 and the printout 23.45; ")


def test_a_field_with_implied_decimals_and_an_option(diff):
    deck = cards(
        f"{'FMT':40}(2F5.2)", "DEG 1", "NEW", "  100  250", "  200  346", "  300  710", "  400  905", "END"
    )
    for old, new, archived in ((" 346", " 345", "3.45"), ("DEG 1", "DEG 2", "2")):
        first = diff(deck, run(deck.replace(old, new)).out, "--format", "json").json()["suspects"][0]
        assert (first["archived"], first["results"] > 3) == (archived, True)


@pytest.mark.parametrize(("kind", "side"), [("a point missing", "deck"), ("a point twice", "archived")])
def test_a_lost_or_doubled_card_is_named(diff, kind, side):
    true = study("lstsqr", 6)
    first = diff(near_misses(true)[kind], run(deck_of(true)).out, "--format", "json").json()["suspects"][0]
    assert (first[side], first["card"] in (9, 10)) == (None, True)


def test_an_unfitted_variable_in_a_clean_scan_is_not_passed_over(diff):
    true = study("nwc", 7)
    ran = diff(near_misses(true)["last digit of the other x"], run(deck_of(true)).out, "--scan")
    assert (ran.out.split(":")[0], "card 8, columns 11-20" in ran.out) == ("inconclusive", True)


@pytest.mark.parametrize("flags", [[], ["--scan"]])
@pytest.mark.parametrize("name", ["nwc-cost", "lstsqr-options"])
def test_another_machine_is_named(diff, name, flags):
    ran = diff(example(name), run(example(name), "--machine", "ieee").out, *flags)
    assert (ran.status, "agrees under --machine ieee" in ran.out) == (1, True)


@pytest.mark.parametrize("flags", [[], ["--scan"]])
@pytest.mark.parametrize(
    ("deck", "unit", "old", "new"),
    [
        (example("lstsqr-virginia").replace("NEW", "IND 1 2  1\nNEW", 1), 2.0**-46, "6199", "6198"),
        (example("nwc-cost"), 2.0**-26, "0.541", "0.542"),
    ],
    ids=["lstsqr", "nwc"],
)
def test_a_logarithm_a_unit_off_is_allowed_for(diff, deck, unit, old, new, flags):
    printout = with_another_library(deck, "log", unit).printout
    assert printout != run(deck).out
    ran = diff(deck, printout, *flags)
    assert (ran.status, "lost" in ran.out, "LOG" in ran.out) == (0, True, True)
    assert diff(deck.replace(old, new), printout, *flags).out.startswith("different")


SUMS = cards(
    "      READ(5,1) N",
    "    1 FORMAT(I5)",
    "      DO 2 I=1,N",
    "      X=1000.*SQRT(FLOAT(I))/7.",
    "    2 WRITE(6,3) I,X",
    "    3 FORMAT(' TERM',I4,F16.9)",
    "      STOP",
    "      END",
    "   40",
)


@pytest.mark.parametrize(("spoilt", "is_named"), [(1, True), (15, True), (30, False)])
def test_a_machine_that_fits_far_better_is_named_though_it_does_not_agree(diff, spoilt, is_named):
    printout = re.sub(
        r"(?m)(?<=[0-9]\.)([0-9]{8})[0-9]$", r"\1*", run(SUMS, "--machine", "cdc-6400").out, count=spoilt
    )
    first_line = diff(SUMS, printout, "--machine", "ibm-360").out.partition("\n")[0]
    assert first_line.startswith("different")
    assert ("fits far better" in first_line) == is_named


def tasks_of(deck, printout, **options):
    """Return each further run that `diff` shows in its progress."""
    shown, archived = [], archived_bytes(printout.encode(), "printout", Report(), no_progress)
    arguments = deck.encode(), archived, Options(**options), False, Tolerance(), Report()
    diff_command(*arguments, progress=lambda task, *_: shown.append(task))
    return Counter(task.removeprefix("trying ") for task in shown if task.startswith("trying "))


LOGARITHMS = SUMS.replace("SQRT", "ALOG").replace("   40", "  200")
NUDGING, MACHINES = "the lost functions a unit off", "other machines"


@pytest.mark.parametrize(
    ("changes", "runs"),
    [
        ({}, {}),
        ({"TERM 100": "TIME 100", r"\.[0-9]+$": ".5"}, {}),
        ({r"(?<=TERM 100) +[0-9]": " 7"}, {NUDGING: 3, MACHINES: 4}),
    ],
    ids=["it agrees", "a word differs too", "a result is far off"],
)
def test_a_further_run_is_made_only_if_it_could_change_the_answer(changes, runs):
    printout = run(LOGARITHMS, "--machine", "cdc-6400").out
    for old, new in changes.items():
        printout, count = re.subn(old, new, printout, count=1)
        assert count
    assert tasks_of(LOGARITHMS, printout, machine="cdc-6400") == runs


def test_all_nudgings_are_made_before_an_allowance_is_trusted():
    deck = example("lstsqr-virginia").replace("NEW", "IND 1 2  1\nNEW", 1)
    assert tasks_of(deck, with_another_library(deck, "log", 2.0**-46).printout)[NUDGING] == 8
