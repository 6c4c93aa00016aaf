"""NAMELIST groups, as assignments whose every value remembers where it was punched.

Subscripts and counts of values are not checked here, since only the program knows its arrays' sizes.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from mrca.cards.deck import Deck
from mrca.cards.fields import Field, FieldError, read_number
from mrca.cards.sequence_numbers import namelist_cards
from mrca.cards.variable_names import NAMES_MARK
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place, Report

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
    """One value, `repeat` times. `span` is its place in the deck's text, with the cards joined by newlines.

    `number` is its digits and exponent. That is None for a logical `truth`, and for a value left out.
    """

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
