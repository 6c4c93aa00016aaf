"""Fill an illegible field or a lost card's place with a guess, for the printout to correct or confirm."""

import re
from collections.abc import Iterator, Sequence

from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.cards.splicing import field_text
from mrca.foundation.diagnostics import Diagnostic, Place
from mrca.recovery.drafts.draft import Draft

_NUMBER = re.compile(r"-?[0-9.]+")
_DATA_CARD = re.compile(r"[-+ 0-9.E]*\.[-+ 0-9.E]*")
_LIST_OF_VALUES = re.compile(r"(?:[-+]?[0-9]*\.[0-9]*(?:E[-+]?[0-9]+)? *, *)+\Z")
# These bound the work: cards to put in, places for a lost card, and values on it.
_MOST_SPARES, _MOST_PLACES, _MOST_VALUES = 12, 200, 16


def _stand_in(draft: Draft, place: Place) -> str:
    """Take a neighbouring card's field, which has the right decimals; or put 1 for each illegible digit."""
    index = draft.index_of(place)
    for other in (index - 1, index + 1):
        if draft.fixed_columns and 0 <= other < len(draft.slots) and place.columns:
            text = field_text(draft.place(other, place.columns))
            if _NUMBER.fullmatch(text) and "." in text:
                return text
    return re.sub(r"[^-+0-9., ]", "1", field_text(place)) or "1"


def for_illegible_fields(draft: Draft, errors: Sequence[Diagnostic]) -> Draft | None:
    places = {
        draft.place(draft.index_of(place), place.columns)
        for place in (error.place for error in errors)
        if place.file == draft.original.name
        and place.columns
        and 0 <= draft.index_of(place) < len(draft.slots)
    }
    texts = {place: _stand_in(draft, place) for place in places if not _NUMBER.fullmatch(field_text(place))}
    return draft.with_fields(texts) if texts else None


def for_missing_values(draft: Draft) -> Iterator[list[Draft]]:
    """For each place where a NAMELIST may have lost a card, yield drafts with more and more values there."""
    cards = [slot.text[:TEXT_COLUMNS] for slot in draft.slots]
    for index, card in enumerate(cards[:_MOST_PLACES], 1):
        if values := _LIST_OF_VALUES.search(card):
            start = " " * values.start()
            last = values[0].rstrip(" ,").rpartition(",")[2].strip()
            yield [
                draft.with_new_card(index, (start + f"{last}, " * count).rstrip())
                for count in range(1, _MOST_VALUES)
            ]


def _is_data(card: str) -> bool:
    return bool(_DATA_CARD.fullmatch(card[:TEXT_COLUMNS]))


def with_a_spare_card(draft: Draft, rebuilt: Sequence[str]) -> Iterator[Draft]:
    """Put in one control card of the rebuilt deck, at any place that is not amid the data."""
    cards = draft.cards
    own = {card[:TEXT_COLUMNS].rstrip() for card in cards}
    spares = dict.fromkeys(card for card in rebuilt if not _is_data(card) and not card.startswith("*MRCA"))
    places = [
        k
        for k in range(len(cards) + 1)
        if not (0 < k < len(cards) and all(map(_is_data, cards[k - 1 : k + 1])))
    ]
    for spare in sorted(spares, key=own.__contains__)[:_MOST_SPARES]:
        yield from (draft.with_new_card(k, spare) for k in reversed(places))
