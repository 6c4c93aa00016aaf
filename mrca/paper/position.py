"""Laying a page upright and level.

The marks tell whether the page lies on its side and how it is skewed. Only reading tells which way is up,
so the model reads a few long fields both ways, until one way is clearly the more legible.
"""

from typing import NamedTuple

import cv2
import numpy as np

from mrca.paper.cleaning import without_black_edges, without_rules, without_sprockets
from mrca.paper.grid import Cells, PrintedRow, find_grids, find_rows
from mrca.paper.marks import (
    BODY,
    Grey,
    Marks,
    find_marks,
    find_skew,
    levelled,
    middles,
    upright,
    whitened,
)
from mrca.paper.prose import fields_of, strip_of
from mrca.paper.recogniser import recognise

_LARGEST_SIZE, _WORKING_SIZE = 36, 28  # pixels; larger characters are reduced, which saves time
_SAMPLES = 8  # the most fields that the model reads both ways
_SAMPLE_LENGTH = 12  # heights of a character
_SHORTEST_SAMPLE = 3  # characters; a lone mark reads as something whichever way it lies
_CLEAR_LEAD = 4.0  # characters read with full confidence, by which one way must beat the other
# The merit of a position is the model's mean confidence, which is at most 1, plus these bonuses:
_GRID, _LEANING = 0.5, 0.25  # for having a grid, and for characters that lie along the rows
_UPRIGHT, _POINTS = 0.03, 0.15  # for being the way up that it came, and for having its decimal points low
_CONVINCING = 1.15  # a page that has this merit as it came is not also tried on its side
_ONE_MORE = 0.8  # a head start for the page as it lies, since a character may read well upside down
_VOTERS = 200  # the most marks that are asked whether the page lies on its side
_RUN = 2.4  # widths of a character; a longer mark is several characters that have run together
_WHOLE_MARKS = 0.75  # the share of a field's marks that are characters, and not pieces of one


class LevelPage(NamedTuple):
    grey: Grey
    turns: int  # quarter turns anticlockwise that set the picture upright
    skew: float  # degrees anticlockwise that then set it level
    marks: Marks
    rows: list[PrintedRow]
    grids: list[Cells]
    off_grid: dict[int, PrintedRow]  # by their index in `rows`

    @property
    def size(self) -> float:
        return self.marks.size


def level_page(grey: Grey) -> LevelPage | None:
    """None for a page without print."""
    grey = without_sprockets(without_black_edges(whitened(grey)))
    marks = find_marks(grey)
    if marks is not None and marks.size > _LARGEST_SIZE:
        scale = _WORKING_SIZE / marks.size
        size = max(1, round(grey.shape[1] * scale)), max(1, round(grey.shape[0] * scale))
        grey = cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
        marks = find_marks(grey)
    if marks is None:
        return None
    leaning = _sideways_leaning(marks)
    tried = []
    for turns in (0, 3):
        page = _levelled(grey, turns, find_marks(upright(grey, turns, 0)) if turns else marks)
        if page is None:
            continue
        as_it_lies, upside_down = _legibility(page)
        # The model can read digits that lie on their sides or upside down, so the marks have a say too.
        is_upright = as_it_lies + _UPRIGHT + _POINTS * _points_lie_low(page) >= upside_down
        has_grid = bool(page.grids)
        merit = max(as_it_lies, upside_down) + _GRID * has_grid + _LEANING * (leaning if turns else -leaning)
        tried.append((merit, is_upright, page))
        if merit >= _CONVINCING and leaning < 0:
            break
    if not tried:
        return None
    _, is_upright, page = max(tried, key=lambda trial: trial[0])
    return page if is_upright else _turned_over(page)


def _sideways_leaning(marks: Marks) -> float:
    """From 1 if all marks say that the page lies on its side, to -1 if none does.

    Characters are closest together within words, and those that have run together lie along their line.
    """
    extents = marks.edges[:, 2:] - marks.edges[:, :2]
    is_large = (extents.max(axis=1) >= BODY * marks.size) & (extents.min(axis=1) >= marks.size / 4)
    if not is_large.any():
        return 0
    extents, centres = extents[is_large], middles(marks.edges[is_large]).T
    breadth = np.median(extents.min(axis=1))
    sample = np.arange(0, len(centres), 1 + len(centres) // _VOTERS)
    steps = np.abs(centres[sample, None] - centres)
    distances = np.where(steps.any(axis=2), steps.max(axis=2), np.inf)
    is_run = extents[sample].max(axis=1) > _RUN * breadth
    along = np.where(
        is_run[:, None], extents[sample], steps[np.arange(len(sample)), distances.argmin(axis=1)]
    )
    nearest = distances.min(axis=1)
    is_in_word = nearest <= min(_RUN * breadth, 1.2 * np.sort(nearest)[len(nearest) // 4])
    votes = np.sign(along[:, 1] - along[:, 0])
    # The closest pairs may be pieces of broken characters, and the others columns of lone digits.
    polls = votes[is_run | is_in_word], votes[is_run | (nearest < _RUN * breadth)]
    return float(np.mean([poll.sum() / (len(poll) + 1) for poll in polls]))


def _levelled(grey: Grey, turns: int, marks: Marks | None) -> LevelPage | None:
    if marks is None:
        return None
    x, y = middles(marks.bodies)
    skew = find_skew(x, y, marks.size)
    down = levelled(x, y, skew)
    order = np.lexsort((x, down // (marks.size / 2)))
    steps = np.diff(x[order])
    steps = steps[(steps > marks.size / 2) & (steps < 2 * marks.size)]
    pitch = float(np.median(steps)) if len(steps) else marks.size
    return with_rows(without_rules(upright(grey, turns, skew), marks.size, pitch), turns, skew)


def _turned_over(page: LevelPage) -> LevelPage | None:
    return with_rows(upright(page.grey, 2, 0), (page.turns + 2) % 4, page.skew)


def with_rows(grey: Grey, turns: int, skew: float) -> LevelPage | None:
    """Find the rows and grids of a picture that is already level and clean."""
    marks = find_marks(grey)
    if marks is None:
        return None
    rows = find_rows(marks, grey.shape)
    return LevelPage(grey, turns, skew, marks, rows, *find_grids(grey, rows, marks.size))


def _legibility(page: LevelPage) -> tuple[float, float]:
    """The model's mean confidence in the page as it lies, and upside down. An unread character counts 0."""
    totals, expected = np.zeros(2), np.zeros(2)
    # Only marks that are nearly full height count, since a row of asterisks reads well either way.
    fullest = sorted(page.rows, key=lambda row: -len(row.bodies(1.5 * page.size)))
    fullest = [row for row in fullest if len(row.bodies(1.5 * page.size))] or fullest
    for row in fullest[:: max(1, len(fullest) // _SAMPLES // 2)][:_SAMPLES]:
        fields = fields_of(row, page.size)
        if not fields:
            continue
        field = max(fields, key=lambda field: len(field.gaps))
        right = min(field.right, field.left + round(_SAMPLE_LENGTH * page.size))
        strip = strip_of(page.grey, field._replace(right=right), page.size)
        for way, shown in enumerate((strip, upright(strip, 2, 0))):
            read = [character for character in recognise(shown) if character.text != " "]
            totals[way] += sum(character.confidence for character in read)
            expected[way] += max(
                len(read), _SHORTEST_SAMPLE, 1 + sum(end < right for _, end in field.gaps) * _WHOLE_MARKS
            )
        if abs(totals[0] - totals[1]) > _CLEAR_LEAD:
            break
    as_it_lies, upside_down = (totals + np.array([_ONE_MORE, 0])) / max(expected.max(), 1)
    return as_it_lies, upside_down


def _points_lie_low(page: LevelPage) -> float:
    """From 1 if all small marks are at the foot of their rows, as points are, to -1 if all are at the top."""
    votes = []
    for row in page.rows:
        small = row.edges[(row.edges[:, 2:] - row.edges[:, :2]).max(axis=1) < BODY * page.size]
        x, y = middles(small)
        below = (y - row.middle(x)) / page.size if len(x) else y
        votes += np.sign(below[np.abs(below) > 0.25]).tolist()
    return float(sum(votes) / (len(votes) + 2))
