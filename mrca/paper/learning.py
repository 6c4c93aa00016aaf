"""Read grids of cells in their printer's own type.

The fullest grid goes first. The model reads a sample of it, and the cells whose reading is sure become the
examples of a typeface. Each further grid is tried in the typefaces so far, joins the one that it fits or
starts another, and shows the model only what is still in doubt. At the end every cell is read by its shape,
by the model's opinion if there is one, and by its neighbours.

A cell's residual says how badly it fits a learnt shape. The usual residual is the median over all cells of
their smallest.
"""

import re
from collections.abc import Iterator

import numpy as np

from mrca.paper.certainty import NOVEL, Scale, decided, evidence_of, in_context, scale_of, transitions_of
from mrca.paper.grid import Cells
from mrca.paper.lessons import Lesson
from mrca.paper.marks import Numbers
from mrca.paper.recogniser import ALPHABET, indices_of
from mrca.paper.typeface import Examples, Typeface
from mrca.paper.words import Candidate

# The numbers of cells that the model reads:
_TRIAL = 60  # of every grid, to see whether a printer struck it, and which
_FIRST_LESSON = 700  # of a printer's first grid
_LETTER_LESSONS = 1500  # of a printer's letters, since some are rare

_FEWEST_SHARED = 15  # cells of a trial whose characters a typeface must know
# Multiples of the usual residual:
_SAME_PRINTER = 2.2  # real pages of one printer have up to 1.8, and of two from 2.6
_WORN = 1.6  # a letter that fits worse may be a rarer one, such as a Q read as O
_GOOD_OPINION = 0.9  # above this chance the model is sure of a character
_GROWTH = 1.3  # the typeface is learnt again when the model has read this many times as many cells


def read_grids(grids: list[Cells]) -> Iterator[list[list[Candidate]]]:
    """Yield for each grid the readings of each of its cells, or none if the grid is a drawing."""
    firsts = np.cumsum([0, *(len(cells.rows) for cells in grids)])
    lessons = [Lesson(cells, first) for cells, first in zip(grids, firsts, strict=False)]
    printers: list[Printer] = []
    for lesson in lessons:
        lesson.show_sample(_TRIAL, lesson.is_full)
    for lesson in sorted(filter(Lesson.is_print, lessons), key=lambda lesson: -len(lesson.serials)):
        if printer := _printer_of(lesson, printers):
            printer.add(lesson)
        else:
            printers.append(Printer(lesson))
    for printer in printers:
        printer.learn()
    for lesson in lessons:
        printer = next((printer for printer in printers if lesson in printer.lessons), None)
        yield decided(printer.read_with_model(lesson, 0), lesson.outlines) if printer else []


def _printer_of(lesson: Lesson, printers: "list[Printer]") -> "Printer | None":
    """Return the printer whose type fits a grid. If its trial finds none, try a larger sample once."""
    for count in (0, _FIRST_LESSON):
        lesson.show_sample(count)
        strangeness = [printer.strangeness(lesson) for printer in printers]
        if min(strangeness, default=np.inf) < _SAME_PRINTER:
            return printers[int(np.argmin(strangeness))]
    return None


class Printer:
    """The grids that one printer struck, and what they have taught."""

    def __init__(self, first: Lesson) -> None:
        self.lessons = [first]
        self.learn()
        self._read(first, *self._fit(first))
        # Until there are shapes to ask, a cell whose neighbours contradict the model teaches nothing.
        first.may_teach = first.labels == first.opinions.argmax(axis=1)
        for _ in range(2):
            self.learn()
            residuals, scale = self._fit(first)
            self._read(first, residuals, scale)
        self._usual_residual = scale.usual
        self._learn_from(first)

    def add(self, lesson: Lesson) -> None:
        self.lessons.append(lesson)
        self._learn_from(lesson)

    def learn(self) -> None:
        parts = zip(*(lesson.examples() for lesson in self.lessons), strict=True)
        self._typeface = Typeface(Examples(*map(np.concatenate, parts)))
        self._transitions = transitions_of([lesson.good_words() for lesson in self.lessons])
        self._shown_when_learnt = self._shown()

    def strangeness(self, lesson: Lesson) -> float:
        """How badly the cells that the model has read fit this printer's shapes, in usual residuals."""
        said = lesson.opinions.argmax(axis=1)
        shared = np.flatnonzero(lesson.shown & lesson.is_full & (self._typeface.counts[said] > 0))
        if len(shared) < min(_FEWEST_SHARED, 1 + lesson.shown.sum() // 2):
            return np.inf
        residuals = self._typeface.residuals(lesson.cells.pictures[shared], lesson.serials[shared])
        return float(np.median(residuals[np.arange(len(shared)), said[shared]])) / self._usual_residual

    def read_with_model(self, lesson: Lesson, letters: int) -> Numbers:
        """Read a grid, after the model has seen so many more of its letters, and all that is in doubt."""
        residuals, scale = self._fit(lesson)
        self._read(lesson, residuals, scale)
        lesson.show_sample(letters, lesson.letters() & (lesson.residuals > _WORN * scale.usual))
        lesson.show_doubts()
        return self._read(lesson, residuals, scale)

    def _learn_from(self, lesson: Lesson) -> None:
        letters = sum(int((other.shown & other.letters()).sum()) for other in self.lessons)
        self.read_with_model(lesson, _LETTER_LESSONS - letters)
        if len(exponents := _exponent_letters(lesson)):
            lesson.correct(exponents, _D)
        if len(exponents) or self._shown() > _GROWTH * self._shown_when_learnt:
            self.learn()

    def _shown(self) -> int:
        return sum(int(lesson.shown.sum()) for lesson in self.lessons)

    def _fit(self, lesson: Lesson) -> tuple[Numbers, Scale]:
        residuals = self._typeface.residuals(lesson.cells.pictures, lesson.serials)
        return residuals, scale_of(residuals)

    def _read(self, lesson: Lesson, residuals: Numbers, scale: Scale) -> Numbers:
        """Renew the lesson's reading. Return each cell's chance of each character, and last of none."""
        evidence, unknown = evidence_of(lesson, residuals, self._typeface, scale)
        chances = in_context(evidence, unknown, lesson.starts, self._transitions)
        lesson.labels, lesson.certainties = chances.argmax(axis=1), chances.max(axis=1)
        lesson.residuals = residuals.min(axis=1)
        # A cell that looks like another character than it is read as would teach the wrong shape.
        own = np.pad(residuals, ((0, 0), (0, 1)), constant_values=np.inf)[
            np.arange(len(residuals)), lesson.labels
        ]
        lesson.may_teach = (own <= lesson.residuals) | (lesson.residuals > NOVEL * scale.usual)
        # Nor may one that looks odd, and that the model is sure is something else.
        said = lesson.opinions.argmax(axis=1)
        is_disputed = lesson.shown & (said != lesson.labels) & (lesson.opinions.max(axis=1) > _GOOD_OPINION)
        lesson.may_teach &= ~is_disputed | (lesson.residuals < _WORN * scale.usual)
        return chances


# Among digits the model nearly always reads the D of 4.0289506D-01 as 0, and would teach it as a shape of 0.
# But some machines do print a digit just before the exponent. So the noughts in that place are taken for D
# only if they look different from the page's other noughts.

_BEFORE_AN_EXPONENT = re.compile(r"\.\d{2,}(0)[-+ ]\d\d\b")
_NOUGHT, _D = indices_of("0D")
_FEWEST = 4  # of each kind of nought, to compare their shapes
_APART = 1.4  # they differ if their residual with the other noughts is this many times their own


def _exponent_letters(lesson: Lesson) -> Numbers:
    """The indices of the cells that are read as 0, and are the D of a number."""
    cells = lesson.cells
    places = np.cumsum(
        np.where(np.diff(cells.rows, prepend=-1), 3, np.diff(cells.columns, prepend=0).clip(1, 3))
    )
    text = np.full(places[-1] + 1, " ")
    text[places] = np.array([*ALPHABET, "?"])[lesson.labels]
    found = [match.start(1) for match in _BEFORE_AN_EXPONENT.finditer("".join(text))]
    noughts = np.flatnonzero(lesson.labels == _NOUGHT)
    is_suspect = np.isin(places[noughts], found)
    if min(is_suspect.sum(), (~is_suspect).sum()) >= _FEWEST:
        pictures, labels = cells.pictures[noughts], np.where(is_suspect, _D, _NOUGHT)
        typeface = Typeface(Examples(pictures, labels, noughts, lesson.residuals[noughts]))
        residuals = typeface.residuals(pictures[is_suspect], noughts[is_suspect])
        if np.median(residuals[:, _NOUGHT] / residuals[:, _D]) > _APART:
            return np.asarray(noughts[is_suspect])
    return noughts[:0]
