"""Characters and words with their places and certainties, and the lines of text that they make.

A word that was read on a printer's grid knows its column. For any other, the usual width of a character
gives a pitch, and the word goes to the column nearest to its left edge. Text that is on no grid still keeps
its words in order and apart.
"""

import struct
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

SURE = 0.99  # the least certainty of a character that is called sure
UNKNOWN = "\N{REPLACEMENT CHARACTER}"  # stands for ink that is like no character
MOST_READINGS = 3
_RECORD = struct.Struct(f"<2I2?{MOST_READINGS}H{MOST_READINGS}f4f")


Edges = Sequence[float]  # left, top, right and bottom, in fractions of the upright page


class Shape(NamedTuple):
    """How a printer strikes a character, as far as that has been learnt."""

    text: str
    picture: str  # a PNG, in base64


class Candidate(NamedTuple):
    """What a character may be, and the chance that it is."""

    text: str
    certainty: float


class Character(NamedTuple):
    """`line` and `column` count from 0 in the page's text. The edges are fractions of the upright page.

    The first reading is the one in the text. It is a blank where ink was taken for dirt.
    """

    line: int
    column: int
    on_grid: bool  # if not, the certainty is the model's own, which is too confident
    by_unread: bool  # whether ink that was not read lies in its line, or between that and the next
    readings: Sequence[Candidate]
    left: float
    top: float
    right: float
    bottom: float

    @property
    def text(self) -> str:
        return self.readings[0].text

    @property
    def certainty(self) -> float:
        return self.readings[0].certainty

    @property
    def is_sure(self) -> bool:
        return self.certainty >= SURE and self.text != UNKNOWN


class Characters:
    """A page's characters in reading order, packed, since a long document has millions."""

    def __init__(self, packed: bytes = b"") -> None:
        self.packed = packed

    @classmethod
    def of(cls, characters: Iterable[Character]) -> "Characters":
        records = []
        for line, column, on_grid, by_unread, readings, *edges in characters:
            texts, certainties = zip(
                *[*readings, *[("\0", 0.0)] * MOST_READINGS][:MOST_READINGS], strict=True
            )
            records.append(
                _RECORD.pack(line, column, on_grid, by_unread, *map(ord, texts), *certainties, *edges)
            )
        return cls(b"".join(records))

    def __len__(self) -> int:
        return len(self.packed) // _RECORD.size

    def __iter__(self) -> Iterator[Character]:
        for line, column, on_grid, by_unread, *fields in _RECORD.iter_unpack(self.packed):
            readings = zip(fields[:MOST_READINGS], fields[MOST_READINGS:], strict=False)
            yield Character(
                line,
                column,
                on_grid,
                by_unread,
                [Candidate(chr(c), p) for c, p in readings if c],
                *fields[-4:],
            )


_ONE_BLANK = 1.7  # pitches; a narrower gap is a single blank, wherever the grid lies
_SINGLE_SPACING = 1.5  # heights of a word; lines that are farther apart have an empty one between them
_WIDEST_LINE = 1000  # columns, so that microscopic type cannot ask for millions of blanks
_LONGEST_SKIP = 100  # lines, likewise


class Box(NamedTuple):
    """A stretch of one text line (`last` is exclusive), and its place in fractions of the upright page."""

    first: int
    last: int
    left: float
    top: float
    right: float
    bottom: float


class Word(NamedTuple):
    """A word and its place, whose edges are fractions of the upright page."""

    text: str
    left: float
    top: float
    right: float
    bottom: float
    readings: Sequence[Sequence[Candidate]] = ()  # of each character; none for a text layer
    cell: tuple[int, int] | None = None  # which grid of the page it is on, and in which column it starts


class PageWords(NamedTuple):
    regions: list[list[list[Word]]]  # in reading order, each with its rows from top to bottom
    turns: int = 0  # quarter turns anticlockwise that set the page upright
    skew: float = 0.0  # degrees anticlockwise that then set it level
    unread: Sequence[Edges] = ()  # each stretch of ink that could be print, but was not read
    alphabets: Sequence[Sequence[Shape]] = ()  # of the printers that first appear on this page


class PageText(NamedTuple):
    lines: list[str]
    boxes: list[list[Box]]  # for each line
    characters: Characters
    unread: list[Edges]


def typeset(page: PageWords) -> PageText:
    """Set a page's regions one after the other, each with its own margin, and an empty line between."""
    lines: list[str] = []
    boxes: list[list[Box]] = []
    characters: list[Character] = []
    for rows in page.regions:
        region = list(_lines(rows))
        if region and lines:
            region.insert(0, ("", [], []))
        tops = [placed[0].top for _, placed, _ in region if placed]
        for line, placed, read in region:
            if placed:
                next_top = min((top for top in tops if top > placed[0].top), default=1)
                by_unread = any(_reaches(edges, placed[0], next_top) for edges in page.unread)
                characters += (cell._replace(line=len(lines), by_unread=by_unread) for cell in read)
            lines.append(line)
            boxes.append(placed)
    return PageText(lines, boxes, Characters.of(characters), sorted(page.unread, key=lambda edges: edges[1]))


def _reaches(edges: Edges, word: Box, next_top: float) -> bool:
    """Whether some ink lies in a word's line, or between it and the next line, by more than its fringe."""
    return min(edges[3], next_top) - max(edges[1], word.top) > (word.bottom - word.top) / 4


def _lines(rows: list[list[Word]]) -> Iterator[tuple[str, list[Box], list[Character]]]:
    """Set rows of words as lines. A blank word marks the margin in a text layer, and is dirt on a grid."""
    rows = [row for row in rows if any(word.text.strip() for word in row)]
    words = [word for row in rows for word in row if word.text.strip() or not word.readings]
    if not words:
        return
    pitch = max(median((word.right - word.left) / len(word.text) for word in words), 1 / _WIDEST_LINE)
    on_grid = [word for word in words if word.cell]  # a stamp or a note beside a listing is not its margin
    margin = min(word.left for word in (on_grid if 2 * len(on_grid) > len(words) else words))
    offsets: dict[int, int] = {}  # from each grid's columns to the text's
    for (grid, column), left in sorted((word.cell, word.left) for word in words if word.cell):
        offsets.setdefault(grid, round((left - margin) / pitch) - column)
    for row, skipped in zip(rows, _skipped_lines(rows), strict=True):
        yield from (("", [], []) for _ in range(skipped))
        line = ""
        characters: list[Character] = []
        placed: list[Box] = []
        for word in row:
            column = max(0, round((word.left - margin) / pitch))
            if word.cell:
                column = word.cell[1] + offsets[word.cell[0]] if word.cell[0] in offsets else column
            elif placed:
                close = word.left - placed[-1].right < _ONE_BLANK * pitch
                column = len(line) + 1 if close else max(column, len(line) + 2)
            box = Box(column, column + len(word.text), *(min(max(edge, 0.0), 1.0) for edge in word[1:5]))
            characters += _characters(word, box)
            if word.text.strip():
                line = line.ljust(column) + word.text
                placed.append(box)
        yield line, placed, characters


def _characters(word: Word, box: Box) -> Iterator[Character]:
    """The characters of a word. Sure dirt is left out, and dirt in the left margin gets the first column."""
    width = (box.right - box.left) / len(word.text)
    for k, readings in enumerate(word.readings):
        left = box.left + k * width
        edges = left, box.top, left + width, box.bottom
        character = Character(0, max(0, box.first + k), bool(word.cell), False, readings, *edges)
        if character.text != " " or not character.is_sure:
            yield character


def _skipped_lines(rows: list[list[Word]]) -> list[int]:
    """How many empty lines come before each row."""
    height = median(word.bottom - word.top for row in rows for word in row)
    steps = [below[0].bottom - above[0].bottom for above, below in pairwise(rows)]
    single = [step for step in steps if height / 2 < step < _SINGLE_SPACING * height]
    double = [step / 2 for step in steps if step < 2 * _SINGLE_SPACING * height and step > height]
    leading = max(median(single or double or [height]), 1 / _WIDEST_LINE)
    return [0, *(min(max(round(step / leading) - 1, 0), _LONGEST_SKIP) for step in steps)]
