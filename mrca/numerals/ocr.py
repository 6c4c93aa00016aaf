"""Read numbers that OCR has spoilt.

`recover` has only the scan, and picks numbers out of it by their FORMAT. `diff` also has our own figure, and
`ocr_number` takes OCR's text apart beside it, into a sign, digits and a size.
"""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from mrca.numerals.glyphs import (
    DASHES,
    DIGITS,
    LIKE_PLUS,
    MARKS,
    POINTS,
    cheapest_steps,
    count_digits,
    folded,
    grams,
    squeezed,
)
from mrca.numerals.numbers import last_place, value_of

# Captions and numbers in a scan alone.

_LEAST_SHARE = 0.6  # a line must have this share of a caption's triples of characters
_POINT = r"[.*+'-]"  # what a leading point comes out as
# A slashed zero, read as e or @.
_ZERO_AS_A_LETTER = re.compile(r"(?<=[0-9.])[E']+(?=[0-9]|\s|\Z)(?!4[0-9]{2}\b)")
# A point that a blank parts from the digits before it. A row's first number is its index, and is not joined.
_POINT_APART = re.compile(r"((?:[0-9=] +)-?[0-9]{1,5}) [.,] ?(?=[0-9]{3})")


def caption_in(line: str, captions: Iterable[str]) -> str | None:
    """Return the caption that the line matches best, if it matches one well."""
    if count_digits(line) > len(squeezed(line)) - 5:
        return None
    triples = grams(squeezed(line), 3)
    own = {caption: grams(squeezed(caption), 3) for caption in captions}
    shares = {caption: len(own[caption] & triples) / len(own[caption]) for caption in own}
    best = max(shares, key=lambda caption: (shares[caption], len(caption)))
    return best if shares[best] >= _LEAST_SHARE else None


def whole_numbers(text: str) -> list[int]:
    return [int(word) for word in re.findall(r"-?[0-9]{1,6}", folded(text))]


def _digits(count: int) -> str:
    """Return a pattern for so many digits with blanks among them, or for nearly so many in one piece."""
    return rf"([0-9](?: ?[0-9]){{{count - 1}}}(?![0-9.])|[0-9]{{{count - 2},{count + 1}}})"


def _with_its_zeros(line: str) -> str:
    return _ZERO_AS_A_LETTER.sub(lambda letters: "0" * len(letters[0]), line)


def _with_points(line: str, decimals: int) -> str:
    """Put back a point that was lost or read as a blank, before the last `decimals` digits."""
    pointless = rf"(?<![0-9.*+'-])([0-9]{{1,4}}) ?([0-9]{{{decimals}}})(?![0-9.])"
    return re.sub(pointless, r"\1.\2", line) if decimals > 3 else line


def fixed_numbers(line: str, decimals: int) -> list[Decimal]:
    """Read numbers of an F FORMAT. A dash just before the decimals is taken for the point."""
    line = _POINT_APART.sub(r"\1.", _with_its_zeros(line))
    start = rf"(- ?(?=[0-9]*\.))?(?<![0-9])(?:([0-9]+)[.-]|{_POINT})"
    number = rf"{start} ?{_digits(decimals)}"
    return [
        Decimal(f"{sign.strip()}{whole or 0}.{squeezed(fraction)}")
        for sign, whole, fraction in re.findall(number, _with_points(folded(line), decimals))
    ]


def exponent_numbers(line: str, digits: int) -> list[Decimal]:
    """Read numbers of an E FORMAT."""
    number = rf"(- ?(?=\.))?{_POINT}? ?{_digits(digits)} ?[E8] ?[4+]?([-+4]) ?([0-9]{{2}})"
    found = re.findall(number, folded(line))
    return [
        Decimal(f"{sign.strip()}0.{squeezed(figures)}E{'-' if power_sign == '-' else ''}{power}")
        for sign, figures, power_sign, power in found
    ]


def general_numbers(line: str, digits: int) -> list[Decimal]:
    """Read numbers of a G FORMAT, joining pieces until they have its digits."""
    numbers, piece = [], ""
    for word in folded(_with_its_zeros(line)).split():
        lost_point = re.fullmatch("-?[0-9]{1,6}", piece) and word.isdigit() and len(piece + word) >= digits
        word = f".{word}" if lost_point else word
        piece = re.sub(r"(?<=[0-9])[.*+'-]{1,2}(?=[0-9]{3})", ".", piece + word)
        if count_digits(piece) < digits - 1 and not re.fullmatch(r"-?0\.", piece):
            continue
        if match := re.search(
            r"(-(?=[0-9]*\.))?([0-9]*)(?:\.|(?<![0-9])[*+'-])([0-9]*)"
            r"(?:(?:[E85]|(?=[-+]))([-+4])([0-9]{2})\Z)?(?![0-9E.])",
            piece,
        ):
            power = f"{'-' if match[4] == '-' else ''}{match[5] or 0}"
            numbers.append(Decimal(f"{match[1] or ''}{match[2] or 0}.{match[3]}0E{power}"))
        piece = ""
    return numbers


# A number of a scan beside our own figure.

Sign: TypeAlias = Literal["minus", "none", "unseen"]
Size: TypeAlias = Literal["ours", "another", "unseen"]
BLOT = "?"  # a character in a digit's place that is no digit

_EXPONENT = re.compile(r"[0-9](?:[ED]|(?<=[0-9]{6}))[-+][0-9]{2,3}\Z")
_EXPONENTS_LETTER = re.compile("[ED] ?([-+]?)")
_LONGEST = 40  # characters of OCR's text that are looked at, to bound the work on one number
# The costs of aligning two numbers. Only their order matters: a look-alike is likelier than a lost mark, that
# than another character or a lost digit, and a digit is hardly ever taken for a mark or a mark for a digit.
_LOOK_ALIKE, _LOST_MARK, _ANOTHER, _LOST_DIGIT, _DIGIT_FOR_MARK, _MARK_FOR_DIGIT = 2, 5, 6, 10, 11, 12


class OcrNumber(NamedTuple):
    """A number as OCR read it, laid beside ours.

    `digits` pairs each digit of our mantissa with theirs, and has an empty text where a side lacks one. The
    zeros that only fill up our field, apart from the first, are in `padding`. `ragged` says that no FORMAT
    like ours could have printed the text. `long_dash` says that an em dash stands before it.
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
        """The number of digits that were changed, lost or added."""
        return sum(ours != theirs and theirs != BLOT for ours, theirs in self.digits)


def _cost(ours: str, theirs: str) -> int:
    if ours == theirs:
        return 0
    if ours == folded(theirs) or (ours == "+" and theirs in LIKE_PLUS) or (ours == "." and theirs in MARKS):
        return _LOOK_ALIKE
    if ours in DIGITS:
        return _MARK_FOR_DIGIT if theirs in MARKS else _ANOTHER
    return _DIGIT_FOR_MARK if theirs in DIGITS else _ANOTHER


def _aligned(ours: str, theirs: str) -> list[tuple[str, str]]:
    """Pair the characters of two numbers at the least cost. A mark is more easily lost than a digit.

    `compare.align.cutting` does this for whole lines. It is not used here, since its gaps suit lost fields,
    not lost points, and since numpy is slow on a dozen characters.
    """
    if len(ours) == len(theirs) and sum(map(_cost, ours, theirs)) <= 2 * _ANOTHER:
        return list(zip(ours, theirs, strict=True))  # gaps on both sides would hardly cost less
    their_gaps, our_gaps = (
        [_LOST_MARK if c in MARKS else _LOST_DIGIT for c in text] for text in (theirs, ours)
    )
    steps = cheapest_steps([[_cost(a, b) for a in ours] for b in theirs], their_gaps, our_gaps)
    return [("" if i is None else ours[i], "" if j is None else theirs[j]) for j, i, _ in steps][::-1]


def _sign(lead: str, starts_with_point: bool) -> Sign:
    """Read the sign from the marks before the first digit. A leading point may look like a dash."""
    if starts_with_point:
        if not lead or (len(lead) == 1 and lead in DASHES):
            return "unseen"
        lead = lead[:-1]
    if not lead:
        return "none"
    return "minus" if lead[-1] in DASHES else "unseen"


def _size_by_exponent(pairs: list[tuple[str, str]]) -> Size:
    """Compare the exponents, given the pairs of characters that follow the mantissa."""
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
    """Compare the places of the points, in numbers without exponents."""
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


def _without_signs(our_text: str, their_text: str) -> tuple[str, str, Sign]:
    """Return both numbers without their signs and with their starts spelled alike, and their sign."""
    ours = _EXPONENTS_LETTER.sub(lambda match: f"E{match[1] or '+'}", our_text.lstrip("-+"))
    theirs = their_text.lstrip(MARKS)
    lead = their_text.removesuffix(theirs)
    if ours.startswith(".") and re.match(rf"[0O][{POINTS}]", theirs):
        ours = "0" + ours
    elif ours.startswith("0.") and lead[-1:] in tuple(POINTS) and "." not in theirs:
        ours = ours[1:]
    if ours.startswith("."):
        has_point_inside = re.search(rf"[{POINTS}][0-9]", theirs[:-1]) and not _EXPONENT.search(ours)
        starts_with_point = not has_point_inside or bool(lead.strip(DASHES))
    else:
        starts_with_point = lead.endswith(".") and "." not in theirs
    return ours, "." + theirs if starts_with_point and lead else theirs, _sign(lead, starts_with_point)


def _is_ragged(ours: str, theirs: str, digits: Sequence[tuple[str, str]]) -> bool:
    """Tell whether a third of the digits are blots, or no FORMAT explains how many there are."""
    if 3 * sum(b == BLOT for _, b in digits) > len(digits):
        return True
    surplus = sum(bool(b) - bool(a) for a, b in digits)
    same_decimals = "." in ours and len(theirs.rpartition(".")[2]) == len(ours.rpartition(".")[2])
    same_precision = abs(len(ours.lstrip("0.")) - len(theirs.lstrip("0."))) < 2
    return abs(surplus) > 1 and not same_decimals and not (same_precision and value_of(theirs) is not None)


@lru_cache(maxsize=8192)
def ocr_number(our_text: str, their_text: str) -> OcrNumber:
    """Take OCR's text apart beside `our_text`, which must be a number."""
    text = squeezed(their_text)[:_LONGEST]
    ours, theirs, sign = _without_signs(our_text, text)
    mantissa = re.split("[-+E]", ours)[0]
    if mantissa != ours:
        pairs = _aligned(ours, theirs)
        end = [k for k, (a, _) in enumerate(pairs) if a][len(mantissa) - 1] + 1
        size = "ours" if ours == theirs else _size_by_exponent(pairs[end:])
        pairs = pairs[:end]
    elif exponent := _EXPONENT.search(theirs):
        theirs = theirs[: exponent.start() + 1]
        pairs, size = _aligned(ours, theirs), "another"
    else:
        pairs, size = _aligned(ours, theirs), _size_by_point(ours, theirs)
    digits = tuple(
        (a if a != "." else "", b if not b or b in DIGITS else BLOT)
        for a, b in pairs
        if (a and a in DIGITS) or (b and b in DIGITS)
    )
    # The digits up to our last that is not zero, and one more; the rest are padding.
    kept = max((k for k, (a, _) in enumerate(digits) if a.strip("0")), default=0) + 2
    blots, long_dash = sum(b == BLOT for _, b in digits), "\u2014" in text.removesuffix(text.lstrip(MARKS))
    return OcrNumber(
        digits[:kept], digits[kept:], sign, size, blots, _is_ragged(ours, theirs, digits), long_dash
    )


def value_seen(our_text: str, their_text: str) -> Decimal | None:
    """Return the value that a scan shows. A digit or a sign that it does not show is taken from ours."""
    ours, text = value_of(our_text), squeezed(their_text)
    if ours is None:
        return None
    seen = ocr_number(our_text, text)
    if seen.size == "another":
        lead = text.removesuffix(text.lstrip(MARKS))
        starts_with_point = lead.endswith(".") or (lead and our_text.lstrip("-").startswith("."))
        point = "." if starts_with_point and "." not in text[len(lead) :] else ""
        size = value_of(point + folded(text[len(lead) :]))
    elif seen.ragged:
        return None
    else:
        digits = "".join(a if b in ("", BLOT) else b for a, b in (*seen.digits, *seen.padding) if a)
        size = int(digits) * last_place(ours) if digits else None
    negative = {"minus": True, "none": False}.get(seen.sign, ours < 0)
    return None if size is None else -size if negative else size
