"""One DA-MRCA problem. Variables are numbered from 1, original ones first; 0 is the constant."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from mrca.cards.rows import Rows
from mrca.foundation.diagnostics import Place

Model = tuple[int, ...]  # the variables that a run keeps, rising
REPORTS_TOLERANCES = ".1E-3", ".15E-1"  # TOLI1 and TOLI2, as the report's example has them punched


def digits_of(model: Model, variables: int) -> str:
    """Spell a model as on a rerun card: 0 keeps, 1 deletes, and the constant comes first."""
    kept = {0, *model}
    return "".join("0" if k in kept else "1" for k in range(variables + 1))


def spelled(model: Model) -> str:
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
