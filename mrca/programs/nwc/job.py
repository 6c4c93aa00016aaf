"""One equation to be fitted to one data set."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from mrca.cards.rows import Rows
from mrca.foundation.diagnostics import Place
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
