"""One DA-MRCA problem, and its result. Variables count from 1, original ones first; 0 is the constant."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from mrca.cards.hopper import Rows
from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import Place
from mrca.foundation.internal import INTERNAL

Model = tuple[int, ...]  # the numbers of the variables that a run keeps, in rising order
REPORTS_TOLERANCES = ".1E-3", ".15E-1"  # TOLI1 and TOLI2, as the report's example has them punched


def digits_of(model: Model, variables: int) -> str:
    """Spell a model as on a rerun card: 0 keeps, 1 deletes, and the constant comes first."""
    kept = {0, *model}
    return "".join("0" if k in kept else "1" for k in range(variables + 1))


def model_text(model: Model) -> str:
    """Name a model's variables, with runs of three or more shortened, as in X1-X4 X7."""
    runs = zip(
        (k for k in model if k - 1 not in model), (k for k in model if k + 1 not in model), strict=True
    )
    return " ".join(f"X{a}" if a == b else f"X{a}{' ' if a + 1 == b else '-'}X{b}" for a, b in runs)


# The report's names for the fields of `Control`.
CONTROL_NAMES = "IR IS NR MVP NDR MVPL NPE NDPO TAPE IVORGO NFD IBID TOLI1 TOLI2 FORM".split()


class Control(NamedTuple):
    """Card type 2, in the order of its fields."""

    original_variables: int
    product_terms: int
    reruns: int
    synthetic_points: int
    selected_points: int
    predict_line: int
    rerun_errors: int
    data_printing: int
    on_tape: int
    rankings: int
    fields_per_card: int
    stop_identity_checks: int
    printing_tolerance: Decimal
    rejection_tolerance: Decimal
    format: str

    @property
    def variables(self) -> int:
        return self.original_variables + self.product_terms

    @property
    def point_format(self) -> tuple[str, int]:
        """Return the FORMAT that reads the points, and the number of values that one READ takes."""
        return (self.format, self.fields_per_card) if self.fields_per_card > 0 else ("7F10.4", 7)


class Grouping(NamedTuple):
    """Card type 4 or 5: the sizes of the groups in which IVOR or BIVOR takes the variables."""

    sizes: tuple[int, ...]
    place: Place
    steps: int = 0


class Rerun(NamedTuple):
    """`variables` is None if the card cannot be used."""

    digits: str
    variables: tuple[int, ...] | None
    source: Place | None = None


@dataclass(frozen=True, eq=False)
class Job:
    """A point's row has y, then the original variables.

    A problem with bad cards has the parts that came before them, and no observations. `sources` has
    the fields of card types 1 to 6 under the report's names, and each product term under its own.
    """

    title: str
    place: Place
    sources: Mapping[str, Place]
    control: Control | None = None
    products: tuple[tuple[int, ...], ...] = ()
    forward: Grouping | None = None
    backward: Grouping | None = None
    selected: tuple[int, ...] = ()
    synthetic: Rows | None = None
    observations: Rows | None = None
    reruns: tuple[Rerun, ...] = ()
    refusal: Literal["control card", "number of points", "selected points"] | None = None


# What DA-MRCA computes. These field names are also the JSON's.

Failure: TypeAlias = Literal[
    "not inverted", "negative r squared", "negative variance", "negative diagonal", "identity", "bad card"
]
IdentityCheck: TypeAlias = Literal["clean", "diagonal", "off diagonal", "rejected"]
Ending: TypeAlias = Literal["complete", "perfect fit", "no valid candidate", "fault"]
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
    """Coefficients start with the constant's. A run that failed has None for what it did not reach."""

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
    ending: Ending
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
