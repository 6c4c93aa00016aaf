"""A DA-MRCA problem solved without round-off, and each printed run held against it."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import DeckError
from mrca.machines.precise import PRECISE
from mrca.printer.ibm7030 import CONVERTED_DIGITS, general
from mrca.programs.damrca.engine import FAILURES, design_matrix
from mrca.programs.damrca.job import Job, Model, Rerun, spelled
from mrca.programs.damrca.results import Predictions, Result, Run, Statistics
from mrca.programs.damrca.tables import run_name, terms_of
from mrca.programs.review import Audit
from mrca.statistics.digits import Precision
from mrca.statistics.quantities import FTest, Quantity, RunReview
from mrca.statistics.significance import f_test
from mrca.statistics.true_fit import TrueFit

_NINE_DECIMALS = ("F", "regression mean square", "error mean square")
_IN_G18 = (
    *("error sum of squares", "total sum of squares", "regression sum of squares", "check sum of squares"),
    *("R", "standard deviation", "determinant"),
)
_PRINTED = Precision(
    CONVERTED_DIGITS,
    dict.fromkeys(_NINE_DECIMALS, 9) | {"R squared": 7, "F of deleted variables": 3, "chi-square": 3},
    dict.fromkeys(_IN_G18, partial(general, width=18)),
)
_IN_TABLES = Precision(8)
_TIE = Decimal("1E-40")  # of the total sum of squares; true values are kept to 50 digits


def _printed(statistics: Statistics) -> dict[str, Number | None]:
    return {
        "error sum of squares": statistics.error_sum_of_squares,
        "standard deviation": statistics.residual_standard_deviation,
        "R squared": statistics.r_squared,
        "F": statistics.f,
    }


def _more_statistics(printed: Statistics, fit: TrueFit) -> Iterator[Quantity]:
    explained = fit.regression_sum_of_squares
    yield _PRINTED.compared("R", printed.correlation, fit.correlation)
    yield _PRINTED.compared("total sum of squares", printed.total_sum_of_squares, fit.total_sum_of_squares)
    yield _PRINTED.compared("regression sum of squares", printed.regression_sum_of_squares, explained)
    mean_square = explained / (len(fit.coefficients) - 1)
    yield _PRINTED.compared("regression mean square", printed.regression_mean_square, mean_square)


def _other_figures(run: Run, true: Run) -> Iterator[Quantity]:
    yield _PRINTED.compared("determinant", run.determinant, true.determinant)
    if run.statistics and true.statistics:
        mean_squares = run.statistics.error_mean_square, true.statistics.error_mean_square
        yield _PRINTED.compared("error mean square", *mean_squares)
    if run.inverse is not None and true.inverse is not None:
        yield _IN_TABLES.worst_of("inverse", run.inverse, true.inverse)
    if (ours := run.residuals) and (right := true.residuals):
        yield _IN_TABLES.worst_of("predicted values", ours.predicted, right.predicted)
        yield _IN_TABLES.worst_of("residuals", ours.errors, right.errors)
        yield _PRINTED.compared("check sum of squares", ours.check_sum_of_squares, right.check_sum_of_squares)
        yield _PRINTED.compared("range of the residuals", ours.range, right.range)
        yield _PRINTED.compared("chi-square", ours.chi_square, right.chi_square)


class Truth:
    def __init__(self, job: Job, audit: Audit[Job, Result], wanted: list[Model]) -> None:
        assert job.control
        assert job.observations
        self.control, self.alpha, self.terms = job.control, audit.alpha, terms_of(job, audit.deck)
        self.everything = tuple(range(1, job.control.variables + 1))
        quiet = replace(job, selected=(), synthetic=None)
        self.result, faults = audit.precise(quiet)
        if not self.result.runs or self.result.sums is None:
            raise DeckError(job.place, "; ".join(faults))
        self.sums = self.result.sums
        self.runs: dict[Model, Run] = {run.variables: run for run in reversed(self.result.all_runs)}
        if missing := tuple(Rerun("", model) for model in wanted if model not in self.runs):
            again, _ = audit.precise(replace(quiet, reruns=missing, forward=None, backward=None))
            self.runs |= {run.variables: run for run in reversed(again.runs)}
        self.points = len(job.observations.values)
        selected = job.observations._replace(values=job.observations.values[[k - 1 for k in job.selected]])
        self.design_points: Array = np.hstack(
            [design_matrix(PRECISE, job, rows) for rows in (selected, job.synthetic) if rows]
        )
        self.labels = [f"data point {k}" for k in job.selected]
        self.labels += [
            f"synthetic point {k + 1}" for k in range(self.design_points.shape[1] - len(self.labels))
        ]

    def called(self, model: Model) -> str:
        """Name a model by its variables' names if the deck has them, and otherwise by their numbers."""
        originals = list(self.terms.items())[: self.control.original_variables]
        if all(number == name for number, name in originals):
            return spelled(model)
        return ", ".join(self.terms[f"X{k}"] for k in model)

    def fit(self, model: Model) -> TrueFit | None:
        run, terms = self.runs.get(model), np.array([0, *model])
        if run is None or run.statistics is None or run.coefficients is None or run.inverse is None:
            return None
        error, total = (
            Decimal(run.statistics.error_sum_of_squares),
            Decimal(run.statistics.total_sum_of_squares),
        )
        return TrueFit(
            run.coefficients, self.sums[terms[:, None], terms], run.inverse, self.points, error, total
        )

    def are_tied(self, one: Model, other: Model) -> bool:
        first, second = self.fit(one), self.fit(other)
        if not (first and second):
            return False
        gap = abs(first.error_sum_of_squares - second.error_sum_of_squares)
        return gap <= _TIE * first.total_sum_of_squares

    def deletion_test(self, model: Model) -> FTest | None:
        """Test the variables that the model leaves out. The empty model has the constant alone."""
        run = self.runs.get(model or self.everything)
        if run is None or run.statistics is None:
            return None
        f = run.statistics.deletion_f if model else run.statistics.f
        return f_test(f, len(self.everything) - len(model), self.points - len(self.everything) - 1)

    def review(self, run: Run | None) -> RunReview:
        """Hold a printed run against the truth. Without a run, review the true main run by itself."""
        model = run.variables if run else self.everything
        fit, statistics = self.fit(model), run.statistics if run else None
        found = _PRINTED.run_review(
            f"{run_name(run)} ({self.called(model)})" if run and run.selection != "main" else "main run",
            ["constant", *(f"X{k}" for k in model)],
            run.coefficients if run else None,
            fit,
            _printed(statistics) if statistics else {},
            self.alpha,
        )
        test, rows = self.deletion_test(model), self.design_points[[0, *model]].T
        if test and statistics:
            found.statistics.append(
                _PRINTED.compared("F of deleted variables", statistics.deletion_f, test.f)
            )
        if run and statistics and fit:
            found.statistics.extend(_more_statistics(statistics, fit))
            found.deviations.extend(_IN_TABLES.deviations(found, statistics.standard_deviations.tolist()))
            found.other_figures.extend(_other_figures(run, self.runs[model]))
            if run.predictions:
                found.other_figures.extend(self._predictions(run.predictions, fit, rows))
        is_ranked = run is not None and run.selection in ("ivor", "bivor")
        return replace(
            found,
            deletion_test=test,
            predictions=fit.predictions(self.labels, rows, self.alpha) if fit and not is_ranked else [],
            rejection=FAILURES.get(run.failure or "") if run else None,
            brief=is_ranked,
        )

    def sums_and_averages(self, original: Result) -> Iterator[Quantity]:
        if original.sums is not None:
            yield _IN_TABLES.worst_of("summation matrix", original.sums, self.sums)
        if original.averages is not None and self.result.averages is not None:
            yield _IN_TABLES.worst_of("averages", original.averages, self.result.averages)

    def _predictions(self, printed: Predictions, fit: TrueFit, rows: Array) -> Iterator[Quantity]:
        yield _IN_TABLES.worst_of("predictions", printed.values, rows @ fit.coefficients)
        if fit.variance is not None:
            factors = fit.leverages(rows) + (0 if self.control.predict_line else 1)
            deviations = np.array([Decimal(deviation or 0) for deviation in printed.standard_deviations])
            true = PRECISE.sqrt(np.abs(factors) * fit.variance)
            yield _IN_TABLES.worst_of("standard deviations of the predictions", deviations, true)
