"""The CDC 6400: 48 bits, and sums chopped at the larger operand's last place.

Its numbers reach 1E322, which doubles do not. So the machine itself works on `Dyadic` objects, and has a
twin in doubles that gives the same digits far sooner, but overflows at 1E308.
"""

import math

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.machines.chopped import DoubleLengthSums
from mrca.machines.dyadic import DyadicMachine
from mrca.machines.machine import LazyDecimals, Machine, PlainColumn, Value
from mrca.machines.modern import binary_to_decimal

_BITS, _RANGE = 48, (-976, 1070)


class _Double(DyadicMachine):
    function_digits = 30


_DOUBLE = _Double(2 * _BITS, _RANGE)


def _exact_decimal(value: float) -> Number:
    fraction, exponent = math.frexp(value)
    return binary_to_decimal(int(math.ldexp(fraction, _BITS)), exponent - _BITS)


class _InDoubles(DoubleLengthSums):
    def _add_scalars(self, a: float, b: float) -> float:
        result = self._chopped_sum(a, b)
        result -= math.fmod(result, self._last_place(max(abs(a), abs(b))))
        return result if abs(result) >= self._smallest else 0.0

    def add(self, a: Value, b: Value) -> Value:
        if isinstance(a, float) and isinstance(b, float):
            return self._add_scalars(float(a), float(b))
        sums, _ = self._chopped_sums(a, b)
        shift = self._last_places_in(np.maximum(np.abs(a), np.abs(b)))
        return self._in_range(np.ldexp(np.trunc(np.ldexp(sums, shift)), -shift))

    def mul(self, a: Value, b: Value) -> Value:
        return self._in_range(super().mul(a, b))

    def div(self, a: Value, b: Value) -> Value:
        return self._in_range(super().div(a, b))

    def product(self, factors: Array) -> Number:
        product = super().product(factors)
        return _exact_decimal(product) if isinstance(product, float) else product

    def plain(self, a: Value) -> Value:
        return np.frompyfunc(_exact_decimal, 1, 1)(a)

    def plain_column(self, a: Array) -> PlainColumn:
        return LazyDecimals(a, _exact_decimal)


_IN_DOUBLES = _InDoubles(_BITS, _RANGE, _DOUBLE)


class Cdc6400(DyadicMachine):
    @property
    def in_doubles(self) -> Machine | None:
        # The function given to `disturbed` works on `Dyadic` numbers, so it cannot be used with the twin.
        return None if self._disturb else _IN_DOUBLES

    @property
    def double(self) -> Machine:
        return _DOUBLE

    def widen(self, a: Value) -> Value:
        return self.each(lambda x: _DOUBLE.chop(x.significand, x.exponent), a)

    def narrow(self, a: Value) -> Value:
        return self.each(lambda x: self.chop(x.significand, x.exponent), a)


CDC_6400 = Cdc6400(_BITS, _RANGE)
