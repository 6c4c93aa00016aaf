"""Jobs as their sites ran them: with their source, their odd cards and their machines."""

import numpy as np
import pytest

import mrca
from mrca.cards.options import FORTRAN_MACHINES
from mrca.machines.modern import PRECISE
from mrca.programs.damrca.engine import stopped_dead
from mrca.programs.nwc import optimum
from mrca.programs.nwc.errata import wrong_derivatives
from tests.harness import cards, case, damrca_deck, example, execution_of, results, run
from tests.programs.test_own_source import FUNCTION

POINTS = [
    (12.1, 1, 3, 2), (13.4, 2, 1, 7), (15.8, 3, 4, 1), (15.2, 4, 1, 8),
    (19.1, 5, 5, 2), (22.3, 6, 9, 8), (20.6, 7, 2, 1),
]  # fmt: skip


def least_squares(y, *columns):
    return np.linalg.lstsq(np.column_stack(columns).astype(float), np.array(y), rcond=None)[0]


@pytest.mark.parametrize("machine", FORTRAN_MACHINES)
def test_a_machine_is_chosen_by_flag_by_card_and_in_python(machine):
    deck = example("lstsqr-virginia")
    outcome = mrca.run(mrca.read_deck(deck.encode()), machine=machine)
    assert outcome.machine == machine
    assert run(deck, "--machine", machine).out == outcome.listing
    assert run(f"*MRCA --machine {machine.upper()}\n{deck}").out == outcome.listing
    assert (outcome.listing == run(deck).out) == (machine == "cdc-6400")


@pytest.mark.parametrize("name", ["crrel-edit", "nwc-basic-cost"])
def test_basic_does_not_run_on_a_fortran_machine(name):
    ran = run(example(name), "--machine", "ibm-360")
    assert (ran.status, ran.out) == (2, "")
    assert "is for the FORTRAN programs" in ran.err


@pytest.mark.parametrize("name", ["slash.deck", "continuation.deck"])
def test_only_the_first_card_of_a_point_can_end_the_data(name):
    y, *variables = np.array(POINTS).T
    (problem,) = results(case(name))
    assert problem["runs"][0]["coefficients"] == pytest.approx(least_squares(y, y**0, *variables), rel=1e-9)
    assert run(case(name)).err == ""


def test_a_point_that_has_lost_a_card_is_still_an_error():
    ran = run(case("continuation.deck", " 2       2.0       1.0\n", ""))
    assert ran.status == 2
    assert "the data end inside point 7" in ran.err


@pytest.mark.parametrize(
    ("deck", "stopped"),
    [
        (case("group-of-one.deck"), False),
        (case("group-of-one-iq.deck"), False),
        (damrca_deck(POINTS, ivor=[1, 2]), True),
        (damrca_deck([point[:2] for point in POINTS], ivor=[1]), True),
    ],
)
def test_a_group_of_one_stopped_the_original_only_with_steps_to_go(deck, stopped):
    (problem,) = execution_of(deck).results()
    assert stopped_dead(problem) == stopped
    assert ("stopped dead" in run(deck).err) == stopped
    assert ("stopped dead" in mrca.audit(deck.encode()).json) == stopped


def test_every_run_is_rejected_only_if_neither_tolerance_is_positive():
    ran = run(case("toli2-blank.deck"))
    assert (ran.err, "RUN ACCEPTED" in ran.out) == ("", True)
    ran = run(case("toli2-blank.deck", ".1E-3", ""))
    assert "reject every run" in ran.err
    assert "RUN REJECTED" in ran.out


def test_the_closing_tables_have_1_for_any_deleting_digit():
    lines = run(case("rerun-digit.deck")).out.splitlines()
    assert [line[-4:] for line in lines if line.endswith((" 0020", " 0010"))] == ["0020", "0010", "0010"]


def test_the_banners_are_as_long_as_their_hollerith_counts():
    lines = run(example("da-mrca-duncan"), "--format", "asa").out.splitlines()
    assert [len(line) for line in lines if line[1:].startswith("B E G I N  ")] == [65, 67, 71, 73]


@pytest.mark.parametrize(
    ("name", "line"), [("nwc-one.deck", "N= 1 N LESS THAN L OR K"), ("nb-one.keys", "N < L OR K")]
)
def test_one_parameter_draws_a_complaint_in_each_iteration(name, line):
    assert run(case(name)).out.count(line) == results(case(name))[0]["iterations"] > 1


FUNCT = "      SUBROUTINE FUNCT\n"
SLOPE = "DFZ(I,2)=THETA(1)*X(I,J1)*"


def patched(*source):
    return case("nwc-patched.deck", FUNCTION, cards(*source))


def estimates(deck, **options):
    return results(deck, **options)[0]["final"]["coefficients"]


@pytest.mark.parametrize(
    "source",
    [
        [FUNCTION.rstrip()],
        ["      F Z(I) = THETA(1)*(1.0-EX", "C     A COMMENT", f"{'     1P(-THETA(2)*X(I,J1)))':72}FUN00100"],
        ["      E=-THETA(2)*X(I,J1)", "      E=EXP(E)", "      FZ(I)=THETA(1)*(3/2-E)+1/2"],
        ["      K=2.9", "      PI=FLOAT(K)/4", "      FZ(I)=THETA(1)*(2*PI-EXP(-THETA(2)*X(I,J1)))+INT(-.5)"],
    ],
)
def test_an_equation_is_taken_from_the_source(source):
    x, y = np.array([1, 2, 3, 5, 7, 10]), np.array([4.1, 6.5, 8, 9.4, 9.7, 10.1])
    rates = np.linspace(0.5, 0.55, 501)
    rate = min(rates, key=lambda b: np.linalg.lstsq(1 - np.exp(-b * x)[:, None], y, rcond=None)[1][0])
    (scale,) = least_squares(y, 1 - np.exp(-rate * x))
    assert estimates(patched(*source)) == pytest.approx([scale, rate], rel=2e-3)
    assert list(wrong_derivatives(next(execution_of(patched(*source)).jobs()))) == []


@pytest.mark.parametrize(
    ("declaration", "assignment"), [("REAL*8 K", "K=.5"), ("REAL J,K*4", "K=.5"), ("INTEGER*4 P/7/", "P=.9")]
)
def test_a_declaration_with_a_length(declaration, assignment):
    one = "2*K" if "K" in assignment else "1+P"
    deck = patched(f"      {assignment}", FUNCTION.rstrip().replace("1.0", one))
    declared = deck.replace(FUNCT, f"{FUNCT}      {declaration}\n")
    assert estimates(declared) == pytest.approx(estimates(case("nwc-patched.deck")), rel=1e-6)


def test_the_last_version_of_funct_counts():
    earlier = f"{FUNCT}  106 CONTINUE\n      END\n"
    assert estimates(case("nwc-patched.deck", FUNCT, earlier + FUNCT)) == estimates(case("nwc-patched.deck"))


@pytest.mark.parametrize("declaration", ["DOUBLE PRECISION", "REAL*8"])
def test_z_declared_with_its_type(declaration):
    typed = case("regres-stride.deck", "DIMENSION Z", f"{declaration} Z")
    assert run(typed).out == run(case("regres-stride.deck")).out != ""


def test_a_wrong_derivative_is_run_as_written_and_named_but_the_optimum_is_true():
    decks = case("nwc-patched.deck"), case("nwc-patched.deck", SLOPE, "DFZ(I,2)=THETA(1)*X(I,J1)**2*")
    right, wrong = (next(execution_of(deck).jobs()) for deck in decks)
    (sentence,) = wrong_derivatives(wrong)
    assert sentence.startswith("DFZ(I,2) in the job's source is not the derivative")
    assert [sentence in mrca.audit(deck.encode()).json for deck in decks] == [False, True]
    assert estimates(decks[1]) != pytest.approx(estimates(decks[0]), rel=1e-4)
    with PRECISE.running():
        assert optimum.find(wrong, []).theta.tolist() == optimum.find(right, []).theta.tolist()


def test_z_is_filled_by_the_dimension_card():
    packed = " $NAM1 N=2, IP=1, LN=6, Z=1,2, 2,1, 3,5, 4,3, 5,8, 6,4, YO=3.1,2.9,8.2,7.1,12.8,10.1 $\n"
    assert run(case("regres-stride.deck")).out == run(packed).out != ""


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("Z(3,15)", "Z(3,5)"), "declares Z(3,5)"),
        ((",0.,", ","), "Z(1,5) is missing"),
        (("DIMENSION Z(3,15),", "DIMENSION "), "too many values for Z: it takes one"),
        (("DIMENSION Z(3,15),", "... "), "there are 3 for each point"),
    ],
)
def test_z_that_does_not_fit_its_declaration_is_refused(change, cause):
    ran = run(case("regres-stride.deck", *change))
    assert (ran.status, cause in ran.err) == (2, True)


def test_values_past_the_last_point_are_ignored_with_a_warning():
    ran = run(case("regres-ln14.deck"))
    assert (ran.status, ran.err.count("ignored the surplus")) == (0, 2)
    assert ran.out == run(case("regres-ln14.deck", "       0.0, 0.5, 0.8,\n", "", " 2.333,", "")).out


X, Y = np.arange(6), [0, 2.1, 3.9, 9.5, 15.8, 26]


def keyed(*user_terms):
    data = ["Y", "N", 2, "S", *(f"{x},{y}" for x, y in zip(X, Y, strict=True)), "K0", "N", "N"]
    return cards(*data, "K1", "Y", len(user_terms), *user_terms, 2, 2, "N1", 1, "Y", "N", "K6")


@pytest.mark.parametrize(
    ("user_terms", "column"),
    [
        (["N2=0", "N1=N2=X(A,1)"], X),
        (["LET N2 = N3 = X(A,1)", "N1=N2*N3"], X**2),
        (["N2=3", "N1=(N2=X(A,1))"], X == 3),
        (["N1=X(A,1) ! SINKAGE", "! N1=0"], X),
        (["N1=0", "IF X(A,1)>2 THEN N1=X(A,1)-2"], np.maximum(X - 2, 0)),
        (["N1=0", "IF X(A,1) THEN N1=LOG(X(A,1))"], np.log(np.maximum(X, 1))),
        (["N2=N1=X(A,1)", "IF N2>2 THEN N2=0", "IF N2>9 THEN N1=0"], X),
        (["N1=DROUND(-12.5*X(A,1),2)"], [0, -13, -25, -38, -50, -63]),
    ],
)
def test_statements_as_user_defined_terms(user_terms, column):
    (fit,) = results(keyed(*user_terms))
    assert fit["coefficients"] == pytest.approx(least_squares(Y, column, X**0), rel=1e-8)


@pytest.mark.parametrize(
    "term",
    ["IF X(A,1)>2 THEN N1=1", "N1=X(A,1)=2", "N1=A=2", "IF A>2 THEN 100", "IF A THEN DEG", "N1=DROUND(A)"],
)
def test_a_statement_that_cannot_be_followed_is_refused(term):
    ran = run(keyed(term))
    assert (ran.status, ran.out, "<stdin>:17:" in ran.err) == (2, "", True)
