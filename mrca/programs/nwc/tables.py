"""NWC's observations and fit as `mrca export` gives them, the names of its variables, and its plots."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from mrca.cards.deck import Deck
from mrca.cards.variable_names import names_beside
from mrca.programs.contract import Fitted, Observations, Plot, Series, TidyResiduals, fit_plot, residual_plot
from mrca.programs.nwc.dialogue import names_after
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


def plots(result: Result) -> Iterator[Plot]:
    """The originals had no plots. These show the printed Y-HAT against the data, and the residuals."""
    if result.final is None or result.observations is None:
        return
    title = f"Data set {result.data_set}: {result.expression}"
    y, predicted = result.observations[:, -1].astype(float), result.final.predicted.astype(float)
    equation = result.job.equation
    variables = {*equation.indices("X"), *(result.variable_numbers[k - 1] for k in equation.indices("J"))}
    if len(variables) == 1:
        x = result.observations[:, min(variables) - 1].astype(float)
        order = x.argsort()
        series = [Series("observations", x, y), Series("Y-HAT", x[order], predicted[order], ".", joined=True)]
        yield Plot("fit", title, f"X({min(variables)})", "Y", series)
    else:
        yield fit_plot(title, y, predicted)
    yield residual_plot(title, predicted, y - predicted)
