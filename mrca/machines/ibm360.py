"""The IBM System/360: 6 hexadecimal digits in single precision, 14 in double, and a guard digit in sums.

A double holds the exact sum or product of two single numbers. A quotient that is not itself a single
number is too far from one for a double's rounding to reach it. So each result has only to be chopped.

The library, and conversion from decimal, are those of IBM's FORTRAN G.
"""

from abc import abstractmethod
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from math import frexp, trunc

import numpy as np

from mrca.foundation.decimals import Array, DecimalTable, Number
from mrca.machines import ibm_library
from mrca.machines.chopped import Carried
from mrca.machines.hexadecimal import (
    DIGIT_BITS,
    LONG_BITS,
    RADIX,
    RANGE,
    SHORT_BITS,
    GuardDigitMachine,
    Long,
    Register,
    Short,
)
from mrca.machines.ibm_conversion import from_decimal
from mrca.machines.ibm_library import Library
from mrca.machines.machine import Binary, Machine, Value
from mrca.machines.modern import DOUBLE_BITS, nearest_doubles

_STRICT_LIBRARY = Library(ibm_library.refuse)
_FEW_DECIMALS = 8  # with no more, a number is either a single one, or further from it than a double's error
# The last place of a number within the range, looked up by the binary exponent that frexp gives for it.
_LAST_PLACES = {
    exponent: 2.0 ** (exponent + -exponent % DIGIT_BITS - SHORT_BITS)
    for exponent in range(RANGE[0] + 1, RANGE[1] + 1)
}
# Python is quickest when both operands are floats.
_RADIX, _FEWEST_UNITS, _TOO_MANY_UNITS = float(RADIX), 2.0 ** (SHORT_BITS - DIGIT_BITS), 2.0**SHORT_BITS


def _chopped_scalar(a: float, factor: float = 1.0) -> float:
    """Chop a number, or its product with a factor."""
    a *= factor
    try:
        last_place = _LAST_PLACES[frexp(a)[1]]
    except KeyError:
        if abs(a) > 1:
            raise OverflowError from None
        return 0.0
    return last_place * trunc(a / last_place)


def _scalar_sum(a: float, b: float) -> float:
    if abs(a) < abs(b):
        a, b = b, a
    last_place = _LAST_PLACES[frexp(a)[1]]
    units = a / last_place + trunc(b / last_place * _RADIX) / _RADIX
    if _FEWEST_UNITS <= abs(units) < _TOO_MANY_UNITS:  # most sums keep the larger operand's exponent
        return last_place * trunc(units)
    return _chopped_scalar(units, last_place)


class FortranG(Machine):
    """What the two precisions share. `register` is the form in which IBM's routines take a number."""

    known_functions = ibm_library.FUNCTIONS
    register: type[Register]

    @abstractmethod
    def from_register(self, register: Register) -> Value:
        """Chop a register's number to this precision."""

    def number(self, value: Number | int) -> Value:
        return self.from_register(from_decimal(value)) if isinstance(value, Decimal) else self.nearest(value)

    def constant(self, value: Decimal | int) -> Value:
        return self.from_register(from_decimal(Decimal(value), is_constant=True))

    def call(self, routine: Callable[..., Register], *arguments: Value) -> Value:
        """Apply one of a `Library`'s functions to single numbers."""
        return self.from_register(routine(*map(self.register.of, arguments)))

    def _root(self, a: Value) -> Value:
        return self.each(partial(self.call, _STRICT_LIBRARY.sqrt), a)

    def _library(self, name: str, *arguments: Value) -> Value:
        if name not in self.known_functions:
            return super()._library(name, *arguments)
        return self.each(partial(self.call, getattr(_STRICT_LIBRARY, name)), *arguments)


class Ibm360Single(FortranG, Carried):
    digit_bits = DIGIT_BITS
    register = Short

    def from_register(self, register: Register) -> Value:
        return float(Short.of(register))

    def nearest(self, value: Number | int) -> Value:
        return Carried.number(self, value)

    def _read_quickly(self, table: DecimalTable) -> tuple[Array, Array]:
        """Chop the nearest doubles, and flag those that may have been rounded up onto a single number."""
        doubles, awkward = nearest_doubles(table)
        chopped = self._chopped(doubles)
        is_close = (table.exponents < -_FEW_DECIMALS) | (np.abs(doubles) >= 2.0**DOUBLE_BITS)
        return chopped, awkward | ((chopped == doubles) & is_close)

    def _chopped(self, a: Value) -> Value:
        if isinstance(a, float):
            return _chopped_scalar(a)
        shift = self._last_places_in(a)
        return self._in_range(np.ldexp(np.trunc(np.ldexp(a, shift)), -shift))

    def _add_scalars(self, a: float, b: float) -> float:
        return _scalar_sum(a, b)

    def scalar_operations(self) -> tuple[Binary, Binary, Binary]:
        return _scalar_sum, _chopped_scalar, lambda a, b: _chopped_scalar(a / b)

    def _whole_steps(self, terms: Array) -> Array:
        steps: Array = np.floor(np.trunc(terms * RADIX) / RADIX)
        return steps

    def add(self, a: Value, b: Value) -> Value:
        if isinstance(a, float) and isinstance(b, float):
            return self._add_scalars(a, b)
        shift = self._last_places_in(np.maximum(np.abs(a), np.abs(b))) + DIGIT_BITS
        return self._chopped(np.ldexp(np.trunc(np.ldexp(a, shift)) + np.trunc(np.ldexp(b, shift)), -shift))

    def mul(self, a: Value, b: Value) -> Value:
        return self._chopped(a * b)

    def div(self, a: Value, b: Value) -> Value:
        return self._chopped(a / b)


class Ibm360Double(FortranG, GuardDigitMachine):
    function_digits = 20
    register = Long

    def from_register(self, register: Register) -> Value:
        return self.chop(register.significand, register.exponent)

    def nearest(self, value: Number | int) -> Value:
        return GuardDigitMachine.number(self, value)


IBM_360 = Ibm360Single(SHORT_BITS, RANGE, Ibm360Double(LONG_BITS, RANGE))
