"""The engines where their arithmetic ties, vanishes or overflows. The data make each step exact."""

import math
from itertools import product

import pytest

from tests.benchmarks import large_decks
from tests.harness import cards, damrca_deck, edited, fields, results, run
from tests.programs.test_crrel import PLOT, ROWS, keys
from tests.programs.test_lstsqr import deck as lstsqr_deck
from tests.programs.test_regres import group


def factorial(*effects):
    """Three orthogonal variables, each of which explains 8 times the square of its effect."""
    points = product((-1, 1), repeat=3)
    return [[10 + sum(map(math.prod, zip(effects, x, strict=True))) + math.prod(x), *x] for x in points]


def models(ranking):
    return [step["variables"] for step in ranking["steps"]]


def messages(outcome):
    return [line.rpartition(": ")[2] for line in outcome.err.splitlines()]


@pytest.mark.parametrize("machine", ["original", "ieee", "precise"])
@pytest.mark.parametrize(
    ("effects", "entered", "left"),
    [
        ((2, 2, 1), [[2], [1, 2]], [[1, 2], [2]]),
        ((2, 1, 2), [[3], [1, 3]], [[1, 3], [3]]),
        ((1, 2, 2), [[3], [2, 3]], [[2, 3], [3]]),
        ((3, 1, 1), [[1], [1, 2]], [[1, 2], [1]]),
        ((1, 1, 3), [[3], [1, 3]], [[2, 3], [3]]),
    ],
)
def test_da_mrca_breaks_ties_as_maxmin_does(effects, entered, left, machine):
    """The later of two greatest wins. So does the later of two least, unless it is also the greatest so far.

    If all of IVOR's candidates tie, it takes the first.
    """
    (result,) = results(damrca_deck(factorial(*effects), ivor=[3], bivor=[3]), machine=machine)
    assert (models(result["ivor"]), models(result["bivor"])) == (entered, left)


@pytest.mark.parametrize("effect", [0, 2])
def test_ivor_takes_candidates_that_all_tie_for_a_perfect_fit(effect):
    (result,) = results(damrca_deck(factorial(effect, effect, effect), ivor=[3]))
    assert (models(result["ivor"]), result["ivor"]["ending"]) == ([[1]], "perfect fit")


@pytest.mark.parametrize("machine", ["original", "precise"])
def test_ivor_refuses_a_variable_that_repeats_one_in_the_model(machine):
    rows = [[y, a, a, b, c] for y, a, b, c in factorial(3, 2, 1)]
    (result,) = results(damrca_deck(rows, ivor=[4]), machine=machine)
    steps = [(step["digits"], step.get("failure")) for step in result["ivor"]["steps"]]
    assert steps[:3] == [("01011", None), ("00011", "not inverted"), ("01001", None)]


def test_da_mrca_tells_a_y_that_only_seems_constant():
    deck = damrca_deck([[2**30 + k % 2, k] for k in range(4)])
    outcome = run(deck)
    assert (outcome.status, messages(outcome)) == (
        2,
        ["y is constant within this machine's precision; try --machine precise"],
    )
    assert run(deck, "--machine", "precise").status == 0


def test_an_overflow_in_a_ranking_keeps_the_steps_before_it():
    """The F of deleting the second variable multiplies 7.4E307 by 4 degrees of freedom."""
    rows = [[f"{y - 10}E153", *x] for y, *x in factorial(1, 3, 0.5)]
    deck = damrca_deck(rows, bivor=[1, 1, 1])
    outcome = run(deck, "--machine", "ieee", "--format", "json")
    ranking = outcome.json()["results"][0]["bivor"]
    assert (outcome.status, models(ranking), ranking["ending"]) == (2, [[1, 2]], "fault")
    assert outcome.err.endswith(", in the run after the last one printed\n")


def test_da_mrcas_chi_square_needs_a_degree_of_freedom():
    """The mean, the deviation, the count and each variable take one from the number of groups."""
    found = {}
    for count in range(20, 44, 3):
        residuals = results(damrca_deck(large_decks.table(count, 1).tolist()))[0]["runs"][0]["residuals"]
        found[len(residuals["groups"])] = residuals["degrees_of_freedom"], residuals["chi_square"] is not None
    assert [found[groups] for groups in (0, 4, 5)] == [(None, False), (None, False), (1, True)]


def nwc_fit(expression, mean, start="1.", count=4):
    """One parameter, and points that lie half a unit to either side of their mean."""
    points = [fields("1.", f"{mean + (-1) ** k / 2:.1f}") for k in range(count)]
    deck = cards("    0", "    1", f"{count:5d}    1 .001", *points, "    7", "    1", "    1", fields(start))
    deck += cards("    0")
    outcome = run(deck, "--equation", f"7={expression}")
    return outcome, lambda: results(deck, equations={7: expression})[0]


def cubic(second, third):
    """Its value at the start is 0 and its slope 1, so the first correction toward a mean of 1 is 1."""
    return f"(T(1)-1)+({second})*(T(1)-1)**2+({third})*(T(1)-1)**3"


def test_nwc_stops_if_the_parabolas_vertex_is_where_it_started():
    """The squared errors at 0, 1/2 and 1 are 1, 1.625**2 and 2.75**2."""
    outcome, result = nwc_fit(cubic(-6.25, 3.5), 1)
    assert messages(outcome) == ["the fit stopped without converging, because the best step came out as zero"]
    assert (outcome.status, result()["ending"], result()["iterations"]) == (0, "zero step", 1)


def test_nwc_goes_halfway_if_the_parabola_is_flat():
    outcome, _ = nwc_fit(cubic(-3, 2), 1)
    assert messages(outcome)[0] == "a step's parabola is flat, so TMIN divides by zero; it is taken as .5"


def test_nwc_cannot_test_an_estimate_that_has_become_zero():
    outcome, _ = nwc_fit("T(1)", -1)
    assert (outcome.status, messages(outcome)) == (
        2,
        ["THETA(1) has become zero, and the convergence test divides by it"],
    )


def test_nwc_counts_a_degree_of_freedom_for_a_constant_that_it_lacks():
    outcome, _ = nwc_fit("T(1)", 2, count=2)
    assert (outcome.status, messages(outcome)) == (
        2,
        ["the program's count leaves no error degrees of freedom"],
    )


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("T(1)=1=2", "give only the right side of the equation"),
        ("T(1)*X(I,2)", "the equation uses X(I,2), but the data have variables 1 to 1 (NX)"),
        ("T(1)*(1/2)", "this is taken as a real quotient, though FORTRAN would drop its remainder"),
        ("T(1)*1E-36", "in iteration 1"),
    ],
)
def test_nwc_explains_trouble_with_a_users_equation(expression, message):
    assert any(line.endswith(message) for line in messages(nwc_fit(expression, 1e5)[0]))


def test_nwcs_basic_would_have_looped_on_estimates_that_already_converge():
    outcome = run(edited("nwc-basic-full-print", "1.8\n4.5\n", "1.96\n5.1\n"))
    assert messages(outcome) == [
        "the initial estimates already converge, which made the original loop forever"
    ]


def test_nwc_has_no_r_squared_for_a_constant_y():
    points = [fields(f"{x}.", "2.") for x in range(1, 5)]
    deck = cards(
        "    0", "    1", "    4    1 .001", *points, "    7", "    1", "    1", fields("1."), "    0"
    )
    assert messages(run(deck, "--equation", "7=T(1)*X(I,1)")) == [
        "y is constant, so R squared has no value and prints as asterisks"
    ]


def test_nwc_says_nothing_of_a_whole_quotient():
    assert nwc_fit("T(1)*(4/2)", 3)[0][::2] == (0, "")


@pytest.mark.parametrize(("degree", "x"), [(1, "0."), (2, "0."), (2, "2."), (3, "1.")])
def test_lstsqr_fits_nothing_to_a_constant_x(degree, x):
    deck = lstsqr_deck(f"DEG {degree}", data=[fields(x, f"{y}.", width=13) for y in range(8)])
    assert messages(run(deck)) == ["the least squares matrix is singular, so nothing is fitted"]
    assert results(deck)[0]["fit"] is None


def test_lstsqr_fits_a_constant_y_but_has_no_correlation():
    deck = lstsqr_deck(data=[fields(f"{x}.", "3.", width=13) for x in (-1, 1, -1, 1)])
    fit = results(deck)[0]["fit"]
    assert (fit["coefficients"], fit["correlation"]) == ([3, 0], None)
    assert messages(run(deck)) == ["the dependent variable is constant, so R is 0/0 and prints as asterisks"]


def test_regres_warns_of_a_matrix_that_is_singular_only_for_its_machine():
    deck = group([[k * k % 7 + 1, 3000 + k] for k in range(10)], 3)
    warning = "the matrix is singular within this machine's precision; see `mrca audit`"
    assert [warning in run(deck, "--machine", name).err for name in ("original", "precise")] == [True, False]


def test_crrel_leaves_a_gap_where_a_line_has_no_value():
    deck = keys("K1 N 1 2 1/(X(A,1)-6) Y Y 1 Y 0,6 0,15 X Y 1 N Y N N")
    fit, plot = results(deck)
    (line,) = plot["lines"]
    assert line["y"][:-1] == pytest.approx([fit["coefficients"][0] / (x - 6) for x in line["x"][:-1]])
    assert (line["x"][-1], line["y"][-1]) == (6, None)
    assert messages(run(deck)) == ["a line has a gap where the equation meets division by zero"]


def test_crrel_needs_a_point_for_each_term():
    terms = [f"X(A,1)^{power}" for power in range(6)]
    assert run(keys(f"K1 N 5 2 {' '.join(terms[:5])} Y N")).status == 0
    outcome = run(keys(f"K1 N 6 2 {' '.join(terms)} Y N"))
    assert (outcome.status, messages(outcome)) == (2, ["5 observations for 6 terms"])


@pytest.mark.parametrize("machine", ["original", "precise"])
def test_crrel_plots_nothing_after_a_singular_fit(machine):
    deck = keys(f"K1 N 2 2 1 1 Y {PLOT}")
    fit, plot = run(deck, "--machine", machine, "--format", "json").json()["results"]
    assert (fit["coefficients"], plot["predicted"]) == (None, None)
    assert messages(run(deck)) == ["the matrix is singular, as when a term depends on the others"]


def test_crrel_plots_with_zero_for_the_observations_number():
    deck = keys(f"K1 N 2 2 A 1 Y {PLOT}")
    fit, plot = results(deck)
    assert plot["predicted"] == [fit["coefficients"][1]] * 5
    assert list(zip(plot["x"], plot["y"], strict=True)) == ROWS
    assert messages(run(deck)) == [
        "PLOTS takes A and the dependent variable as 0 in the equation, "
        "so the plot and the goodness of fit are wrong, as they were"
    ]


@pytest.mark.parametrize("function", ["SIN", "COS", "TAN", "ASN", "ACS", "ATN", "EXP", "SQR"])
def test_crrel_warns_of_degrees_for_each_function_of_angles(function):
    warning = "PLOTS takes angles in degrees, but the regression took them in radians"
    outcome = run(keys(f"K1 N 1 2 {function}(X(A,1)/9) Y {PLOT}"))
    assert (outcome.status, warning in outcome.err) == (0, function not in ("EXP", "SQR"))


@pytest.mark.parametrize("name", "A B X AB FX VAR PI AND OR NOT EXOR DIV MOD SIN".split())
def test_crrel_keeps_its_own_names_from_the_user(name):
    own, free = (run(keys(f'K1 Y 1 "{one}=2" 1 2 1 Y N')) for one in (name, f"{name}9"))
    assert (own.status, name in own.err, free.status) == (2, True, 0)
