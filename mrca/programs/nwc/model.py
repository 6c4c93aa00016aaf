"""An equation together with its data, on one machine."""

from functools import partial

import numpy as np

from mrca.expressions.evaluation import evaluate
from mrca.expressions.formulas import Symbol
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import Report
from mrca.machines.machine import Machine, Value
from mrca.programs.context import over_observations
from mrca.programs.nwc.equations import Equation, OwnEquation
from mrca.programs.nwc.estimates import estimates_text
from mrca.programs.nwc.job import Job


class Model:
    """`report` has the diagnostics of the job's own FUNCT, from its calls so far."""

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
    """The steps that do not depend on THETA are worked out once."""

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
