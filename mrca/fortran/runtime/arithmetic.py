"""Operations and conversions for each of FORTRAN's types, on one machine."""

from collections.abc import Callable
from decimal import Decimal
from typing import TypeAlias

from mrca.fortran.runtime.faults import Fault
from mrca.fortran.runtime.words import Text, Words
from mrca.fortran.syntax.scope import quotient
from mrca.fortran.syntax.tree import Type
from mrca.machines.dyadic import Dyadic
from mrca.machines.elementary import evaluate
from mrca.machines.machine import Binary, Machine, Value

Unary: TypeAlias = Callable[[Value], Value]
_DOUBLE_DIGITS = 20  # enough for every double precision that sets no `function_digits`


class Arithmetic:
    def __init__(self, machine: Machine, words: Words) -> None:
        self.machine, self.words = machine, words
        self.machines = {Type.REAL: machine, Type.DOUBLE: machine.double}
        self.zeros = {Type.INTEGER: 0, Type.LOGICAL: False} | {k: m.zero for k, m in self.machines.items()}

    def value_in(self, word: Value, kind: Type, name: str) -> Value:
        """Read a word as this type, when it is unset or holds text or a value of another type."""
        if isinstance(word, type(self.zeros[kind])) and not isinstance(word, bool):
            return word
        if isinstance(word, Text):
            raise Fault(f'{name} holds the text "{word.characters}", and is used as a {kind.value} value')
        if not word:
            return self.zeros[kind]
        if kind is Type.REAL and isinstance(word, Dyadic):  # a double's first word is a real
            return self.machine.narrow(word)
        held = "a LOGICAL" if isinstance(word, bool) else "an INTEGER" if isinstance(word, int) else "a real"
        raise Fault(
            f"{name} is {kind.value}, but holds {held} value, through COMMON, EQUIVALENCE or an argument; "
            "reading the bits of one type as another is not supported"
        )

    def constant(self, value: int | Decimal, kind: Type) -> Value:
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

    def operation(self, operator: str, kind: Type, on_overflow: Callable[[], None]) -> Binary:
        """Return + - * or / for two operands of this type."""
        if kind is Type.INTEGER:
            return self._of_integers(operator, on_overflow)
        add, mul, div = self.machines[kind].scalar_operations()
        return {"+": add, "-": lambda a, b: add(a, -b), "*": mul, "/": div}[operator]

    def _of_integers(self, operator: str, on_overflow: Callable[[], None]) -> Binary:
        words = self.words
        bound = words.largest_product if operator == "*" else words.largest

        def wrapped(exact: int) -> int:
            result = words.wrapped_product(exact) if operator == "*" else words.wrapped_sum(exact)
            if result != exact:
                on_overflow()
            return result

        operations: dict[str, Binary] = {
            "+": lambda a, b: c if -bound <= (c := a + b) <= bound else wrapped(c),
            "-": lambda a, b: c if -bound <= (c := a - b) <= bound else wrapped(c),
            "*": lambda a, b: c if -bound <= (c := a * b) <= bound else wrapped(c),
            "/": quotient,
        }
        return operations[operator]

    def whole_power(self, kind: Type, on_overflow: Callable[[], None]) -> Binary:
        if kind is not Type.INTEGER:
            return self.machines[kind].whole_power
        multiply = self._of_integers("*", on_overflow)

        def power(base: int, exponent: int) -> Value:
            if exponent < 0:
                return quotient(1, base) ** -exponent
            if exponent < 2:
                return base**exponent
            return multiply(power(multiply(base, base), exponent // 2), base ** (exponent % 2))

        return power

    def function(self, name: str, kind: Type) -> Callable[..., Value]:
        """Return one of `elementary.FUNCTIONS`, good to the last place of the type."""
        machine = self.machines[kind]
        if machine is self.machine or machine.function_digits:
            return lambda *values: machine.function(name, *values)
        return lambda *values: machine.number(evaluate(name, values, _DOUBLE_DIGITS))
