"""Matching a page's text, as a user has corrected it, with the characters that were read on that page."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mrca.paper.words import Character


class Label(NamedTuple):
    """What a cell really holds. Its middle is given in fractions of the upright page."""

    x: float
    y: float
    text: str  # a blank for dirt


def likeness(corrected: Sequence[str], lines: Sequence[str]) -> float:
    """The share of the words of two texts that they have in common."""
    ours, theirs = ({word for line in text for word in line.split()} for text in (lines, corrected))
    return len(ours & theirs) / max(1, len(ours | theirs))


def labels_of(corrected: Sequence[str], characters: Iterable[Character]) -> list[Label]:
    """Pair the lines so that most characters agree. Either side may have lines that the other lacks."""
    rows = defaultdict(list)
    for character in characters:
        if character.on_grid:
            rows[character.line].append(character)
    best: list[tuple[int, list[Label]]] = [(0, [])] * (len(rows) + 1)  # for the first so many rows
    for line in filter(str.strip, corrected):
        following = [best[0]]
        for k, row in enumerate(rows.values()):
            agreeing, labels = _labelled(line, row)
            paired = best[k][0] + agreeing, best[k][1] + labels
            following.append(max(following[k], best[k + 1], paired, key=lambda choice: choice[0]))
        best = following
    return best[-1][1]


def _labelled(line: str, row: list[Character]) -> tuple[int, list[Label]]:
    """How many characters of a row agree with a line, and their labels. Most must, or it is another line.

    A character goes with the one in its column, or, if blanks have been changed, with the one in its turn.
    """
    pairings = [[(cell, line[cell.column : cell.column + 1] or " ") for cell in row]]
    printed, typed = [cell for cell in row if cell.text != " "], "".join(line.split())
    if len(printed) == len(typed):
        pairings.append(list(zip(printed, typed, strict=True)))
    counts = [sum(cell.text == text != " " for cell, text in pairs) for pairs in pairings]
    if 2 * max(counts) < len(typed):
        return 0, []
    pairs = pairings[counts.index(max(counts))]
    return max(counts), [
        Label((cell.left + cell.right) / 2, (cell.top + cell.bottom) / 2, text)
        for cell, text in pairs
        if " " <= text <= "~"
    ]
