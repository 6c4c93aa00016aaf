"""Punches that a FORMAT leaves unread, where they look like cards that were run together."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from mrca.cards.fields import Field, FieldError, read_number
from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.foundation.decimals import compose
from mrca.foundation.diagnostics import counted
from mrca.media.encodings import CARD_COLUMNS

_QUOTED = 30  # the most characters that a warning quotes
_NUMBERS = re.compile(r"[-+ 0-9.ED]*[0-9][-+ 0-9.ED]*\Z")
_SAMPLE = 200  # how many cards are examined for records shorter than a card
_ENOUGH_TO_RISE = 8  # a variable that rises through fewer records may do so by accident


class Unread(NamedTuple):
    """A warning about columns `first` to `last` (from 1) of the card whose index is `row`."""

    row: int
    first: int
    last: int
    message: str


def _unread(index: int, card: str, after: int, why: str) -> Unread:
    text = card[after:].lstrip(" ")
    quote = " ".join(text[: 10 * _QUOTED].split())
    quote = quote if len(quote) <= _QUOTED else quote[:_QUOTED] + "..."
    return Unread(index, len(card) - len(text) + 1, len(card), f'"{quote}" is not read{why}')


def past_the_card(card: str, index: int = 0, read_to: int = 0, others: int = 0) -> Unread | None:
    last = max(CARD_COLUMNS, read_to)
    if len(card) <= last:
        return None
    also = f", here and on {counted(others, 'more line')}" if others else ""
    advice = "if the line holds several cards, give --record-length 80, or their true length"
    return _unread(index, card, last, f", being past column {last}{also}; {advice}")


def _numbers_at(card: str, fields: list[Field], shift: int) -> list[float] | None:
    """Return what the FORMAT would read from a record `shift` columns further on, or None if it is faulty."""
    shifted = card[shift:]
    try:
        read = [read_number(shifted, field) for field in fields]
    except FieldError:
        return None
    if any(warning for _, _, warning in read) or not all(shifted[f.start : f.end].strip() for f in fields):
        return None
    return [float(compose(digits, exponent)) for digits, exponent, _ in read]


def _hold_records_of(length: int, cards: list[str], fields: list[Field], length_guessed: bool) -> bool:
    """Tell whether each card seems to be several records of this length.

    Unless mrca has guessed the cards' length, further numbers on a card may simply be variables that the
    job leaves out. Then there must also be a gap between the records, or a variable that rises through all.
    """
    rows = [_numbers_at(card, fields, at) for card in cards for at in range(0, len(card), length)]
    records = [row for row in rows if row]
    if len(records) < len(rows):
        return False
    end = max(field.end for field in fields)
    stand_apart = length >= end + end // 2 and not any(_NUMBERS.match(card[end:length]) for card in cards)
    one_rises = any(all(a < b for a, b in pairwise(variable)) for variable in zip(*records, strict=True))
    return length_guessed or stand_apart or (one_rises and len(records) >= _ENOUGH_TO_RISE)


def _short_records(cards: list[str], fields: list[Field], length_guessed: bool) -> Iterator[Unread]:
    end = max(field.end for field in fields)
    for length in (n for n in range(end, CARD_COLUMNS // 2 + 1) if CARD_COLUMNS % n == 0):
        sample = cards[:_SAMPLE]
        are_full = all(len(card) > CARD_COLUMNS - length for card in sample[:-1] or sample)
        if are_full and _hold_records_of(length, sample, fields, length_guessed):
            why = f"; the records seem to be shorter than 80 columns: give --record-length {length}"
            yield _unread(0, cards[0], end, why)
            return


def _lost_line_ends(cards: list[str], fields: list[Field]) -> Iterator[Unread]:
    """Yield the cards that go on with more numbers where most have ended."""
    lengths = sorted(len(card[:TEXT_COLUMNS].rstrip()) for card in cards)
    usual = max(lengths[len(cards) // 2], *(field.end for field in fields))
    # A number that merely spills over the field's edge has a warning of its own.
    needed = min(2, len(fields))
    for k, card in enumerate(cards):
        words = card[usual:TEXT_COLUMNS].split()[:needed]
        if len(words) == needed and all(map(_NUMBERS.match, words)):
            yield _unread(k, card, usual, ", and most cards have nothing there; is a line end lost?")


def unread_text(cards: list[str], fields: list[Field], length_guessed: bool) -> Iterator[Unread]:
    """Yield the suspicious text that these fields leave unread on the cards."""
    end = max(field.end for field in fields)
    if max(map(len, cards), default=0) <= end:
        return
    long = [k for k, card in enumerate(cards) if len(card) > max(end, CARD_COLUMNS)]
    if long and (unread := past_the_card(cards[long[0]], long[0], end, len(long) - 1)):
        yield unread
    if not long:
        yield from _short_records(cards, fields, length_guessed)
    if len(cards) > 2:
        yield from (lost for lost in _lost_line_ends(cards, fields) if len(cards[lost.row]) <= CARD_COLUMNS)
