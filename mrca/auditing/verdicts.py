"""Judge an audit's coefficients, statistics and decisions. The verdict is the worst of the three.

Start with `judge`, at the end. A false zero is a figure whose true value is zero, but which was printed as
something else.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from mrca.foundation.decimals import rounded_text
from mrca.foundation.diagnostics import counted
from mrca.programs.review import Cause, Parts, Review, Verdict
from mrca.regression.accuracy import ENOUGH_DIGITS
from mrca.regression.true_fit import Coefficient, Quantity, RunReview

# Which of a run's printed figures are judged, and which of them is the weakest.


def has_digits(quantity: Quantity | Coefficient) -> bool:
    """Tell whether a figure's correct digits can be counted. One that is truly zero has none to get right."""
    return quantity.correct_digits is not None and bool(quantity.true)


def is_poor(quantity: Quantity | Coefficient) -> bool:
    return has_digits(quantity) and (quantity.correct_digits or 0) < ENOUGH_DIGITS


def judged_coefficients(run: RunReview) -> list[Quantity]:
    if run.converged is False:
        return []
    return [coefficient.as_quantity() for coefficient in run.coefficients if has_digits(coefficient)]


def judged_statistics(run: RunReview) -> list[Quantity]:
    if run.converged is False:
        # The true optimum is unknown. But a sum of squares above the best one found is surely not it.
        squares = run.statistics[0]
        is_larger = (
            squares.printed is not None and squares.true is not None and squares.printed > squares.true
        )
        return [squares] if is_larger and has_digits(squares) else []
    return list(filter(has_digits, _statistics(run)))


def _statistics(run: RunReview) -> list[Quantity]:
    return run.statistics + [d._replace(name=f"standard deviation of {d.name}") for d in run.deviations]


def _false_zeros(run: RunReview, figures: list[Quantity]) -> list[Quantity]:
    return [] if run.converged is False else [f for f in figures if f.printed and f.true == 0]


def false_zero_coefficients(run: RunReview) -> list[Quantity]:
    return _false_zeros(run, [coefficient.as_quantity() for coefficient in run.coefficients])


def false_zero_statistics(run: RunReview) -> list[Quantity]:
    return _false_zeros(run, _statistics(run))


def not_counting(false_zeros: int) -> str:
    """Return the clause that follows a count of correct digits, if the count leaves out false zeros."""
    return f", not counting {false_zeros} that should be zero" if false_zeros else ""


def _has_evidence(run: RunReview) -> bool:
    """Tell whether any coefficient or statistic was held against a true value."""
    figures: list[Quantity | Coefficient] = [*run.coefficients, *run.statistics]
    return any(has_digits(figure) or figure.right_as_printed for figure in figures)


def is_flawless(figure: Quantity) -> bool:
    return figure.right_as_printed and not is_poor(figure)


def weakest_first(figure: Quantity) -> tuple[bool, int]:
    """A sort key that puts the figure with the fewest correct digits first.

    A figure that is right in every printed digit is not weak, however short. Those come last, the longest
    first.
    """
    digits = figure.correct_digits or 0
    return (True, -digits) if is_flawless(figure) else (False, digits)


# Whether it was round-off or a defect of the original that spoiled a figure, or changed a decision.

_ROUND_OFF = "round-off"


def _defect_called(in_every_run: bool) -> str:
    return "a defect that every run of this program has" if in_every_run else "a defect"


def _called(cause: Cause) -> str:
    return f"{_defect_called(cause.in_every_run)} ({cause.summary})"


def _cause_of_error(review: Review, figure: Quantity) -> str:
    """Name each cause that would alone have left the figure too few correct digits, the largest first.

    The defects move the figure, one after another, away from its true value. What then remains between it
    and the printed value is round-off.
    """
    assert figure.true is not None
    assert figure.printed is not None
    true = Decimal(figure.true)
    names, values = [], [true]
    for cause in review.causes:
        if (value := cause.figures.get(figure.name)) is not None:
            names.append(_called(cause))
            values.append(Decimal(value))
    steps = [abs(after - before) for before, after in pairwise([*values, figure.printed])]
    largest, *others = sorted(zip(steps, [*names, _ROUND_OFF], strict=True), reverse=True)
    harmless = max(max(abs(true), abs(figure.printed)).scaleb(-ENOUGH_DIGITS), _last_digit(figure.printed))
    return " and to ".join([largest[1], *(name for step, name in others if step > harmless)])


def _last_digit(printed: Decimal) -> Decimal:
    """Return a unit of the last printed digit. An error within it comes from printing, not from round-off."""
    return Decimal(1).scaleb(int(printed.as_tuple().exponent)) if printed else Decimal(0)


def _cause_of_decision(review: Review, decision: str) -> str:
    defects = (_called(cause) for cause in review.causes if decision in cause.decisions)
    return next(defects, "the machine's arithmetic")  # round-off, or an overflow


# The verdict, and the reason for it.

WORST_FIRST: tuple[Verdict, ...] = ("wrong", "doubtful", "sound")
# A false zero is doubtful or wrong if it exceeds these shares of its scale. In any other figure, errors of
# this size would leave too few correct digits, or none.
_DOUBTFUL_SHARE, _WRONG_SHARE = Decimal(10) ** -ENOUGH_DIGITS, Decimal("0.1")


class Judged(NamedTuple):
    verdict: Verdict
    reason: str
    parts: Parts


class _Finding(NamedTuple):
    """A verdict on one matter. `clause` is its part of the reason, and may be empty."""

    verdict: Verdict
    clause: str


class _Run(NamedTuple):
    """`where` is such as " in IVOR run 2", or is empty if there is no other run."""

    review: Review
    run: RunReview
    where: str


class _FalseZero(NamedTuple):
    """`share` is the printed value over the figure's scale."""

    run: _Run
    figure: Quantity
    share: Decimal


def is_as_bad(verdict: str, threshold: str | None) -> bool:
    return threshold is not None and verdict in WORST_FIRST[: WORST_FIRST.index(threshold) + 1]


def _worst(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=WORST_FIRST.index)


def _rank(finding: _Finding) -> int:
    return WORST_FIRST.index(finding.verdict)


def _gravest(findings: Iterable[_Finding]) -> _Finding:
    """Return the first of the findings that have the worst verdict."""
    return min(findings, key=_rank)


def _where(reviews: Sequence[Review], review: Review, run: RunReview | None = None) -> str:
    names = [run.name] if run and review.runs[1:] else []
    if len(reviews) > 1:
        names.append(f'"{review.title}"')
    return f" in {' of '.join(names)}" if names else ""


def _weakest_of(
    runs: list[_Run], figures_of: Callable[[RunReview], list[Quantity]]
) -> tuple[_Run, Quantity] | None:
    figures = ((one, figure) for one in runs for figure in figures_of(one.run))
    return min(figures, key=lambda pair: weakest_first(pair[1]), default=None)


def _by_digits(figure: Quantity) -> Verdict:
    return "sound" if not is_poor(figure) else "doubtful" if figure.correct_digits else "wrong"


def _digits(figure: Quantity) -> str:
    return counted(figure.correct_digits or 0, "correct digit")


def _accuracy(weakest: Quantity) -> str:
    return "are right in every printed digit" if is_flawless(weakest) else f"have {_digits(weakest)} at worst"


def _values(figure: Quantity) -> str:
    assert figure.printed is not None
    assert figure.true is not None
    digits = (figure.correct_digits or 0) + 4
    return f"printed {rounded_text(figure.printed, digits)}, true {rounded_text(figure.true, digits)}"


def _shortfall(one: _Run, figure: Quantity) -> str:
    digits = _digits(figure) if figure.correct_digits else "no correct digit"
    return f"{figure.name} has {digits}{one.where} ({_values(figure)})"


def _false_zero_findings(
    runs: list[_Run], figures_of: Callable[[RunReview], list[Quantity]]
) -> list[_FalseZero]:
    """Return the false zeros, the largest for its scale first. One without a scale is given no weight."""
    found = []
    for one in runs:
        for figure in figures_of(one.run):
            assert figure.printed is not None
            scale = one.run.scales.get(figure.name)
            found.append(_FalseZero(one, figure, abs(figure.printed) / scale if scale else Decimal(0)))
    return sorted(found, key=lambda zero: zero.share, reverse=True)


def _on_false_zeros(zeros: list[_FalseZero], are_coefficients: bool) -> Iterator[_Finding]:
    if not zeros or zeros[0].share <= _DOUBTFUL_SHARE:
        return
    one, figure, share = zeros[0]
    assert figure.printed is not None
    name, size = figure.name, ""
    if are_coefficients:
        name = f"coefficient {name}"
        size = f" (its term is {rounded_text(share, 2)} times the variation of y)"
    yield _Finding(
        "wrong" if share > _WRONG_SHARE else "doubtful",
        f"{name} should be zero{one.where}, but was printed as {rounded_text(figure.printed, 4)}{size}, "
        f"owing to {_cause_of_error(one.review, figure)}",
    )


def _poor_coefficient(one: _Run, figure: Quantity, left_out: str) -> _Finding:
    term = one.review.terms.get(figure.name)
    name = figure.name if not term else "the constant" if term == "1" else f"that of {term}"
    return _Finding(
        _by_digits(figure),
        f"the coefficients have {_digits(figure)} at worst ({name}{one.where}: {_values(figure)}), "
        f"owing to {_cause_of_error(one.review, figure)}{left_out}",
    )


def _unmatched_fits(runs: list[_Run]) -> Iterator[_Finding]:
    """Judge fits that were printed but do not exist, or that exist but were not printed."""
    for review, run, where in runs:
        if not run.coefficients or run.converged is False or (run.rejection and not review.decisions):
            continue
        printed, true = run.coefficients[0].printed, run.coefficients[0].true
        if printed is None and true is not None:
            yield _Finding("doubtful", f"the coefficients were not printed{where}, although a fit exists")
        elif printed is not None and true is None and not run.rejection:
            clause = f"the coefficients mean nothing{where}, since the terms depend on one another exactly"
            yield _Finding("wrong" if review.decisions else "doubtful", clause)


def _on_coefficients(runs: list[_Run], found: tuple[_Run, Quantity] | None) -> Iterator[_Finding]:
    """`found` is the weakest coefficient, with its run."""
    zeros = _false_zero_findings(runs, false_zero_coefficients)
    left_out = not_counting(len(zeros))
    if found and is_poor(found[1]):
        yield _poor_coefficient(*found, left_out)
    yield from _on_false_zeros(zeros, are_coefficients=True)
    yield from _unmatched_fits(runs)
    if found:
        yield _Finding("sound", f"the coefficients {_accuracy(found[1])}{left_out}")
    yield _Finding("sound", "")


def _on_defects(reviews: Sequence[Review]) -> Iterator[_Finding]:
    for review in reviews:
        for defect in review.defects:
            if defect.changes_a_figure:
                called, where = _defect_called(defect.in_every_run), _where(reviews, review)
                yield _Finding("doubtful", f"{called} changes what was printed{where} ({defect.description})")


def _on_statistics(reviews: Sequence[Review], runs: list[_Run], is_brief: bool) -> Iterator[_Finding]:
    found = _weakest_of(runs, judged_statistics)
    if found and is_poor(found[1]):
        one, figure = found
        clause = f"{_shortfall(one, figure)}, owing to {_cause_of_error(one.review, figure)}"
        yield _Finding(_by_digits(figure), clause)
    zeros = _false_zero_findings(runs, false_zero_statistics)
    yield from _on_false_zeros(zeros, are_coefficients=False)
    yield from _on_defects(reviews)
    for one in runs:
        for figure in one.run.other_figures:
            if has_digits(figure) and not figure.correct_digits:
                yield _Finding("doubtful", _shortfall(one, figure))
    if any(_unmatched_fits(runs)):
        yield _Finding("doubtful", "")
    if found:
        accuracy = _accuracy(found[1])
        if is_brief and not is_flawless(found[1]):
            accuracy = f"have {found[1].correct_digits}"
        yield _Finding("sound", f"the statistics {accuracy}{not_counting(len(zeros))}")
    yield _Finding("sound", "")


def _on_decisions(reviews: Sequence[Review], has_doubts: bool) -> Iterator[_Finding]:
    for review in reviews:
        for decision in review.decisions:
            cause = _cause_of_decision(review, decision)
            yield _Finding(
                "wrong", f"a decision changed{_where(reviews, review)}, owing to {cause}: {decision}"
            )
    yield _Finding("sound", "" if has_doubts else "no decision changed")


def _lack(review: Review) -> str:
    """Say why a review has no figure that is both printed and true."""
    if review.right_rejections:
        return f"the original rightly rejected {counted(review.right_rejections, 'run')}"
    if any(figure.true is not None for run in review.runs for figure in run.statistics):
        return "no printed figure has a true value other than zero"
    return "there is no true fit"


def _doubts(reviews: Sequence[Review], has_errors: bool) -> Iterator[str]:
    for review in reviews:
        yield from (doubt + _where(reviews, review) for doubt in review.doubts)
        if not (review.decisions or any(map(_has_evidence, review.runs))):
            yield f"nothing could be compared{_where(reviews, review)}, since {_lack(review)}"
    if has_errors:
        yield "part of the deck has bad input and could not be audited"


def _remarks(reviews: Sequence[Review], verdict: Verdict) -> Iterator[str]:
    if verdict != "sound":
        if (alike := sum(review.verdict == verdict for review in reviews)) > 1:
            yield f"{alike} of the {len(reviews)} problems are {verdict}"
        return
    runs = [run for review in reviews for run in review.runs]
    if rejected := sum(review.right_rejections for review in reviews):
        yield f"the original rightly rejected {counted(rejected, 'run')}"
    if exact := sum(run.coefficients != [] and run.statistics[0].true == 0 for run in runs):
        yield "the fit is exact" + (f" in {counted(exact, 'run')}" if runs[1:] else "")


def judge(reviews: Sequence[Review], has_errors: bool = False) -> Judged:
    """Judge one review, or a whole deck's reviews after each has been judged.

    Any doubt keeps all three parts from being sound. The reason opens with what earned the verdict, since
    that is the part that people quote.
    """
    if not reviews:
        cause = "its input is bad" if has_errors else "it fits nothing"
        reason = f"nothing in the deck could be audited, since {cause}"
        return Judged("doubtful", reason, Parts())
    runs = [_Run(review, run, _where(reviews, review, run)) for review in reviews for run in review.runs]
    doubt = next(_doubts(reviews, has_errors), "")
    found = _weakest_of(runs, judged_coefficients)
    opening = _gravest(_on_coefficients(runs, found))
    follows_a_count = found is not None and opening.verdict == "sound" and not is_flawless(found[1])
    gravest = [
        opening,
        _gravest(_on_statistics(reviews, runs, is_brief=follows_a_count)),
        _gravest(_on_decisions(reviews, bool(doubt))),
    ]
    coefficients, statistics, decisions = (
        _worst([finding.verdict, "doubtful" if doubt else "sound"]) for finding in gravest
    )
    digits = found[1].correct_digits if found else None
    parts = Parts(coefficients, 0 if coefficients == "wrong" else digits, statistics, decisions)
    verdict = _worst([coefficients, statistics, decisions])
    findings = sorted([*gravest, _Finding("doubtful", doubt)], key=_rank)
    clauses = [*(finding.clause for finding in findings), *_remarks(reviews, verdict)]
    return Judged(verdict, "; ".join(filter(None, clauses)), parts)
