"""Each mistake in a program gets its whole message, at the right place.

A case is a program on one line, with " ; " between its statements, and braces round what is at fault.
A text is pointed at by its start. The indented line under a case is its message. Data cards follow " | ".
"""

import re

import pytest

from tests.fortran.programs import ran, source
from tests.harness import run

REFUSED = """
CALL {S(1)} ; END ; SUBROUTINE S(I,J)
    S takes 2 arguments, but is given 1
X={S(1)} ; END ; SUBROUTINE S(I)
    S is a subroutine, and has no value
X={SQRT(1.,2.)}
    SQRT takes 1 argument
X={AMAX1(1.)}
    AMAX1 takes two arguments or more
I={IABS(1.)}
    IABS takes INTEGER arguments
COMPLEX C ; I={AND(C,1)}
    this is COMPLEX, where one word is needed
F(A,B)=A+B ; X={F(1.)}
    F takes 2 arguments
{F(1)}=2.
    F has not been declared as an array
DIMENSION A(2) ; X={A(1,1)}
    A has been declared with fewer subscripts
X={1.+.TRUE.}
    "+" needs numbers, and is given a LOGICAL value
X={1.+2}HAB
    real arithmetic on a Hollerith constant is not supported
CALL S(1.) ; END ; SUBROUTINE S(A) ; DATA {A}/1./
    A is an argument, so it cannot be given a first value
CALL S(1.) ; END ; SUBROUTINE S(A) ; COMMON {A}
    A is an argument, so it cannot share storage
DIMENSION {A}(0)
    a bound of A is less than 1
COMMON A,B,{A}
    A is in COMMON already
COMMON A,B ; EQUIVALENCE(A,{B})
    this contradicts a COMMON or another EQUIVALENCE
COMMON/P/A/Q/B ; EQUIVALENCE(A,{B})
    this contradicts a COMMON or another EQUIVALENCE
DIMENSION A(2) ; EQUIVALENCE(B,{A(1,1)})
    these subscripts do not fit A(2)
PARAMETER N=1 ; {N}=2
    N is not a variable
EXTERNAL SIN ; {SIN}=2.
    SIN is not a variable
1 ASSIGN 1 TO {X}
    ASSIGN needs an INTEGER variable
1 IF({.TRUE.})1,1,1
    an arithmetic IF needs an integer or a real number
1 IF(X){1,1,1,1}
    an arithmetic IF has three labels
IF(X.GT.0.){DO 1 I=1,2} ; 1 CONTINUE
    a logical IF cannot hold a DO, an ENTRY or a logical IF
IF(X.GT.0.){IF(Y.GT.0.)STOP}
    a logical IF cannot hold a DO, an ENTRY or a logical IF
NAMELIST/G/X ; WRITE(6,{G})X
    a NAMELIST is read and written without a list
READ(5,1){X+1.} ; 1 FORMAT(F5.0)
    this must be a variable, an array or an element
PRINT {7}
    there is no FORMAT with the label 7
{JUMP 7}
    this is not a statement of FORTRAN IV
WRITE(6,{END=}1)X
    END= in a WRITE is not supported
DIMENSION {A}
    A has no bounds
DIMENSION A(2),{A}(3)
    A has been given its bounds already
REAL A ; INTEGER {A}
    A has been given another type already
IMPLICIT {BYTE}(A)
    IMPLICIT BYTE is not supported
IMPLICIT REAL({1})
    "1" stands where a letter should be
PARAMETER({N}=1.5)
    a PARAMETER whose value is of another type is not supported
DATA L/-{.TRUE.}/
    only a number can have a sign
DATA K/{J}/
    this is no constant
L=A{.XOR.}B
    the operator .XOR. is not supported
I={78B}
    an octal constant has no digit 8 or 9
I={77777777777777777777B}
    this does not fit a word of 32 bits; --machine chooses another
I={J.AND..TRUE.}
    .AND. has a LOGICAL value on one side only
COMPLEX Z ; IF({Z.LT.1.})STOP
    COMPLEX numbers have no order
COMPLEX Z ; I={Z.AND.1}
    this is COMPLEX, where one word is needed
COMPLEX Z ; NAMELIST/G/Z ; WRITE(6,{G})
    a COMPLEX variable in a NAMELIST is not supported
COMPLEX Z ; WRITE(6,{Z})
    a FORMAT or a record in a COMPLEX variable is not supported
REAL{*16} Q
    the length *16 is not supported for REAL
{LOGICAL*1 B(9)} ; EQUIVALENCE(B,I),(B(3),J)
    an EQUIVALENCE makes J start in the middle of a word
{DATA X/99999(0.)/}
    a count is beyond the limit of 10,000
X={RANF}(0)
    RANF is the site's generator of random numbers, which mrca lacks; add it to the job
X={NUMBER}(0)
    NUMBER is not an array, nor a routine of the job or of the library
CALL {TIME}(1,0,K)
    TIME is not an array, nor a routine of the job or of the library
X=(1.{'}A')
    a text stands where ")" should be
DIMENSION A({2**2})
    this must be a whole number that is known before the run
DIMENSION A({4/0})
    this divides by zero, or overflows
1 FORMAT(I2){X}
    bad FORMAT: this follows its closing parenthesis
{ENTRY E}
    only a subroutine or a function can have an ENTRY
CALL S ; END ; SUBROUTINE S ; ENTRY {S}
    S is an entry of this routine already
I={0H}A
    the count of this Hollerith constant is zero, or runs past the statement
I={.TRUE.}
    this is LOGICAL, where a number is needed
LOGICAL L ; L={1}
    this is INTEGER, where a LOGICAL value is needed
X={1E999}
    overflow: this number is too large for the machine
X={1E10000}
    the number is beyond the limit of 200 digits, or an exponent of 9999
DIMENSION A(2) ; X={A}
    A is an array, and needs its subscripts here
X=1. ; {A(1)}=2.
    A has not been declared as an array
DO 1 {X}=1,2 ; 1 CONTINUE
    a DO whose variable is not an INTEGER is not supported
DO {1} I=1,2 ; DO 2 J=1,2 ; 1 CONTINUE ; 2 CONTINUE
    no statement 1 ends this DO after the loops that lie inside it
GO TO(1,{2}),I ; 1 CONTINUE
    there is no statement 2 to go to
DO 1 I=1,2{)} ; 1 CONTINUE
    ")" stands where the end of the statement should be
ASSIGN {X} TO N
    "X" stands where a label should be
COMMON {1}
    "1" stands where a name should be
DATA K/{(}1)/
    "(" stands where a constant should be
X={*}2
    "*" stands where a number, a name or a parenthesis should be
I={'}AB
    the quoted text is not closed
"""
STOPPED = """
{DO 1 I=1,2,K} ; 1 CONTINUE
    the step of this DO is zero
{GO TO N,(1)} ; 1 CONTINUE
    no label has been assigned to N
{WRITE(6)X}
    the printer cannot be written on without a FORMAT
{READ(5)X} | 1.
    this READ has no FORMAT, but the record is a card or a line
DIMENSION A(3) ; WRITE(3)X,Y ; REWIND 3 ; {READ(3)A}
    the record ends before A(3)
WRITE(3)X ; REWIND 3 ; {READ(3,1)X} ; 1 FORMAT(F5.0)
    this record of unit 3 was written without a FORMAT
{READ(6,1)X} ; 1 FORMAT(F5.0)
    this unit is the printer, and cannot be read
{REWIND 100}
    there is no unit 100; the units are 0 to 99
{REWIND -1}
    there is no unit -1; the units are 0 to 99
{PRINT 1,X} ; 1 FORMAT(G18)
    G18 needs its decimals on this machine, as in G18.5
X=1.5 ; {PRINT 1,X} ; 1 FORMAT(A4)
    the bits of a real number are known only on ibm-360, cdc-6400 and univac-1108
{ENCODE(2,1,K)123} ; 1 FORMAT(I3)
    a record of 3 characters does not fit what this ENCODE fills
DATA K/1H1/ ; {DECODE(1,1,K)I,J} ; 1 FORMAT(I1)
    the records go past the end of K
{DECODE(N,1,K)I} ; 1 FORMAT(I1)
    the length of a record is 0, but must be from 1 to 100,000
CALL S(X) ; END ; SUBROUTINE S(Z) ; COMPLEX Z ; {Z=(1.,2.)}
    Z is larger than what was passed for it
{X=ATAN2(0.,0.)}
    the angle of the point (0, 0)
{X=GAMMA(-1.)}
    the gamma function of zero or a negative whole number
CALL S(1.) ; END ; SUBROUTINE S(F) ; {X=F(1.)}
    F is called, but is not an array here, and the caller passed no EXTERNAL name
EXTERNAL SQRT ; CALL S(SQRT) ; END ; SUBROUTINE S(F) ; {X=F(1.,2.)}
    SQRT is given 2 arguments
EXTERNAL T ; CALL S(T) ; END ; SUBROUTINE T(A,B) ; END ; SUBROUTINE S(F) ; {CALL F(1.)}
    T takes 2 arguments, but is given 1
DIMENSION A(2) ; CALL S(A) ; END ; SUBROUTINE S(B) ; DIMENSION B(3) ; {WRITE(3)B}
    B(3) is larger than what was passed for it
DIMENSION A(2) ; CALL S(A(3)) ; END ; SUBROUTINE T(X) ; END ; SUBROUTINE S(B) ; DIMENSION B(1) ; {CALL T(B)}
    B starts past the end of the array that was passed for it
DATA X/2HAB/ ; {PRINT 1,X} ; 1 FORMAT(F5.0)
    X holds the text "AB      ", and is used as a REAL value
DATA X/2HAB/ ; {Y=X*2.}
    X holds the text "AB      ", and is used as a REAL value
EQUIVALENCE(X,I) ; I=1 ; {Y=X*2.}
    X is REAL, but holds an INTEGER value, through COMMON, EQUIVALENCE or an argument;\
 the bits of a real number are known only on ibm-360, cdc-6400 and univac-1108
{READ 1,X} ; 1 FORMAT(F5.0)
    this READ finds no more data on the job's cards
{READ(3)X}
    nothing has been written on unit 3; name its file with --unit 3=FILE, or give --device 3=reader
WRITE(3)X ; {READ(3)X}
    this READ finds no more data on unit 3
NAMELIST/G/X ; WRITE(3,G) ; REWIND 3 ; {READ(3,G)}
    a NAMELIST can be read only from the job's data or a --unit file
CALL S(X) ; END ; SUBROUTINE S(B) ; DIMENSION B(2) ; NAMELIST/G/B ; {WRITE(6,G)}
    B(2) is larger than what was passed for it
CALL S ; END ; SUBROUTINE S ; {CALL S}
    S is called while it is running, and FORTRAN IV has no recursion
{PRINT 1} ; 1 FORMAT(10(10000X),1HA)
    a line is longer than the limit of 100,000 characters
"""
WARNED = """
CALL {S(1)} ; END ; SUBROUTINE S(I,*)
    S takes 1 label, but is given 0
CALL {PLOT}(1.,2.,3) ; CALL PLOT(0.,0.,999)
    PLOT is not in the job; it is taken for a plotter's, and does nothing
INTEGER*2 K ; CALL S({K}) ; END ; SUBROUTINE S(N)
    this is INTEGER*2, but the routine takes it as N, which is INTEGER
CALL {S(1,2)} ; END ; SUBROUTINE S(I)
    S takes 1 argument, but is given 2
DOUBLE PRECISION F ; IF(I.GT.0)X={F(1)} ; END ; FUNCTION F(I) ; F=1.
    F is DOUBLE PRECISION here, but the function is REAL
{DATA I,J/3*1/}
    there are more values than variables, and the last ones are not used
DIMENSION K(3) ; {DATA K/1/}
    there are fewer values than variables, so from K(2) on they start as zero
DIMENSION K(2) ; DATA K/{'}ABCDEFGHI'/
    the text is longer than K(2) holds; --machine chooses another word
{PAUSE 7}
    this PAUSE waited for the operator; the run goes on
NAMELIST/G/X ; {WRITE(6,G)}
    each site laid a NAMELIST out in its own way; this layout is mrca's
NAMELIST/G/X ; {WRITE(3,G)}
    what is written on unit 3 (3 lines) is never read, and is not in the listing; --device 3=printer prints it
{PUNCH 1} ; 1 FORMAT(1HA)
    what is written on the punch (1 line) is never read, and is not in the listing
{READ 1,I} ; 1 FORMAT(A5) | ABCDE
    I holds 4 characters on this machine, so A5 loses some; --machine chooses another word
I={'}ABCDE'
    only 4 of these characters fit the machine's word; --machine chooses another
{PRINT 1,10} ; 1 FORMAT(I2)
    a number starts in the line's first position, which the printer took as its carriage control
{DO 1 I=2,1} ; 1 CONTINUE
    this DO starts beyond its last value, and is skipped; most old compilers ran it once
I=2147483647 ; J={I+1}
    an integer overflows here, and wraps around as the machine's did
COMMON A(2),B ; {A(3)}=1.
    a subscript leaves A, for the storage beside it
CALL S({1D0}) ; END ; SUBROUTINE S(A)
    this is DOUBLE PRECISION, but the routine takes it as A, which is REAL
"""
BAD_DATA = """
LOGICAL L ; READ 1,L ; 1 FORMAT(L2) |  X
    a logical field must start with T or F (for L, in the READ at card 2)
NAMELIST/G/I,X ; READ(5,G) |  $G Y=1 $
    Y is an unknown name; the group G has I, X
DIMENSION K(2) ; NAMELIST/G/K ; READ(5,G) |  $G K(3)=1 $
    these subscripts do not fit K: the job declares K(2)
DIMENSION K(2) ; NAMELIST/G/K ; READ(5,G) |  $G K(0)=1 $
    these subscripts do not fit K: the job declares K(2)
NAMELIST/G/I ; READ(5,G) |  $G I(1)=1 $
    these subscripts do not fit I: it takes one
DIMENSION K(2) ; NAMELIST/G/K ; READ(5,G) |  $G K=3*1 $
    too many values for K: the job declares K(2)
NAMELIST/G/I ; READ(5,G) |  $G I=1.5 $
    I is INTEGER, and cannot take this value
NAMELIST/G/X ; READ(5,G) |  $G X=.TRUE. $
    X is REAL, and cannot take this value
LOGICAL L ; NAMELIST/G/L ; READ(5,G) |  $G L=1 $
    L is LOGICAL, and cannot take this value
NAMELIST/G/I ; READ(5,G) |  $G I=3000000000 $
    overflow: the machine's integers end at 2,147,483,647
"""


def cases(table, *more):
    found = re.findall(r"(?m)^(\S.*)\n    (.*)", table)
    assert len(found) * 2 == len(table.strip().split("\n"))
    return [pytest.param(*case, *more, id=case[0]) for case in found]


def outcome_of(program):
    statements, *data = re.sub("[{}]", "", program).split(" | ")
    return ran(*statements.split(" ; "), data=data)


def place_of(program):
    before, guilty = re.match(r"(.*)\{(.*)\}", program).groups()
    *earlier, start = before.split(" ; ")
    first = 7 + len(re.sub("^[0-9]+ ", "", start))
    columns = f"columns {first}-{first + len(guilty) - 1}" if guilty[1:] else f"column {first}"
    return f"<stdin>:{len(earlier) + 1}:{first}: ", f"FORTRAN source, {columns}: "


@pytest.mark.parametrize(
    ("program", "message", "status"), [*cases(REFUSED, 2), *cases(STOPPED, 2), *cases(WARNED, 0)]
)
def test_a_fault_of_the_source(program, message, status):
    outcome, (card, columns) = outcome_of(program), place_of(program)
    lines = [re.sub("(warning|note): ", "", line) for line in outcome.err.splitlines()]
    assert (outcome.status, card + columns + message in lines) == (status, True), outcome.err


@pytest.mark.parametrize(("program", "message"), cases(BAD_DATA))
def test_a_fault_of_the_data(program, message):
    outcome, card = outcome_of(program), program.count(" ; ") + 3
    assert outcome.status == 2
    assert re.match(rf"<stdin>:{card}:\d+: .*: {re.escape(message)}\n", outcome.err), outcome.err


@pytest.mark.parametrize(
    ("deck", "start", "end"),
    [
        (source("1 X=1", "1 X=2", "END"), "2:1", "the label 1 has been used already"),
        (source("X=1") + "  X=2\n" + source("END"), "2:1", "label, and a statement starts in column 7"),
        ("     1X=1\n" + source("END"), "1:6", "this continuation card follows no statement"),
        (
            "@RUN A\n@FOR,IS S\n" + source("CALL S", "END", "SUBROUTINE S") + "@XQT\n",
            "5",
            "S starts here, and has no END card",
        ),
        (source("END", *["SUBROUTINE S", "END"] * 2), "4", "S is given again, and replaces that at card 2"),
        (
            source("COMMON A", "DIMENSION B(2)", "EQUIVALENCE(A,B(2))", "END"),
            "",
            "an EQUIVALENCE extends this COMMON block before its start",
        ),
    ],
)
def test_a_fault_of_the_cards(deck, start, end):
    errors = run(deck, "--program", "fortran", "--machine", "ieee").err
    assert re.search(rf"(?m)^<stdin>:{start}.*{end}$", errors), errors


def continued(statement):
    lines = [statement[k : k + 66] for k in range(0, len(statement), 66)]
    return "      " + "\n     1".join(lines) + "\n" + source("END")


@pytest.mark.parametrize(
    ("statement", "most", "message"),
    [
        (lambda n: "X=1" + " " * (66 * n - 3) + "0", 99, "more than the limit of 99 continuation cards"),
        (lambda n: f"X={'(' * n}1{')' * n}", 99, "parentheses nest deeper than the limit of 100"),
        (lambda n: "X=1" + "+1" * n, 199, "the expression nests or chains more than the limit of 200"),
        (lambda n: "X=." + "1" * n, 199, "the number is beyond the limit of 200 digits"),
        (lambda n: f"X=0E{n}", 9999, "or an exponent of 9999"),
        (lambda n: f"REWIND {n}", 99, "there is no unit 100"),
    ],
    ids=["cards", "parentheses", "operators", "digits", "exponent", "unit"],
)
def test_each_side_of_a_limit(statement, most, message):
    within, beyond = (run(continued(statement(n)), "--program", "fortran") for n in (most, most + 1))
    assert (within.status, beyond.status, message in beyond.err) == (0, 2, True), within.err + beyond.err


@pytest.mark.parametrize("element", ["V(K)", "A(K,1)", "A(1,K)", "B(1,K,1)"])
def test_a_subscript_that_holds_a_real_is_refused(element):
    start = "DIMENSION V(2),A(2,2),B(2,2,2)", "EQUIVALENCE (K,X)"
    assert ran(*start, "K=1", f"Y={element}").status == 0
    assert "K is INTEGER, but holds a real value" in ran(*start, "X=1.0", f"Y={element}").err
