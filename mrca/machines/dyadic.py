"""Chopped binary machines that a double cannot carry: the CDC 6400's range, and DOUBLE PRECISION."""

import math
from decimal import Decimal

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.machines.machine import Binary, Machine, Value, in_order
from mrca.machines.modern import DOUBLE_BITS, binary_to_decimal


def nearest_binary(numerator: int, denominator: int, bits: int, digit_bits: int = 1) -> tuple[int, int]:
    """Round a ratio to a significand of `bits` and an exponent in whole digits, halves away from zero."""
    if not numerator:
        return 0, 0
    size = abs(numerator)
    shift = bits + 2 - size.bit_length() + denominator.bit_length()
    scaled = (size << shift) // denominator if shift >= 0 else size // (denominator << -shift)
    spare = scaled.bit_length() - bits
    spare += (shift - spare) % digit_bits
    significand = ((scaled >> (spare - 1)) + 1) >> 1
    return (significand if numerator > 0 else -significand), spare - shift


def shifted_toward_zero(number: int, places: int) -> int:
    return number >> places if number >= 0 else -(-number >> places)


class Dyadic:
    """The number significand * 2^exponent. It can be compared, but its machine does the arithmetic."""

    __slots__ = ("exponent", "significand")

    def __init__(self, significand: int, exponent: int) -> None:
        self.significand = significand
        self.exponent = exponent

    def _excess(self, other: "Dyadic | int") -> int:
        if isinstance(other, int):
            if not other:
                return self.significand
            other = Dyadic(other, 0)
        shift = self.exponent - other.exponent
        if shift >= 0:
            return (self.significand << shift) - other.significand
        return self.significand - (other.significand << -shift)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dyadic | int) and not self._excess(other)

    def __lt__(self, other: "Dyadic | int") -> bool:
        return self._excess(other) < 0

    def __le__(self, other: "Dyadic | int") -> bool:
        return self._excess(other) <= 0

    def __gt__(self, other: "Dyadic | int") -> bool:
        return self._excess(other) > 0

    def __ge__(self, other: "Dyadic | int") -> bool:
        return self._excess(other) >= 0

    def __neg__(self) -> "Dyadic":
        if self.significand:
            return Dyadic(-self.significand, self.exponent)
        return _ZERO if self is MINUS_ZERO else MINUS_ZERO

    def __abs__(self) -> "Dyadic":
        return Dyadic(abs(self.significand), self.exponent)

    def __bool__(self) -> bool:
        return bool(self.significand)

    def __float__(self) -> float:
        return math.ldexp(self.significand, self.exponent)

    def __int__(self) -> int:
        if self.exponent >= 0:
            return self.significand << self.exponent
        return shifted_toward_zero(self.significand, -self.exponent)

    def decimal(self) -> Number:
        return binary_to_decimal(self.significand, self.exponent)


_ZERO = Dyadic(0, 0)
MINUS_ZERO = Dyadic(0, 0)  # only negation gives this one, which equals zero; the CDC printed its sign
_blank = object.__new__


class DyadicMachine(Machine):
    """Sizes below the range become zero. Unless a subclass says otherwise, sums are the CDC 6400's."""

    exponent_range: tuple[int, int]

    def __init__(self, bits: int, exponent_range: tuple[int, int]) -> None:
        self.bits, self.epsilon = bits, 2.0 ** (self.digit_bits - bits)
        self.exponent_range = exponent_range
        self._lowest, self._highest = (power + self.digit_bits - bits for power in exponent_range)
        self._add = np.frompyfunc(self._sum, 2, 1)
        self._mul = np.frompyfunc(self._product, 2, 1)
        self._div = np.frompyfunc(self._quotient, 2, 1)

    def chop(self, significand: int, exponent: int) -> Dyadic:
        spare = significand.bit_length() - self.bits
        if self.digit_bits > 1:
            spare += -(exponent + spare) % self.digit_bits
        exponent += spare
        if not (significand and self._lowest <= exponent < self._highest):
            if significand and exponent > 0:
                raise OverflowError
            return _ZERO
        chopped = _blank(Dyadic)  # calling `__init__` would take a third of an operation's time
        chopped.exponent = exponent
        if spare <= 0:
            chopped.significand = significand << -spare
        else:
            chopped.significand = significand >> spare if significand > 0 else -(-significand >> spare)
        return chopped

    def number(self, value: Number | int) -> Value:
        if isinstance(value, float) and self.bits >= DOUBLE_BITS:
            fraction, exponent = math.frexp(value)
            return self.chop(int(math.ldexp(fraction, DOUBLE_BITS)), exponent - DOUBLE_BITS)
        return self.chop(*nearest_binary(*value.as_integer_ratio(), self.bits, self.digit_bits))

    def _sum(self, a: Dyadic, b: Dyadic) -> Dyadic:
        if not a.significand or not b.significand:
            return a if a.significand else b if b.significand else _ZERO
        return self._aligned_sum(b, a) if a.exponent < b.exponent else self._aligned_sum(a, b)

    def _aligned_sum(self, larger: Dyadic, smaller: Dyadic) -> Dyadic:
        """Add at double length, and chop at the last place of the larger operand."""
        places = larger.exponent - smaller.exponent
        if places >= 2 * self.bits:
            return larger
        exact = (larger.significand << places) + smaller.significand
        return self.chop(shifted_toward_zero(exact, places), larger.exponent)

    def _product(self, a: Dyadic, b: Dyadic) -> Dyadic:
        return self.chop(a.significand * b.significand, a.exponent + b.exponent)

    def _quotient(self, a: Dyadic, b: Dyadic) -> Dyadic:
        size = (abs(a.significand) << self.bits) // abs(b.significand)
        positive = (a.significand < 0) == (b.significand < 0)
        return self.chop(size if positive else -size, a.exponent - b.exponent - self.bits)

    def scalar_operations(self) -> tuple[Binary, Binary, Binary]:
        return self._sum, self._product, self._quotient

    def add(self, a: Value, b: Value) -> Value:
        return self._sum(a, b) if type(a) is type(b) is Dyadic else self._add(a, b)

    def total(self, terms: Array, start: Value = None) -> Value:
        return in_order(self._add, terms, _ZERO if start is None else start)

    def mul(self, a: Value, b: Value) -> Value:
        return self._product(a, b) if type(a) is type(b) is Dyadic else self._mul(a, b)

    def div(self, a: Value, b: Value) -> Value:
        return self._quotient(a, b) if type(a) is type(b) is Dyadic else self._div(a, b)

    def _root(self, a: Value) -> Value:
        def root(x: Dyadic) -> Dyadic:
            shift = 2 * self.bits + x.exponent % 2
            return self.chop(math.isqrt(x.significand << shift), (x.exponent - shift) // 2)

        return self.each(root, a)

    def product(self, factors: Array) -> Number:
        fraction, exponent = self.one, 0
        for factor in factors:
            fraction = self.chop(fraction.significand * factor.significand, 0)
            exponent += fraction.exponent + factor.exponent
        return binary_to_decimal(fraction.significand, exponent + self.one.exponent)

    def plain(self, a: Value) -> Value:
        return self.each(lambda x: Decimal(x.decimal()), a)
