"""The nodes of parsed expressions and statements."""

from collections.abc import Iterator
from decimal import Decimal
from enum import Enum
from typing import NamedTuple, TypeAlias

from mrca.fortran.syntax.statements import Span


class Type(Enum):
    """A Hollerith constant has no type of its own, and takes that of what it is stored in."""

    INTEGER = "INTEGER"
    REAL = "REAL"
    DOUBLE = "DOUBLE PRECISION"
    LOGICAL = "LOGICAL"
    HOLLERITH = "Hollerith"

    @property
    def words(self) -> int:
        return 2 if self is Type.DOUBLE else 1


class Constant(NamedTuple):
    span: Span
    type: Type
    value: int | Decimal | str


class Name(NamedTuple):
    """A variable or a whole array; with `arguments`, an array's element or a function's value."""

    span: Span
    name: str
    arguments: "tuple[Expression, ...] | None" = None


class Operation(NamedTuple):
    """Parentheses are kept as the operator "(", since CALL S((X)) passes a copy of X.

    `depth` counts the levels of the tree from this node down.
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
    subroutine: Name


class Keyword(NamedTuple):
    """CONTINUE, RETURN, STOP, PAUSE or END."""

    word: str


class Transfer(NamedTuple):
    """A READ or WRITE. `unit` is a name such as "reader" where the statement gives no number.

    `format` is a FORMAT's label, an array or a NAMELIST group; None is unformatted. `exits` has the labels
    of END= and ERR=.
    """

    reads: bool
    unit: Expression | str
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
    | GoTo
    | ComputedGoTo
    | AssignedGoTo
    | Assign
    | ArithmeticIf
    | LogicalIf
    | Do
    | Call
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
