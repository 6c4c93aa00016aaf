"""NWC's observations and fit as `mrca export` gives them, the names of its variables, and its plots."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from mrca.cards.deck import Deck
from mrca.cards.variable_names import names_beside
from mrca.foundation.decimals import Array, DecimalTable
from mrca.foundation.diagnostics import DeckError
from mrca.machines.modern import IEEE
from mrca.programs.contract import (
    CURVE_STEPS,
    Fitted,
    Observations,
    Plot,
    Series,
    TidyResiduals,
    fit_plot,
    residual_plot,
)
from mrca.programs.nwc.dialogue import names_after
from mrca.programs.nwc.engine import Model
from mrca.programs.nwc.job import Job, Result


def _names(job: Job, deck: Deck) -> list[str] | None:
    return (names_after if job.data.basic else names_beside)(deck, job.data.observations)


def variables_of(job: Job, deck: Deck) -> dict[str, str]:
    """The names of the equation's variables, if the deck has them."""
    names = _names(job, deck)
    if not names:
        return {}
    chosen = {f"X(I,J{k})": names[job.variable_numbers[k - 1]] for k in job.equation.indices("J")}
    return {"Y": names[0]} | chosen | {f"X(I,{k})": names[k] for k in job.equation.indices("X")}


def run_name(result: Result) -> str:
    return f"equation {result.equation} at card {result.job.place.card}"


def observations(job: Job, deck: Deck) -> Observations:
    rows = job.data.observations
    y, *x = _names(job, deck) or ["Y", *(f"X{k + 1}" for k in range(job.data.variables))]
    return Observations([*x, y], range(1, len(rows.values) + 1), rows.values.decimals(), rows.place_of(0))


def fits(result: Result, deck: Deck) -> Iterator[Fitted]:
    if result.final is None or result.observations is None:
        return
    observed, predicted = result.observations[:, -1], result.final.predicted
    pairs = zip(observed.tolist(), predicted.tolist(), strict=True)
    # The programs printed no residuals, so these are the differences of what they did print.
    residuals = np.array([Decimal(str(y)) - Decimal(str(estimate)) for y, estimate in pairs])
    yield Fitted(
        run_name(result),
        {f"THETA({k + 1})": "" for k in range(len(result.job.start))},
        result.final.coefficients.tolist(),
        residuals=TidyResiduals(observed, predicted, residuals),
    )


def _equation_at(job: Job, theta: Array, table: Array) -> Array:
    """Work out the equation, in doubles, for other observations than the job's."""
    values = DecimalTable.of([Decimal(repr(value)) for value in table.ravel().tolist()], table.shape[1])
    data = job.data._replace(observations=job.data.observations._replace(values=values))
    with IEEE.running():
        found: Array = Model(replace(job, data=data), IEEE).at(theta)[0]
    return found


def _curve(job: Job, theta: Array, table: Array, column: int) -> Series | None:
    """Return the fitted curve of one variable, or None if the equation is no function of that alone.

    A job's own FUNCT may use an observation's number or its neighbours, or have room for no more of them.
    So it gets as many points at a time as the job has, and must first give the same in another order.
    """
    count, x = len(table), table[:, column]
    grid = np.linspace(x.min(), x.max(), count * (1 + CURVE_STEPS // count))
    tables = np.tile(table, (len(grid) // count, 1, 1))
    tables[:, :, column] = grid.reshape(-1, count)
    moved = table.copy()
    moved[:, column] = np.roll(x, 1)
    try:
        if not np.allclose(
            np.roll(_equation_at(job, theta, table), 1), _equation_at(job, theta, moved), 1e-9, 0
        ):
            return None
        y = np.concatenate([_equation_at(job, theta, part) for part in tables])
    except (DeckError, ArithmeticError):
        return None
    return Series("fitted curve", grid, y, "", joined=True)


def plots(result: Result, deck: Deck) -> Iterator[Plot]:
    """The originals had no plots. These show the fit against the data, and the residuals."""
    if result.final is None or result.observations is None:
        return
    job, table, predicted = (
        result.job,
        result.observations.astype(float),
        result.final.predicted.astype(float),
    )
    *x_names, y_name = observations(job, deck).names
    columns = {f"X(I,J{k})": job.variable_numbers[k - 1] - 1 for k in job.equation.indices("J")}
    columns |= {f"X(I,{k})": k - 1 for k in job.equation.indices("X")}
    expression = result.expression
    for symbol, column in columns.items():
        name = x_names[column]
        expression = expression.replace(symbol, name if name.isidentifier() else f"({name})")
    title, y = f"Data set {result.data_set}: {expression}", table[:, -1]
    if len(set(columns.values())) == 1:
        column = min(columns.values())
        x, curve = table[:, column], _curve(job, result.final.coefficients.astype(float), table, column)
        series = [Series("observations", x, y), Series("Y-HAT", x, predicted, "+"), *filter(None, [curve])]
        yield Plot("fit", title, x_names[column], y_name, series)
    else:
        yield fit_plot(title, y_name, y, predicted)
    yield residual_plot(title, y_name, predicted, y - predicted)
