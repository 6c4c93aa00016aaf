"""Pick captions and numbers out of OCR text, before there is a listing of ours to lay beside it."""

import re
from collections.abc import Iterable
from decimal import Decimal

from mrca.numerals.glyphs import count_digits, folded, grams, squeezed

_LEAST_SHARE = 0.6  # a line must have this share of a caption's triples of characters
_POINT = r"[.*+'-]"  # what a leading point comes out as
# A slashed zero, read as e or @.
_ZERO_AS_A_LETTER = re.compile(r"(?<=[0-9.])[E']+(?=[0-9]|\s|\Z)(?!4[0-9]{2}\b)")
# A point set apart from its number, unless that is the row's item number.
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
