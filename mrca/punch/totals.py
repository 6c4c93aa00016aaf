"""Rows that sum up the others, and are no observations."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from mrca.cards.replies import RefusedError, number
from mrca.foundation.diagnostics import Place, Report
from mrca.numerals.numbers import last_place
from mrca.punch.cells import Row

_TOTAL = re.compile(r"\b(?:(?:sub|grand)?tota(?:ls?|le|al|ux)|sum|summe|somme|suma|gesamt)\b", re.IGNORECASE)
_STATISTIC = re.compile(
    r"(?:mean|average|avg|median|min|max|minimum|maximum|count|sd|std|stdev|mittelwert|moyenne)[.:]?\Z",
    re.IGNORECASE,
)
_FOOT = 6  # the rows at the end in which a word such as Average is a label, and not a grade
_FEWEST_SUMMED = 3


def _figure(row: Row, position: int) -> Decimal | None:
    with suppress(RefusedError, IndexError):
        return number(row.cells[position].replace(",", "."))
    return None


class _Sums:
    def __init__(self, positions: Sequence[int]) -> None:
        self.totals = dict.fromkeys(positions, Decimal(0))
        self.count = 0

    def add(self, row: Row) -> None:
        self.count += 1
        for position in self.totals:
            self.totals[position] += _figure(row, position) or 0

    def agreeing(self, row: Row, or_mean: bool) -> int:
        """Count the columns in which the row has the sum, or perhaps the mean, to its last digit."""
        found = 0
        for position, total in self.totals.items():
            if self.count > 1 and (figure := _figure(row, position)):
                summaries = [total, total / self.count] if or_mean else [total]
                found += any(abs(figure - summary) <= last_place(figure) / 2 for summary in summaries)
        return found


def without_totals(body: list[Row], positions: Sequence[int], name: str, report: Report) -> list[Row]:
    """A row is left out only where its label and its figures agree. Either alone draws a warning."""
    kept = []
    everything, group = _Sums(positions), _Sums(positions)
    for k, row in enumerate(body):
        labels = [cell for cell in row.cells if cell[:1].isalpha()] or [""]
        words = next(filter(_TOTAL.search, labels), labels[0])
        is_in_foot = k >= len(body) - _FOOT
        is_statistic = is_in_foot and bool(_STATISTIC.match(words))
        place = Place(name, row.line, f"row {row.line}")
        if _TOTAL.search(words) or is_statistic:
            filled = sum(_figure(row, position) is not None for position in positions)
            if filled and filled in (
                everything.agreeing(row, is_statistic),
                group.agreeing(row, is_statistic),
            ):
                report.warn(place, f'"{words}" sums up the rows above it, and is left out')
                group = _Sums(positions)
                continue
            report.warn(place, f'"{words}" is fitted as an observation; delete the row if it sums up others')
        elif is_in_foot and k >= _FEWEST_SUMMED and everything.agreeing(row, False) == len(positions):
            report.warn(
                place, "this row is the sum of those above it, and is fitted; delete it if it is a total"
            )
        kept.append(row)
        everything.add(row)
        group.add(row)
    return kept
