"""Passes for a deck that agrees. They look for one that agrees better, or as well with fewer changes."""

import re
from collections.abc import Iterable, Iterator
from decimal import ROUND_DOWN, Decimal
from difflib import SequenceMatcher

from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.compare.runnable import Draft, Slot, punched_value, spelled_like
from mrca.foundation.decimals import UNROUNDED
from mrca.numerals.numbers import last_place
from mrca.programs.rebuilding import shortest
from mrca.recovery.changes import changes
from mrca.recovery.evaluator import LUCK, Attempt
from mrca.recovery.passes import mending
from mrca.recovery.search import Search

_MOST_CHANGES = 40  # with more changes than this, `undo` tries none
_SEQUENCE_NUMBER = re.compile(r"(.*?)([0-9]+)")


def _first_as_good(search: Search, answer: Attempt, drafts: Iterable[Draft | None]) -> Attempt:
    others = search.evaluator.attempts(draft for draft in drafts if draft != answer.draft)
    return next(
        (o for o in others if o.is_same and o.fit >= answer.fit and o.agreeing >= answer.agreeing), answer
    )


def _agreeing_in_place(attempt: Attempt) -> int:
    differing = attempt.figures.differing_figures
    return attempt.agreeing - sum(match.figure not in differing for match in attempt.figures.displaced)


def row_order(search: Search, answer: Attempt) -> Attempt:
    """A scan agrees even if some rows are found off their lines, but the printed order is the true one."""
    others = (other for other in search.evaluator.attempts(mending.as_printed(answer)) if other.is_same)
    return max([answer, *others], key=_agreeing_in_place)


def shortest_data(search: Search, answer: Attempt) -> Attempt:
    """An echo shows a datum as the machine held it, so a rebuilt 59.239990 was probably punched as 59.24."""
    if not search.is_rebuilt:
        return answer
    values = {place: value for place in answer.data if (value := punched_value(place))}

    def rounded(digits: int) -> Draft | None:
        short = {p: shortest(value, 2 * abs(value).scaleb(-digits)) for p, value in values.items()}
        return answer.draft.with_fields(
            {p: spelled_like(p, v, Decimal(1)) for p, v in short.items() if v != values[p]}
        )

    return _first_as_good(search, answer, map(rounded, (6, 7, 8)))


def usual_decimals(search: Search, answer: Attempt) -> Attempt:
    """A changed datum's digits beyond its column's may be misread zeros, which the results fit by luck."""
    if search.is_rebuilt or not search.evaluator.scan:
        return answer
    draft, texts = answer.draft, {}
    for column in answer.columns:
        values = {place: value for place in column if (value := punched_value(place)) is not None}
        new = {p for p in values if draft.is_edited(k := draft.index_of(p)) or draft.slots[k].origin is None}
        unit = min((last_place(value) for place, value in values.items() if place not in new), default=None)
        for place in new:
            if unit and last_place(values[place]) < unit:
                texts[place] = spelled_like(place, values[place].quantize(unit, ROUND_DOWN, UNROUNDED), unit)
    other = search.evaluator.attempt(draft.with_fields(texts)) if texts else None
    return other if other and other.is_same and other.fit > answer.fit - LUCK else answer


def restate(search: Search, answer: Attempt) -> Attempt:
    """Moves and edits may have cancelled, so find each card's origin anew from its text."""
    old, new = answer.draft.original.whole_cards, answer.draft.cards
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
        edited = [j for j in range(start, stop) if j not in origins]
        origins |= dict(zip(edited, (i for i in free if first <= i < last), strict=False))
    restated = answer.draft.with_slots(Slot(origins.get(j), text) for j, text in enumerate(new))
    return _first_as_good(search, answer, [min(answer.draft, restated, key=lambda d: len(list(changes(d))))])


def _with_new_card_moved(draft: Draft, new: int) -> Iterator[Draft]:
    old, slots = draft.original.whole_cards, draft.slots
    for step in (-1, 1):
        end = new
        while draft.is_edited(end + step):
            end += step
        first, last = sorted((new, end))
        restored = [Slot(origin, old[origin]) for origin, _ in slots[first : last + 1] if origin is not None]
        restored.insert(0 if step < 0 else len(restored), Slot(None, slots[end].text))
        yield draft.with_slots((*slots[:first], *restored, *slots[last + 1 :]))
    keyword = slots[new].text[:3]
    for index, (origin, text) in enumerate(slots):
        if origin is not None and keyword.isalpha() and text.startswith(keyword):
            mended = (slots[new].text.ljust(TEXT_COLUMNS) + text[TEXT_COLUMNS:]).rstrip()
            yield draft.with_card(index, mended).without_card(new)


def move_new_card(search: Search, answer: Attempt) -> Attempt:
    """Look for the same listing with fewer changes, where a card was put in.

    If it went to the wrong place, `echo` has rewritten its neighbours to suit. If it only overrides a
    card of the same keyword, that card should be mended instead.
    """
    if search.is_rebuilt:
        return answer
    new = (k for k, slot in enumerate(answer.draft.slots) if slot.origin is None)
    return _first_as_good(search, answer, (d for k in new for d in _with_new_card_moved(answer.draft, k)))


def undo(search: Search, answer: Attempt) -> Attempt:
    """Take back each change without which the deck agrees as well."""
    count = len(list(changes(answer.draft)))
    if search.is_rebuilt or count > _MOST_CHANGES:
        return answer
    for k in reversed(range(count)):
        answer = _first_as_good(
            search, answer, [change.undone for change in changes(answer.draft)][k : k + 1]
        )
    return answer


def _number_between(before: str, after: str) -> str:
    low, high = (_SEQUENCE_NUMBER.fullmatch(card[TEXT_COLUMNS:]) for card in (before, after))
    if not (low and high and low[1] == high[1] and int(high[2]) - int(low[2]) > 1):
        return ""
    return f"{low[1]}{(int(low[2]) + int(high[2])) // 2:0{len(low[2])}d}"


def renumber(search: Search, answer: Attempt) -> Attempt:
    """A new card was copied from another. Give it the sequence number between its neighbours', or none."""
    draft = answer.draft
    for index, (origin, text) in enumerate(draft.slots):
        if origin is None and draft.original.numbered_cards:
            before, _, after = ["", *draft.cards, ""][index : index + 3]
            card = text[:TEXT_COLUMNS].ljust(TEXT_COLUMNS) + _number_between(before, after)
            draft = draft.with_card(index, card.rstrip())
    return _first_as_good(search, answer, [draft])
