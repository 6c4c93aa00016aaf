"""LSTSQR-1's observations and fit as `mrca export` gives them, the names of its terms, and its plots."""

from collections.abc import Iterator

import numpy as np

from mrca.cards.deck import Deck
from mrca.programs.contract import (
    CURVE_STEPS,
    Fitted,
    Observations,
    Plot,
    Series,
    TidyResiduals,
    product_text,
    residual_plot,
)
from mrca.programs.lstsqr.job import Job, Result, Settings, Variable
from mrca.programs.lstsqr.listing import SPELLINGS


def _names(settings: Settings) -> list[str]:
    return [" ".join(name.split()) or f"VARIABLE {k}" for k, name in enumerate(settings.names, 1)]


def variable_text(settings: Settings, variable: Variable) -> str:
    name = _names(settings)[variable.number - 1]
    return SPELLINGS[variable.transformation].format(
        name if variable.power == 1 else f"{name}^{variable.power}"
    )


def terms_of(settings: Settings) -> dict[str, str]:
    x = variable_text(settings, settings.independent)
    factor = f"({x})" if settings.independent.power != 1 and settings.independent.transformation == 1 else x
    powers = range(settings.through_origin, settings.degree + 1)
    return {f"A({power})": product_text([factor] * power) for power in powers}


def run_name(job: Job) -> str:
    return f"data set at card {job.place.card}"


def observations(job: Job, deck: Deck) -> Observations | None:
    if job.points is None:
        return None
    values = job.points.values.decimals()
    return Observations(
        _names(job.settings),
        range(1, len(values) + 1),
        values,
        job.points.place_of(0) if len(values) else job.place,
    )


def fits(result: Result, deck: Deck) -> Iterator[Fitted]:
    if fit := result.fit:
        spreads = fit.coefficient_spreads
        yield Fitted(
            run_name(result.job),
            terms_of(result.settings),
            fit.coefficients.tolist()[result.settings.through_origin :],
            [spread.standard_deviation for spread in spreads] if spreads else None,
            TidyResiduals(*map(np.asarray, (fit.dependent, fit.predicted, fit.errors))),
        )


def plots(result: Result, deck: Deck) -> Iterator[Plot]:
    """The original had no plots. These show the fitted polynomial and its residuals."""
    fit, settings = result.fit, result.settings
    if fit is None:
        return
    independent, dependent, predicted, errors = (
        np.array(list(column)) for column in (fit.independent, fit.dependent, fit.predicted, fit.errors)
    )
    low, high = min(independent), max(independent)
    x = np.array([low + (high - low) * k / CURVE_STEPS for k in range(CURVE_STEPS + 1)])
    curve = Series(f"degree {settings.degree}", x, np.polyval(fit.coefficients[::-1], x), "", joined=True)
    x_label, y_label = (
        variable_text(settings, variable) for variable in (settings.independent, settings.dependent)
    )
    title = settings.title.strip()
    yield Plot("fit", title, x_label, y_label, [Series("observations", independent, dependent), curve])
    yield residual_plot(title, y_label, predicted, errors)
