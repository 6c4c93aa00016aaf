"""What the dialogue asks to have computed or printed."""

from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from mrca.foundation.diagnostics import Place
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
