"""The least squares fit without round-off, its tests and limits, and the records that audits keep."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.foundation.internal import INTERNAL
from mrca.machines.modern import PRECISE
from mrca.regression.gauss_jordan import invert

# The records of an audit, with printed values beside true ones. Their field names are also the JSON's.


class Quantity(NamedTuple):
    """A printed figure and its true value. Either is None where it does not exist.

    `correct_digits` counts no more than were printed. It is None for a small figure that is right as far as
    its decimals go. A figure is `right_as_printed` if the true value, rounded, has all the same digits. A
    table is shown by its worst entry, whose error is measured against its `largest_entry`.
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


# The F distribution. The square of Student's t is an F with one degree of freedom in the numerator.

_TINY = 1e-300


def _continued_fraction(a: float, b: float, x: float) -> float:
    """Evaluate the continued fraction of the incomplete beta function, by Lentz's method."""
    c, d = 1.0, 1 / ((1 - (a + b) * x / (a + 1)) or _TINY)
    value = d
    for m in range(1, 10_000):
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        for term in (even, odd):
            d, c = 1 / ((1 + term * d) or _TINY), (1 + term / c) or _TINY
            value *= c * d
        if abs(c * d - 1) < 1e-15:
            break
    return value


def upper_tail(f: float, numerator: int, denominator: int) -> float:
    """Return the probability of a larger F, given its two degrees of freedom."""
    ratio = f * numerator / denominator
    if not 0 < ratio < math.inf:
        return float(ratio <= 0)
    a, b, x, rest = denominator / 2, numerator / 2, 1 / (1 + ratio), ratio / (1 + ratio)
    front = math.exp(
        math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b) - a * math.log1p(ratio) + b * math.log(rest)
    )
    if x < (a + 1) / (a + b + 2):
        return front * _continued_fraction(a, b, x) / a
    return 1 - front * _continued_fraction(b, a, rest) / b


@lru_cache(maxsize=1024)
def critical_value(alpha: float, numerator: int, denominator: int) -> float:
    """Find the F whose upper tail is alpha, by bisection of its logarithm."""
    low, high = -700.0, 700.0
    for _ in range(64):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if upper_tail(math.exp(middle), numerator, denominator) > alpha else (low, middle)
        )
    return math.exp(low)


# The fit itself, which runs on the precise machine.

_LIMIT_DIGITS, _DIGITS_APART = 15, 4  # close limits get more than 15 digits, so that they differ in 4
_REACH_DIGITS = Context(prec=38)  # for half the width of an interval, whose quantile is only a double
_CONDITION_DIGITS = Context(prec=4)


def _largest_eigenvalue(matrix: Array) -> Decimal:
    scale = max(matrix.diagonal())
    return Decimal(scale) * Decimal(float(np.linalg.eigvalsh((matrix / scale).astype(float))[-1]))


def condition_number(matrix: Array, inverse: Array) -> Decimal:
    """Multiply the largest eigenvalues of the two, since doubles could not find the matrix's smallest."""
    return _CONDITION_DIGITS.multiply(_largest_eigenvalue(matrix), _largest_eigenvalue(inverse))


class TrueFit(NamedTuple):
    """The total sum of squares is about the mean if the fit is `centred`, and otherwise about zero."""

    coefficients: Array
    matrix: Array
    inverse: Array
    points: int
    error_sum_of_squares: Decimal
    total_sum_of_squares: Decimal
    centred: bool = True

    @classmethod
    def of(cls, design: Array, y: Array, centred: bool) -> "TrueFit | None":
        """Fit y to `design`, which has a column for each term. Return None if the terms are dependent."""
        sums = PRECISE.cross_products(np.column_stack([design, y]))
        inversion = invert(PRECISE, sums[None, :-1])
        if inversion.singular[0]:
            return None
        error = PRECISE.dot(-inversion.solution[0], sums[:-1, -1], sums[-1, -1])
        total = PRECISE.sub(sums[-1, -1], sum(y) ** 2 / len(y)) if centred else sums[-1, -1]
        return cls(inversion.solution[0], sums[:-1, :-1], inversion.inverse[0], len(y), error, total, centred)

    @property
    def degrees(self) -> int:
        return self.points - len(self.coefficients)

    @property
    def variance(self) -> Decimal | None:
        return self.error_sum_of_squares / self.degrees if self.degrees > 0 else None

    @property
    def deviation(self) -> Decimal | None:
        return None if self.variance is None else self.variance.sqrt()

    @property
    def regression_sum_of_squares(self) -> Decimal:
        return Decimal(PRECISE.sub(self.total_sum_of_squares, self.error_sum_of_squares))

    @property
    def r_squared(self) -> Decimal | None:
        total = self.total_sum_of_squares
        return self.regression_sum_of_squares / total if total else None

    @property
    def correlation(self) -> Decimal | None:
        return None if self.r_squared is None or self.r_squared < 0 else self.r_squared.sqrt()

    @property
    def f(self) -> Decimal | None:
        terms = len(self.coefficients) - self.centred
        if not (terms and self.variance):
            return None
        return self.regression_sum_of_squares / terms / self.variance

    def coefficient_condition_number(self, about_means: bool = False) -> Decimal | None:
        """Estimate the most by which a coefficient's relative error can exceed that of one rounding.

        This is the componentwise bound for the normal equations, to first order. Rounding moves a sum of
        products by a part of its two columns' lengths, and the inverse carries that to each coefficient.
        The columns are shorter if the sums are taken `about_means`; the first term must then be the constant.
        Rounding the data themselves adds a second, usually smaller, error.
        """
        sizes, squares = np.abs(self.coefficients), self.matrix.diagonal()
        y_squares = self.coefficients @ self.matrix @ self.coefficients + self.error_sum_of_squares
        lengths, y_length = np.sqrt(squares), abs(y_squares).sqrt()
        errors = np.sqrt(self.inverse.diagonal()) * (lengths @ sizes + y_length)
        if about_means:
            lengths = np.sqrt(np.abs(squares - self.matrix[0] ** 2 / self.points))
            y_length = self.total_sum_of_squares.sqrt()
        errors += np.abs(self.inverse) @ lengths * (lengths @ sizes + y_length)
        ratios = [error / size for error, size in zip(errors, sizes, strict=True) if size]
        return _CONDITION_DIGITS.plus(max(ratios)) if ratios else None

    def statistics(self) -> dict[str, Decimal | None]:
        return {
            "error sum of squares": self.error_sum_of_squares,
            "standard deviation": self.deviation,
            "R squared": self.r_squared,
            "R": self.correlation,
            "F": self.f,
            "total sum of squares": self.total_sum_of_squares,
            "regression sum of squares": self.regression_sum_of_squares,
        }

    def scales(self, names: Sequence[str]) -> dict[str, Decimal]:
        """The size at which each figure is as large as the variation of y, or as y if that is constant.

        `names` are the coefficients'. A coefficient's scale makes its term that large, in root mean square.
        """
        squares = self.total_sum_of_squares or abs(self.coefficients @ self.matrix @ self.coefficients)
        scales = dict.fromkeys(["R squared", "R", "F"], Decimal(1))
        scales |= dict.fromkeys(["error sum of squares", "regression sum of squares"], squares)
        scales["standard deviation"] = abs(squares / self.points).sqrt()
        for name, value, term_squares in zip(names, self.coefficients, self.matrix.diagonal(), strict=True):
            scales[name] = abs(squares / term_squares).sqrt()
            scales[f"standard deviation of {name}"] = max(scales[name], abs(value))
        return scales

    def _limits(
        self, centre: Decimal, factor: Decimal, alpha: float, at_once: int = 1
    ) -> tuple[Number, Number]:
        quantile = Decimal(at_once * critical_value(alpha, at_once, self.degrees))
        reach = _REACH_DIGITS.sqrt(_REACH_DIGITS.plus(quantile * abs(factor) * (self.variance or 0)))
        shared = centre.adjusted() - reach.adjusted() if centre and reach else 0
        rounding = Context(prec=max(_LIMIT_DIGITS, shared + _DIGITS_APART))
        return rounding.subtract(centre, reach), rounding.add(centre, reach)

    def coefficient(self, k: int, quantity: Quantity, alpha: float) -> Coefficient:
        if self.variance is None:
            return Coefficient.of(quantity)
        value, variance = self.coefficients[k], self.variance * self.inverse[k, k]
        p_value = upper_tail(float(value * value / variance), 1, self.degrees) if variance else None
        return Coefficient.of(quantity)._replace(
            standard_error=PRECISE.plain(variance.sqrt()),
            p_value=p_value,
            limits=self._limits(value, self.inverse[k, k], alpha),
        )

    def leverages(self, rows: Array) -> Array:
        leverages: Array = ((rows @ self.inverse) * rows).sum(axis=1)
        return leverages

    def predictions(
        self, labels: Sequence[str], rows: Array, alpha: float, values: Array | None = None
    ) -> list[Prediction]:
        """Return the limits at each point. `rows` has each point's terms.

        For a nonlinear equation it has the derivatives instead, and `values` has the equation's values.
        """
        if self.variance is None:
            return []
        if values is None:
            values = rows @ self.coefficients
        return [
            Prediction(
                label,
                PRECISE.plain(value),
                confidence_limits=self._limits(value, leverage, alpha),
                prediction_limits=self._limits(value, 1 + leverage, alpha),
                band=self._limits(value, leverage, alpha, len(self.coefficients)),
            )
            for label, value, leverage in zip(labels, values, self.leverages(rows), strict=True)
        ]
