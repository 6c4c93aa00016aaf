"""IVOR and BIVOR: rank the variables by adding the best, or by deleting the worst, group by group.

IVOR starts with the constant alone. At each step it tries every waiting variable of the current group, and
keeps the one whose model has the largest regression sum of squares. BIVOR starts with all variables, and
takes the groups from the last. It needs no trials: deleting a variable costs its coefficient squared over
its diagonal element of the inverse, so it deletes the cheapest. Round-off can change either choice, which
is why the comparisons and their ties follow the original's order.

Each appends its steps to a list as it goes, so that a fault loses none of them.
"""

from dataclasses import replace
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import Literal

import numpy as np

from mrca.machines.machine import Machine, Value
from mrca.programs.damrca.foresight import Foresight
from mrca.programs.damrca.job import Grouping, Model
from mrca.programs.damrca.normal_equations import Solution
from mrca.programs.damrca.results import Failure, Refusal, Result, Run
from mrca.programs.damrca.runs import Runner

Ending = Literal["complete", "perfect fit", "no valid candidate"]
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
    """After an accepted main run a trial model need only invert; otherwise it takes all five tests."""
    if runner.main_accepted:
        return None if solution.inverted else "not inverted"
    verdict = runner.equations.judge(solution, runner.equations.ranking_total)
    runner.last_identity_check = verdict.identity_check or runner.last_identity_check
    return verdict.failure


def _all_alike(machine: Machine, scores: list[Value]) -> bool:
    first, tolerance = scores[0], machine.number(_PERFECT_FIT)
    if not first:
        return len(scores) > 1 and not any(scores)
    return len(scores) > 1 and all(
        abs(machine.div(machine.sub(first, s), first)) <= tolerance for s in scores[1:]
    )


def fatal_step(grouping: Grouping, variables: int) -> int | None:
    """Return the IVOR step after which the original met a STOP, if it got so far.

    That is a group of one variable, unless the steps asked for end exactly there. IQ = 0 asks for N - 1.
    """
    asked = grouping.steps if grouping.steps > 0 else variables - 1
    ends = zip(grouping.sizes, accumulate(grouping.sizes), strict=True)
    return next((step for size, step in ends if size == 1 and (step < asked or not asked)), None)


def stopped_dead(problem: Result) -> bool:
    """Tell whether the original's printout of this problem ended at an IVOR group of one variable."""
    job, ranking = problem.job, dict(problem.rankings).get("IVOR")
    if not (job.control and job.forward and ranking):
        return False
    step = fatal_step(job.forward, job.control.variables)
    return step is not None and len(ranking.runs) >= step


def forward(runner: Runner, grouping: Grouping, steps: list[Run | Refusal]) -> Ending:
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
            if len(model) == fatal_step(grouping, runner.control.variables):
                message = "the original stopped dead after an IVOR group of one variable; mrca goes on"
                runner.context.report.warn(grouping.place, message)
            if perfect:
                return "perfect fit"
            waiting = [variable for variable in waiting if variable not in model]
    return "complete"


class _Backward:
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
        for group in (members for members in reversed(groups) for _ in members):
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


def backward(runner: Runner, grouping: Grouping, steps: list[Run | Refusal]) -> Ending:
    _Backward(runner, steps).rank(_groups(grouping))
    return "complete"
