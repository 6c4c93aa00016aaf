"""Nonlinear least squares in doubles, by the Levenberg-Marquardt method with a trust region."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mrca.foundation.decimals import Array

_MOST_STEPS = 3000


class Minimum(NamedTuple):
    point: Array
    sum_of_squares: float


def _step(singular_values: Array, projected: Array, radius: float) -> Array:
    """Return the Gauss-Newton step along the singular vectors, damped to fit within the radius."""
    squares, pulls = singular_values**2, singular_values * projected
    damping = max(float(squares[0]) * 1e-32, 1e-300)
    for _ in range(60):
        step: Array = pulls / (squares + damping)
        length = float(np.linalg.norm(step))
        if not length > 1.01 * radius:
            break
        # Newton's method on 1/length, which is nearly linear in the damping.
        damping += (length / radius - 1) / float(np.sum((step / length) ** 2 / (squares + damping)))
    return step


def minimise(
    linearise: Callable[[Array], tuple[Array, Array] | None], start: Array, by_derivatives: bool
) -> Minimum | None:
    """Minimise a sum of squares. `linearise` gives the errors and the Jacobian, or None if undefined.

    The region is measured relative to the start's own sizes or, `by_derivatives`, to the Jacobian's columns.
    """
    point, state = start, linearise(start)
    if state is None:
        return None
    with np.errstate(all="ignore"):
        squares = float(state[0] @ state[0])
        scales = np.linalg.norm(state[1], axis=0) if by_derivatives else 1 / np.abs(start)
        scales[~np.isfinite(scales) | (scales == 0)] = 1
        radius = 0.1 * float(np.linalg.norm(scales * start)) or 1.0
        for _ in range(_MOST_STEPS):
            errors, jacobian = state
            if by_derivatives:
                scales = np.maximum(scales, np.linalg.norm(jacobian, axis=0))
            if not (math.isfinite(squares) and np.isfinite(jacobian / scales).all()):
                break
            left, values, right = np.linalg.svd(jacobian / scales, full_matrices=False)
            projected = left.T @ errors
            step = _step(values, projected, radius)
            length, promised = (
                float(np.linalg.norm(step)),
                float(np.sum(values * step * (2 * projected - values * step))),
            )
            if not promised > 1e-17 * squares or not length > 1e-15 * np.linalg.norm(scales * point):
                break
            trial = point + right.T @ step / scales
            trial_state = linearise(trial)
            trial_squares = float(trial_state[0] @ trial_state[0]) if trial_state else math.inf
            gain = (squares - trial_squares) / promised
            radius = 2 * length if gain > 0.75 else radius if gain > 0.25 else length / 3
            if trial_state and gain > 1e-4:
                point, state, squares = trial, trial_state, trial_squares
    return Minimum(point, squares) if math.isfinite(squares) else None
