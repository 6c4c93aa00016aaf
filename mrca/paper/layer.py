"""The printed lines of a PDF's text layer.

The order in which a PDF holds its characters means little: recognisers write a table column by column, and
an overprint comes as a second line. So the characters are put into rows by their baselines and into words
by their gaps. Of two in one place, the later is kept, unless it only underlines the earlier.
"""

from collections import Counter
from itertools import pairwise
from math import atan2, pi
from statistics import median
from typing import NamedTuple

import numpy as np

from mrca.numerals.glyphs import is_underline
from mrca.paper.geometry import find_skew, levelled
from mrca.paper.words import PageWords, Word

_SAME_ROW = 0.4  # of a character's height, between baselines
_SAME_PLACE = 0.3  # of a character's width
_WORD_GAP = 0.45  # likewise
_LEAST_SIZE = 1.0  # points


class Glyph(NamedTuple):
    """In points, right and down from the page's corner."""

    text: str
    x: float  # where its baseline starts
    y: float
    left: float
    top: float
    right: float
    bottom: float
    heading: tuple[float, float]  # the way in which its line runs

    @property
    def turns(self) -> int:
        """The quarter turns anticlockwise that set it upright."""
        return round(atan2(self.heading[1], self.heading[0]) / (pi / 2)) % 4

    def turned(self, width: float) -> "Glyph":
        """After a quarter turn anticlockwise of a page this wide."""
        edges = self.top, width - self.right, self.bottom, width - self.left
        return Glyph(self.text, self.y, width - self.x, *edges, (self.heading[1], -self.heading[0]))


def arrange(glyphs: list[Glyph], width: float, height: float) -> PageWords:
    turns = Counter(glyph.turns for glyph in glyphs).most_common(1)[0][0]
    glyphs = [glyph for glyph in glyphs if glyph.turns == turns]  # not a stamp along the margin
    for _ in range(turns):
        glyphs = [glyph.turned(width) for glyph in glyphs]
        width, height = height, width
    rows = [
        [
            Word(text, left / width, top / height, right / width, bottom / height)
            for text, left, top, right, bottom, *_ in _words(_underlines_first(row))
        ]
        for row in _rows(glyphs)
        if not all(glyph.text.isspace() for glyph in row)
    ]
    return PageWords(rows, turns)


def _rows(glyphs: list[Glyph]) -> list[list[Glyph]]:
    """Each in the file's order."""
    size = max(median(glyph.bottom - glyph.top for glyph in glyphs), _LEAST_SIZE)
    x, y = np.array([(glyph.x, glyph.y) for glyph in glyphs]).T
    down = levelled(x, y, find_skew(x, y, size))
    order = np.argsort(down)
    breaks = np.flatnonzero(np.diff(down[order]) > _SAME_ROW * size) + 1
    return [[glyphs[index] for index in sorted(row)] for row in np.split(order, breaks)]


def _underlines_first(row: list[Glyph]) -> list[Glyph]:
    """Reorder the passes of the printer over a row, so that the text covers its underline."""
    starts = [k for k, (before, glyph) in enumerate(pairwise(row), 1) if glyph.x <= before.x]
    passes = [row[start:stop] for start, stop in pairwise([0, *starts, len(row)])]
    passes.sort(key=lambda glyphs: not is_underline("".join(glyph.text for glyph in glyphs)))
    return [glyph for glyphs in passes for glyph in glyphs]


def _words(row: list[Glyph]) -> list[Word]:
    """In points. A blank at the start is kept as a word, since it shows where the margin is."""
    printed: list[tuple[int, Glyph]] = []
    for strike, glyph in sorted(enumerate(row), key=lambda struck: struck[1].x):
        if glyph.text.isspace():
            continue
        if printed and glyph.x - printed[-1][1].x < _SAME_PLACE * (glyph.right - glyph.left):
            earlier_strike, earlier = printed[-1]
            if strike == earlier_strike + 1 and glyph.text.islower():  # the letters of a ligature
                printed[-1] = strike, earlier._replace(text=earlier.text + glyph.text)
            elif strike > earlier_strike:
                printed[-1] = strike, glyph
        else:
            printed.append((strike, glyph))
    groups = [[printed[0][1]]]
    for (strike, before), (next_strike, after) in pairwise(printed):
        usual = max(before.right - before.left, after.right - after.left)
        spaced = next_strike == strike + 2 and row[strike + 1].text.isspace()
        if spaced or after.left - before.right > _WORD_GAP * usual:
            groups.append([])
        groups[-1].append(after)
    first = min(row, key=lambda glyph: glyph.x)
    if first.x < groups[0][0].x:
        groups.insert(0, [first._replace(top=groups[0][0].top, bottom=groups[0][0].bottom)])
    return [
        Word(
            "".join(glyph.text for glyph in group),
            group[0].left,
            min(glyph.top for glyph in group),
            group[-1].right,
            max(glyph.bottom for glyph in group),
        )
        for group in groups
    ]
