"""What the printout has in the place of each of our figures and captions."""

from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from mrca.compare.alignment import paired_lines
from mrca.compare.cutting import between, cut, spans_of
from mrca.compare.findings import Finding, Kind
from mrca.compare.glyphs import squeezed
from mrca.compare.numbers import last_place, value_of
from mrca.compare.printout import Printout
from mrca.compare.sheets import Sheet
from mrca.printer.listing import Figure

_MOST_ULPS = 1e300


class Sighting(NamedTuple):
    """`text` is plain, and empty if the figure's place is; `line` and `start` index the printout."""

    figure: Figure
    text: str
    line: int
    start: int


class Cut(NamedTuple):
    """A pair of lines. `captions` has our text and theirs, before, between and after the figures."""

    ours: int
    theirs: int
    sightings: list[Sighting]
    captions: list[tuple[str, str]]


class Collation:
    def __init__(self, sheet: Sheet, printout: Printout, taken: Collection[int] = ()) -> None:
        """`taken` has lines of the printout where the run is not to be looked for."""
        self.sheet, self.printout, self.taken = sheet, printout, taken
        self.pairs = [pair for pair in paired_lines(sheet, printout, taken) if pair[1] not in taken]

    def cut(self, i: int, j: int) -> Cut:
        ours, theirs, figures = self.sheet.texts[i], self.printout.texts[j], self.sheet.figures_on(i)
        spans = cut(ours, figures, theirs)
        sightings = [
            Sighting(figure, theirs[start:stop], j, start)
            for figure, (start, stop) in zip(figures, spans, strict=True)
            if figure.kind != "furniture"
        ]
        captions = zip(between(ours, spans_of(figures)), between(theirs, spans), strict=True)
        return Cut(i, j, sightings, list(captions))

    @cached_property
    def cuts(self) -> list[Cut]:
        return [self.cut(i, j) for i, j in self.pairs]

    def gaps(self) -> Iterator[tuple[range, range]]:
        """The unpaired lines of each side between one pair and the next."""
        for (i, j), (next_i, next_j) in pairwise(self.pairs):
            if next_i - i > 1 or next_j - j > 1:
                yield range(i + 1, next_i), range(j + 1, next_j)

    def finding(self, kind: Kind, sighting: Sighting) -> Finding:
        figure, text, line, start = sighting
        if not text:
            return self.missing(figure)
        archived = self.printout.spot(line, start, len(text))
        return self.missing(figure)._replace(kind=kind, archived=archived, ulps=_ulps(figure, text))

    def missing(self, figure: Figure) -> Finding:
        label, run = (figure.label, figure.run) if self.sheet.labelled else ("", "")
        return Finding("only in ours", self.sheet.spot_of(figure), None, None, label, run)


def _ulps(figure: Figure, text: str) -> float | None:
    ours, theirs = value_of(figure.text), value_of(squeezed(text))
    if figure.worded or ours is None or theirs is None or ours == theirs:
        return None
    # The exponent of a zero says nothing of its precision.
    unit = max(last_place(value) for value in (ours, theirs) if value)
    return min(float(abs(ours - theirs) / unit), _MOST_ULPS)
