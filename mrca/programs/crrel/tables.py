"""CRREL's observations and regressions as `mrca export` gives them, and its plots."""

from collections.abc import Iterator
from decimal import Context, Decimal

import numpy as np

from mrca.cards.deck import Deck
from mrca.foundation.decimals import spelled
from mrca.machines.modern import PRECISE
from mrca.programs.contract import Fitted, Observations, Plot, Series, TidyResiduals
from mrca.programs.crrel.engine import precise_design
from mrca.programs.crrel.job import DataList, Fit, Job, Plotted, Regression, Result
from mrca.programs.crrel.listing import equation_text, letter_of

_KEPT = Context(prec=15)


def run_name(job: Regression) -> str:
    return f"regression at line {job.place.card}"


def observations(job: Job, deck: Deck) -> Observations | None:
    if isinstance(job, DataList):
        numbered = list(enumerate((one for subfile in job.subfiles for one in subfile.observations), 1))
    else:
        numbered = job.observations if isinstance(job, Regression) else []
    if not numbered:
        return None
    values = np.array([observation.values for _, observation in numbered])
    names = [f"X{k + 1}" for k in range(values.shape[1])]
    return Observations(names, [number for number, _ in numbered], values, numbered[0][1].place)


def fits(result: Result, deck: Deck) -> Iterator[Fitted]:
    if not isinstance(result, Fit) or result.coefficients is None:
        return
    coefficients = result.coefficients.tolist()
    # The program printed no residuals, so these are what its coefficients leave.
    with PRECISE.running():
        design, y = precise_design(result.job.equation, result.job.observations)
        predicted = design @ np.array(list(map(Decimal, coefficients)))
        columns = [
            PRECISE.each(_KEPT.normalize, column) for column in (y, predicted, PRECISE.sub(y, predicted))
        ]
    terms = {letter_of(k): term for k, term in enumerate(result.terms)}
    yield Fitted(run_name(result.job), terms, coefficients, None, TidyResiduals(*columns))


def plots(result: Result, deck: Deck) -> Iterator[Plot]:
    """Yield what the original drew: the data, with equation lines or with calculated points."""
    if not isinstance(result, Plotted) or result.x is None or result.y is None or result.predicted is None:
        return
    series = [Series("DATA", result.x, result.y, "*")]
    for line in result.lines:
        held = ", ".join(f"X(A,{variable})={spelled(value)}" for variable, value in line.held.items())
        series.append(Series(held or "EQUATION", line.x, line.y, "", joined=True))
    if not result.lines:
        series.append(Series("CALCULATED", result.x, result.predicted))
    yield Plot(
        "plot", equation_text(result.fit), *result.job.labels, series, tuple(map(float, result.job.limits))
    )
