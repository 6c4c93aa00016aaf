"""The numbers on a deck's cards: which of them are observations, and how another value is punched."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import TypeAlias

from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.cards.splicing import field_text
from mrca.compare.runnable import RunnableDeck
from mrca.foundation.diagnostics import Place
from mrca.numerals.numbers import WITH_EXPONENT, in_style_of, last_place, value_of
from mrca.programs.rebuilding import decimals_of
from mrca.recovery.drafts.draft import Draft

# A data set: for each observation, the fields of its values.
Table: TypeAlias = list[list[Place]]

_NUMBER = re.compile(r"-?[0-9.]*[0-9][0-9.]*")
_FAR = 4  # an outlier is this many times larger or smaller than the next value of its column


def numbers_on(draft: Draft, index: int) -> list[Place]:
    """Return a card's numbers. In fixed columns each includes the blanks into which it can grow."""
    places, end = [], 0
    text = draft.slots[index].text
    for number in _NUMBER.finditer(text):
        if draft.original.numbered_cards and number.start() >= TEXT_COLUMNS:
            break
        start = len(text[: number.start()].rstrip(" ")) if draft.fixed_columns else number.start()
        places.append(draft.place(index, (max(start, end) + 1, number.end())))
        end = number.end()
    return places


def tables_of(deck: RunnableDeck) -> list[Table]:
    """Return each data set once, however many runs use it. Those in unit files are left out."""
    tables: dict[object, Table] = {}
    for rows in map(deck.program.profile().data_fields, deck.jobs):
        if table := [row for row in rows if row and all(place.file == deck.deck.name for place in row)]:
            tables.setdefault(where(table[0][0]), table)
    return list(tables.values())


def where(place: Place) -> tuple[int | None, tuple[int, int] | None]:
    """Return what identifies a field, whatever its card says."""
    return place.card, place.columns


def punched_value(place: Place) -> Decimal | None:
    """Return a field's value as its digits stand, without any implied decimals."""
    return value_of(field_text(place).upper() or "0")


def column_units(table: Table) -> Iterator[tuple[Place, Decimal]]:
    """Yield each legible field with the unit of its last digit, or of its column's, if that is finer."""
    for column in zip(*table, strict=False):
        values = {place: value for place in column if (value := punched_value(place)) is not None}
        units = sorted(map(last_place, values.values()))
        for place, value in values.items():
            yield place, min(last_place(value), units[len(units) // 4])


def spelled_like(place: Place, value: Decimal, unit: Decimal | None = None) -> str:
    """Spell a value in a field's style, without rounding it.

    Zeros fill it up to the field's decimals, or to those of `unit` if they are fewer.
    """
    old, exponent = field_text(place), ""
    if parts := WITH_EXPONENT.fullmatch(old):
        old, exponent, power = parts[1], parts[2], int(parts[3])
        value, unit = value.scaleb(-power), unit and unit.scaleb(-power)
    had = len(old.partition(".")[2]) if old.lstrip("-").replace(".", "").isdigit() else 0
    decimals = max(min(had, -unit.adjusted()) if unit else had, decimals_of(value))
    return in_style_of(old, f"{value or 0:.{decimals}f}") + exponent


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
