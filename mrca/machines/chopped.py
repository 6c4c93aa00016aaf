"""Old binary machines whose numbers are carried in the top bits of IEEE doubles.

These machines computed a result exactly, and then dropped the bits that did not fit. A double has more bits
than they had, so the processor can do nearly all of the work, on whole arrays. `Carried` has what they all
share, and `Chopped` adds the products, quotients and roots that are chopped toward zero.
"""

import math
import sys
from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import reduce

import numpy as np

from mrca.foundation.decimals import Array, DecimalTable, Number
from mrca.machines.dyadic import Dyadic, DyadicMachine, nearest_binary
from mrca.machines.machine import Binary, Machine, Value
from mrca.machines.modern import DOUBLE_BITS, Ieee, nearest_doubles

_FAR_OUT_OF_RANGE = 400  # a number with a larger decimal exponent is beyond every machine's range
_FEW_COLUMNS, _MANY_TERMS = 12, 128  # below these sizes, the other way of adding up a table is quicker
_SINGLE_STEPS = 8  # terms added one by one after a change of exponent, since such changes come in clusters

_INT, _FLOAT = np.dtype(np.int64), np.dtype(np.float64)
_TOP, _ZERO = np.array(63), np.array(0.0)
_FRACTION_BITS = DOUBLE_BITS - 1
_SIGN_AND_EXPONENT = np.array(-1 << _FRACTION_BITS)
_SMALLEST, _NEARLY_LARGEST = 2.0**-1022, 1e308
_FAR_BELOW = 95  # an operand that is more than this many bits below the other is dropped from a sum
# An error's bit pattern less that of the sum's leading bit wraps around to just under 2^63 if their signs
# differ. It falls short by the distance between them.
_OPPOSED_AND_NEAR = np.array(2**63 - (_FAR_BELOW << _FRACTION_BITS))
_FIVES = np.array([5**k for k in range(23)])


class Carried(Ieee):
    """A machine whose numbers are held in doubles, with a quick way to add up long columns.

    A long total cannot be reordered, but it need not go term by term. While the running sum keeps its sign
    and exponent, each term changes it by a whole number of last places that depends on that term alone. Those
    whole numbers add exactly, so numpy's cumulative sum takes the total as far as the next change of
    exponent. Such a run of terms is called a stretch.
    """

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
        """Return what each term adds to a positive sum whose exponent does not change.

        The terms and the results are both in units of the sum's last place.
        """

    def scalar_operations(self) -> tuple[Binary, Binary, Binary]:
        return self._add_scalars, self.mul, self.div

    def _last_place(self, value: float) -> float:
        exponent = math.frexp(value)[1]
        return math.ldexp(1.0, exponent + -exponent % self.digit_bits - self.bits)

    def _in_range(self, a: Value) -> Value:
        if isinstance(a, float) and (size := abs(a)) < self._too_large:
            # Each zero is a new object, since the interpreter knows a number from a card by its identity.
            return a if size >= self._smallest else 0.0 * size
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
        """Return the power of two that scales the last place of a number of each size to 1."""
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


def leading_bits_of(values: Array) -> Array:
    """Return each value with its sign and its leading bit alone."""
    powers: Array = (values.view(_INT) & _SIGN_AND_EXPONENT).view(_FLOAT)
    return powers


class Chopped(Carried):
    """Clearing the low bits of an IEEE result chops it, with one exception.

    IEEE rounding may have carried the result up onto a number that the machine can hold. So the bit pattern
    is first stepped down by one wherever the exact result is smaller. That step is harmless in every other
    case, since the mask then removes it.

    For a sum, the two-sum identity tells whether the exact result is smaller. For a product, it lies just
    under a machine number only if the bits below the kept ones are nearly all ones, and the leading one of
    those can be had from a wrapping integer multiplication of the two bit patterns. Quotients and roots are
    multiplied back.
    """

    def __init__(self, bits: int, exponent_range: tuple[int, int], double: DyadicMachine) -> None:
        super().__init__(bits, exponent_range, double)
        spare = DOUBLE_BITS - bits
        self._unit = float(1 << spare)
        self._mask = np.array(-(1 << spare))
        # This shift brings the first bit that a product drops to the sign position.
        shift = 65 - bits - 2 * spare
        self._shift = np.array(abs(shift))
        self._align = np.left_shift if shift >= 0 else np.right_shift

    @contextmanager
    def running(self) -> Iterator[None]:
        # The bit patterns of subnormal doubles would mislead, so underflow is trapped and made zero.
        with super().running(), np.errstate(under="raise"):
            yield

    def _read_quickly(self, table: DecimalTable) -> tuple[Array, Array]:
        doubles, awkward = nearest_doubles(table)
        patterns = doubles.view(_INT)
        half = int(self._unit) // 2
        halfway = (patterns & ~self._mask) == half
        if halfway.any():
            # The double looks like a tie; the decimal's own side of it shows in the low 64 bits.
            tied = table[halfway]
            fraction, exponent = np.frexp(np.abs(doubles[halfway]))
            places = np.clip(-tied.exponents, 0, 22)
            scaled = np.abs(tied.digits).astype(_INT) << np.maximum(
                DOUBLE_BITS - exponent - places, 0
            ).astype(_INT)
            patterns[halfway] -= np.ldexp(fraction, DOUBLE_BITS).astype(_INT) * _FIVES[places] - scaled > 0
            awkward |= halfway & (table.exponents > 0)
        return self._in_range(((patterns + half) & self._mask).view(_FLOAT)), awkward

    def _chop_scalar(self, nearest: float, overshot: bool) -> float:
        if not _SMALLEST <= abs(nearest) < math.inf:
            if abs(nearest) < _SMALLEST:
                return 0.0
            raise OverflowError
        if overshot:
            nearest = math.nextafter(nearest, 0.0)
        return nearest - math.fmod(nearest, math.ulp(nearest) * self._unit)

    def _dropped_bit(self, a: float, b: float, sign: int) -> bool:
        significands = int(abs(math.frexp(a)[0]) * 2.0**DOUBLE_BITS) * int(
            abs(math.frexp(b)[0]) * 2.0**DOUBLE_BITS
        )
        return bool((sign * significands >> (2 * (DOUBLE_BITS - 1) - self.bits)) & 1)

    def _chop(self, nearest: Array, wrapped_product: Array) -> Array:
        wrapped_product >>= _TOP
        wrapped_product += nearest.view(_INT)
        wrapped_product &= self._mask
        return wrapped_product.view(_FLOAT)

    def _without_underflow(self, operation: Callable[[Value, Value], Value], a: Value, b: Value) -> Value:
        with np.errstate(under="ignore"):
            result = operation(a, b)
        # A step down from zero wraps around to the pattern of a NaN.
        return np.where(np.isfinite(result) & (np.abs(result) >= _SMALLEST), result, 0.0)

    def mul(self, a: Value, b: Value) -> Value:
        if isinstance(a, float) and isinstance(b, float):
            product = self._chop_scalar(rounded := float(a) * float(b), False)
            overshot = product and product == rounded and self._dropped_bit(a, b, 1)
            return self._chop_scalar(product, True) if overshot else product
        a, b = np.asarray(a), np.asarray(b)
        try:
            nearest = a * b
        except FloatingPointError as fault:
            if "underflow" not in str(fault):
                raise
            return self._without_underflow(self.mul, a, b)
        return self._chop(nearest, self._align(a.view(_INT), self._shift) * b.view(_INT))

    def div(self, a: Value, b: Value) -> Value:
        if isinstance(a, float) and isinstance(b, float):
            quotient = self._chop_scalar(rounded := float(a) / float(b), False)
            overshot = quotient and quotient == rounded and self._dropped_bit(quotient, b, -1)
            return self._chop_scalar(quotient, True) if overshot else quotient
        b = np.asarray(b)
        try:
            nearest = a / b
        except FloatingPointError as fault:
            if "underflow" not in str(fault):
                raise
            return self._without_underflow(self.div, a, b)
        return self._chop(nearest, self._align(nearest.view(_INT), self._shift) * -b.view(_INT))

    def _root(self, a: Value) -> Value:
        if isinstance(a, float):
            root = math.sqrt(a)
            return self._chop_scalar(root, self._dropped_bit(root, root, -1))
        nearest = np.sqrt(a)
        patterns = nearest.view(_INT)
        return self._chop(nearest, self._align(patterns, self._shift) * -patterns)


class DoubleLengthSums(Chopped):
    """A sum is exact before it is chopped, unless one operand is so far below the other as to be dropped."""

    def _chopped_sum(self, a: float, b: float) -> float:
        nearest = a + b
        if _SMALLEST < abs(nearest) < _NEARLY_LARGEST and (
            low := math.fmod(nearest, math.ulp(nearest) * self._unit)
        ):
            return nearest - low
        error = (a - (nearest - b)) + (b - (nearest - a))
        if not error and _SMALLEST < abs(nearest) < _NEARLY_LARGEST:
            return nearest
        dropped = math.frexp(nearest)[1] - math.frexp(error)[1] > _FAR_BELOW
        return self._chop_scalar(nearest, not dropped and (error < 0 if nearest > 0 else error > 0))

    def _chopped_sums(self, a: Value, b: Value) -> tuple[Array, Array]:
        """Return the chopped sums, and each one's leading bit alone."""
        nearest = a + b
        error, other = nearest - b, nearest - a
        np.subtract(a, error, error)
        np.subtract(b, other, other)
        error += other
        overshot = error != _ZERO
        patterns, leading_bits, distances = nearest.view(_INT), other.view(_INT), error.view(_INT)
        np.bitwise_and(patterns, _SIGN_AND_EXPONENT, leading_bits)
        distances -= leading_bits
        overshot &= distances >= _OPPOSED_AND_NEAR
        patterns -= overshot
        patterns &= self._mask
        return nearest, other

    def _whole_steps(self, terms: Array) -> Array:
        steps: Array = np.floor(terms)
        steps[np.abs(terms) < 2.0 ** (self.bits - 1 - _FAR_BELOW)] = 0
        return steps
