"""One number as OCR read it, taken apart beside ours: its sign, its digits and its size."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from mrca.compare.glyphs import DASHES, DIGITS, MARKS, POINTS, folded, squeezed
from mrca.compare.numbers import value_of

Sign: TypeAlias = Literal["minus", "none", "unseen"]
Size: TypeAlias = Literal["ours", "another", "unseen"]
BLOT = "?"  # a character in a digit's place that is no digit

_OURS = re.compile(r"([0-9]*)(\.?)([0-9]*)(?:(E?)([-+])([0-9]+))?")
_EXPONENT = re.compile(r"[0-9](?:[ED]|(?<=[0-9]{6}))[-+][0-9]{2,3}\Z")
_EXPONENTS_LETTER = re.compile("[ED] ?([-+]?)")
_LIKE_PLUS = "+4T"
_LONGEST = 40


class Reading(NamedTuple):
    """`digits` pairs each of our mantissa's digits with theirs; a digit that one side lacks is empty.

    Of zeros that only fill up our field, all but the first are `padding`.
    `ragged` says that no FORMAT like ours could have printed it so. `long_dash` says that a dash longer than
    a hyphen stands before it.
    """

    digits: tuple[tuple[str, str], ...]
    padding: tuple[tuple[str, str], ...]
    sign: Sign
    size: Size
    blots: int
    ragged: bool
    long_dash: bool

    @property
    def slips(self) -> int:
        return sum(ours != theirs and theirs != BLOT for ours, theirs in self.digits)


def _cost(ours: str, theirs: str) -> int:
    if ours == theirs:
        return 0
    if ours == folded(theirs) or (ours == "+" and theirs in _LIKE_PLUS) or (ours == "." and theirs in MARKS):
        return 2
    if ours in DIGITS:
        return 12 if theirs in MARKS else 6
    return 11 if theirs in DIGITS else 6


def _aligned(ours: str, theirs: str) -> list[tuple[str, str]]:
    """The cheapest way from one to the other. A mark is more easily lost or gained than a digit."""
    if ours == theirs or (len(ours) == len(theirs) and sum(map(_cost, ours, theirs)) <= 12):
        return list(zip(ours, theirs, strict=True))

    def gap(character: str) -> int:
        return 5 if character in MARKS else 10

    costs = [[0] * (len(theirs) + 1) for _ in range(len(ours) + 1)]
    for j, b in enumerate(theirs):
        costs[0][j + 1] = costs[0][j] + gap(b)
    for i, a in enumerate(ours):
        above, row = costs[i], costs[i + 1]
        row[0] = above[0] + gap(a)
        for j, b in enumerate(theirs):
            row[j + 1] = min(above[j] + _cost(a, b), above[j + 1] + gap(a), row[j] + gap(b))
    pairs, i, j = [], len(ours), len(theirs)
    while i or j:
        if i and j and costs[i][j] == costs[i - 1][j - 1] + _cost(ours[i - 1], theirs[j - 1]):
            i, j = i - 1, j - 1
            pairs.append((ours[i], theirs[j]))
        elif i and costs[i][j] == costs[i - 1][j] + gap(ours[i - 1]):
            i -= 1
            pairs.append((ours[i], ""))
        else:
            j -= 1
            pairs.append(("", theirs[j]))
    return pairs[::-1]


def _sign(lead: str, starts_with_point: bool) -> Sign:
    """From the marks before the first digit. Where the last is the point, it may look like a dash."""
    if starts_with_point:
        if not lead or (len(lead) == 1 and lead in DASHES):
            return "unseen"
        lead = lead[:-1]
    if not lead:
        return "none"
    return "minus" if lead[-1] in DASHES else "unseen"


def _size_by_exponent(pairs: list[tuple[str, str]]) -> Size:
    """`pairs` starts at our exponent's letter or sign."""
    our_sign, their_sign = next(pair for pair in pairs if pair[0] and pair[0] in "+-")
    digits = [(a, folded(b)) for a, b in pairs if a and a in DIGITS]
    if not all(b and b in DIGITS for _, b in digits):
        return "unseen"
    if any(a != b for a, b in digits):
        return "another" if all(b in DIGITS for a, b in pairs if a and a in DIGITS) else "unseen"
    if not any(a != "0" for a, _ in digits) or not their_sign:
        return "ours"
    return "another" if {our_sign, folded(their_sign)} == {"+", "-"} else "ours"


def _size_by_point(ours: str, theirs: str) -> Size:
    our_whole, point, our_fraction = ours.partition(".")
    points = [k for k, character in enumerate(theirs) if character in POINTS]
    if not point and not points:
        return "ours" if len(ours) == len(theirs) else "unseen"
    if not points:
        return "ours" if theirs[len(our_whole) : len(our_whole) + 1] in tuple(DASHES) else "unseen"
    if len(our_whole) in points:
        shifted = not our_whole and our_fraction.lstrip("0")[:3] == theirs[1:].lstrip("0")[:3] != ""
        return "another" if shifted and our_fraction[:3] != theirs[1:4] else "ours"
    return "another" if len(points) == 1 and theirs[: points[0]].strip(DIGITS) == "" else "unseen"


@lru_cache(maxsize=8192)
def reading(our_text: str, their_text: str) -> Reading:
    """`our_text` is a number."""
    ours = _EXPONENTS_LETTER.sub(lambda match: f"E{match[1] or '+'}", our_text.lstrip("-+"))
    text = squeezed(their_text)[:_LONGEST]
    theirs = text.lstrip(MARKS)
    lead = text[: len(text) - len(theirs)]
    if ours.startswith(".") and re.match(rf"[0O][{POINTS}]", theirs):
        ours = "0" + ours
    elif ours.startswith("0.") and lead[-1:] in tuple(POINTS) and "." not in theirs:
        ours = ours[1:]
    has_point_inside = bool(re.search(rf"[{POINTS}][0-9]", theirs[:-1])) and not _EXPONENT.search(ours)
    starts_with_point = ours.startswith(".") and not (has_point_inside and not lead.strip(DASHES))
    if not ours.startswith(".") and lead.endswith(".") and "." not in theirs:
        starts_with_point = True
    sign = _sign(lead, starts_with_point)
    if starts_with_point and lead:
        theirs = "." + theirs
    parts = _OURS.fullmatch(ours)
    assert parts
    their_exponent = None if parts[6] else _EXPONENT.search(theirs)
    if their_exponent:
        theirs = theirs[: their_exponent.start() + 1]
    pairs = _aligned(ours, theirs)
    mantissa_length = len(parts[1] + parts[2] + parts[3])
    our_positions = [k for k, (a, _) in enumerate(pairs) if a]
    end = our_positions[mantissa_length] if parts[6] else len(pairs)
    while parts[6] and not pairs[end - 1][0]:
        end -= 1  # a stray character before the exponent
    if parts[6]:
        size = "ours" if ours == theirs else _size_by_exponent(pairs[end:])
    else:
        size = "another" if their_exponent else _size_by_point(ours, theirs)
    digits = tuple(
        (a if a != "." else "", b if not b or b in DIGITS else BLOT)
        for a, b in pairs[:end]
        if (a and a in DIGITS) or (b and b in DIGITS)
    )
    blots = sum(b == BLOT for _, b in digits)
    surplus = sum(bool(b) - bool(a) for a, b in digits)
    same_decimals = bool(parts[2]) and len(theirs.rpartition(".")[2]) == len(ours.rpartition(".")[2])
    same_precision = (
        abs(len(ours.lstrip("0.")) - len(theirs.lstrip("0."))) < 2 and value_of(theirs) is not None
    )
    ragged = 3 * blots > len(digits) or (abs(surplus) > 1 and not same_decimals and not same_precision)
    significant = max((k for k, (a, _) in enumerate(digits) if a.strip("0")), default=0) + 2
    return Reading(digits[:significant], digits[significant:], sign, size, blots, ragged, "\u2014" in lead)
