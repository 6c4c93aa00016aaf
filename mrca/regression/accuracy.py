"""Hold printed figures against true ones: how many digits are correct, and whether a test is reversed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np

from mrca.foundation.decimals import Array, Number, rounded_text
from mrca.machines.modern import PRECISE
from mrca.regression.true_fit import (
    Coefficient,
    FTest,
    Quantity,
    RunReview,
    TrueFit,
    condition_number,
    upper_tail,
)

ENOUGH_DIGITS = 3  # a figure with fewer correct digits is not sound
_LOGARITHMS = Context(prec=20)
_ALWAYS_SHOWN = ("error sum of squares", "standard deviation", "R squared")


@dataclass(frozen=True)
class Precision:
    """How many digits a program printed, which is the most that can be counted as correct.

    `digits` holds for most figures. By a figure's name, `decimals` has the decimal places of those in fixed
    point, and `editors` has the function that prints those whose number of digits depends on their size.
    """

    digits: int
    decimals: Mapping[str, int] = field(default_factory=dict)
    editors: Mapping[str, Callable[[Number], str]] = field(default_factory=dict)

    def compared(
        self, name: str, printed: Number | None, true: Number | None, scale: Number | None = None
    ) -> Quantity:
        """Compare a statistic or a table's entry with its true value.

        A small figure in fixed point has few digits. It is not judged if it is right as far as its decimals
        go.
        """
        found = self._counted(name, printed, true, scale)
        if name not in self.decimals or printed is None or true is None:
            return found
        error = abs(Decimal(printed) - Decimal(true))
        is_close = found.right_as_printed or 2 * error.scaleb(self.decimals[name]) < 1
        is_short = (found.correct_digits or 0) < ENOUGH_DIGITS
        return found._replace(correct_digits=None) if is_close and is_short else found

    def _counted(
        self, name: str, printed: Number | None, true: Number | None, scale: Number | None = None
    ) -> Quantity:
        """Count the correct digits. The error is measured against `scale`, by default the true value."""
        digits = self._digits_shown(name, printed)
        shown = None if printed is None else self._as_shown(Decimal(printed), digits)
        reported = None if true is None else PRECISE.plain(Decimal(true))
        if printed is None or shown is None or true is None:
            return Quantity(name, shown, reported, None)
        last_place = Decimal(1).scaleb(Decimal(printed).adjusted() + 1 - digits) if shown else 0
        if 2 * abs(shown - Decimal(true)) <= last_place:
            return Quantity(name, shown, reported, max(digits, 0), right_as_printed=True)
        error, size = abs(Decimal(printed) - Decimal(true)), abs(Decimal(true if scale is None else scale))
        if not error:
            correct = digits
        else:
            correct = min(digits, int(-_LOGARITHMS.log10(_LOGARITHMS.divide(error, size)))) if size else 0
        return Quantity(name, shown, reported, max(correct, 0))

    def _digits_shown(self, name: str, printed: Number | None) -> int:
        if name in self.editors and printed:
            mantissa, _, _ = self.editors[name](printed).partition("E")
            return min(self.digits, len(mantissa.strip().replace(".", "").lstrip("-0")))
        if name not in self.decimals or not printed:
            return self.digits
        return min(self.digits, Decimal(printed).adjusted() + 1 + self.decimals[name])

    @staticmethod
    def _as_shown(printed: Decimal, digits: int) -> Decimal:
        return Context(prec=digits, rounding=ROUND_HALF_UP).plus(printed) if digits > 0 else Decimal(0)

    def worst_of(self, name: str, printed: Array, true: Array) -> Quantity:
        """Compare the table's entry with the largest error, measured against the table's largest entry."""
        printed, true = np.asarray(printed).ravel(), true.ravel()
        with np.errstate(all="ignore"):
            in_doubles = true.astype(float)
            worst = int(np.nan_to_num(np.abs(printed.astype(float) - in_doubles)).argmax())
        largest = true[int(np.abs(in_doubles).argmax())]
        found = self.compared(name, printed[worst], true[worst], largest)
        return found._replace(largest_entry=PRECISE.plain(Decimal(largest)))

    def run_review(
        self,
        name: str,
        names: Sequence[str],
        printed: Sequence[Number] | Array | None,
        fit: TrueFit | None,
        statistics: Mapping[str, Number | None],
        alpha: float,
    ) -> RunReview:
        """Compare a run's coefficients, and its `statistics`, which are named as in `TrueFit.statistics`."""
        coefficients = []
        for k, label in enumerate(names):
            quantity = self._counted(
                label, None if printed is None else printed[k], fit.coefficients[k] if fit else None
            )
            coefficients.append(fit.coefficient(k, quantity, alpha) if fit else Coefficient.of(quantity))
        true = fit.statistics() if fit else {}
        labels = dict.fromkeys([*_ALWAYS_SHOWN, *statistics])
        return RunReview(
            name,
            coefficients,
            [self.compared(label, statistics.get(label), true.get(label)) for label in labels],
            condition_number(fit.matrix, fit.inverse) if fit else None,
            fit.coefficient_condition_number() if fit else None,
            f_test(fit.f, len(names) - fit.centred, fit.degrees) if fit else None,
            scales=fit.scales(names) if fit else {},
        )

    def deviations(self, run: RunReview, printed: Sequence[Number | None]) -> list[Quantity]:
        """Compare the coefficients' standard deviations, each under its coefficient's name."""
        return [
            self.compared(coefficient.name, deviation, coefficient.standard_error)
            for coefficient, deviation in zip(run.coefficients, printed, strict=True)
        ]

    def fitted_values(self, predicted: Array, errors: Array | None, y: Array, true: Array) -> list[Quantity]:
        """Compare the printed predicted values and residuals, given the `true` predicted values."""
        found = [self.worst_of("predicted values", predicted, true)]
        if errors is not None:
            found.append(self.worst_of("residuals", errors, PRECISE.sub(y, true)))
        return found


# Tests of significance: what a reader would have concluded from a printed F or t, and what holds in truth.

_SMALLEST_P = 1e-300  # a smaller probability underflows in doubles


def p_text(p: float) -> str:
    return "< 1E-300" if p < _SMALLEST_P else rounded_text(p, 3)


def p_statement(p: float) -> str:
    return f"p {p_text(p)}" if p < _SMALLEST_P else f"p = {p_text(p)}"


def f_test(f: Number | None, numerator: int, denominator: int) -> FTest | None:
    if f is None or min(numerator, denominator) < 1:
        return None
    return FTest(
        PRECISE.plain(Decimal(f)), (numerator, denominator), upper_tail(float(f), numerator, denominator)
    )


def _reversal(reading: str, printed_p: float, true: str, true_p: float, alpha: float) -> Iterator[str]:
    if printed_p <= alpha < true_p:
        yield f"{reading} is significant at alpha = {alpha:g}, but in truth it is not: {true}"
    elif true_p <= alpha < printed_p:
        yield f"{reading} is not significant at alpha = {alpha:g}, but in truth it is: {true}"


def _in_an_exact_fit(effect: Number) -> tuple[str, float]:
    return ("the fit is exact only with it", 0.0) if effect else ("the fit is exact without it", 1.0)


def reversed_f(
    subject: str, printed: FTest | None, explained: Decimal, terms: int, fit: TrueFit, alpha: float
) -> Iterator[str]:
    """Yield a sentence if only one of the printed F and the true F is significant.

    The true F is the sum of squares `explained` by so many `terms`, over the error variance of `fit`.
    """
    if printed is None or fit.variance is None or terms < 1:
        return
    if fit.variance:
        f = explained / terms / fit.variance
        p = upper_tail(float(f), terms, fit.degrees)
        true = f"F = {rounded_text(f, 4)}, {p_statement(p)}"
    else:
        true, p = _in_an_exact_fit(explained)
    reading = f"the printed F for {subject}, {Decimal(printed.f):.3f},"
    yield from _reversal(reading, printed.p_value, true, p, alpha)


def reversed_regression(run: str, printed: FTest | None, fit: TrueFit, alpha: float) -> Iterator[str]:
    terms = len(fit.coefficients) - fit.centred
    return reversed_f(f"the regression of {run}", printed, fit.regression_sum_of_squares, terms, fit, alpha)


def reversed_ts(run: RunReview, degrees: int, names: Mapping[str, str], alpha: float) -> Iterator[str]:
    """Yield a sentence for each coefficient where only one of the printed t and the true t is significant.

    The printed t is what a reader would form: the printed coefficient over its printed standard deviation.
    """
    for coefficient, deviation in zip(run.coefficients, run.deviations, strict=False):
        value, error = coefficient.true, coefficient.standard_error
        if degrees < 1 or coefficient.printed is None or deviation.printed is None:
            continue
        if value is None or error is None:
            continue
        if deviation.printed:
            t = coefficient.printed / deviation.printed
            shown, printed_p = rounded_text(t, 4), upper_tail(float(t * t), 1, degrees)
        else:
            shown, printed_p = "with a standard deviation of 0", 0.0 if coefficient.printed else 1.0
        if coefficient.p_value is None:
            true, p = _in_an_exact_fit(value)
        else:
            p = coefficient.p_value
            true = f"t = {rounded_text(Decimal(value) / Decimal(error), 4)}, {p_statement(p)}"
        name = names.get(coefficient.name, coefficient.name)
        yield from _reversal(f"in {run.name} the printed t of {name}, {shown},", printed_p, true, p, alpha)
