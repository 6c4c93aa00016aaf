"""What one routine declares about its names."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mrca.fortran.syntax.statements import SourceError, Statement
from mrca.fortran.syntax.tree import Constant, Expression, ListItem, Name, Operation, Type

_LARGEST_WHOLE = 2**64


class Declared(NamedTuple):
    """A declaration names something. For an array, `name.arguments` has the bounds."""

    statement: Statement
    name: Name


class InitialValues(NamedTuple):
    """One list of a DATA statement. Each value has its repeat count."""

    statement: Statement
    items: list[ListItem]
    values: list[tuple[int, Constant]]


@dataclass
class Scope:
    """Blank COMMON has the empty name. `parameters` has the values that PARAMETER gives."""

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
        if isinstance(node, Constant) and node.type is Type.INTEGER:
            return int(node.value)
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
    """FORTRAN drops the remainder, where Python rounds down."""
    return a // b if (a < 0) == (b < 0) else -(-a // b)
