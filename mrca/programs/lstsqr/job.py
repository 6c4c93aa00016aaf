"""One LSTSQR-1 data set, and its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from mrca.cards.hopper import Rows
from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import Place
from mrca.foundation.internal import INTERNAL
from mrca.machines.machine import PlainColumn


class Variable(NamedTuple):
    """The first or second value of a record, raised to a power and then transformed."""

    number: int
    transformation: int = 1
    power: int = 1


class Settings(NamedTuple):
    """What the command cards have set. A setting carries over to later data sets until a card changes it."""

    degree: int = 1
    independent: Variable = Variable(1)
    dependent: Variable = Variable(2)
    title: str = " " * 10 + "TITLE OMITTED BY USER"
    names: tuple[str, str] = (" " * 15 + "VARIABLE 1", " " * 15 + "VARIABLE 2")
    through_origin: bool = False
    list_points: bool = True


@dataclass(frozen=True, eq=False)
class Job:
    """`points` is None after a bad card. `sources` has the command cards' fields, by keyword."""

    place: Place
    settings: Settings
    points: Rows | None = None
    sources: Mapping[str, Place] = field(default_factory=dict)
    invalid_keyword: str | None = None


# What LSTSQR-1 computes. These field names are also the JSON's.


class Spread(NamedTuple):
    """The deviation is None where round-off made the variance negative."""

    variance: Number
    standard_deviation: Number | None


class Polynomial(NamedTuple):
    """Coefficients start with the constant's. A fit through the origin has no inverse and no R."""

    independent: PlainColumn
    dependent: PlainColumn
    predicted: PlainColumn
    errors: PlainColumn
    coefficients: Array
    error_degrees_of_freedom: int
    average_squared_error: Number
    error: Spread
    dependent_spread: Spread
    independent_spread: Spread
    coefficient_spreads: tuple[Spread, ...] | None = None
    inverse: Array | None = None
    r_squared: Number | None = None
    correlation: Number | None = None


@dataclass(frozen=True, eq=False)
class Result:
    job: Job = field(metadata=INTERNAL)
    settings: Settings
    outcome: Literal["fitted", "too few points", "singular", "invalid keyword", "bad input"]
    points: int = 0
    fit: Polynomial | None = None
