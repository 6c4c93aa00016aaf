"""What the random programs do not reach: text, units, storage tricks and the extensions."""

import pytest

from tests.fortran.programs import printed, ran
from tests.harness import cards, run

SHOW = "9 FORMAT(1X,9I6)"


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        (["DO 1 I=1.5", "J=DO1I*2", "PRINT 9,J"], [3]),
        (["DIMENSION IF(2)", "IF(1)=4", "IF(IF(1).EQ.4)IF(2)=5", "PRINT 9,IF"], [4, 5]),
        (["ASSIGN 2 TO N", "GO TO N", "1 I=1", "2 PRINT 9,I"], [0]),
        (
            ["PARAMETER N=2,M=N*3", "DIMENSION K(M)", "DATA (K(I),I=1,M,2)/N*7,8/", "PRINT 9,K,I"],
            [7, 0, 7, 0, 8, 0, 0],
        ),
        (["IMPLICIT INTEGER(A-C),REAL*8(I)", "INTEGER*4 P/7/", "I=2.5", "B=I*2", "PRINT 9,B,P"], [5, 7]),
        (
            ["DO 2 I=1,3", "GO TO 3", "1 K=K+I", "2 CONTINUE", "PRINT 9,K", "STOP", "3 K=K*10", "GO TO 1"],
            [123],
        ),
        (["DO 1 I=1,2", "IF(I.EQ.1)GO TO 1", "DO 1 J=1,3", "K=K+1", "1 CONTINUE", "PRINT 9,K"], [3]),
        (
            ["I=-7/2", "J=MOD(-7,2)", "K=2**3**2", "L=-2**2", "M=2**(-1)", "PRINT 9,I,J,K,L,M"],
            [-3, -1, 512, -4, 0],
        ),
        (
            [
                "DIMENSION K(3)",
                "N=2",
                "WRITE(3)N,(I,I=7,8)",
                "REWIND 3",
                "READ(3)M,(K(I),I=1,M)",
                "PRINT 9,K",
            ],
            [7, 8, 0],
        ),
        (
            [
                "WRITE(3,9)1",
                "WRITE(3,9)2",
                "END FILE 3",
                "BACKSPACE 3",
                "BACKSPACE 3",
                "READ(3,9)I",
                "READ(3,9,END=1)J",
                "J=5",
                "1 PRINT 9,I,J",
            ],
            [2, 0],
        ),
        (["PRINT 9,((I+1)*2,I=1,2),(7,(8)),(MAX0(1,5))"], [4, 6, 7, 8, 5]),
        (["PRINT 9,1", "CALL EXIT", "PRINT 9,2"], [1]),
    ],
)
def test_a_main_program(statements, expected):
    assert printed(*statements, SHOW) == list(map(str, expected))


def test_storage_is_flat():
    main = [
        "DOUBLE PRECISION D",
        "COMMON I,D,J(2,2)",
        "DIMENSION K(3)",
        "EQUIVALENCE(K(1),J(2,1))",
        "CALL S(J(1,2))",
    ]
    other = ["SUBROUTINE S(M)", "COMMON L(7)", "DIMENSION M(1)", "L(5)=5", "M(2)=9", "RETURN"]
    assert printed(*main, "PRINT 9,J,K", SHOW, "END", *other) == "0 5 0 9 5 0 9".split()


def test_locals_keep_their_values_and_constants_cannot_be_changed():
    main = ["COMMON/B/N", "DO 1 I=1,3", "1 K=NEXT(1)", "PRINT 9,K,N", SHOW, "END"]
    function = ["FUNCTION NEXT(J)", "L=L+J", "J=100", "NEXT=L", "END"]
    assert printed(*main, *function, "BLOCK DATA", "COMMON/B/M", "DATA M/6/") == ["3", "6"]


def test_procedures_as_arguments():
    main = ["EXTERNAL SQRT,TWICE", "A=AT(SQRT)", "B=AT(TWICE)", "PRINT 1,A,B", "1 FORMAT(1X,2F5.1)", "END"]
    assert printed(*main, "FUNCTION AT(F)", "AT=F(9.)", "END", "FUNCTION TWICE(X)", "TWICE=2*X") == [
        "3.0",
        "18.0",
    ]


@pytest.mark.parametrize("machine", ["ieee", "ibm-360", "univac-1108", "cdc-6400", "ibm-7030", "precise"])
def test_text_in_words_is_copied_and_compared(machine):
    statements = [
        "DATA STOP/4HLAST/,K/'B'/",
        "1 READ 2,WORD,L",
        "2 FORMAT(A4,A1)",
        "IF(WORD-STOP)3,5,3",
        "3 COPY=WORD",
    ]
    statements += ["IF(L.EQ.K.AND.COPY.NE.'SKIP')PRINT 4,COPY", "4 FORMAT(1X,A4)", "GO TO 1", "5 STOP"]
    assert printed(*statements, data=["ONE B", "TWO C", "SKIPB", "A.Z B", "LAST"], machine=machine) == [
        "ONE",
        "A.Z",
    ]


def test_a_format_is_read_built_and_retitled():
    statements = [
        "DIMENSION F(4)",
        "READ 1,F",
        "1 FORMAT(4A4)",
        "READ 2",
        "2 FORMAT(6H      )",
        "PRINT 2",
        "F(3)='F6.3'",
    ]
    assert printed(*statements, "WRITE(6,F(2))1.5", data=["JUNK(1X,F6.1)", " TITLE"]) == ["TITLE", "1.500"]


def test_fields_are_read_as_fortran_iv_read_them():
    statements = [
        "LOGICAL L",
        "READ 1,I,X,Y,L",
        "1 FORMAT(I3,F5.2,2PF4.0,L3)",
        "PRINT 2,I,X,Y,L",
        "2 FORMAT(I4,2F7.2,L2)",
    ]
    outcome = ran(*statements, data=[" 1  -125 50. .T"])
    assert outcome.out.split() == ["10", "-1.25", "0.50", "T"]
    assert ":7:1: warning: data card, columns 1-3: blanks count as zeros" in outcome.err


def test_a_bad_field_names_its_card_unless_err_catches_it():
    assert (
        ':5:1: data card, columns 1-3: "X" is not a digit'
        in ran("READ 9,I", "9 FORMAT(I3)", "STOP", data=[" 1X"]).err
    )
    assert printed("READ(5,9,ERR=1)I", "STOP", "1 PRINT 9,4", SHOW, data=["     1X"]) == ["4"]


def test_a_cdc_program_names_its_units_and_tests_eof():
    statements = [
        "PROGRAM P(INPUT,OUTPUT,TAPE1=INPUT,TAPE2=OUTPUT)",
        "1 READ(1,8)I",
        "IF(EOF(1))3,2",
        "2 K=K+I",
        "GO TO 1",
    ]
    assert printed(*statements, "3 WRITE(2,9)K", "8 FORMAT(I1)", "9 FORMAT(* SUM*,I3)", data=["3", "4"]) == [
        "SUM",
        "7",
    ]


def test_a_namelist_is_read_and_written():
    statements = ["LOGICAL L", "DIMENSION K(2,2)", "NAMELIST/IN/K,L", "READ(5,IN)", "WRITE(6,IN)"]
    words = printed(*statements, data=[" $OTHER X=1 $", " $IN K(2,1)=2*3,L=.TRUE. $"])
    assert words == "$IN K = 0, 3, 3, 0, L = T, $END".split()


def test_a_unit_file_is_read_and_never_changed(tmp_path):
    (tape := tmp_path / "tape").write_text("     12\n")
    outcome = ran("READ(8,9)I", "WRITE(8,9)I", "PRINT 9,I", SHOW, flags=["--unit", f"8={tape}"])
    assert (outcome.out.split(), tape.read_text()) == (["12"], "     12\n")
    assert "what is written on unit 8 (2 lines) is never read" in outcome.err
    assert "name its file with --unit 8=FILE" in ran("READ(8,9)I", SHOW).err


def test_cards_may_have_tabs_small_letters_comments_and_sequence_numbers():
    numbered = f"{'      K=1':72}ABC00010"
    deck = cards(
        "c a comment",
        numbered,
        "\tj=k+ ! another",
        "\t1 2",
        "",
        "9\tformat(' Sum',i2)",
        "\tprint 9,j",
        "\tend",
    )
    assert run(deck).out.split() == ["Sum", "3"]


@pytest.mark.parametrize(
    ("statements", "warning"),
    [
        (["X=1" + " " * 61 + "+2.5+3"], "run on past column 72"),
        (["COMMON A(2),B", "A(3)=1."], "a subscript leaves A"),
        (["I=6HABCDEF"], "only 4 of these characters fit"),
        (["CALL S(1.)", "END", "SUBROUTINE S(D)", "REAL*8 D"], "takes it as D, which is DOUBLE PRECISION"),
        (["PRINT 1,10", "1 FORMAT(I2)"], "carriage control"),
        (["STOP", "END", "SUBROUTINE S", "BYTE Z"], "BYTE is not supported; S is left out"),
    ],
)
def test_what_may_change_the_result_draws_a_warning(statements, warning):
    outcome = ran("DIMENSION Q(1)", *statements)
    assert (outcome.status, warning in outcome.err) == (0, True)


def test_the_empty_rest_of_an_array_may_be_passed_but_not_used():
    statements = [
        "DIMENSION A(2)",
        "CALL S(A(3),0)",
        "CALL S(A(3),1)",
        "END",
        "SUBROUTINE S(B,N)",
        "DIMENSION B(1)",
    ]
    assert (
        ":7:7: FORTRAN source, columns 7-23: B(1) lies outside" in ran(*statements, "IF(N.GT.0)B(1)=1.").err
    )


def test_unread_cards_are_named():
    assert ":5: warning: the program has ended" in ran("READ 1", "1 FORMAT(1X)", data=["A", "B"]).err


def test_blank_lines_at_the_end_are_cards_unless_the_read_tests_for_the_end():
    count = ["1 READ(5,9,END=2)I", "K=K+1", "GO TO 1", "2 PRINT 9,K", SHOW]
    assert printed(*count, data=["      1", "", "      2", "", ""]) == ["3"]
    assert printed("READ 9,I", "READ 9,J", "PRINT 9,I,J", SHOW, data=["      1", ""]) == ["1", "0"]


def test_a_namelist_fills_from_an_element_on_and_skips_empty_values():
    statements = ["DIMENSION K(5)", "DOUBLE PRECISION D", "NAMELIST/G/K,X,D", "K(3)=9", "READ(5,G)"]
    outcome = ran(*statements, "WRITE(6,G)", data=[" $G K(2)=1,,2*4,X=.25,D=-1.5 $"])
    assert outcome.out.splitlines() == [
        "$G",
        "K =      " + "".join(f"{k:18}," for k in (0, 1, 9, 4)),
        f"{4:27},",
        "X =          0.25000000E+00,",
        "D =         -0.15000000000000000D+01,",
        "$END",
    ]


def test_a_long_text_in_data_fills_the_elements_that_follow():
    statements = ["DIMENSION K(3)", "DATA K,L/'ABCDEFGHIJ','Z'/", "PRINT 1,K,L", "1 FORMAT(1X,4A4)"]
    assert ran(*statements)[1:] == ("ABCDEFGHIJ  Z\n", "")


def test_a_text_argument_is_followed_by_a_blank_word():
    routine = ["SUBROUTINE S(A)", "DOUBLE PRECISION A(3)", "PRINT 1,A", "1 FORMAT(1X,3A8,1H.)"]
    assert ran("CALL S(9HABCDEFGHI)", "END", *routine, machine="ibm-360").out == f"{'ABCDEFGHI':24}.\n"


def test_the_first_word_of_a_double_is_the_double_cut_short():
    statements = ["DOUBLE PRECISION D", "EQUIVALENCE(D,X)", "D=1D0/3", "PRINT 1,X,1./3.", "1 FORMAT(F30.15)"]
    first, third = printed(*statements, machine="ibm-360")
    assert first == third == f"{0x555555 / 16**6:.15f}"


def test_the_first_line_has_nothing_to_overprint():
    assert ran("PRINT 1", "PRINT 1", "1 FORMAT(2H+A)", flags=["--format", "asa"]).out == " A\n+A\n"


def test_a_format_in_an_array_may_have_all_that_a_format_statement_may():
    statements = ["DIMENSION F(3)", "READ 1,F", "1 FORMAT(3A8)", "PRINT F,1.5"]
    found = ran(*statements, data=["(* A*,G18)"], machine="ibm-7030")
    assert found == ran("PRINT 1,1.5", "1 FORMAT(* A*,G18)", machine="ibm-7030")
    assert (found.status, found.out[0]) == (0, "A")


def test_empty_parentheses_are_no_arguments():
    main = ["CALL S()", "K=N()", "PRINT 9,K", SHOW, "END"]
    assert printed(*main, "SUBROUTINE S()", "END", "FUNCTION N()", "N=4") == ["4"]
