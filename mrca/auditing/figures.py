"""Which of a run's printed figures are judged, and which of them is the weakest."""

from mrca.statistics.digits import ENOUGH_DIGITS
from mrca.statistics.quantities import Coefficient, Quantity, RunReview


def counts(quantity: Quantity | Coefficient) -> bool:
    """What is truly zero has no digits to get right."""
    return quantity.correct_digits is not None and bool(quantity.true)


def is_poor(quantity: Quantity | Coefficient) -> bool:
    return counts(quantity) and (quantity.correct_digits or 0) < ENOUGH_DIGITS


def judged_coefficients(run: RunReview) -> list[Quantity]:
    if run.converged is False:
        return []
    return [coefficient.as_quantity() for coefficient in run.coefficients if counts(coefficient)]


def judged_statistics(run: RunReview) -> list[Quantity]:
    if run.converged is False:
        # The best point found is no optimum, but a larger sum of squares is surely none either.
        squares = run.statistics[0]
        is_larger = (
            squares.printed is not None and squares.true is not None and squares.printed > squares.true
        )
        return [squares] if is_larger and counts(squares) else []
    return list(filter(counts, _statistics(run)))


def _statistics(run: RunReview) -> list[Quantity]:
    return run.statistics + [d._replace(name=f"standard deviation of {d.name}") for d in run.deviations]


def _false_zeros(run: RunReview, figures: list[Quantity]) -> list[Quantity]:
    """A false zero is a figure whose true value is zero, but which was printed as something else."""
    return [] if run.converged is False else [f for f in figures if f.printed and f.true == 0]


def false_zero_coefficients(run: RunReview) -> list[Quantity]:
    return _false_zeros(run, [coefficient.as_quantity() for coefficient in run.coefficients])


def false_zero_statistics(run: RunReview) -> list[Quantity]:
    return _false_zeros(run, _statistics(run))


def not_counting(false_zeros: int) -> str:
    """What follows a count of digits that leaves out so many figures."""
    return f", not counting {false_zeros} that should be zero" if false_zeros else ""


def has_evidence(run: RunReview) -> bool:
    """Tell whether any coefficient or statistic was held against a true value."""
    figures: list[Quantity | Coefficient] = [*run.coefficients, *run.statistics]
    return any(counts(figure) or figure.right_as_printed for figure in figures)


def is_flawless(figure: Quantity) -> bool:
    return figure.right_as_printed and not is_poor(figure)


def strength(figure: Quantity) -> tuple[bool, int]:
    """Sort the weakest figure first. One that is right in every printed digit lowers no count, however short.

    So those come last, and the longest of them stands for them all.
    """
    digits = figure.correct_digits or 0
    return (True, -digits) if is_flawless(figure) else (False, digits)
