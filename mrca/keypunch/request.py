"""From a spreadsheet to a deck. Each card program's `punch.cards` lays out a `Table` as a `Request` asks."""

from decimal import Decimal
from typing import NamedTuple

from mrca.foundation.diagnostics import Place, Report


class Column(NamedTuple):
    """`name` is the heading, by which flags know it. `transformations` have been applied in this order."""

    name: str
    values: list[Decimal]
    transformations: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        text = "".join(c if c.isprintable() else " " for c in self.name)
        for kind in self.transformations:
            text = f"{kind}({text})"
        return text


class Table(NamedTuple):
    """`places` has each observation's row in the file."""

    title: str
    y: Column
    x: list[Column]
    places: list[Place]

    @property
    def names(self) -> list[str]:
        """The label of y comes first, and then that of each x."""
        return [column.label for column in (self.y, *self.x)]

    def rows(self, y_first: bool) -> list[tuple[Decimal, ...]]:
        columns = [self.y, *self.x] if y_first else [*self.x, self.y]
        return list(zip(*(column.values for column in columns), strict=True))


class Request(NamedTuple):
    """The fields after `report` are named as their flags. A program's `punch.FLAGS` has those it takes."""

    program: str
    report: Report
    degree: int | None = None
    product: tuple[str, ...] = ()
    ivor: bool = False
    bivor: bool = False
    through_origin: bool = False
    equation: str | None = None
    start: str | None = None
    tolerance: str | None = None


class RequestError(ValueError):
    """The flags ask for a deck that the program cannot have."""


def positions_of(wanted: str, names: list[str]) -> list[int]:
    """Find a name among `names`. Case is ignored unless one of them matches exactly."""
    exact = [k for k, name in enumerate(names) if name == wanted]
    return exact or [k for k, name in enumerate(names) if name.casefold() == wanted.casefold()]
