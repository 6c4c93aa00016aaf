"""The UNIVAC 1108 and 1110: 27 bits in single precision, 60 in double.

In a sum the smaller operand loses its low bits before the addition. Double precision is here twice, with the
same digits: `UnivacDouble` is the plain one, and `PackedSixtyBits` is quicker on large arrays.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.machines.chopped import Chopped
from mrca.machines.dyadic import Dyadic, DyadicMachine, nearest_binary, shifted_toward_zero
from mrca.machines.machine import Machine, Value, with_first
from mrca.machines.modern import IEEE

_BITS, _HALF = 60, 30
_LOWER = (1 << _HALF) - 1
_LONGEST_SHIFT = 63
_SINGLE_STEPS = 32  # terms of a total that are added one by one after a change of exponent
_FEW_COLUMNS = 50  # a table of up to this many columns is added up quicker column by column
_HIGHEST_EXACT_POWER = 1000
_WORTH_PACKING = 150  # arrays of at least this many elements are quicker in packed form


class _Unpacked(NamedTuple):
    """`level` is the exponent counted from 1 at the bottom of the range; zero has the level 0."""

    sign: Array
    level: Array
    upper: Array
    lower: Array

    @classmethod
    def of(cls, a: Value) -> "_Unpacked":
        real = np.real(a).astype(np.int64)
        size = np.abs(real)
        return cls(np.sign(real), size >> _HALF, size & _LOWER, np.abs(np.imag(a)).astype(np.int64))

    def significand(self) -> Array:
        """Return the significand without its sign."""
        joined: Array = self.upper << _HALF | self.lower
        return joined


class PackedSixtyBits(Machine):
    """Double precision on whole arrays, with the same digits as the machine that it is made from.

    A number of 60 bits and an exponent fits no numpy type, so it is spread over the two parts of a complex
    one. The real part has the exponent and the upper 30 bits, the imaginary part the lower 30, and both have
    the sign. Negation then works as it stands, and so does comparison, since numpy orders complex numbers by
    the real part first. The arithmetic takes the parts out again, as 64-bit integers.
    """

    dtype = np.complex128

    def __init__(self, machine: DyadicMachine) -> None:
        self._machine, self.epsilon = machine, machine.epsilon
        lowest, highest = machine.exponent_range
        self._bias, self._levels = _BITS - lowest, highest - lowest

    def _joined(self, sign: Array, level: Array, significand: Array) -> Value:
        sign = sign * (level > 0)
        if np.count_nonzero(sign * (level > self._levels)):
            raise OverflowError
        packed = np.empty(np.shape(sign), dtype=self.dtype)
        packed.real = sign * (level << _HALF | significand >> _HALF)
        packed.imag = sign * (significand & _LOWER)
        return packed[()]

    def _pack(self, x: Dyadic) -> Value:
        size = abs(x.significand)
        packed = np.complex128(
            complex((x.exponent + self._bias) << _HALF | size >> _HALF, size & _LOWER) if size else 0
        )
        return -packed if x.significand < 0 else packed

    def _unpack(self, x: complex) -> Dyadic:
        level, upper = divmod(int(abs(x.real)), 1 << _HALF)
        size = upper << _HALF | int(abs(x.imag))
        return Dyadic(-size if x.real < 0 else size, level - self._bias)

    def from_doubles(self, doubles: Value) -> Value:
        fractions, exponents = np.frexp(doubles)
        significands = np.ldexp(np.abs(fractions), _BITS).astype(np.int64)
        levels = exponents.astype(np.int64) + (self._bias - _BITS)
        return self._joined(np.sign(fractions).astype(np.int64), levels, significands)

    def to_doubles(self, a: Value, bits: int = _BITS) -> Value:
        """Convert to doubles, chopped to that many bits. If a double has fewer, they are rounded."""
        x, spare = _Unpacked.of(a), _BITS - bits
        with np.errstate(under="ignore"):
            significands = (x.sign * (x.significand() >> spare)).astype(np.float64)
            return np.ldexp(significands, (x.level + (spare - self._bias)).astype(np.intc))

    def number(self, value: Number | int) -> Value:
        return self._pack(self._machine.number(value))

    def plain(self, a: Value) -> Value:
        return self._machine.plain(self._machine.each(self._unpack, a))

    def each(self, operation: Callable[..., Value], *operands: Value) -> Value:
        """Apply the operation to numpy's scalars, since Python's complex numbers have no order."""
        arrays = np.broadcast_arrays(*operands)
        results = list(map(operation, *(array.flat for array in arrays)))
        return self.array(results).reshape(arrays[0].shape)[()]

    def absolute(self, a: Value) -> Value:
        return a * np.sign(a.real)

    def _library(self, name: str, *arguments: Value) -> Value:
        return self.from_doubles(IEEE.function(name, *map(self.to_doubles, arguments)))

    def add(self, a: Value, b: Value) -> Value:
        x, y = _Unpacked.of(a), _Unpacked.of(b)
        level = np.maximum(x.level, y.level)
        first, second = (
            z.sign * (z.significand() >> np.minimum(level - z.level, _LONGEST_SHIFT)) for z in (x, y)
        )
        total = first + second
        size = np.abs(total)
        # The bits after the leading one are thinned out, lest they round the double up to a power of two.
        length = np.frexp((size & ~(size >> 1)).astype(np.float64))[1]
        return self._joined(np.sign(total), level + (length - _BITS), size << (_BITS + 1 - length) >> 1)

    def total(self, terms: Array, start: Value = None) -> Value:
        if not len(terms) or terms[0].size > _FEW_COLUMNS:
            return super().total(terms, start)
        if start is not None:
            terms = with_first(start, terms)
        columns = map(_Unpacked.of, terms.reshape(len(terms), -1).T)
        totals = np.array([self._column_total(column) for column in columns]).T.reshape(2, *terms.shape[1:])
        return self._joined(np.sign(totals[0]), totals[1], np.abs(totals[0]))

    def _column_total(self, column: _Unpacked) -> tuple[int, int]:
        """Return a total's signed significand and level. It adds stretches at once, as `Carried` does."""
        terms = np.array([column.sign, column.level, column.significand()])
        total = place = done = taken = 0
        while done < terms.shape[1]:
            total, place = self._one_by_one(total, place, terms[:, done : done + _SINGLE_STEPS])
            done += _SINGLE_STEPS
            signs, levels, sizes = terms[:, done : done + 4 * (taken + _SINGLE_STEPS)]
            sums = total + (signs * (sizes >> np.minimum(np.abs(place - levels), _LONGEST_SHIFT))).cumsum()
            inside = (levels <= place) & (sums * np.sign(total) >> _BITS - 1 == 1)
            if taken := len(inside) if inside.all() else int(inside.argmin()):
                total, done = int(sums[taken - 1]), done + taken
        return total, place

    def _one_by_one(self, total: int, place: int, terms: Array) -> tuple[int, int]:
        for sign, level, size in terms.T.tolist():
            if level > place:
                total, place = shifted_toward_zero(total, level - place), level
            total += sign * (size >> place - level)
            if spare := total.bit_length() - _BITS:
                total = shifted_toward_zero(total, spare) if spare > 0 else total << -spare
                place += spare
                if not total or place <= 0:
                    total = place = 0
                elif place > self._levels:
                    raise OverflowError
        return total, place

    def mul(self, a: Value, b: Value) -> Value:
        x, y = _Unpacked.of(a), _Unpacked.of(b)
        middle = x.upper * y.lower + x.lower * y.upper + (x.lower * y.lower >> _HALF)
        leading = 2 * x.upper * y.upper + (middle >> _HALF - 1)  # 60 or 61 bits
        carry = leading >> _BITS
        level = x.level + (y.level + (_BITS - 1 - self._bias)) + carry
        return self._joined(x.sign * y.sign, level, leading >> carry)

    def div(self, a: Value, b: Value) -> Value:
        """Long division, half a word at a time.

        Doubles guess each half of the quotient. The remainder is small, so it comes out right although its
        terms wrap around, and it corrects the guess.
        """
        x, y = _Unpacked.of(a), _Unpacked.of(b)
        if not np.all(y.sign):
            raise ZeroDivisionError
        remainder, divisor, quotient = x.significand(), y.significand(), np.array(0)
        for _ in range(2):
            guess = (remainder / divisor * 2.0**_HALF).astype(np.int64)
            with np.errstate(over="ignore"):
                correction, remainder = np.divmod((remainder << _HALF) - guess * divisor, divisor)
            quotient = (quotient << _HALF) + guess + correction
        carry = quotient >> _BITS
        return self._joined(
            x.sign * y.sign, x.level - y.level + (self._bias - _BITS) + carry, quotient >> carry
        )

    def _root(self, a: Value) -> Value:
        return self.each(lambda x: self._pack(self._machine.sqrt(self._unpack(x))), a)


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
