"""What the parser makes: the nodes of expressions and statements, and the `Scope` of declared names."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from functools import cached_property
from typing import NamedTuple, TypeAlias

from mrca.fortran.syntax.statements import SourceError, Span, Statement


class Type(Enum):
    """The type of a value or a variable.

    A Hollerith constant takes the type of the variable that it is stored in. So does a pattern of BITS,
    such as an octal constant or the result of masking.
    """

    INTEGER = "INTEGER"
    REAL = "REAL"
    DOUBLE = "DOUBLE PRECISION"
    COMPLEX = "COMPLEX"
    DOUBLE_COMPLEX = "COMPLEX*16"
    LOGICAL = "LOGICAL"
    HALFWORD = "INTEGER*2"
    BYTE = "LOGICAL*1"
    HOLLERITH = "Hollerith"
    BITS = "a pattern of bits"

    @cached_property
    def words(self) -> int:
        return {Type.DOUBLE: 2, Type.COMPLEX: 2, Type.DOUBLE_COMPLEX: 4}.get(self, 1)

    @cached_property
    def per_word(self) -> int:
        """How many variables of this type fit one word."""
        return {Type.HALFWORD: 2, Type.BYTE: 4}.get(self, 1)

    @cached_property
    def full(self) -> "Type":
        """The type that such a variable has in an expression."""
        return {Type.HALFWORD: Type.INTEGER, Type.BYTE: Type.LOGICAL}.get(self, self)

    @cached_property
    def part(self) -> "Type | None":
        """The type of a complex number's two parts."""
        return {Type.COMPLEX: Type.REAL, Type.DOUBLE_COMPLEX: Type.DOUBLE}.get(self)


# The types that differ only in their length, which IBM gave in bytes.
FAMILIES = (
    {"*4": Type.INTEGER, "*2": Type.HALFWORD},
    {"*4": Type.REAL, "*8": Type.DOUBLE},
    {"*8": Type.COMPLEX, "*16": Type.DOUBLE_COMPLEX},
    {"*4": Type.LOGICAL, "*1": Type.BYTE},
)


def family_of(kind: Type) -> dict[str, Type]:
    return next((family for family in FAMILIES if kind in family.values()), {})


class Constant(NamedTuple):
    """A complex `value` is a pair. A text is filled out as its `letter` says: H, or CDC's L or R."""

    span: Span
    type: Type
    value: int | Decimal | str | tuple[Decimal, Decimal]
    letter: str = "H"


class Name(NamedTuple):
    """A variable or a whole array; with `arguments`, an array's element or a function's value."""

    span: Span
    name: str
    arguments: "tuple[Expression, ...] | None" = None


class Operation(NamedTuple):
    """An operator with its operands. Parentheses are kept as the operator "(".

    They matter, since CALL S((X)) passes a copy of X. `depth` counts the levels from this node down.
    """

    span: Span
    operator: str
    operands: "tuple[Expression, ...]"
    depth: int


Expression: TypeAlias = Constant | Name | Operation


class Label(NamedTuple):
    span: Span
    number: int


class LoopControl(NamedTuple):
    variable: Name
    first: Expression
    last: Expression
    step: Expression


class ImpliedDo(NamedTuple):
    items: "list[ListItem]"
    control: LoopControl


ListItem: TypeAlias = Expression | ImpliedDo


class Assignment(NamedTuple):
    target: Name
    value: Expression


class MultipleAssignment(NamedTuple):
    """CDC's A=B=0, as the assignments B=0 and A=B."""

    assignments: list[Assignment]


class GoTo(NamedTuple):
    label: Label


class ComputedGoTo(NamedTuple):
    labels: list[Label]
    choice: Expression


class AssignedGoTo(NamedTuple):
    variable: Name


class Assign(NamedTuple):
    label: Label
    variable: Name


class ArithmeticIf(NamedTuple):
    value: Expression
    labels: list[Label]


class LogicalIf(NamedTuple):
    test: Expression
    action: "Action"


class Do(NamedTuple):
    end: Label
    control: LoopControl


class Call(NamedTuple):
    """`returns` are the labels to which an alternate RETURN may go."""

    subroutine: Name
    returns: list[Label]


class AlternateReturn(NamedTuple):
    choice: Expression


class Entry(NamedTuple):
    """An ENTRY, or a routine's heading. `dummies` is None if it has no parentheses.

    `returns` has, for each label that a CALL passes, the number or name by which a RETURN chooses it.
    """

    name: Name
    dummies: list[str] | None
    returns: list[int | str]


class Keyword(NamedTuple):
    """CONTINUE, RETURN, STOP, PAUSE or END."""

    word: str


class InStorage(NamedTuple):
    """What ENCODE writes and DECODE reads: records of `length` characters, from the variable `start` on."""

    length: Expression
    start: Name


class Transfer(NamedTuple):
    """A READ, WRITE, ENCODE or DECODE. `unit` is a name such as "reader" where the statement has no number.

    `format` is a FORMAT's label, an array or a NAMELIST group; None is unformatted. `exits` has the labels
    of END= and ERR=.
    """

    reads: bool
    unit: Expression | str | InStorage
    format: Label | Name | None
    items: list[ListItem]
    exits: dict[str, Label]


class Positioning(NamedTuple):
    """REWIND, BACKSPACE or ENDFILE."""

    word: str
    unit: Expression


class Unreadable(NamedTuple):
    """A statement that could not be parsed."""

    cause: str


Action: TypeAlias = (
    Assignment
    | MultipleAssignment
    | GoTo
    | ComputedGoTo
    | AssignedGoTo
    | Assign
    | ArithmeticIf
    | LogicalIf
    | Do
    | Call
    | AlternateReturn
    | Entry
    | Keyword
    | Transfer
    | Positioning
    | Unreadable
)


def names_in(node: object) -> Iterator[Name]:
    """Yield every name within a node."""
    waiting = [node]
    while waiting:
        if isinstance(part := waiting.pop(), Name):
            yield part
        if isinstance(part, tuple | list):
            waiting += part


# What one routine declares about its names.

_LARGEST_WHOLE = 2**64


class Declared(NamedTuple):
    """A name with the statement that declares it. For an array, `name.arguments` has the bounds."""

    statement: Statement
    name: Name


class InitialValues(NamedTuple):
    """One list of a DATA statement. Each value has its repeat count."""

    statement: Statement
    items: list[ListItem]
    values: list[tuple[int, Constant]]


@dataclass
class Scope:
    """A routine's declarations. Blank COMMON has the empty name. `parameters` come from PARAMETER."""

    types: dict[str, Type] = field(default_factory=dict)
    implicit: dict[str, Type] = field(default_factory=lambda: dict.fromkeys("IJKLMN", Type.INTEGER))
    arrays: dict[str, Declared] = field(default_factory=dict)
    commons: dict[str, list[Declared]] = field(default_factory=dict)
    equivalences: list[list[Declared]] = field(default_factory=list)
    externals: set[str] = field(default_factory=set)
    parameters: dict[str, Constant] = field(default_factory=dict)
    namelists: dict[str, list[Name]] = field(default_factory=dict)
    initial_values: list[InitialValues] = field(default_factory=list)

    def type_of(self, name: str) -> Type:
        return self.types.get(name) or self.implicit.get(name[0], Type.REAL)

    def whole(self, node: Expression) -> int:
        """Work out an integer expression of constants and PARAMETERs."""
        if isinstance(node, Name) and node.arguments is None:
            node = self.parameters.get(node.name, node)
        if isinstance(node, Constant) and isinstance(node.value, int) and node.type is not Type.LOGICAL:
            return node.value
        if not isinstance(node, Operation) or node.operator not in ("(", "+", "-", "*", "/"):
            raise SourceError("this must be a whole number that is known before the run", node.span)
        *others, last = map(self.whole, node.operands)
        first = others[0] if others else 0
        if (node.operator == "/" and not last) or max(abs(first), abs(last)) > _LARGEST_WHOLE:
            raise SourceError("this divides by zero, or overflows", node.span)
        if node.operator == "/":
            return quotient(first, last)
        return {"-": first - last, "*": first * last}.get(node.operator, first + last)

    def shape_of(self, name: str) -> tuple[int, ...]:
        """Return an array's constant bounds. A plain variable has none."""
        bounds = self.arrays[name].name.arguments if name in self.arrays else None
        return tuple(map(self.whole, bounds or ()))


def quotient(a: int, b: int) -> int:
    """Divide integers as FORTRAN does, towards zero. Python would round down."""
    return a // b if (a < 0) == (b < 0) else -(-a // b)
