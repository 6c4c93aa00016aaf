"""The F distribution, of which Student's t is the case with one degree of freedom above."""

import math
from functools import lru_cache

_TINY = 1e-300


def _continued_fraction(a: float, b: float, x: float) -> float:
    """Evaluate the continued fraction of the incomplete beta function, by Lentz's method."""
    c, d = 1.0, 1 / ((1 - (a + b) * x / (a + 1)) or _TINY)
    value = d
    for m in range(1, 10_000):
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        for term in (even, odd):
            d, c = 1 / ((1 + term * d) or _TINY), (1 + term / c) or _TINY
            value *= c * d
        if abs(c * d - 1) < 1e-15:
            break
    return value


def upper_tail(f: float, numerator: int, denominator: int) -> float:
    ratio = f * numerator / denominator
    if not 0 < ratio < math.inf:
        return float(ratio <= 0)
    a, b, x, rest = denominator / 2, numerator / 2, 1 / (1 + ratio), ratio / (1 + ratio)
    front = math.exp(
        math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b) - a * math.log1p(ratio) + b * math.log(rest)
    )
    if x < (a + 1) / (a + b + 2):
        return front * _continued_fraction(a, b, x) / a
    return 1 - front * _continued_fraction(b, a, rest) / b


@lru_cache(maxsize=1024)
def critical_value(alpha: float, numerator: int, denominator: int) -> float:
    """Find the F whose upper tail is alpha, by bisection of its logarithm."""
    low, high = -700.0, 700.0
    for _ in range(64):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if upper_tail(math.exp(middle), numerator, denominator) > alpha else (low, middle)
        )
    return math.exp(low)
