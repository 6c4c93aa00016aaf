"""From pictures of pages to their words, in two steps.

`lay_out` divides one page into regions, cuts those into cells, and reads at once what is on no grid.
`transcribe` then reads the cells of several pages together, so that they teach one another their type.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from typing import NamedTuple

import cv2
import numpy as np

from mrca.paper import prose
from mrca.paper.corrections import Label
from mrca.paper.grid import STRAY, Cells
from mrca.paper.learning import read_grids
from mrca.paper.marks import WHITE, Grey, Numbers, middles, upright
from mrca.paper.position import LevelPage, level_page, with_rows
from mrca.paper.recogniser import MODEL
from mrca.paper.regions import Rectangle, dark_areas, find_regions, unread_ink
from mrca.paper.words import SURE, Candidate, PageWords, Word

_REVISION = 9  # raise it with any change that reads a page differently, so that the cache is not used


class Region(NamedTuple):
    grids: list[Cells]
    prose: dict[int, list[Word]]  # by row


class PageLayout(NamedTuple):
    """All edges in it are fractions of the whole page."""

    turns: int
    skew: float
    regions: list[Region]
    unread: Numbers  # the edges of ink that is in no cell and no word

    @property
    def grids(self) -> list[Cells]:
        return [cells for region in self.regions for cells in region.grids]


@cache
def engine() -> bytes:
    versions = [version(package) for package in ("rapidocr", "onnxruntime", "pypdfium2", "pillow")]
    return repr((_REVISION, MODEL, versions, cv2.__version__)).encode()


def lay_out(grey: Grey) -> PageLayout | None:
    """Return None for a page without print."""
    page = level_page(grey)
    if page is None:
        return None
    rectangles = find_regions(page.marks, page.grey.shape)
    regions = [_region(page, rectangle) for rectangle in rectangles]
    boxes = [cells.edges for region in regions for cells in region.grids]
    boxes += [np.array([word[1:5]]) for region in regions for row in region.prose.values() for word in row]
    read = np.vstack([np.zeros((0, 4)), *boxes])
    unread = unread_ink(page.grey, _dark_areas(grey, page), read, page.size)
    return PageLayout(page.turns, page.skew, regions, unread)


def _dark_areas(grey: Grey, page: LevelPage) -> Grey:
    """These are sought in the picture as it came, since cleaning makes a wide bar white."""
    small = cv2.resize(grey, [1 + side // 4 for side in grey.shape[::-1]], interpolation=cv2.INTER_AREA)
    dark = dark_areas(small, page.size * max(small.shape) / max(page.grey.shape))
    return np.asarray(upright(WHITE - WHITE * dark, page.turns, page.skew) == 0, np.uint8)


def _region(page: LevelPage, rectangle: Rectangle) -> Region:
    left, top, right, bottom = rectangle
    grey = page.grey[top:bottom, left:right]
    part = page if grey.shape == page.grey.shape else with_rows(grey.copy(), page.turns, page.skew)
    if part is None:
        return Region([], {})

    def on_page(edges: Numbers) -> Numbers:
        return np.asarray((edges * (grey.shape[::-1] * 2) + (left, top) * 2) / (page.grey.shape[::-1] * 2))

    rows = {number: prose.read_row(part.grey, row, part.size) for number, row in part.off_grid.items()}
    for words in rows.values():
        for k, word in enumerate(words):
            x0, y0, x1, y1 = on_page(np.array(word[1:5])).tolist()
            words[k] = word._replace(left=x0, top=y0, right=x1, bottom=y1)
    return Region([cells._replace(edges=on_page(cells.edges)) for cells in part.grids], rows)


def transcribe(layouts: list[PageLayout], corrections: list[list[Label]]) -> Iterator[PageWords]:
    """`corrections` has for each page what a user says that its cells are."""
    grids = [
        (cells, labels) for layout, labels in zip(layouts, corrections, strict=True) for cells in layout.grids
    ]
    readings = read_grids([cells for cells, _ in grids], [_by_cell(*grid) for grid in grids])
    for layout in layouts:
        regions, unread, alphabets = [], layout.unread.tolist(), []
        for region in layout.regions:
            rows = dict(region.prose)
            for number, cells in enumerate(region.grids):
                read = next(readings)
                if read.cells:
                    rows |= _words(cells, _without_margin_dirt(cells, read.cells), number)
                else:
                    unread += _row_edges(cells)
                if read.alphabet:
                    alphabets.append(read.alphabet)
            regions.append([rows[row] for row in sorted(rows)])
        yield PageWords(regions, layout.turns, layout.skew, unread, alphabets)


def _by_cell(cells: Cells, labels: list[Label]) -> dict[int, str]:
    """Those labels that lie on this grid, by the index of their cell."""
    centres, halves = middles(cells.edges).T, (cells.edges[:, 2:] - cells.edges[:, :2]) / 2
    found = {}
    for x, y, text in labels:
        distances = (np.abs(centres - (x, y)) / halves).max(axis=1)
        if distances.min() < 1:
            found[int(distances.argmin())] = text
    return found


def _row_edges(cells: Cells) -> list[list[float]]:
    rows = np.split(cells.edges, np.flatnonzero(np.diff(cells.rows)) + 1)
    return [[*row[:, :2].min(axis=0).tolist(), *row[:, 2:].max(axis=0).tolist()] for row in rows]


def _without_margin_dirt(cells: Cells, readings: list[list[Candidate]]) -> list[list[Candidate]]:
    """Take for dirt what is unsure, and has blank columns between it and every column with sure print."""
    is_print = np.array([first.certainty >= SURE and first.text.isalnum() for first, *_ in readings])
    if not is_print.any():
        return readings
    columns = np.unique(cells.columns)
    blocks = np.cumsum(np.diff(columns, prepend=columns[0]) > STRAY)[np.searchsorted(columns, cells.columns)]
    is_sure = np.array([first.certainty >= SURE for first, *_ in readings])
    for cell in np.flatnonzero((blocks < blocks[is_print].min()) & ~is_sure).tolist():
        others = [reading for reading in readings[cell] if reading.text != " "]
        readings[cell] = [Candidate(" ", max(0, 1 - sum(other.certainty for other in others))), *others]
    return readings


def _words(cells: Cells, readings: list[list[Candidate]], grid: int) -> dict[int, list[Word]]:
    """The words of each row. A cell that is taken for dirt is a word of its own, a blank."""
    is_dirt = np.array([reading[0].text == " " for reading in readings])
    apart = cells.word_breaks() | is_dirt[1:] | is_dirt[:-1]
    ends = [*(np.flatnonzero(apart) + 1).tolist(), len(readings)]
    rows = defaultdict(list)
    for start, end in zip([0, *ends], ends, strict=False):
        edges = cells.edges[start:end]
        top, bottom = edges[:, 1::2].mean(axis=0).tolist()
        text = "".join(reading[0].text for reading in readings[start:end])
        place = grid, int(cells.columns[start])
        rows[int(cells.rows[start])].append(
            Word(text, float(edges[0, 0]), top, float(edges[-1, 2]), bottom, readings[start:end], place)
        )
    return rows
