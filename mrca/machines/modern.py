"""The two machines that imitate no old computer.

`IEEE` is today's doubles, with operations in the originals' order. `PRECISE` stands in for exact arithmetic.
"""

import math
from contextlib import suppress
from decimal import Context, Decimal, localcontext
from math import isfinite
from typing import NoReturn

import numpy as np

from mrca.foundation.decimals import UNROUNDED, Array, DecimalTable, Number, compose
from mrca.machines.elementary import FUNCTIONS, check_domain, evaluate, guarded
from mrca.machines.machine import CACHE_ELEMENTS, Binary, Machine, Value, in_order, with_first

DOUBLE_BITS = 53
_EXACT_TENS = np.array([float(10**k) for k in range(23)])


def binary_to_decimal(significand: int, exponent: int) -> Number:
    if exponent >= 0:
        return compose(significand << exponent, 0)
    return compose(significand * 5**-exponent, exponent).normalize(UNROUNDED)


def nearest_doubles(table: DecimalTable) -> tuple[Array, Array]:
    """Convert a table to doubles. Also flag those that would take two roundings, and so may be wrong."""
    sizes = np.abs(table.exponents)
    awkward = (sizes > 22) | (np.abs(table.digits) >= 2**53)
    digits = np.where(awkward, 0, table.digits).astype(np.float64)
    tens = _EXACT_TENS.take(sizes, mode="clip")
    return np.where(table.exponents < 0, digits / tens, digits * tens), awkward


class Ieee(Machine):
    dtype = np.float64
    exponent_range: tuple[int, int] = (-1022, 1024)

    def number(self, value: Number | int) -> Value:
        result = float(value)
        if math.isinf(result):
            raise OverflowError
        return result

    def read(self, table: DecimalTable) -> Array:
        step = max(1, CACHE_ELEMENTS * len(table) // max(1, table.digits.size))
        if len(table) > step:
            return np.concatenate([self.read(table[k : k + step]) for k in range(0, len(table), step)])
        values, awkward = self._read_quickly(table)
        if awkward.any():
            values[awkward] = self.each(self.number, table[awkward].decimals())
        return values

    def _read_quickly(self, table: DecimalTable) -> tuple[Array, Array]:
        return nearest_doubles(table)

    def add(self, a: Value, b: Value) -> Value:
        return np.add(a, b)

    def mul(self, a: Value, b: Value) -> Value:
        return np.multiply(a, b)

    def div(self, a: Value, b: Value) -> Value:
        return np.divide(a, b)

    def _root(self, a: Value) -> Value:
        return np.sqrt(a)

    def sizes(self, a: Array, wanted: Array) -> Array:
        sizes: Array = np.abs(a)
        sizes *= wanted
        return sizes

    def _nearest(self, doubles: Array) -> Array:
        return doubles

    def _library(self, name: str, *arguments: Value) -> Value:
        """Evaluate with `math`, whose last bit does not depend on the processor as numpy's does."""
        if not any(isinstance(argument, np.ndarray) for argument in arguments):
            return self.nearest(evaluate(name, arguments, self.function_digits))
        operands = np.broadcast_arrays(*arguments)
        # Zero to a power takes the slow way, which refuses 0**0 where `math` would give 1.
        if operands[0].ndim and (name != "power" or operands[0].all()):
            in_doubles, _ = FUNCTIONS[name]
            with suppress(OverflowError, ValueError):
                doubles = list(map(in_doubles, *(operand.ravel().tolist() for operand in operands)))
                return self._nearest(np.array(doubles).reshape(operands[0].shape))
        return super()._library(name, *arguments)

    def product(self, factors: Array) -> Number:
        fraction, exponent = 1.0, 0
        for factor in factors.tolist():
            part, scale = self._split(factor)
            fraction, carry = self._split(self.mul(fraction, part))
            exponent += scale + carry
        fraction, carry = math.frexp(fraction)
        exponent += carry
        if abs(exponent) <= 1021 or not fraction:
            return math.ldexp(fraction, exponent)
        return binary_to_decimal(int(math.ldexp(fraction, DOUBLE_BITS)), exponent - DOUBLE_BITS)

    def _split(self, value: float) -> tuple[float, int]:
        """Split a value into a fraction with the same digits, and a power of two."""
        fraction, exponent = math.frexp(value)
        spare = -exponent % self.digit_bits
        return math.ldexp(fraction, -spare), exponent + spare


def _overflow() -> NoReturn:
    raise OverflowError


class _Doubles(Ieee):
    def scalar_operations(self) -> tuple[Binary, Binary, Binary]:
        return (
            lambda a, b: c if isfinite(c := a + b) else _overflow(),
            lambda a, b: c if isfinite(c := a * b) else _overflow(),
            lambda a, b: c if isfinite(c := a / b) else _overflow(),
        )

    def total(self, terms: Array, start: Value = None) -> Value:
        if not len(terms) or terms[0].size > len(terms):
            return super().total(terms, start)
        if start is not None:
            terms = with_first(start, terms)
        return terms.cumsum(axis=0)[-1]  # `cumsum` adds in order, and `sum` does not


IEEE = _Doubles()


# Decimal arithmetic with digits to spare, standing in for exact arithmetic.
#
# It works with 120 digits and reports 50. A difference that cancels more than 70 digits is round-off, not
# information, and becomes zero. That is how an exact fit gets an error of exactly zero, and an exact
# dependency a pivot of exactly zero.

_WORKING = Context(prec=120, Emax=99_999, Emin=-99_999)
_REPORTED = Context(prec=50, Emax=99_999, Emin=-99_999)
_CANCELLED_DIGITS = 70
_ZERO = Decimal(0)


def _sum(a: Decimal, b: Decimal) -> Decimal:
    result = a + b
    return result if result and (not a or result.adjusted() > a.adjusted() - _CANCELLED_DIGITS) else _ZERO


_SUMS = np.frompyfunc(_sum, 2, 1)


class Precise(Machine):
    exact, epsilon = True, 0.0
    context = _WORKING
    function_digits = _WORKING.prec

    def number(self, value: Number | int) -> Value:
        return _WORKING.plus(Decimal(value))

    def add(self, a: Value, b: Value) -> Value:
        return _SUMS(a, b)

    def mul(self, a: Value, b: Value) -> Value:
        return a * b

    def div(self, a: Value, b: Value) -> Value:
        return a / b

    def _root(self, a: Value) -> Value:
        return self.each(_WORKING.sqrt, a)

    def _library(self, name: str, *arguments: Value) -> Value:
        _, in_decimal = FUNCTIONS[name]

        def value_at(*values: Decimal) -> Decimal:
            check_domain(name, values)
            return _WORKING.plus(in_decimal(*values))

        with localcontext(guarded(_WORKING.prec)):
            return self.each(value_at, *arguments)

    def total(self, terms: Array, start: Value = None) -> Value:
        if start is None and len(terms):
            return _SUMS.reduce(terms, axis=0)
        return in_order(_SUMS, terms, _ZERO if start is None else start)

    def plain(self, a: Value) -> Value:
        return self.each(_REPORTED.plus, a)

    def cross_products(self, table: Array) -> Array:
        size = table.shape[1]
        columns = np.ascontiguousarray(table.T)
        matrix = self.full((size, size), _ZERO)
        for i in range(size):
            matrix[i, i:] = matrix[i:, i] = columns[i:] @ columns[i]
        lengths = self._root(matrix.diagonal())
        noise = np.outer(lengths, lengths) * Decimal(f"1E-{_CANCELLED_DIGITS}")
        matrix[np.abs(matrix) <= noise] = _ZERO
        return matrix


PRECISE = Precise()
