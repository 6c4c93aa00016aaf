"""CRREL's observations and regressions in the tidy shape."""

from collections.abc import Iterator
from decimal import Context, Decimal

import numpy as np

from mrca.cards.deck import Deck
from mrca.machines.precise import PRECISE
from mrca.programs.crrel.engine import precise_design
from mrca.programs.crrel.job import DataList, Job, Regression
from mrca.programs.crrel.listing import letter_of
from mrca.programs.crrel.results import Fit, Result
from mrca.programs.tidy import Fitted, Observations, Residuals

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
    yield Fitted(run_name(result.job), terms, coefficients, None, Residuals(*columns))
