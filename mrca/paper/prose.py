"""Reading print that is on no grid, such as a report's prose, with the recognition model alone.

A row is cut into fields at its wide gaps, and each field is read by itself. The model is unsure of blanks,
so the gaps in the ink have the last word on them.
"""

import re
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import cv2
import numpy as np

from mrca.paper.grid import REACH, SIGN_LEVEL, PrintedRow
from mrca.paper.marks import BODY, WHITE, Grey, Numbers
from mrca.paper.recogniser import Recognised, recognise
from mrca.paper.words import Candidate, Word

_DIRT = 0.5  # a lone sign that is read with less confidence is dirt
_UNSIGNED = re.compile(r"\d*\.\d")
_IN_NUMBERS = frozenset("0123456789.+-E")

# In heights of a character:
_FIELD_GAP = 2.2  # a wider gap ends a field
_LONGEST_FIELD = 60  # a longer one is cut at a blank
_SHORTEST_SIGN, _LONGEST_SIGN = 0.2, 0.8
_HALF_STRIP = 0.85  # the model is shown this much above and below the middle of a row
_SIDE = 0.5  # and this much blank paper on each side
_BEARING = 0.12  # between the ink of a character and the edge of its column
_SURE_BLANK = 1.15  # a wider gap is a blank, whatever the model says
_LEAST_BLANK = 0.8  # a narrower gap within a number is no blank, whatever the model says
_SOFTENING = 0.04  # the radius of the blur


class _Field(NamedTuple):
    """A stretch of a row between two wide gaps, in pixels."""

    left: int
    right: int
    middle: float
    gaps: list[tuple[int, int]]  # the stretches without ink
    dash_end: int | None  # where a stroke ends that opens the field at the level of a minus sign


def read_row(grey: Grey, row: PrintedRow, size: float) -> list[Word]:
    if not len(row.bodies(size)):  # what is left of a rule
        return []
    return [word for field in fields_of(row, size) for word in _words(grey, field, size)]


def fields_of(row: PrintedRow, size: float) -> list[_Field]:
    groups: list[list[list[int]]] = []
    reached = 0
    for mark in row.edges.tolist():
        long = bool(groups) and reached - groups[-1][0][0] > _LONGEST_FIELD * size
        if not groups or mark[0] - reached > (size if long else _FIELD_GAP * size):
            groups.append([])
        groups[-1].append(mark)
        reached = max(reached, mark[2])
    fields = []
    for group in groups:
        lefts, tops, rights, bottoms = np.array(group).T
        if np.maximum(rights - lefts, bottoms - tops).max() < BODY * size:  # dirt
            continue
        # A field's own middle follows paper that did not lie flat.
        bodies = bottoms - tops >= REACH * size
        level = float(np.median((tops + bottoms)[bodies] / 2 if bodies.sum() > 2 else row.middle(lefts)))
        ends = np.maximum.accumulate(rights).tolist()
        gaps = [(end, start) for end, start in zip(ends, lefts[1:].tolist(), strict=False) if start > end]
        fields.append(_Field(int(lefts[0]), ends[-1], level, gaps, _dash_end(np.array(group), level, size)))
    return fields


def _dash_end(edges: Numbers, level: float, size: float) -> int | None:
    start = edges[0, 0]
    _, tops, rights, bottoms = edges[edges[:, 0] < start + _LONGEST_SIGN * size].T
    flat = max(level - tops.min(), bottoms.max() - level) <= SIGN_LEVEL * size
    return int(rights.max()) if flat and rights.max() - start >= _SHORTEST_SIGN * size else None


def strip_of(grey: Grey, field: _Field, size: float) -> Grey:
    """The field as the model likes it: a little blurred, with paper on all sides."""
    half, side = round(_HALF_STRIP * size), round(_SIDE * size)
    top, bottom = round(field.middle) - half, round(field.middle) + half
    strip = grey[max(top, 0) : bottom, max(field.left - 1, 0) : field.right + 1]
    above, below = max(-top, 0), max(bottom - len(grey), 0)
    strip = cv2.copyMakeBorder(strip, above, below, side, side, cv2.BORDER_CONSTANT, value=(WHITE,))
    return cv2.GaussianBlur(strip, (0, 0), _SOFTENING * size)


def _signed(read: list[Recognised], field: _Field) -> list[Recognised]:
    """The model overlooks a faint minus sign, or takes it for a point; its level tells what it is."""
    if field.dash_end is None:
        return read
    on_dash = [character for character in read if character.across <= field.dash_end]
    rest = read[len(on_dash) :]
    text = "".join(character.text for character in rest)
    if all(character.text in ". " for character in on_dash) and _UNSIGNED.match(text):
        return [
            Recognised([Candidate("-", 0.5), Candidate(" ", 0.5)], (field.left + field.dash_end) / 2),
            *rest,
        ]
    return read


def _words(grey: Grey, field: _Field, size: float) -> list[Word]:
    start = field.left - round(_SIDE * size)
    found = recognise(strip_of(grey, field, size))
    read = _signed([character._replace(across=character.across + start) for character in found], field)
    printed = [(index, character) for index, character in enumerate(read) if character.text != " "]
    is_dirt = len(printed) == 1 and printed[0][1].confidence < _DIRT and not printed[0][1].text.isalnum()
    if not printed or is_dirt:
        return []
    column = (field.right - field.left) / len(read) / size
    sure = min(_SURE_BLANK, max(column, _LEAST_BLANK))  # narrow type has narrow blanks
    spans = []
    word, left = [printed[0][1]], field.left
    for (index, before), (_, after) in pairwise(printed):
        between = [gap for gap in field.gaps if before.across < fmean(gap) <= after.across]
        halfway = round((before.across + after.across) / 2)
        start, end = max(between, key=lambda gap: gap[1] - gap[0], default=(halfway, halfway))
        width = (end - start) / size
        in_number = {before.text, after.text} <= _IN_NUMBERS and before.text + after.text != "EE"
        if width > sure or (read[index + 1].text == " " and (width > _LEAST_BLANK or not in_number)):
            spans.append((word, left, start))
            word, left = [], end
        word.append(after)
    spans.append((word, left, field.right))
    height, breadth = grey.shape
    top, bottom = ((field.middle + way * _HALF_STRIP * size) / height for way in (-1, 1))
    return [
        Word(
            "".join(character.text for character in word),
            (left - _BEARING * size) / breadth,
            top,
            (right + _BEARING * size) / breadth,
            bottom,
            [character.readings for character in word],
        )
        for word, left, right in spans
    ]
