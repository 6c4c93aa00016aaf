"""The slips that a keypuncher or OCR makes in a number. Each function yields every result of one slip."""

from collections.abc import Iterator
from itertools import pairwise

from mrca.numerals.glyphs import DIGITS


def gross_slips(text: str) -> Iterator[str]:
    """Turn the sign, or move the point or the whole field by a column."""
    sign, size = ("-", text[1:]) if text.startswith("-") else ("", text)
    yield size if sign else "-" + size
    whole, point, fraction = size.partition(".")
    if fraction:
        yield f"{sign}{(whole + fraction[0]).lstrip('0')}.{fraction[1:]}"
    if point:
        yield f"{sign}{whole[:-1]}.{whole[-1:] or '0'}{fraction}"
    else:
        yield text + "0"
        yield text[:-1] or "0"


def digit_slips(text: str) -> Iterator[str]:
    """Exchange two neighbouring digits, or change one."""
    places = [k for k, character in enumerate(text) if character in DIGITS]
    for a, b in pairwise(places):
        yield text[:a] + text[b] + text[a + 1 : b] + text[a] + text[b + 1 :]
    for k in places:
        yield from (text[:k] + digit + text[k + 1 :] for digit in DIGITS)


def length_slips(text: str) -> Iterator[str]:
    """Take a digit out, or put one in."""
    yield from (text[:k] + text[k + 1 :] for k, character in enumerate(text) if character in DIGITS)
    for k in range(text.startswith("-"), len(text) + 1):
        yield from (text[:k] + digit + text[k:] for digit in DIGITS)
