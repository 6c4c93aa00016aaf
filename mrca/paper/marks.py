"""Measuring a picture of a page: its connected patches of ink, the size of its type, and its skew.

A mark is a patch that may be a character or a piece of one. Coordinates run right and down, and angles
anticlockwise.
"""

from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mrca.paper import limits

Grey = NDArray[Any]  # rows of bytes, from black at 0 to WHITE
Numbers = NDArray[Any]
WHITE = 255

_MOST_SKEW, _SKEW_STEP = 6.0, 0.05  # degrees
_BINS = 8  # bins to the height of a character, in the histogram that measures how sharp rows are
_NEARLY_BEST = 0.995  # skews whose rows are nearly as sharp as the best are equally good
FAINT = 40  # levels below white from which grey counts as ink, once the paper has been made white
_PAPER_SAMPLES = 400  # the paper's shade is measured at this many places along the longer side
_SMALLEST_TYPE = 6  # pixels
_LARGEST_TYPE = 1 / 4  # as a share of the page's longer side
_SLENDEREST = 5  # length over breadth; the dashes of a rule must not pass for small type
_SPECKLED = 0.03  # a page is speckled if this share of its character-sized squares holds only specks
_EDGE = 0.05  # stray holes lie within this share of the page's width from its sides

# In heights of a character:
BODY = 0.5  # a mark this tall shows where its row is
_SPECK = 0.13  # a patch with less ink than a square of this side is a speck
_TALLEST = 2.2  # a taller patch is no character
_RULE = 12  # a longer straight line is a rule
_HOLE = 1.35  # a patch at the edge that is larger both ways is a hole


def levelled(x: Numbers, y: Numbers, skew: float) -> Numbers:
    """Where points lie down the page once it is turned by `skew`."""
    angle = np.radians(skew)
    return np.asarray(y * np.cos(angle) - x * np.sin(angle))


def find_skew(x: Numbers, y: Numbers, size: float) -> float:
    """The least turn that gathers the places of characters of this size into the sharpest rows."""

    def sharpness(skew: float) -> float:
        down = levelled(x, y, skew) * _BINS / size
        counts = np.bincount((down - down.min()).astype(int))
        return float(np.square(np.convolve(counts, [1, 2, 3, 2, 1])).sum())

    steps = round(_MOST_SKEW / _SKEW_STEP)
    skews = np.arange(-steps, steps + 1) * _SKEW_STEP
    scores = np.array([sharpness(skew) for skew in skews])
    return float(min(skews[scores >= _NEARLY_BEST * scores.max()], key=abs))


def upright(grey: Grey, turns: int, skew: float) -> Grey:
    """Turn a picture by quarter turns and then by its skew. It grows, so that no corner is lost."""
    grey = np.ascontiguousarray(np.rot90(grey, turns))
    if not skew:
        return grey
    height, width = grey.shape
    turn: Numbers = cv2.getRotationMatrix2D((width / 2, height / 2), skew, 1)
    grown = np.abs(turn[:, :2]) @ (width, height)
    turn[:, 2] += (grown - (width, height)) / 2
    size = round(grown[0]), round(grown[1])
    return cv2.warpAffine(grey, turn, size, flags=cv2.INTER_LINEAR, borderValue=(WHITE,))


class Marks(NamedTuple):
    edges: Numbers  # left, top, right and bottom of each
    specks: Numbers  # likewise, of those too small to be a character; none on a speckled page
    size: float  # the height of a character, in pixels

    @property
    def bodies(self) -> Numbers:
        """The edges of the marks that are as tall as characters."""
        return np.asarray(self.edges[self.edges[:, 3] - self.edges[:, 1] >= BODY * self.size])


def middles(edges: Numbers) -> Numbers:
    """Two rows: how far across and how far down the middle of each mark lies."""
    return np.asarray((edges[:, :2] + edges[:, 2:]).T / 2)


def whitened(grey: Grey) -> Grey:
    """Dark print on white, whatever the tint, the bars or the shadows. A negative is reversed."""
    height, width = grey.shape
    scale = min(1.0, _PAPER_SAMPLES / max(height, width))
    size = max(1, round(width * scale)), max(1, round(height * scale))
    small = cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
    centre = grey[height // 4 : height - height // 4, width // 4 : width - width // 4]
    if np.median(centre[::4, ::4]) < min(WHITE / 2, (int(centre.min()) + int(centre.max())) / 2):
        grey, small = WHITE - grey, WHITE - small
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((15, 15), np.uint8))
    return cv2.divide(grey, cv2.resize(np.maximum(paper, 1), (width, height)), scale=WHITE)


def ink_of(grey: Grey) -> Grey:
    threshold, _ = cv2.threshold(grey, 0, WHITE, cv2.THRESH_OTSU)
    return cv2.threshold(grey, min(threshold, WHITE - FAINT), 1, cv2.THRESH_BINARY_INV)[1]


def patches(ink: Grey) -> Numbers:
    """Five rows: the left, top, width, height and area of each connected patch of ones."""
    count, labels = cv2.connectedComponents(ink)
    # OpenCV's own statistics take several times as long, since they visit the blank paper too.
    inked = np.flatnonzero(ink.view(bool))
    label: Numbers = labels.ravel()[inked] - 1
    firsts, lasts = np.full((2, count - 1), max(ink.shape)), np.zeros((2, count - 1), int)
    for first, last, places in zip(firsts, lasts, np.divmod(inked, ink.shape[1])[::-1], strict=True):
        np.minimum.at(first, label, places)
        np.maximum.at(last, label, places)
    return np.vstack([firsts, lasts - firsts + 1, np.bincount(label, minlength=count - 1)])


def find_marks(grey: Grey) -> Marks | None:
    """None for a page without print."""
    # Closing joins the dots of a matrix printer and the pieces of a worn character.
    joined = cv2.morphologyEx(ink_of(grey), cv2.MORPH_CLOSE, np.ones((3, 1), np.uint8))
    left, top, width, height, area = patches(joined)
    plausible = (height >= _SMALLEST_TYPE) & (np.maximum(width, height) < _LARGEST_TYPE * max(grey.shape))
    plausible &= np.maximum(width, height) < _SLENDEREST * np.minimum(width, height)
    if not plausible.any():
        return None
    size = type_size(width[plausible], height[plausible])
    if np.maximum(width, height).max() > _RULE * size:
        left, top, width, height, area = patches(_unruled(joined, size))
    at_edge = np.minimum(left, grey.shape[1] - left - width) < _EDGE * grey.shape[1]
    hole = at_edge & (np.minimum(width, height) > _HOLE * size)
    rule = (width > _RULE * size) & (height < BODY * size)
    speck = area < (_SPECK * size) ** 2
    kept = ~speck & (height < _TALLEST * size) & ~hole & ~rule
    if kept.sum() > limits.MARKS:
        raise limits.UnreadablePage(f"has more than {limits.MARKS:,} marks, too many for a page of print")
    edges = np.column_stack([left, top, left + width, top + height])
    if _is_speckled(edges[speck], edges[kept], size, grey):  # then no speck is evidence of a sign
        speck[:] = False
    marks = Marks(edges[kept], edges[speck], size)
    return marks if len(marks.bodies) else None


def type_size(widths: Numbers, heights: Numbers) -> float:
    """The median height, weighted by height so that many fragments do not outvote the whole characters.

    Rows of asterisks may outnumber those too. They are squat, so then the taller marks decide, if a tenth
    of all are such.
    """
    size = float(np.median(np.repeat(heights, heights)))
    is_squat = widths >= heights - 1
    taller = heights[~is_squat & (heights > size) & (heights < 2 * size)]
    if is_squat[heights <= size].mean() > 0.75 and 10 * len(taller) > len(heights):
        return float(np.median(taller))
    return size


def _unruled(ink: Grey, size: float) -> Grey:
    """Without long straight lines, which would join the characters that they touch into one mark."""
    length = round(_RULE * size) | 1  # odd, or the opening is shifted
    across, down = (
        cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
        for shape in ((1, length), (length, 1))
    )
    return np.asarray(ink > np.maximum(across, down), np.uint8)


def _is_speckled(specks: Numbers, printed: Numbers, size: float, grey: Grey) -> bool:
    """Whether specks are common where nothing is printed."""

    def squares(edges: Numbers) -> set[tuple[int, ...]]:
        return set(map(tuple, (edges[:, :2] // size).astype(int).tolist()))

    return len(squares(specks) - squares(printed)) > _SPECKLED * grey.size / size**2
