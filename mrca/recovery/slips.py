"""The slips that damage a deck, each undone in every way that it could have happened."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, pairwise, permutations

from mrca.cards.options import MACHINES
from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.cards.splicing import field_text
from mrca.compare.numbers import last_place
from mrca.foundation.diagnostics import Place
from mrca.recovery.drafts import Draft
from mrca.recovery.fields import Table, punched_value, spelled_like

_DIGITS = "0123456789"
_MISTYPED = str.maketrans("OoIlSB", "001158")
_OPPOSITES = {"T": "F", "F": "T", "Y": "N", "N": "Y"}
_SWITCH = re.compile(r"(?:^|(?<= {4}))[TFYN](?= |\Z)")
_FORMAT_FIELD = re.compile(
    r"[0-9]*[FEGD][0-9]+\.[0-9]+|[0-9]+X(?=,)|(?<=[(,])T[0-9]+|(?:(?<=^IND ..)|(?<=^DEP ..))[-0-9 ]+"
)
_TWINS = {"regres": "regres-cross", "regres-cross": "regres"}


def gross_slips(text: str) -> Iterator[str]:
    """A lost sign, and a point or a field that is a column out."""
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
    """Two digits exchanged, and then one wrong."""
    places = [k for k, character in enumerate(text) if character in _DIGITS]
    for a, b in pairwise(places):
        yield text[:a] + text[b] + text[a + 1 : b] + text[a] + text[b + 1 :]
    for k in places:
        yield from (text[:k] + digit + text[k + 1 :] for digit in _DIGITS)


def length_slips(text: str) -> Iterator[str]:
    """A digit too many, or one too few."""
    yield from (text[:k] + text[k + 1 :] for k, character in enumerate(text) if character in _DIGITS)
    for k in range(text.startswith("-"), len(text) + 1):
        yield from (text[:k] + digit + text[k:] for digit in _DIGITS)


def field_variants(draft: Draft, place: Place, texts: Iterable[str]) -> Iterator[Draft]:
    old = field_text(place)
    drafts = (draft.with_fields({place: text}) for text in dict.fromkeys(texts) if text != old)
    return filter(None, drafts)


def _shifted(card: str) -> Iterator[str]:
    """One word moved a column or two, or all from it on. A sequence number stays."""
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
    """A shifted field, a letter for a digit, or the wrong one of two letters."""
    card = draft.slots[index].text
    texts = [
        re.sub(
            r"[-0-9.OoIlSB]+",
            lambda word: word[0].translate(_MISTYPED) if re.search("[0-9]", word[0]) else word[0],
            card,
        )
    ]
    texts += [card[: m.start()] + _OPPOSITES[m[0]] + card[m.end() :] for m in _SWITCH.finditer(card)]
    if draft.fixed_columns:
        texts += _shifted(card)
    return (draft.with_card(index, text) for text in dict.fromkeys(texts) if text != card)


def without_card(draft: Draft, index: int) -> Draft:
    return draft.with_slots((*draft.slots[:index], *draft.slots[index + 1 :]))


def with_card_twice(draft: Draft, index: int) -> Draft:
    """A stand-in for a lost card, which the echo may then fill."""
    return draft.with_new_card(index + 1, draft.slots[index].text)


def doubled_cards(draft: Draft) -> Iterator[Draft]:
    """Without a card that repeats an earlier one, those next to their twin first."""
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
        shorter = without_card(draft, index)
        drafts.setdefault(tuple(slot.text for slot in shorter.slots), shorter)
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
    """Two cards apart exchanged, and then one card moved."""
    cards = range(len(draft.slots))
    yield from (exchanged(draft, a, b) for a, b in combinations(cards, 2) if b - a > 1)
    yield from (moved(draft, a, b) for a, b in permutations(cards, 2) if abs(a - b) > 1)


def in_sequence(draft: Draft) -> Iterator[Draft]:
    """Sorted by columns 73-80, if every card has a sequence number, and with each number once."""
    numbers = [slot.text[TEXT_COLUMNS:].strip() for slot in draft.slots]
    if all(number[-1:].isdigit() for number in numbers):
        by_number = dict(zip(numbers, draft.slots, strict=True))
        yield draft.with_slots(by_number[number] for number in sorted(by_number, key=lambda n: (len(n), n)))


def other_machines(draft: Draft, current: str) -> Iterator[Draft]:
    return (replace(draft, machine=name) for name in MACHINES if name != current)


def twin_program(draft: Draft, current: str) -> Iterator[Draft]:
    if current in _TWINS:
        yield replace(draft, program=_TWINS[current])


def whole_columns(draft: Draft, table: Table, factors: Iterable[Decimal]) -> Iterator[Draft]:
    """A variable that was punched throughout with the other sign, or in other units."""
    for factor in factors:
        for column in zip(*table, strict=False):
            values = {place: value * factor for place in column if (value := punched_value(place))}
            texts = {place: spelled_like(place, value, last_place(value)) for place, value in values.items()}
            yield from filter(None, [draft.with_fields(texts)] if texts else [])


def format_slips(draft: Draft) -> Iterator[Draft]:
    """One wrong digit in a FORMAT or a transformation, which spoils a whole column of sound cards."""
    for index, (_, card) in enumerate(draft.slots):
        for field in _FORMAT_FIELD.finditer(card):
            for text in dict.fromkeys(digit_slips(field[0])):
                if text != field[0]:
                    yield draft.with_card(index, card[: field.start()] + text + card[field.end() :])
