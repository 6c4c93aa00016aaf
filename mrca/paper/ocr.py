"""From pictures of pages to their words, in two steps.

`lay_out` cuts one page into cells, and reads at once what is on no grid. `transcribe` then reads the cells
of several pages together, so that they teach one another their type.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from typing import NamedTuple

import cv2
import numpy as np

from mrca.paper import prose
from mrca.paper.grid import Cells
from mrca.paper.learning import read_grids
from mrca.paper.marks import Grey
from mrca.paper.position import level_page
from mrca.paper.recogniser import MODEL
from mrca.paper.words import Candidate, PageWords, Word

_REVISION = 7  # raise it with any change that reads a page differently, so that the cache is not used


class PageLayout(NamedTuple):
    turns: int
    skew: float
    grids: list[Cells]
    prose: dict[int, list[Word]]  # by row


@cache
def engine() -> bytes:
    versions = [version(package) for package in ("rapidocr", "onnxruntime", "pypdfium2", "pillow")]
    return repr((_REVISION, MODEL, versions, cv2.__version__)).encode()


def lay_out(grey: Grey) -> PageLayout | None:
    """Return None for a page without print."""
    page = level_page(grey)
    if page is None:
        return None
    words = {number: prose.read_row(page.grey, row, page.size) for number, row in page.off_grid.items()}
    return PageLayout(page.turns, page.skew, page.grids, words)


def transcribe(layouts: list[PageLayout]) -> Iterator[PageWords]:
    readings = read_grids([cells for layout in layouts for cells in layout.grids])
    for layout in layouts:
        rows = dict(layout.prose)
        for number, cells in enumerate(layout.grids):
            if read := next(readings):
                rows |= _words(cells, read, number)
        yield PageWords([rows[row] for row in sorted(rows)], layout.turns, layout.skew)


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
