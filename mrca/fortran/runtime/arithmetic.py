"""What one machine's word holds, and its operations and conversions for each of FORTRAN's types."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

from mrca.fortran.runtime.storage import Fault
from mrca.fortran.syntax.tree import Type, quotient
from mrca.machines.dyadic import Dyadic
from mrca.machines.elementary import evaluate
from mrca.machines.machine import Binary, Machine, Value

Unary: TypeAlias = Callable[[Value], Value]
_DOUBLE_DIGITS = 20  # a double's functions are worked out to these, if it sets no `function_digits`

# The machines' character sets, each in the order of its codes.
ASCII = bytes(range(256)).decode("latin-1")
EBCDIC = bytes(range(256)).decode("cp037")
FIELDATA = "@[]#\u0394 ABCDEFGHIJKLMNOPQRSTUVWXYZ)-+<=>&$*(%:?!,\\0123456789';/.\"_"
DISPLAY_CODE = ":ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-*/()$= ,.#[]%\"_!&'?<>@\\^;"


class Text(int):
    """Characters in a word. As an integer it has the value of their codes.

    In a real variable it stays what it is: it can be copied, compared and printed, but is no number.
    """

    characters: str


class Words(NamedTuple):
    """A machine's word, as an integer and as text.

    `characters` says how many fit an INTEGER, a REAL and a DOUBLE PRECISION, and `code` is the character set.
    An integer that outgrows the `bits` wraps around, in two's or ones' `complement`. Where products were
    formed by the floating-point unit, one of more than `product_bits` is an error.
    """

    bits: int
    complement: Literal["two's", "ones'"]
    characters: Sequence[int]
    code: str
    product_bits: int | None = None

    @property
    def largest(self) -> int:
        return (1 << self.bits - 1) - 1

    @property
    def largest_product(self) -> int:
        return (1 << self.product_bits) - 1 if self.product_bits else self.largest

    def _signed(self, pattern: int) -> int:
        pattern %= 1 << self.bits
        return (
            pattern if pattern <= self.largest else pattern - (1 << self.bits) + (self.complement == "ones'")
        )

    def wrapped_sum(self, exact: int) -> int:
        """In ones' complement the carry out of the word is added in again."""
        return self._signed(exact % ((1 << self.bits) - 1) if self.complement == "ones'" else exact)

    def wrapped_product(self, exact: int) -> int:
        if self.product_bits:
            raise Fault(
                f"overflow: a product of integers has more than the machine's {self.product_bits} bits"
            )
        return -self._signed(-exact) if exact < 0 and self.complement == "ones'" else self._signed(exact)

    def room(self, kind: Type) -> int:
        """Return how many characters a variable of this type holds."""
        return self.characters[{Type.REAL: 1, Type.DOUBLE: 2}.get(kind, 0)]

    def codes(self, characters: str) -> int:
        """Join the characters' codes. One that the machine lacks gets its capital's code, or the last."""
        pattern = 0
        for character in characters:
            known = character if character in self.code else character.upper()
            pattern = pattern * len(self.code) + self.code.find(known) % len(self.code)
        return pattern

    def text(self, characters: str, kind: Type) -> Text:
        characters = characters.ljust(self.room(kind))[: self.room(kind)]
        word = Text(self._signed(self.codes(characters[: self.characters[0]])))
        word.characters = characters
        return word

    def texts(self, characters: str, kind: Type) -> list[Text]:
        room = self.room(kind)
        return [self.text(characters[k : k + room], kind) for k in range(0, len(characters) or 1, room)]

    def characters_of(self, word: int) -> str:
        if isinstance(word, Text):
            return word.characters
        pattern, size = (word - (word < 0 and self.complement == "ones'")) % (1 << self.bits), len(self.code)
        decoded = (self.code[pattern // size**k % size] for k in reversed(range(self.characters[0])))
        return "".join(character if character.isprintable() else " " for character in decoded)

    def sort_key(self, word: object) -> tuple[int, int, str]:
        """Order words among which there is text. A real number counts as zero, which no text equals."""
        if not isinstance(word, Text):
            return word if isinstance(word, int) else 0, -1, ""
        return word, self.codes(word.characters.ljust(self.characters[-1])), word.characters.rstrip()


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

    def operation(self, operator: str, kind: Type, on_overflow: Callable[[], None]) -> Binary:
        """Return + - * or / for two operands of this type."""
        if kind is Type.INTEGER:
            return self._of_integers(operator, on_overflow)
        add, mul, div = self.real_operations(kind)
        return {"+": add, "-": lambda a, b: add(a, -b), "*": mul, "/": div}[operator]

    def real_operations(self, kind: Type) -> tuple[Binary, Binary, Binary]:
        """Return add, mul and div for REAL or DOUBLE PRECISION."""
        return self.machines[kind].scalar_operations()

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

    def constant_power(self, kind: Type) -> Binary:
        """X**2 was compiled as X*X, not as a call of the library: REGRES's printed R shows that."""
        return partial(Machine.whole_power, self.machines[kind])

    def function(self, name: str, kind: Type) -> Callable[..., Value]:
        """Return "sqrt" or one of `elementary.FUNCTIONS`, good to the last place of the type."""
        machine = self.machines[kind]
        if name == "sqrt":
            return machine.sqrt
        if machine is self.machine or machine.function_digits:
            return lambda *values: machine.function(name, *values)
        return lambda *values: machine.number(evaluate(name, values, _DOUBLE_DIGITS))
