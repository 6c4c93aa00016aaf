"""`export`, for Python."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Unpack, get_args

from mrca.api.arguments import DeckSource, Settings, deck_of, options_of, text_of
from mrca.auditing.exporting import TableName, exported
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import DeckError, Report
from mrca.output.exports import Row


def records(table: Iterable[Row]) -> list[dict[str, Any]]:
    """Make a dictionary of each row after the headings, with floats for decimals."""
    headings, *rows = table
    return [
        {
            str(heading): float(cell) if isinstance(cell, Decimal | float) else None if cell == "" else cell
            for heading, cell in zip(headings, row, strict=True)
        }
        for row in rows
    ]


def export(
    deck: DeckSource, table: TableName = "observations", **settings: Unpack[Settings]
) -> list[dict[str, Any]]:
    """Return the rows of `mrca export`, ready for a data frame. Any bad input raises `DeckError`."""
    if text_of("table", table) not in get_args(TableName):
        raise ValueError(f"{table!r} is not a table: choose from {', '.join(get_args(TableName))}")
    options, report = options_of(settings), Report()
    rows = records(exported(prepare(deck_of("deck", deck, options), options, report, rehearsal=True), table))
    for error in report.of("error"):
        raise DeckError(error.place, error.message)
    return rows
