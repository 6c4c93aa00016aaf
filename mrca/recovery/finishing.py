"""Once a deck prints the printout: the plainest deck that does so too."""

import re
from collections.abc import Iterator
from decimal import ROUND_DOWN, Decimal
from difflib import SequenceMatcher

from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.compare.numbers import last_place
from mrca.foundation.decimals import UNROUNDED
from mrca.recovery.bench import Attempt, Bench
from mrca.recovery.changes import changes
from mrca.recovery.drafts import Draft, Slot
from mrca.recovery.fields import punched_value, spelled_like
from mrca.recovery.rebuild.scraps import shortest
from mrca.recovery.slips import without_card
from mrca.recovery.trying import LUCK

_MOST_CHANGES = 40  # that are tried without
_SEQUENCE_NUMBER = re.compile(r"(.*?)([0-9]+)")


def _restated(draft: Draft) -> Draft:
    """Moves and edits may have cancelled, so each card's origin is found anew from its text."""
    old, new = draft.original.whole_cards, [slot.text for slot in draft.slots]
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    origins = {
        j: i + j - start for tag, i, _, start, stop in blocks if tag == "equal" for j in range(start, stop)
    }
    free = sorted(set(range(len(old))).difference(origins.values()))
    for j in (j for j in range(len(new)) if j not in origins):
        if (moved := next((i for i in free if old[i] == new[j]), None)) is not None:
            origins[j] = moved
            free.remove(moved)
    for _, first, last, start, stop in blocks:
        edited = (j for j in range(start, stop) if j not in origins)
        origins |= dict(zip(list(edited), (i for i in free if first <= i < last), strict=False))
    restated = draft.with_slots(Slot(origins.get(j), text) for j, text in enumerate(new))
    return min(draft, restated, key=lambda other: len(list(changes(other))))


def _with_overwritten_cards_kept(draft: Draft) -> Iterator[Draft]:
    """The echo may have filled the card after a lost one with what the lost one had."""
    for index, (origin, text) in enumerate(draft.slots):
        if origin is not None and _is_edited(draft, index):
            yield draft.with_card(index, draft.original.whole_cards[origin]).with_new_card(index, text)


def _is_edited(draft: Draft, index: int) -> bool:
    origin, text = draft.slots[index] if 0 <= index < len(draft.slots) else (None, "")
    return origin is not None and text != draft.original.whole_cards[origin]


def _with_new_cards_elsewhere(draft: Draft) -> Iterator[Draft]:
    """A new card may only override a wrong one; or be out of place, so that the echo moved others up."""
    old, slots = draft.original.whole_cards, draft.slots
    for new in (index for index, slot in enumerate(slots) if slot.origin is None):
        for step in (-1, 1):
            end = new
            while _is_edited(draft, end + step):
                end += step
            first, last = sorted((new, end))
            restored = [
                Slot(origin, old[origin]) for origin, _ in slots[first : last + 1] if origin is not None
            ]
            restored.insert(0 if step < 0 else len(restored), Slot(None, slots[end].text))
            yield draft.with_slots((*slots[:first], *restored, *slots[last + 1 :]))
        keyword = slots[new].text[:3]
        for index, (origin, text) in enumerate(slots):
            if origin is not None and keyword.isalpha() and text.startswith(keyword):
                mended = (slots[new].text.ljust(TEXT_COLUMNS) + text[TEXT_COLUMNS:]).rstrip()
                yield without_card(draft.with_card(index, mended), new)


def _sequence_number(before: str, after: str) -> str:
    """Midway between two, or blank if there is no room."""
    low, high = (_SEQUENCE_NUMBER.fullmatch(card[TEXT_COLUMNS:]) for card in (before, after))
    if not (low and high and low[1] == high[1] and int(high[2]) - int(low[2]) > 1):
        return ""
    return f"{low[1]}{(int(low[2]) + int(high[2])) // 2:0{len(low[2])}d}"


def _renumbered(draft: Draft) -> Draft:
    """A new card was copied from another, and must not keep its number."""
    for index, (origin, text) in enumerate(draft.slots):
        if origin is None and draft.original.numbered_cards:
            cards = ["", *(slot.text for slot in draft.slots), ""]
            number = _sequence_number(cards[index], cards[index + 2])
            draft = draft.with_card(index, (text[:TEXT_COLUMNS].ljust(TEXT_COLUMNS) + number).rstrip())
    return draft


def _is_as_good(other: Attempt | None, answer: Attempt) -> bool:
    return bool(other and other.is_same and other.fit >= answer.fit and other.agreeing >= answer.agreeing)


def _with_the_usual_decimals(bench: Bench, answer: Attempt) -> Attempt:
    """A changed datum's digits beyond its column's may be misread zeros, which results fit by luck."""
    if not bench.scan:
        return answer
    texts = {}
    for column in (column for table in answer.tables for column in zip(*table, strict=False)):
        values = {place: value for place in column if (value := punched_value(place)) is not None}
        cards = {place: answer.draft.index_of(place) for place in values}
        new = {
            p for p, k in cards.items() if _is_edited(answer.draft, k) or answer.draft.slots[k].origin is None
        }
        unit = min((last_place(value) for place, value in values.items() if place not in new), default=None)
        for place in new:
            if unit and last_place(values[place]) < unit:
                texts[place] = spelled_like(place, values[place].quantize(unit, ROUND_DOWN, UNROUNDED), unit)
    other = bench.attempt(answer.draft.with_fields(texts)) if texts else None
    return other if other and other.is_same and other.fit > answer.fit - LUCK else answer


def with_fewest_changes(bench: Bench, answer: Attempt) -> Attempt:
    answer = _with_the_usual_decimals(bench, answer)
    answer = bench.attempt(_restated(answer.draft)) or answer
    for draft in _with_new_cards_elsewhere(answer.draft):
        if draft != answer.draft and (other := bench.attempt(draft)) and _is_as_good(other, answer):
            answer = other
            break
    count = len(list(changes(answer.draft)))
    for k in reversed(range(count if count <= _MOST_CHANGES else 0)):
        for change in list(changes(answer.draft))[k : k + 1]:
            if (undone := bench.attempt(change.undone)) and _is_as_good(undone, answer):
                answer = undone
    for draft in _with_overwritten_cards_kept(answer.draft) if answer.warnings and count < 4 else ():
        if (
            (kept := bench.attempt(draft))
            and _is_as_good(kept, answer)
            and len(kept.warnings) < len(answer.warnings)
        ):
            answer = kept
            break
    renumbered = bench.attempt(_renumbered(answer.draft))
    return renumbered if renumbered and _is_as_good(renumbered, answer) else answer


def with_shortest_data(bench: Bench, answer: Attempt) -> Attempt:
    """An echo shows a datum as the machine held it: 59.24 may be 59.239990."""
    fields = [place for table in answer.tables for row in table for place in row]
    values = {place: value for place in fields if (value := punched_value(place))}
    for digits in (6, 7, 8):
        short = {
            place: shortest(value, abs(value) * Decimal(2).scaleb(-digits)) for place, value in values.items()
        }
        texts = {
            place: spelled_like(place, value, Decimal(1))
            for place, value in short.items()
            if value != values[place]
        }
        other = bench.attempt(answer.draft.with_fields(texts)) if texts else None
        if other and _is_as_good(other, answer):
            return other
    return answer
