"""Source that cannot be run, and runs that cannot go on."""

import os
import random

import pytest

from mrca.fortran.runtime.intrinsics import INTRINSICS
from mrca.fortran.runtime.stand_ins import STAND_INS
from mrca.foundation import limits
from tests.fortran.programs import ran, source
from tests.fortran.random_programs import random_program
from tests.harness import case, command, example, run

MACHINES = ["ieee", "ibm-360", "cdc-6400", "univac-1108", "precise"]
FIRST = ["PRINT 99", "99 FORMAT(6H FIRST)"]


@pytest.mark.parametrize(
    ("statement", "columns", "cause"),
    [
        ("BUFFER IN(1,1)(A,B)", "columns 7-15", "BUFFER IN is not supported"),
        ("CALL GRAPH(X)", "columns 12-16", "GRAPH is not an array, nor a routine"),
        ("GO TO 7", "column 13", "there is no statement 7"),
        ("DO 7 I=1,2", "column 10", "no statement 7 ends this DO"),
        ("X=SQRT(2)", "columns 9-15", "SQRT takes REAL arguments"),
        ("X=(1+2", "column 12", 'the statement ends where ")" should be'),
        ("DIMENSION A(3000,3000)", "columns 7-28", "more than the limit of 4,000,000"),
    ],
)
def test_run_and_check_refuse_at_the_card_and_columns(statement, columns, cause):
    deck = source(*FIRST, statement, "END")
    for outcome in (run(deck), command("check", "-", stdin=deck)):
        (error,) = (line for line in outcome.err.splitlines() if cause in line)
        assert (outcome.status, "FIRST\n" in outcome.out) == (2, False)
        assert error.startswith("<stdin>:3:")
        assert f"FORTRAN source, {columns}: " in error


@pytest.mark.parametrize(
    "statement",
    [
        *("CHARACTER*8 T", "OPEN(1,FILE='X')", "IF(X.GT.1.) THEN", "READ(5,*) X", "DO WHILE(L)", "DO I=1,2"),
        *("PRINT '(I2)',1", "READ(5,REC=1)X", "WRITE(UNIT=6)X", "REAL A(0:2)", "IMPLICIT NONE", "T=U(:2)"),
        *("T=U//V", "SAVE"),
    ],
)
def test_fortran_77_is_told_so_in_one_line(statement):
    deck = source(*FIRST, statement, "ELSE", "GO TO 7", "CALL S", "END", "SUBROUTINE S", "END IF", "END")
    for name in ("run", "check"):
        outcome = command(name, "-", "--machine", "ieee", stdin=deck)
        (line,) = outcome.err.splitlines()
        assert (outcome.status, line[:10], "FIRST\n" in outcome.out) == (2, "<stdin>:3:", False)
        assert line.endswith("is FORTRAN 77 or later, which mrca does not run; try gfortran")


def test_a_fault_on_a_continuation_card_is_placed_there():
    assert "<stdin>:2:9: FORTRAN source, column 9:" in run("      X=1+\n     1 2)\n      END\n").err


def test_check_does_not_run_the_program():
    assert command("check", "-", stdin=source(*FIRST, "1 GO TO 1", "END")).status == 0


@pytest.mark.parametrize(
    ("statements", "cause"),
    [
        (["1 GO TO 1"], "limit of 20,000 operations"),
        (["WRITE(3)(I,I=1,2000000000)"], "limit of 5,000 characters"),
        (["1 PRINT 99", "GO TO 1"], "limit of 50 lines"),
        (["1 WRITE(3,2)", "2 FORMAT(900X,1H.)", "GO TO 1"], "limit of 5,000 characters"),
        (["A(K-5)=1.", "DIMENSION A(3)"], "A(-5) lies outside A(3)"),
        (["X=1./X"], "division by zero"),
        (["X=ALOG(X-1.)"], "the logarithm of a negative number"),
        (["I=1E20"], "the machine's integers end at 2,147,483,647"),
        (["READ 99"], "this READ finds no more data"),
        (["PRINT 2,X", "2 FORMAT(I5)"], "X is REAL, but meets the field I5"),
        (["PRINT 99,X"], "the FORMAT has no field for X"),
        (
            ["J=I+1", "EQUIVALENCE(X,I)", "DATA X/1.5/"],
            "the bits of a real number are known only on",
        ),
        (["Y=X+1.", "DATA X/2HAB/"], "X holds the text"),
    ],
)
def test_a_run_that_cannot_go_on_names_its_card_and_keeps_its_listing(statements, cause, monkeypatch):
    for name, limit in {"OPERATIONS": 20_000, "PRINTED_LINES": 50, "WRITTEN_CHARACTERS": 5000}.items():
        monkeypatch.setattr(limits, name, limit)
    outcome = ran(*FIRST, *statements)
    assert (outcome.status, outcome.out[:5]) == (2, "FIRST")
    assert outcome.err.startswith("<stdin>:3:")
    assert cause in outcome.err


def test_recursion_is_refused():
    assert "no recursion" in ran("CALL S", "END", "SUBROUTINE S", "CALL S").err


def test_no_limits_allows_more_work(monkeypatch):
    monkeypatch.setattr(limits, "OPERATIONS", 1000)
    loop = ["DO 1 I=1,1000", "1 CONTINUE"]
    assert (ran(*loop).status, ran(*loop, flags=["--no-limits"]).status) == (2, 0)


PIECES = [
    *"()=,/*'\".+-$0123456789 HEDAIX",
    "**",
    ".EQ.",
    "9999999999",
    "1E400",
    "(" * 30,
    "DO 20 ",
    "CALL ",
    "\t",
    *(" $ ", "77B", "2RAB", "(1.,2.)", ".AND.", ".NOT.", ",&20", "Z7F", "SHIFT(", "CABS("),
]
STATEMENTS = [
    *(
        "EQUIVALENCE(A,X),(I,D)",
        "COMMON X,I,A",
        "DATA A/9*4HTEXT/",
        "EXTERNAL X",
        "END",
        "RETURN",
        "REWIND I",
    ),
    *(
        "LOGICAL X,I",
        "REAL*8 A,N",
        "NAMELIST/G/A,X",
        "WRITE(6,G)",
        "READ(5,G)",
        "WRITE(6,A)X",
        "X=1HA",
        "I=X(1)",
    ),
    *("SUBROUTINE SOLVE", "PARAMETER N=2", "FUNCTION X(A)", "READ(3)A", "WRITE(3)A,I", "CALL SOLVE(X,X,X,X)"),
    *("COMPLEX A,X", "IMPLICIT COMPLEX*16(A-H)", "IMPLICIT INTEGER*2(I-N)", "LOGICAL*1 A", "DATA(X=1,2(3B))"),
    *("ENTRY E", "ENTRY E(X,*)", "RETURN I", "ENCODE(I,A,X)A", "DECODE(9,A,A)X", "CALL DATE(A)", "I=X=A"),
]


def damaged(text, generator):
    lines = text.splitlines()
    for _ in range(generator.randint(1, 3)):
        k = generator.randrange(len(lines))
        line, at = lines[k], generator.randint(0, len(lines[k]))
        lines[k : k + 1] = generator.choice(
            [
                [line[:at] + generator.choice(PIECES) + line[at + generator.randint(0, 2) :]],
                [line[:at]],
                [],
                [line, generator.choice(lines)],
                [line, f"      {generator.choice(STATEMENTS)}"],
            ]
        )
    return "\n".join(lines) + "\n"


TYPES = ["INTEGER", "INTEGER*2", "REAL", "REAL*8", "COMPLEX", "COMPLEX*16", "LOGICAL", "LOGICAL*1"]
OPERANDS = "A B(1) B(2) C 2 -1 2.5 1D0 (1.,2.) 77B 2HAB 1RA .TRUE. F(A) G(C) EOF(5) SECOND(A) DATE(C)".split()
OPERATORS = "+ - * / ** .AND. .OR. .EQ. .LT.".split()
DECLARATIONS = [
    *("EQUIVALENCE(A,B)", "EQUIVALENCE(B(2),C),(A,B)", "COMMON A,B,C", "NAMELIST/N/A,B", "EXTERNAL F,CABS"),
    *(
        "DATA A/Z7F/",
        "DATA B/9HSOME TEXT/",
        "DATA C/-1/",
        "DATA(B=3(1B))",
        "DATA A,C/2*(1.,2.)/",
        "DATA C/1LA/",
    ),
]
USES = [
    *("A={}", "B(2)={}", "C=A={}", "IF({})A=C", "IF({})9,9,9", "A={function}({})", "C={function}({},B(1))"),
    *(
        "WRITE(6,1){}",
        "WRITE(6,2)B,{}",
        "WRITE(6,B){}",
        "WRITE(6,N)",
        "READ(5,1)A,B",
        "READ(5,2)C,B",
        "READ(5,N)",
    ),
    *("WRITE(3)B,{} $ REWIND 3 $ READ(3)A,C", "ENCODE(9,2,B){}", "DECODE(4,1,B)A", "DO 9 A=1,{}", "B({})=C"),
    *(
        "CALL S({},B,&9)",
        "CALL E({})",
        "CALL S(B(2),{})",
        "CALL {routine}({})",
        "GO TO(9),{}",
        "WRITE({},1)A",
    ),
]


def mixture_of_types(generator):
    """A program that parses, and puts values of every type wherever the grammar allows one."""
    choose = generator.choice

    def use():
        operand = choose(OPERANDS) + choose(["", f"{choose(OPERATORS)}({choose(OPERANDS)})"])
        return choose(USES).format(operand, function=choose([*INTRINSICS]), routine=choose([*STAND_INS]))

    # Mostly the types are such that the routines compile, so that the run is reached.
    kinds = TYPES if generator.random() < 0.3 else [kind for kind in TYPES if "LOGICAL" not in kind]
    values = ["A", "2", "1D0", "(1.,2.)"] if kinds != TYPES else OPERANDS[:13]

    def routine(*first):
        types = [f"{choose(kinds)} {name}" for name in generator.sample(["A", "B", "C", "F", "G"], 3)]
        return [*first, "DIMENSION B(3)", *types]

    formats = ["1 FORMAT(1X,9G12.4)", f"2 FORMAT(1X,{choose('AROZ')}{generator.randint(1, 9)})", "9 CONTINUE"]
    main = [*routine(), *generator.sample(DECLARATIONS, 2), f"G(A)={choose(values)}", use()]
    called = [*routine("SUBROUTINE S(A,B,*)"), choose(["ENTRY E", "ENTRY E(C)"]), "A=B(1)", "RETURN 1"]
    function = [*routine("FUNCTION F(A)"), f"F={choose(values)}"]
    return source(*main, *formats, "END", *called, "END", *function, "END") + " $N A=1 $\n" + "1\n" * 9


def test_no_mixture_of_types_ends_in_a_traceback(monkeypatch):
    monkeypatch.setattr(limits, "OPERATIONS", 30_000)
    statuses = set()
    for seed in range(int(os.environ.get("MRCA_FUZZ_ROUNDS", 150))):
        generator = random.Random(seed)
        outcome = run(mixture_of_types(generator), "--machine", generator.choice(MACHINES))
        assert outcome.status == 0 or (outcome.status, outcome.err[:7]) == (2, "<stdin>"), seed
        statuses.add(outcome.status)
    assert statuses == {0, 2}


def test_damaged_source_never_ends_in_a_traceback(monkeypatch):
    monkeypatch.setattr(limits, "OPERATIONS", 30_000)
    texts = [example("fortran-hilbert"), random_program(1)[:4000] + "\n      END\n"]
    texts += [case("nwc-patched.deck"), case("regres-driver.job")]
    statuses = set()
    for seed in range(int(os.environ.get("MRCA_FUZZ_ROUNDS", 150))):
        generator = random.Random(seed)
        deck = damaged(generator.choice([texts[0], *texts]), generator)
        outcome = run(deck, "--machine", generator.choice(MACHINES))
        assert outcome.status == 0 or (outcome.status, outcome.err[:7]) == (2, "<stdin>"), seed
        statuses.add(outcome.status)
    assert statuses == {0, 2}
