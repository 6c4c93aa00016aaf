"""The UNIVAC 1108 and 1110: 27 bits in single precision, 60 in double.

In a sum the smaller operand loses its low bits before the addition.
"""

import math

import numpy as np

from mrca.foundation.decimals import Array
from mrca.machines.chopped import Chopped
from mrca.machines.dyadic import Dyadic, DyadicMachine, nearest_binary, shifted_toward_zero
from mrca.machines.machine import Machine, Value
from mrca.machines.packed import PackedSixtyBits

_HIGHEST_EXACT_POWER = 1000
_WORTH_PACKING = 150  # elements


class UnivacSingle(Chopped):
    def _add_scalars(self, a: float, b: float) -> float:
        places = self.bits - math.frexp(max(abs(a), abs(b)))[1]
        units = int(math.ldexp(a, places)) + int(math.ldexp(b, places))
        return float(self._in_range(self._chop_scalar(math.ldexp(units, -places), False)))

    def _whole_steps(self, terms: Array) -> Array:
        steps: Array = np.trunc(terms)
        return steps

    def add(self, a: Value, b: Value) -> Value:
        if isinstance(a, float) and isinstance(b, float):
            return self._add_scalars(a, b)
        shift = self._last_places_in(np.maximum(np.abs(a), np.abs(b)))
        aligned = np.ldexp(np.trunc(np.ldexp(a, shift)) + np.trunc(np.ldexp(b, shift)), -shift)
        return self._in_range((aligned.view(np.int64) & self._mask).view(np.float64))

    def mul(self, a: Value, b: Value) -> Value:
        return self._in_range(super().mul(a, b))

    def div(self, a: Value, b: Value) -> Value:
        return self._in_range(super().div(a, b))

    def _root(self, a: Value) -> Value:
        """Round the root to nearest, as REGRES's correlation coefficient shows that the library did."""
        return self.each(lambda x: self.number(math.sqrt(x)), a)

    def whole_power(self, base: Value, exponent: int) -> Value:
        """Round the exact power to nearest, as the REGRES printouts show that the library did."""
        if not 1 < exponent <= _HIGHEST_EXACT_POWER:
            return super().whole_power(base, exponent)

        def exactly(x: float) -> float:
            numerator, denominator = x.as_integer_ratio()
            return math.ldexp(*nearest_binary(numerator**exponent, denominator**exponent, self.bits))

        if isinstance(base, float):
            return self._in_range(exactly(base))
        with np.errstate(under="ignore"):
            doubles = base**exponent
        powers, doubtful = self._nearest(doubles), self._nearly_halfway(doubles)
        if doubtful.any():
            powers[doubtful] = self._in_range(self.each(exactly, base[doubtful]))
        return powers

    def for_arrays_of(self, size: int) -> Machine:
        if size < _WORTH_PACKING:
            return self
        twin = _WithPackedDouble(self.bits, self.exponent_range, _DOUBLE)
        return twin.disturbed(self._disturb) if self._disturb else twin


class UnivacDouble(DyadicMachine):
    def _aligned_sum(self, larger: Dyadic, smaller: Dyadic) -> Dyadic:
        aligned = shifted_toward_zero(smaller.significand, larger.exponent - smaller.exponent)
        return self.chop(larger.significand + aligned, larger.exponent)


_DOUBLE = UnivacDouble(60, (-1025, 1023))
_PACKED_DOUBLE = PackedSixtyBits(_DOUBLE)


class _WithPackedDouble(UnivacSingle):
    @property
    def double(self) -> Machine:
        return _PACKED_DOUBLE

    def widen(self, a: Value) -> Value:
        return _PACKED_DOUBLE.from_doubles(a)

    def narrow(self, a: Value) -> Value:
        return self._in_range(_PACKED_DOUBLE.to_doubles(a, self.bits))


UNIVAC_SINGLE = UnivacSingle(27, (-129, 127), _DOUBLE)
