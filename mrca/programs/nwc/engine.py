"""Hartley's modified Gauss-Newton method, as both NWC programs carry it out.

The data and the estimates are in single precision; sums of squares and the correction are in double.
The HP 9830A has one precision, but shortens whatever it stores in an array.
"""

from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import DeckError, Report
from mrca.machines.elementary import cause_of
from mrca.machines.machine import Machine, Value
from mrca.programs.context import Context, over_observations
from mrca.programs.nwc.equations import Equation, OwnEquation, estimates_text
from mrca.programs.nwc.job import Ending, Evaluation, Job, Note, Result, Statistics
from mrca.regression.formulas import Symbol, evaluate
from mrca.regression.gauss_jordan import invert

_FORTRAN_STEPS, _BASIC_STEPS = 15, 14  # the most iterations that each program makes


class Model:
    """An equation together with its data, on one machine.

    `report` has the diagnostics from the calls so far of FUNCT, the subroutine in which a job defines its
    equation.
    """

    def __init__(self, job: Job, machine: Machine) -> None:
        values, place_of = job.data.observations.values, job.data.observations.place_of
        self.table: Array = over_observations(
            lambda part: machine.store(machine.read(values[part])), len(values), place_of, "in a value"
        )
        wide_table = machine.widen(self.table)
        self.y = wide_table[:, -1]
        self.report = Report()
        if isinstance(job.equation, OwnEquation):
            funct = job.equation.bind(machine, self.table)
            self.report = funct.report
            self._rows_at = funct.at if job.equation.own_derivatives else funct.with_true_slopes
        else:
            self._rows_at = _Formula(job, job.equation, machine, wide_table).at
        self._last: tuple[Array, Array] | None = None

    def at(self, theta: Array) -> Array:
        """Return a row for the function, then one for each derivative, in double precision."""
        if not (self._last and np.array_equal(theta, self._last[0])):
            self._last = theta.copy(), self._rows_at(theta)
        return self._last[1]


class _Formula:
    """Evaluates an equation that is a formula. The steps that do not depend on THETA are worked out once."""

    def __init__(self, job: Job, equation: Equation, machine: Machine, wide_table: Array) -> None:
        self._job, self._equation, self._machine, self._wide_table = job, equation, machine, wide_table
        self._steady_steps = equation.formulas.free_of("THETA")
        self._steady: dict[int, Value] = {}

    def at(self, theta: Array) -> Array:
        known = dict(self._steady)
        try:
            rows = self._rows(theta, slice(None), known)
        except ArithmeticError:
            doing = f"in equation {self._equation.number} at {estimates_text(theta)}"
            place_of = self._job.data.observations.place_of
            return over_observations(partial(self._rows, theta), len(self._wide_table), place_of, doing)
        self._steady = self._steady or {step: known[step] for step in self._steady_steps.intersection(known)}
        return rows

    def _rows(self, theta: Array, part: slice, known: dict[int, Value] | None = None) -> Array:
        job, machine = self._job, self._machine

        def value_of(symbol: Symbol) -> Value:
            if symbol.name == "THETA":
                return machine.widen(theta[symbol.number - 1])
            variable = job.variable_numbers[symbol.number - 1] if symbol.name == "J" else symbol.number
            return self._wide_table[part, variable - 1]

        formulas, parts = self._equation.formulas, self._equation.parts
        rows: Array = machine.store(
            evaluate(formulas, parts, machine, value_of, len(self._wide_table[part]), known=known)
        )
        return rows


def solve(job: Job, context: Context) -> Result:
    result = Result(job, job.data.number, job.equation.number, job.equation.text, job.variable_numbers)
    machine, search = context.machine, None
    try:
        search = _Search(job, context)
        result = replace(
            result, observations=machine.plain(search.model.table), start=machine.plain(search.theta)
        )
        if job.sound:
            ending = search.run()
            result = replace(result, ending=ending, final=search.evaluation(), statistics=search.statistics())
    except DeckError as error:
        context.report.add(error.diagnostic)
    except ArithmeticError as fault:
        where = f"iteration {search.iterations}" if search else "the initial estimates or the tolerance"
        context.report.error(job.place, f"{cause_of(fault)}, in {where}")
    if search:
        # FUNCT's errors of compilation were dealt with when the deck was read.
        for remark in (*search.model.report.of("warning"), *search.model.report.of("note")):
            context.report.add(remark)
        result = replace(
            result, iterations=search.iterations, stale_steps=search.stale_steps, full_print=tuple(search.log)
        )
    _report_outcome(result, context)
    return result


def _report_outcome(result: Result, context: Context) -> None:
    job, report = result.job, context.report
    if result.ending == "iteration limit":
        report.warn(
            job.place, f"the fit stopped at the iteration limit of {result.iterations} without converging"
        )
    elif result.ending == "zero step":
        report.warn(job.place, "the fit stopped without converging, because the best step came out as zero")
    elif result.ending == "converged" and result.iterations == 1 and job.data.basic:
        report.warn(job.place, "the initial estimates already converge, which made the original loop forever")
    if result.statistics and not result.statistics.error_degrees_of_freedom:
        report.error(job.place, "too few points: the program's count leaves no error degrees of freedom")
    if result.statistics and result.statistics.r_squared is None:
        report.warn(job.place, "y is constant, so R squared has no value and prints as asterisks")


class _Search:
    def __init__(self, job: Job, context: Context) -> None:
        self.job, self.report = job, context.report
        at_once = 1 if isinstance(job.equation, OwnEquation) else len(job.data.observations.values)
        self.single = context.machine.for_arrays_of(at_once)
        self.double = self.single.double
        self.model = Model(job, self.single)
        self.y = self.model.y
        self.theta = self.single.store(self.single.array([self.single.number(value) for value in job.start]))
        self.tolerance, self.half = self.single.number(job.data.tolerance), self.single.number(Decimal("0.5"))
        self.log: list[Evaluation | Statistics | Note] = []
        self.iterations = self.stale_steps = 0

    def note(self, name: str, values: Value) -> None:
        if self.job.data.full_print:
            self.log.append(Note(name, np.ravel(self.double.plain(values)).tolist()))

    def evaluation(self) -> Evaluation:
        values = self.double.plain(self.values)
        return Evaluation(self.single.plain(self.theta), values[0], values[1:].T)

    def evaluate(self, name: str | None) -> Value:
        """Return the sum of squared errors at the present estimates. The full print-out calls it `name`."""
        self.values = self.model.at(self.theta)
        self.residuals = self.double.sub(self.y, self.values[0])
        squares = self.double.dot(self.residuals, self.residuals)
        if self.job.data.full_print and (name or not self.job.data.basic):
            self.log.append(self.evaluation())
        if name:
            self.note(name, squares)
        return squares

    def move(self, fraction: Value, correction: Array) -> None:
        single, double = self.single, self.double
        moved = double.add(single.widen(self.theta), double.mul(single.widen(fraction), correction))
        self.theta = single.store(single.narrow(moved))

    def run(self) -> Ending:
        single, double = self.single, self.double
        self.squares = self.evaluate(None)
        y_sum = single.widen(single.total(self.model.table[:, -1]))
        mean_correction = double.div(double.mul(y_sum, y_sum), double.number(len(self.y)))
        self.total = double.sub(double.dot(self.y, self.y), mean_correction)
        while self.iterations < (_BASIC_STEPS if self.job.data.basic else _FORTRAN_STEPS):
            self.iterations += 1
            if self.job.data.full_print:
                self.log.append(self.statistics())
            correction = self.correction()
            if self.largest_change(correction) <= self.tolerance:
                return "converged"
            if not self.step(correction):
                return "zero step"
        return "iteration limit"

    def correction(self) -> Array:
        double = self.double
        sums = double.cross_products(np.vstack([self.values[1:], self.residuals]).T)
        system = self.single.store(sums[:-1])
        self.note("AS", sums[:-1, :-1])
        self.note("B", system[:, -1])
        if len(self.theta) == 1:
            # The original seeks a pivot from column 2 on. With one parameter it always prints a complaint.
            self.log.append(Note("N", [1]))
        inversion = invert(double, system[None])
        if inversion.singular[0]:
            message = (
                f"the matrix is singular in iteration {self.iterations}: the parameters cannot be told apart"
            )
            raise DeckError(self.job.place, message)
        correction: Array = inversion.solution[0]
        self.note("D", correction)
        return correction

    def largest_change(self, correction: Array) -> Value:
        single = self.single
        if len(zeros := np.flatnonzero(self.theta == 0)):
            message = f"THETA({zeros[0] + 1}) has become zero, and the convergence test divides by it"
            raise DeckError(self.job.place, message)
        changes = self.double.absolute(single.store(self.double.div(correction, single.widen(self.theta))))
        self.note("DD", changes)
        largest = single.narrow(changes.max())
        if len(changes) > 1:
            self.note("AMXD", single.widen(largest))
        return largest

    def step(self, correction: Array) -> bool:
        """Move by half the correction if that helps, and otherwise to the lowest point of a parabola.

        Return False if the best step is zero.
        """
        single = self.single
        self.move(self.half, correction)
        halfway = self.evaluate("Q5")
        if halfway < self.squares:
            self.squares = halfway
            return True
        self.move(self.half, correction)
        best = self.vertex(halfway, self.evaluate("Q1"))
        self.note("TMIN", single.widen(best))
        if not best:
            return False
        if 0 < best <= 1:
            self.move(-single.sub(single.one, best), correction)
            lowest = self.evaluate("QTMIN")
            if lowest < self.squares:
                self.squares = lowest
                return True
        else:
            best = single.one
        # The original goes back to halfway, though that is no better, and keeps the last point's values.
        self.move(single.sub(self.half, best), correction)
        self.squares = halfway
        self.stale_steps += 1
        return True

    def vertex(self, halfway: Value, whole: Value) -> Value:
        double = self.double
        curvature = double.sub(double.add(self.squares, whole), double.mul(double.number(2), halfway))
        if not curvature:
            self.report.warn(
                self.job.place, "a step's parabola is flat, so TMIN divides by zero; it is taken as .5"
            )
            return self.half
        offset = double.div(
            double.mul(double.number(Decimal("0.25")), double.sub(self.squares, whole)), curvature
        )
        return self.single.narrow(double.add(self.single.widen(self.half), offset))

    def statistics(self) -> Statistics:
        double, count, size = self.double, len(self.y), len(self.theta)
        plain, degrees = double.plain, count - size - 1
        regression = double.sub(self.total, self.squares)
        mean_square = double.div(regression, double.number(size))
        variance = double.div(self.squares, double.number(degrees)) if degrees else None
        return Statistics(
            *(count - 1, size, degrees),
            *(plain(self.total), plain(regression), plain(self.squares), plain(mean_square)),
            error_mean_square=None if variance is None else plain(variance),
            f=plain(double.div(mean_square, variance)) if variance else None,
            r_squared=plain(double.div(regression, self.total)) if self.total else None,
            standard_error=None if variance is None else plain(self.root(variance)),
        )

    def root(self, variance: Value) -> Value:
        """The BASIC program raises to the power 0.5, which takes the ROM's logarithm."""
        if self.job.data.basic and "power" in self.double.known_functions:
            return self.double.function("power", variance, self.half)
        return self.double.sqrt(variance)
