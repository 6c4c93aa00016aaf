"""The verdict's three parts, the causes that the reason names, and the audit as a table."""

import csv
from pathlib import Path

import pytest
from scipy import stats

import mrca
from tests.harness import EXAMPLES, cards, command, damrca_deck, edited, example
from tests.oracles import fit_of
from tests.random_decks import PROGRAMS, deck_of, study

CASES = Path(__file__).parent / "cases"
MISCOUNT = "owing to a defect that every run of this program has (it miscounts degrees of freedom)"


def parts(audit):
    return audit.coefficients, audit.coefficient_digits, audit.statistics, audit.decisions


def table(deck, *flags):
    return list(csv.DictReader(command("export", deck, *flags).out.splitlines()))


@pytest.mark.parametrize(
    ("case", "verdict", "digits"),
    [("uspop-1x3-regres", "wrong", 0), ("women-1x3-regres", "doubtful", 1), ("trees-2x1-regres", "sound", 7)],
)
def test_the_reason_opens_with_what_is_wrong(case, verdict, digits):
    audit = mrca.audit(CASES / f"{case}.deck")
    first, second, _ = audit.reason.split("; ")
    coefficients, statistics = (first, second) if verdict == "wrong" else (second, first)
    assert (audit.verdict, *parts(audit)) == ("wrong", verdict, digits, "wrong", "sound")
    assert coefficients.startswith(f"the coefficients have {digits} correct digit")
    assert coefficients.endswith("owing to round-off") == (digits < 3)
    assert ("no correct digit" in statistics, MISCOUNT in statistics) == (True, True)
    assert "sound" not in audit.reason


@pytest.mark.parametrize("machine", ["original", "precise"])
def test_regres_prints_a_singular_fit_by_a_defect(reference, machine):
    audit = mrca.audit(reference / "cases" / "listings" / "regres-singular.deck", machine=machine)
    assert (audit.verdict, audit.coefficients) == ("wrong", "wrong")
    assert "owing to a defect (it never tests whether its matrix could be inverted)" in audit.reason
    assert "rejected" not in audit.text


@pytest.mark.parametrize("machine", ["original", "precise"])
def test_r_with_its_four_digits_lowers_no_count(reference, machine):
    audit = mrca.audit(reference / "cases" / "proof" / "audit-cars.deck", machine=machine)
    assert (audit.verdict, "statistics are right in every printed digit" in audit.reason) == ("sound", True)


def test_a_part_without_figures_is_not_called_sound():
    text = mrca.audit(cards(*"Y N 2 A 1,2 2,5 3,7 K0 N N K1 N 1 2 X(A,1) Y N".split())).text
    assert "Statistics: none printed." in text


@pytest.mark.parametrize(
    ("deck", "cause"),
    [
        (example("nwc-full-print"), "its search stops short of the optimum"),
        (example("lstsqr-options"), "through the origin it miscounts degrees of freedom"),
        (edited("crrel-snow", '"N1^4"', '"N1^4+N1"'), "it pastes a term into the sums without parentheses"),
    ],
    ids=["search", "origin", "parentheses"],
)
def test_a_defect_of_some_runs_is_named(deck, cause):
    assert f"owing to a defect ({cause})" in mrca.audit(deck, machine="precise").reason


@pytest.mark.parametrize("program", PROGRAMS)
def test_round_off_is_never_blamed_where_there_is_none(program):
    for seed in range(3):
        reason = mrca.audit(deck_of(study(program, seed)), machine="precise").reason
        assert ("round-off" in reason, "arithmetic" in reason) == (False, False)


def test_coefficients_that_were_lost_or_mean_nothing_are_not_sound():
    assert parts(mrca.audit(EXAMPLES["da-mrca-uncoded"]))[::3] == ("doubtful", "wrong")
    rows = [[k * k % 7, f"{k / 10:.1f}", f"{3 * k / 10:.1f}"] for k in range(1, 9)]
    z, y = ",".join(x for row in rows for x in row[1:]), ",".join(str(row[0]) for row in rows)
    audit = mrca.audit(f" $NAM1 N=2,IP=1,LN=8,\n Z={z[:40].rpartition(',')[0]},\n {z[40:]},\n YO={y} $\n")
    assert parts(audit) == ("wrong", 0, "doubtful", "wrong")
    assert audit.reason.startswith("the coefficients mean nothing")


def test_bad_input_leaves_no_part_sound():
    audit = mrca.audit(edited("lstsqr-virginia", "62.00", "62.O0"))
    assert (audit.coefficients, audit.statistics, audit.decisions) == ("doubtful",) * 3


def test_a_table_says_what_it_is_judged_against():
    text = " ".join(mrca.audit(CASES / "uspop-1x3-regres.deck").text.split())
    assert "judged against its largest entry: 200 for the predicted values" in text


def test_the_exported_audit_against_exact_arithmetic():
    rows = [[3 * k + k * k % 5, k, k * k % 7] for k in range(12)]
    found, true = mrca.export(damrca_deck(rows), "audit"), fit_of(rows, [1, 2])
    coefficients = [row for row in found if row["kind"] == "coefficient"]
    assert [row["true"] for row in coefficients] == pytest.approx(true.coefficients, rel=1e-15)
    for row in coefficients:
        assert row["p_value"] == pytest.approx(2 * stats.t.sf(abs(row["true"] / row["standard_error"]), 9))
        assert abs(row["printed"] / row["true"] - 1) <= 10 ** (1 - row["correct_digits"])
    (f,) = (row for row in found if row["name"] == "F")
    assert f["p_value"] == pytest.approx(stats.f.sf(f["true"], 2, 9))


def test_the_optimum_is_exported_beside_where_the_search_stopped():
    row = table(CASES / "puro-eq6-nwc.deck", "--audit")[1]
    assert [round(float(row[column]), 6) for column in ("printed", "true")] == [0.064166, 0.064121]


@pytest.mark.parametrize("name", "crrel-table1 da-mrca-uncoded lstsqr-virginia nwc-cost regres-cross".split())
def test_it_joins_the_coefficients_and_no_number_is_longer_than_a_double(name):
    audited, coefficients = (table(EXAMPLES[name], flag) for flag in ("--audit", "--coefficients"))
    keys = {(row["data_set"], row["run"], row["name"], row["term"]) for row in audited}
    assert {tuple(row.values())[:4] for row in coefficients} <= keys
    numbers = [cell for row in audited for cell in list(row.values())[5:]]
    numbers += [row["estimate"] for row in coefficients]
    assert max(len(cell.upper().partition("E")[0].replace(".", "").strip("-0")) for cell in numbers) <= 17


def test_the_precise_machine_keeps_its_digits():
    row = table(EXAMPLES["lstsqr-virginia"], "--audit", "--machine", "precise")[1]
    assert (row["term"], row["true"]) == ("CALENDAR YEAR", "0.940" + "3" * 47)  # 56.42 / 60
