"""Each mistake in a program gets its whole message, at the right place.

A case is a program on one line, with " ; " between its statements, and braces round what is at fault.
A text is pointed at by its start. The indented line under a case is its message. Data cards follow " | ".
"""

import re

import pytest

from tests.fortran.programs import ran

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
    an arithmetic IF needs a number
1 IF(X){1,1,1,1}
    an arithmetic IF has three labels
IF(X.GT.0.){DO 1 I=1,2} ; 1 CONTINUE
    a logical IF cannot hold a DO or another logical IF
IF(X.GT.0.){IF(Y.GT.0.)STOP}
    a logical IF cannot hold a DO or another logical IF
NAMELIST/G/X ; WRITE(6,{G})X
    a NAMELIST is read and written without a list
READ(5,1){X+1.} ; 1 FORMAT(F5.0)
    this must be a variable, an array or an element
PRINT {7}
    there is no FORMAT with the label 7
{JUMP 7}
    this is not a statement of FORTRAN IV
DO {W}HILE(X.GT.0.)
    DO WHILE is not supported
DO {I}=1,2
    a DO without a label is not supported
RETURN {1}
    an alternate RETURN is not supported
PRINT {'}(I2)',1
    a FORMAT in quotes is not supported
READ(5,{REC=}1)X
    REC= is not supported
WRITE(6,{END=}1)X
    END= is not supported
DIMENSION A(0{:}2)
    a lower bound is not supported
DIMENSION {A}
    A has no bounds
DIMENSION A(2),{A}(3)
    A has been given its bounds already
REAL A ; INTEGER {A}
    A has been given another type already
IMPLICIT {NONE}
    IMPLICIT NONE is not supported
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
X=(1.{,}2.)
    a COMPLEX constant is not supported
I=77{B}
    an octal constant is not supported
X=A(1{:}2)
    a substring or a lower bound is not supported
X=(1.{'}A')
    a text stands where ")" should be
DIMENSION A({2**2})
    this must be a whole number that is known before the run
DIMENSION A({4/0})
    this divides by zero, or overflows
1 FORMAT(I2){X}
    bad FORMAT: this follows its closing parenthesis
CALL S(1) ; END ; SUBROUTINE S({*})
    a label as an argument, for an alternate RETURN, is not supported
I={0H}A
    the count of this Hollerith constant is zero, or runs past the statement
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
    X holds a real number, and printing its bits as text is not supported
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
"""
WARNED = """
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
