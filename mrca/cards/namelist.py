"""NAMELIST groups, as assignments whose every value remembers where it was punched.

Shapes are the program's business: only it knows what its arrays were declared as.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from mrca.cards.deck import Deck
from mrca.cards.fields import Field, FieldError, read_number
from mrca.cards.hopper import Rows
from mrca.cards.sequence_numbers import TEXT_COLUMNS, namelist_cards
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.media.encodings import CARD_COLUMNS

# The variables' names, kept in a deck where its program does not read.
#
# They stand as `NAMES:y,x1,x2;` after the end of a NAMELIST group, or in pieces down columns 74-80 of the
# data.

NAMES_MARK = "NAMES:"
_MARGIN = TEXT_COLUMNS + 1  # column 73 stays blank, to part the names from a field that ends in 72
_PIECE = CARD_COLUMNS - _MARGIN
_LONGEST_NAME = 40


def names_text(names: Sequence[str], room: int) -> str:
    """Spell the names in `room` columns, shortened as needed. Return "" if two would then be the same."""
    plain = [" ".join(re.sub(r"[,;]", " ", name).split()) for name in names]
    for length in range(_LONGEST_NAME, 0, -1):
        cut = [name[:length].rstrip() for name in plain]
        if len(text := f"{NAMES_MARK}{','.join(cut)};") <= room:
            return text if all(cut) and len(set(cut)) == len(cut) else ""
    return ""


def with_names_in_margin(cards: list[str], names: Sequence[str]) -> list[str]:
    if max(map(len, cards)) > TEXT_COLUMNS:
        return cards
    text = names_text(names, _PIECE * len(cards))
    pieces = [text[at : at + _PIECE] for at in range(0, len(text), _PIECE)]
    named = [card.ljust(_MARGIN) + piece for card, piece in zip(cards, pieces, strict=False)]
    return named + cards[len(named) :]


def names_beside(deck: Deck, rows: Rows) -> list[str] | None:
    """Return the names of y and of each x, if the deck has them beside these observations."""
    count, columns = rows.values.digits.shape
    if not count or rows.place_of(0).file != deck.name:
        return None
    places = rows.place_of(0), rows.field_of(count - 1, 0)
    first, last = ((place.card or 0) - deck.first_line for place in places)
    cards = deck.whole_cards
    if first < 0:  # a REGRES driver has computed them
        return None
    if cards[first].startswith(NAMES_MARK, _MARGIN):
        following = cards[first : first + columns * _LONGEST_NAME]
        text = "".join(card[_MARGIN:CARD_COLUMNS].ljust(_PIECE) for card in following)
    else:
        text = "".join(card for card in cards[last + 1 : last + 2] if card.startswith(" $"))
    match = re.search(f"{NAMES_MARK}([^;]*);", text)
    names = match[1].split(",") if match else []
    return names if len(names) == columns and all(names) else None


_OPENER = re.compile(r"[$&](?!END\b)([A-Z]\w*)", re.IGNORECASE)
_TERMINATOR = r"[$&]END\b|\$(?![A-Z])|/"
_TOKEN = re.compile(
    rf"\s*(?:(?P<end>{_TERMINATOR})|(?P<comma>,)|(?P<opener>[$&]\w*)"
    r"|(?P<target>(?P<name>[A-Z]\w{0,30})\s*(?:\((?P<subscripts>[^()=]{0,60})\)\s*)?=)"
    r"|(?P<value>(?:(?P<repeat>[0-9]+) *\* *)?(?P<number>[^\s,$&/]*)))",
    re.IGNORECASE,
)
_TRUTH = re.compile(r"\.?([TF])", re.IGNORECASE)
_STRAY = re.compile(rf"{_TERMINATOR}|[\s,]+|([^\n]+)", re.IGNORECASE)


class NamelistItem(NamedTuple):
    """`number` is digits and exponent, or None for a `truth` or no value. `span` is in the deck's text."""

    number: tuple[int, int] | None
    repeat: int
    span: tuple[int, int]
    truth: bool | None = None


class NamelistAssignment(NamedTuple):
    name: str
    subscripts: tuple[int, ...]
    items: list[NamelistItem]
    place: Place


class Group(NamedTuple):
    """`assignments` is None if the group could not be read."""

    name: str
    place: Place
    assignments: list[NamelistAssignment] | None


class Namelist:
    def __init__(self, deck: Deck, report: Report, with_truths: bool = False) -> None:
        self._deck, self._report, self._with_truths = deck, report, with_truths
        self._cards = deck.cards
        self._text = "\n".join(deck.cards)
        self._opens = ("$" in self._text or "&" in self._text) and bool(_OPENER.search(self._text))
        if self._opens:
            self._cards = namelist_cards(deck.cards)
            self._text = "\n".join(self._cards)

    @cached_property
    def _starts(self) -> list[int]:
        return list(accumulate((len(card) + 1 for card in self._cards), initial=0))

    def place(self, span: tuple[int, int], role: str = "NAMELIST") -> Place:
        index = bisect_right(self._starts, span[0]) - 1
        start = self._starts[index]
        last = min(span[1] - start, len(self._cards[index]))
        return self._deck.place(index, role).at(span[0] - start + 1, max(last, span[0] - start + 1))

    def groups(self) -> Iterator[Group]:
        position: int | None = 0
        opener = _OPENER.search(self._text) if self._opens else None
        if not opener:
            self._report.error(self._deck.place(0), "there is no NAMELIST group; one starts with $NAM1")
        while opener:
            if position is not None:
                self._warn_of_strays(position, opener.start())
            place = self.place(opener.span())
            try:
                assignments, position = self._assignments(opener.end(), place)
            except DeckError as error:
                self._report.add(error.diagnostic)
                assignments, position = None, None
            yield Group(opener[1].upper(), place, assignments)
            opener = _OPENER.search(self._text, position or opener.end())
        if position:
            self._warn_of_strays(position, len(self._text))

    def next_group(self, name: str, card: int) -> tuple[Group, int] | None:
        """Read the first group of that name from this card index on. Return it, and the next card's index."""
        start = self._starts[min(card, len(self._cards))]
        openers = _OPENER.finditer(self._text, start)
        if not (opener := next((found for found in openers if found[1].upper() == name), None)):
            return None
        self._warn_of_strays(start, opener.start())
        place = self.place(opener.span())
        assignments, end = self._assignments(opener.end(), place)
        return Group(name, place, assignments), bisect_right(self._starts, end - 1)

    def _warn_of_strays(self, start: int, end: int) -> None:
        for stray in _STRAY.finditer(self._text, start, end):
            if stray[1] and not stray[0].lstrip().startswith(NAMES_MARK):
                self._report.warn(self.place(stray.span()), "this stands outside any group, and is not read")

    def _assignments(self, position: int, opened: Place) -> tuple[list[NamelistAssignment], int]:
        assignments: list[NamelistAssignment] = []
        expecting, count = False, 0
        while token := _TOKEN.match(self._text, position):
            kind, position = token.lastgroup or "", token.end()
            if kind == "end":
                return assignments, position
            if kind == "opener" or not token[kind]:
                break
            if kind == "target":
                place = self.place(token.span(kind))
                assignments.append(
                    NamelistAssignment(token["name"].upper(), _subscripts(token, place), [], place)
                )
            elif kind == "value" and not assignments:
                raise DeckError(self.place(token.span(kind)), "a name and = should come first")
            elif kind == "value" or expecting:
                item = self._item(token) if kind == "value" else NamelistItem(None, 1, token.span(kind))
                assignments[-1].items.append(item)
                count += item.repeat
                if count > limits.NAMELIST_VALUES:
                    limit = f"the limit of {limits.NAMELIST_VALUES:,} values"
                    raise DeckError(self.place(item.span), f"the group has more than {limit}")
            expecting = bool(assignments) and kind != "value"
        raise DeckError(opened, "this group is not closed; it should end with $ or $END")

    def _item(self, token: re.Match[str]) -> NamelistItem:
        span, repeat = token.span("value"), token["repeat"] or "1"
        if len(repeat) > 9 or not 0 < int(repeat) <= limits.REPEAT_COUNT:
            message = f"a repeat count must be from 1 to the limit of {limits.REPEAT_COUNT:,}"
            raise DeckError(self.place(token.span("repeat")), message)
        if not token["number"]:
            return NamelistItem(None, int(repeat), span)
        if truth := self._with_truths and _TRUTH.match(token["number"]):
            return NamelistItem(None, int(repeat), span, truth[1] in "Tt")
        index = bisect_right(self._starts, span[0]) - 1
        field = Field(token.start("number") - self._starts[index], len(token["number"]))
        try:
            digits, exponent, no_digits = read_number(self._cards[index], field)
        except FieldError as error:
            raise DeckError(self.place(span), str(error)) from None
        if no_digits or token["number"][-1] in "EDed+-":
            raise DeckError(
                self.place(span), f'"{token["number"]}" is only part of a number; is there a blank in it?'
            )
        return NamelistItem((digits, exponent), int(repeat), span)


def _subscripts(target: re.Match[str], place: Place) -> tuple[int, ...]:
    if target["subscripts"] is None:
        return ()
    parts = [part.strip() for part in target["subscripts"].split(",")]
    if not all(part.isascii() and part.isdigit() for part in parts):
        raise DeckError(place, "subscripts must be whole numbers, separated by commas")
    return tuple(map(int, parts))
