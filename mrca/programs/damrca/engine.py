"""Solve one DA-MRCA problem: the sums, the main run, the reruns, and the rankings IVOR and BIVOR.

`runs` makes each single run.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import Literal

import numpy as np

from mrca.cards.hopper import Rows
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import DeckError
from mrca.machines.elementary import reporting_faults
from mrca.machines.machine import Machine, Value
from mrca.machines.modern import binary_to_decimal
from mrca.programs.context import Context, doubles_first, over_observations
from mrca.programs.damrca.job import (
    Control,
    Ending,
    Failure,
    Grouping,
    Job,
    Model,
    Ranking,
    Refusal,
    Rerun,
    Result,
    Run,
)
from mrca.programs.damrca.runs import Runner, Solution

_AFTER_THE_LAST_RUN = "in the run after the last one printed"
FAILURE_REASONS = {
    "not inverted": "the matrix failed to invert",
    "negative r squared": "R squared came out negative",
    "negative variance": "the variance came out negative",
    "negative diagonal": "the inverse has a negative diagonal element",
    "identity": "the identity matrix deviates by more than TOLI2",
}


def design_matrix(machine: Machine, job: Job, points: Rows) -> Array:
    """Return a matrix with a row for the constant, for each variable and product term, and for y."""

    def rows(part: slice) -> Array:
        y, *variables = machine.read(points.values[part]).T
        variables.insert(0, machine.full(len(y), machine.one))
        for factors in job.products:
            first, *others = [variables[factor] for factor in factors if factor] or variables[:1]
            for other in others:
                first = machine.mul(first, other)
            variables.append(first)
        return np.array([*variables, y], dtype=machine.dtype)

    return over_observations(rows, len(points.values), points.place_of, "in a value or a product term")


def summation_matrix(machine: Machine, data: Array, points: Rows) -> Array:
    return over_observations(
        lambda part: machine.cross_products(data.T[part]),
        data.shape[1],
        points.place_of,
        "in the summation matrix",
    )


@doubles_first
def solve(job: Job, context: Context) -> Result:
    started, result = context.now(), Result(job, job.title)
    if job.control and job.observations:
        with reporting_faults(context.report, job.place, _AFTER_THE_LAST_RUN):
            for stage in _stages(result, job.control, job.observations, context):
                result = stage
    result = replace(result, seconds=context.now() - started)
    _warn_of_outcomes(result, context)
    return result


def _stages(result: Result, control: Control, observations: Rows, context: Context) -> Iterator[Result]:
    """Yield ever fuller results, so that after a fault the last one can still be listed."""
    job, machine = result.job, context.machine
    context.progress("sums", 0, 1)
    data = design_matrix(machine, job, observations)
    result = replace(result, data=machine.plain(data[1:].T))
    yield result
    if job.refusal == "number of points":
        return
    sums = summation_matrix(machine, data, observations)
    result = replace(result, sums=machine.plain(sums))
    yield result
    runner = _runner(job, control, context, data, sums)
    main, _ = runner.run("main", tuple(range(1, control.variables + 1)), with_errors=True)
    announces = bool(job.backward) and control.stop_identity_checks == 1 and main.identity_check == "clean"
    main = replace(main, ends_identity_checks=announces)
    result = replace(
        result,
        runs=(main,),
        averages=machine.plain(runner.averages[1:]),
        stand_in_f=machine.plain(machine.number(Decimal("9999999999.9999"))),
        stand_in_deletion_f=machine.plain(machine.number(Decimal("99999999.999"))),
    )
    yield result
    if job.refusal:
        return
    for rerun in job.reruns:
        result = replace(result, runs=(*result.runs, _hand_run(runner, rerun)))
        yield result
    if len(job.reruns) < control.reruns:
        return
    if job.forward:
        result = replace(result, ivor=_ranking(_ivor, runner, job.forward))
    if job.backward and not _has_fault(result):
        result = replace(result, bivor=_ranking(_bivor, runner, job.backward))
    yield replace(result, complete=not _has_fault(result))


def _runner(job: Job, control: Control, context: Context, data: Array, sums: Array) -> Runner:
    runner = Runner(job, control, context, data, sums)
    is_constant = not np.count_nonzero(data[-1] != data[-1, 0])
    # The original divides by y's sum of squares once a matrix has inverted. Round-off may keep it from zero.
    every_variable = tuple(range(1, control.variables + 1))
    if not runner.equations.total_sum_of_squares and runner.solution(every_variable).inverted:
        if is_constant:
            raise DeckError(job.place, "y is constant, so there is no variation to explain and R is 0/0")
        raise DeckError(job.place, "y is constant within this machine's precision; try --machine precise")
    if is_constant:
        context.report.warn(job.place, "y is constant, so any slope, R or F that is printed is round-off")
    if job.refusal is None and (job.selected or job.synthetic):
        synthetic = [design_matrix(context.machine, job, job.synthetic)] if job.synthetic else []
        runner.design_points = np.hstack([data[:, [point - 1 for point in job.selected]], *synthetic])
    return runner


def _hand_run(runner: Runner, rerun: Rerun) -> Run:
    if rerun.variables is not None:
        return replace(runner.run("hand", rerun.variables)[0], digits=rerun.digits)
    runner.count += 1
    return Run(runner.count - 1, "hand", (), rerun.digits, "bad card")


def _ranking(
    rank: Callable[[Runner, Grouping, list[Run | Refusal]], Ending], runner: Runner, grouping: Grouping
) -> Ranking:
    """Make a ranking. After a fault, it has the steps so far."""
    steps: list[Run | Refusal] = []
    ending: Ending = "fault"
    started = runner.context.now()
    with reporting_faults(runner.context.report, runner.job.place, _AFTER_THE_LAST_RUN):
        ending = rank(runner, grouping, steps)
    return Ranking(tuple(steps), ending, runner.context.now() - started)


def _has_fault(result: Result) -> bool:
    return any(ranking.ending == "fault" for _, ranking in result.rankings)


def _warn_of_outcomes(result: Result, context: Context) -> None:
    if result.runs and (failure := result.runs[0].failure):
        context.report.warn(result.job.place, f"the main run is rejected: {FAILURE_REASONS[failure]}")
    if context.machine.exponent_range:
        _warn_of_determinants(result, context, *context.machine.exponent_range)


def _warn_of_determinants(result: Result, context: Context, lowest: int, highest: int) -> None:
    smallest, too_large = binary_to_decimal(1, lowest), binary_to_decimal(1, highest)
    sizes = [Decimal(run.determinant or 1).copy_abs() for run in result.all_runs]
    if not all(smallest <= size < too_large for size in sizes):
        low, high = (round(power * math.log10(2)) for power in (lowest, highest))
        reach = f"the machine's range of 1E{low} to 1E+{high}"
        message = f"a determinant lies beyond {reach}; it is printed all the same"
        context.report.warn(result.job.place, message)


# IVOR and BIVOR: rank the variables by adding the best, or by deleting the worst, group by group.
#
# IVOR starts with the constant alone. At each step it tries every waiting variable of the current group, and
# keeps the one whose model has the largest regression sum of squares. BIVOR starts with all variables, and
# takes the groups from the last. It needs no trials: deleting a variable costs its coefficient squared over
# its diagonal element of the inverse, so it deletes the cheapest. Round-off can change either choice, which
# is why the comparisons and their ties follow the original's order.
#
# Each appends its steps to a list as it goes, so that a fault loses none of them.

_PERFECT_FIT = Decimal(".5E-8")


def _groups(grouping: Grouping) -> list[list[int]]:
    return [list(range(first, end)) for first, end in pairwise(accumulate(grouping.sizes, initial=1))]


def _extremes(values: list[Value]) -> tuple[int, int]:
    """Return the indices of the least and the greatest value, with ties broken as the original did.

    A value that equals the greatest so far replaces it, and is then not considered for the least.
    """
    least = greatest = 0
    for k in range(1, len(values)):
        if values[k] >= values[greatest]:
            greatest = k
        elif values[k] <= values[least]:
            least = k
    return least, greatest


def _objection(runner: Runner, solution: Solution) -> Failure | None:
    """Say why a ranking cannot use a trial model, if it cannot.

    After an accepted main run the model need only invert; otherwise it must pass all five acceptance tests.
    """
    if runner.main_accepted:
        return None if solution.inverted else "not inverted"
    acceptance = runner.equations.acceptance(solution, runner.equations.ranking_total)
    runner.last_identity_check = acceptance.identity_check or runner.last_identity_check
    return acceptance.failure


def _all_alike(machine: Machine, scores: list[Value]) -> bool:
    first, tolerance = scores[0], machine.number(_PERFECT_FIT)
    if not first:
        return len(scores) > 1 and not any(scores)
    return len(scores) > 1 and all(
        abs(machine.div(machine.sub(first, s), first)) <= tolerance for s in scores[1:]
    )


def _fatal_step(grouping: Grouping, variables: int) -> int | None:
    """Return the IVOR step after which the original met a STOP statement, if there is one.

    That happens after a group of one variable, unless the steps asked for end exactly there. IQ = 0 asks for
    N - 1 steps.
    """
    asked = grouping.steps if grouping.steps > 0 else variables - 1
    ends = zip(grouping.sizes, accumulate(grouping.sizes), strict=True)
    return next((step for size, step in ends if size == 1 and (step < asked or not asked)), None)


def stopped_dead(problem: Result) -> bool:
    """Tell whether the original's printout of this problem ended at an IVOR group of one variable."""
    job, ranking = problem.job, dict(problem.rankings).get("IVOR")
    if not (job.control and job.forward and ranking):
        return False
    step = _fatal_step(job.forward, job.control.variables)
    return step is not None and len(ranking.runs) >= step


def _ivor(runner: Runner, grouping: Grouping, steps: list[Run | Refusal]) -> Ending:
    machine, equations, groups = runner.machine, runner.equations, _groups(grouping)
    most = grouping.steps if grouping.steps > 0 else max(1, runner.control.variables - 1)
    foresight = Foresight(machine, equations.sums)
    model: Model = ()
    for group in groups:
        waiting = list(group)
        while waiting and len(model) < most:
            runner.context.progress("IVOR", len(model), most)
            if len(waiting) == 1 and len(group) > 1:
                # A group's last variable enters untried, and the last group's never does.
                if group is not groups[-1]:
                    model = tuple(sorted((*model, *waiting)))
                    steps.append(runner.run("ivor", model)[0])
                break
            valid = []
            # After a rejected main run, any candidate may fail a test, and that is printed.
            contenders = foresight.contenders(model, waiting) if runner.main_accepted else waiting
            for solution in equations.solve_additions(model, contenders):
                if failure := _objection(runner, solution):
                    steps.append(Refusal(runner.digits(solution.variables), failure))
                else:
                    valid.append(solution)
            if not valid:
                return "no valid candidate"
            errors = machine.array([solution.error_sum_of_squares for solution in valid])
            explained = machine.sub(equations.ranking_total, errors)
            scores, perfect = machine.plain(explained).tolist(), _all_alike(machine, explained.tolist())
            best = valid[0 if perfect else _extremes(scores)[1]]
            model = best.variables
            steps.append(runner.run("ivor", model, best)[0])
            if len(model) == _fatal_step(grouping, runner.control.variables):
                message = "the original stopped dead after an IVOR group of one variable; mrca goes on"
                runner.context.report.warn(grouping.place, message)
            if perfect:
                return "perfect fit"
            waiting = [variable for variable in waiting if variable not in model]
    return "complete"


class _Bivor:
    def __init__(self, runner: Runner, steps: list[Run | Refusal]) -> None:
        self.runner, self.steps = runner, steps
        self.checks: Literal["on", "last", "off"] = "on"

    def print_run(
        self, model: Model, solution: Solution | None = None, with_errors: bool = False
    ) -> Solution:
        run, solution = self.runner.run(
            "bivor", model, solution, with_errors, check_identity=self.checks != "off"
        )
        if self.checks == "last":
            run, self.checks = replace(run, ends_identity_checks=run.identity_check == "clean"), "off"
        self.steps.append(run)
        return solution

    def accepts(self, solution: Solution) -> bool:
        failure = _objection(self.runner, solution)
        if failure == "identity" and len(solution.variables) < self.runner.control.variables:
            self.print_run(solution.variables, solution, with_errors=True)
        elif failure:
            self.steps.append(Refusal(self.runner.digits(solution.variables), failure))
        return failure is None

    def weakest(self, solution: Solution, group: list[int]) -> int:
        """Return the variable whose deletion costs least, or the rightmost if the inversion broke off."""
        machine = self.runner.machine
        positions = [k for k, variable in enumerate(solution.variables, 1) if variable in group]
        coefficients, diagonal = solution.coefficients[positions], solution.inverse.diagonal()[positions]
        if not solution.completed or np.count_nonzero(diagonal == 0):
            return solution.variables[positions[-1] - 1]
        costs = machine.plain(machine.mul(coefficients, machine.div(coefficients, diagonal))).tolist()
        return solution.variables[positions[_extremes(costs)[0]] - 1]

    def rank(self, groups: list[list[int]]) -> None:
        runner = self.runner
        model: Model = tuple(variable for group in groups for variable in group)
        size, solution = len(model), None
        group_at_each_step = [group for group in reversed(groups) for _ in group]
        for group in group_at_each_step:
            runner.context.progress("BIVOR", size - len(model), size)
            first_accepted = solution is None
            if solution is None:
                solution = runner.solution(model)
                if not self.accepts(solution):
                    model, solution = model[:-1], None
                    continue
            deleted = self.weakest(solution, group)
            if (
                runner.control.stop_identity_checks == 1
                and self.checks == "on"
                and runner.last_identity_check == "clean"
            ):
                self.checks = "last"
            if first_accepted and len(model) < runner.control.variables:
                self.print_run(model, solution, with_errors=True)
            # The original tests for a last variable only after a run, and has made none if N is 1.
            if len(model) == 1 and runner.control.variables > 1:
                return
            model = tuple(variable for variable in model if variable != deleted)
            solution = self.print_run(model)


def _bivor(runner: Runner, grouping: Grouping, steps: list[Run | Refusal]) -> Ending:
    _Bivor(runner, steps).rank(_groups(grouping))
    return "complete"


# A shortcut for IVOR.

# The least lead, as a share of y's sum of squares. It is well above the `_PERFECT_FIT` that makes a tie.
_LEAST_LEAD = 1e-7
_SAFE_SIZE = 1e15  # between this and its reciprocal, no machine overflows or underflows
_WORST_CONDITION = 1e6
_SAFETY = 16


class Foresight:
    """Tells IVOR's next variable beforehand, where round-off cannot decide it.

    The original inverted a matrix for every candidate, but printed only the winner's run. If the normal
    equations are well conditioned, no candidate fails to invert, and round-off moves each one's sum of
    squares by less than a known margin. A candidate that leads by more in doubles is then the only one that
    has to be emulated.
    """

    def __init__(self, machine: Machine, sums: Array) -> None:
        self._margin = np.inf
        # The sums of products of what is left of each variable, once those in `_fitted` are fitted to it.
        self._left, self._fitted = sums, set[int]()
        if sums.dtype != np.float64 or not all(1 / _SAFE_SIZE < x < _SAFE_SIZE for x in sums.diagonal()):
            return
        # No model's equations are worse conditioned than those of all the variables.
        least, *_, greatest = np.linalg.eigvalsh(sums[:-1, :-1])
        if greatest < least * _WORST_CONDITION:
            # The coefficients' relative error grows as the condition number. Their length times that of
            # the right side is at most its root times y's sum of squares.
            round_off = _SAFETY * len(sums) ** 2 * machine.epsilon * (greatest / least) ** 1.5
            self._margin = (round_off + _LEAST_LEAD) * sums[-1, -1]

    def contenders(self, model: Model, candidates: list[int]) -> list[int]:
        """Return the sure winner alone, or else all the candidates. Each `model` must contain the last."""
        if len(candidates) < 2 or self._margin == np.inf:
            return candidates
        with np.errstate(under="ignore"):
            for k in sorted({0, *model} - self._fitted):
                self._left = self._left - np.outer(self._left[k], self._left[k] / self._left[k, k])
                self._fitted.add(k)
            gains = self._left[candidates, -1] ** 2 / self._left[candidates, candidates]
        *_, second, best = np.argsort(gains)
        return [candidates[best]] if gains[best] - gains[second] > self._margin else candidates
