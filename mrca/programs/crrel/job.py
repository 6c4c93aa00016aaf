"""The jobs that CRREL's dialogue asks for, and their results."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import Place
from mrca.foundation.internal import INTERNAL
from mrca.programs.crrel.data import Observation, Subfile
from mrca.programs.crrel.equation import Equation

Numbered: TypeAlias = list[tuple[int, Observation]]


@dataclass(frozen=True)
class KeyReminder:
    """The list of what K0 to K6 do."""

    place: Place


@dataclass(frozen=True, eq=False)
class DataList:
    place: Place
    variables: int
    subfiles: tuple[Subfile, ...]
    hard_copy: bool


@dataclass(frozen=True, eq=False)
class Regression:
    place: Place
    equation: Equation
    subfiles: tuple[int, ...]
    observations: Numbered


@dataclass(frozen=True, eq=False)
class Graph:
    """Each of `lines` has the values of the variables on neither axis. Without lines, points are drawn."""

    place: Place
    regression: Regression
    observations: Numbered
    independent: int
    limits: tuple[Decimal, ...]
    labels: tuple[str, str]
    lines: tuple[dict[int, Decimal], ...]
    hard_copy: bool


Job: TypeAlias = KeyReminder | DataList | Regression | Graph


# What CRREL's programs compute. These field names are also the JSON's.


@dataclass(frozen=True)
class Keys:
    kind: Literal["keys"] = "keys"


class ListedSubfile(NamedTuple):
    name: str
    observations: list[tuple[Decimal, ...]]


@dataclass(frozen=True, eq=False)
class Listed:
    job: DataList = field(metadata=INTERNAL)
    variables: int
    subfiles: tuple[ListedSubfile, ...]
    hard_copy: bool
    kind: Literal["list"] = "list"


@dataclass(frozen=True, eq=False)
class Fit:
    """`coefficients` is None if the regression failed."""

    job: Regression = field(metadata=INTERNAL)
    dependent: int
    terms: tuple[str, ...]
    user_terms: tuple[str, ...]
    subfiles: tuple[int, ...]
    points: int
    coefficients: Array | None
    kind: Literal["regression"] = "regression"


class PlottedLine(NamedTuple):
    """A value is None where the equation has none."""

    held: dict[int, Decimal]
    x: list[Number]
    y: list[Number | None]


@dataclass(frozen=True, eq=False)
class Plotted:
    """The goodness of fit is the mean squared error of the plotted points, before it is rounded to print."""

    job: Graph = field(metadata=INTERNAL)
    fit: Fit = field(metadata=INTERNAL)
    independent: int
    hard_copy: bool
    x: Array | None = None
    y: Array | None = None
    predicted: Array | None = None
    goodness_of_fit: Number | None = None
    lines: tuple[PlottedLine, ...] = ()
    kind: Literal["plot"] = "plot"


Result: TypeAlias = Keys | Listed | Fit | Plotted
