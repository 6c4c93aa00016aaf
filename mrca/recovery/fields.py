"""The numbers on a deck's cards: which of them are observations, and how another value is punched."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import TypeAlias

from mrca.cards.rows import Rows
from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.cards.splicing import field_text
from mrca.compare.numbers import WITH_EXPONENT, last_place, value_of
from mrca.foundation.diagnostics import Place
from mrca.programs.crrel import job as crrel
from mrca.programs.damrca import job as damrca
from mrca.programs.lstsqr import job as lstsqr
from mrca.programs.nwc import job as nwc
from mrca.programs.regres import job as regres
from mrca.recovery.drafts import Draft

# A data set: for each observation, the fields of its values.
Table: TypeAlias = list[list[Place]]

_NUMBER = re.compile(r"-?[0-9.]*[0-9][0-9.]*")
_FAR = 4  # times the next value in a column


def numbers_on(draft: Draft, index: int) -> list[Place]:
    """In fixed columns each comes with the blanks before it, where a longer number would have to go."""
    places, end = [], 0
    text = draft.slots[index].text
    for number in _NUMBER.finditer(text):
        if draft.original.numbered_cards and number.start() >= TEXT_COLUMNS:
            break
        start = len(text[: number.start()].rstrip(" ")) if draft.fixed_columns else number.start()
        places.append(draft.place(index, (max(start, end) + 1, number.end())))
        end = number.end()
    return places


def _without_repeat_count(place: Place) -> Place:
    first, last = place.columns or (1, 0)
    star = place.text.find("*", first - 1, last)
    return place.at(star + 2, last) if star >= 0 else place


def _table(rows: Rows | None) -> Table:
    if rows is None:
        return []
    count, width = rows.values.digits.shape
    return [
        [_without_repeat_count(rows.field_of(row, column)) for column in range(width)] for row in range(count)
    ]


def _keyed(draft: Draft, regression: crrel.Regression) -> Table:
    places = (observation.place for _, observation in regression.observations)
    return [numbers_on(draft, draft.index_of(place)) for place in places if place.file == draft.original.name]


def tables_of(draft: Draft, jobs: Sequence[object]) -> list[Table]:
    """Each data set once, however many runs use it. Those in unit files are left out."""
    tables: dict[tuple[int | None, object], Table] = {}
    for job in jobs:
        match job:
            case damrca.Job():
                found = [_table(job.observations)]
            case lstsqr.Job() | regres.Job():
                found = [_table(job.points)]
            case nwc.Job():
                found = [_table(job.data.observations)]
            case crrel.Regression():
                found = [_keyed(draft, job)]
            case _:
                found = []
        for table in found:
            if table and all(table) and table[0][0].file == draft.original.name:
                tables.setdefault((table[0][0].card, table[0][0].columns), table)
    return list(tables.values())


def where(place: Place) -> tuple[int | None, tuple[int, int] | None]:
    """What tells one field from another, whatever its card says and is called."""
    return place.card, place.columns


def punched_value(place: Place) -> Decimal | None:
    """As its digits stand, without any implied decimals."""
    return value_of(field_text(place).upper() or "0")


def column_units(table: Table) -> Iterator[tuple[Place, Decimal]]:
    """Each legible field, with what a unit of the last digit is worth in its column."""
    for column in zip(*table, strict=False):
        values = {place: value for place in column if (value := punched_value(place)) is not None}
        units = sorted(map(last_place, values.values()))
        for place, value in values.items():
            yield place, min(last_place(value), units[len(units) // 4])


def spelled_like(place: Place, value: Decimal, unit: Decimal | None = None) -> str:
    """With the decimals that it needs; and at least those of `unit`, or else of what the field has now."""
    old, exponent = field_text(place), ""
    if parts := WITH_EXPONENT.fullmatch(old):
        old, exponent, power = parts[1], parts[2], int(parts[3])
        value, unit = value.scaleb(-power), unit and unit.scaleb(-power)
    had = len(old.partition(".")[2]) if old.lstrip("-").replace(".", "").isdigit() else 0
    decimals = max(
        0, min(had, -unit.adjusted()) if unit else had, -int(value.normalize().as_tuple().exponent)
    )
    text = f"{value:.{decimals}f}" if value else f"{0:.{decimals}f}"
    if re.match(r"-?\.", old):
        text = re.sub(r"^(-?)0\.", r"\1.", text)
    return text + ("." if "." in old and "." not in text else "") + exponent


def outliers(table: Table) -> Iterator[tuple[Place, list[Decimal]]]:
    """Values far beyond the rest of their column, each with what it would be if it had the column's size."""
    for column in zip(*table, strict=False):
        values = {place: value for place in column if (value := punched_value(place))}
        sizes = sorted(map(abs, values.values()))
        for place, value in values.items() if len(sizes) > 4 else ():
            if not sizes[1] / _FAR < abs(value) < sizes[-2] * _FAR:
                middle = sizes[len(sizes) // 2]
                scaled = value.scaleb(middle.adjusted() - value.adjusted())
                yield place, [scaled, scaled.scaleb(1), scaled.scaleb(-1), middle]
