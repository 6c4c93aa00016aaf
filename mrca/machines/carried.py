"""What the machines have in common whose numbers are carried in IEEE doubles.

A long total cannot be reordered, but it need not go term by term. While the running sum keeps its sign and
exponent, each term changes it by a whole number of last places that depends on that term alone. Those whole
numbers add exactly, so numpy's cumulative sum takes the total as far as the next change of exponent.
"""

import math
import sys
from abc import abstractmethod
from decimal import Decimal
from functools import reduce

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.machines.dyadic import Dyadic, DyadicMachine, nearest_binary
from mrca.machines.ieee import DOUBLE_BITS, Ieee
from mrca.machines.machine import Binary, Machine, Value

_FAR_OUT_OF_RANGE = 400  # a decimal exponent
_FEW_COLUMNS, _MANY_TERMS = 12, 128  # where one way of totalling overtakes another
_SINGLE_STEPS = 8  # between stretches, since changes of exponent come in clusters


class Carried(Ieee):
    def __init__(self, bits: int, exponent_range: tuple[int, int], double: DyadicMachine) -> None:
        self.bits, self.epsilon = bits, 2.0 ** (self.digit_bits - bits)
        self.exponent_range, self._double = exponent_range, double
        lowest, highest = exponent_range
        self._smallest = 2.0**lowest
        self._too_large = 2.0**highest if highest < sys.float_info.max_exp else math.inf

    @abstractmethod
    def _add_scalars(self, a: float, b: float) -> float: ...

    @abstractmethod
    def _whole_steps(self, terms: Array) -> Array:
        """Return what each term adds to a positive sum whose exponent stays, all in its last places."""

    def scalar_operations(self) -> tuple[Binary, Binary, Binary]:
        return self._add_scalars, self.mul, self.div

    def _last_place(self, value: float) -> float:
        exponent = math.frexp(value)[1]
        return math.ldexp(1.0, exponent + -exponent % self.digit_bits - self.bits)

    def _in_range(self, a: Value) -> Value:
        if isinstance(a, float) and self._smallest <= abs(a) < self._too_large:
            return a
        sizes = np.abs(a)
        if sizes.max(initial=0) >= self._too_large:
            raise OverflowError
        return a if sizes.min(initial=1) >= self._smallest else np.where(sizes < self._smallest, 0.0, a)[()]

    def number(self, value: Number | int) -> Value:
        if isinstance(value, int) and abs(value) < 1 << self.bits:
            return float(value)
        if isinstance(value, Decimal) and value and abs(value.adjusted()) > _FAR_OUT_OF_RANGE:
            return super().number(value)
        nearest = nearest_binary(*value.as_integer_ratio(), self.bits, self.digit_bits)
        return float(self._in_range(math.ldexp(*nearest)))

    def total(self, terms: Array, start: Value = None) -> Value:
        if terms.ndim == 1:
            return self._column_total(terms, 0.0 if start is None else float(start))
        if self._goes_by_rows(terms):
            return super().total(terms, start)
        starts = np.full(terms.shape[1:], 0.0 if start is None else start)
        totals = map(self._column_total, terms.reshape(len(terms), -1).T, starts.ravel().tolist())
        return np.array(list(totals)).reshape(starts.shape)

    def _goes_by_rows(self, terms: Array) -> bool:
        """Tell whether adding a row at a time is quicker than totalling each column by itself."""
        return not len(terms) or terms[0].size >= max(_FEW_COLUMNS, len(terms) // _MANY_TERMS)

    def _column_total(self, terms: Array, running: float) -> float:
        done, reach = 0, _MANY_TERMS
        while len(terms) - done > _MANY_TERMS:
            running = reduce(self._add_scalars, terms[done : done + _SINGLE_STEPS].tolist(), running)
            done += _SINGLE_STEPS
            running, taken = self._stretch(terms[done : done + reach], running)
            done, reach = done + taken, _MANY_TERMS + 4 * taken
        return reduce(self._add_scalars, terms[done:].tolist(), running)

    def _stretch(self, terms: Array, running: float) -> tuple[float, int]:
        """Add terms until the sum's exponent would change. Return that sum, and how many terms it took."""
        if not running:
            return running, 0
        unit = math.copysign(self._last_place(running), running)
        with np.errstate(all="ignore"):
            sums = self._whole_steps(terms / unit).cumsum() + running / unit
        inside = (sums >= 2.0 ** (self.bits - self.digit_bits)) & (sums < 2.0**self.bits)
        taken = len(terms) if inside.all() else int(inside.argmin())
        return (float(sums[taken - 1]) * unit if taken else running), taken

    @property
    def double(self) -> Machine:
        return self._double

    def widen(self, a: Value) -> Value:
        return self._double.each(self._double.number, a)

    def narrow(self, a: Value) -> Value:
        spare = self._double.bits - self.bits

        def chop(x: Dyadic) -> float:
            return math.copysign(math.ldexp(abs(x.significand) >> spare, x.exponent + spare), x.significand)

        return self._in_range(self.each(chop, a))

    def _last_places_in(self, sizes: Value) -> Value:
        """Return the power of two that scales the last place of such a number to 1."""
        exponents = np.frexp(sizes)[1]
        return self.bits + (-exponents & -self.digit_bits)

    def _nearest(self, doubles: Array) -> Array:
        shift = self._last_places_in(doubles)
        with np.errstate(under="ignore"):
            rounded = np.ldexp(np.trunc(np.ldexp(doubles, shift) + np.copysign(0.5, doubles)), -shift)
        values: Array = self._in_range(rounded)
        return values

    def _nearly_halfway(self, doubles: Array) -> Array:
        """Tell where a double's own error of a few bits could decide which way it is rounded."""
        scaled = np.ldexp(np.abs(doubles), self._last_places_in(doubles))
        doubtful: Array = np.abs(scaled - np.floor(scaled) - 0.5) < 2.0 ** (self.bits + 3 - DOUBLE_BITS)
        return doubtful
