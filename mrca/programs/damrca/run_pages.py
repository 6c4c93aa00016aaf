"""The pages of one DA-MRCA run."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from mrca.foundation.decimals import Array
from mrca.printer import cells, tables
from mrca.printer.blocks import Block, Parts
from mrca.printer.editing import integer
from mrca.printer.meanings import Meaning, echo, furniture, result
from mrca.programs.damrca import formats
from mrca.programs.damrca.error_pages import ErrorPages
from mrca.programs.damrca.headings import Headings
from mrca.programs.damrca.job import Control, Job
from mrca.programs.damrca.results import Refusal, Run, Statistics

_NUMBERED_A_LINE = 6
_PREDICTIONS_A_LINE = 3


def cells_of(values: Array) -> Array:
    return cells.scientific(values, 17, 8)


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
        self._errors = ErrorPages(control, headings, runs)
        matrices = {(run, name): values for run in runs for name, values in _matrices(run)}
        self._matrices = cells.together(matrices, cells_of)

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
