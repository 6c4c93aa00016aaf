"""What a reader would have concluded from a printed F or t, against what holds in truth."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from mrca.foundation.decimals import Number, rounded_text
from mrca.machines.precise import PRECISE
from mrca.statistics.distributions import upper_tail
from mrca.statistics.quantities import FTest, RunReview
from mrca.statistics.true_fit import TrueFit

_SMALLEST_P = 1e-300  # below it doubles give out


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
