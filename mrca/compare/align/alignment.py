"""Our listing laid beside a printout: the pairs of lines, and what stands in each figure's place."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from mrca.compare.align.anchors import Pair
from mrca.compare.align.cutting import between, figure_spans, spans_of
from mrca.compare.align.lines import likeness, paired_lines
from mrca.compare.findings import Coverage, Finding, Kind
from mrca.compare.listings import OurFigure, OurListing
from mrca.compare.printout import Printout
from mrca.numerals.glyphs import count_digits, squeezed
from mrca.numerals.numbers import last_place, value_of

_MOST_ULPS = 1e300  # keeps a distance within JSON's numbers


class FigureMatch(NamedTuple):
    """One of our figures, the plain `text` that the printout has in its place, if any, and where that is."""

    figure: OurFigure
    text: str
    line_index: int
    start: int

    @property
    def is_verbatim(self) -> bool:
        """Whether their text is ours, apart from blanks."""
        return squeezed(self.text) == squeezed(self.figure.text)


class LinePair(NamedTuple):
    """The indices of two lines, with their figures and with both sides' text around the figures."""

    ours: int
    theirs: int
    matches: list[FigureMatch]
    captions: list[tuple[str, str]]


class Alignment:
    def __init__(
        self,
        listing: OurListing,
        printout: Printout,
        taken: Collection[int] = (),
        pairs: list[Pair] | None = None,
    ) -> None:
        """`taken` has the lines of the printout in which the run is not to be looked for."""
        self.listing, self.printout, self.taken = listing, printout, taken
        if pairs is None:
            pairs = [pair for pair in paired_lines(listing, printout, taken) if pair[1] not in taken]
        self.pairs = pairs

    def with_printout(self, printout: Printout) -> "Alignment":
        """Return the same pairs of lines, in a printout whose lines are spelled a little otherwise."""
        return Alignment(self.listing, printout, self.taken, self.pairs)

    def is_verbatim(self, i: int, j: int) -> bool:
        """Tell whether their line `j` is our line `i`, apart from blanks."""
        return self.listing.keys[i] == self.printout.keys[j]

    def line_pair(self, i: int, j: int) -> LinePair:
        ours, theirs, figures = self.listing.texts[i], self.printout.texts[j], self.listing.figures_on(i)
        spans = figure_spans(ours, figures, theirs)
        matches = [
            FigureMatch(figure, theirs[start:stop], j, start)
            for figure, (start, stop) in zip(figures, spans, strict=True)
            if figure.kind != "furniture"
        ]
        captions = zip(between(ours, spans_of(figures)), between(theirs, spans), strict=True)
        return LinePair(i, j, matches, list(captions))

    @cached_property
    def line_pairs(self) -> list[LinePair]:
        return [self.line_pair(i, j) for i, j in self.pairs]

    @cached_property
    def matches(self) -> list[FigureMatch]:
        return [match for pair in self.line_pairs for match in pair.matches]

    def as_row_like(self, i: int, j: int) -> list[str] | None:
        """Return the figures of their line `j`, if it has the shape of our line `i` and about its length."""
        ours, theirs = self.listing.keys[i], self.printout.keys[j]
        if likeness(ours, theirs) <= 0 or 4 * abs(len(theirs) - len(ours)) >= len(theirs):
            return None
        return [match.text for match in self.line_pair(i, j).matches]

    def gaps(self) -> Iterator[tuple[range, range]]:
        """Yield the unpaired lines of both sides, wherever there are some between two pairs."""
        for (i, j), (next_i, next_j) in pairwise(self.pairs):
            if next_i - i > 1 or next_j - j > 1:
                yield range(i + 1, next_i), range(j + 1, next_j)

    def finding(self, kind: Kind, match: FigureMatch) -> Finding:
        figure, text, line, start = match
        if not text:
            return self.missing(figure)
        archived = self.printout.spot(line, start, len(text))
        return self.missing(figure)._replace(kind=kind, archived=archived, ulps=_ulps(figure, text))

    def missing(self, figure: OurFigure) -> Finding:
        label, run = (figure.label, figure.run) if self.listing.labelled else ("", "")
        spot = self.listing.spot(figure.line_index, figure.start, len(figure.text))
        return Finding("only in ours", spot, None, None, label, run)


def _ulps(figure: OurFigure, text: str) -> float | None:
    ours, theirs = value_of(figure.text), value_of(squeezed(text))
    if figure.worded or ours is None or theirs is None or ours == theirs:
        return None
    # The exponent of a zero says nothing of its precision.
    unit = max(last_place(value) for value in (ours, theirs) if value)
    return min(float(abs(ours - theirs) / unit), _MOST_ULPS)


# Where the run lies in the printout, and how much of our listing is there.

_LINES_LOST_BY_OCR = 2  # a scan that lacks more of our lines is an excerpt
_SHARE_LOST_BY_OCR = 0.15  # so is one whose lines lack more than this share of their figures


def _is_cropped(alignment: Alignment, displaced: Sequence[FigureMatch]) -> bool:
    unequal = (alignment.line_pair(i, j) for i, j in alignment.pairs if not alignment.is_verbatim(i, j))
    lost = sum(not match.text for pair in unequal for match in pair.matches) - len(displaced)
    return lost > 0 and lost > _SHARE_LOST_BY_OCR * len(alignment.matches)


def _runs_shown(listing: OurListing, shown: set[int]) -> dict[str, bool]:
    """Tell for each run whether any of its numbers is on the `shown` lines. A listing file has no runs."""
    runs: dict[str, bool] = {}
    if not listing.labelled:
        return runs
    for i in range(len(listing.lines)):
        for figure in listing.numbers_on(i):
            runs[figure.run] = runs.get(figure.run, False) or i in shown
    return runs


def _lacks_lines(alignment: Alignment, shown: set[int]) -> bool:
    keys = alignment.listing.keys
    first, last = min(shown), max(shown)
    if any(alignment.listing.is_own(i) for i in (*range(first), *range(last + 1, len(keys)))):
        return True
    unseen = {i for i, key in enumerate(keys) if i not in shown and count_digits(key)}
    # Where the printout has lines in their place, ours are illegible rather than left out.
    illegible = sum(min(len(unseen.intersection(ours)), len(theirs)) for ours, theirs in alignment.gaps())
    return len(unseen) - illegible > min(_LINES_LOST_BY_OCR, len(keys) // 10)


def coverage(
    alignment: Alignment, displaced: Sequence[FigureMatch], scan: bool
) -> tuple[Coverage, list[int]]:
    """Return the coverage, and the indices of the printout's lines that are no part of the run."""
    listing, printout = alignment.listing, alignment.printout
    pairs = [*alignment.pairs, *((match.figure.line_index, match.line_index) for match in displaced)]
    ours, theirs = {i for i, _ in pairs}, {j for _, j in pairs}
    others, runs = [j for j in range(len(printout.lines)) if j not in theirs], _runs_shown(listing, ours)
    excerpt = (
        not all(runs.values())
        or _lacks_lines(alignment, ours)
        or (scan and _is_cropped(alignment, displaced))
    )
    found = Coverage(
        first=printout.spot(min(theirs, key=printout.turns.__getitem__)),
        last=printout.spot(max(theirs, key=printout.turns.__getitem__)),
        lines=len(theirs),
        other_lines=len(others),
        other_lines_within=max(theirs) - min(theirs) + 1 - len(theirs),
        excerpt=excerpt,
        runs=[run for run, shown in runs.items() if shown],
        all_runs=len(runs),
        pages=sorted({listing.lines[i].page for i in ours}),
        all_pages=listing.lines[-1].page,
    )
    return found, others
