"""One printed run: its statistics, prediction errors and predictions."""

from dataclasses import replace

import numpy as np

from mrca.foundation.decimals import Array
from mrca.machines.machine import Value
from mrca.programs.context import Context
from mrca.programs.damrca import residuals
from mrca.programs.damrca.job import Control, Job, Model, digits_of
from mrca.programs.damrca.normal_equations import NormalEquations, Solution
from mrca.programs.damrca.results import IdentityCheck, Predictions, Run, Selection, Statistics


class Runner:
    """Numbers the runs, and remembers what later ones depend on. `data` has a row for each variable."""

    def __init__(self, job: Job, control: Control, context: Context, data: Array, sums: Array) -> None:
        self.job, self.control, self.context, self.machine = job, control, context, context.machine
        self.data = data
        self.equations = NormalEquations(context.machine, sums, data.shape[1], control)
        self.averages = self.machine.div(sums[0], sums[0, 0])
        self.design_points: Array | None = None
        self.main_accepted = True
        self.last_identity_check: IdentityCheck | None = None
        self.count = 0
        self._main: Solution | None = None
        self._solutions: dict[Model, Solution] = {}
        self._ranked: dict[tuple[Model, bool, bool], Run] = {}

    def digits(self, model: Model) -> str:
        return digits_of(model, self.control.variables)

    def solution(self, model: Model) -> Solution:
        return self._solutions.get(model) or self.equations.solve(model)

    def run(
        self,
        selection: Selection,
        model: Model,
        solution: Solution | None = None,
        with_errors: bool = False,
        check_identity: bool = True,
    ) -> tuple[Run, Solution]:
        """Make the next run. If IVOR has had the same model, its run is reused, since the digits agree."""
        key = model, with_errors, check_identity
        if earlier := self._ranked.get(key):
            run = replace(earlier, number=self.count, selection=selection)
        else:
            run, self._solutions[model] = self._computed(
                selection, model, solution, with_errors, check_identity
            )
            if selection == "ivor":
                self._ranked[key] = run
        self.last_identity_check = run.identity_check or self.last_identity_check
        self.count += 1
        return run, self._solutions[model]

    def _computed(
        self,
        selection: Selection,
        model: Model,
        solution: Solution | None,
        with_errors: bool,
        check_identity: bool,
    ) -> tuple[Run, Solution]:
        machine, equations, started = self.machine, self.equations, self.context.now()
        solution = solution or self.solution(model)
        inverted = self.context.now()
        verdict = equations.judge(solution, equations.total_sum_of_squares, check_identity)
        passed_four = verdict.failure in (None, "identity")
        if selection == "main":
            self.main_accepted = verdict.failure is None
            self._main = solution if passed_four else None
        statistics = errors = predictions = None
        if passed_four:
            statistics, deviation = self._statistics(solution, is_main=selection == "main")
            if with_errors or self.control.rerun_errors:
                rows = self.data[list(model)]
                errors = residuals.analyse(machine, rows, self.data[-1], solution.coefficients, deviation)
            if self.design_points is not None and selection in ("main", "hand"):
                predictions = self._predictions(self.design_points, solution, deviation)
        heading = self.count, selection, model, self.digits(model), verdict.failure
        if not solution.inverted:
            return Run(*heading), solution
        run = Run(
            *heading,
            determinant=machine.product(solution.pivots),
            inverse=machine.plain(solution.inverse.copy()),
            coefficients=machine.plain(solution.coefficients.copy()),
            identity_check=verdict.identity_check,
            identity=None if verdict.identity is None else machine.plain(verdict.identity),
            statistics=statistics,
            residuals=errors,
            predictions=predictions,
            inversion_seconds=inverted - started,
            seconds=self.context.now() - started,
        )
        return run, solution

    def _statistics(self, solution: Solution, is_main: bool) -> tuple[Statistics, Value]:
        machine, total = self.machine, self.equations.total_sum_of_squares
        error, degrees = solution.error_sum_of_squares, self.equations.error_degrees_of_freedom(solution)
        regression = machine.sub(total, error)
        r_squared = machine.div(regression, total)
        variance = machine.div(error, machine.number(degrees)) if degrees else machine.zero
        deviation = machine.sqrt(variance)
        # With the constant alone the original divided by zero; the quotient is taken to be the dividend.
        mean_square = machine.div(regression, machine.number(len(solution.variables) or 1))
        plain = machine.plain
        statistics = Statistics(
            standard_deviations=plain(machine.mul(machine.sqrt(solution.inverse.diagonal()), deviation)),
            error_sum_of_squares=plain(error),
            total_sum_of_squares=plain(total),
            regression_sum_of_squares=plain(regression),
            r_squared=plain(r_squared),
            correlation=plain(machine.sqrt(r_squared)),
            residual_standard_deviation=plain(deviation),
            error_degrees_of_freedom=degrees,
            regression_mean_square=plain(mean_square),
            error_mean_square=plain(variance),
            f=plain(machine.div(mean_square, variance)) if variance else None,
            deletion_f=None if is_main else self._deletion_f(solution, regression),
        )
        return statistics, deviation

    def _deletion_f(self, solution: Solution, regression: Value) -> Value:
        machine, main = self.machine, self._main
        if main is None:
            return None
        degrees, deleted = (
            self.equations.error_degrees_of_freedom(main),
            len(main.variables) - len(solution.variables),
        )
        if not (degrees and deleted and main.error_sum_of_squares):
            return None
        loss = machine.sub(
            machine.sub(self.equations.total_sum_of_squares, main.error_sum_of_squares), regression
        )
        divisor = machine.mul(main.error_sum_of_squares, machine.number(deleted))
        return machine.plain(machine.div(machine.mul(loss, machine.number(degrees)), divisor))

    def _predictions(self, points: Array, solution: Solution, deviation: Value) -> Predictions:
        machine, model = self.machine, list(solution.variables)
        offsets = machine.sub(points[model], self.averages[model, None])
        terms = machine.mul(machine.mul(solution.inverse[1:, 1:, None], offsets[:, None]), offsets[None])
        base = machine.div(machine.one, self.equations.sums[0, 0])
        if not self.control.predict_line:
            base = machine.add(machine.one, base)
        factors = machine.add(base, machine.total(terms.reshape(len(model) ** 2, points.shape[1])))
        deviations = machine.plain(machine.mul(machine.sqrt(np.abs(factors)), deviation)).tolist()
        if np.count_nonzero(factors < 0):
            message = (
                f"run {self.count}: round-off makes a prediction's variance negative; it prints as asterisks"
            )
            self.context.report.warn(self.job.place, message)
        return Predictions(
            selected=len(self.job.selected),
            coordinates=machine.plain(points[[k for k in model if k <= self.control.original_variables]].T),
            values=machine.plain(residuals.predicted(machine, points[model], solution.coefficients)),
            standard_deviations=tuple(None if f < 0 else d for f, d in zip(factors, deviations, strict=True)),
        )
