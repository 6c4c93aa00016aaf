"""LSTSQR-1's estimates lie on one polynomial of its x, so the rows that OCR got right correct the others."""

import random
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np

from mrca.cards.slips import digit_slips

_SAMPLES = 200
_NEAR = 2e-6  # a row is on the curve if it misses by at most this share of the estimates' range
_SPARE_ROWS = 2  # a curve must pass through at least this many rows beyond those that define it


def _curve(xs: list[float], estimates: list[float], degree: int) -> Callable[[float], float] | None:
    """Return the polynomial through the most rows. The samples are seeded, so each run finds the same."""
    generator, tolerance = random.Random(0), _NEAR * float(np.ptp(estimates))
    best, most = None, degree + _SPARE_ROWS
    for _ in range(_SAMPLES if len(xs) > most else 0):
        rows = generator.sample(range(len(xs)), degree + 1)
        if len({xs[k] for k in rows}) > degree:
            curve, _ = np.polynomial.Polynomial.fit(
                [xs[k] for k in rows], [estimates[k] for k in rows], degree, full=True
            )
            on_it = len(set(np.array(xs)[np.abs(curve(np.array(xs)) - estimates) <= tolerance]))
            if on_it > most:
                best, most = curve, on_it
    return (lambda x: float(best(x))) if best else None


def on_the_curve(
    xs: Sequence[Decimal], estimates: Sequence[Decimal], degree: int
) -> list[tuple[Decimal, Decimal]]:
    """Return each x with its estimate. Off the curve, mend one digit of the x, or else the estimate."""
    floats = [list(map(float, column)) for column in (xs, estimates)]
    curve = _curve(floats[0], floats[1], degree) if degree and np.isfinite(floats).all() else None
    if curve is None:
        return list(zip(xs, estimates, strict=True))
    tolerance, rows = _NEAR * float(np.ptp(floats[1])), []
    for x, estimate in zip(xs, estimates, strict=True):
        readings = (x, *map(Decimal, digit_slips(f"{x:f}")))
        found = next(
            (other for other in readings if abs(curve(float(other)) - float(estimate)) <= tolerance), None
        )
        rows.append((x, Decimal(curve(float(x)))) if found is None else (found, estimate))
    return rows
