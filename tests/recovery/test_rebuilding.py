from decimal import Decimal
from itertools import product

import pytest

from mrca.numerals import ocr
from mrca.numerals.ocr import value_seen
from tests.compare.ocr_noise import misread
from tests.harness import NO_CLOCK, cards, command, example, fields, results, run
from tests.random_decks import deck_of, study
from tests.real_data import real_study
from tests.recovery.damage import ECHOING, NOTATIONS, first_rows


def recover(printout, *flags):
    return command("recover", "-", *NO_CLOCK, *flags, stdin=printout)


@pytest.mark.parametrize(
    "name",
    [
        "da-mrca-duncan",
        "da-mrca-uncoded",
        "lstsqr-virginia",
        "lstsqr-options",
        "nwc-cost",
        "nwc-full-print",
        "nwc-basic-cost",
    ],
)
def test_an_examples_printout_gives_a_deck_that_prints_it(name):
    printout = run(example(name)).out
    ran = recover(printout)
    assert (ran.status, run(ran.out).out.split()) == (0, printout.split())


@pytest.mark.parametrize("scan", [[], ["--scan"]], ids=["copy", "scan"])
@pytest.mark.parametrize(
    ("program", "notation"),
    [
        *product(ECHOING, ["no final zeros", "no final zeros or points"]),
        *product(["da-mrca"], ["0.23339E 04", ".23339+04"]),
    ],
)
def test_figures_in_another_notation_are_read_by_value(program, notation, scan):
    printout = run(deck_of(first_rows(real_study(program, "npk"), 7))).out
    ran = recover(NOTATIONS[notation](printout), *scan, "--tries", 300)
    assert (ran.status, run(ran.out).out.split()) == (0, printout.split())


def test_runs_that_cannot_be_read_are_a_doubt():
    ran = recover(run(example("nwc-cost")).out + run(deck_of(study("nwc", 4))).out.partition("INITIAL")[0])
    assert (ran.status, "and they cannot be read" in ran.err) == (1, True)


def test_several_problems_give_a_deck_of_several():
    printout = run(deck_of(study("da-mrca", 21)) + deck_of(study("da-mrca", 22))).out
    ran = recover(printout)
    assert (ran.status, run(ran.out).out) == (0, printout)


def test_the_tolerance_is_inferred_and_what_is_not_confirmed_is_named():
    deck = deck_of(study("nwc", 23)).replace(" .001", "   .1")
    assert run(deck).out != run(deck_of(study("nwc", 23))).out
    ran = recover(run(deck).out)
    assert (ran.status, run(ran.out).out) == (0, run(deck).out)
    assert "the tolerance is not printed" in ran.err and "X(2) is never fitted" in ran.err


@pytest.mark.parametrize(("program", "part"), [("da-mrca", "data"), ("lstsqr", "fit"), ("nwc", "final")])
def test_misread_data_are_undone_by_the_results(program, part):
    true = first_rows(study(program, 24), 9)
    printout = run(deck_of(true)).out
    for row, column in ((2, 0), (6, 1)):
        digits = (
            str(true.rows[row][column]).replace(".", "")
            if program == "da-mrca"
            else str(true.rows[row][column])
        )
        assert digits in printout
        printout = printout.replace(digits, digits[:-1] + str((int(digits[-1]) + 5) % 10), 1)
    ran = recover(misread(printout, 0.005), "--scan")
    assert (ran.status, results(ran.out)[0][part]) == (0, results(deck_of(true))[0][part])


def test_da_mrca_without_its_first_page():
    deck = deck_of(first_rows(study("da-mrca", 25), 8))
    ran = recover("\f".join(run(deck).out.split("\f")[2:6]), "--scan")
    assert (ran.status, results(ran.out)[0]["sums"]) == (0, results(deck)[0]["sums"])
    assert "the first page is not there" in ran.err


@pytest.mark.parametrize("name", ["regres-plain", "crrel-snow", "da-mrca-anova"])
def test_a_printout_without_its_data_asks_for_the_deck(name):
    ran = recover(run(example(name)).out)
    assert (ran.status, ran.out, "--deck" in ran.err) == (2, "", True)


@pytest.mark.parametrize("program", ECHOING)
def test_data_that_did_not_give_these_results_never_pass(program):
    ours, other = (run(deck_of(first_rows(study(program, seed), 8))).out.split("\n") for seed in (26, 27))
    ran = recover("\n".join(ours[: len(ours) // 2] + other[len(other) // 2 :]), "--tries", 100)
    assert ran.status == 2 or "in the best" in ran.err  # and not merely out of tries with a deck that agrees


def test_prose_is_refused():
    assert recover("Dear Sir,\nthe figures are 1.5 and 2.5.\n").status == 2


@pytest.mark.parametrize("flags", [[], ["--machine", "ibm-360"]])
def test_another_machine_gets_its_card_and_the_data_their_own_digits(flags):
    true = study("lstsqr", 28)
    printout = run(deck_of(true), "--machine", "ibm-360").out
    ran = recover(printout, *flags)
    assert (ran.status, run(ran.out).out) == (0, printout)
    assert {str(row[0]).rstrip("0") for row in true.rows} <= {word.rstrip("0") for word in ran.out.split()}


def test_another_programs_output_is_mentioned():
    listings = [run(deck_of(study(program, 29))).out for program in ("lstsqr", "nwc")]
    assert "also has output of nwc" in recover("\f".join(listings), "--program", "lstsqr").err
    assert "also has" not in recover(run(example("da-mrca-uncoded")).out).err
    assert "a printout of lstsqr, not of --program regres" in recover(listings[0], "--program", "regres").err


def test_grossly_misread_x_are_found_on_the_curve_of_the_estimates():
    true = study("lstsqr", 39)
    printout = run(deck_of(true)).out
    for row in (1, 4, 7):
        x = str(true.rows[row][1])
        printout = printout.replace(f" {x}000", f" {(int(x[0]) + 4) % 9 + 1}{x[1:]}000", 1)
    ran = recover(misread(printout, 0.01), "--scan")
    assert (ran.status, results(ran.out)[0]["fit"]) == (0, results(deck_of(true))[0]["fit"])


@pytest.mark.parametrize(
    ("line", "values"),
    [("3 342 .29000 5.2E000", ["342.29", "5.2"]), ("12 .25000 1.5'000", [".25", "1.5"])],
)
def test_a_point_apart_from_its_number_and_zeros_read_as_letters(line, values):
    assert ocr.fixed_numbers(line, 5) == list(map(Decimal, values))


@pytest.mark.parametrize("seed", range(3))
def test_a_squared_variable_keeps_its_power_and_no_data_set_is_invented(seed):
    deck = deck_of(study("lstsqr", 40)).replace("NEW", "IND 1 1  2\nNEW")
    text = run(deck).out.replace("DEVIATION OF DEP", "DFVIATION OF DEP")
    ran = recover(misread(text, 0.01, seed), "--scan")
    assert (ran.status, "IND 1 1  2" in ran.out, "OLD" in ran.out) == (0, True, False)


def test_huge_data():
    rows = (fields(f"{k}.5E30", f"{k * k}.25", width=13) for k in range(1, 7))
    printout = run(cards("NEW", *rows, "END")).out
    assert recover(printout, "--tries", 300).status in (0, 1)


def test_a_zero_of_which_only_marks_are_left():
    assert value_seen("0.", "-.") is None
