"""One equation to be fitted to one data set, the rules that both readers check it by, and its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from mrca.cards.hopper import Rows
from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import Place
from mrca.foundation.internal import INTERNAL
from mrca.programs.nwc.equations import Equation, OwnEquation

MOST_OBSERVATIONS, MOST_VARIABLES, MOST_PARAMETERS = 30, 7, 7


class DataSet(NamedTuple):
    """An observation's row has the variables, then y."""

    number: int
    observations: Rows
    tolerance: Decimal
    full_print: bool
    basic: bool

    @property
    def variables(self) -> int:
        return int(self.observations.values.digits.shape[1]) - 1


@dataclass(frozen=True, eq=False)
class Job:
    """A job that is not `sound` has had its fault reported, and is only echoed.

    `sources` says where NEQUAT, each J and each THETA was punched.
    """

    place: Place
    data: DataSet
    equation: Equation | OwnEquation
    variable_numbers: tuple[int, ...]
    start: tuple[Decimal, ...]
    sound: bool
    sources: Mapping[str, Place]


def exceeds_bounds(observations: int, variables: int, parameters: int) -> bool:
    return observations > MOST_OBSERVATIONS or variables > MOST_VARIABLES or parameters > MOST_PARAMETERS


def variable_objection(
    equation: Equation | OwnEquation, position: int, number: int, variables: int
) -> str | None:
    """Say what is wrong, if anything, with the variable number chosen for J1, J2 and so on."""
    if position in equation.indices("J") and not 1 <= number <= variables:
        return f"J{position} names variable {number}, but the data have variables 1 to {variables} (NX)"
    return None


def equation_objection(equation: Equation | OwnEquation, observations: int, variables: int) -> str | None:
    if (highest := max(equation.indices("X"), default=0)) > variables:
        return f"the equation uses X(I,{highest}), but the data have variables 1 to {variables} (NX)"
    if observations <= equation.parameters:
        needed = f"{equation.parameters} parameters need {equation.parameters + 2}"
        return f"too few points: the data set has {observations} observations, and {needed}"
    return None


def start_objection(position: int, value: Decimal) -> str | None:
    return None if value else f"THETA({position}) starts at zero, but the convergence test divides by it"


# What NWC's programs compute. These field names are also the JSON's.

Ending: TypeAlias = Literal["converged", "iteration limit", "zero step", "fault"]


class Statistics(NamedTuple):
    """A statistic is None where the original's formula has no value."""

    total_degrees_of_freedom: int
    regression_degrees_of_freedom: int
    error_degrees_of_freedom: int
    total_sum_of_squares: Number
    regression_sum_of_squares: Number
    error_sum_of_squares: Number
    regression_mean_square: Number
    error_mean_square: Number | None
    f: Number | None
    r_squared: Number | None
    standard_error: Number | None


class Evaluation(NamedTuple):
    """`derivatives` has a row for each observation."""

    coefficients: Array
    predicted: Array
    derivatives: Array


class Note(NamedTuple):
    """Intermediate values, under the FORTRAN program's name for them."""

    name: str
    values: list[Number]

    @property
    def is_vector(self) -> bool:
        return self.name in ("B", "D", "DD")


@dataclass(frozen=True, eq=False)
class Result:
    """`observations` has the variables, then y.

    After a step that the search refused, `final.predicted` still has the values at the refused point.
    """

    job: Job = field(metadata=INTERNAL)
    data_set: int
    equation: int
    expression: str
    variable_numbers: tuple[int, ...]
    observations: Array | None = None
    start: Array | None = None
    ending: Ending = "fault"
    iterations: int = 0
    stale_steps: int = 0
    final: Evaluation | None = None
    statistics: Statistics | None = None
    full_print: tuple[Evaluation | Statistics | Note, ...] = field(default=(), metadata=INTERNAL)
