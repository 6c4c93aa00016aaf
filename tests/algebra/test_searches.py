"""The search for the best subsets against brute force, and the trust region on Rosenbrock's valley."""

from itertools import combinations

import numpy as np
import pytest

from mrca.algebra import best_subsets as subsets
from mrca.algebra.trust_region import minimise


@pytest.mark.parametrize("seed", range(12))
def test_best_subsets_one_node_at_a_time_after_a_poor_first_pass(seed, monkeypatch):
    monkeypatch.setattr(subsets, "_ELEMENTS_AT_ONCE", 1)
    monkeypatch.setattr(subsets, "_BEAM", 1)
    random = np.random.default_rng(seed)
    correlations = np.corrcoef(random.normal(size=(9, 9)) @ random.normal(size=(9, 14)))
    matrix, right = correlations[1:, 1:], correlations[0, 1:]

    def error(model):
        return 1 - right[[*model]] @ np.linalg.solve(matrix[np.ix_(model, model)], right[[*model]])

    shares, inverse = [], np.linalg.inv(matrix)
    found = subsets.best_subsets(inverse, inverse @ right, error(range(8)), 0, shares.append)
    assert found == [min(combinations(range(8), size), key=error) for size in range(1, 9)]
    assert (shares[0] >= 0, sorted(shares), shares[-1]) == (True, shares, 1)


def descent(start, by_derivatives, unit=1.0):
    """Return the minimum, and the points tried. The second parameter is measured in the unit given."""
    tried = []

    def linearise(point):
        x, y = point[0], point[1] * unit
        tried.append((x, y))
        return np.array([10 * (x * x - y), 1 - x]), np.array([[-20 * x, 10 * unit], [1, 0]])

    return minimise(linearise, np.array([start[0], start[1] / unit]), by_derivatives), np.array(tried)


@pytest.mark.parametrize(("start", "by_derivatives"), [((-1.2, 1), False), ((-1.2, 0), True)])
def test_the_path_to_the_minimum_is_short_and_depends_on_no_unit(start, by_derivatives):
    minimum, path = descent(start, by_derivatives)
    assert [*minimum.point, minimum.sum_of_squares] == pytest.approx([1, 1, 0], abs=1e-12)
    assert len(path) < 40
    assert descent(start, by_derivatives, 2.0**-20)[1] == pytest.approx(path)


@pytest.mark.parametrize("by_derivatives", [False, True])
def test_a_start_at_zero(by_derivatives):
    assert descent((0, 0), by_derivatives)[0].point == pytest.approx([1, 1])


@pytest.mark.parametrize("state", [None, (np.array([1e200]), np.ones((1, 1)))], ids=["undefined", "huge"])
def test_a_start_without_a_sum_of_squares_has_no_minimum(state):
    assert minimise(lambda _: state, np.ones(1), False) is None
