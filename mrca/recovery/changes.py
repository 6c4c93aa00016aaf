"""Say how a draft differs from the damaged deck, one change at a time, and how each change is undone."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import takewhile
from typing import NamedTuple

from mrca.compare.runnable import Draft, Slot
from mrca.foundation.diagnostics import Place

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
