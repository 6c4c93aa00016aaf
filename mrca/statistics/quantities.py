"""Printed values beside true ones. These field names are also the JSON's."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from mrca.foundation.decimals import Number
from mrca.foundation.internal import INTERNAL


class Quantity(NamedTuple):
    """Either value is None where it does not exist.

    `correct_digits` counts no more than were printed. It is None for a small figure that is right as far as
    its decimals go. A figure is `right_as_printed` if the true value, rounded, has all the same digits.
    A table is shown by its worst entry, whose error is measured against its `largest_entry`.
    """

    name: str
    printed: Decimal | None
    true: Number | None
    correct_digits: int | None
    right_as_printed: bool = False
    largest_entry: Number | None = None


class Coefficient(NamedTuple):
    name: str
    printed: Decimal | None
    true: Number | None
    correct_digits: int | None
    right_as_printed: bool = False
    standard_error: Number | None = None
    p_value: float | None = None
    limits: tuple[Number, Number] | None = None

    @classmethod
    def of(cls, figure: Quantity) -> "Coefficient":
        return cls(figure.name, figure.printed, figure.true, figure.correct_digits, figure.right_as_printed)

    def as_quantity(self) -> Quantity:
        return Quantity(self.name, self.printed, self.true, self.correct_digits, self.right_as_printed)


class Prediction(NamedTuple):
    """Limits for the mean, for one new observation, and for the whole curve at once."""

    point: str
    value: Number
    confidence_limits: tuple[Number, Number]
    prediction_limits: tuple[Number, Number]
    band: tuple[Number, Number]


class FTest(NamedTuple):
    f: Number
    degrees_of_freedom: tuple[int, int]
    p_value: float


@dataclass(frozen=True)
class RunReview:
    """`condition_number` is that of the normal equations as the program formed them, in the 2-norm. It
    depends on the variables' units. `coefficient_condition_number` does not, and foretells the digits lost.

    `deviations` has the coefficients' standard deviations where they were printed. `other_figures` has the
    intermediate results, and the worst entry of each table. `rejection` says why the original refused it.
    `scales` has, by name, the size against which a figure is judged if its true value is zero.
    """

    name: str
    coefficients: list[Coefficient]
    statistics: list[Quantity]
    condition_number: Number | None = None
    coefficient_condition_number: Number | None = None
    regression_test: FTest | None = None
    deletion_test: FTest | None = None
    predictions: list[Prediction] = field(default_factory=list)
    converged: bool | None = None
    deviations: list[Quantity] = field(default_factory=list)
    other_figures: list[Quantity] = field(default_factory=list)
    rejection: str | None = None
    brief: bool = field(default=False, metadata=INTERNAL)
    scales: dict[str, Decimal] = field(default_factory=dict, metadata=INTERNAL)
