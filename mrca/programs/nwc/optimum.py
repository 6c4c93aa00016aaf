"""The least squares optimum that Hartley's method was after: found in doubles, then refined precisely."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from mrca.algebra.gauss_jordan import invert
from mrca.algebra.trust_region import minimise
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import DeckError
from mrca.machines.ieee import IEEE
from mrca.machines.precise import PRECISE
from mrca.programs.nwc.equations import with_true_derivatives
from mrca.programs.nwc.job import Job
from mrca.programs.nwc.model import Model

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
    """Equal optima may differ in signs or in the order of like terms; the user's own signs then decide."""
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
        minimise(linearise, start.astype(float), scaled) for start in starts for scaled in (False, True)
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
