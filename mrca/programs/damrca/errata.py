"""Audit a DA-MRCA problem: its figures and decisions against the true ones.

`_Truth` holds each run against its solution without round-off. `review` adds the decisions that changed, and
the significant model that each ranking leads to.
"""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import DeckError
from mrca.machines.modern import PRECISE
from mrca.printer.editing import CONVERTED_DIGITS, general_7030
from mrca.programs.damrca.engine import FAILURE_REASONS, design_matrix, stopped_dead
from mrca.programs.damrca.job import (
    Control,
    Job,
    Model,
    Predictions,
    Ranking,
    Refusal,
    Rerun,
    Result,
    Run,
    Statistics,
    model_text,
)
from mrca.programs.damrca.tables import exported_name, run_name, terms_of
from mrca.programs.review import Auditor, Defect, Review, remarks_on
from mrca.regression.accuracy import (
    Precision,
    f_test,
    p_statement,
    reversed_f,
    reversed_regression,
    reversed_ts,
)
from mrca.regression.true_fit import FTest, Quantity, RunReview, TrueFit

_NINE_DECIMALS = ("F", "regression mean square", "error mean square")
_IN_G18 = (
    *("error sum of squares", "total sum of squares", "regression sum of squares", "check sum of squares"),
    *("R", "standard deviation", "determinant"),
)
_PRINTED = Precision(
    CONVERTED_DIGITS,
    dict.fromkeys(_NINE_DECIMALS, 9) | {"R squared": 7, "F of deleted variables": 3, "chi-square": 3},
    dict.fromkeys(_IN_G18, partial(general_7030, width=18)),
)
_IN_TABLES = Precision(8)
# Models tie if they differ by less than this share of the total sum of squares. True values have 50 digits.
_TIE = Decimal("1E-40")
# The reruns' residuals are audited only if the points times the square of the variables are at most this.
_MOST_WORK_FOR_RERUN_ERRORS = 500_000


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


class _Truth:
    def __init__(self, job: Job, audit: Auditor[Job, Result], wanted: list[Model]) -> None:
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
            return model_text(model)
        return ", ".join(self.terms[f"X{k}"] for k in model)

    def fit(self, model: Model) -> TrueFit | None:
        run, terms = self.runs.get(model), np.array([0, *model])
        if run is None or run.statistics is None or run.coefficients is None or run.inverse is None:
            return None
        error = Decimal(run.statistics.error_sum_of_squares)
        total = Decimal(run.statistics.total_sum_of_squares)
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
            rejection=FAILURE_REASONS.get(run.failure or "") if run else None,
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


def review(job: Job, audit: Auditor[Job, Result]) -> Review | None:
    if not (job.control and job.observations) or job.refusal:
        return None
    if len(job.observations.values) * job.control.variables**2 > _MOST_WORK_FOR_RERUN_ERRORS:
        job = replace(job, control=job.control._replace(rerun_errors=0))
    original, faults = audit.original(job)
    printed = [run for run in original.all_runs if run.variables]
    truth = _Truth(job, audit, [run.variables for run in printed])
    found = Review(job.title.strip() or "untitled problem")
    found.terms = {"constant": "1"} | truth.terms
    found.run_names = list(map(exported_name, printed)) or ["main run"]
    found.runs = [truth.review(run) for run in printed] or [truth.review(None)]
    found.runs[0].other_figures.extend(truth.sums_and_averages(original))
    found.decisions += [f"the original stops at {fault}" for fault in faults]
    for run, reviewed in zip(printed, found.runs, strict=False):
        _note_rejection(found, run, truth)
        found.decisions += _reversed_tests(run, reviewed, truth)
    found.conclusions += [f"in the main run {remark}" for remark in remarks_on(truth.fit(truth.everything))]
    true_rankings = dict(truth.result.rankings)
    for name, ranked in original.rankings:
        if refused := sum(isinstance(step, Refusal) for step in ranked.steps):
            found.conclusions.append(f"{name} rejected {refused} of the models that it tried")
        right = true_rankings.get(name)
        if right and (change := _first_change(_models(ranked), _models(right), truth)):
            found.decisions.append(f"{name} {change}")
            found.conclusions.append(_significant_model(f"{name} without round-off", _models(right), truth))
        found.conclusions.append(_significant_model(name, _models(ranked), truth))
    found.defects += _defects(truth.control, original)
    return found


def _name(run: Run) -> str:
    return "the main run" if run.selection == "main" else run_name(run)


def _note_rejection(found: Review, run: Run, truth: _Truth) -> None:
    true_failure = truth.runs[run.variables].failure if run.variables in truth.runs else None
    if run.failure and not true_failure:
        found.decisions.append(
            f"{_name(run)} is rejected ({FAILURE_REASONS[run.failure]}), but it has a solution"
        )
    elif run.failure:
        found.note_right_rejection(_name(run), FAILURE_REASONS[run.failure])
    elif true_failure:
        found.decisions.append(f"{_name(run)} is accepted, but in truth {FAILURE_REASONS[true_failure]}")


def _reversed_tests(run: Run, reviewed: RunReview, truth: _Truth) -> Iterator[str]:
    fit, main, statistics = truth.fit(run.variables), truth.fit(truth.everything), run.statistics
    if run.failure or not (fit and statistics):
        return
    degrees, alpha = statistics.error_degrees_of_freedom, truth.alpha
    if main and (deleted := tuple(k for k in truth.everything if k not in run.variables)):
        printed = f_test(statistics.deletion_f, len(deleted), main.degrees)
        explained = PRECISE.sub(fit.error_sum_of_squares, main.error_sum_of_squares)
        subject = f"deleting {truth.called(deleted)} in {_name(run)}"
        yield from reversed_f(subject, printed, explained, len(deleted), main, alpha)
    yield from reversed_regression(_name(run), f_test(statistics.f, len(run.variables), degrees), fit, alpha)
    names = {f"X{k}": truth.called((k,)) for k in run.variables} | {"constant": "the constant"}
    yield from reversed_ts(replace(reviewed, name=_name(run)), degrees, names, alpha)


def _models(ranking: Ranking) -> list[Model]:
    return [run.variables for run in ranking.runs]


def _first_change(printed: list[Model], true: list[Model], truth: _Truth) -> str | None:
    for step, (ours, right) in enumerate(zip(printed, true, strict=False), 1):
        if ours != right:
            # Between two models that fit equally well there is no wrong choice.
            change = f"has {truth.called(ours)} at step {step}, where it should have {truth.called(right)}"
            return None if truth.are_tied(ours, right) else change
    return (
        None if len(printed) == len(true) else f"takes {len(printed)} steps, where it should take {len(true)}"
    )


def _significant_model(name: str, models: list[Model], truth: _Truth) -> str:
    """Say which model is left if the ranking's variables are deleted until the loss is significant."""
    chosen, level = truth.everything, f"at alpha = {truth.alpha:g}"
    for model in sorted({*models, ()} - {truth.everything}, key=len, reverse=True):
        test = truth.deletion_test(model)
        if test is None:
            return f"{name} gives no significant model: the main run has no error variance to test against"
        if test.p_value <= truth.alpha:
            if chosen == truth.everything and len(chosen) - len(model) > 1:
                return f"{name} ends before it reaches a significant model {level}"
            break
        if not model:
            return _constant_alone(f"{name} {level}", test.p_value, chosen, truth)
        chosen = model
    fit = truth.fit(chosen)
    share = f", with R squared {fit.r_squared:.4f}" if fit else ""
    return f"the significant model from {name} {level} is {truth.called(chosen)}{share}"


def _constant_alone(ranking: str, main_p: float, smallest: Model, truth: _Truth) -> str:
    finding = f"{ranking} leaves the constant alone: the main run has {p_statement(main_p)}"
    fit = truth.fit(smallest)
    own = f_test(fit.f, len(smallest), fit.degrees) if fit else None
    if own is None:
        return finding
    alone = f"{truth.called(smallest)} alone has {p_statement(own.p_value)}"
    if own.p_value <= truth.alpha:
        return f"{finding}, though {alone}"
    return f"no variable is significant; {finding}, and {alone}"


def _defects(control: Control, original: Result) -> Iterator[Defect]:
    if stopped_dead(original):
        yield Defect(
            "the original stopped dead after an IVOR group of one variable, so its printout ends there",
            changes_a_figure=False,
        )
    if control.rejection_tolerance < control.printing_tolerance:
        yield Defect(
            "TOLI2 is below TOLI1, but is applied only from the first deviation that reaches TOLI1",
            changes_a_figure=False,
        )
    if any(run.statistics and not run.statistics.error_degrees_of_freedom for run in original.all_runs):
        yield Defect(
            "with no error degrees of freedom, standard deviations print as zero, though they are unknown"
        )
