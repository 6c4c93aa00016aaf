"""Numbers as they were punched, before any machine has rounded them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Number: TypeAlias = float | Decimal

UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)


def compose(digits: int, exponent: int) -> Decimal:
    return Decimal(digits).scaleb(exponent, UNROUNDED)


def decompose(value: Decimal) -> tuple[int, int]:
    exponent = int(value.as_tuple().exponent)
    return int(value.scaleb(-exponent, UNROUNDED)), exponent


def spelled(value: Decimal) -> str:
    """The shortest plain spelling, with an exponent only for extreme sizes."""
    value = value.normalize(UNROUNDED)
    return f"{value:f}" if -9 < value.adjusted() < 16 else f"{value:E}"


def rounded_text(value: Number, digits: int) -> str:
    """Round for a message: no trailing zeros, and an exponent where the value is far from one."""
    rounded = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN).normalize(Decimal(value))
    return (
        f"{rounded:f}" if -5 < rounded.adjusted() < min(digits + 3, max(13, digits - 2)) else f"{rounded:E}"
    )


@dataclass(frozen=True, eq=False)
class DecimalTable:
    """An array of digits x 10^exponent. The digits are int64 unless some are too long for it."""

    digits: Array
    exponents: Array

    @classmethod
    def of(cls, values: Sequence[Decimal], columns: int | None = None) -> "DecimalTable":
        return cls.of_pairs([decompose(value) for value in values], columns)

    @classmethod
    def of_pairs(cls, pairs: Sequence[tuple[int, int]], columns: int | None = None) -> "DecimalTable":
        shape = (len(pairs),) if columns is None else (len(pairs) // columns, columns)
        digits = [pair[0] for pair in pairs]
        short = max(map(abs, digits), default=0) < 10**18
        return cls(
            np.array(digits, dtype=np.int64 if short else object).reshape(shape),
            np.array([pair[1] for pair in pairs], dtype=np.int64).reshape(shape),
        )

    def __len__(self) -> int:
        return len(self.digits)

    def __getitem__(self, index: Any) -> "DecimalTable":
        return DecimalTable(self.digits[index], self.exponents[index])

    def decimals(self) -> Array:
        values = list(map(compose, self.digits.ravel().tolist(), self.exponents.ravel().tolist()))
        return np.fromiter(values, dtype=object, count=len(values)).reshape(self.digits.shape)


# The leading decimal digits of whole arrays of doubles.

LARGEST_EXPONENT = 99
_HUGE = 1e110  # beyond LARGEST_EXPONENT, so larger sizes may be clipped to it
_MOST_TENS = 130  # enough to scale any size up to _HUGE, or down to its reciprocal


class LeadingDigits(NamedTuple):
    """The sizes are 0.digits x 10^exponent, rounded; zero has zeros for both.

    The digits come from scaling in doubles. A value too near a rounding boundary for that, or with an
    exponent of three digits, is `doubtful`, and has to be converted singly.
    """

    digits: Array
    exponents: Array
    doubtful: Array


@cache
def _tens() -> Array:
    return np.array([float(f"1e{k}") for k in range(-_MOST_TENS, _MOST_TENS + 1)])


def leading_digits(values: Array, count: int) -> LeadingDigits:
    sizes = np.minimum(np.abs(values), _HUGE)
    zero = sizes == 0
    exponents = np.floor(np.log10(np.maximum(sizes, 1 / _HUGE))).astype(np.intp) + 1
    exponents[zero] = 0
    scaled = sizes * _tens().take(_MOST_TENS + count - exponents)
    rounded = np.rint(scaled)
    error = 10**count * 2.0**-51  # of the power of ten and the product together
    doubtful = (np.abs(scaled - rounded) > 0.5 - error) | (np.abs(exponents) > LARGEST_EXPONENT)
    doubtful |= (rounded >= 10**count) | ((scaled < 10 ** (count - 1)) & ~zero)
    return LeadingDigits(rounded.astype(np.int64), exponents, doubtful)
