"""One grid of cells while it is read: what the OCR model says of its cells, and the reading so far.

The model is the first teacher of a printer's type. It is shown cells side by side in a strip, so each cell's
slices of the strip are known, and no point or sign can fall between two characters.
"""

import cv2
import numpy as np

from mrca.numerals.glyphs import ALIKE_IN_OLD_TYPE
from mrca.paper.grid import MARGIN, WIDTH, Cells
from mrca.paper.look_alikes import is_for_context, pooled
from mrca.paper.marks import Numbers
from mrca.paper.recogniser import ALPHABET, HEIGHT, SLICE, indices_of, slice_chances
from mrca.paper.typeface import Examples, outlines_of
from mrca.paper.words import SURE

_SLICES = 3  # slices of the model's output to each cell
_STRIP = 48  # cells; a strip ends at the first gap after so many
_LONGEST_STRIP = 80

# The model is often sure and wrong, above all among characters that old type hardly tells apart.
_MISTAKEN_FOR_LOOK_ALIKE = 0.03
_OVERLOOKED, _OVERLOOKED_SHARE = ".,-", 0.1  # the model often takes these for a blank


def _confusions() -> Numbers:
    """How well each answer of the model (a row) goes with each true character (a column)."""
    matrix = np.zeros((len(ALPHABET), len(ALPHABET)), np.float32)
    for group in ALIKE_IN_OLD_TYPE:
        members = indices_of(group)
        matrix[np.ix_(members, members)] = _MISTAKEN_FOR_LOOK_ALIKE
    matrix[0, indices_of(_OVERLOOKED)] = _OVERLOOKED_SHARE
    np.fill_diagonal(matrix, 1)
    return matrix


_CONFUSIONS = _confusions()


def model_evidence(cells: Cells, shown: Numbers) -> Numbers:
    """For the cells with these indices, in order, how well each character goes with what the model sees."""
    apart = cells.word_breaks(shown)
    strips, start = [], 0
    for end in range(1, len(shown) + 1):
        if end == len(shown) or end - start >= (_STRIP if apart[end - 1] else _LONGEST_STRIP):
            strips.append(_read_strip(cells.pictures[shown[start:end]], apart[start : end - 1]))
            start = end
    return np.asarray(np.vstack(strips) @ _CONFUSIONS)


def _read_strip(pictures: Numbers, apart: Numbers) -> Numbers:
    places = 1 + np.r_[0, np.cumsum(1 + apart)]
    count = places[-1] + 2
    bodies = pictures[:, MARGIN // 2 : -MARGIN // 2, MARGIN:-MARGIN]
    strip = np.zeros((bodies.shape[1], count, WIDTH), np.uint8)
    strip[:, places] = bodies.swapaxes(0, 1)
    grey = cv2.resize(cv2.bitwise_not(strip.reshape(len(strip), -1)), (count * _SLICES * SLICE, HEIGHT))
    chances = slice_chances(grey).reshape(count, _SLICES, -1)[places, :, :-1].max(axis=1)
    chances[:, 0] = (1 - chances[:, 1:].sum(axis=1)).clip(min=0)  # the model sees nothing there
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))


GOOD = 0.9  # a cell that the model has seen teaches others if its certainty is this high
_LEGIBLE = 0.4  # a grid is print if the model makes out this share of its cells
_IS_LETTER = np.array([*map(str.isalpha, ALPHABET), False])


class Lesson:
    def __init__(self, cells: Cells, first_serial: int) -> None:
        count = len(cells.rows)
        self.cells, self.serials = cells, first_serial + np.arange(count)
        self.starts = np.r_[True, cells.word_breaks()]  # whether each cell starts a word
        self.words = np.cumsum(self.starts) - 1
        self.outlines = outlines_of(cells.pictures)
        self.is_full = self.outlines.ink >= 0.5  # not points or dashes, which are alike on all printers
        # A row of asterisks is one long word. Its start will do for a sample, which it would otherwise fill.
        self.is_surplus = np.arange(count) - np.flatnonzero(self.starts)[self.words] >= _STRIP // 3
        self.shown = np.zeros(count, bool)
        self.opinions = np.ones((count, len(ALPHABET)), np.float32)  # the model's, once it is shown a cell
        self.labels = np.zeros(count, int)  # one past the alphabet for an unknown shape
        self.certainties = np.zeros(count)
        self.residuals = np.zeros(count)  # of each cell with the shape that fits it best
        self.may_teach = np.ones(count, bool)
        self.taught = self.truths = np.zeros(0, int)  # the cells that a user has labelled, and those labels
        self.mistakes = np.zeros_like(_CONFUSIONS)  # how often the model gave each answer for each of them
        self._pooled: Numbers | None = None
        self._is_seconded = np.zeros(count, bool)  # whether the model says the same of the cells most like it

    def teach(self, labels: dict[int, str]) -> None:
        """Take a user's word for these cells, and note how the model misreads this printer's characters."""
        self.taught, self.truths = (
            np.array([*labels], int),
            np.array(indices_of("".join(labels.values())), int),
        )
        self._show(np.isin(np.arange(len(self.shown)), self.taught))
        np.add.at(self.mistakes, (self.opinions[self.taught].argmax(axis=1), self.truths), 1)
        self.mistakes /= self.mistakes.sum(axis=0) + 1
        self.correct(self.taught, self.truths)

    def heard(self, mistakes: Numbers) -> Numbers:
        """The model's opinions, allowing for what it says of like cells and for its known `mistakes`."""
        if self._pooled is None:
            self._pooled, full = self.opinions.copy(), self.shown & self.is_full
            self._pooled[full], self._is_seconded[full] = pooled(
                self.opinions[full], self.cells.pictures[full]
            )
        return np.asarray(np.maximum(self._pooled, self._pooled @ mistakes))

    def show_sample(self, count: int, among: Numbers | bool = True) -> None:
        """Show the model whole words from all over the grid, with about `count` cells."""
        among = among & ~self.shown & ~self.is_surplus
        words = np.random.default_rng(0).permutation(np.unique(self.words[among]))
        lengths = np.bincount(self.words, ~self.is_surplus)[words]
        self._show(np.isin(self.words, words[np.cumsum(lengths) - lengths < count]) & ~self.is_surplus)

    def show_doubts(self) -> None:
        """Show the model each cell that is not sure, after the one before it."""
        doubtful = (self.certainties < SURE) & ~self.shown
        self._show(doubtful | np.roll(doubtful & ~self.starts, -1))

    def _show(self, wanted: Numbers) -> None:
        cells = np.flatnonzero(wanted)
        if (new := ~self.shown[cells]).any():
            self.opinions[cells[new]] = model_evidence(self.cells, cells)[new]
            self.shown |= wanted
            self._pooled = None

    def correct(self, cells: Numbers, label: Numbers | int) -> None:
        """Overrule the model for these cells, and let them teach."""
        self.labels[cells], self.certainties[cells] = label, 1
        self.opinions[cells] /= 10
        self.opinions[cells, label], self._pooled = 1, None
        self.shown[cells] = self.may_teach[cells] = True

    def is_print(self) -> bool:
        """Whether the model made out enough of what it was shown. Graph paper has a grid too."""
        confidences = self.opinions[self.shown & self.is_full, 1:].max(axis=1)
        return bool((confidences > 0.5).sum() >= _LEGIBLE * len(confidences))

    def letters(self) -> Numbers:
        """Which cells are read as letters, leaving out such as the E of a number."""
        is_letter = _IS_LETTER[self.labels]
        share = np.bincount(self.words, is_letter) / np.bincount(self.words)
        return np.asarray(is_letter & (share[self.words] >= 0.2))

    def examples(self, mistakes: Numbers) -> Examples:
        """The cells that are well read, and those of a shape for which the model keeps giving one answer.

        Without the latter, a character that starts with no examples is swallowed by one that looks like it.
        """
        opinions = self.heard(mistakes)
        said = opinions.argmax(axis=1)
        is_named = self._is_seconded & ~is_for_context(self.labels, said)
        # A user's corrections may have shown that this answer stands for another character too.
        is_named &= (mistakes * ~np.eye(len(mistakes), dtype=bool))[said].max(axis=1) < 1 - GOOD
        is_named[self.taught] = False
        good = is_named | self.may_teach & (self.certainties >= np.where(self.shown, GOOD, SURE))
        labels = np.where(is_named, said, self.labels)
        # A label must hold one shape, so a cell may not teach it if cells like it go by another name.
        doubts = np.pad(self.opinions - opinions, ((0, 0), (0, 1)))[np.arange(len(labels)), labels]
        good &= doubts < 1 - GOOD
        good[self.taught] = True
        return Examples(self.cells.pictures[good], labels[good], self.serials[good], self.residuals[good])

    def good_words(self) -> tuple[Numbers, Numbers]:
        """The labels of the words that are wholly read, and where those words start."""
        is_poor = (self.certainties < GOOD) | (self.labels == len(ALPHABET))
        good = ~np.isin(self.words, self.words[is_poor])
        return self.labels[good], self.starts[good]
