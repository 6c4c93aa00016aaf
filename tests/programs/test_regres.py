import math
from itertools import combinations

import numpy as np
import pytest

from tests.benchmarks import large_decks
from tests.harness import example, results, run
from tests.oracles import least_squares


def group(rows, degree):
    z, y = ([str(value) for row in rows for value in row[part]] for part in (slice(1, None), slice(1)))
    return (
        f" $NAM1 N={len(rows[0]) - 1}, IP={degree}, LN={len(rows)},\n Z={','.join(z)},\n YO={','.join(y)} $\n"
    )


@pytest.mark.parametrize(("machine", "tolerance"), [("original", 2e-3), ("ieee", 1e-10), ("precise", 1e-13)])
@pytest.mark.parametrize(("program", "variables"), [("regres", 2), ("regres-cross", 3), ("regres-cross", 1)])
def test_each_programs_formulas(program, variables, machine, tolerance):
    rows, cross = large_decks.table(20, variables), program == "regres-cross"
    y, z = rows[:, 0], rows[:, 1:].T
    terms = [v**power for v in z for power in (1, 2)] + [a * b for a, b in combinations(z, 2) if cross]
    design, size = np.column_stack([np.ones(20), *terms]), len(terms)
    coefficients, error = least_squares(design.tolist(), y.tolist())
    explained, percents = y.var() * 20 - error, 100 * np.abs(y / (design @ coefficients) - 1)
    fit = results(group(rows.tolist(), 2), program=program, machine=machine)[0]["fit"]
    assert [fit["intercept"], *fit["coefficients"], *fit["cross_coefficients"]] == pytest.approx(
        coefficients, rel=tolerance
    )
    names = ("standard_deviation", "correlation", "f", "maximum_percent_error", "average_percent_error")
    assert [fit[name] for name in names] == pytest.approx(
        [
            math.sqrt(error / (20 - size - cross)),
            (explained / (explained + error)) ** (1 if cross else 0.5),
            explained / (size - 1) / (error / (20 - size)),
            *(percents.max(), percents.mean()),
        ],
        rel=100 * tolerance,
    )


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("regres-plain", [".149373568-04", ".999999970+00", ".102372990-03", ".517097560-04"]),
        ("regres-cross", [".945426711-05", ".335245672+12", ".158255063-03", ".486492650-04"]),
    ],
)
def test_the_statistics_of_tables_4_and_7(name, figures):
    assert set(figures) <= set(run(example(name)).out.split())


def test_the_guess_between_the_two_programs_is_said():
    assert "regres-cross" in run(example("regres-plain")).err
    assert run(example("regres-plain"), "--program", "regres").err == ""


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[k, 2] for k in range(5)], "no variable varies"),
        ([[1, 1], [2, 2], [3, "1E25"], [4, 4]], "observation 3, columns 8-11: overflow"),
    ],
)
def test_trouble_is_named_and_later_problems_run(rows, cause):
    ran = run(group(rows, 2) + example("regres-plain"))
    assert (ran.status, cause in ran.err) == (2, True)
    assert ran.out.endswith(run(example("regres-plain")).out)


# The weights and gearboxes of the first ten cars in R's mtcars. A variable of 0 and 1 is its own square.
WEIGHTS = [2.62, 2.875, 2.32, 3.215, 3.44, 3.46, 3.57, 3.19, 3.15, 3.44]
MILEAGES = [21, 21, 22.8, 21.4, 18.7, 18.1, 14.3, 24.4, 22.8, 19.2]
MANUAL = [1] * 3 + [0] * 7


def test_a_singular_matrix_prints_what_the_reports_source_does():
    ran = run(group(list(zip(MILEAGES, WEIGHTS, MANUAL, strict=True)), 2), "--program", "regres")
    assert (ran.status, "the matrix is singular: a term" in ran.err) == (0, True)
    assert ".659910023+01 -.311997208+01 -.358911216+01 -.368999985+01" in " ".join(ran.out.split())


@pytest.mark.parametrize("program", ["regres", "regres-cross"])
@pytest.mark.parametrize(
    ("other", "count", "cause"),
    [([4] * 10, 10, "singular"), (WEIGHTS, 10, "singular"), (MILEAGES[::-1], 3, "too few points")],
)
def test_a_meaningless_fit_is_printed_with_a_warning(program, other, count, cause):
    deck = group(list(zip(MILEAGES, WEIGHTS, other, strict=True))[:count], 2)
    ran = run(deck, "--program", program)
    assert (ran.status, cause in ran.err, "AVERAGE PERCENT ERROR" in ran.out) == (0, True, True)
    assert len(results(deck, program=program)[0]["fit"]["coefficients"]) == 4


def test_an_f_without_degrees_of_freedom_is_asterisks():
    ran = run(group([[1, 1], [3, 2], [4, 3]], 1))
    assert (ran.status, "F RATIO=****" in ran.out, "F prints as asterisks" in ran.err) == (0, True, True)
