"""Make changed copies of a deck: put other text into its fields, such as a number with one slip undone."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from mrca.cards.deck import Deck
from mrca.foundation.diagnostics import Place
from mrca.numerals.glyphs import DIGITS


def field_text(place: Place) -> str:
    first, last = place.columns or (1, len(place.text))
    return place.text[first - 1 : last].strip()


def _spliced(card: str, columns: tuple[int, int], text: str, fixed_columns: bool) -> str | None:
    """Return the changed card, or None if the text does not fit. A real number ends where the old one did."""
    first, last = columns
    before, field, after = card[: first - 1].ljust(first - 1), card[first - 1 : last], card[last:]
    if not fixed_columns:
        return (before + field[: len(field) - len(field.lstrip())] + text + after).rstrip(" ")
    width = last - first + 1
    if len(text) > width:
        return None
    end = len(field.rstrip()) if field.strip() and not text.lstrip("-").isdigit() else width
    return (before + text.rjust(end).ljust(width) + after).rstrip(" ")


def with_fields(
    deck: Deck, cards: Sequence[str], texts: Mapping[Place, str], fixed_columns: bool
) -> list[str] | None:
    """Return `cards`, a version of the deck's, with these fields changed.

    Return None if a text does not fit, or its field is in another file.
    """
    changed = list(cards)
    # From the right, since in free format a longer text moves the fields after it.
    for place in sorted(texts, key=lambda place: place.columns or (0, 0), reverse=True):
        if place.file != deck.name or place.card is None or place.columns is None:
            return None
        index = place.card - deck.first_line
        card = _spliced(changed[index], place.columns, texts[place], fixed_columns)
        if card is None:
            return None
        changed[index] = card
    return changed


# The slips that a keypuncher or OCR makes in a number. Each function yields every result of one slip.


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
