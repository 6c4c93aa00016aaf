"""One grid of cells while it is read: what the OCR model says of its cells, and the reading so far.

The model is the first teacher of a printer's type. It is shown cells side by side in a strip, so each cell's
slices of the strip are known, and no point or sign can fall between two characters.
"""

import cv2
import numpy as np

from mrca.numerals.glyphs import ALIKE_IN_OLD_TYPE
from mrca.paper.grid import MARGIN, WIDTH, Cells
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


_GOOD_EXAMPLE = 0.9  # the least certainty of a cell that teaches others, if the model has seen it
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
        self.shown = np.zeros(count, bool)
        self.opinions = np.ones((count, len(ALPHABET)), np.float32)  # the model's, once it is shown a cell
        self.labels = np.zeros(count, int)  # one past the alphabet for an unknown shape
        self.certainties = np.zeros(count)
        self.residuals = np.zeros(count)  # of each cell with the shape that fits it best
        self.may_teach = np.ones(count, bool)

    def show_sample(self, count: int, among: Numbers | bool = True) -> None:
        """Show the model whole words from all over the grid, with about `count` cells."""
        words = np.random.default_rng(0).permutation(np.unique(self.words[among & ~self.shown]))
        lengths = np.bincount(self.words)[words]
        self._show(np.isin(self.words, words[np.cumsum(lengths) - lengths < count]))

    def show_doubts(self) -> None:
        """Show the model each cell that is not sure, after the one before it."""
        doubtful = (self.certainties < SURE) & ~self.shown
        self._show(doubtful | np.roll(doubtful & ~self.starts, -1))

    def _show(self, wanted: Numbers) -> None:
        cells = np.flatnonzero(wanted)
        if (new := ~self.shown[cells]).any():
            self.opinions[cells[new]] = model_evidence(self.cells, cells)[new]
            self.shown |= wanted

    def correct(self, cells: Numbers, label: int) -> None:
        """Overrule the model for these cells, and let them teach."""
        self.labels[cells], self.certainties[cells] = label, 1
        self.opinions[cells] = np.where(np.arange(len(ALPHABET)) == label, 1, self.opinions[cells] / 10)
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

    def examples(self) -> Examples:
        good = self.may_teach & (self.certainties >= np.where(self.shown, _GOOD_EXAMPLE, SURE))
        return Examples(
            self.cells.pictures[good], self.labels[good], self.serials[good], self.residuals[good]
        )

    def good_words(self) -> tuple[Numbers, Numbers]:
        """The labels of the words that are wholly read, and where those words start."""
        is_poor = (self.certainties < _GOOD_EXAMPLE) | (self.labels == len(ALPHABET))
        good = ~np.isin(self.words, self.words[is_poor])
        return self.labels[good], self.starts[good]
