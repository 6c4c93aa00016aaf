"""A batch's summary: a row for each deck, the order of their gravity, the CSV file and the closing lines."""

import math
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from mrca.batch.entries import Entry
from mrca.batch.output_folder import INDEX, SUMMARY
from mrca.foundation.diagnostics import counted
from mrca.output.exports import csv_lines

NOT_A_DECK = "not a deck"
SAME_IN_PART = "same (excerpt)"
AUDIT_PARTS = ("coefficients", "statistics", "decisions")


def files_named(paths: Sequence[str]) -> str:
    return paths[0] + (f" and {counted(len(paths) - 1, 'more file')}" if paths[1:] else "")


@dataclass(frozen=True)
class Row:
    """One line of the summary. The paths of outputs are relative to the output folder.

    `files` has a digest of every file that was read, under `<` and its path, or written, under `>`. With the
    digest of the options in `settings`, it tells whether the deck must run again. `loss` says what
    part of the input was not read, or was damaged. `printouts` has all the files that the verdict is about,
    and `pairing` says why they are not those that bear the deck's name.
    """

    deck: str
    program: str = ""
    outcome: str = "failed"
    verdict: str = ""
    compared: int | str = ""
    agreeing: int | str = ""
    warnings: int = 0
    listing: str = ""
    printout: str = ""
    message: str = ""
    audit: str = ""
    coverage: str = ""
    unseen: int | str = ""
    paired_by: str = ""
    pairing: str = ""
    printouts: list[str] = field(default_factory=list)
    reason: str = ""
    audit_reason: str = ""
    coefficients: str = ""
    coefficient_digits: int | None = None
    statistics: str = ""
    decisions: str = ""
    log: str = ""
    comparison_page: str = ""
    audit_page: str = ""
    loss: str = ""
    settings: str = ""
    files: dict[str, str] = field(default_factory=dict)

    @property
    def qualified_verdict(self) -> str:
        return SAME_IN_PART if (self.verdict, self.coverage) == ("same", "excerpt") else self.verdict


# The order in which a batch's decks deserve a look.
WORST_FIRST = (
    "failed",
    "wrong",
    "different",
    "unreadable",
    "inconclusive",
    "doubtful",
    SAME_IN_PART,
    "no printout",
)


def by_gravity(row: Row) -> list[float]:
    """Return a sort key that puts bad coefficients and changed decisions first.

    Wrong statistics come late, since some programs' formulas spoil them in nearly every run.
    """
    digits = math.inf if row.coefficient_digits is None else row.coefficient_digits
    is_poor = row.coefficients == "doubtful" and row.outcome != "failed"
    words = (row.outcome, row.qualified_verdict)
    return [
        row.coefficients != "wrong",
        row.decisions != "wrong",
        not is_poor,
        digits if is_poor else 0,
        *(word not in words for word in WORST_FIRST[: WORST_FIRST.index("doubtful")]),
        *(word not in (row.audit, *words) for word in WORST_FIRST),
    ]


# The CSV and the closing lines of a batch.

_COLUMNS = "deck program outcome verdict compared agreeing warnings listing printout message".split()
_PRINTOUT_COLUMNS = ["coverage", "unseen", "paired_by", "pairing"]
_AUDIT_COLUMNS = ["audit", "coefficients", "coefficient_digits", "statistics", "decisions", "audit_reason"]
_HARMLESS_VERDICTS = ("", "same", "no printout")


def without_companions(entries: list[Entry], rows: list[Row]) -> list[Row]:
    """Mark as `not a deck` each file that fits no program but is another deck's unit file or printout."""
    used = {os.path.abspath(name[1:]) for row in rows if row.program for name in row.files if name[0] == "<"}
    return [
        replace(row, outcome=NOT_A_DECK, message="", loss="")
        if not row.program and not entry.inner and os.path.abspath(entry.path) in used
        else row
        for entry, row in zip(entries, rows, strict=True)
    ]


def as_csv(rows: list[Row], comparing: bool, auditing: bool) -> Iterator[str]:
    columns = list(_COLUMNS)
    if auditing:
        columns += _AUDIT_COLUMNS
    if comparing:
        columns += _PRINTOUT_COLUMNS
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
