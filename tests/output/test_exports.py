import csv
import io
from decimal import Decimal

import pytest

from tests.harness import EXAMPLES, cards, command, edited, example, results, run
from tests.oracles import fit_of

ROWS = [
    ["3.25", "1", "0.1"],
    ["4", "2.5", "-7"],
    ["5.125", "3", "2"],
    ["9", "4", "1234.5678"],
    ["10", "5", "3"],
]
CSV = cards("crop yield,heat,Time (h)", *map(",".join, ROWS))
PUNCHED = {
    "da-mrca": [],
    "regres": [],
    "nwc": ["--equation", "6=T(1)+T(2)*X(I,J1)+T(3)*X(I,J2)", "--start", "1,1,1"],
}


def table(deck, *flags):
    ran = command("export", "-", *flags, stdin=deck)
    assert ran.status == 0, ran.err
    return list(csv.DictReader(io.StringIO(ran.out)))


def punched(program):
    names = ["--y", "crop yield", "--x", "heat", "Time (h)"]
    ran = command("punch", "-", "--program", program, *names, *PUNCHED[program], stdin=CSV)
    assert (ran.status, ran.err) == (0, "")
    return ran.out


@pytest.mark.parametrize("program", PUNCHED)
def test_a_table_comes_back_from_its_deck_with_its_names(program):
    back = table(punched(program))
    assert [[row["crop yield"], row["heat"], row["Time (h)"]] for row in back] == ROWS
    assert "Time (h)" in command("audit", "-", stdin=punched(program)).out


@pytest.mark.parametrize("program", PUNCHED)
def test_the_program_does_not_notice_the_names(program):
    deck = punched(program)
    bare = cards(*(card.partition("NAMES:")[0][:72] for card in deck.splitlines()))
    assert bare != deck
    assert run(deck) == run(bare)


@pytest.mark.parametrize("program", ["da-mrca", "regres"])
def test_coefficients_and_residuals_against_exact_arithmetic(program):
    true, flags = fit_of(ROWS, [1, 2]), ("--machine", "precise")
    estimates = [float(row["estimate"]) for row in table(punched(program), "--coefficients", *flags)]
    assert estimates == pytest.approx(true.coefficients, rel=1e-12)
    residuals = table(punched(program), "--residuals", *flags)
    assert [Decimal(row["observed"]) for row in residuals] == [Decimal(row[0]) for row in ROWS]
    assert sum(float(row["residual"]) ** 2 for row in residuals) == pytest.approx(
        true.error_sum_of_squares, rel=1e-12
    )


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_the_same_layout(name):
    deck = example(name)
    observations, residuals = table(deck), table(deck, "--residuals")
    assert (
        list(table(deck, "--coefficients")[0])
        == "data_set run coefficient term estimate standard_deviation".split()
    )
    keys = [(row["data_set"], row["observation"]) for row in observations]
    assert len(set(keys)) == len(keys)
    for row in residuals:
        assert (row["data_set"], row["observation"]) in keys
        observed, predicted, residual = (float(row[k]) for k in ("observed", "predicted", "residual"))
        assert abs(residual) == pytest.approx(abs(observed - predicted), abs=1e-6 * max(1, abs(observed)))


def test_coefficients_are_the_machines_own():
    deck = example("da-mrca-duncan")
    exported = [row for row in table(deck, "--coefficients") if row["run"] == "main run"]
    assert [float(row["estimate"]) for row in exported] == results(deck)[0]["runs"][0]["coefficients"]
    assert exported[6]["term"] == "X1^2*X2"
    thetas = [float(row["estimate"]) for row in table(punched("nwc"), "--coefficients")]
    assert thetas == results(punched("nwc"))[0]["final"]["coefficients"]


def test_predictions_are_the_listings_own_at_the_points_as_punched():
    deck = example("da-mrca-duncan")
    rows = table(deck, "--predictions")
    printed = [run["predictions"] for run in results(deck)[0]["runs"]]
    for column, field in (("predicted", "values"), ("standard_deviation", "standard_deviations")):
        assert [float(row[column]) for row in rows] == [value for run in printed for value in run[field]]
    assert [(row["point"], row["X1"], row["X2"]) for row in rows[5:8:2]] == [
        ("data point 4", "0.247", "350"),
        ("synthetic point 1", "0.24", "350"),
    ]
    assert {(row["run"], row["deviation_of"]) for row in rows[5:]} == {("HAND run 1", "fitted line")}


def test_a_deck_that_asks_for_no_prediction_exports_none():
    ran = command("export", "-", "--predictions", stdin=punched("da-mrca"))
    assert (ran.status, len(ran.out.splitlines()), "no row" in ran.err) == (0, 1, True)


def test_text_cannot_become_a_formula():
    deck = edited("lstsqr-virginia", "CALENDAR YEAR", "=CMD(1)")
    assert "'=CMD(1)" in table(deck)[0]
    assert [row["term"] for row in table(deck, "--coefficients")[:2]] == ["1", "'=CMD(1)"]
    assert table(deck, "--coefficients")[0]["estimate"].startswith("-1.99")


def test_names_show_their_transformations_in_any_alphabet():
    data = cards("урожай,größe", "1,2", "2,3.5", "4,4", "8,6", "9,7")
    flags = "--program da-mrca --y урожай --x größe --transform урожай=log".split()
    deck = command("punch", "-", *flags, stdin=data).out
    assert (list(table(deck)[0])[2:], run(deck).err) == (["log(урожай)", "größe"], "")
