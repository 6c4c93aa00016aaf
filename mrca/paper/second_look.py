"""Looking again at a few cells, to see whether they could be other characters than were read.

The first reading learns from its own answers, so a slug that is always broken can teach the wrong shape.
Here the shapes are learnt only from cells that something else has confirmed. The cells in question teach
nothing: whoever asks says where to look, and never what is seen.
"""

from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mrca.paper.certainty import NOVEL, scale_of
from mrca.paper.files import PaperFile
from mrca.paper.limits import UnreadablePage
from mrca.paper.marks import Numbers
from mrca.paper.ocr import lay_out
from mrca.paper.pages import Page
from mrca.paper.recogniser import ALPHABET
from mrca.paper.typeface import Examples, Typeface
from mrca.paper.words import Character

_ENOUGH_EXAMPLES = 1500  # cells; further pages are not cut up again
_WORN = 1.5  # usual residuals; a cell that fits its first reading better than this is not worn
_NEARLY_AS_WELL = 2.2  # a worn cell may be a character whose residual is up to this many times its best


class Question(NamedTuple):
    page: int  # an index into the pages that are given
    cell: Character
    text: str  # the character that it might be


def look_again(
    pages: Sequence[Page], confirmed: Mapping[int, Sequence[Character]], questions: Sequence[Question]
) -> list[bool]:
    """Answer each question. `confirmed` has, by page, the cells that were certainly read rightly."""
    asked = {question.page for question in questions}
    pictures: list[Numbers] = []
    labels: list[int] = []
    for page in sorted(confirmed, key=lambda page: (page not in asked, -len(confirmed[page]))):
        if page in asked or len(labels) < _ENOUGH_EXAMPLES:
            pictures += [_picture(pages[page], cell) for cell in confirmed[page]]
            labels += [ALPHABET.find(cell.text) for cell in confirmed[page]]
    if not labels:
        return [False] * len(questions)
    examples = Examples(np.array(pictures), np.array(labels), np.arange(len(labels)), np.zeros(len(labels)))
    typeface = Typeface(examples)
    sample = slice(None, None, 1 + len(labels) // 500)
    usual = scale_of(typeface.residuals(examples.pictures[sample], examples.serials[sample])).usual
    cells = np.array([_picture(pages[question.page], question.cell) for question in questions])
    residuals = typeface.residuals(cells, np.full(len(cells), -1)) / usual
    return [_could_be(question, row) for question, row in zip(questions, residuals, strict=True)]


def _could_be(question: Question, residuals: Numbers) -> bool:
    as_read = residuals[ALPHABET.find(question.cell.text)]
    as_asked = min(residuals[ALPHABET.find(text)] for text in (question.text, question.text.lower()))
    if np.isinf(as_read):  # nothing confirms that shape
        return bool(as_asked < _NEARLY_AS_WELL * NOVEL)
    return bool(as_asked <= as_read or (as_read > _WORN and as_asked < _NEARLY_AS_WELL * as_read))


def _picture(page: Page, cell: Character) -> Numbers:
    middles, pictures = _cells_of(page.source, page.number)
    middle = (cell.left + cell.right) / 2, (cell.top + cell.bottom) / 2
    return np.asarray(pictures[np.abs(middles - middle).sum(axis=1).argmin()])


@lru_cache(maxsize=16)
def _cells_of(source: PaperFile, number: int) -> tuple[Numbers, Numbers]:
    """The middle and the picture of each cell of a page. They are too large to be kept with its text."""
    with source.naming(number), closing(source.open()) as opened:
        layout = lay_out(opened.grey(number - 1))
        if layout is None or not layout.grids:
            raise UnreadablePage("has changed since it was read")
    edges = np.vstack([grid.edges for grid in layout.grids])
    return (edges[:, :2] + edges[:, 2:]) / 2, np.concatenate([grid.pictures for grid in layout.grids])
