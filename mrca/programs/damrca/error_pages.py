"""A DA-MRCA run's prediction errors, and the bar chart of their distribution."""

from collections.abc import Iterable
from functools import lru_cache, partial

import numpy as np

from mrca.foundation.decimals import Array
from mrca.printer import cells, tables
from mrca.printer.blocks import Block, Parts
from mrca.printer.editing import integer
from mrca.printer.meanings import Meaning, Printable, result
from mrca.printer.records import Record
from mrca.programs.damrca import formats
from mrca.programs.damrca.headings import Headings
from mrca.programs.damrca.job import Control
from mrca.programs.damrca.results import Residuals, Run

_BAR_LENGTH = 65
_WIDTH = 15  # of a predicted value, an error and an upper bound
_ERRORS_A_LINE = 3
_SHORT_TABLE = 200  # points; shorter tables of all runs are edited in one go
_INTERVAL_LABELS = ("bar chart bound", "frequency", "bar", "chi", "observed frequency", "expected frequency")


def _error_rows(residuals: Residuals) -> Array:
    return np.array([residuals.predicted, residuals.errors]).T


def _error_meaning(row: int, column: int) -> Meaning:
    return Meaning(f"error {row + 1}" if column else f"predicted value {row + 1}")


def _bar(frequency: int) -> str:
    return "X" * frequency if frequency < _BAR_LENGTH else "X" * (_BAR_LENGTH - 1) + "*"


@lru_cache(maxsize=256)
def _interval_line(record: Record, frequency: int) -> str:
    """Return a line of the bar chart, with %s in place of its upper bound."""
    bound = "?" * _WIDTH
    return record.text(bound, frequency, _bar(frequency)).replace(bound, "%s")


class ErrorPages:
    def __init__(self, control: Control, headings: Headings, runs: list[Run]) -> None:
        self._headings, self._in_e_format = headings, control.data_printing == 1
        self._error_line = formats.ERRORS_IN_E if self._in_e_format else formats.ERRORS_IN_F
        self._interval = formats.INTERVAL_IN_E if self._in_e_format else formats.INTERVAL_IN_F
        edit = cells.scientific if self._in_e_format else cells.fixed
        self._edit_errors = partial(edit, width=_WIDTH, decimals=6)
        edit_bounds = partial(edit, width=_WIDTH, decimals=8 if self._in_e_format else 4)
        residuals = {run: run.residuals for run in runs if run.residuals}
        self._bounds = cells.together({run: r.upper_bounds for run, r in residuals.items()}, edit_bounds)
        short = {run: _error_rows(r) for run, r in residuals.items() if len(r.errors) < _SHORT_TABLE}
        self._short_errors = cells.together(short, self._edit_errors)

    def pages(self, run: Run, residuals: Residuals) -> Parts:
        new_page = self._headings.new_page(run)
        yield from new_page
        yield formats.ERRORS_HEADING()
        yield from self._errors(run, residuals)
        yield formats.CHECK_SUM(result("check error sum of squares", residuals.check_sum_of_squares))
        yield from new_page
        heading = formats.DISTRIBUTION_IN_E if self._in_e_format else formats.DISTRIBUTION_IN_F
        yield heading(result("range", residuals.range))
        yield self._bar_chart(run, residuals)
        if residuals.chi_square is None:
            yield formats.NO_CHI_SQUARE()
        else:
            yield formats.CHI_SQUARE(
                result("chi-square", residuals.chi_square),
                result("chi-square degrees of freedom", residuals.degrees_of_freedom),
            )

    def _errors(self, run: Run, residuals: Residuals) -> Parts:
        number_width = max(5, len(str(len(residuals.errors))) + 1)
        batches: Iterable[tuple[int, Array]]
        if run in self._short_errors:
            batches = [(0, self._short_errors[run])]
        else:
            batches = ((k, self._edit_errors(rows)) for k, rows in tables.batches(_error_rows(residuals)))
        for first, edited in batches:
            yield from tables.numbered(
                self._error_line, edited, _error_meaning, number_width, _ERRORS_A_LINE, first
            )

    def _bar_chart(self, run: Run, residuals: Residuals) -> Block:
        """Most lines differ from an earlier one only in their bound, so they are not written afresh."""
        record, frequencies = self._interval, residuals.frequencies
        edited = self._bounds[run].tobytes().decode()
        bounds = [edited[k : k + _WIDTH] for k in range(0, len(edited), _WIDTH)]
        tests = {
            g.last_interval - 1: [g.contribution, integer(g.observed, 5), g.expected]
            for g in residuals.groups
        }

        def row(k: int) -> list[Printable]:
            return [bounds[k], frequencies[k], _bar(frequencies[k]), *tests.get(k, ())]

        def meanings(k: int) -> list[Meaning]:
            return [Meaning(f"{label} {k + 1}") for label in _INTERVAL_LABELS[: len(row(k))]]

        lines = [
            _interval_line(record, count) % bound for count, bound in zip(frequencies, bounds, strict=True)
        ]
        for k in tests:
            lines[k] = record.text(*row(k))
        return Block("\n".join(lines), lambda: record.table(map(row, range(len(lines))), meanings).marks())
