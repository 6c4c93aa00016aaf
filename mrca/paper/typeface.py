"""The shapes of one printer's characters, learnt from labelled cells, and how well a cell fits each.

A cell is first slid over each character's mean shape, since slugs strike out of line. What remains of the
difference is measured in units of the printer's own wear: ways in which all its characters vary, such as
thicker ink, count for little. The residual is then the part of the difference that no blend of the
character's examples explains. A cell that is itself an example is left out of that blend, so it never
votes for itself.
"""

from base64 import b64encode
from string import ascii_uppercase, digits
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mrca.paper.grid import HEIGHT, MARGIN, WIDTH
from mrca.paper.marks import WHITE, Numbers
from mrca.paper.recogniser import ALPHABET, indices_of
from mrca.paper.words import Shape

# Before any type is learnt, the amount and the height of a cell's ink already tell dirt from print, and a
# dash from a point, where the model overlooks them.

SPECK, LARGE_SPECK = 0.15, 0.35  # of the ink of an ordinary character
_DIRTY = 0.03  # the chance that a cell with a speck in it is blank
_SHORTEST_MINUS, _THICKEST_MINUS, _SHORTEST_CAPITAL = 6, 7, 15  # pixels

_SMALL = "cosuvwxz"  # these differ from their capitals only in size
# The rows of a cell's body in which each small character lies. A capital takes rows 5 to 22 of 28.
_ZONES = {"-": (10, 19), ".,": (12, 28), "_": (19, 28), "'`\"": (0, 16), _SMALL: (9, 25)}


class Outlines(NamedTuple):
    ink: Numbers  # of each cell, against that of an ordinary character
    fits: Numbers  # for each cell and character, from 1 if the ink may be that character down to 0


def outlines_of(pictures: Numbers) -> Outlines:
    bodies = pictures[:, MARGIN:-MARGIN, MARGIN + 1 : -MARGIN - 1]
    by_row = np.square(bodies / np.float32(WHITE)).sum(axis=2)
    total = by_row.sum(axis=1).clip(min=1e-3)
    is_tall = (bodies.max(axis=2) > WHITE / 3).sum(axis=1) > 0.4 * bodies.shape[1]
    ink = np.maximum(total / np.quantile(total, 0.75), is_tall / 2)  # a faint, tall outline is no speck
    fits = np.ones((len(pictures), len(ALPHABET)), np.float32)
    fits[:, 0] = _DIRTY * np.minimum(1, (SPECK / ink) ** 4)
    for characters, (top, bottom) in _ZONES.items():
        share = by_row[:, top:bottom].sum(axis=1) / total
        fits[:, indices_of(characters)] = share[:, None] ** 6
    fits[:, indices_of(_SMALL.upper())] = 1.02 - fits[:, indices_of(_SMALL)]
    height = (bodies.max(axis=2) > bodies.max(axis=(1, 2))[:, None] / 2).sum(axis=1).clip(min=1)
    fits[:, indices_of(digits + ascii_uppercase)] *= np.minimum(1, height / _SHORTEST_CAPITAL)[:, None] ** 10
    fits[:, ALPHABET.index("-")] *= np.minimum(1, _THICKEST_MINUS / height) ** 10
    has_ink = bodies.max(axis=1) > bodies.max(axis=(1, 2))[:, None] / 3
    width = has_ink.shape[1] - has_ink.argmax(axis=1) - has_ink[:, ::-1].argmax(axis=1)
    fits[:, ALPHABET.index("-")] *= np.minimum(1, width / _SHORTEST_MINUS) ** 4
    return Outlines(ink, fits)


# Learning the shapes

FEWEST_EXAMPLES = 3  # of a character whose shape counts as learnt
_MOST_EXAMPLES = 200
_SHIFTS = np.array([(down, across) for down in range(-3, 4) for across in range(-3, 4)]) + MARGIN
_CANDIDATES = 5  # the residual is worked out only for so many of the likeliest characters
_BLUR = 0.5  # pixels
_DIRECTIONS = 100  # shapes are compared in this many principal components
_FREE_DIRECTIONS = 40  # the components in which wear varies most; these count for less
_RIDGE = 1.5  # how much a blend is held to the mean shape, in units of the usual wear
_LEAST_WEAR = 0.008  # of a flawless rendering, whose characters would otherwise be infinitely far apart

# Many printers strike one slug, or nearly, for two characters. Only the model and the context can tell those.
_MAY_BE_TWINS = [indices_of(pair) for pair in ("0O", "1I", "1l", ".,")]
_APART = 1.5  # two are told apart if one's cells have this many times the residual with the other


class Examples(NamedTuple):
    pictures: Numbers
    labels: Numbers  # indices into ALPHABET
    serials: Numbers  # a number for each cell, unique among the pages that are read together
    residuals: Numbers  # each cell's residual when it was last read


class _Blend(NamedTuple):
    label: int
    mean: Numbers
    loss: Numbers  # a quadratic form: the loss of the ridge regression of a cell on the examples
    serials: Numbers  # of the examples, sorted
    own_losses: Numbers  # of each example, on all the others
    ridge: float


class Typeface:
    def __init__(self, examples: Examples) -> None:
        chosen = [
            _varied(np.flatnonzero(examples.labels == label), examples.residuals)
            for label in range(1, len(ALPHABET))
        ]
        chosen = [
            group[np.argsort(examples.serials[group])] for group in chosen if len(group) >= FEWEST_EXAMPLES
        ]
        self.counts = np.zeros(len(ALPHABET), int)
        self._shapes: list[_Blend] = []
        self.twins: list[list[int]] = []
        self._examples = {
            int(examples.labels[group[0]]): Examples(*(part[group] for part in examples)) for group in chosen
        }
        if not chosen:
            self.twins = _MAY_BE_TWINS[:-1]  # the model does tell a comma from a point
            return
        aligned = [_aligned_with_each_other(_blurred(examples.pictures[group])) for group in chosen]
        self._templates = np.vstack([_shifted(windows.mean(axis=0)) for windows in aligned])
        self._projection, wear = _whitening(aligned)
        for group, windows in zip(chosen, aligned, strict=True):
            label, features = int(examples.labels[group[0]]), windows @ self._projection
            self._shapes.append(_blend(label, examples.serials[group], features, wear))
            self.counts[label] = len(group)
        self.twins = [pair for pair in _MAY_BE_TWINS if not self.tells_apart(pair)]

    def tells_apart(self, pair: list[int]) -> bool:
        """Whether the examples of the rarer character fit it clearly better than they fit the other."""
        rarer, other = sorted(pair, key=self.counts.__getitem__)
        if not self.counts[rarer]:
            return False
        residuals = self.residuals(self._examples[rarer].pictures, self._examples[rarer].serials).clip(
            max=1e3
        )
        return bool(np.median(residuals[:, other] / residuals[:, rarer]) > _APART)

    def alphabet(self) -> list[Shape]:
        """Each character's examples as two mean pictures, parted where they differ most."""
        shapes = []
        for label, examples in self._examples.items():
            windows = _aligned_with_each_other(_blurred(examples.pictures))
            side = np.linalg.svd(windows - windows.mean(axis=0), full_matrices=False)[0][:, 0] > 0
            halves = [windows[side == way].mean(axis=0).reshape(HEIGHT, WIDTH) for way in np.unique(side)]
            picture = cv2.normalize(-np.hstack(halves), np.zeros(0), 0, WHITE, cv2.NORM_MINMAX, cv2.CV_8U)
            shapes.append(
                Shape(ALPHABET[label], b64encode(cv2.imencode(".png", picture)[1].tobytes()).decode())
            )
        return shapes

    def residuals(self, pictures: Numbers, serials: Numbers) -> Numbers:
        """Each cell's residual with each character. It is infinite for one not learnt, or plainly wrong."""
        residuals = np.full((len(pictures), len(ALPHABET)), np.inf, np.float32)
        if not self._shapes or not len(pictures):
            return residuals
        blurred = _blurred(pictures)
        shifts, likeness = _best_shifts(blurred, self._templates)
        worst = np.sort(likeness, axis=1)[:, -min(_CANDIDATES, len(self._shapes))]
        for number, shape in enumerate(self._shapes):
            near = np.flatnonzero(likeness[:, number] >= worst)
            features = _windows(blurred, near, shifts[near, number]) @ self._projection
            residuals[near, shape.label] = _unexplained(shape, features, serials[near]) + _LEAST_WEAR
        for pair in self.twins:
            residuals[:, pair] = residuals[:, pair].min(axis=1, keepdims=True)
        return residuals


def nearest_shapes(pictures: Numbers, count: int) -> Numbers:
    """For each cell, so many others that look most like it when all are centred, the most alike first."""
    blurred = _blurred(pictures)
    bodies = np.square(blurred[:, MARGIN:-MARGIN, MARGIN:-MARGIN]) + 1e-6
    offsets = [
        bodies.sum(axis=axis) @ (np.arange(length) - (length - 1) / 2) / bodies.sum(axis=(1, 2))
        for axis, length in ((2, HEIGHT), (1, WIDTH))
    ]
    shifts = np.abs(np.column_stack(offsets)[:, None] + MARGIN - _SHIFTS).sum(axis=2).argmin(axis=1)
    windows = _windows(blurred, np.arange(len(blurred)), shifts)
    likeness = windows @ windows.T
    np.fill_diagonal(likeness, -1)
    return np.argpartition(-likeness, range(count), axis=1)[:, :count]


def _varied(indices: Numbers, residuals: Numbers) -> Numbers:
    """If there are too many examples, keep the most worn ones, which teach most, and a sample of the rest."""
    if len(indices) <= _MOST_EXAMPLES:
        return indices
    worn, rest = np.split(indices[np.argsort(-residuals[indices], kind="stable")], [_MOST_EXAMPLES // 3])
    return np.concatenate([worn, rest[np.linspace(0, len(rest) - 1, _MOST_EXAMPLES - len(worn)).astype(int)]])


def _blurred(pictures: Numbers) -> Numbers:
    stacked = pictures.reshape(-1, pictures.shape[2]).astype(np.float32) / WHITE
    return cv2.GaussianBlur(stacked, (5, 5), _BLUR).reshape(pictures.shape)


def _windows(blurred: Numbers, cells: Numbers, shifts: Numbers) -> Numbers:
    """The body of each cell at its shift, as a vector of length 1, so that faint ink is like dark."""
    down, across = _SHIFTS[shifts].T
    views = sliding_window_view(blurred, (HEIGHT, WIDTH), axis=(1, 2))
    windows = views[cells, down, across].reshape(len(cells), HEIGHT * WIDTH)
    windows -= windows.mean(axis=1, keepdims=True) / 2
    windows /= np.sqrt(np.einsum("ij,ij->i", windows, windows))[:, None] + 1e-6
    return np.asarray(windows)


def _halved(pictures: Numbers) -> Numbers:
    """As vectors of a quarter of the pixels, which is enough to find a shift."""
    stacked = pictures.reshape(-1, pictures.shape[2])
    return cv2.resize(stacked, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA).reshape(len(pictures), -1)


def _shifted(template: Numbers) -> Numbers:
    """A shape at each of the shifts."""
    pictures = np.zeros((len(_SHIFTS), HEIGHT + 2 * MARGIN, WIDTH + 2 * MARGIN), np.float32)
    for picture, (down, across) in zip(pictures, _SHIFTS, strict=True):
        picture[down : down + HEIGHT, across : across + WIDTH] = template.reshape(HEIGHT, WIDTH)
    halved = _halved(pictures)
    return np.asarray(halved / (np.linalg.norm(halved, axis=1, keepdims=True) + 1e-6))


def _best_shifts(blurred: Numbers, templates: Numbers) -> tuple[Numbers, Numbers]:
    """For each cell and template, the shift at which they are most alike, and how alike they are there."""
    products = (_halved(blurred) @ templates.T).reshape(len(blurred), -1, len(_SHIFTS))
    shifts = products.argmax(axis=2)
    return shifts, np.take_along_axis(products, shifts[..., None], axis=2)[..., 0]


def _aligned_with_each_other(blurred: Numbers) -> Numbers:
    every = np.arange(len(blurred))
    windows = _windows(blurred, every, np.full(len(blurred), len(_SHIFTS) // 2))
    for _ in range(2):
        windows = _windows(blurred, every, _best_shifts(blurred, _shifted(windows.mean(axis=0)))[0][:, 0])
    return windows


def _whitening(aligned: list[Numbers]) -> tuple[Numbers, float]:
    """A projection that plays down the usual wear and keeps its total, and that total."""
    windows = np.vstack(aligned)
    deviations = np.vstack([group - group.mean(axis=0) for group in aligned])
    # A shape that no example has must not vanish in the projection, so smooth patterns of any kind are kept.
    basis = np.linalg.eigh(windows.T @ windows / len(windows) + _SMOOTH_PATTERNS)[1][:, -_DIRECTIONS:]
    deviations = deviations @ basis
    wear, directions = np.linalg.eigh(deviations.T @ deviations / len(deviations))
    wear = wear.clip(min=0) + _LEAST_WEAR / _DIRECTIONS
    damping = wear + max(wear[-_FREE_DIRECTIONS], wear.mean() / 2)
    scales = np.sqrt(wear.sum() / (wear / damping).sum() / damping)
    return (basis @ directions * scales).astype(np.float32), float(wear.sum())


def _smooth_patterns() -> Numbers:
    """The covariance of faint, blurred noise over a cell's body."""
    down, across = (np.exp(-np.square(np.subtract.outer(*[np.arange(n)] * 2)) / 8) for n in (HEIGHT, WIDTH))
    return np.kron(down, across).astype(np.float32) * 2e-5


_SMOOTH_PATTERNS = _smooth_patterns()


def _centred(features: Numbers, mean: Numbers) -> Numbers:
    """A large constant coordinate is added, which makes the weights of a blend add up to 1."""
    return np.column_stack([features - mean, np.full(len(features), 10.0)])


def _blend(label: int, serials: Numbers, features: Numbers, wear: float) -> _Blend:
    mean = features.mean(axis=0)
    examples = _centred(features, mean)
    ridge = _RIDGE * wear * max(1, len(features) / 20)
    inverse = np.linalg.inv(examples @ examples.T + ridge * np.eye(len(features)))
    loss = np.eye(examples.shape[1]) - examples.T @ inverse @ examples
    return _Blend(label, mean, loss, serials, 1 / inverse.diagonal() - ridge, ridge)


def _unexplained(shape: _Blend, features: Numbers, serials: Numbers) -> Numbers:
    cells = _centred(features, shape.mean)
    place = np.searchsorted(shape.serials, serials).clip(max=len(shape.serials) - 1)
    is_example = shape.serials[place] == serials
    loss = np.where(is_example, shape.own_losses[place], np.einsum("ij,ij->i", cells @ shape.loss, cells))
    # Few examples give a rough mean, which must not count against a rare character.
    others = len(shape.serials) - is_example
    return np.asarray((loss - shape.ridge / others).clip(min=0) / (1 + 1 / others))
