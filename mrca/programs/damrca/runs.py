"""One run of DA-MRCA: the solution of a model, its acceptance tests, statistics, residuals and predictions.

Start with `Runner.run`, in the last section.
"""

import math
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from mrca.foundation.decimals import Array
from mrca.machines.machine import CACHE_ELEMENTS, Machine, Value
from mrca.programs.context import Context
from mrca.programs.damrca.job import (
    ChiSquareGroup,
    Control,
    Failure,
    IdentityCheck,
    Job,
    Model,
    Predictions,
    Residuals,
    Run,
    Selection,
    Statistics,
    digits_of,
)
from mrca.regression.gauss_jordan import invert

# Solve the normal equations of a model, and put the solution through the five acceptance tests.


class Solution(NamedTuple):
    """`completed` says that the elimination ran to its end; the determinant may still be negative."""

    variables: Model
    completed: bool
    inverted: bool
    inverse: Array
    coefficients: Array
    pivots: Array
    error_sum_of_squares: Value


class Acceptance(NamedTuple):
    """The outcome of the five acceptance tests. `failure` names the first that a solution failed."""

    failure: Failure | None
    identity_check: IdentityCheck | None = None
    identity: Array | None = None


class NormalEquations:
    def __init__(self, machine: Machine, sums: Array, points: int, control: Control) -> None:
        self.machine, self.sums, self.points = machine, sums, points
        self._tolerances = (
            machine.number(control.printing_tolerance),
            machine.number(control.rejection_tolerance),
        )
        count, total, squares = sums[0, 0], sums[0, -1], sums[-1, -1]
        self.total_sum_of_squares = machine.sub(squares, machine.mul(total, machine.div(total, count)))
        # The rankings' subroutine orders the same formula differently, and so rounds differently.
        self.ranking_total = machine.sub(squares, machine.div(machine.mul(total, total), count))

    def solve(self, model: Model) -> Solution:
        return self._solve_together([model])[0]

    def solve_additions(self, model: Model, candidates: list[int]) -> list[Solution]:
        """Solve the model with each candidate added in turn."""
        if self.machine.exact:
            base = self.solve(model)
            return [self._bordered(base, candidate) for candidate in candidates]
        models = [tuple(sorted((*model, candidate))) for candidate in candidates]
        step = max(1, 2 * CACHE_ELEMENTS // (len(model) + 2) ** 2)
        return [
            solution
            for k in range(0, len(models), step)
            for solution in self._solve_together(models[k : k + step])
        ]

    def _solve_together(self, models: list[Model]) -> list[Solution]:
        machine = self.machine
        columns = np.array([(0, *model, -1) for model in models])
        systems = self.sums[columns[:, :-1, None], columns[:, None, :]]
        inverse, coefficients, pivots, singular = invert(machine, systems, zero_diagonal_fails=True)
        coefficients[singular] = machine.zero
        explained = machine.total(machine.mul(coefficients, systems[:, :, -1]).T)
        errors = machine.sub(self.sums[-1, -1], explained)
        inverted = ~singular & (np.count_nonzero(pivots < 0, axis=1) % 2 == 0)
        return [
            Solution(
                model, not singular[k], bool(inverted[k]), inverse[k], coefficients[k], pivots[k], errors[k]
            )
            for k, model in enumerate(models)
        ]

    def _bordered(self, base: Solution, candidate: int) -> Solution:
        """Add a variable to a solved model by bordering its inverse. This is only for the precise machine."""
        machine, old = self.machine, [0, *base.variables]
        model = tuple(sorted((*base.variables, candidate)))
        if not base.inverted:
            return base._replace(variables=model)
        border = self.sums[old, candidate]
        reach = np.append(-(base.inverse @ border), machine.one)
        # The sum that cancels comes last, so that a dependent candidate's pivot is exactly zero.
        pivot = machine.add(self.sums[candidate, candidate], machine.dot(reach[:-1], border))
        if pivot <= 0:
            return base._replace(variables=model, completed=False, inverted=False)
        gain = machine.sub(self.sums[candidate, -1], machine.dot(base.coefficients, border))
        inverse = np.outer(reach, reach / pivot)
        inverse[:-1, :-1] = machine.add(base.inverse, inverse[:-1, :-1])
        coefficients = machine.add(np.append(base.coefficients, machine.zero), reach * (gain / pivot))
        order = np.argsort([*old, candidate])
        error = machine.sub(base.error_sum_of_squares, gain * gain / pivot)
        pivots = np.append(base.pivots, pivot)
        return Solution(model, True, True, inverse[order][:, order], coefficients[order], pivots, error)

    def error_degrees_of_freedom(self, solution: Solution) -> int:
        return self.points - len(solution.coefficients)

    def acceptance(self, solution: Solution, total: Value, check_identity: bool = True) -> Acceptance:
        if not solution.inverted:
            return Acceptance("not inverted")
        error = solution.error_sum_of_squares
        regression = self.machine.sub(total, error)
        if regression and (regression < 0) != (total < 0):
            return Acceptance("negative r squared")
        degrees = self.error_degrees_of_freedom(solution)
        if error and degrees and (error < 0) != (degrees < 0):
            return Acceptance("negative variance")
        if np.count_nonzero(solution.inverse.diagonal() < 0):
            return Acceptance("negative diagonal")
        return self._check_identity(solution) if check_identity else Acceptance(None)

    def _check_identity(self, solution: Solution) -> Acceptance:
        machine, (printing, rejection) = self.machine, self._tolerances
        columns = np.array([0, *solution.variables])
        if machine.exact:
            identity = machine.full(solution.inverse.shape, machine.zero)
            np.fill_diagonal(identity, machine.one)
        else:
            matrix = self.sums[columns[:, None], columns]
            identity = machine.dot(solution.inverse.T[:, :, None], matrix[:, None, :])
        deviations = np.abs(machine.sub(identity.diagonal(), machine.one))
        large = np.flatnonzero(deviations >= printing)
        if len(large):
            # The original compares with the second tolerance only from the first large deviation on.
            if np.count_nonzero(deviations[large[0] :] >= rejection):
                return Acceptance("identity", "rejected", identity)
            return Acceptance(None, "diagonal", identity)
        large = np.abs(identity) >= printing
        np.fill_diagonal(large, False)
        return Acceptance(None, "off diagonal" if large.any() else "clean", identity)


# The residuals, which the report calls prediction errors: their distribution over 30 intervals, and the
# chi-square test of its normality.

_INTERVALS = 30
_LEAST_EXPECTED = 5


def _predicted(machine: Machine, variables: Array, coefficients: Array) -> Array:
    """`variables` has a row for each variable of the model."""
    constant = machine.full(variables.shape[1], coefficients[0])
    values: Array = machine.dot(variables, coefficients[1:, None], constant)
    return values


def _residuals(
    machine: Machine, variables: Array, y: Array, coefficients: Array, deviation: Value
) -> Residuals:
    fitted = _predicted(machine, variables, coefficients)
    errors = machine.sub(y, fitted)
    lowest, highest = errors.item(errors.argmin()), errors.item(errors.argmax())
    spread = machine.sub(highest, lowest)
    step = machine.div(spread, machine.number(_INTERVALS))
    add, *_ = machine.scalar_operations()
    _, *lower_bounds = accumulate([step] * (_INTERVALS - 1), add, initial=lowest)
    bounds = machine.array([*lower_bounds, highest])
    positions = machine.plain(machine.div(machine.sub(errors, lowest), step)) if step else np.zeros(len(y))
    frequencies = np.bincount(
        np.minimum(positions.astype(np.intp), _INTERVALS - 1), minlength=_INTERVALS
    ).tolist()
    groups = []
    if deviation and len(y) / _LEAST_EXPECTED > len(variables) + 3:
        groups = _merged(machine.div(bounds, deviation).astype(float).tolist(), frequencies)
    degrees = len(groups) - len(variables) - 3
    return Residuals(
        predicted=machine.plain(fitted),
        errors=machine.plain(errors),
        check_sum_of_squares=machine.plain(machine.dot(errors, errors)),
        range=machine.plain(spread),
        upper_bounds=machine.plain(bounds),
        frequencies=tuple(frequencies),
        groups=tuple(groups),
        chi_square=math.fsum(group.contribution for group in groups) if degrees > 0 else None,
        degrees_of_freedom=degrees if degrees > 0 else None,
    )


def _merged(standard_bounds: list[float], frequencies: list[int]) -> list[ChiSquareGroup]:
    """Merge intervals until more than five errors are expected; a thin tail joins the last group."""
    points, groups = sum(frequencies), []
    first, below = 0, 0.0
    for k, bound in enumerate(standard_bounds):
        cumulative = math.erfc(-bound / math.sqrt(2)) / 2 if k < _INTERVALS - 1 else 1.0
        if points * (cumulative - below) <= _LEAST_EXPECTED:
            continue
        last = k + 1
        if points * (1 - cumulative) <= _LEAST_EXPECTED:
            last, cumulative = _INTERVALS, 1.0
        observed, expected = sum(frequencies[first:last]), points * (cumulative - below)
        groups.append(ChiSquareGroup(last, observed, expected, (observed - expected) ** 2 / expected))
        if last == _INTERVALS:
            break
        first, below = last, cumulative
    return groups


# Making a run.


class Runner:
    """Makes and numbers a problem's runs, and remembers what later ones depend on.

    `data` has a row for the constant, for each variable, and for y.
    """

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
        acceptance = equations.acceptance(solution, equations.total_sum_of_squares, check_identity)
        passed_four = acceptance.failure in (None, "identity")
        if selection == "main":
            self.main_accepted = acceptance.failure is None
            self._main = solution if passed_four else None
        statistics = residuals = predictions = None
        if passed_four:
            statistics, deviation = self._statistics(solution, is_main=selection == "main")
            if with_errors or self.control.rerun_errors:
                rows = self.data[list(model)]
                residuals = _residuals(machine, rows, self.data[-1], solution.coefficients, deviation)
            if self.design_points is not None and selection in ("main", "hand"):
                predictions = self._predictions(self.design_points, solution, deviation)
        heading = self.count, selection, model, self.digits(model), acceptance.failure
        if not solution.inverted:
            return Run(*heading), solution
        run = Run(
            *heading,
            determinant=machine.product(solution.pivots),
            inverse=machine.plain(solution.inverse.copy()),
            coefficients=machine.plain(solution.coefficients.copy()),
            identity_check=acceptance.identity_check,
            identity=None if acceptance.identity is None else machine.plain(acceptance.identity),
            statistics=statistics,
            residuals=residuals,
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
        degrees = self.equations.error_degrees_of_freedom(main)
        deleted = len(main.variables) - len(solution.variables)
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
            values=machine.plain(_predicted(machine, points[model], solution.coefficients)),
            standard_deviations=tuple(None if f < 0 else d for f, d in zip(factors, deviations, strict=True)),
        )
