"""One DA-MRCA problem from its data to its last ranking."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from mrca.cards.rows import Rows
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import DeckError
from mrca.machines.faults import cause_of
from mrca.machines.ieee import binary_to_decimal
from mrca.machines.machine import Machine
from mrca.programs.context import Context, doubles_first, over_observations
from mrca.programs.damrca import rankings
from mrca.programs.damrca.job import Control, Grouping, Job, Rerun
from mrca.programs.damrca.results import Ranking, Refusal, Result, Run
from mrca.programs.damrca.runs import Runner

FAILURES = {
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
        try:
            for stage in _stages(result, job.control, job.observations, context):
                result = stage
        except DeckError as error:
            context.report.add(error.diagnostic)
        except ArithmeticError as fault:
            context.report.error(job.place, f"{cause_of(fault)}, in the run after the last one printed")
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
        for ranking in _ranking(rankings.forward, runner, job.forward):
            result = replace(result, ivor=ranking)
            yield result
    if job.backward:
        for ranking in _ranking(rankings.backward, runner, job.backward):
            result = replace(result, bivor=ranking)
            yield result
    yield replace(result, complete=True)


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
    rank: Callable[[Runner, Grouping, list[Run | Refusal]], rankings.Ending],
    runner: Runner,
    grouping: Grouping,
) -> Iterator[Ranking]:
    """Yield the ranking once. After a fault, yield the steps so far and then pass the fault on."""
    steps: list[Run | Refusal] = []
    started = runner.context.now()
    try:
        ending = rank(runner, grouping, steps)
    except ArithmeticError:
        yield Ranking(tuple(steps), "fault")
        raise
    yield Ranking(tuple(steps), ending, runner.context.now() - started)


def _warn_of_outcomes(result: Result, context: Context) -> None:
    if result.runs and (failure := result.runs[0].failure):
        context.report.warn(result.job.place, f"the main run is rejected: {FAILURES[failure]}")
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
