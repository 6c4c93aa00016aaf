"""One machine's operations and conversions for each of FORTRAN's types."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import TypeAlias

from mrca.fortran.runtime.storage import Fault
from mrca.fortran.runtime.words import Bits, Text, UnknownBits, Words
from mrca.fortran.syntax.tree import Type, quotient
from mrca.machines.dyadic import Dyadic
from mrca.machines.elementary import UndefinedError, evaluate, pi
from mrca.machines.machine import Binary, Machine, Value
from mrca.machines.modern import PRECISE

Operand: TypeAlias = Callable[[], Value]
Unary: TypeAlias = Callable[[Value], Value]
_PI_DIGITS = 130
_DOUBLE_DIGITS = 20  # a double's functions are worked out to these, if it sets no `function_digits`


def _angle(machine: Machine, y: Value, x: Value) -> Value:
    """Work out ATAN2 in decimal, so that it is rounded only once."""
    if not x and not y:
        raise UndefinedError("the angle of the point (0, 0)")
    rise, run = machine.to_decimal(y), machine.to_decimal(x)
    with PRECISE.running():
        half_turn = pi(_PI_DIGITS).copy_sign(Decimal(-1 if rise < 0 else 1))
        exact = PRECISE.function("atan", rise / run) + half_turn * (run < 0) if run else half_turn / 2
    return machine.number(exact)


class Arithmetic:
    def __init__(self, machine: Machine, words: Words) -> None:
        self.machine, self.words = machine, words
        self.machines = {Type.REAL: machine, Type.DOUBLE: machine.double}
        self.zeros = {Type.INTEGER: 0, Type.LOGICAL: False} | {k: m.zero for k, m in self.machines.items()}

    def value_in(self, word: Value, kind: Type, name: str) -> Value:
        """Read a word as this type, when it is unset or holds text or a value of another type."""
        if kind is Type.BITS or (isinstance(word, type(self.zeros[kind])) and not isinstance(word, bool)):
            return word
        if isinstance(word, Text):
            raise Fault(f'{name} holds the text "{word.characters}", and is used as a {kind.value} value')
        is_whole_double = self.words.spans_two(word)
        if not word and not is_whole_double:
            return self.zeros[kind]
        if kind is Type.REAL and isinstance(word, Dyadic):  # a double's first word is a real
            return self.machine.narrow(word)
        if kind is Type.LOGICAL and isinstance(word, int) and (word is True or word == self.words.true):
            return True
        hint = ""
        try:
            if kind is Type.INTEGER:
                return self.words.of_patterns(self.words.pattern(word))
            if (kind is Type.REAL and isinstance(word, int)) or (kind is Type.DOUBLE and is_whole_double):
                return self.machines[kind].nearest(self.words.real_in(word, kind).decimal())
        except UnknownBits as fault:
            hint = f"; {fault}"
        held = "a LOGICAL" if isinstance(word, bool) else "an INTEGER" if isinstance(word, int) else "a real"
        held = (
            "a pattern of bits"
            if isinstance(word, Bits)
            else f"{held} value, through COMMON, EQUIVALENCE or an argument"
        )
        raise Fault(f"{name} is {kind.value}, but holds {held}{hint}")

    def result_in(self, result: Value, kind: Type, name: str) -> Value:
        """Read what a function has returned as the type that its caller gives it."""
        parts = result if isinstance(result, tuple) else (result, 0)
        if kind.part:
            return tuple(self.value_in(part, kind.part, name) for part in parts)
        return self.value_in(parts[0], kind, name)

    def constant(self, value: int | Decimal, kind: Type) -> Value:
        return self.machines[kind].constant(value) if kind in self.machines else self.whole(value)

    def datum(self, value: Decimal, kind: Type) -> Value:
        """Convert a number that is read, which on the 360 may differ from the same constant."""
        return self.machines[kind].number(value) if kind in self.machines else self.whole(value)

    def whole(self, value: Value) -> int:
        """Drop the fraction."""
        if not -self.words.largest - 1 <= (integer := int(value)) <= self.words.largest:
            raise Fault(f"overflow: the machine's integers end at {self.words.largest:,}")
        return value if isinstance(value, int) else integer

    def conversion(self, source: Type, target: Type) -> Unary:
        machine, double = self.machine, self.machine.double
        if target is Type.INTEGER:
            return self.whole
        if source is not Type.INTEGER:
            return machine.widen if target is Type.DOUBLE else machine.narrow
        if target is Type.DOUBLE:
            return double.number
        exact = 2**24  # every machine's reals hold the integers up to this; larger ones are chopped
        return lambda k: machine.number(k) if -exact < k < exact else machine.narrow(double.number(k))

    def operation(
        self, operator: str, kind: Type, a: Operand, b: Operand, on_overflow: Callable[[], None]
    ) -> Operand:
        """Join two operands of this type with + - * or /."""
        operations: dict[str, Operand]
        if kind is Type.INTEGER:
            high, in_word = self._bound(operator), partial(self._in_word, operator, on_overflow)
            low = -high
            operations = {
                "+": lambda: c if low <= (c := a() + b()) <= high else in_word(c),
                "-": lambda: c if low <= (c := a() - b()) <= high else in_word(c),
                "*": lambda: c if low <= (c := a() * b()) <= high else in_word(c),
                "/": lambda: quotient(a(), b()),
            }
        else:
            add, mul, div = self.real_operations(kind)
            operations = {
                "+": lambda: add(a(), b()),
                "-": lambda: add(a(), -b()),
                "*": lambda: mul(a(), b()),
                "/": lambda: div(a(), b()),
            }
        return operations[operator]

    def real_operations(self, kind: Type) -> tuple[Binary, Binary, Binary]:
        """Return add, mul and div for REAL or DOUBLE PRECISION."""
        return self.machines[kind].scalar_operations()

    def _bound(self, operator: str) -> int:
        return self.words.largest_product if operator == "*" else self.words.largest

    def _in_word(self, operator: str, on_overflow: Callable[[], None], exact: int) -> int:
        """Return what the machine made of this result of an operation on integers."""
        if abs(exact) <= self._bound(operator):
            return exact
        result = self.words.wrapped_product(exact) if operator == "*" else self.words.wrapped_sum(exact)
        if result != exact:
            on_overflow()
        return result

    def _without_numpy(self, function: Callable[..., Value], kind: Type) -> Callable[..., Value]:
        """Make a function give Python's floats. Those of numpy would slow down all that is made from them."""
        return (lambda *values: float(function(*values))) if type(self.zeros[kind]) is float else function

    def whole_power(self, kind: Type, on_overflow: Callable[[], None]) -> Binary:
        if kind is not Type.INTEGER:
            return self._without_numpy(self.machines[kind].whole_power, kind)
        in_word = partial(self._in_word, "*", on_overflow)

        def power(base: int, exponent: int) -> Value:
            if exponent < 0:
                return quotient(1, base) ** -exponent
            if exponent < 2:
                return base**exponent
            return in_word(power(in_word(base * base), exponent // 2) * base ** (exponent % 2))

        return power

    def constant_power(self, kind: Type) -> Binary:
        """X**2 was compiled as X*X, not as a call of the library: REGRES's printed R shows that."""
        return self._without_numpy(partial(Machine.whole_power, self.machines[kind]), kind)

    def function(self, name: str, kind: Type) -> Callable[..., Value]:
        """Return "sqrt", "atan2" or one of `elementary.FUNCTIONS`, good to the last place of the type."""
        machine = self.machines[kind]
        if name == "sqrt":
            return self._without_numpy(machine.sqrt, kind)
        if name == "atan2" and name not in machine.known_functions:
            return partial(_angle, machine)
        if machine is self.machine or machine.function_digits:
            return lambda *values: machine.function(name, *values)
        return lambda *values: machine.number(evaluate(name, values, _DOUBLE_DIGITS))
