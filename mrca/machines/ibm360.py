"""The IBM System/360: 6 hexadecimal digits in single precision, 14 in double, and a guard digit in sums.

A double holds the exact sum or product of two single numbers. A quotient that is not itself a single
number is too far from one for a double's rounding to reach it. So each result has only to be chopped.
"""

from math import fmod, frexp, sqrt

import numpy as np

from mrca.foundation.decimals import Array, DecimalTable
from mrca.machines.chopped import Carried
from mrca.machines.dyadic import Dyadic, DyadicMachine, shifted_toward_zero
from mrca.machines.machine import Binary, Value
from mrca.machines.modern import nearest_doubles

_DIGIT_BITS, _RADIX = 4, 16
_RANGE = (-65 * _DIGIT_BITS, 63 * _DIGIT_BITS)
_BITS = 6 * _DIGIT_BITS
# The last place of a number within the range, looked up by the binary exponent that frexp gives for it.
_LAST_PLACES = {
    exponent: 2.0 ** (exponent + -exponent % _DIGIT_BITS - _BITS)
    for exponent in range(_RANGE[0] + 1, _RANGE[1] + 1)
}


def _chopped_scalar(a: float) -> float:
    if last_place := _LAST_PLACES.get(frexp(a)[1]):
        return a - fmod(a, last_place)
    if abs(a) > 1:
        raise OverflowError
    return 0.0


def _scalar_sum(a: float, b: float) -> float:
    if abs(a) < abs(b):
        a, b = b, a
    return _chopped_scalar(a + (b - fmod(b, _LAST_PLACES[frexp(a)[1]] / _RADIX)))


class Ibm360Single(Carried):
    digit_bits = _DIGIT_BITS

    def _read_quickly(self, table: DecimalTable) -> tuple[Array, Array]:
        doubles, awkward = nearest_doubles(table)
        return self._nearest(doubles), awkward | self._nearly_halfway(doubles)

    def _chopped(self, a: Value) -> Value:
        if isinstance(a, float):
            return _chopped_scalar(a)
        shift = self._last_places_in(a)
        return self._in_range(np.ldexp(np.trunc(np.ldexp(a, shift)), -shift))

    def _add_scalars(self, a: float, b: float) -> float:
        return _scalar_sum(a, b)

    def scalar_operations(self) -> tuple[Binary, Binary, Binary]:
        return _scalar_sum, lambda a, b: _chopped_scalar(a * b), lambda a, b: _chopped_scalar(a / b)

    def _whole_steps(self, terms: Array) -> Array:
        steps: Array = np.floor(np.trunc(terms * _RADIX) / _RADIX)
        return steps

    def add(self, a: Value, b: Value) -> Value:
        if isinstance(a, float) and isinstance(b, float):
            return self._add_scalars(a, b)
        shift = self._last_places_in(np.maximum(np.abs(a), np.abs(b))) + _DIGIT_BITS
        return self._chopped(np.ldexp(np.trunc(np.ldexp(a, shift)) + np.trunc(np.ldexp(b, shift)), -shift))

    def mul(self, a: Value, b: Value) -> Value:
        return self._chopped(a * b)

    def div(self, a: Value, b: Value) -> Value:
        return self._chopped(a / b)

    def _root(self, a: Value) -> Value:
        """Round the root to nearest, since it came from a library routine on this machine."""
        return self.each(lambda x: self.number(sqrt(x)), a)


class Ibm360Double(DyadicMachine):
    digit_bits = _DIGIT_BITS
    function_digits = 20

    def _aligned_sum(self, larger: Dyadic, smaller: Dyadic) -> Dyadic:
        guarded = shifted_toward_zero(smaller.significand * _RADIX, larger.exponent - smaller.exponent)
        return self.chop(larger.significand * _RADIX + guarded, larger.exponent - _DIGIT_BITS)


IBM_360 = Ibm360Single(_BITS, _RANGE, Ibm360Double(14 * _DIGIT_BITS, _RANGE))
