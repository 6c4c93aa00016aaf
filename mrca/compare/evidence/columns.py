"""Find the points of a printer plot that stand in another column than ours.

Spacing does not count as a rule, since copies lose or change it. But a plot says everything by spacing. So
where the words and numbers of a job's own lines have kept their columns, its other marks must have too.
"""

import re
from collections import Counter
from typing import NamedTuple

from mrca.compare.align.alignment import Alignment
from mrca.compare.align.anchors import Pair
from mrca.numerals.glyphs import count_digits
from mrca.numerals.numbers import has_words

_KEPT_SHARE = 0.9  # of the lines; if fewer have their words and numbers in place, spacing is lost


class _Shifts(NamedTuple):
    """How many columns to the right of ours a line has each of its words and numbers, and each other mark."""

    fixed: list[int]
    plotted: list[int]


def _shifts(alignment: Alignment, i: int, j: int) -> _Shifts:
    ours, theirs = alignment.listing.texts[i], alignment.printout.texts[j]
    as_text = {
        k for f in alignment.listing.figures_on(i) if f.worded for k in range(f.start, f.start + len(f.text))
    }
    their_columns, shifts = (mark.start() for mark in re.finditer(r"\S", theirs)), _Shifts([], [])
    for word in re.finditer(r"\S+", ours):
        is_fixed = has_words(word[0]) or count_digits(word[0])
        for column in range(*word.span()):
            kind = shifts.fixed if is_fixed and column not in as_text else shifts.plotted
            kind.append(next(their_columns) - column)
    return shifts


def lines_with_moved_points(alignment: Alignment) -> list[Pair]:
    return _moved_points(alignment) or []


def has_unchecked_plot(alignment: Alignment) -> bool:
    """Tell whether we print a plot whose columns the printout cannot show."""
    listing = alignment.listing
    own = (figure for i, _ in alignment.pairs if listing.is_own(i) for figure in listing.figures_on(i))
    points = sum(figure.worded and figure.kind == "result" and len(figure.text) == 1 for figure in own)
    return points > len(listing.namelist_lines) and _moved_points(alignment) is None


def _moved_points(alignment: Alignment) -> list[Pair] | None:
    """Return the lines that have a moved point, or None if the printout has not kept its spacing."""
    listing, printout = alignment.listing, alignment.printout
    pairs = [
        (i, j)
        for i, j in alignment.pairs
        if listing.is_own(i) and alignment.is_verbatim(i, j) and i not in listing.namelist_lines
    ]
    if all(listing.texts[i] == printout.texts[j] for i, j in pairs):
        return []
    if printout.is_respaced or not any("  " in printout.texts[j][1:] for _, j in alignment.pairs):
        return None
    shifts = {pair: _shifts(alignment, *pair) for pair in pairs}
    counts = Counter(shift for line in shifts.values() for shift in line.fixed)
    margin = (counts or Counter(s for line in shifts.values() for s in line.plotted)).most_common(1)[0][0]
    # A form feed may take up a column of a page's first line.
    slack = {(i, j): i in listing.page_tops or j in printout.page_tops for i, j in pairs}
    kept = {pair for pair in pairs if all(abs(s - margin) <= slack[pair] for s in shifts[pair].fixed)}
    if len(kept) < _KEPT_SHARE * len(pairs):
        return None
    return [pair for pair in sorted(kept) if any(abs(s - margin) > slack[pair] for s in shifts[pair].plotted)]
