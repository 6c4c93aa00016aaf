"""The true least squares optimum of an NWC fit: `find` locates it in doubles, and refines it precisely."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import DeckError
from mrca.machines.modern import IEEE, PRECISE
from mrca.programs.nwc.engine import Model
from mrca.programs.nwc.equations import with_true_derivatives
from mrca.programs.nwc.job import Job, Note, Result, Statistics
from mrca.regression.gauss_jordan import invert

_NUDGE, _SETTLED, _CONVERGED = Decimal("1E-30"), Decimal("1E-52"), Decimal("1E-20")
_MOST_REFINEMENTS = 14


class Optimum(NamedTuple):
    """`values` has the function, then its derivatives. If not `converged`, this is only the best found."""

    theta: Array
    values: Array
    y: Array
    converged: bool


def find(job: Job, other_starts: list[Array]) -> Optimum:
    job = replace(job, equation=with_true_derivatives(job.equation))
    model = Model(job, PRECISE)
    start = PRECISE.array([PRECISE.number(value) for value in job.start])
    sizes = np.abs(start)
    theta = _in_doubles(job, [start, *other_starts])
    if theta is not None:
        start = PRECISE.each(PRECISE.number, theta)
    refined = _refined(model, start, np.maximum(np.abs(start), sizes * _CONVERGED))
    best = start if refined is None else refined
    return Optimum(best, model.at(best), model.y, refined is not None)


def _in_doubles(job: Job, starts: list[Array]) -> Array | None:
    """Search from each start. Of equally good optima, take the one whose signs are nearest the user's."""
    with IEEE.running():
        model = Model(job, IEEE)

    def linearise(theta: Array) -> tuple[Array, Array] | None:
        try:
            with IEEE.running():
                values = model.at(theta)
                return (model.y - values[0], values[1:].T) if np.isfinite(values).all() else None
        except (DeckError, ArithmeticError):
            return None

    searches = (
        _minimise(linearise, start.astype(float), scaled) for start in starts for scaled in (False, True)
    )
    found = [minimum for minimum in searches if minimum]
    if not found:
        return None
    noise = 1e-26 * float(np.sum(np.minimum(np.abs(model.y), 1e150) ** 2))
    good_enough = min(minimum.sum_of_squares for minimum in found) * (1 + 1e-6) + noise
    equals = [minimum.point for minimum in found if minimum.sum_of_squares <= good_enough]
    return min(equals, key=lambda point: int(np.count_nonzero((point < 0) != (starts[0] < 0))))


def _refined(model: Model, theta: Array, sizes: Array) -> Array | None:
    """Refine by Newton's method on the gradient. Return None unless it settles on a strict minimum."""

    def downhill(point: Array) -> Array:
        values = model.at(point)
        gradient: Array = values[1:] @ PRECISE.sub(model.y, values[0])
        return gradient

    try:
        gradient = downhill(theta)
        nudges = np.diag(sizes * _NUDGE)
        hessian = np.array(
            [(gradient - downhill(theta + nudge)) / nudge[k] for k, nudge in enumerate(nudges)]
        )
        inversion = invert(PRECISE, np.column_stack([hessian, gradient])[None])
        # A pivot that is a vanishing part of its diagonal element is the nudges' error, not curvature.
        if inversion.singular[0] or not all(
            inversion.pivots[0] > np.abs(hessian.diagonal()) * _NUDGE * 10**5
        ):
            return None
        change = Decimal(1)
        for _ in range(_MOST_REFINEMENTS):
            step = inversion.inverse[0] @ gradient
            previous, change = change, max(np.abs(step) / np.maximum(sizes, np.abs(theta + step)))
            if change < _SETTLED or (change > previous and previous < 1):
                break
            theta = theta + step
            gradient = downhill(theta)
    except (DeckError, ArithmeticError):
        return None
    return theta if change < _CONVERGED else None


# Nonlinear least squares in doubles, by the Levenberg-Marquardt method with a trust region.

_MOST_STEPS = 3000


class _Minimum(NamedTuple):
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


def _minimise(
    linearise: Callable[[Array], tuple[Array, Array] | None], start: Array, by_derivatives: bool
) -> _Minimum | None:
    """Minimise a sum of squares. `linearise` gives the residuals and the Jacobian, or None if undefined.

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
            residuals, jacobian = state
            if by_derivatives:
                scales = np.maximum(scales, np.linalg.norm(jacobian, axis=0))
            if not (math.isfinite(squares) and np.isfinite(jacobian / scales).all()):
                break
            left, values, right = np.linalg.svd(jacobian / scales, full_matrices=False)
            projected = left.T @ residuals
            step = _step(values, projected, radius)
            length = float(np.linalg.norm(step))
            promised = float(np.sum(values * step * (2 * projected - values * step)))
            if not promised > 1e-17 * squares or not length > 1e-15 * np.linalg.norm(scales * point):
                break
            trial = point + right.T @ step / scales
            trial_state = linearise(trial)
            trial_squares = float(trial_state[0] @ trial_state[0]) if trial_state else math.inf
            gain = (squares - trial_squares) / promised
            radius = 2 * length if gain > 0.75 else radius if gain > 0.25 else length / 3
            if trial_state and gain > 1e-4:
                point, state, squares = trial, trial_state, trial_squares
    return _Minimum(point, squares) if math.isfinite(squares) else None


# Whether a search in doubles decided every step by far more than its round-off.
#
# If so, a search without round-off takes the same steps, and an audit need not wait for one. The full
# print-out has all that the decisions rested on.

_WORST_CONDITION = 1e7  # scaled normal equations within this condition number give some 8 good digits
_CLEAR_CHANGE = 1e-4  # a change must miss the tolerance, and TMIN must miss 0 and 1, by this share
_LEAST_CHANGE = 1e-9  # a correction in doubles cannot show a smaller relative change
_CLEAR_SQUARES = 1e-12  # sums of squares must differ by this share of |residuals| * |y|


def all_clear(result: Result) -> bool:
    if result.ending not in ("converged", "iteration limit") or result.stale_steps:
        return False
    assert result.observations is not None
    y_length, squares = math.hypot(*result.observations[:, -1]), 0.0
    for entry in result.full_print:
        if isinstance(entry, Statistics):
            squares = float(entry.error_sum_of_squares)
        elif isinstance(entry, Note) and not _is_clear(
            entry, squares, y_length, float(result.job.data.tolerance)
        ):
            return False
    return True


def _is_clear(note: Note, squares: float, y_length: float, tolerance: float) -> bool:
    values = np.array(note.values, dtype=float)
    largest = float(values.max())
    match note.name:
        case "AS":
            matrix = values.reshape(math.isqrt(len(values)), -1)
            lengths = np.sqrt(matrix.diagonal())
            return bool(np.linalg.cond(matrix / lengths / lengths[:, None]) < _WORST_CONDITION)
        case "DD":
            return abs(largest - tolerance) > max(_CLEAR_CHANGE * tolerance, _LEAST_CHANGE)
        case "Q5" | "Q1" | "QTMIN":
            return abs(largest - squares) > _CLEAR_SQUARES * (squares + math.sqrt(squares) * y_length)
        case "TMIN":
            return min(abs(largest), abs(largest - 1)) > _CLEAR_CHANGE
    return True
