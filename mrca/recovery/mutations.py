"""Mutations of a draft. Each undoes one kind of damage, in every way that it could have happened."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import combinations, permutations

from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.cards.splicing import digit_slips, field_text
from mrca.compare.runnable import Draft, RunnableDeck, Table, punched_value, spelled_like
from mrca.foundation.diagnostics import Diagnostic, Place
from mrca.numerals.glyphs import TYPED_FOR_DIGIT
from mrca.numerals.numbers import last_place

_FAR = 4  # an outlier is this many times larger or smaller than the next value of its column


def tables_of(deck: RunnableDeck) -> list[Table]:
    """Return each data set once, however many runs use it. Those in unit files are left out."""
    tables: dict[object, Table] = {}
    for rows in deck.data_sets():
        if table := [row for row in rows if row and all(place.file == deck.deck.name for place in row)]:
            tables.setdefault(where(table[0][0]), table)
    return list(tables.values())


def where(place: Place) -> tuple[int | None, tuple[int, int] | None]:
    """Return what identifies a field, whatever its card says."""
    return place.card, place.columns


def column_units(table: Table) -> Iterator[tuple[Place, Decimal]]:
    """Yield each legible field with the unit of its last digit, or of its column's, if that is finer."""
    for column in zip(*table, strict=False):
        values = {place: value for place in column if (value := punched_value(place)) is not None}
        units = sorted(map(last_place, values.values()))
        for place, value in values.items():
            yield place, min(last_place(value), units[len(units) // 4])


def outliers(table: Table) -> Iterator[tuple[Place, list[Decimal]]]:
    """Yield each value that is far from the rest of its column, with values of the column's size."""
    for column in zip(*table, strict=False):
        values = {place: value for place in column if (value := punched_value(place))}
        sizes = sorted(map(abs, values.values()))
        if len(sizes) <= 4:
            continue
        for place, value in values.items():
            if not sizes[1] / _FAR < abs(value) < sizes[-2] * _FAR:
                middle = sizes[len(sizes) // 2]
                scaled = value.scaleb(middle.adjusted() - value.adjusted())
                yield place, [scaled, scaled.scaleb(1), scaled.scaleb(-1), middle]


# Undo a slip of the keypuncher, or a disorder of the cards.

_NEARLY_A_NUMBER = re.compile("[-.{0}]*[0-9][-0-9.{0}]*".format("".join(TYPED_FOR_DIGIT)))
_MISTYPED = str.maketrans(TYPED_FOR_DIGIT)
_OPPOSITES = {"T": "F", "F": "T", "Y": "N", "N": "Y"}
_FORMAT_FIELD = r"[0-9]*[FEGD][0-9]+\.[0-9]+|[0-9]+X(?=,)|(?<=[(,])T[0-9]+"
_SWITCH = re.compile(r"(?:^|(?<= {4}))[TFYN](?= |\Z)")


def field_variants(draft: Draft, place: Place, texts: Iterable[str]) -> Iterator[Draft]:
    old = field_text(place)
    drafts = (draft.with_fields({place: text}) for text in dict.fromkeys(texts) if text != old)
    return filter(None, drafts)


def field_slips(
    draft: Draft, places: Iterable[Place], slips: Callable[[str], Iterable[str]]
) -> Iterator[Draft]:
    return (other for place in places for other in field_variants(draft, place, slips(field_text(place))))


def _shifted(card: str) -> Iterator[str]:
    """Move one word by a column or two, alone or with all after it. A sequence number stays in place."""
    body, tail = card[:TEXT_COLUMNS], card[TEXT_COLUMNS:]
    for word in re.finditer(r"\S+", body):
        before, after = body[: word.start()], body[word.end() :]
        for blanks in (" ", "  "):
            moved = [
                before + blanks + word[0] + after,
                before + blanks + word[0] + after.removeprefix(blanks),
            ]
            if before.endswith(blanks):
                moved += [before.removesuffix(blanks) + word[0] + rest for rest in (after, blanks + after)]
            for text in moved:
                text = text.rstrip(" ")
                yield (text.ljust(TEXT_COLUMNS) + tail if tail and len(text) <= TEXT_COLUMNS else text + tail)


def card_slips(draft: Draft, index: int) -> Iterator[Draft]:
    """Undo a letter typed for a digit, the wrong one of T and F or Y and N, or a shifted field."""
    card = draft.slots[index].text
    texts = [_NEARLY_A_NUMBER.sub(lambda word: word[0].translate(_MISTYPED), card)]
    texts += [card[: m.start()] + _OPPOSITES[m[0]] + card[m.end() :] for m in _SWITCH.finditer(card)]
    if draft.fixed_columns:
        texts += _shifted(card)
    return (draft.with_card(index, text) for text in dict.fromkeys(texts) if text != card)


def doubled_cards(draft: Draft) -> Iterator[Draft]:
    """Take out a card that equals another, those that lie nearest to their equal first."""
    last_seen: dict[str, int] = {}
    repeats = []
    for index, slot in enumerate(draft.slots):
        if slot.text in last_seen:
            repeats += [
                (index - last_seen[slot.text], index),
                (index - last_seen[slot.text] + 1, last_seen[slot.text]),
            ]
        last_seen[slot.text] = index
    drafts: dict[tuple[str, ...], Draft] = {}
    for _, index in sorted(repeats):
        shorter = draft.without_card(index)
        drafts.setdefault(tuple(shorter.cards), shorter)
    return iter(drafts.values())


def exchanged(draft: Draft, a: int, b: int) -> Draft:
    slots = list(draft.slots)
    slots[a], slots[b] = slots[b], slots[a]
    return draft.with_slots(slots)


def moved(draft: Draft, origin: int, to: int) -> Draft:
    slots = list(draft.slots)
    slots.insert(to, slots.pop(origin))
    return draft.with_slots(slots)


def neighbours_exchanged(draft: Draft) -> Iterator[Draft]:
    return (exchanged(draft, k, k + 1) for k in range(len(draft.slots) - 1))


def other_orders(draft: Draft) -> Iterator[Draft]:
    """Exchange two cards that are not neighbours, or move one card."""
    cards = range(len(draft.slots))
    yield from (exchanged(draft, a, b) for a, b in combinations(cards, 2) if b - a > 1)
    yield from (moved(draft, a, b) for a, b in permutations(cards, 2) if abs(a - b) > 1)


def in_sequence(draft: Draft) -> Iterator[Draft]:
    """Sort by columns 73-80 and drop repeated numbers, if every card has a sequence number."""
    numbers = [slot.text[TEXT_COLUMNS:].strip() for slot in draft.slots]
    if all(number[-1:].isdigit() for number in numbers):
        by_number = dict(zip(numbers, draft.slots, strict=True))
        yield draft.with_slots(by_number[number] for number in sorted(by_number, key=lambda n: (len(n), n)))


def whole_columns(draft: Draft, table: Table, factors: Iterable[Decimal]) -> Iterator[Draft]:
    """Multiply one whole variable by a factor, as if it had been punched with another sign or unit."""
    for factor in factors:
        for column in zip(*table, strict=False):
            values = {place: value * factor for place in column if (value := punched_value(place))}
            texts = {place: spelled_like(place, value, last_place(value)) for place, value in values.items()}
            if texts and (changed := draft.with_fields(texts)):
                yield changed


def format_slips(draft: Draft, column_options: str) -> Iterator[Draft]:
    """Change one digit of a FORMAT, or of another option that acts on a whole column of data."""
    pattern = f"{_FORMAT_FIELD}|{column_options}" if column_options else _FORMAT_FIELD
    for index, card in enumerate(draft.cards):
        for field in re.finditer(pattern, card):
            for text in dict.fromkeys(digit_slips(field[0])):
                if text != field[0]:
                    yield draft.with_card(index, card[: field.start()] + text + card[field.end() :])


# Fill an illegible field or a lost card's place with a guess, for the printout to correct or confirm.

_NUMBER_TO_COPY = re.compile(r"-?[0-9.]+")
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
            if _NUMBER_TO_COPY.fullmatch(text) and "." in text:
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
    texts = {
        place: _stand_in(draft, place) for place in places if not _NUMBER_TO_COPY.fullmatch(field_text(place))
    }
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
