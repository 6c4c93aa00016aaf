"""The arithmetic that every engine is written against.

Operations take a machine's own scalars, or numpy arrays of them, and broadcast. Negation, `abs` and
comparison are exact everywhere, so engines use Python's. Sums run in index order, because the order
decides the round-off. Anything undefined raises an `ArithmeticError`, so no NaN or infinity gets out.
"""

import copy
import decimal
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from typing import Any, TypeAlias

import numpy as np

from mrca.foundation.decimals import Array, DecimalTable, Number
from mrca.machines.elementary import UndefinedError, evaluate

Value: TypeAlias = Any  # a machine's own number, or an array of them
Binary: TypeAlias = Callable[[Value, Value], Value]

# Temporaries of about this many doubles stay in the processor's cache.
CACHE_ELEMENTS = 12_000
FEWEST_ROWS = 24  # at least this many rows of a table are totalled in one go


class LazyDecimals:
    """A long column of results, whose decimal digits are worked out only if someone iterates over it.

    numpy sees the doubles, which hold the same values exactly.
    """

    def __init__(self, doubles: Array, exactly: Callable[[float], Number]) -> None:
        self.doubles, self.exactly = doubles, exactly

    def __len__(self) -> int:
        return len(self.doubles)

    def __iter__(self) -> Iterator[Number]:
        return map(self.exactly, self.doubles.tolist())

    def __array__(self, dtype: type | None = None, copy: bool | None = None) -> Array:
        return np.array(self.doubles, dtype=dtype)


PlainColumn: TypeAlias = Array | LazyDecimals


@lru_cache(maxsize=8)
def _upper_triangle(size: int) -> tuple[Array, ...]:
    return np.triu_indices(size)


def with_first(start: Value, terms: Array) -> Array:
    """Put the start of a total before its terms."""
    return np.concatenate([np.broadcast_to(start, (1, *terms.shape[1:])), terms])


def in_order(add: np.ufunc, terms: Array, start: Value) -> Value:
    """Add up an array of objects from first to last. numpy never reorders a Python function's operands."""
    if isinstance(start, np.ndarray):
        return add.reduce(with_first(start, terms), axis=0)
    return add.reduce(terms, axis=0, initial=start)


def by_squaring(mul: Binary, base: Value, exponent: int) -> Value:
    """Raise to a positive power: multiply together the squares that its bits choose, lowest first."""
    result = None
    while True:
        if exponent & 1:
            result = base if result is None else mul(result, base)
        exponent >>= 1
        if not exponent:
            return result
        base = mul(base, base)


class Machine(ABC):
    dtype: type = object
    exact = False
    epsilon = 2.0**-53  # the relative size of one rounding
    digit_bits = 1  # a binary machine's exponent moves in steps of this many bits
    # A binary machine's sizes lie between these powers of two.
    exponent_range: tuple[int, int] | None = None
    context = decimal.Context(prec=60)
    # None: elementary functions are evaluated in doubles. Otherwise in decimal, to this many digits.
    function_digits: int | None = None
    # The functions that give the original library's every digit. `diff` makes no allowance for these.
    known_functions: frozenset[str] = frozenset()
    _disturb: Callable[[str, Value], Value] | None = None

    @abstractmethod
    def number(self, value: Number | int) -> Value:
        """Convert as a READ did. Unless the machine's own way is known, that is to the nearest number."""

    def nearest(self, value: Number | int) -> Value:
        """Return the machine's nearest number, in one rounding."""
        return self.number(value)

    def constant(self, value: Decimal | int) -> Value:
        """Convert as the compiler did."""
        return self.number(value)

    @abstractmethod
    def add(self, a: Value, b: Value) -> Value: ...

    @abstractmethod
    def mul(self, a: Value, b: Value) -> Value: ...

    @abstractmethod
    def div(self, a: Value, b: Value) -> Value: ...

    @abstractmethod
    def _root(self, a: Value) -> Value: ...

    def scalar_operations(self) -> tuple[Binary, Binary, Binary]:
        """Return `add`, `mul` and `div` for single numbers, in their quickest form."""
        return self.add, self.mul, self.div

    def sub(self, a: Value, b: Value) -> Value:
        return self.add(a, -b)

    def sqrt(self, a: Value) -> Value:
        if (a < 0).any() if isinstance(a, np.ndarray) else a < 0:
            raise UndefinedError("the square root of a negative number")
        return self._root(a)

    def store(self, a: Value) -> Value:
        """Return what is left of a value after it has been kept in an array."""
        return a

    def plain(self, a: Value) -> Value:
        """Convert the machine's numbers to floats or Decimals, for results."""
        return a

    def plain_column(self, a: Array) -> PlainColumn:
        """Convert a long vector as `plain` does, but perhaps not until it is read."""
        column: Array = self.plain(a)
        return column

    @property
    def double(self) -> "Machine":
        """The machine for DOUBLE PRECISION. `widen` converts a value to it, and `narrow` converts back."""
        return self

    def widen(self, a: Value) -> Value:
        return a

    def narrow(self, a: Value) -> Value:
        return a

    @property
    def in_doubles(self) -> "Machine | None":
        """A quicker machine that gives the same digits but overflows sooner, if there is one."""
        return None

    def for_arrays_of(self, size: int) -> "Machine":
        """Return this machine with the form of DOUBLE PRECISION that is quickest for that many elements."""
        return self

    def absolute(self, a: Value) -> Value:
        """Return the absolute value. Python's `abs` is wrong for the packed form of DOUBLE PRECISION."""
        return abs(a)

    def sizes(self, a: Array, wanted: Array) -> Array:
        """Return the absolute values for a pivot search, with zero for those not wanted."""
        sizes: Array = self.absolute(a)
        sizes[~wanted] = self.zero
        return sizes

    @cached_property
    def zero(self) -> Value:
        return self.number(0)

    @cached_property
    def one(self) -> Value:
        return self.number(1)

    @contextmanager
    def running(self) -> Iterator[None]:
        with np.errstate(all="raise", under="ignore"), decimal.localcontext(self.context):
            yield

    def each(self, operation: Callable[..., Value], *operands: Value) -> Value:
        if len(operands) == 1 and not isinstance(operands[0], np.ndarray):
            return operation(operands[0])
        # Python raises its own errors. numpy would also raise for flags that the operation has dealt with.
        with np.errstate(all="ignore"):
            result = np.frompyfunc(operation, len(operands), 1)(*operands)
        return result.astype(self.dtype, copy=False) if isinstance(result, np.ndarray) else result

    def read(self, table: DecimalTable) -> Array:
        values: Array = self.each(self.number, table.decimals())
        return values

    def full(self, shape: int | tuple[int, ...], value: Value) -> Array:
        return np.full(shape, value, dtype=self.dtype)

    def array(self, values: list[Value]) -> Array:
        return np.array(values, dtype=self.dtype)

    def total(self, terms: Array, start: Value = None) -> Value:
        """Add along the first axis, one term after another."""
        if start is None:
            if not len(terms):
                return self.full(terms.shape[1:], self.zero)[()]
            start, terms = terms[0], terms[1:]
        for term in terms:
            start = self.add(start, term)
        return start

    def dot(self, a: Array, b: Array, start: Value = None) -> Value:
        """Return the total of a[k] * b[k]; the other axes broadcast."""
        step = max(1, CACHE_ELEMENTS * len(a) // max(1, np.broadcast(a, b).size))
        for k in range(0, max(1, len(a)), step):
            start = self.total(self.mul(a[k : k + step], b[k : k + step]), start)
        return start

    def cross_products(self, table: Array) -> Array:
        """Return the symmetric matrix of the columns' sums of products, added row by row."""
        size = table.shape[1]
        left, right = _upper_triangle(size)
        step = max(FEWEST_ROWS, CACHE_ELEMENTS // len(left))
        sums = None
        for k in range(0, len(table), step):
            rows = table[k : k + step]
            sums = self.total(self.mul(rows.take(left, axis=1), rows.take(right, axis=1)), sums)
        matrix = self.full((size, size), self.zero)
        matrix[left, right] = matrix[right, left] = sums
        return matrix

    def product(self, factors: Array) -> Number:
        """Multiply a determinant's factors. It is rounded like any product, but may leave the range."""
        result = self.one
        for factor in factors:
            result = self.mul(result, factor)
        number: Number = self.plain(result)
        return number

    def whole_power(self, base: Value, exponent: int) -> Value:
        """Raise to a power by repeated squaring, as compilers' libraries did."""
        if exponent == 0:
            return self.each(lambda _: self.one, base)
        if exponent < 0:
            return self.div(self.one, self.whole_power(base, -exponent))
        return by_squaring(self.mul, base, exponent)

    def function(self, name: str, *arguments: Value) -> Value:
        """Evaluate one of `elementary.FUNCTIONS`."""
        values = self._library(name, *arguments)
        if self._disturb is None or name in self.known_functions:
            return values
        return self.each(partial(self._disturb, name), values)

    def _library(self, name: str, *arguments: Value) -> Value:
        """Evaluate a function and round it to nearest, since the originals' libraries are lost."""
        digits = self.function_digits
        return self.each(lambda *values: self.nearest(evaluate(name, values, digits)), *arguments)

    def disturbed(self, disturb: Callable[[str, Value], Value]) -> "Machine":
        """Return a copy of this machine that passes functions' values through `disturb`.

        This shows which digits depend on a library routine that is lost, so `known_functions` are left alone.
        """
        twin = copy.copy(self)
        twin._disturb = disturb
        return twin

    def to_decimal(self, a: Value) -> Decimal:
        return Decimal(self.plain(a))
