"""What DA-MRCA computes. These field names are also the JSON's."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from mrca.foundation.decimals import Array, Number
from mrca.foundation.internal import INTERNAL
from mrca.programs.damrca.job import Job

Failure: TypeAlias = Literal[
    "not inverted", "negative r squared", "negative variance", "negative diagonal", "identity", "bad card"
]
IdentityCheck: TypeAlias = Literal["clean", "diagonal", "off diagonal", "rejected"]
Selection: TypeAlias = Literal["main", "hand", "ivor", "bivor"]


class ChiSquareGroup(NamedTuple):
    last_interval: int
    observed: int
    expected: float
    contribution: float


class Residuals(NamedTuple):
    predicted: Array
    errors: Array
    check_sum_of_squares: Number
    range: Number
    upper_bounds: Array
    frequencies: tuple[int, ...]
    groups: tuple[ChiSquareGroup, ...]
    chi_square: float | None
    degrees_of_freedom: int | None


class Predictions(NamedTuple):
    """Selected points come first. `coordinates` has the original variables that the run keeps."""

    selected: int
    coordinates: Array
    values: Array
    standard_deviations: tuple[Number | None, ...]


class Statistics(NamedTuple):
    """An F is None where it has no divisor. `deletion_f` tests the variables that the run leaves out."""

    standard_deviations: Array
    error_sum_of_squares: Number
    total_sum_of_squares: Number
    regression_sum_of_squares: Number
    r_squared: Number
    correlation: Number
    residual_standard_deviation: Number
    error_degrees_of_freedom: int
    regression_mean_square: Number
    error_mean_square: Number
    f: Number | None
    deletion_f: Number | None


@dataclass(frozen=True, eq=False)
class Run:
    """Coefficients start with the constant's. Parts are None from the test at which a run failed."""

    number: int
    selection: Selection
    variables: tuple[int, ...]
    digits: str
    failure: Failure | None
    determinant: Number | None = None
    inverse: Array | None = None
    coefficients: Array | None = None
    identity_check: IdentityCheck | None = None
    identity: Array | None = None
    statistics: Statistics | None = None
    residuals: Residuals | None = None
    predictions: Predictions | None = None
    ends_identity_checks: bool = field(default=False, metadata=INTERNAL)
    inversion_seconds: float = field(default=0.0, metadata=INTERNAL)
    seconds: float = field(default=0.0, metadata=INTERNAL)


class Refusal(NamedTuple):
    """A model that a ranking tried and could not use."""

    digits: str
    failure: Failure


@dataclass(frozen=True, eq=False)
class Ranking:
    steps: tuple[Run | Refusal, ...]
    ending: Literal["complete", "perfect fit", "no valid candidate", "fault"]
    seconds: float = field(default=0.0, metadata=INTERNAL)

    @property
    def runs(self) -> list[Run]:
        return [step for step in self.steps if isinstance(step, Run)]


@dataclass(frozen=True, eq=False)
class Result:
    """`data` and `averages` have the variables, then y. `sums` has the constant before them.

    The stand-ins are the nines that the original prints for an F without a divisor, on this machine.
    """

    job: Job = field(metadata=INTERNAL)
    title: str
    complete: bool = False
    data: Array | None = None
    sums: Array | None = None
    averages: Array | None = None
    runs: tuple[Run, ...] = ()
    ivor: Ranking | None = None
    bivor: Ranking | None = None
    stand_in_f: Number = field(default=0.0, metadata=INTERNAL)
    stand_in_deletion_f: Number = field(default=0.0, metadata=INTERNAL)
    seconds: float = field(default=0.0, metadata=INTERNAL)

    @property
    def rankings(self) -> list[tuple[str, Ranking]]:
        return [(name, ranking) for name, ranking in (("IVOR", self.ivor), ("BIVOR", self.bivor)) if ranking]

    @property
    def all_runs(self) -> list[Run]:
        return [*self.runs, *(run for _, ranking in self.rankings for run in ranking.runs)]
