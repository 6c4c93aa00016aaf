"""Removing what the printer did not print: tinted bars, solid or dashed rules, holes and black edges.

A rule is thin, so where a character's stroke crosses it the ink is thicker or darker, and stays. A printed
row of minus signs is no rule: its dashes are a column apart.
"""

import cv2
import numpy as np

from mrca.paper.marks import FAINT, WHITE, Grey, Numbers, ink_of, patches

_MOST_GAIN = 4  # print on a bar is darkened to match the rest, by this factor at most

# In heights of a character:
_WIDEST_STROKE = 1.3  # what is dark over more than this in both directions is a tint
_THICKEST_DASH, _THICKEST_SOLID = 0.3, 0.5  # a thicker stroke is no part of a rule
_ROUGH = 0.15  # a rule this thick has rough edges
_SHORTEST_DASH = 0.25
_SOLID = 5  # a straight stroke this long is part of a rule, even where it touches characters
_SHORTEST_RULE = 8  # the length of all its dashes together
_LONGEST_BREAK = 30  # print may hide a rule's dashes for this long
_CLEARANCE = 0.5  # a dash is clear of print if it has this much blank paper above and below
_WAVER = 0.15  # how far a dash may lie from its neighbours' level


def without_rules(grey: Grey, size: float, pitch: float) -> Grey:
    darkness = cv2.bitwise_not(_without_tints(grey, size))
    _erase_level_rules(darkness, size, _SHORTEST_DASH * size, pitch)
    darkness = cv2.transpose(darkness)
    # Anything shorter may be a column of ones or of brackets.
    _erase_level_rules(darkness, size, 1.5 * size, pitch)
    return cv2.bitwise_not(cv2.transpose(darkness))


def _bar(down: float, across: float) -> Grey:
    """A rectangular kernel. Its sides are odd, since OpenCV would otherwise shift its result by a pixel."""
    return np.ones((round(down) | 1, round(across) | 1), np.uint8)


def _without_tints(grey: Grey, size: float) -> Grey:
    """Make tinted bars white. A bar may be made of dots, so its grain is smoothed and subtracted."""
    smooth = cv2.blur(grey, (3, 3))
    side = _WIDEST_STROKE * size
    paper = np.maximum(cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, _bar(side, side)), WHITE // 3)
    cleared = cv2.divide(grey, paper, scale=WHITE)
    is_tinted = paper < WHITE - FAINT
    if _BAND < is_tinted.mean() < 1 - _BAND and np.median(cleared[is_tinted]) < WHITE - FAINT / 4:
        darkness = cv2.subtract(paper, smooth)[is_tinted]
        barred = darkness - 2 * np.median(darkness)
        strokes, barred_strokes = (
            np.quantile(part[::7], 0.99) for part in (WHITE - cleared[~is_tinted], barred)
        )
        gain = np.clip(strokes / max(barred_strokes, 1), 1, _MOST_GAIN)
        cleared[is_tinted] = (WHITE - barred * gain).clip(0, WHITE)
    return cleared


def _erase_level_rules(darkness: Grey, size: float, shortest: float, pitch: float) -> None:
    ink = cv2.threshold(darkness, FAINT, 1, cv2.THRESH_BINARY)[1]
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
    on_rule &= band <= 1.3 * stroke + FAINT
    upright = np.ones((round(thickness + 1.7), 1), np.uint8)
    thicker = cv2.dilate(cv2.erode(band, upright, anchor=(0, 0)), upright, anchor=(0, len(upright) - 1))
    band[on_rule] = thicker[on_rule]
    if thickness >= _ROUGH * size:
        _erase_burrs(band, line, thickness)


def _erase_burrs(band: Grey, line: Numbers, thickness: float) -> None:
    """A thick rule has a rough edge. What is left of it lies wholly beside its line, and print does not."""
    for left, top, width, height, _ in patches((band > FAINT).astype(np.uint8)).T.tolist():
        level = line[left + width // 2]
        if max(level - top, top + height - level) <= thickness + 2:
            band[top : top + height, left : left + width] = 0


# The sprocket holes of fanfold paper are 5/32 inch across and half an inch apart, in a straight line along an
# edge. Nothing printed is that large, round and regular.

_BAND = 0.1  # the holes lie within this share of the page from its edge
_LEAST_DIAMETER = 0.0085  # as a share of the page's longer side
_FEWEST_HOLES = 10
_ALIKE = 0.15  # the share by which the holes' sizes and distances may differ
_SPACING = 3.2  # diameters, from one hole to the next
_MARGIN = 1.9  # diameters, from the middle of a hole to just beyond the perforation


def without_sprockets(grey: Grey) -> Grey:
    """Wipe out each margin that has a line of holes, with its perforation."""
    for turns in range(4):
        turned = np.rot90(grey, turns)  # a view, with one of the edges at its left
        holes = _holes(turned)
        if holes is not None:
            x, y, diameter = holes.T
            ends = np.polyval(np.polyfit(y, x + _MARGIN * diameter, 1), np.arange(len(turned)))
            turned[np.arange(turned.shape[1]) <= ends[:, None]] = WHITE
    return grey


def without_black_edges(grey: Grey) -> Grey:
    """Wipe out the ragged black strip that film or a copier leaves along an edge, as far as clear paper."""
    stroke = round(_LEAST_DIAMETER * max(grey.shape) / 3) + 4  # thicker than any of a character
    for turns in range(4):
        turned = np.rot90(grey, turns)
        ink = (turned[:, : 1 + int(_BAND * turned.shape[1])] < WHITE // 2).astype(np.uint8, order="C")
        solid = np.flatnonzero(cv2.erode(ink, _bar(_SOLID * stroke, stroke), borderValue=(0,)).any(axis=0))
        clear = np.flatnonzero(ink.sum(axis=0) < stroke)
        if len(solid) and (clear < solid[0]).sum() <= stroke and (clear > solid[0]).any():
            turned[:, : clear[clear > solid[0]][0]] = WHITE
    return grey


def _holes(grey: Grey) -> Numbers | None:
    """The middle and the diameter of each hole along the left edge."""
    band = np.ascontiguousarray(grey[:, : 1 + int(_BAND * grey.shape[1])])
    left, top, width, height, _ = patches(ink_of(band))
    circular = (np.abs(width - height) < _ALIKE * height) & (height > _LEAST_DIAMETER * max(grey.shape))
    if circular.sum() < _FEWEST_HOLES:
        return None
    diameter = np.median(height[circular])
    circular &= np.abs(height - diameter) < _ALIKE * diameter
    holes = np.column_stack([left + width / 2, top + height / 2, height])[circular]
    holes = holes[np.argsort(holes[:, 1])]
    across, down = np.diff(holes[:, :2], axis=0).T / diameter
    regular = (np.abs(down / _SPACING - 1) < _ALIKE) & (np.abs(across) < _ALIKE * _SPACING)
    if regular.sum() < _FEWEST_HOLES:
        return None
    holes = holes[1:][regular]
    # A column of noughts has other characters beside it.
    beside = (np.abs(top + height / 2 - holes[:, 1:2]) < diameter / 2) & (height > diameter / 2)
    beside &= np.abs(left + width / 2 - holes[:, :1]) < _MARGIN * diameter
    return holes if np.median(beside.sum(axis=1)) == 1 else None
