"""The CSV and the closing lines of a batch."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from mrca.batch.entries import Entry
from mrca.batch.gravity import by_gravity
from mrca.batch.output_folder import INDEX, SUMMARY
from mrca.batch.rows import AUDIT_PARTS, NOT_A_DECK, SAME_IN_PART, Row
from mrca.foundation.diagnostics import counted
from mrca.output.spreadsheets import csv_lines

_COLUMNS = "deck program outcome verdict compared agreeing warnings listing printout message".split()
_PRINTOUT_COLUMNS = ["coverage", "unseen", "paired_by", "pairing"]
_AUDIT_COLUMNS = ["audit", "coefficients", "coefficient_digits", "statistics", "decisions", "audit_reason"]
_HARMLESS_VERDICTS = ("", "same", "no printout")


def without_companions(entries: list[Entry], rows: list[Row]) -> list[Row]:
    """Mark as `not a deck` each file that fits no program but is another deck's unit file or printout."""
    used = {os.path.abspath(name[1:]) for row in rows if row.program for name in row.files if name[0] == "<"}
    return [
        replace(row, outcome=NOT_A_DECK, message="")
        if not row.program and not entry.inner and os.path.abspath(entry.path) in used
        else row
        for entry, row in zip(entries, rows, strict=True)
    ]


def as_csv(rows: list[Row], comparing: bool, auditing: bool) -> Iterator[str]:
    columns = _COLUMNS + _AUDIT_COLUMNS * auditing + _PRINTOUT_COLUMNS * comparing
    return csv_lines([columns, *([getattr(row, column) for column in columns] for row in rows)])


def troubled(rows: list[Row]) -> list[Row]:
    return [row for row in rows if row.outcome == "failed" or row.verdict not in _HARMLESS_VERDICTS]


def closing_lines(rows: list[Row], unchanged: int, unclaimed: list[str], output: str) -> Iterator[str]:
    for row in troubled(rows):
        detail = row.reason or row.message
        yield f"{row.deck}: " + (
            f"failed: {row.message}" if row.outcome == "failed" else f"{row.verdict}: {detail}"
        )
    yield from (f"{row.deck}: {row.pairing}" for row in rows if row.pairing)
    yield from (
        f"{row.deck}: {SAME_IN_PART}: the printout does not show {row.unseen} of our figures"
        for row in rows
        if row.qualified_verdict == SAME_IN_PART
    )
    yield from (row.loss for row in rows if row.loss)
    yield from (f"{path}: no deck claims this printout" for path in unclaimed)
    # The gravest come last, so that they stay on the screen.
    wrong = sorted((row for row in rows if row.audit == "wrong"), key=by_gravity, reverse=True)
    yield from (f"{row.deck}: wrong: {row.audit_reason}" for row in wrong)
    outcomes = Counter(row.outcome for row in rows)
    decks = outcomes["ran"] + outcomes["failed"]
    skipped = f" ({unchanged} unchanged since the last time, and skipped)" if unchanged else ""
    yield f"{counted(decks, 'deck')}: {outcomes['ran']} ran, {outcomes['failed']} failed{skipped}"
    if others := sum(row.outcome == NOT_A_DECK and not row.loss for row in rows):
        yield f"passed over: {counted(others, 'file')} with no deck, which the page lists"
    yield from _totals("against the printouts", [row.qualified_verdict for row in rows])
    yield from _totals("against true values", [row.audit for row in rows])
    for part in AUDIT_PARTS:
        yield from _totals(f"  {part}", [getattr(row, part) for row in rows])
    yield f"page: {os.path.join(output, INDEX)}"
    yield f"summary: {os.path.join(output, SUMMARY)}"


def _totals(lead: str, verdicts: list[str]) -> Iterator[str]:
    if counts := Counter(filter(None, verdicts)):
        yield f"{lead}: " + ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items()))
