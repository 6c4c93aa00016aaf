"""A deck as it is being mended. Each card remembers which card of the damaged deck it was."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import takewhile
from typing import NamedTuple

from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.cards.sequence_numbers import without_sequence_numbers
from mrca.cards.splicing import with_fields
from mrca.foundation.diagnostics import Place


class Slot(NamedTuple):
    """`origin` is the card's index in the damaged deck, or None for a new card."""

    origin: int | None
    text: str


@dataclass(frozen=True)
class Draft:
    """`program` and `machine` are set where a *MRCA card has to be added."""

    original: Deck = field(compare=False)
    fixed_columns: bool
    slots: tuple[Slot, ...]
    program: str | None = None
    machine: str | None = None

    @classmethod
    def of(cls, deck: Deck, fixed_columns: bool) -> "Draft":
        return cls(deck, fixed_columns, tuple(Slot(*card) for card in enumerate(deck.whole_cards)))

    @property
    def cards(self) -> list[str]:
        return [slot.text for slot in self.slots]

    def deck(self) -> Deck:
        cards = self.cards
        options = Options(self.program, self.machine).over(self.original.options)
        return replace(
            self.original, cards=without_sequence_numbers(cards), numbered_cards=cards, options=options
        )

    def index_of(self, place: Place) -> int:
        return (place.card or 0) - self.original.first_line

    def place(self, index: int, columns: tuple[int, int]) -> Place:
        return Place(
            self.original.name, self.original.first_line + index, "", self.slots[index].text, columns
        )

    def with_slots(self, slots: Iterable[Slot]) -> "Draft":
        return replace(self, slots=tuple(slots))

    def with_card(self, index: int, text: str) -> "Draft":
        return self.with_slots(
            (*self.slots[:index], self.slots[index]._replace(text=text), *self.slots[index + 1 :])
        )

    def with_fields(self, texts: Mapping[Place, str]) -> "Draft | None":
        """Put these texts into their fields. Return None if one does not fit, or lies in another file."""
        cards = with_fields(self.original, self.cards, texts, self.fixed_columns)
        return self.with_slots(map(Slot, (slot.origin for slot in self.slots), cards)) if cards else None

    def without_card(self, index: int) -> "Draft":
        return self.with_slots((*self.slots[:index], *self.slots[index + 1 :]))

    def with_new_card(self, index: int, text: str) -> "Draft":
        return self.with_slots((*self.slots[:index], Slot(None, text), *self.slots[index:]))

    def is_edited(self, index: int) -> bool:
        origin, text = self.slots[index] if 0 <= index < len(self.slots) else (None, "")
        return origin is not None and text != self.original.whole_cards[origin]

    def changed_cards(self) -> int:
        cards = self.original.whole_cards
        kept = sum(origin is not None and text == cards[origin] for origin, text in self.slots)
        return max(len(cards), len(self.slots)) - kept + bool(self.machine) + bool(self.program)

    def _opening(self) -> list[str]:
        """Return the lines before the first card, with our flags on their *MRCA card or on a new one."""
        lines = self.original.lines[: self.original.first_line - 1]
        for flag, value in (("program", self.program), ("machine", self.machine)):
            setting = re.compile(rf"(?i)^(\*MRCA\b.*--{flag}[ =]+)\S+")
            if value and any(map(setting.match, lines)):
                lines = [setting.sub(rf"\g<1>{value}", line) for line in lines]
            elif value:
                lines.append(f"*MRCA --{flag} {value}")
        return lines

    def text(self) -> str:
        """Return the whole file. What has not changed keeps its job cards, case and tabs."""
        deck = self.original
        first, last = deck.first_line - 1, deck.first_line - 1 + len(deck.cards)
        found = deck.lines[first:last] or deck.whole_cards
        in_small_letters = "".join(found).islower()
        cards = []
        for origin, text in self.slots:
            if origin is not None and text == deck.whole_cards[origin]:
                cards.append(found[origin])
            else:
                cards.append(text.lower() if in_small_letters else text)
        return "".join(f"{line}\n" for line in (*self._opening(), *cards, *deck.lines[last:]))


# How a draft differs from the damaged deck, one change at a time.

_SEPARATORS = " ,="


class Change(NamedTuple):
    """One difference from the damaged deck, at its `place` in that deck.

    `undone` is the draft without this change. `cards` has the indices in the draft of the cards it touches.
    """

    place: Place
    description: str
    undone: Draft
    cards: tuple[int, ...] = ()
    reorders: bool = False


def _common_start(old: str, new: str) -> int:
    return sum(takewhile(bool, map(str.__eq__, old, new)))


def _difference(old: str, new: str) -> tuple[int, str, str]:
    """Return where the words that differ start, and those words on each side."""
    start = _common_start(old, new)
    end = _common_start(old[start:][::-1], new[start:][::-1])
    while start and old[start - 1] not in _SEPARATORS:
        start -= 1
    while end and old[-end] not in _SEPARATORS:
        end -= 1
    return start, old[start : len(old) - end], new[start : len(new) - end]


def _edit(draft: Draft, index: int, origin: int) -> Change:
    old = draft.original.whole_cards[origin]
    start, before, after = _difference(old, draft.slots[index].text)
    place = draft.original.place(origin).at(start + 1, start + max(1, len(before)))
    if before.split() == after.split():
        description = f'"{before.strip()}" is shifted'
    else:
        description = f"{before.strip() or 'a blank'} becomes {after.strip() or 'a blank'}"
    return Change(place, description, draft.with_card(index, old), (index,))


def _reordering(draft: Draft, origins: list[int]) -> Change:
    matcher = SequenceMatcher(None, origins, sorted(origins), autojunk=False)
    staying = {origin for a, _, size in matcher.get_matching_blocks() for origin in origins[a : a + size]}
    movers = [origin for origin in origins if origin not in staying]
    first_line = draft.original.first_line
    moves = [
        f"card {first_line + origin} goes " + (f"after card {first_line + origins[k - 1]}" if k else "first")
        for k, origin in enumerate(origins)
        if origin not in staying
    ]
    in_order = iter(
        sorted((slot for slot in draft.slots if slot.origin is not None), key=lambda slot: slot.origin or 0)
    )
    undone = draft.with_slots(slot if slot.origin is None else next(in_order) for slot in draft.slots)
    cards = tuple(k for k, slot in enumerate(draft.slots) if slot.origin in movers)
    return Change(draft.original.place(min(movers)), ", and ".join(moves[:6]), undone, cards, reorders=True)


def changes(draft: Draft) -> Iterator[Change]:
    deck = draft.original
    if draft.program:
        yield Change(
            Place(deck.name), f"the deck gets *MRCA --program {draft.program}", replace(draft, program=None)
        )
    if draft.machine:
        yield Change(
            Place(deck.name), f"the deck gets *MRCA --machine {draft.machine}", replace(draft, machine=None)
        )
    origins = [slot.origin for slot in draft.slots if slot.origin is not None]
    if origins != sorted(origins):
        yield _reordering(draft, origins)
    for origin in sorted(set(range(len(deck.cards))) - set(origins)):
        index = next(
            (k for k, slot in enumerate(draft.slots) if (slot.origin or 0) > origin), len(draft.slots)
        )
        undone = draft.with_slots(
            (*draft.slots[:index], Slot(origin, deck.whole_cards[origin]), *draft.slots[index:])
        )
        yield Change(deck.place(origin), "this card is taken out", undone)
    previous = None
    for index, (source, text) in enumerate(draft.slots):
        if source is None:
            side = "before" if previous is None else "after"
            description = f"a card is put in {side} this one: {' '.join(text.split())}"
            yield Change(deck.place(previous or 0), description, draft.without_card(index), (index,))
        elif draft.is_edited(index):
            yield _edit(draft, index, source)
        previous = previous if source is None else source
