"""What the sites added to FORTRAN 66. The IBM's listings in `ibm-runs` are evidence for more."""

import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrca.fortran.runtime.dialects import DIALECTS
from mrca.fortran.syntax.tree import Type
from mrca.machines.catalogue import machine_named
from tests.fortran.programs import printed, ran, source
from tests.harness import case, run

IBM, CDC, UNIVAC = "ibm-360", "cdc-6400", "univac-1108"
INTEGERS = "99 FORMAT(1X,8I9)"


def shown(program, **settings):
    """The statements are separated by " ; ", and the printed words by blanks."""
    return " ".join(printed(*program.split(" ; "), **settings))


@pytest.mark.parametrize(
    ("machine", "declared", "number", "field", "pattern"),
    [
        (IBM, "REAL", "1.", "Z8", "41100000"),
        (IBM, "REAL", "-118.625", "Z8", "C276A000"),
        (IBM, "REAL*8", "-.5D0", "Z16", "C080000000000000"),
        (CDC, "REAL", "1.", "O20", "17204000000000000000"),
        (CDC, "REAL", "-1.", "O20", "60573777777777777777"),
        (CDC, "REAL", "2.**48", "O20", "20014000000000000000"),
        (CDC, "REAL*8", "1D0", "O40", "17204000000000000000" + "16400000000000000000"),
        (UNIVAC, "REAL", "1.", "O12", "201400000000"),
        (UNIVAC, "REAL", "-.375", "O12", "600177777777"),
        (UNIVAC, "REAL*8", "1D0", "O24", "200140000000000000000000"),
    ],
)
def test_a_real_and_its_bits(machine, declared, number, field, pattern):
    constant = f"{field[0]}{pattern}"
    program = (
        f"{declared} X,Y,Z ; DATA Y/{constant}/ ; X={number} ; READ 1,Z ; PRINT 1,X ; 1 FORMAT(1X,{field})"
    )
    program += " ; PRINT 2,X.EQ.Y,X.EQ.Z ; 2 FORMAT(2L2)"
    assert shown(program, machine=machine, data=[f" {pattern}"]) == f"{pattern} T T"


@pytest.mark.parametrize("name", [IBM, CDC, UNIVAC])
@pytest.mark.parametrize("kind", [Type.REAL, Type.DOUBLE])
@given(st.integers(-(10**30), 10**30), st.integers(10**5, 10**30))
def test_any_number_comes_back_from_its_bits(name, kind, numerator, denominator):
    words, single = DIALECTS[name].words, machine_named(name)
    machine = single if kind is Type.REAL else single.double
    number = machine.nearest(Fraction(numerator, denominator))
    word = words.of_patterns(*words.patterns(number, kind.words))
    assert words.real_in(word, kind).decimal() == machine.to_decimal(number)


def test_the_words_of_a_double_are_set_and_seen_one_by_one():
    program = "REAL*8 D(2),E ; DIMENSION M(4) ; EQUIVALENCE(D,M) ; DATA M(3)/Z4E000000/ ; M(4)=77 ; E=D(2)"
    program += " ; D(1)=E+.5D0**40 ; PRINT 1,E,M(1),M(2) ; 1 FORMAT(F6.1,2Z9)"
    assert shown(program, machine=IBM) == "77.0 424D0000 00000100"


@pytest.mark.parametrize("machine", ["ieee", "precise", IBM, CDC, UNIVAC])
def test_storage_that_is_only_used_again_needs_no_bits(machine):
    program = (
        "REAL*8 D(2) ; INTEGER*2 H(8) ; DIMENSION M(4),R(4) ; EQUIVALENCE(D,M,R,H) ; D(1)=.1D0 ; D(2)=.3D0"
    )
    program += " ; M(2)=5 ; M(1)=4 ; R(3)=1.5 ; H(7)=-2 ; PRINT 1,M(1),M(2),R(3),H(7) ; 1 FORMAT(2I3,F5.1,I3)"
    assert shown(program, machine=machine) == "4 5 1.5 -2"


def test_bits_that_are_read_as_another_type_by_a_slip_draw_a_warning():
    routine = ["END", "SUBROUTINE S(X)", "PRINT 1,X+0.", "1 FORMAT(F5.1)"]
    slip, meant = (
        ran(call, *routine, machine=CDC) for call in ("CALL S(2)", "CALL S(17214000000000000000B)")
    )
    assert (slip.out.split(), "holds another type" in slip.err) == (["0.0"], True)
    assert (meant.out.split(), meant.err) == (["2.0"], "")


def test_cdc_masks_and_shifts_text():
    program = "DATA W/10HABCDEFGHIJ/ ; K=SHIFT(W,12).AND.7777B ; X=W.AND.MASK(18).OR..NOT.MASK(18).AND.1H "
    program += (
        " ; Y=W.AND.MASK(6) ; M=MASK(60).AND.7 ; PRINT 1,K,K,X,K.EQ.2RAB,Y.EQ.1LA,SHIFT(W,-54),COMPL(0),M"
    )
    assert shown(f"{program} ; 1 FORMAT(1X,R2,O5,A11,2L2,I3,O21,I2)", machine=CDC).split() == [
        *("AB00102", "ABC", "T", "T", "1", "7" * 20, "7")
    ]


def test_cdc_abbreviates_the_logical_operators():
    assert shown("PRINT 1,.N.7B.A.12B.O.1,.T..A..N..F. ; 1 FORMAT(I3,L2)", machine=CDC) == "9 T"


def test_text_equals_the_octal_constant_of_its_codes():
    program = "DATA B,K/2*55555555555555555555B/ ; READ 1,X,I,J ; 1 FORMAT(2A1,R1) ; IF(I-K)3,2,3"
    assert (
        shown(f"{program} ; 2 PRINT 4,X.EQ.B,J ; 3 STOP ; 4 FORMAT(L2,I3)", machine=CDC, data=["  C"])
        == "T 3"
    )


def test_a_bad_digit_is_a_fault_of_the_card():
    assert "only the digits of base 8" in ran("READ 1,I", "1 FORMAT(O3)", data=["189"]).err


def test_cdc_declarations_and_several_statements_on_a_card():
    program = "DIMENSION K(6),L(2) ; LEVEL 2,K ; DATA (K=7,2(1,-2),10B),(N=3),((L(I),I=1,2)=2*9)"
    program += f" ; 1 I=X=J=N*1.5 $ M=M+1 $ IF(M.LT.2) GO TO 1 $ PRINT 99,K,L,I,J,M ; {INTEGERS}"
    assert shown(program, machine=CDC) == "7 1 -2 1 -2 8 9 9 4 4 2"


def test_a_dollar_that_separates_no_statements_is_a_letter():
    assert shown(f"INTEGER $A,B$ ; $A=2 ; B$=$A+1 ; I$X=B$*$A ; PRINT 99,I$X ; {INTEGERS}") == "6"


@pytest.mark.parametrize("test", ["(EOF,5)3,2", "(UNIT,5)4,2,3,4", "(EOF(5))3,2"])
def test_cdc_asks_for_the_end_of_a_file(test):
    program = (
        f"1 READ(5,99)I ; IF(IOCHECK,5)4,5 ; 5 IF{test} ; 2 N=N+I+IOCHEC(5) ; GO TO 1 ; 3 PRINT 99,N ; 4 STOP"
    )
    assert shown(f"{program} ; {INTEGERS}", machine=CDC, data=[f"{k:10}" for k in (3, 4)]) == "7"


@pytest.mark.parametrize(
    ("call", "heading", "returns"),
    [
        ("S(&1,K,&2)", "S(*,/K/,*)", ("1", "2")),
        ("S(+1,K,+2)", "S(*,K,*)", ("1", "2")),
        ("S($1,K,$2)", "S($,K,$)", ("1", "3")),
        ("S(K),RETURNS(1,2)", "S(K),RETURNS(M,N)", ("M", "N")),
    ],
)
def test_each_site_s_alternate_returns(call, heading, returns):
    program = f"DO 3 K=1,3 ; CALL {call} ; L=L+1 ; 1 L=L+10 ; 2 PRINT 99,L ; 3 L=0 ; {INTEGERS} ; END"
    program += f" ; SUBROUTINE {heading} ; IF(K.EQ.1)RETURN {returns[0]} ; IF(K.EQ.2)RETURN {returns[1]}"
    assert shown(program) == "10 0 11"


@pytest.mark.parametrize(("machine", "result"), [(CDC, "2 50"), ("ieee", "2 50"), (IBM, "2 10")])
def test_an_entry_without_a_list(machine, result):
    """On the CDC it has the heading's arguments. On the IBM they keep the values of the last call."""
    program = f"I=1 ; J=NEXT(I) ; I=3 ; K=MORE(5) ; PRINT 99,J,K ; {INTEGERS} ; END"
    program += " ; FUNCTION NEXT(N) ; NEXT=N+1 ; RETURN ; ENTRY MORE ; NEXT=10*N"
    assert shown(program, machine=machine) == result


@pytest.mark.parametrize(("machine", "result"), [(IBM, "8"), (CDC, "7")])
def test_only_the_ibm_lets_a_routine_change_a_constant(machine, result):
    program = f"CALL S(7) ; K=7 ; PRINT 99,K ; {INTEGERS} ; END ; SUBROUTINE S(N) ; N=N+1"
    assert shown(program, machine=machine) == result


@pytest.mark.parametrize("machine", ["ieee", IBM, CDC, UNIVAC])
def test_encode_and_decode(machine):
    program = "DIMENSION F(3),T(9) ; ENCODE(9,1,F)7,2 ; 1 FORMAT(5H(1X,F,I1,1H.,I1,1H)) ; PRINT F,1.5"
    program += (
        " ; ENCODE(11,2,T(2))12,345,-6 ; DECODE(11,3,T(2))I,J,K ; 2 FORMAT(I3,I8) ; 3 FORMAT(I2,7X,I2/I3)"
    )
    assert shown(f"{program} ; PRINT 99,I,J,K ; {INTEGERS}", machine=machine) == "1.50 1 45 -6"


def test_bytes_and_halfwords_as_text_formats_arguments_and_records():
    program = "LOGICAL*1 B(8),F(8) ; REAL*8 D ; INTEGER*2 H(3),J ; EQUIVALENCE(D,B) ; DATA F/'(1X,8A1)'/"
    program += " ; READ 1,D,H ; 1 FORMAT(A8,3A2) ; CALL SWAP(B(2),B(7)) ; WRITE(6,F)(B(J),J=1,8) ; WRITE(3)H"
    program += " ; REWIND 3 ; READ(3)H(3),J ; PRINT 2,D,H,J.EQ.'YZ' ; 2 FORMAT(1X,A8,1X,3A2,L2) ; END"
    program += " ; SUBROUTINE SWAP(P,Q) ; LOGICAL*1 P,Q,R ; R=P ; P=Q ; Q=R"
    assert shown(program, machine=IBM, data=["ABCDEFGHWXYZ12"]) == "AGCDEFBH AGCDEFBH WXYZWX T"


def test_a_dummy_s_bytes_reach_both_words_of_a_double():
    program = "REAL*8 D ; DATA D/'ABCDEFGH'/ ; CALL S(D) ; PRINT 1,D ; 1 FORMAT(A9) ; END"
    assert (
        shown(f"{program} ; SUBROUTINE S(B) ; LOGICAL*1 B(8) ; B(1)=B(8) ; B(7)=B(2)", machine=IBM)
        == "HBCDEFBH"
    )


def test_every_clock_reads_zero_unless_it_is_asked_for():
    program = "CALL SECOND(S) ; CALL DATE(D) ; T=TIME(X) ; PRINT 1,S+SECOND(X),D,T ; 1 FORMAT(F12.3,2A10)"
    assert shown(program, machine=CDC) == "0.000 00/00/00 00.00.00"
    seconds, date, _ = shown(program, machine=CDC, flags=["--clock"]).split()
    assert float(seconds) > 0
    assert re.fullmatch(r"(?!00)\d\d/(?!00)\d\d/\d\d", date)


def test_the_job_s_own_routine_comes_before_a_stand_in():
    program = f"CALL DATE(K) ; PRINT 99,K ; {INTEGERS} ; END ; SUBROUTINE DATE(K) ; K=1968"
    assert shown(program) == "1968"


@pytest.mark.parametrize(
    ("statement", "answers"),
    [("X=1.", "2 2 2 2"), ("X=B*B", "1 2 2 2"), ("X=B*B*0.+1./B/B", "3 2 2 2"), ("X=1./Z", "2 2 1 2")],
)
def test_a_test_for_overflow_answers_once(statement, answers):
    program = f"B=1E50 ; {statement} ; CALL OVERFL(I) ; CALL OVERFL(J) ; CALL DVCHK(K) ; CALL DVCHK(L)"
    assert answers in shown(f"{program} ; PRINT 99,I,J,K,L ; {INTEGERS}", machine=IBM)


def test_the_built_in_nwc_refuses_a_funct_whose_counts_are_halfwords():
    heading = re.search(r".*SUBROUTINE FUNCT.*\n", case("nwc-patched.deck"))[0]
    outcome = run(case("nwc-patched.deck", heading, heading + source("INTEGER*2 NOBS")))
    assert (outcome.status, "NOBS is INTEGER*2 in FUNCT" in outcome.err) == (2, True), outcome.err
