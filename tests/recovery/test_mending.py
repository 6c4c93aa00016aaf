import re
import subprocess

import pytest

from tests.compare.ocr_noise import misread
from tests.corpus.recovery_cases import FIT, LOGARITHMS, NAMELIST, ONE_RUN, TWO_FITS, smudged, without
from tests.harness import PROCESS, cards, command, edited, example, fields, hear_interrupts, run
from tests.random_decks import PROGRAMS, deck_of, near_misses, study, with_digit_changed
from tests.recovery.damage import damaged_decks


@pytest.mark.parametrize(
    ("program", "kind"),
    [(program, kind) for program in PROGRAMS for kind in damaged_decks(study(program, 11), 11)],
)
def test_each_kind_of_damage(recover, program, kind):
    true = deck_of(study(program, 11))
    damaged, flags = damaged_decks(study(program, 11), 11)[kind]
    printout = run(true, *flags).out
    ran = recover(damaged, printout)
    assert run(ran.out).out == printout
    if kind == "cards out of order" and program in ("crrel", "nwc-basic") and ran.status:
        assert "warning" in ran.err  # another order, or an unfitted variable, gives the same results
    else:
        assert ran.status == 0
    if kind in (
        "a wrong digit",
        "two digits swapped",
        "a doubled card",
        "a wrong option",
        "three wrong digits",
    ):
        assert ran.out == true


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_wrong_digit_from_a_scan(recover, program):
    true = study(program, 12)
    ran = recover(near_misses(true)["last digit of an x"], misread(run(deck_of(true)).out, 0.02), "--scan")
    assert (ran.status, ran.out) == (0, deck_of(true))
    assert f"becomes {true.rows[4][1]}; " in ran.err


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("da-mrca-duncan", "1159", "1195"),
        ("da-mrca-anova", "13.4", "18.4"),
        ("regres-cross", "8.251", "8.252"),
        ("crrel-snow", "170,", "171,"),
        ("lstsqr-virginia", "6199", "6198"),
    ],
)
def test_the_examples(recover, name, old, new):
    ran = recover(edited(name, old, new), run(example(name)).out)
    assert (ran.status, ran.out) == (0, example(name))


@pytest.mark.parametrize("kind", ["every y negated", "every y times ten", "a point twice"])
def test_a_whole_variable_or_observation_that_is_not_echoed(recover, kind):
    for program in ("regres", "crrel"):
        true = study(program, 13)
        ran = recover(near_misses(true)[kind], run(deck_of(true)).out)
        assert (ran.status, run(ran.out).out) == (0, run(deck_of(true)).out)


def test_every_other_card_stays_column_for_column(recover):
    true = study("lstsqr", 14)

    def as_handed_in(of):
        numbered = [f"{card:72}FIT{10 * k:05d}" for k, card in enumerate(deck_of(of).splitlines()[2:], 1)]
        return cards("KILN,T10.", "LGO.", "~eor", f"{'FMT':40}(2F10.0)", *numbered, "~eoi")

    ran = recover(as_handed_in(with_digit_changed(true, 3, 0, 1)), run(as_handed_in(true)).out)
    assert (ran.status, ran.out) == (0, as_handed_in(true))


def test_another_machine_or_the_other_regres_gets_its_card(recover):
    deck = example("da-mrca-uncoded")
    assert recover(deck, run(deck, "--machine", "ieee").out).out == "*MRCA --machine ieee\n" + deck
    deck = deck_of(study("regres", 15)).split("\n", 1)[1]
    assert (
        recover(deck, run(deck, "--program", "regres-cross").out).out
        == "*MRCA --program regres-cross\n" + deck
    )


def test_a_sound_deck_comes_back_unchanged(recover):
    ran = recover(FIT, run(FIT).out)
    assert (ran.status, ran.out, "becomes" in ran.err) == (0, FIT, False)


def test_no_input_is_overwritten(tmp_path):
    (tmp_path / "job.deck").write_text(example("regres-plain"))
    (tmp_path / "old.lst").write_text(run(example("regres-plain")).out)
    for target in ("job.deck", "old.lst"):
        before = (tmp_path / target).read_text()
        ran = command(
            "recover", tmp_path / "old.lst", "--deck", tmp_path / "job.deck", "-o", tmp_path / target
        )
        assert (ran.status, (tmp_path / target).read_text()) == (2, before)


def test_ctrl_c_gives_the_best_so_far(tmp_path):
    (tmp_path / "job.deck").write_text(deck_of(study("crrel", 19)))
    (tmp_path / "old.lst").write_text(run(deck_of(study("crrel", 20))).out)
    script = (
        "import os; from mrca.__main__ import main; from mrca.cli.terminal import Terminal\n"
        "Terminal.progress = lambda _, task, *rest: '50 decks' in task and os.kill(os.getpid(), 2)\n"
        "main()"
    )
    arguments = [PROCESS[0], "-c", script, "recover", "old.lst", "--deck", "job.deck"]
    ran = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, preexec_fn=hear_interrupts)
    assert (ran.returncode, "not proved: interrupted" in ran.stderr, "K6" in ran.stdout) == (130, True, True)


def test_diff_mentions_the_command(tmp_path):
    (tmp_path / "old.lst").write_text(run(example("lstsqr-virginia")).out)
    assert (
        "mrca recover"
        in command("diff", "-", tmp_path / "old.lst", stdin=edited("lstsqr-virginia", "6199", "6198")).out
    )


EXPONENTS = cards(
    "NEW",
    *(fields(f"{k}.E+20", f"{y}E-12", width=13) for k, y in enumerate((2.31, 4.17, 5.92, 8.44, 9.71), 1)),
    "END",
)


KEYS = deck_of(study("crrel", 11))
FURTHER_DAMAGE = {
    "an echoed FORMAT": (ONE_RUN, ONE_RUN.replace("3F10.0", "3F17.0")),
    "a wrong transformation": (LOGARITHMS, LOGARITHMS.replace("DEP 2 2", "DEP 2 3")),
    "a datum with an exponent": (EXPONENTS, EXPONENTS.replace("8.44E-12", "8.74E-12")),
    "an exponent's sign": (EXPONENTS, EXPONENTS.replace("8.44E-12", "8.44E+12")),
    "a repeated value": (NAMELIST, NAMELIST.replace("2*0.5", "2*0.6")),
    "a selected point": (example("da-mrca-duncan"), edited("da-mrca-duncan", "   4  13", "   4  12")),
    "a smudge in CRREL's data": (KEYS, re.sub(r"(?<=ICE\n.).", "?", KEYS)),
    "a lost DEG": (FIT, without(FIT, "DEG 2")),
    "a lost END": (FIT, without(FIT, "END")),
    "a doubled OLD": (TWO_FITS, TWO_FITS + "OLD\n"),
    "a lost OLD": (TWO_FITS, without(TWO_FITS, "OLD")),
    "a lost end of data": (ONE_RUN, without(ONE_RUN, "99")),
    "a smudge in DA-MRCA's data": (ONE_RUN, smudged(ONE_RUN, 7)),
}


@pytest.mark.parametrize("kind", FURTHER_DAMAGE)
def test_one_change_mends_it(recover, kind):
    true, damaged = FURTHER_DAMAGE[kind]
    ran = recover(damaged, run(true).out)
    assert (ran.status, ran.out, ran.err.count("agreeing figures")) == (0, true, 1)


def test_a_lost_card_gets_the_number_between_its_neighbours(recover):
    true = cards(*(f"{card:72}FIT{10 * k:05d}" for k, card in enumerate(FIT.splitlines()[1:], 1)))
    ran = recover(without(true, 6), run(true).out)
    assert (ran.status, ran.out) == (0, true)


def test_another_machines_round_off_is_not_punched_into_the_data(recover):
    true = study("regres", 31)
    ran = recover(near_misses(true)["last digit of a y"], run(deck_of(true), "--machine", "ibm-360").out)
    assert (ran.status, ran.out) == (
        0,
        deck_of(true).replace("regres\n", "regres\n*MRCA --machine ibm-360\n"),
    )


def test_a_wrong_machine_card_is_changed(recover):
    ran = recover("*MRCA --machine ibm-360\n" + FIT, run(FIT, "--machine", "ieee").out)
    assert (ran.status, ran.out) == (0, "*MRCA --machine ieee\n" + FIT)


def test_a_copy_whose_lines_were_wrapped_is_mended_and_checked(recover):
    true = study("regres", 32)
    wrapped = re.sub(r"(?m)^(.{80})(?=.)", "\\1\n", run(deck_of(true)).out)
    ran = recover(near_misses(true)["last digit of a y"], wrapped)
    assert (ran.status, ran.out) == (0, deck_of(true))


def test_pages_in_another_order(recover):
    true = study("da-mrca", 32)
    pages = run(deck_of(true)).out.split("\f")
    ran = recover(near_misses(true)["last digit of a y"], "\f".join(pages[::-1]), "--scan")
    assert (ran.status, ran.out) == (0, deck_of(true))


@pytest.mark.parametrize(
    ("program", "kind", "seed"),
    [
        ("regres", "another machine", 1002),
        ("lstsqr", "cards out of order", 1002),
        ("da-mrca", "a lost sign", 4001),
        ("regres", "a wrong digit", 4001),
        ("nwc", "cards out of order", 3000),
        ("nwc-basic", "cards out of order", 3000),
    ],
)
def test_faults_that_change_few_digits_of_a_scan(recover, program, kind, seed):
    true = study(program, seed)
    damaged, flags = damaged_decks(true, seed)[kind]
    printout = run(deck_of(true), *flags).out
    ran = recover(damaged, misread(printout, 0.02, seed), "--scan")
    assert (ran.status, run(ran.out).out) == (0, printout)
