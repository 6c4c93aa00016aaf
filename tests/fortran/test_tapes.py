"""READ, WRITE, REWIND, BACKSPACE and ENDFILE, in every order that gfortran allows."""

import os
import random
import shutil

import pytest

from tests.fortran.programs import printed, ran, source
from tests.fortran.test_against_gfortran import assert_prints_as_gfortran_does
from tests.harness import cards

ROUNDS = int(os.environ.get("MRCA_FUZZ_ROUNDS", 4))
FORMS = ["", ",1", ",2"]  # unformatted, two values in one record, and a record for each value
FORMATS = ["1 FORMAT(2I6)", "2 FORMAT(I6)", "3 FORMAT(1X,4I6)"]
# gfortran refuses to go beyond an end mark, so L says whether the tape has just passed one.
BEFORE_THE_MARK = "IF(L.EQ.1) BACKSPACE {unit}", "L=0"
OPERATIONS = {
    "write": [*BEFORE_THE_MARK, "WRITE({unit}{form}) {step},-{step}"],
    "read": [
        *BEFORE_THE_MARK,
        "L=1",
        "READ({unit}{form},END={step}) {items}",
        "L=0",
        "PRINT 3,{step},I,J",
        "{step} PRINT 3,{step},L",
    ],
    "backspace": ["BACKSPACE {unit}", "L=0"],
    "rewind": ["REWIND {unit}", "L=0"],
    # An ENDFILE straight after a READ is left out, since gfortran 12 then pads the file with zero bytes.
    "finish": [*BEFORE_THE_MARK, "WRITE({unit}{form}) {step},0", "ENDFILE {unit}", "L=1"],
    "cut": ["BACKSPACE {unit}", "ENDFILE {unit}", "L=1"],
}


def tape_program(seed, given=()):
    """Use a unit of each form at random, and print all that is read. Unit 11 has the `given` lines."""
    chance, statements = random.Random(seed), [*FORMATS]
    for unit, form in enumerate(FORMS, 10):
        statements += ["L=0", "I=0", "J=0"]
        statements.append("READ(11,1) I" if given and unit == 11 else f"WRITE({unit}{form}) 1,2")
        chosen = chance.choices(list(OPERATIONS), [4, 9, 3, 1, 1, 1], k=120)
        for step, operation in enumerate(chosen, 200 * unit):
            items = chance.choice(["I,J", "I", ""])
            lines = OPERATIONS[operation]
            statements += [line.format(unit=unit, form=form, step=step, items=items) for line in lines]
    return source(*statements, "END")


@pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_random_tape_operations_read_what_gfortran_reads(seed, tmp_path):
    given, flags = ["    11    12", "    21    22", "    31    32"] * (seed % 2), []
    if given:
        for name in ("fort.11", "given"):  # gfortran writes on the first
            (tmp_path / name).write_text(cards(*given))
        flags = ["--unit", f"11={tmp_path / 'given'}"]
    assert_prints_as_gfortran_does(tape_program(seed, given), tmp_path, *flags)


APPEND = [
    *("1 FORMAT(I5)", "2 READ(3,1,END=3) K", "GO TO 2", "3 BACKSPACE 3", "WRITE(3,1) 3", "REWIND 3"),
    *("4 READ(3,1,END=5) K", "PRINT 1,K", "GO TO 4", "5 STOP"),
]


@pytest.mark.parametrize("mark", [[], ["ENDFILE 3"]])
def test_backspace_after_the_end_goes_back_over_the_mark(mark):
    assert printed("WRITE(3,1) 1,2", *mark, "REWIND 3", *APPEND) == ["1", "2", "3"]


@pytest.mark.parametrize("ending", ["", "\n\n"])
def test_a_record_can_be_added_to_a_given_file(ending, tmp_path):
    (tape := tmp_path / "tape").write_text(cards("    1", "    2") + ending)
    assert printed(*APPEND, flags=["--unit", f"3={tape}"]) == ["1", "2", "3"]


def test_two_backspaces_after_the_end_find_the_last_card():
    statements = "1 FORMAT(I5)", "2 READ(5,1,END=3) K", "GO TO 2", "3 BACKSPACE 5", "BACKSPACE 5", "READ 1,K"
    assert ran(*statements, "PRINT 1,K", data=["    1", "    2"]).out.split() == ["2"]
