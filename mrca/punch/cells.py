"""A table's text as rows of cells, each under its heading."""

import csv
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

from mrca.foundation.diagnostics import DeckError, Place, Report, counted
from mrca.keypunch.request import positions_of

_DELIMITERS = ";\t,| "  # blanks last, since they also stand inside the cells of the others
_ROWS_BEFORE_HEADER = 50
_RULE = re.compile(r"[-=:+| ]*(?:---|===)[-=:+| ]*\Z")
_NUMERAL = re.compile(r"[-+]?[0-9.,]+(?:E[-+]?[0-9]+)?\Z", re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[str]


class Sheet(NamedTuple):
    title: str
    delimiter: str
    header: Row
    body: list[Row]


def _rows(text: str, delimiter: str, name: str) -> list[Row]:
    """Return the rows that are neither empty nor a ruled line."""
    if delimiter == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [Row(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise DeckError(Place(name, reader.line_num), f"this is not CSV: {error}") from None
    return [
        row
        for row in rows
        if any(row.cells)
        and not row.cells[0].lower().startswith("sep=")
        and not all(_RULE.match(cell) for cell in row.cells if cell)
    ]


def _find_header(text: str, name: str, wanted: Sequence[str]) -> Sheet:
    """The header is the first row that has all the wanted names."""

    def names_in(row: Row) -> int:
        return sum(bool(positions_of(column, row.cells)) for column in wanted)

    nearest: list[str] = []
    best = (-1, False, 0)
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter, name)
        for index, row in enumerate(rows[:_ROWS_BEFORE_HEADER]):
            # Between blanks, a title such as "yield against heat" has the names too.
            is_title = delimiter == " " and len(wanted) in map(names_in, rows[index + 1 : index + 2])
            if names_in(row) == len(wanted) and not is_title:
                title = " ".join(filter(None, rows[0].cells)) if index else ""
                return Sheet(title, delimiter, row, rows[index + 1 :])
            score = names_in(row), delimiter != " ", sum(cell[:1].isalpha() for cell in row.cells)
            if score > best:
                best, nearest = score, row.cells
    missing = next((column for column in wanted if not positions_of(column, nearest)), wanted[0])
    raise DeckError(
        Place(name), f'there is no column "{missing}"; the header seems to be: {", ".join(nearest)[:300]}'
    )


def _with_row_names(sheet: Sheet, text: str, name: str, report: Report) -> Sheet:
    """R's write.table starts each row with its name, and puts no heading over the names."""
    header, body = sheet.header, sheet.body
    firsts = [row.cells[0] for row in body]
    if any(len(row.cells) != len(header.cells) + 1 for row in body) or len(set(firsts)) < len(body):
        return sheet
    lines = text.split("\n")
    are_quoted = all(lines[row.line - 1].startswith('"') for row in body)
    # A separator after each row looks the same, unless the names are R's own quoted numbers.
    if not any(row.cells[-1] for row in body) and not (are_quoted and all(map(str.isdigit, firsts))):
        return sheet
    if not (are_quoted and all(lines[row.line - 1].count('"') < 2 * len(row.cells) for row in body)):
        # Bare numbers before a comma could be the whole parts of numbers with decimal commas.
        are_numbers = sheet.delimiter != "," and all(first.isdigit() for first in firsts)
        if not (all(row.cells[-1] for row in body) and (are_numbers or not any(map(_NUMERAL.match, firsts)))):
            return sheet
        are_quoted = False
    message = "the header is one cell short, so each row's first cell is taken for its name, as R writes it"
    (report.note if are_quoted else report.warn)(Place(name, header.line), message)
    return sheet._replace(header=Row(header.line, ["", *header.cells]))


def _check_widths(sheet: Sheet, name: str, needed: int, report: Report) -> None:
    headings = sheet.header.cells
    named = max(k for k, cell in enumerate(headings, 1) if cell)
    for line, cells in sheet.body:
        is_long = len(cells) > len(headings) and any(cells[named:])
        if is_long or (sheet.delimiter == " " and len(cells) < len(headings)):
            cause = {",": "a stray comma?", " ": "between blanks, no cell can be empty or hold a blank"}
            raise DeckError(
                Place(name, line, f"row {line}"),
                f"the row has {counted(len(cells), 'cell')}, but the header has {len(headings)}; "
                + cause.get(sheet.delimiter, "a stray separator, or a column with no heading?"),
            )
        if needed <= len(cells) < named:
            report.warn(
                Place(name, line, f"row {line}"),
                f"the row has {counted(len(cells), 'cell')}, but the header has {named}; "
                "unless the last ones are missing, its values stand under the wrong headings",
            )


def read_sheet(text: str, name: str, wanted: Sequence[str], report: Report) -> Sheet:
    sheet = _find_header(text, name, wanted)
    for heading in wanted:
        if len(positions_of(heading, sheet.header.cells)) > 1:
            raise DeckError(Place(name, sheet.header.line), f'two columns are named "{heading}"')
    if not sheet.body:
        raise DeckError(Place(name, sheet.header.line), "no data follow the header")
    sheet = _with_row_names(sheet, text, name, report)
    needed = 1 + max(positions_of(heading, sheet.header.cells)[0] for heading in wanted)
    _check_widths(sheet, name, needed, report)
    return sheet
