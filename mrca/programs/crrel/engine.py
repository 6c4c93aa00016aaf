"""CRREL's regression and goodness of fit.

The original pasted the user's terms into BASIC statements and ran those, so the same statements are run here.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache, partial
from typing import TypeVar

import numpy as np

from mrca.foundation.decimals import Array, DecimalTable, Number
from mrca.foundation.diagnostics import DeckError
from mrca.machines.elementary import cause_of, reporting_faults
from mrca.machines.machine import Machine, Value
from mrca.machines.modern import PRECISE
from mrca.programs.context import Context, over_observations
from mrca.programs.crrel.equation import COEFFICIENT, OBSERVATION, AngleMode, Equation, UserTerm
from mrca.programs.crrel.job import (
    DataList,
    Fit,
    Graph,
    Job,
    KeyReminder,
    Keys,
    Listed,
    ListedSubfile,
    Numbered,
    Plotted,
    PlottedLine,
    Regression,
    Result,
)
from mrca.regression.formulas import Symbol, evaluate

T = TypeVar("T")
_DEGREES, _LINE_STEPS = 180, 50


def solve(job: Job, context: Context) -> Result:
    if isinstance(job, KeyReminder):
        return Keys()
    if isinstance(job, DataList):
        subfiles = (ListedSubfile(name, [row.values for row in rows]) for name, rows, _ in job.subfiles)
        return Listed(job, job.variables, tuple(subfiles), job.hard_copy)
    regression = job.regression if isinstance(job, Graph) else job
    equation = regression.equation
    coefficients = _solution(regression, context)
    fit = Fit(
        regression,
        dependent=equation.dependent,
        terms=tuple(equation.terms),
        user_terms=tuple(equation.user_terms),
        subfiles=regression.subfiles,
        points=len(regression.observations),
        coefficients=None if coefficients is None else context.machine.plain(coefficients),
    )
    if isinstance(job, Regression):
        return fit
    plotted = Plotted(job, fit, job.independent, job.hard_copy)
    if coefficients is not None:
        with reporting_faults(context.report, job.place):
            plotted = _plot(plotted, coefficients, context)
    return plotted


@lru_cache(maxsize=1)
def _solution(job: Regression, context: Context) -> Array | None:
    """The last solution is cached, since the plots that follow a regression need it again."""
    with reporting_faults(context.report, job.place):
        return _coefficients(job, context)
    return None


class _Variables:
    """The variables of some observations, once the user-defined terms have run."""

    def __init__(
        self, machine: Machine, equation: Equation, table: Array, half_turn: int | None = None
    ) -> None:
        """`table` has a row for A, the observation's number, and then one for each variable."""
        self._machine, self._equation = machine, equation
        self._count, self._half_turn = table.shape[1], half_turn
        self.values: dict[Symbol, Value] = {
            Symbol("X", k) if k else OBSERVATION: row for k, row in enumerate(table)
        }
        for statement in equation.statements:
            if isinstance(statement, AngleMode):
                self._half_turn = statement.half_turn
            else:
                self._assign(statement)

    def _assign(self, statement: UserTerm) -> None:
        """Under an IF, the formula is worked out only where the condition holds. It may fail elsewhere."""
        targets = list(map(Symbol, statement.names))
        if statement.condition is None:
            self.values |= dict.fromkeys(targets, self.rows([statement.formula])[0])
            return
        chosen = np.flatnonzero(self._machine.plain(self.rows([statement.condition])[0]) != 0)
        if not len(chosen):
            return
        (values,) = evaluate(
            self._equation.formulas,
            [statement.formula],
            self._machine,
            lambda symbol: self.values[symbol][chosen],
            len(chosen),
            self._half_turn,
        )
        for target in targets:
            self.values[target] = self.values[target].copy()
            self.values[target][chosen] = values

    def rows(self, formulas: Sequence[int]) -> Array:
        lookup = self.values.__getitem__
        return evaluate(
            self._equation.formulas, formulas, self._machine, lookup, self._count, self._half_turn
        )


def _table_of(machine: Machine, observations: Numbered) -> Array:
    values = [
        value for number, observation in observations for value in (Decimal(number), *observation.values)
    ]
    return machine.read(DecimalTable.of(values, len(values) // len(observations))).T


def _for_all(observations: Numbered, compute: Callable[[Numbered], T], doing: str) -> T:
    return over_observations(
        lambda part: compute(observations[part]), len(observations), lambda k: observations[k][1].place, doing
    )


def _coefficients(job: Regression, context: Context) -> Array:
    machine, equation, size = context.machine, job.equation, len(job.equation.terms)
    if len(job.observations) < size:
        raise DeckError(job.place, f"too few points: {len(job.observations)} observations for {size} terms")
    for term in equation.torn_terms():
        context.report.warn(
            job.place,
            f"the original pastes terms together without parentheses, which changes the meaning of {term} "
            f"and so the result; it is reproduced. Write ({term}) for the regression that was meant",
        )
    columns = [*equation.terms, f"X(A,{equation.dependent})"]
    sums = [equation.addends(left, right) for left in equation.terms for right in columns]

    def normal_equations(observations: Numbered) -> Array:
        rows = _Variables(machine, equation, _table_of(machine, observations)).rows(
            [a for addends in sums for a in addends]
        )
        blocks = np.split(rows, np.cumsum([len(addends) for addends in sums])[:-1])
        return machine.array([machine.total(block.T.ravel()) for block in blocks]).reshape(size, size + 1)

    return _eliminate(
        machine, _for_all(job.observations, normal_equations, "in the terms or their sums"), job
    )


def _eliminate(machine: Machine, system: Array, job: Regression) -> Array:
    for k in range(len(system)):
        # The pivot is the greatest element with its sign, not the greatest in size.
        best = k + int(system[k:, k].argmax())
        system[[k, best]] = system[[best, k]]
        if not system[k, k]:
            raise DeckError(
                job.place, "a pivot is zero: the matrix is singular, as when a term depends on the others"
            )
        ratios = machine.div(system[k + 1 :, k], system[k, k])
        system[k + 1 :, k:] = machine.sub(system[k + 1 :, k:], machine.mul(ratios[:, None], system[k, k:]))
    solution = system[:, -1]
    for k in reversed(range(len(system))):
        solution[k] = machine.div(solution[k], system[k, k])
        solution[:k] = machine.sub(solution[:k], machine.mul(solution[k], system[:k, k]))
    return solution


def _function(machine: Machine, equation: Equation, coefficients: Array, table: Array) -> Array:
    """Evaluate the equation as PLOTS did: in degrees, and with 0 for A and the dependent variable."""
    table = table.copy()
    table[[0, equation.dependent]] = machine.zero
    scope, parts = _Variables(machine, equation, table, _DEGREES), []
    for term, coefficient in zip(equation.terms, coefficients, strict=True):
        scope.values[COEFFICIENT] = coefficient
        parts.append(scope.rows(equation.addends(term, COEFFICIENT.name)))
    values: Array = machine.total(np.vstack(parts))
    return values


def _plot(plotted: Plotted, coefficients: Array, context: Context) -> Plotted:
    machine, job = context.machine, plotted.job
    equation = job.regression.equation
    if not job.observations:
        raise DeckError(job.place, "the chosen subfiles have no observations")
    for reason in equation.plotting_differences():
        context.report.warn(
            job.place, f"{reason}, so the plot and the goodness of fit are wrong, as they were"
        )
    function = partial(_function, machine, equation, coefficients)
    predicted = _for_all(
        job.observations, lambda some: function(_table_of(machine, some)), "in the plotted equation"
    )
    table = _table_of(machine, job.observations)
    residuals = machine.sub(predicted, table[equation.dependent])
    mean_square = machine.div(machine.dot(residuals, residuals), machine.number(len(residuals)))
    return replace(
        plotted,
        x=machine.plain(table[job.independent]),
        y=machine.plain(table[equation.dependent]),
        predicted=machine.plain(predicted),
        goodness_of_fit=machine.plain(mean_square),
        lines=tuple(_line(job, held, function, context) for held in job.lines),
    )


def _line(
    job: Graph, held: dict[int, Decimal], function: Callable[[Array], Array], context: Context
) -> PlottedLine:
    machine = context.machine
    low, high = map(machine.number, job.limits[:2])
    step = machine.div(machine.sub(high, low), machine.number(_LINE_STEPS))
    table = machine.full((job.regression.equation.variables + 1, _LINE_STEPS + 1), machine.zero)
    for variable, value in held.items():
        table[variable] = machine.number(value)
    table[job.independent] = [
        machine.add(low, machine.mul(step, machine.number(k))) for k in range(_LINE_STEPS + 1)
    ]

    def values(part: Array) -> list[Number | None]:
        try:
            return list(machine.plain(function(part)).tolist())
        except ArithmeticError as fault:
            if part.shape[1] > 1:
                return [value for half in np.array_split(part, 2, axis=1) for value in values(half)]
            context.report.warn(job.place, f"a line has a gap where the equation meets {cause_of(fault)}")
            return [None]

    return PlottedLine(held, machine.plain(table[job.independent]).tolist(), values(table))


def precise_design(equation: Equation, observations: Numbered) -> tuple[Array, Array]:
    """Return a column for each term, and y, without round-off and as if each term were in parentheses."""
    formulas = [equation.formula(text) for text in (*equation.terms, f"X(A,{equation.dependent})")]
    rows = _for_all(
        observations,
        lambda some: _Variables(PRECISE, equation, _table_of(PRECISE, some)).rows(formulas),
        "in the terms",
    )
    return rows[:-1].T, rows[-1]
