import re

import numpy as np
import pytest
from scipy.optimize import curve_fit

from mrca.cards.options import Options
from mrca.programs.nwc.rebuild import rebuilt
from mrca.programs.rebuilding import PrintedLines
from tests.harness import cards, case, edited, example, fields, results, run

EQUATIONS = {
    1: lambda x, a, b: a * np.exp(b * x[0]),
    4: lambda x, a, b, c, d: a * x[0] ** b * x[1] ** c * x[2] ** d,
    5: lambda x, a, b, c, d: a * x[0] ** b + c * x[1] ** d,
    6: lambda x, a, b: a * (1 - np.exp(-b * x[0])),
}
COST = example("nwc-cost")
FIRST_SET = cards("    0", "    1", *COST.splitlines()[2:9])


@pytest.mark.parametrize("machine", ["original", "ieee", "precise"])
def test_equations_reach_scipys_optimum(machine):
    found = results(example("nwc-equations").replace(" .001", "1.E-4"), machine=machine)
    assert [result["equation"] for result in found] == list(EQUATIONS)
    for result in found:
        *x, y = np.array(result["observations"]).T
        optimum = curve_fit(EQUATIONS[result["equation"]], np.array(x), y, result["start"], xtol=1e-13)[0]
        assert result["final"]["coefficients"] == pytest.approx(optimum, rel=1e-3)


def hartley(x, y, theta, most_steps):
    """Equation 3, from the report's description and with its stale derivatives."""

    def at(point):
        f = point[0] * x[0] ** point[1] * x[1] ** point[2]
        return (
            y - f,
            np.column_stack([f / point[0], f * np.log(x[0]), f * np.log(x[1])]),
            np.sum((y - f) ** 2),
        )

    errors, jacobian, q0 = at(theta)
    for _ in range(most_steps):
        d = np.linalg.lstsq(jacobian, errors, rcond=None)[0]
        errors, jacobian, half = at(theta + d / 2)
        t, q = 0.5, half
        if half >= q0:
            errors, jacobian, whole = at(theta + d)
            vertex = 0.5 + (q0 - whole) / (q0 + whole - 2 * half) / 4
            if 0 < vertex <= 1:
                errors, jacobian, lowest = at(theta + vertex * d)
                t, q = (vertex, lowest) if lowest < q0 else (t, q)
        theta, q0 = theta + t * d, q
    return theta


@pytest.mark.parametrize(("name", "steps"), [("nwc-cost", 15), ("nwc-basic-cost", 14)])
def test_the_path_with_stale_derivatives(name, steps):
    result = results(example(name), machine="ieee")[1]
    *x, y = np.array(result["observations"]).T
    assert result["final"]["coefficients"] == pytest.approx(
        hartley(x, y, np.array(result["start"]), steps), rel=1e-9
    )
    assert (result["ending"], result["stale_steps"]) == ("iteration limit", 1)
    assert (
        f"data set 2, equation 3: the fit stopped at the iteration limit of {steps}" in run(example(name)).err
    )


@pytest.mark.parametrize(
    "expression", ["THETA(1)*X(I,J1)**THETA(2)", "F[I]=T[1]*X[I,J1]^T[2]", "t(1)*x(i,1)↑t(2)"]
)
def test_a_user_equation_in_either_spelling(expression):
    deck = FIRST_SET + cards("    7", "    2", "    1", fields("10.", "-1."), "    0")
    assert (
        results(deck, equations={7: expression})[0]["final"]["coefficients"]
        == results(COST)[0]["final"]["coefficients"]
    )


def test_the_full_print_shows_the_normal_equations():
    x, y = np.array([[1, 2, 3, 4, 5], [2.7, 3.9, 5.2, 7.7, 10.3]])
    listing = run(example("nwc-full-print"), "--machine", "ieee").out
    assert f"AS={np.sum(np.exp(0.72 * x)):20.5f}" in listing
    assert f"B( 1)={np.sum((y - 1.8 * np.exp(0.36 * x)) * np.exp(0.36 * x)):20.5f}" in listing


def test_estimates_padded_to_seven_with_zeros():
    name = "nwc-basic-full-print"
    assert run(edited(name, "4.5\n", "4.5\n" + "0\n" * 5)).out == run(example(name)).out


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        (
            "nwc-cost",
            "       1.3 ",
            "      -1.3 ",
            ":5: data set 1, observation 2: the logarithm of a negative number",
        ),
        ("nwc-cost", "       10.       -1.", "       10.    -9000.", "observation 4: overflow"),
        ("nwc-cost", "       10.       -1.", "        0.       -1.", ":12:1: .*THETA.1. starts at zero"),
        (
            "nwc-cost",
            "    2\n    1\n",
            "    2\n    3\n",
            ":11:1: .*variable 3, but the data have variables 1 to 2",
        ),
        (
            "nwc-cost",
            "    2\n    1\n       10.       -1.",
            "    3\n    1    1\n       10.        1.        1.",
            "singular",
        ),
        ("nwc-cost", "    2\n    1\n", "    6\n    2\n    1\n", "--equation '6=EXPRESSION'"),
        ("nwc-cost", "    6    2 .001", "    5    2 .001", ":9:"),
        ("nwc-basic-cost", "\n5.9\n", "\n5,9\n", ':9:1: the reply to "INPUT Y.2.".*not a number'),
        ("nwc-basic-cost", "\n6\n", "\n31\n", ":3:1: .*--no-limits"),
    ],
)
def test_trouble_is_named_and_later_data_sets_run(name, old, new, said):
    ran = run(edited(name, old, new))
    assert ran.status == 2
    assert re.search(said, ran.err)
    assert ran.out.count("FINAL ESTIMATES") == 3


def test_too_few_points():
    ran = run(
        cards(
            "    0",
            "    1",
            "    2    1 .001",
            fields(1, 2),
            fields(2, 3),
            "    2",
            "    1",
            fields(1, 1),
            "    0",
        )
    )
    assert (ran.status, "too few points" in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("expression", "said"),
    [("T(1)*(X(I,J1)", '")"'), ("T(2)", "THETA(1) does not appear"), ("T(1)*Z", "Z is unknown")],
)
def test_a_malformed_expression(expression, said):
    ran = run(COST, "--equation", f"6={expression}")
    assert (ran.status, said in ran.err, ran.out) == (2, True, run(COST).out)


def test_an_exact_fit_has_the_error_row_in_an_iteration_and_the_message_at_the_end():
    iteration, final = run(case("nwc-exact-fit.deck")).out.split("FINAL ESTIMATES")
    assert ["ERROR SUMS OF SQUARES ARE NEGATIVE" in part for part in (iteration, final)] == [False, True]
    assert "ERROR 1 .00000 .00000" in " ".join(iteration.split())


def test_a_deck_rebuilt_with_nine_parameters_runs_and_its_guesses_are_on_the_right_card():
    equation = "+".join(f"T({k})*COS({k}*X(I,J1))" for k in range(1, 10))
    rows = [fields(k / 4, k % 5 + 0.5) for k in range(1, 13)]
    start = fields(*["1.5"] * 8)
    deck = cards(
        "    0", "    1", "   12    1 .001", *rows, "    6", "    9", "    1", start, fields(2), "    0"
    )
    listing = run(deck, "--no-limits", "--equation", f"6={equation}").out
    lines = [line for line in listing.splitlines() if line]
    printout = PrintedLines(lines, lines, [line.replace(" ", "") for line in lines])
    found = rebuilt(printout, True, Options(equations={6: equation}))
    assert run(cards(*found.cards)).out == listing
    assert {found.cards[guess.card] for guess in found.guesses if "estimate" in guess.label} == {start}
