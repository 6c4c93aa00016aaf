"""One LSTSQR-1 data set: transform, sum the powers, solve, and measure the fit."""

from decimal import Decimal

import numpy as np

from mrca.cards.hopper import Rows
from mrca.foundation.decimals import Array, DecimalTable, leading_digits
from mrca.machines.elementary import reporting_faults
from mrca.machines.machine import Machine, Value
from mrca.programs.context import Context, doubles_first, over_observations
from mrca.programs.lstsqr.job import Job, Polynomial, Result, Spread, Variable

# The function for each transformation number on an IND or DEP card. 1 has none, and 5 is exp(-x).
_FUNCTIONS = {2: "log", 3: "log10", 4: "exp", 5: "exp", 6: "sin", 7: "cos", 8: "sinh", 9: "cosh"}
_SCRATCH_DIGITS = 14


@doubles_first
def solve(job: Job, context: Context) -> Result:
    settings = job.settings
    if job.points is None:
        return Result(job, settings, "bad input" if job.invalid_keyword is None else "invalid keyword")
    count = len(job.points.values)
    with reporting_faults(context.report, job.place, "in solving the normal equations"):
        x = transformed(context.machine, job.points, settings.independent, "independent")
        y = transformed(context.machine, job.points, settings.dependent, "dependent")
        if count <= settings.degree + 1:
            message = (
                f"too few points: degree {settings.degree} needs {settings.degree + 2}, and there are {count}"
            )
            context.report.warn(job.place, message)
            return Result(job, settings, "too few points", count)
        fit = _fit(job, job.points, context, x, y)
        if fit is None:
            context.report.warn(job.place, "the least squares matrix is singular, so nothing is fitted")
        return Result(job, settings, "fitted" if fit else "singular", count, fit)
    return Result(job, settings, "bad input", count)


def transformed(machine: Machine, points: Rows, variable: Variable, role: str) -> Array:
    function = _FUNCTIONS.get(variable.transformation)

    def transform(part: slice) -> Array:
        values: Array = machine.read(points.values[part, variable.number - 1])
        if function in ("log", "log10"):
            values = machine.mul(machine.function(function, values), machine.number(variable.power))
        else:
            values = machine.whole_power(values, variable.power)
            if function:
                values = machine.function(function, -values if variable.transformation == 5 else values)
        return np.asarray(values)

    return over_observations(transform, len(points.values), points.place_of, f"in the {role} variable")


def _sums(machine: Machine, x: Array, y: Array, degree: int) -> tuple[Array, Array, Value]:
    """Return the sums of the powers of x, of y times those powers, and of y squared."""
    powers = [machine.full(len(x), machine.one), x]
    while len(powers) <= 2 * degree:
        powers.append(machine.mul(powers[-1], x))
    table: Array = np.array(powers, dtype=machine.dtype).T
    return machine.total(table), machine.dot(table[:, : degree + 1], y[:, None]), machine.dot(y, y)


def _through_scratch_file(machine: Machine, values: Array) -> Array:
    """Round to 14 digits, since the original wrote the transformed data as E21.14 and read them back."""
    if machine.exact:
        return values

    def reread(value: float | Decimal) -> Value:
        return machine.number(Decimal(f"{Decimal(value):.{_SCRATCH_DIGITS - 1}e}"))

    if machine.dtype is object:
        singly: Array = machine.each(reread, machine.plain(values))
        return singly
    with np.errstate(under="ignore"):
        digits, exponents, doubtful = leading_digits(values, _SCRATCH_DIGITS)
    together = machine.read(
        DecimalTable(np.where(values < 0, -digits, digits), exponents - _SCRATCH_DIGITS)[~doubtful]
    )
    reread_values = np.empty_like(values)
    reread_values[~doubtful], reread_values[doubtful] = together, machine.each(reread, values[doubtful])
    return reread_values


def _fit(job: Job, points: Rows, context: Context, x: Array, y: Array) -> Polynomial | None:
    machine, degree, count = context.machine, job.settings.degree, len(x)
    power_sums, moments, y_squares = over_observations(
        lambda part: _sums(machine, x[part], y[part], degree), count, points.place_of, "in the sums of powers"
    )
    powers = np.arange(int(job.settings.through_origin), degree + 1)
    solved = _eliminated(machine, power_sums[powers[:, None] + powers], moments[powers])
    if solved is None:
        return None
    coefficients = machine.full(degree + 1, machine.zero)
    coefficients[powers], inverse = solved
    x, y = _through_scratch_file(machine, x), _through_scratch_file(machine, y)
    predicted = machine.full(count, coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        predicted = machine.add(machine.mul(predicted, x), coefficient)
    errors = machine.sub(y, predicted)
    error_squares = machine.dot(errors, errors)
    degrees, n, n_less_one = count - degree - 1, machine.number(count), machine.number(count - 1)
    error_variance = machine.div(error_squares, machine.number(degrees))

    def variance(total: Value, squares: Value) -> Value:
        mean = machine.div(total, n)
        biased = machine.sub(machine.div(squares, n), machine.mul(mean, mean))
        return machine.mul(biased, machine.div(n, n_less_one))

    def spread(value: Value) -> Spread:
        if value < 0:
            message = "round-off makes a variance negative; its standard deviation prints as asterisks"
            context.report.warn(job.place, message)
        return Spread(machine.plain(value), None if value < 0 else machine.plain(machine.sqrt(value)))

    y_variance = variance(moments[0], y_squares)
    independent, dependent, estimates, residuals = map(machine.plain_column, (x, y, predicted, errors))
    fit = Polynomial(
        *(independent, dependent, estimates, residuals, machine.plain(coefficients), degrees),
        average_squared_error=machine.plain(machine.div(error_squares, n)),
        error=spread(error_variance),
        dependent_spread=spread(y_variance),
        independent_spread=spread(variance(power_sums[1], power_sums[2])),
    )
    if job.settings.through_origin:
        return fit
    spreads = tuple(map(spread, machine.mul(inverse.diagonal(), error_variance)))
    fit = fit._replace(coefficient_spreads=spreads, inverse=machine.plain(inverse))
    if not y_variance:
        context.report.warn(
            job.place, "the dependent variable is constant, so R is 0/0 and prints as asterisks"
        )
        return fit
    unexplained = machine.mul(machine.number(degrees), error_variance)
    r_squared = machine.sub(machine.one, machine.div(unexplained, machine.mul(n_less_one, y_variance)))
    return fit._replace(
        r_squared=machine.plain(r_squared), correlation=machine.plain(machine.sqrt(abs(r_squared)))
    )


# LSTSQR-1's own solver: Gaussian elimination with scaled partial pivoting.


def _eliminated(machine: Machine, matrix: Array, right_side: Array) -> tuple[Array, Array] | None:
    """Return the solution and the inverse, or None if a pivot is zero."""
    size = len(matrix)
    identity = machine.full((size, size), machine.zero)
    np.fill_diagonal(identity, machine.one)
    work = np.hstack([matrix, right_side[:, None], identity])
    if not _triangulate(machine, work):
        return None
    solution = machine.full(size, machine.zero)
    inverse = work[:, size + 1 :]
    for k in reversed(range(size)):
        known = machine.dot(work[k, k + 1 : size], solution[k + 1 :])
        solution[k] = machine.div(machine.sub(work[k, size], known), work[k, k])
        inverse[k] = machine.div(inverse[k], work[k, k])
        inverse[:k] = machine.sub(inverse[:k], machine.mul(work[:k, k, None], inverse[k]))
    return solution, inverse


def _triangulate(machine: Machine, work: Array) -> bool:
    size = len(work)
    for k in range(size - 1):
        scales = machine.total(np.abs(work[k:, k:size]).T)
        if np.count_nonzero(scales == 0):
            return False
        best = k + int(machine.div(np.abs(work[k:, k]), scales).argmax())
        if not work[best, k]:
            return False
        work[[k, best]] = work[[best, k]]
        ratios = machine.div(work[k + 1 :, k], work[k, k])
        work[k + 1 :, k:] = machine.sub(work[k + 1 :, k:], machine.mul(ratios[:, None], work[k, k:]))
    return bool(work[-1, size - 1])
