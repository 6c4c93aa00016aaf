"""Dividing a level page into regions that have rows of their own, and finding the ink that was not read.

Facing pages, or a listing beside prose, must not be joined line by line. But a table has blank columns too.
So a gutter divides a page only where the rows on its two sides do not line up, or where the print is wider
than any printer's line. Print of two sizes, one above the other, is divided as well.
"""

from typing import NamedTuple

import cv2
import numpy as np

from mrca.paper.marks import BODY, WHITE, Grey, Marks, Numbers, ink_of, middles, patches

Rectangle = tuple[int, int, int, int]  # left, top, right and bottom, in pixels

_WIDEST_PRINTER = 140  # columns; most had 132
_FEWEST_ROWS = 5  # that can show a region
_OUT_OF_LINE = 0.3  # heights of a character; rows that are further apart than this do not line up
_LARGER = 1.25  # type that is this many times as tall and as wide is another type


class _Phrase(NamedTuple):
    """Characters that stand close together in a row. A page's phrases are held as one array in each field."""

    left: Numbers
    top: Numbers
    right: Numbers
    bottom: Numbers
    first_level: Numbers  # of the baseline at its start
    last_level: Numbers
    height: Numbers  # of its characters
    pitch: Numbers
    length: Numbers  # in characters


def find_regions(marks: Marks, shape: tuple[int, ...]) -> list[Rectangle]:
    """Rectangles that cover the page, in reading order."""
    return _divided(_phrases(marks, shape), marks.bodies, (0, 0, shape[1], shape[0]))


def _phrases(marks: Marks, shape: tuple[int, ...]) -> Numbers:
    """A row for each phrase, with the fields of `_Phrase`. A mark that stands alone may be dirt."""
    bodies = marks.bodies[np.argsort(marks.bodies[:, 0])]
    step = marks.size / 4
    rows = (middles(bodies)[1] / step).astype(int)
    starts, ends = (bodies[:, ::2] / step).astype(int).T
    smeared = np.zeros((int(shape[0] / step) + 2, int(shape[1] / step) + 1), np.uint8)
    for row, start, end in zip(rows, starts, ends, strict=True):
        smeared[row : row + 2, start : end + 7] = 1  # on across one blank column
    labels = cv2.connectedComponents(smeared, connectivity=4)[1][rows, starts]
    order = np.argsort(labels, kind="stable")
    phrases = []
    for edges in np.split(bodies[order], np.flatnonzero(np.diff(labels[order])) + 1):
        if len(edges) > 1:
            left, top, right, bottom = edges.T
            usual = map(np.median, (bottom[:5], bottom[-5:], bottom - top, np.diff(left + right) / 2))
            phrases.append([left.min(), top.min(), right.max(), bottom.max(), *usual, len(edges)])
    return np.array(phrases).reshape(-1, len(_Phrase._fields))


def _divided(phrases: Numbers, bodies: Numbers, whole: Rectangle) -> list[Rectangle]:
    left, top, right, bottom = whole
    x, y = middles(phrases[:, :4])
    phrases = phrases[(left <= x) & (x < right) & (top <= y) & (y < bottom)]
    if len(phrases) < 2 * _FEWEST_ROWS:
        return [whole]
    found = _Phrase(*phrases.T)
    if gutter := _between_pages(found, whole) or _between_other_rows(found, whole):
        across, start, end = gutter
        across = _clearest(
            across, *(edges[(start <= edges[:, 1]) & (edges[:, 3] <= end)] for edges in (phrases, bodies))
        )
        parts = [
            (left, top, right, start),
            (left, start, across, end),
            (across, start, right, end),
            (left, end, right, bottom),
        ]
    elif down := _between_sizes(found):
        parts = [(left, top, right, down), (left, down, right, bottom)]
    else:
        return [whole]
    return [region for part in parts if part[1] < part[3] for region in _divided(phrases, bodies, part)]


def _gaps(starts: Numbers, ends: Numbers) -> tuple[Numbers, Numbers]:
    """The middle and the width of each stretch that lies between these intervals, and in none of them."""
    order = np.argsort(starts)
    before, after = np.maximum.accumulate(ends[order])[:-1], starts[order][1:]
    return ((before + after) // 2)[after > before], (after - before)[after > before]


def _clearest(across: int, phrases: Numbers, bodies: Numbers) -> int:
    """The middle of the widest blank in a gutter, which may hold lone characters such as a comment's C."""
    rights, lefts = phrases[:, 2], phrases[:, 0]
    low, high = rights[rights <= across].max(initial=0), lefts[lefts >= across].min(initial=np.inf)
    places, widths = _gaps(bodies[:, 0], bodies[:, 2])
    is_inside = (low < places) & (places < high)
    return int(places[is_inside][widths[is_inside].argmax()]) if is_inside.any() else across


def _between_pages(phrases: _Phrase, whole: Rectangle) -> tuple[int, int, int] | None:
    """If the print is too wide for one page, the widest gutter that leaves a printer's line on each side."""
    first, last = phrases.left.min(), phrases.right.max()
    line = _WIDEST_PRINTER * np.median(np.repeat(phrases.pitch, phrases.length.astype(int)))
    places, widths = _gaps(phrases.left, phrases.right)
    fits = np.maximum(places - first, last - places) - widths / 2 < line
    fits &= np.abs(places - (whole[0] + whole[2]) / 2) < widths / 2 + (whole[2] - whole[0]) / 10
    if last - first < line or not fits.any():
        return None
    return int(places[fits][widths[fits].argmax()]), whole[1], whole[3]


def _between_other_rows(phrases: _Phrase, whole: Rectangle) -> tuple[int, int, int] | None:
    """The place, the top and the bottom of the gutter across which most rows fail to line up, or to match."""
    size = np.median(phrases.height)
    gaps = phrases.left - phrases.right[:, None]
    steps = np.abs(phrases.first_level - phrases.last_level[:, None])
    gaps[(gaps < 0) | (steps > np.minimum(phrases.height, phrases.height[:, None]))] = np.inf
    each, following = np.arange(len(gaps)), gaps.argmin(axis=1)
    gap, step = gaps[each, following], steps[each, following]
    is_broken = step > _OUT_OF_LINE * size + gap / 100  # paper that is not flat bends its rows
    sizes = _sizes(phrases)
    is_broken |= _is_other_type(sizes - sizes[:, following]) & (phrases.length >= _FEWEST_ROWS)
    best, gutter = _FEWEST_ROWS / 2, None
    for x in np.unique(phrases.left[following[is_broken]] - size / 2):
        blocks = (phrases.left < x) & (x < phrases.right)
        crosses = (phrases.right <= x) & (x < phrases.right + gap) & np.isfinite(gap)
        met = np.flatnonzero(blocks | crosses)
        met = met[np.argsort(phrases.bottom[met])]
        # Rows that have nothing to do with each other still line up half of the time.
        score, first, last = _best_run(np.where(blocks, -np.inf, np.where(is_broken, 1, -0.5))[met])
        if score > best and is_broken[met[first : last + 1]].sum() >= _FEWEST_ROWS:
            rows, across = phrases.bottom[met[[first, last]]], phrases.bottom[blocks]
            best, gutter = score, (int(x), *_ends(phrases, whole, rows, across))
    return gutter


def _best_run(values: Numbers) -> tuple[float, int, int]:
    """The greatest sum of consecutive values, with the indices of the first and the last of them."""
    best, total, first = (0.0, 0, 0), 0.0, 0
    for last, value in enumerate(values.tolist()):
        total += value
        if total <= 0:
            total, first = 0, last + 1
        best = max(best, (total, first, last))
    return best


def _ends(phrases: _Phrase, whole: Rectangle, rows: Numbers, across: Numbers) -> tuple[int, int]:
    """Prolong a gutter from these rows to the widest blank band before a phrase lies `across` it."""
    places, widths = _gaps(phrases.top, phrases.bottom)
    size = np.median(phrases.height)
    places, widths = np.r_[places, whole[1], whole[3]], np.r_[widths, [_FEWEST_ROWS * size] * 2]
    above, below = across[across < rows[0]].max(initial=-1), across[across > rows[1]].min(initial=np.inf)
    ends = []
    for low, high, otherwise in ((above, rows[0], above), (rows[1], below, rows[1])):
        is_between = (low < places) & (places < high)
        ends.append(places[is_between][widths[is_between].argmax()] if is_between.any() else otherwise)
    return int(ends[0]), int(ends[1])


def _sizes(phrases: _Phrase) -> Numbers:
    return np.asarray(np.log([phrases.height, phrases.pitch.clip(min=1)]))


def _is_other_type(differences: Numbers) -> Numbers:
    """Height and pitch must both differ: asterisks are short, but have the same pitch as the rest."""
    return np.asarray(np.maximum(differences.min(axis=0), -differences.max(axis=0)) > np.log(_LARGER))


def _between_sizes(phrases: _Phrase) -> int | None:
    """The blank band that best parts large type from small."""
    sizes = _sizes(phrases)
    bands, widths = _gaps(phrases.top, phrases.bottom)
    best, place = 0.0, None
    for y in bands[widths > np.median(phrases.height) * BODY]:
        sides = phrases.bottom <= y, phrases.bottom > y
        counts = [phrases.length[side].sum() for side in sides]
        above, below = (np.average(sizes[:, side], 1, phrases.length[side]) for side in sides)
        score = np.square(above - below).sum() * counts[0] * counts[1]
        if _is_other_type(above - below) and min(counts) > _FEWEST_ROWS**2 and score > best:
            best, place = score, int(y)
    return place


def dark_areas(grey: Grey, size: float) -> Grey:
    """Ones where a bar or a blot could hide print. A dark border along the picture's edge does not count."""
    paper = int(np.median(grey[::8, ::8]))
    is_far = cv2.absdiff(grey, np.full_like(grey, paper)) > max(paper, WHITE - paper) * 2 // 3
    dark = cv2.morphologyEx(is_far.view(np.uint8), cv2.MORPH_OPEN, np.ones((1 + round(size),) * 2, np.uint8))
    if not dark.any():
        return dark
    labels = cv2.connectedComponents(dark)[1]
    contact = np.bincount(np.r_[labels[0], labels[-1], labels[:, 0], labels[:, -1]])
    return np.asarray(dark * ~np.isin(labels, np.flatnonzero(contact > min(grey.shape) / 2)), np.uint8)


def unread_ink(grey: Grey, dark: Grey, read: Numbers, size: float) -> Numbers:
    """The edges of each stretch of ink that could be print, and lies outside the boxes that were `read`.

    Edges are fractions of the page. A stretch has half the height of a character, and is wider than two.
    """
    scale = np.array(grey.shape[::-1] * 2)
    ink = ink_of(grey) | cv2.resize(dark, grey.shape[::-1], interpolation=cv2.INTER_NEAREST)
    for left, top, right, bottom in (read * scale).round().astype(int).clip(min=0).tolist():
        ink[top:bottom, left:right] = 0
    joined = cv2.morphologyEx(ink, cv2.MORPH_CLOSE, np.ones((3, round(2 * size) | 1), np.uint8))
    # Opening takes away thin lines, and what a character has outside its box.
    joined = cv2.morphologyEx(joined, cv2.MORPH_OPEN, np.ones((round(BODY * size), round(size)), np.uint8))
    left, top, width, height, _ = patches(joined)
    return np.asarray(np.column_stack([left, top, left + width, top + height])[width > 2 * size] / scale)
