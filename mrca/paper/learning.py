"""Read grids of cells in their printer's own type.

A grid that a user has corrected goes first, or else the fullest. The model reads a sample of it, and the
cells whose reading is sure become the examples of a typeface. Each further grid is tried in the typefaces so
far, joins the one that it fits or starts another, and shows the model only what is still in doubt. At the end
every cell is read by its shape, by the model's opinion if there is one, and by its neighbours.

A cell's residual says how badly it fits a learnt shape. The usual residual is the median over all cells of
their smallest.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrca.paper.certainty import NOVEL, Scale, decided, evidence_of, in_context, scale_of, transitions_of
from mrca.paper.grid import Cells
from mrca.paper.lessons import GOOD, Lesson
from mrca.paper.look_alikes import LETTER_D, exponent_letters, with_broken_digits, with_lost_strokes
from mrca.paper.marks import Numbers
from mrca.paper.typeface import Examples, Typeface
from mrca.paper.words import Candidate, Shape

# The numbers of cells that the model reads:
_TRIAL = 60  # of every grid, to see whether a printer struck it, and which
_FIRST_LESSON = 700  # of a printer's first grid
_LETTER_LESSONS = 1500  # of a printer's letters, since some are rare

_FEWEST_SHARED = 15  # cells of a trial whose characters a typeface must know
# Multiples of the usual residual:
_SAME_PRINTER = 2.2  # real pages of one printer have up to 1.8, and of two from 2.6
_WORN = 1.6  # a letter that fits worse may be a rarer one, such as a Q read as O
_GROWTH = 1.3  # the typeface is learnt again when the model has read this many times as many cells


class GridReading(NamedTuple):
    cells: list[list[Candidate]]  # the readings of each; none if the grid is a drawing
    alphabet: list[Shape]  # of its printer, if this is the first grid that the printer struck


def read_grids(grids: list[Cells], corrections: list[dict[int, str]]) -> Iterator[GridReading]:
    """`corrections` has for each grid what a user says that its cells are, by their indices."""
    firsts = np.cumsum([0, *(len(cells.rows) for cells in grids)])
    lessons = [Lesson(cells, first) for cells, first in zip(grids, firsts, strict=False)]
    printers: list[Printer] = []
    for lesson, labels in zip(lessons, corrections, strict=True):
        lesson.teach(labels)
        lesson.show_sample(_TRIAL, lesson.is_full)
        if not lesson.is_print():  # much is at stake, so make sure
            lesson.show_sample(_FIRST_LESSON // 3, lesson.is_full)
    printed = filter(Lesson.is_print, lessons)
    for lesson in sorted(printed, key=lambda lesson: (-len(lesson.taught), -len(lesson.serials))):
        if printer := _printer_of(lesson, printers):
            printer.add(lesson)
        else:
            printers.append(Printer(lesson))
    for printer in printers:
        printer.learn()
    for lesson in lessons:
        printer = next((printer for printer in printers if lesson in printer.lessons), None)
        if printer is None:
            yield GridReading([], [])
            continue
        is_first = lesson is min(printer.lessons, key=lessons.index)
        cells = decided(printer.read_with_model(lesson, 0, is_last=True), lesson.outlines)
        yield GridReading(cells, printer.typeface.alphabet() if is_first else [])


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
        first.may_teach = first.labels == first.heard(first.mistakes).argmax(axis=1)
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
        parts = zip(*(lesson.examples(self.lessons[0].mistakes) for lesson in self.lessons), strict=True)
        self.typeface = Typeface(Examples(*map(np.concatenate, parts)))
        self._transitions = transitions_of([lesson.good_words() for lesson in self.lessons])
        self._shown_when_learnt = self._shown()

    def strangeness(self, lesson: Lesson) -> float:
        """How badly the cells that the model has read fit this printer's shapes, in usual residuals."""
        said = lesson.opinions.argmax(axis=1)
        shared = np.flatnonzero(lesson.shown & lesson.is_full & (self.typeface.counts[said] > 0))
        if len(shared) < min(_FEWEST_SHARED, 1 + lesson.shown.sum() // 2):
            return np.inf
        residuals = self.typeface.residuals(lesson.cells.pictures[shared], lesson.serials[shared])
        return float(np.median(residuals[np.arange(len(shared)), said[shared]])) / self._usual_residual

    def read_with_model(self, lesson: Lesson, letters: int, is_last: bool = False) -> Numbers:
        """Read a grid, after the model has seen so many more of its letters, and all that is in doubt."""
        residuals, scale = self._fit(lesson)
        self._read(lesson, residuals, scale)
        lesson.show_sample(letters, lesson.letters() & (lesson.residuals > _WORN * scale.usual))
        lesson.show_doubts()
        return self._read(lesson, residuals, scale, is_last)

    def _learn_from(self, lesson: Lesson) -> None:
        letters = sum(int((other.shown & other.letters()).sum()) for other in self.lessons)
        self.read_with_model(lesson, _LETTER_LESSONS - letters)
        if len(exponents := exponent_letters(lesson.cells, lesson.labels)):
            lesson.correct(exponents, LETTER_D)
        if len(exponents) or self._shown() > _GROWTH * self._shown_when_learnt:
            self.learn()

    def _shown(self) -> int:
        return sum(int(lesson.shown.sum()) for lesson in self.lessons)

    def _fit(self, lesson: Lesson) -> tuple[Numbers, Scale]:
        residuals = self.typeface.residuals(lesson.cells.pictures, lesson.serials)
        return residuals, scale_of(residuals)

    def _read(self, lesson: Lesson, residuals: Numbers, scale: Scale, is_last: bool = False) -> Numbers:
        """Renew the lesson's reading. Return each cell's chance of each character, and last of none."""
        opinions = lesson.heard(self.lessons[0].mistakes)
        evidence, unknown = evidence_of(lesson, opinions, residuals, self.typeface, scale)
        labels = in_context(evidence, unknown, lesson.starts, self._transitions).argmax(axis=1)
        if is_last:  # any earlier, it would stop the worn letters from teaching
            evidence = with_lost_strokes(evidence, labels[lesson.shown], lesson.opinions[lesson.shown])
        evidence = with_broken_digits(evidence, lesson.cells, labels)
        chances = in_context(evidence, unknown, lesson.starts, self._transitions)
        chances[lesson.taught] = np.eye(chances.shape[1])[lesson.truths]
        lesson.labels, lesson.certainties = chances.argmax(axis=1), chances.max(axis=1)
        lesson.residuals = residuals.min(axis=1)
        # A cell that looks like another character than it is read as would teach the wrong shape.
        own = np.pad(residuals, ((0, 0), (0, 1)), constant_values=np.inf)[
            np.arange(len(residuals)), lesson.labels
        ]
        lesson.may_teach = (own <= lesson.residuals) | (lesson.residuals > NOVEL * scale.usual)
        # Nor may one that looks odd, and that the model is sure is something else.
        said = opinions.argmax(axis=1)
        is_disputed = lesson.shown & (said != lesson.labels) & (opinions.max(axis=1) > GOOD)
        lesson.may_teach &= ~is_disputed | (lesson.residuals < _WORN * scale.usual)
        lesson.may_teach[lesson.taught] = True
        return chances
