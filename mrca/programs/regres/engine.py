"""Solve one REGRES problem: sums about the means in single precision, and their inverse in double."""

from collections.abc import Callable

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.foundation.diagnostics import DeckError
from mrca.machines.elementary import cause_of, reporting_faults
from mrca.machines.machine import Machine, Value
from mrca.programs.context import Context, over_observations
from mrca.programs.regres.job import Job, Regression, Result
from mrca.regression.gauss_jordan import invert

_MEANINGLESS = "REGRES does not notice, and the coefficients that it prints mean nothing"


def solve(job: Job, context: Context) -> Result:
    fit = None
    with reporting_faults(context.report, job.place, "in the normal equations"):
        fit = _fit(job, context)
    return Result(job, job.variables, job.degree, len(job.points.values), fit)


def terms_and_data(machine: Machine, job: Job) -> tuple[Array, Array]:
    """Return two tables: one has a row for each term, and the other a row for y and for each variable."""

    def rows(part: slice) -> tuple[Array, Array]:
        data = machine.read(job.points.values[part]).T
        terms = [machine.whole_power(data[k], power) for k, power in job.powers]
        terms += [machine.mul(data[j], data[k]) for j, k in job.pairs]
        return np.array(terms, dtype=machine.dtype), data

    return over_observations(rows, len(job.points.values), job.points.place_of, "in a value or its power")


def _fit(job: Job, context: Context) -> Regression:
    machine, count = context.machine, len(job.points.values)
    terms, data = terms_and_data(machine, job)
    table = np.vstack([terms, data[:1]]).T
    means = machine.div(machine.total(table), machine.number(count))
    centred = machine.sub(table, means)
    sums = over_observations(
        lambda part: machine.cross_products(centred[part]),
        count,
        job.points.place_of,
        "in the sums of squares",
    )
    slopes = _slopes(job, context, sums)
    intercept = machine.dot(-slopes, means[:-1], means[-1])
    plain_terms = len(job.powers)
    fitted = machine.dot(terms[:plain_terms], slopes[:plain_terms, None])
    for slope, (j, k) in zip(slopes[plain_terms:], job.pairs, strict=True):
        fitted = machine.add(fitted, machine.mul(machine.mul(slope, data[j]), data[k]))
    fitted = machine.add(intercept, fitted)
    residuals = machine.sub(data[0], fitted)
    vectors = (slopes[:plain_terms], slopes[plain_terms:], data[0], fitted, residuals)
    statistics = _statistics(job, context, fitted, residuals, means[-1], sums[-1, -1])
    return Regression._make([machine.plain(intercept), *map(machine.plain, vectors), *statistics])


def _slopes(job: Job, context: Context, sums: Array) -> Array:
    machine = context.machine.for_arrays_of(sums.size)
    system = machine.widen(sums[:-1])
    if not sums[:-1, :-1].any():
        raise DeckError(job.place, "the matrix is singular, and all zeros: no variable varies")
    inversion = invert(machine.double, system[None], repeats_pivot=True)
    inverse, count = inversion.inverse[0], len(job.points.values)
    inflations = machine.double.plain(machine.double.mul(inverse.diagonal(), system.diagonal()))
    if count < len(sums):
        cause = f"too few points: LN is {count}, but there are {len(sums)} coefficients"
        context.report.warn(job.place, f"{cause}; {_MEANINGLESS}")
    elif inversion.singular[0]:
        cause = "the matrix is singular: a term is constant, or depends on the others"
        context.report.warn(job.place, f"{cause}; {_MEANINGLESS}")
    elif not machine.exact and not all(0 < float(each) * machine.epsilon < 1 for each in inflations):
        context.report.warn(
            job.place, "the matrix is singular within this machine's precision; see `mrca audit`"
        )
    slopes: Array = machine.narrow(machine.double.dot(inverse.T, system[:, -1:]))
    return slopes


def _statistics(
    job: Job, context: Context, fitted: Array, residuals: Array, mean: Value, total: Value
) -> list[Number | None]:
    machine, count, size = context.machine, len(fitted), len(job.powers) + len(job.pairs)
    error_squares = machine.dot(residuals, residuals)
    if not job.cross_products:
        mean = machine.div(machine.total(fitted), machine.number(count))
    explained = machine.sub(fitted, mean)
    regression = machine.dot(explained, explained)

    def per(value: Value, divisor: int) -> Value:
        return machine.div(value, machine.number(divisor))

    def deviation() -> Value:
        degrees = count - size - job.cross_products
        if job.cross_products and degrees <= 0:
            return machine.zero
        return machine.sqrt(per(error_squares, degrees))

    def correlation() -> Value:
        ratio = machine.div(regression, total)
        if job.cross_products:
            return ratio
        root = machine.sqrt(ratio)
        return machine.sub(machine.number(2), root) if root > 1 else root

    def percent(summary: Callable[[Array], Value]) -> Value:
        return machine.mul(summary(np.abs(machine.div(residuals, fitted))), machine.number(100))

    formulas: dict[str, Callable[[], Value]] = {
        "the standard deviation": deviation,
        "the correlation": correlation,
        "F": lambda: machine.div(per(regression, size - 1), per(error_squares, count - size)),
        "the maximum percent error": lambda: percent(np.max),
        "the average percent error": lambda: percent(lambda ratios: per(machine.total(ratios), count)),
    }
    values: list[Number | None] = []
    for name, formula in formulas.items():
        try:
            values.append(machine.plain(formula()))
        except ArithmeticError as fault:
            context.report.warn(job.place, f"{name} prints as asterisks ({cause_of(fault)})")
            values.append(None)
    return values
