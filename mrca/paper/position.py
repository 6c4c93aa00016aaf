"""Laying a page upright and level, without its holes, bars and rules.

The marks tell whether the page lies on its side and how it is skewed. Only reading tells which way is up,
so the model reads a few long fields both ways, until one way is clearly the more legible.
"""

from typing import NamedTuple

import cv2
import numpy as np

from mrca.paper.grid import Cells, PrintedRow, find_grids, find_rows
from mrca.paper.marks import (
    BODY,
    WHITE,
    Grey,
    Marks,
    Numbers,
    find_marks,
    find_skew,
    ink_of,
    levelled,
    middles,
    patches,
    upright,
    whitened,
)
from mrca.paper.prose import fields_of, strip_of
from mrca.paper.recogniser import recognise

# Taking the paper's own printing off a level page: tinted bars, and solid or dashed rules.
#
# A rule is thin, so where a character's stroke crosses it the ink is thicker or darker, and stays. A
# printed row of minus signs is no rule: its dashes are a column apart.

_FAINT = 40  # levels below white, from which a rule counts as ink

# In heights of a character:
_WIDEST_STROKE = 1.3  # what is dark over more than this in both directions is a tint
_THICKEST_DASH, _THICKEST_SOLID = 0.3, 0.5
_ROUGH = 0.15
_SHORTEST_DASH = 0.25
_SOLID = 5  # a straight stroke this long is part of a rule, even where it touches characters
_SHORTEST_RULE = 8  # all its dashes together
_LONGEST_BREAK = 30  # in which print may hide a rule's dashes
_CLEARANCE = 0.5
_WAVER = 0.15  # how far a dash may lie from its neighbours' level


def without_rules(grey: Grey, size: float, pitch: float) -> Grey:
    darkness = cv2.bitwise_not(_without_tints(grey, size))
    _erase_level_rules(darkness, size, _SHORTEST_DASH * size, pitch)
    darkness = cv2.transpose(darkness)
    # Anything shorter may be a column of ones or of brackets.
    _erase_level_rules(darkness, size, 1.5 * size, pitch)
    return cv2.bitwise_not(cv2.transpose(darkness))


def _bar(down: float, across: float) -> Grey:
    """Of odd lengths, since OpenCV would shift its result by a pixel."""
    return np.ones((round(down) | 1, round(across) | 1), np.uint8)


def _without_tints(grey: Grey, size: float) -> Grey:
    side = _WIDEST_STROKE * size
    paper = cv2.morphologyEx(cv2.blur(grey, (3, 3)), cv2.MORPH_CLOSE, _bar(side, side))
    return cv2.divide(grey, np.maximum(paper, WHITE // 3), scale=WHITE)


def _erase_level_rules(darkness: Grey, size: float, shortest: float, pitch: float) -> None:
    ink = cv2.threshold(darkness, _FAINT, 1, cv2.THRESH_BINARY)[1]
    for rule in _chains(_dashes(ink, size, shortest), size):
        if _is_rule(rule, size, pitch):
            _erase(darkness, rule, size)


def _is_rule(chain: Numbers, size: float, pitch: float) -> bool:
    """A rule is long and partly clear of print. Its gaps are short, and do not keep to the columns."""
    x, _, length, _, is_clear = chain.T
    if length.sum() < _SHORTEST_RULE * size or length @ is_clear < _SHORTEST_RULE * size / 2:
        return False
    steps = np.diff(x, append=x[-1] + length[-1])
    in_columns = np.abs(steps / pitch - np.maximum(1, (steps / pitch).round())) < 0.15
    is_printed = in_columns.mean() > 0.7 and np.median(length) < 1.1 * pitch
    return bool(np.median(steps) < 2.5 * np.median(length) and not is_printed)


def _dashes(ink: Grey, size: float, shortest: float) -> Numbers:
    """Each thin level stroke, from left to right: its start, level, length, thickness, and if it is clear.

    Long strokes are cut into lengths, so that a rule which bends is followed.
    """
    solid = cv2.erode(cv2.dilate(ink, _bar(3, 1)), _bar(1, _SOLID * size))
    if cv2.countNonZero(solid):
        solid = cv2.bitwise_and(cv2.dilate(solid, _bar(1, _SOLID * size)), ink)
    free = ink - solid
    solid[:, :: round(_SOLID * size)] = 0
    dashes = [np.zeros((0, 4))]
    for strokes, thickest in ((free, _THICKEST_DASH), (solid, _THICKEST_SOLID)):
        if not cv2.countNonZero(strokes):
            continue
        left, top, length, height, area = patches(strokes)
        thin = (length >= np.maximum(shortest, 2 * height)) & (area <= thickest * size * length)
        thin &= height < (thickest + 0.2) * size
        dashes.append(np.column_stack([left, top + (height - 1) / 2, length, area / length])[thin])
    found = np.vstack(dashes)
    x, y, length, thickness = found.T
    top, bottom = ((y + way * _CLEARANCE * size).astype(int).clip(0, len(ink)) for way in (-1, 1))
    around = [cv2.countNonZero(ink[a:b, c:d]) for a, b, c, d in np.array([top, bottom, x, x + length], int).T]
    found = np.column_stack([found, around < 1.3 * length * thickness])
    return found[np.argsort(x, kind="stable")]


def _chains(dashes: Numbers, size: float) -> list[Numbers]:
    """Join each dash to the chain that ends nearest to its level, if one is within reach."""
    chains: list[list[Numbers]] = []
    ends, levels = np.zeros(len(dashes)), np.zeros(len(dashes))
    for dash in dashes:
        x, y, length = dash[:3]
        gaps, steps = x - ends[: len(chains)], np.abs(y - levels[: len(chains)])
        near = np.flatnonzero(
            (gaps < _LONGEST_BREAK * size) & (steps < _WAVER * size + gaps.clip(min=0) / 200)
        )
        chain = near[gaps[near].argmin()] if len(near) else len(chains)
        if not len(near):
            chains.append([])
        chains[chain].append(dash)
        ends[chain], levels[chain] = x + length, y
    return [np.array(chain) for chain in chains]


def _erase(darkness: Grey, rule: Numbers, size: float) -> None:
    """Along the rule, and on past its ends while print may hide it, keep only thicker or darker ink."""
    x, y, length, thicknesses, is_clear = rule.T
    thickness = float(np.quantile(thicknesses, 0.8))
    reach = thickness / 2 + max(2, _WAVER * size / 2)
    beyond = _SOLID * size if np.median(length) >= _SOLID * size - 2 else _LONGEST_BREAK * size
    left, right = max(0, int(x[0] - beyond)), int(x[-1] + length[-1] + beyond)
    top = max(0, int(y.min() - size))
    band = darkness[top : int(y.max() + size), left:right]
    line = np.interp(np.arange(band.shape[1]) + left, x + length / 2, y) - top
    on_rule = np.abs(np.arange(len(band))[:, None] - line) <= reach
    shortest = min(0.6 * np.median(length), size)
    stroke = cv2.dilate(cv2.morphologyEx(band, cv2.MORPH_OPEN, _bar(1, shortest)), _bar(1, shortest / 2))
    for start, end in np.array([x - left, x - left + length], int).T[
        (length < 1.5 * shortest) & (is_clear > 0)
    ]:
        stroke[:, start:end] = WHITE
    on_rule &= band <= 1.3 * stroke + _FAINT
    upright = np.ones((round(thickness + 1.7), 1), np.uint8)
    thicker = cv2.dilate(cv2.erode(band, upright, anchor=(0, 0)), upright, anchor=(0, len(upright) - 1))
    band[on_rule] = thicker[on_rule]
    if thickness >= _ROUGH * size:
        _erase_burrs(band, line, thickness)


def _erase_burrs(band: Grey, line: Numbers, thickness: float) -> None:
    """A thick rule has a rough edge. What is left of it lies wholly beside its line, and print does not."""
    for left, top, width, height, _ in patches((band > _FAINT).astype(np.uint8)).T.tolist():
        level = line[left + width // 2]
        if max(level - top, top + height - level) <= thickness + 2:
            band[top : top + height, left : left + width] = 0


# Wiping out the margins of fanfold paper, whose holes and perforation would be read as print.
#
# The holes are 5/32 inch across and half an inch apart, in a straight line along an edge. Nothing printed
# is that large, round and regular.

_BAND = 0.1  # of the page, from its edge
_LEAST_DIAMETER = 0.0085  # of the longer side
_FEWEST = 10
_ALIKE = 0.15
_SPACING = 3.2  # diameters
_MARGIN = 1.9  # diameters, from the middle of a hole to just beyond the perforation


def without_sprockets(grey: Grey) -> Grey:
    for turns in range(4):
        turned = np.rot90(grey, turns)  # a view, with one of the edges at its left
        holes = _holes(turned)
        if holes is not None:
            x, y, diameter = holes.T
            ends = np.polyval(np.polyfit(y, x + _MARGIN * diameter, 1), np.arange(len(turned)))
            turned[np.arange(turned.shape[1]) <= ends[:, None]] = WHITE
    return grey


def _holes(grey: Grey) -> Numbers | None:
    """The middle and the diameter of each hole along the left edge."""
    band = np.ascontiguousarray(grey[:, : 1 + int(_BAND * grey.shape[1])])
    left, top, width, height, _ = patches(ink_of(band))
    circular = (np.abs(width - height) < _ALIKE * height) & (height > _LEAST_DIAMETER * max(grey.shape))
    if circular.sum() < _FEWEST:
        return None
    diameter = np.median(height[circular])
    circular &= np.abs(height - diameter) < _ALIKE * diameter
    holes = np.column_stack([left + width / 2, top + height / 2, height])[circular]
    holes = holes[np.argsort(holes[:, 1])]
    across, down = np.diff(holes[:, :2], axis=0).T / diameter
    regular = (np.abs(down / _SPACING - 1) < _ALIKE) & (np.abs(across) < _ALIKE * _SPACING)
    if regular.sum() < _FEWEST:
        return None
    holes = holes[1:][regular]
    # A column of noughts has other characters beside it.
    beside = (np.abs(top + height / 2 - holes[:, 1:2]) < diameter / 2) & (height > diameter / 2)
    beside &= np.abs(left + width / 2 - holes[:, :1]) < _MARGIN * diameter
    return holes if np.median(beside.sum(axis=1)) == 1 else None


_LARGEST_SIZE, _WORKING_SIZE = 36, 28  # pixels; larger characters are reduced, which saves time
_SAMPLES = 8  # fields, at most
_SAMPLE_LENGTH = 12  # heights of a character
_SHORTEST_SAMPLE = 3  # characters; a lone mark reads as something whichever way it lies
_CLEAR_LEAD = 4.0  # characters read with full confidence, by which one way must beat the other
# What these are worth beside the model's mean confidence, which is at most 1:
_GRID, _LEANING = 0.5, 0.25  # for lying on its side or not
_UPRIGHT, _POINTS = 0.03, 0.15  # for lying as it came, and with its points low
_CONVINCING = 1.15  # a merit at which a page as it came is not also tried on its side
_ONE_MORE = 0.8  # a character; so much more may be read upside down by accident
_VOTERS = 200  # marks
_RUN = 2.4  # breadths of a character; a longer mark is several
_WHOLE_MARKS = 0.75  # the share of a field's marks that are characters, and not pieces of one


class LevelPage(NamedTuple):
    grey: Grey
    turns: int  # quarter turns anticlockwise that set the picture upright
    skew: float  # degrees anticlockwise, after those
    size: float  # the height of a character, in pixels
    rows: list[PrintedRow]
    grids: list[Cells]
    off_grid: dict[int, PrintedRow]  # by number


def level_page(grey: Grey) -> LevelPage | None:
    """None for a page without print."""
    grey = without_sprockets(whitened(grey))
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
    is_large = (extents.max(axis=1) >= BODY * marks.size) & (
        extents.min(axis=1) >= marks.size / 4
    )  # no dashes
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
    return _with_rows(without_rules(upright(grey, turns, skew), marks.size, pitch), turns, skew)


def _turned_over(page: LevelPage) -> LevelPage | None:
    return _with_rows(upright(page.grey, 2, 0), (page.turns + 2) % 4, page.skew)


def _with_rows(grey: Grey, turns: int, skew: float) -> LevelPage | None:
    marks = find_marks(grey)
    if marks is None:
        return None
    rows = find_rows(marks, grey.shape)
    return LevelPage(grey, turns, skew, marks.size, rows, *find_grids(grey, rows, marks.size))


def _legibility(page: LevelPage) -> tuple[float, float]:
    """The model's mean confidence in the page as it lies, and upside down. An unread character counts 0."""
    totals, expected = np.zeros(2), np.zeros(2)
    fullest = sorted(page.rows, key=lambda row: -len(row.bodies(page.size)))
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
