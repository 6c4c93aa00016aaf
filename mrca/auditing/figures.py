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
    return [Quantity(*coefficient[:5]) for coefficient in run.coefficients if counts(coefficient)]


def judged_statistics(run: RunReview) -> list[Quantity]:
    if run.converged is False:
        # The best point found is no optimum, but a larger sum of squares is surely none either.
        squares = run.statistics[0]
        is_larger = (
            squares.printed is not None and squares.true is not None and squares.printed > squares.true
        )
        return [squares] if is_larger and counts(squares) else []
    deviations = [d._replace(name=f"standard deviation of {d.name}") for d in run.deviations]
    return list(filter(counts, run.statistics + deviations))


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
