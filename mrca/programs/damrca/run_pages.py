"""The pages of one DA-MRCA run. `RunPages`, in the last section, prints them with the help of the others."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import chain

import numpy as np

from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import printable
from mrca.printer import tables
from mrca.printer.editing import integer
from mrca.printer.listing import Block, Item, Meaning, Parts, Printable, Section, echo, furniture, result
from mrca.printer.records import Record
from mrca.programs.damrca import formats
from mrca.programs.damrca.job import Control, Job, Refusal, Residuals, Run, Statistics


class Headings:
    """The headings of a problem's pages: its title, and a run's selection of variables."""

    def __init__(self, job: Job, number: int) -> None:
        self._job = job
        self.problem = Section(f"problem {number}")
        self.page = formats.PAGE(echo("title", job.title, job.sources["PGLB"]))

    def section(self, run: Run) -> Section:
        if run.selection == "main":
            return Section(f"{self.problem.run}, main run")
        name = "hand" if run.selection == "hand" else run.selection.upper()
        return Section(f"{self.problem.run}, {name} run {run.number}")

    def digits(self, run: Run, closing: bool = False) -> Item:
        """Return a run's selection of variables. The closing tables have 1 for any digit that deletes."""
        source = self._job.reruns[run.number - 1].source if run.selection == "hand" else None
        if closing and (plain := re.sub("[2-9]", "1", run.digits)) != run.digits:
            return printable(plain), Meaning("selection", "result", source)
        return echo("selection", printable(run.digits), source)

    def selection(self, run: Run, closing: bool = False) -> Block:
        return formats.SELECTION(
            result("kind of run", f"({run.selection.upper()})"), self.digits(run, closing)
        )

    def new_page(self, run: Run) -> list[Block]:
        return [self.page] if run.selection == "main" else [self.page, self.selection(run)]


# The pages of prediction errors, with the bar chart of their distribution.

_BAR_LENGTH = 65
_WIDTH = 15  # the columns of a predicted value, an error or an upper bound
_ERRORS_A_LINE = 3
_SHORT_TABLE = 200  # with fewer points than this, it is quicker to edit all runs' tables in one go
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


class _ErrorPages:
    def __init__(self, control: Control, headings: Headings, runs: list[Run]) -> None:
        self._headings, self._in_e_format = headings, control.data_printing == 1
        self._error_line = formats.ERRORS_IN_E if self._in_e_format else formats.ERRORS_IN_F
        self._interval = formats.INTERVAL_IN_E if self._in_e_format else formats.INTERVAL_IN_F
        edit = tables.scientific if self._in_e_format else tables.fixed
        self._edit_errors = partial(edit, width=_WIDTH, decimals=6)
        edit_bounds = partial(edit, width=_WIDTH, decimals=8 if self._in_e_format else 4)
        residuals = {run: run.residuals for run in runs if run.residuals}
        self._bounds = tables.together({run: r.upper_bounds for run, r in residuals.items()}, edit_bounds)
        short = {run: _error_rows(r) for run, r in residuals.items() if len(r.errors) < _SHORT_TABLE}
        self._short_errors = tables.together(short, self._edit_errors)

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


# The inverse, the statistics and the predictions.

_NUMBERED_A_LINE = 6
_PREDICTIONS_A_LINE = 3


def cells_of(values: Array) -> Array:
    return tables.scientific(values, 17, 8)


def numbered_row(edited: Array, labels: list[str]) -> Iterator[Block]:
    number_width = 3 if len(edited) < 100 else 4  # its first column controls the carriage
    return tables.numbered(
        formats.NUMBERED, edited[:, None], lambda k, _: Meaning(labels[k]), number_width, _NUMBERED_A_LINE
    )


def _matrices(run: Run) -> Iterator[tuple[str, Array]]:
    if run.inverse is not None and run.coefficients is not None:
        yield "solved", np.concatenate([run.inverse, run.coefficients[:, None]], axis=1)
    if run.identity is not None and run.identity_check != "clean":
        yield "identity", run.identity
    if run.statistics:
        yield "deviations", run.statistics.standard_deviations


def _identity_messages(job: Job, control: Control) -> dict[str, Block]:
    first = echo("TOLI1", control.printing_tolerance, job.sources["TOLI1"])
    second = echo("TOLI2", control.rejection_tolerance, job.sources["TOLI2"])
    quoted = {"clean": [first], "diagonal": [first, second], "off diagonal": [first], "rejected": [second]}
    return {check: formats.IDENTITY_CHECKS[check](*tolerances) for check, tolerances in quoted.items()}


class LeftOvers:
    """What the original prints as a design point in a rerun that keeps product terms alone.

    It copies the coordinates that a rerun keeps into an array, and counts them. If there are none, it prints
    what earlier reruns, even of other problems, left in the array. The count is then the index of a finished
    DO loop, which is one more than the last point's run had variables.
    """

    def __init__(self) -> None:
        self._array: list[float] = []
        self._count = 1

    def values(self) -> list[float]:
        return (self._array + [0.0] * self._count)[: self._count]

    def note_point(self, run: Run, coordinates: list[float]) -> None:
        if run.selection != "main":
            self._array[: len(coordinates)] = coordinates
        self._count = len(run.variables) + 1


class RunPages:
    def __init__(
        self, job: Job, control: Control, headings: Headings, runs: list[Run], left_overs: LeftOvers
    ) -> None:
        self._job, self._control, self._headings, self._left_overs = job, control, headings, left_overs
        self._identity_messages = _identity_messages(job, control)
        self._errors = _ErrorPages(control, headings, runs)
        matrices = {(run, name): values for run in runs for name, values in _matrices(run)}
        self._matrices = tables.together(matrices, cells_of)

    def refusal(self, refusal: Refusal) -> Parts:
        if refusal.failure == "identity":
            yield self._identity_messages["rejected"]
        else:
            yield formats.FAILURES[refusal.failure]()
        yield formats.REFUSED_MODEL(result("refused selection", refusal.digits))

    def run(self, run: Run) -> Parts:
        yield self._headings.section(run)
        if run.selection != "main":
            yield from self._headings.new_page(run)
        if run.failure != "bad card":
            yield formats.INVERSION(
                result("run number", run.number), furniture("time", run.inversion_seconds)
            )
        if run.determinant is not None:
            yield formats.DETERMINANT(result("determinant", run.determinant))
            yield self._inverse(run)
        if run.statistics is None:
            yield formats.FAILURES[run.failure or ""]()
            return
        if run.identity_check:
            if run.identity_check != "clean":
                identity = self._matrices[run, "identity"]
                yield formats.IDENTITY_HEADING()
                yield tables.matrix(formats.MATRIX, identity, lambda i, j: Meaning(f"identity {i},{j}"))
            yield self._identity_messages[run.identity_check]
        if run.ends_identity_checks:
            yield formats.NO_MORE_CHECKS()
        yield formats.DEVIATIONS_HEADING()
        yield from numbered_row(
            self._matrices[run, "deviations"], [f"sd of b{k}" for k in (0, *run.variables)]
        )
        yield _statistics(run.statistics)
        if run.residuals:
            yield from self._errors.pages(run, run.residuals)

    def _inverse(self, run: Run) -> Block:
        """Return the inverse matrix, with the solution as its last column."""
        terms = (0, *run.variables)
        return tables.matrix(
            formats.INVERSE,
            self._matrices[run, "solved"],
            lambda i, j: Meaning(f"inverse {i},{j}" if j < len(terms) else f"b{terms[i]}"),
        )

    def predictions(self, run: Run) -> Parts:
        if run.predictions is None:
            return
        selected, coordinates, values, deviations = run.predictions
        yield from self._headings.new_page(run)
        for k, point in enumerate(coordinates.tolist()):
            if k in (0, selected):
                yield formats.SELECTED_HEADING() if k < selected else formats.SYNTHETIC_HEADING()
            if point:
                yield self._design_point(k, dict(zip(run.variables, point, strict=False)))
            else:
                left_over = (result("left-over coordinate", value) for value in self._left_overs.values())
                yield formats.DESIGN_POINT(result("item number", integer(k + 1, 3)), *left_over)
            self._left_overs.note_point(run, point)
        subject = "THE PREDICTION LINE" if self._control.predict_line else "INDIVIDUAL OBSERVATIONS"
        meaning = Meaning("subject of predictions", "result", self._job.sources["MVPL"])
        yield formats.PREDICTIONS_HEADING((subject, meaning))
        points = [
            (
                result("item number", k),
                result(f"prediction {k}", value),
                result(f"prediction sd {k}", deviation),
            )
            for k, (value, deviation) in enumerate(zip(values.tolist(), deviations, strict=True), 1)
        ]
        for first in range(0, len(points), _PREDICTIONS_A_LINE):
            yield formats.PREDICTIONS(*chain.from_iterable(points[first : first + _PREDICTIONS_A_LINE]))

    def _design_point(self, index: int, coordinates: dict[int, float]) -> Block:
        job = self._job
        if index < len(job.selected):
            rows, row = job.observations, job.selected[index] - 1
        else:
            rows, row = job.synthetic, index - len(job.selected)
        assert rows

        def meanings(_: int) -> list[Meaning]:
            echoes = (
                Meaning(f"X{k} of design point {index + 1}", "echo", rows.field_of(row, k))
                for k in coordinates
            )
            return [Meaning("item number"), *echoes]

        return formats.DESIGN_POINT.table([[integer(index + 1, 3), *coordinates.values()]], meanings)


def _statistics(statistics: Statistics) -> Block:
    return formats.STATISTICS(
        result("SSE", statistics.error_sum_of_squares),
        result("ATSS", statistics.total_sum_of_squares),
        result("ASSR", statistics.regression_sum_of_squares),
        result("R", statistics.correlation),
        result("s", statistics.residual_standard_deviation),
    )
