"""Nothing but a deck's meaning chooses its model: no comment, and no other language's functions."""

import random
import re

import pytest

from tests.fortran.programs import source
from tests.harness import cards, case, command, fields, results, run
from tests.properties.seeds import seeds

# Words by which one program or another, or a kind of card, is known.
REMARKS = (
    *("WING DRAG WITH CROSSWIND", "WITHOUT CROSS PRODUCTS", "BHAT ZZBAR", "A COEFFICIENTS", "AO SVHAT ZBAR"),
    *("NNNSAV IVORGO", "ITRANS DPOWER", "NEQUAT DFZ", "CALL REGRES(Z,YO,LN,N,IP)", "SUBROUTINE FUNCT"),
    *("THETA(9)*X(I,J7)", "START 0 TO 9", "CSECT", "END", "$NAM1", "DEG 2", "RUN", "@XQT", "STOP"),
)
OWN_JOB = source("READ(5,1)X", "1 FORMAT(F5.1)", "PRINT 1,X", "STOP", "END") + "  2.5\n"
JOBS = [case("regres-driver.job"), case("nwc-patched.deck"), case("damrca-whole.job"), OWN_JOB]


def outcome(lines):
    ran = run(cards(*lines), "--machine", "univac-1108")
    return ran.status, ran.out, re.findall("note: .*", ran.err)


@pytest.mark.parametrize("seed", seeds(len(REMARKS) * len(JOBS)))
def test_a_comment_changes_nothing(seed):
    lines, remark = JOBS[seed % len(JOBS)].splitlines(), REMARKS[seed // len(JOBS) % len(REMARKS)]
    statements = [k for k, line in enumerate(lines) if re.match(r" {6}[A-Z]", line)]
    at = random.Random(seed).choice([statements[0], random.Random(seed).choice(statements)])
    plain, remarked = ([*lines[:at], f"C     {words}", *lines[at:]] for words in ("NOTE", remark))
    assert outcome(remarked) == outcome(plain)


def test_a_crosswind_is_no_cross_product(reference):
    ran = command("run", reference / "cases" / "proof" / "comment.deck", "--format", "json")
    assert (ran.json()["program"], "both REGRES programs take this input" in ran.err) == ("regres", True)


def test_the_drivers_own_variables_choose_no_program():
    deck = case("regres-driver.job", "      STOP\n", source("BHAT=1.", "STOP"))
    assert run(deck, "--format", "json").json()["program"] == "regres"


X, Y = [-2.5, -1.5, 1.5, 2.5], [-4.0, -2.0, 2.0, 4.1]
NWC = cards(
    "    0", "    1", "    4    1 .001", *map(fields, X, Y), "    6", "    1", "    1", fields(1.0), "    0"
)
BASIC = cards(
    "RUN", 0, 4, 1, ".001", *(v for row in zip(Y, X, strict=True) for v in row), 6, 1, 1, *[0] * 6, 1, 0
)


@pytest.mark.parametrize(
    ("deck", "whole"), [(NWC, [-2, -1, 1, 2]), (BASIC, [-3, -2, 1, 2])], ids=["nwc", "basic"]
)
def test_int_is_that_of_the_programs_language(deck, whole):
    slope = sum(x * y for x, y in zip(whole, Y, strict=True)) / sum(x * x for x in whole)
    (fit,) = results(deck, equations={6: "THETA(1)*INT(X(I,J1))"})
    assert fit["final"]["coefficients"] == pytest.approx([slope], rel=2e-3)


@pytest.mark.parametrize(
    ("factor", "is_cut"),
    [
        *((factor, True) for factor in ["1/2", "(1+2)/2", "2*3/4", "INT(X(I,J1))/2", "2**(-1)", "-1/2"]),
        *(
            (factor, False)
            for factor in ["4/2", "1./2", "1/2.", "X(I,J1)*1/2", "2.**(-1)", "2**2", "SQRT(9)/2"]
        ),
    ],
)
def test_a_quotient_that_fortran_would_cut_short_draws_a_warning(factor, is_cut):
    flags = "--equation", f"6=THETA(1)*X(I,J1)*({factor})"
    assert ("would drop its remainder" in run(NWC, *flags).err) == is_cut
    assert "would drop its remainder" not in run(BASIC, *flags).err
