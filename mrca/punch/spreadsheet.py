"""Numbers as spreadsheets and R save them. What could be read in two ways is refused, or draws a warning."""

import re
from collections.abc import Sequence
from decimal import Decimal

from mrca.cards.replies import RefusedError, number
from mrca.foundation.diagnostics import DeckError, Place, Report, counted
from mrca.keypunch.request import Column, Table, positions_of
from mrca.media.encodings import decode, name_of, read_bytes
from mrca.punch.cells import read_sheet
from mrca.punch.missing_codes import missing_codes
from mrca.punch.totals import without_totals

_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_MISSING = frozenset(["", "NA", "N/A", "#N/A", "<NA>", "NAN", "NULL", ".", "-", "?"])
_ROWS_NAMED = 10
_Observations = dict[Place, list[str]]


def read_table(path: str, y: str, x: Sequence[str], report: Report, drop_missing: bool) -> Table:
    name, wanted = name_of(path), [y, *x]
    sheet = read_sheet(decode(read_bytes(path), name), name, wanted, report)
    positions = [positions_of(column, sheet.header.cells)[0] for column in wanted]
    columns = [Column(sheet.header.cells[k], []) for k in positions]
    rows = {
        Place(name, line, f"row {line}"): [cells[k] if k < len(cells) else "" for k in positions]
        for line, cells in without_totals(sheet.body, positions, name, report)
    }
    rows = _complete(rows, columns, drop_missing, report)
    decimal_commas = _has_decimal_commas(rows, sheet.delimiter, report)
    for place, row in rows.items():
        for column, text in zip(columns, row, strict=True):
            try:
                column.values.append(_value(text, decimal_commas))
            except RefusedError as refusal:
                raise DeckError(_cell(place, column), str(refusal)) from None
    for column in columns:
        _warn_of_codes(column, list(rows), report)
    return Table(sheet.title, columns[0], columns[1:], list(rows))


def _warn_of_codes(column: Column, rows: list[Place], report: Report) -> None:
    for code in missing_codes(column.values):
        coded = [row for row, value in zip(rows, column.values, strict=True) if value == code]
        also = f", here and in {counted(len(coded) - 1, 'more row')}" if coded[1:] else ""
        report.warn(
            _cell(coded[0], column),
            f"{code} may stand for a missing value, but is punched as a datum{also}; "
            "if it does, replace it with NA and give --drop-missing",
        )


def _cell(row: Place, column: Column) -> Place:
    return row.named(f'{row.role}, column "{column.name}"')


def _complete(
    rows: _Observations, columns: list[Column], drop_missing: bool, report: Report
) -> _Observations:
    complete = {place: row for place, row in rows.items() if _MISSING.isdisjoint(map(str.upper, row))}
    lacking = [place for place in rows if place not in complete]
    if not lacking:
        return rows
    count = f"{counted(len(lacking), 'row')} of {len(rows)}"
    if not (drop_missing and complete):
        column, text = next(
            (c, t) for c, t in zip(columns, rows[lacking[0]], strict=True) if t.upper() in _MISSING
        )
        cause = f'"{text}" is not a number, but a missing value' if text else "the value is missing"
        advice = f"--drop-missing leaves out such rows, here {count}" if complete else "every row lacks one"
        raise DeckError(_cell(lacking[0], column), f"{cause}; {advice}")
    lines = ", ".join(str(place.card) for place in lacking[:_ROWS_NAMED])
    more = ", ..." if lacking[_ROWS_NAMED:] else ""
    report.note(Place(lacking[0].file), f"left out for a missing value: {count} ({lines}{more})")
    return complete


def _has_decimal_commas(rows: _Observations, delimiter: str, report: Report) -> bool:
    def marked(mark: str) -> list[tuple[Place, str]]:
        return [(place, text) for place, row in rows.items() for text in row if mark in text]

    def could_be_thousands(mark: str) -> bool:
        return all(_THOUSANDS.fullmatch(text.replace(mark, ",")) for _, text in marked(mark))

    if delimiter != ";":
        return not could_be_thousands(",")
    commas, points = marked(","), marked(".")
    if points and could_be_thousands("."):
        place, text = points[0]
        report.warn(Place(place.file), f'points as in "{text}" are read as decimal points, not as thousands')
    if commas and could_be_thousands(","):
        place, text = commas[0]
        report.warn(
            place, f'the comma in "{text}" is ambiguous; it is read as a decimal comma, not as thousands'
        )
    return bool(commas)


def _value(text: str, decimal_commas: bool) -> Decimal:
    if ("." if decimal_commas else ",") in text:
        raise RefusedError(
            f'"{text}" may have a thousands separator; save the numbers without any, with one kind of point'
        )
    return number(text.replace(",", "."))
