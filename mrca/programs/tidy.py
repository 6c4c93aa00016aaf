"""Observations and fits in one shape for every program, which each program's `tables` module gives."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import Place


class Observations(NamedTuple):
    """`values` has a row of decimals for each of `numbers`, and starts at `place`."""

    names: list[str]
    numbers: Sequence[int]
    values: Array
    place: Place


class Residuals(NamedTuple):
    observed: Array
    predicted: Array
    errors: Array


class Fitted(NamedTuple):
    """`terms` has each coefficient's name in the program, with what it multiplies."""

    run: str
    terms: dict[str, str]
    coefficients: Sequence[Number]
    deviations: Sequence[Number | None] | None = None
    residuals: Residuals | None = None


def product_text(factors: Iterable[str]) -> str:
    """Spell a product with powers, as in X1^2*X2. An empty one is 1."""
    return (
        "*".join(name if power == 1 else f"{name}^{power}" for name, power in Counter(factors).items()) or "1"
    )
