"""One REGRES problem, and its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations
from math import comb
from typing import NamedTuple

from mrca.cards.hopper import Rows
from mrca.foundation import limits
from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import Place
from mrca.foundation.internal import INTERNAL
from mrca.printer.listing import Block


class Dimensions(NamedTuple):
    """The driver declares Z(rows,columns). `stride` is the subroutine's count of rows, or None for N."""

    rows: int
    columns: int
    stride: int | None


def term_count(variables: int, degree: int, cross_products: bool) -> int:
    return variables * degree + (comb(variables, 2) if cross_products else 0)


def too_many_terms(variables: int, degree: int, cross_products: bool) -> str | None:
    if (terms := term_count(variables, degree, cross_products)) > limits.TERMS:
        return f"N and IP make {terms} terms, more than the limit of {limits.TERMS}"
    return None


@dataclass(frozen=True, eq=False)
class Job:
    """A point's row has y, then the variables. `sources` says where N, IP and LN were punched.

    A value that the driver computed has the job's `place` as its field. `printed_before` and `printed_after`
    have the driver's own lines.
    """

    place: Place
    cross_products: bool
    variables: int
    degree: int
    points: Rows
    sources: Mapping[str, Place]
    printed_before: tuple[Block, ...] = ()
    printed_after: tuple[Block, ...] = ()

    def punched(self, row: int, column: int) -> Place | None:
        field = self.points.field_of(row, column)
        return None if field is self.place else field

    @property
    def powers(self) -> list[tuple[int, int]]:
        """Each pair is a variable's number and one of its exponents."""
        return [(k, power) for k in range(1, self.variables + 1) for power in range(1, self.degree + 1)]

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(1, self.variables + 1), 2)) if self.cross_products else []


# What the REGRES programs compute. These field names are also the JSON's.


class Regression(NamedTuple):
    """A statistic is None where the original's formula divides by zero."""

    intercept: Number
    coefficients: Array
    cross_coefficients: Array
    observed: Array
    predicted: Array
    errors: Array
    standard_deviation: Number | None
    correlation: Number | None
    f: Number | None
    maximum_percent_error: Number | None
    average_percent_error: Number | None


@dataclass(frozen=True, eq=False)
class Result:
    job: Job = field(metadata=INTERNAL)
    variables: int
    degree: int
    points: int
    fit: Regression | None = None
