"""An audit for people to read. It is put into sentences and tables, which `as_text` or `as_html` lays out."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from mrca.auditing.reviews import DEFECT_DIGITS, Audited
from mrca.auditing.verdicts import (
    false_zero_coefficients,
    false_zero_statistics,
    has_digits,
    is_flawless,
    is_poor,
    judged_coefficients,
    judged_statistics,
    not_counting,
    weakest_first,
)
from mrca.foundation.decimals import Number, rounded_text
from mrca.foundation.diagnostics import counted, printable
from mrca.output.html import escaped, page, verdict_banner
from mrca.programs.review import Defect, Review
from mrca.regression.accuracy import p_statement, p_text
from mrca.regression.true_fit import Coefficient, FTest, Quantity, RunReview

_MOST_PREDICTIONS, _MOST_DECISIONS = 3, 10
_LIMIT_DIGITS, _DIGITS_APART = 6, 3
_CHIEF_STATISTICS = ("error sum of squares", "standard deviation", "R squared", "F")


class _Sentence(NamedTuple):
    lead: str
    text: str


class _Table(NamedTuple):
    """The first row has the headings. `poor` has the numbers of the rows with too few correct digits."""

    rows: list[list[str]]
    poor: frozenset[int] = frozenset()


_Paragraph: TypeAlias = _Sentence | _Table


def _number(value: Number | None, digits: int = 15) -> str:
    return "-" if value is None else rounded_text(value, digits)


def _limits(limits: tuple[Number, Number], *between: Number | None) -> list[str]:
    """Spell any values `between` the limits, and then the limits, all with enough digits to differ."""
    low, high = map(Decimal, limits)
    shared = max(abs(low), abs(high)).adjusted() - (high - low).adjusted() if high != low else 0
    return [_number(value, max(_LIMIT_DIGITS, shared + _DIGITS_APART)) for value in (*between, low, high)]


def _test(name: str, test: FTest | None) -> list[str]:
    if test is None:
        return []
    numerator, denominator = test.degrees_of_freedom
    return [f"{name}({numerator}, {denominator}) = {_number(test.f, 4)}, {p_statement(test.p_value)}"]


def _cells(quantity: Quantity | Coefficient, digits: int = 15) -> list[str]:
    correct = str(quantity.correct_digits) if has_digits(quantity) else "-"
    return [_number(quantity.printed, digits), _number(quantity.true, digits), correct]


def _label(name: str, terms: Mapping[str, str]) -> str:
    if terms.get(name, name) in (name, "1"):
        return name
    return f"{name} = {terms[name]}" if name.startswith("X") else f"{name}: {terms[name]}"


def _table(heading: list[str], rows: list[list[str]], figures: Sequence[Quantity | Coefficient]) -> _Table:
    return _Table([heading, *rows], frozenset(k for k, figure in enumerate(figures, 1) if is_poor(figure)))


def _least(figures: Sequence[Quantity]) -> str:
    worst = min(figures, key=weakest_first)
    if is_flawless(worst):
        return "right in every printed digit"
    poor = f" ({worst.name})" if is_poor(worst) else ""
    return f"{counted(worst.correct_digits or 0, 'correct digit')} at the least{poor}"


def _figures(run: RunReview, terms: Mapping[str, str], full: bool, first: bool) -> Iterator[_Paragraph]:
    lesser = [q for q in run.statistics if not (first and q.name in _CHIEF_STATISTICS)] + run.other_figures
    unlisted = [] if full else [quantity for quantity in lesser if not is_poor(quantity)]
    listed: list[Quantity | Coefficient] = [*run.coefficients]
    listed += [quantity for quantity in run.statistics + run.other_figures if quantity not in unlisted]
    rows = [[_label(quantity.name, terms), *_cells(quantity)] for quantity in listed]
    yield _table(["", "printed", "true", "correct digits"], rows, listed)
    if tables := [q for q in run.other_figures if q in listed and q.largest_entry is not None]:
        largest = ", ".join(f"{_number(q.largest_entry, 4)} for the {q.name}" for q in tables)
        yield _Sentence(
            "", f"A table is shown by its worst entry, and judged against its largest entry: {largest}."
        )
    if compared := list(filter(has_digits, unlisted)):
        yield _Sentence("", f"Other printed figures and tables: {_least(compared)}.")


def _inference(run: RunReview) -> Iterator[_Table]:
    rows = []
    for k, coefficient in enumerate(run.coefficients):
        error, p, limits = coefficient.standard_error, coefficient.p_value, coefficient.limits
        if limits and error:
            deviation = _cells(run.deviations[k], 6) if run.deviations else [_number(error, 6)]
            rows.append(
                [
                    coefficient.name,
                    *_limits(limits, coefficient.true),
                    "-" if p is None else p_text(p),
                    *deviation,
                ]
            )
    if rows:
        errors = ["printed s.e.", "true s.e.", "digits"] if run.deviations else ["std. error"]
        yield _table(["", "true estimate", "lower limit", "upper limit", "p", *errors], rows, run.deviations)


def _predictions(run: RunReview, full: bool) -> _Table:
    shown = run.predictions
    if not full and len(shown) > _MOST_PREDICTIONS:
        shown = [shown[0], shown[len(shown) // 2], shown[-1]]
    rows = [
        [point, _number(value, 8), *(" to ".join(_limits(pair)) for pair in limits)]
        for point, value, *limits in shown
    ]
    lead = "at" if shown is run.predictions else f"at 3 of {len(run.predictions)} points"
    return _Table([[lead, "predicted", "confidence limits", "prediction limits", "confidence band"], *rows])


def _run(run: RunReview, terms: Mapping[str, str], full: bool, first: bool) -> Iterator[_Paragraph]:
    facts = [f"REJECTED by the original, as {run.rejection}"] if run.rejection else []
    deletion = _test("deletion F", run.deletion_test)
    if run.brief and not full:
        figures = judged_coefficients(run) + judged_statistics(run)
        left_out = not_counting(len(false_zero_coefficients(run) + false_zero_statistics(run)))
        facts += [_least(figures) + left_out if figures else "nothing to compare", *deletion]
        yield _Sentence(run.name, "; ".join(facts))
        return
    if run.coefficient_condition_number is not None:
        facts.append(f"coefficient condition number {_number(run.coefficient_condition_number, 2)}")
    facts += _test("F", run.regression_test) + deletion
    if run.converged is False:
        facts.append("NOT CONVERGED: the true column is only the best found")
    yield _Sentence(run.name, "; ".join(facts))
    yield from _figures(run, terms, full, first)
    if full or first or any(map(is_poor, run.deviations)):
        yield from _inference(run)
    if run.predictions and (full or first):
        yield _predictions(run, full)


def _defect(defect: Defect) -> _Sentence:
    printed, corrected = (_number(value, DEFECT_DIGITS) for value in (defect.printed, defect.corrected))
    values = "" if defect.corrected is None else f" Printed {printed}, corrected {corrected}."
    return _Sentence("Defect", f"{defect.description}.{values}")


def _named_parts(judged: Audited | Review) -> list[tuple[str, str, str]]:
    """Return the name and the verdict of each of the three parts, and any count of digits that follows.

    A part with no figures is shown as "none printed", since nothing has earned it `sound`.
    """
    reviews = judged.reviews if isinstance(judged, Audited) else [judged]
    runs = [run for review in reviews for run in review.runs]
    coefficients, digits, statistics, decisions = judged.parts

    def shown(verdict: str, has_figures: bool) -> str:
        return verdict if has_figures or verdict != "sound" else "none printed"

    left_out = not_counting(sum(len(false_zero_coefficients(run)) for run in runs))
    has_statistics = any(figure.printed is not None for run in runs for figure in run.statistics)
    return [
        (
            "Coefficients",
            shown(coefficients, any(run.coefficients for run in runs)),
            "" if digits is None else f" ({counted(digits, 'correct digit')}{left_out})",
        ),
        ("Statistics", shown(statistics, has_statistics), ""),
        ("Decisions", decisions, ""),
    ]


def _paragraphs(review: Review, full: bool) -> Iterator[_Paragraph]:
    coefficients = {coefficient.name for run in review.runs for coefficient in run.coefficients}
    if variables := [f"{name} = {term}" for name, term in review.terms.items() if name not in coefficients]:
        yield _Sentence("Variables", "; ".join(variables))
    for run in review.runs:
        yield from _run(run, review.terms, full, first=run is review.runs[0])
    shown = review.decisions if full else review.decisions[:_MOST_DECISIONS]
    yield from (_Sentence("Changed decision", f"{decision}.") for decision in shown)
    if more := len(review.decisions) - len(shown):
        yield _Sentence("Changed decision", f"{more} more, which --full lists.")
    if not (review.decisions or review.doubts) and coefficients:
        yield _Sentence("", "Round-off changed no decision.")
    yield from (_Sentence("Doubt", f"{doubt}.") for doubt in review.doubts)
    yield from map(_defect, review.defects)
    yield from (_Sentence("Conclusion", f"{conclusion}.") for conclusion in review.conclusions)


# An audit as text, in lines of up to 100 columns.

_WIDTH, _WIDEST_CELL, _GAP = 100, 46, 2
_UNBROKEN_EQUALS = "\u00a0=\u00a0"


def _wrapped(text: str) -> list[str]:
    joined = printable(text).replace(" = ", _UNBROKEN_EQUALS)
    lines = textwrap.wrap(joined, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    return [line.replace("\u00a0", " ") for line in lines]


def _clipped(label: str) -> str:
    return label if len(label) <= _WIDEST_CELL else label[: _WIDEST_CELL - 3] + "..."


def _table_as_text(table: _Table) -> Iterator[str]:
    """Columns that do not fit go on below, beside the same labels."""
    labels = [_clipped(printable(row[0])) for row in table.rows]
    starts = [" " * _GAP + label.ljust(max(map(len, labels))) for label in labels]
    lines = starts
    for column in list(zip(*table.rows, strict=True))[1:]:
        width = _GAP + max(map(len, column))
        if len(lines[0]) + width > _WIDTH and lines is not starts:
            yield from lines
            lines = starts
        lines = [line + cell.rjust(width) for line, cell in zip(lines, column, strict=True)]
    for line in lines:
        if len(line) <= _WIDTH:
            yield line
        else:
            yield from _wrapped(" ".join(line.split()))


def _verdict(judged: Audited | Review) -> Iterator[str]:
    yield from _wrapped(f"{judged.verdict}: {judged.reason}.")
    parts = (f"{name}: {verdict}{digits}." for name, verdict, digits in _named_parts(judged))
    yield from _wrapped(" ".join(parts))


def _lines(audit: Audited, full: bool) -> Iterator[str]:
    yield from _verdict(audit)
    yield from _wrapped(f"{audit.subject}, against true values; limits at alpha = {audit.alpha:g}")
    for review in audit.reviews:
        yield from ("", *_wrapped(review.title))
        if len(audit.reviews) > 1:
            yield from _verdict(review)
        for one in _paragraphs(review, full):
            if isinstance(one, _Sentence):
                yield from _wrapped(": ".join(filter(None, one)))
            else:
                yield from _table_as_text(one)


def as_text(audit: Audited, full: bool) -> Iterator[str]:
    return (f"{line}\n" for line in _lines(audit, full))


# An audit as a web page.

TONES = {"wrong": "bad", "doubtful": "unsure", "sound": "good"}
_LEAD_TONES = TONES | {"Changed decision": "bad", "Doubt": "unsure", "Defect": "unsure"}


def _sentence(sentence: _Sentence) -> str:
    lead, text = map(escaped, sentence)
    if not lead:
        return f"<p>{text}</p>\n"
    return f'<p><b class="{_LEAD_TONES.get(sentence.lead, "")}">{lead}{":" if text else ""}</b> {text}</p>\n'


def _table_as_html(table: _Table) -> Iterator[str]:
    yield f'<table class="figures" style="--columns:{len(table.rows[0]) - 1}">\n'
    for k, row in enumerate(table.rows):
        tag = "td" if k else "th"
        cells = "".join(f"<{tag}>{escaped(cell)}</{tag}>" for cell in row)
        yield f'<tr class="poor">{cells}</tr>\n' if k in table.poor else f"<tr>{cells}</tr>\n"
    yield "</table>\n"


def _parts(judged: Audited | Review) -> str:
    cells = (
        f'<span>{name}: <b class="{TONES.get(verdict, "")}">{verdict}</b>{digits}</span>'
        for name, verdict, digits in _named_parts(judged)
    )
    return f'<p class="parts">{" ".join(cells)}</p>\n'


def _body(audit: Audited, full: bool) -> Iterator[str]:
    yield verdict_banner(audit.verdict, f"{audit.reason}.", TONES[audit.verdict])
    yield _parts(audit)
    yield f'<p class="faint">Printed against true values; limits at alpha = {audit.alpha:g}.</p>\n'
    for review in audit.reviews:
        yield f"<h2>{escaped(review.title)}</h2>\n"
        if len(audit.reviews) > 1:
            yield _sentence(_Sentence(review.verdict, f"{review.reason}."))
            yield _parts(review)
        for one in _paragraphs(review, full):
            if isinstance(one, _Sentence):
                yield _sentence(one)
            else:
                yield from _table_as_html(one)


def as_html(audit: Audited, full: bool) -> Iterator[str]:
    return page(audit.subject, _body(audit, full))
