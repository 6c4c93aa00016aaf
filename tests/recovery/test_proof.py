"""What must not pass, and what must be named when it does."""

import re
from decimal import Decimal

import pytest

from tests.corpus.recovery_cases import LINE, line_fit
from tests.harness import NO_CLOCK, cards, command, edited, example, fields, run
from tests.random_decks import deck_of, near_misses, study
from tests.recovery.damage import first_rows


def test_an_echo_alone_proves_nothing(recover):
    true = study("nwc", 16)
    ran = recover(near_misses(true)["last digit of the other x"], run(deck_of(true)).out)
    assert (ran.status, ran.out, "no result confirms" in ran.err) == (1, deck_of(true), True)


def test_two_cards_that_could_carry_the_error_are_not_told_apart(recover):
    def keys(first, second):
        rows = [f"{first},1", f"{second},1", "5,2", "8,3", "9,4"]
        return cards(
            "Y", "N", 2, "A", *rows, "K0", "N", "N", "K1", "N", 2, 1, '"X(A,2)"', '"1"', "Y", "N", "K6"
        )

    ran = recover(keys(2, 3), run(keys(2, 4)).out)
    assert (ran.status, "as well with, instead, card 6: 3 becomes 4" in ran.err) == (1, True)


@pytest.mark.parametrize(
    ("damaged", "terms"),
    [
        ("5.1 11.3 11.6 19.5 21.6 26.1", ['"X(A,2)"']),
        ("5.1 11.3 11.6 21.5 21.6 29.1", ['"X(A,2)"', '"1"']),
    ],
    ids=["one slip", "two slips"],
)
def test_a_slip_that_only_has_the_same_effect_does_not_pass(recover, damaged, terms):
    true = line_fit("5.1 11.3 11.6 19.5 21.6 28.1".split(), terms)
    ran = recover(line_fit(damaged.split(), terms), run(true).out)
    assert (ran.status, run(ran.out).out, "as well with" in ran.err) == (1, run(true).out, True)


@pytest.mark.parametrize("program", ["lstsqr", "nwc", "da-mrca"])
@pytest.mark.parametrize("shares_its_x", [False, True])
def test_another_problems_printout_never_passes(recover, program, shares_its_x):
    ours = first_rows(study(program, 17), 7)
    rows = [
        [y + Decimal(k * k + 1) / 100, *(xs if shares_its_x else [x + 1 for x in xs])]
        for k, (y, *xs) in enumerate(ours.rows)
    ]
    ran = recover(deck_of(ours), run(deck_of(ours._replace(rows=rows))).out)
    assert (ran.status, "another deck's printout" in ran.err) == (1, True)


@pytest.mark.parametrize("program", ["lstsqr", "regres", "crrel"])
def test_another_programs_printout_never_passes(recover, program):
    deck = deck_of(first_rows(study(program, 17), 5))
    ran = recover(deck, run(deck_of(study("nwc", 17))).out)
    assert (ran.status, ran.out, "ran out" in ran.err) == (1, deck, False)


def test_a_variable_that_nothing_shows_is_named(recover):
    keys = deck_of(study("crrel", 33)).replace('"X(A,3)"', '"X(A,2)^3"')
    assert "nothing in the printout depends on variable 3" in recover(keys, run(keys).out).err


def test_signs_that_a_square_hides_are_named(recover):
    deck = cards(
        "IND 1 1  2", "NEW", *(fields(f"{x}.", f"{x * x + x % 3}.", width=13) for x in range(1, 7)), "END"
    )
    assert "shows the signs" in recover(deck, run(deck).out).err


def test_a_plots_limit_is_named(recover):
    keys = example("crrel-snow")
    assert keys.splitlines()[41] == "0,900"
    ran = recover(edited("crrel-snow", "0,900", "0,700"), run(keys).out)
    assert (ran.status, "a slip on cards 4, 41-44, " in ran.err) == (0, True)


def test_a_datum_that_only_a_tolerance_lets_pass_is_not_proved(recover):
    true = study("lstsqr", 34)
    ran = recover(near_misses(true)["last digit of a y"], run(deck_of(true)).out, "--rtol", 0.5)
    assert (ran.status, f"and the printout {true.rows[4][0]}" in ran.err) == (1, True)


def test_a_tolerance_that_only_covers_round_off_hides_nothing(recover):
    deck = deck_of(study("crrel", 34))
    printout = run(deck, "--machine", "ieee").out
    ran = recover(deck, printout, "--machine", "original", "--rtol", 1e-6)
    assert (ran.status, ran.out, "only allowed for" in ran.err) == (0, deck, True)


def test_no_deck_is_proved_unless_every_check_has_run_to_its_end(recover):
    deck = deck_of(study("lstsqr", 34))
    needed = int(re.search("([0-9]+) decks tried", recover(deck, run(deck).out, "--verbose").err)[1])
    assert recover(deck, run(deck).out, "--tries", needed).status == 0
    for tries in (needed - 1, needed // 2, 1):
        ran = recover(deck, run(deck).out, "--tries", tries)
        assert (ran.status, ran.out) == (1, deck)
        assert f"not proved: the {tries} tries ran out; the listing agrees, but the checks" in ran.err


def test_a_deck_that_lacks_runs_of_the_printout_is_not_proved(recover):
    first, second = (deck_of(study("da-mrca", seed)) for seed in (35, 36))
    ran = recover(first, run(first + second).out)
    assert (ran.status, "more runs than this deck makes" in ran.err) == (1, True)


@pytest.mark.parametrize(("lines_between", "status"), [(0, 1), (7, 1), (8, 0)])
@pytest.mark.parametrize("step", [1, -1], ids=["before", "after"])
def test_a_table_beside_the_run_may_be_that_of_lost_cards(recover, lines_between, status, step):
    parts = ["  10.2000  .0088\n", "ACCOUNT 4711\n" * lines_between, run(LINE).out]
    assert recover(LINE, "".join(parts[::step])).status == status


def test_a_failure_says_what_is_still_wrong(recover):
    deck = deck_of(study("regres", 37))
    ran = recover(deck, run(deck).out.replace("AO=", "AO= 1.5"), "--tries", 100)
    assert (ran.status, ran.out, "diff says" in ran.err) == (1, deck, True)


def test_a_single_value_that_nothing_shows_is_named(recover):
    keys = example("crrel-edit")
    assert (
        "nothing in the printout depends on this 98"
        in recover(keys.replace("3,99", "3,98"), run(keys).out).err
    )


def test_a_sign_that_the_scan_speaks_against(reference):
    scans = reference / "scans"
    statuses = [
        command(
            "recover", scans / "regres-good.txt", "--scan", *NO_CLOCK, "--deck", scans / f"regres{miss}.deck"
        ).status
        for miss in ("", ".miss-sign")
    ]
    assert statuses == [0, 1]


def test_a_deck_of_one_card(recover):
    assert recover("END\n", run(deck_of(study("lstsqr", 38))).out).status == 1


@pytest.mark.parametrize(
    ("program", "old", "new"),
    [("da-mrca", ".1E-3", ".1E-4"), ("crrel", '"X(A,3)"', '"X(A,3)^1"')],
    ids=["an option echoed twice", "a longer term"],
)
def test_a_control_card_that_a_noisy_scan_refutes_does_not_pass(recover, program, old, new):
    true = deck_of(study(program, 39))
    text = re.sub(r"(?<=\.[0-9]{6})", " ", run(true).out)
    ran = recover(true.replace(old, new), text, "--scan", "--verbose", "--tries", 100)
    assert (ran.status, "[check option-echo]" in ran.err) == (1, True)


def test_a_surplus_term_is_taken_out(recover):
    true = line_fit([4, 9, 6, 15, 17, 21], ['"X(A,2)"', '"1"'])
    ran = recover(line_fit([4, 9, 6, 15, 17, 21], ['"X(A,2)"', '"1"', '"X(A,2)^2"']), run(true).out)
    assert (ran.status, ran.out) == (0, true)
