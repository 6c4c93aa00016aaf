"""The tests of the rules for a scan that is judged by its ink."""

from collections import Counter
from math import exp, factorial

from mrca.compare.align.alignment import FigureMatch
from mrca.compare.evidence import continuity
from mrca.compare.evidence.ink import Ink
from mrca.foundation.diagnostics import counted
from mrca.numerals.glyphs import edit_distance, squeezed
from mrca.numerals.numbers import count_numbers

# After a second look, about one character is sure and yet wrong for every so many that are unsure.
_UNSURE_PER_MISREADING = 300
_BY_CHANCE = 0.005  # if misreading explains the contradictions with a lower chance, the deck differs
_COMMON_DIGIT = 10  # times that a digit must occur, to show how it is read
_MOST_UNSETTLED = 0.15  # of the figures


def misnamed_digit(ink: Ink) -> str | None:
    """The reader has learnt a digit's shape under another name. No deck changes one digit everywhere."""
    for ours, readings in ink.digits_read_as.items():
        (theirs, count), total = readings.most_common(1)[0], readings.total()
        if theirs != ours and count >= max(_COMMON_DIGIT, 0.8 * total):
            return f"{theirs} nearly wherever we have {ours}"
    return None


def _is_strong(ink: Ink, match: FigureMatch) -> bool:
    """Tell whether a contradiction counts. In faint print a sign, a first point or a figure may fade."""
    ours, theirs = squeezed(match.figure.text), squeezed(match.text)
    return not (ink.is_faint and theirs in ("", ours.removeprefix("-"), ours.lstrip("-.")))


def several_contradictions(ink: Ink) -> str | None:
    """More characters contradict us than misreading would explain. At most three count in one figure."""
    strong = [match for match in ink.differing if _is_strong(ink, match)]
    count = sum(
        min(3, edit_distance(squeezed(m.figure.text), squeezed(m.text)) + (not m.text)) for m in strong
    )
    expected = ink.unsure_share * sum(len(match.text) for match in ink.shown) / _UNSURE_PER_MISREADING
    by_chance = 1 - sum(exp(-expected) * expected**k / factorial(k) for k in range(min(count, 100)))
    return counted(len(strong), "figure") if count > 1 and by_chance < _BY_CHANCE else None


def repeated_contradiction(ink: Ink) -> str | None:
    """The same text stands for the same figure of ours twice, and ours is never there."""
    strong = (match for match in ink.differing if _is_strong(ink, match))
    counts = Counter((match.figure.text, squeezed(match.text)) for match in strong)
    shown = Counter(match.figure.text for match in ink.shown)
    repeated = ((ours, theirs) for (ours, theirs), count in counts.items() if 1 < count == shown[ours])
    return next((f"{theirs} wherever we have {ours}" for ours, theirs in repeated), None)


def _named(ink: Ink, index: int) -> str:
    return " ".join(ink.listing.lines[index].text.split())[:60]


def absent_lines(ink: Ink) -> str | None:
    return _named(ink, ink.absent_lines[0].start) if ink.absent_lines else None


def _place(ink: Ink, index: int) -> str:
    line = ink.printout.lines[index]
    return f"line {line.number} of {line.file}, page {line.page}"


def added_figures(ink: Ink) -> str | None:
    numbers = sum(count_numbers(ink.printout.texts[j]) for j in ink.added_lines)
    return _place(ink, ink.added_lines[0]) if numbers > 1 else None


def lone_contradiction(ink: Ink) -> str | None:
    """Name the first thing that the ink contradicts: a figure, a line's other text, or a line of its own."""
    for figure, text, *_ in ink.differing:
        return f"{text or 'nothing'} where we have {figure.text}"
    for finding in ink.changed_lines:
        return f"other text in line {finding.archived.line if finding.archived else ''}"
    return next((f"a line that we lack, {_place(ink, j)}" for j in ink.added_lines), None)


def blank_paper(ink: Ink) -> str | None:
    return next((_named(ink, i) for i in continuity.lines_on_blank_paper(ink.alignment)), None)


def mostly_unsettled(ink: Ink) -> bool:
    return ink.unsettled > max(2, _MOST_UNSETTLED * ink.compared)
