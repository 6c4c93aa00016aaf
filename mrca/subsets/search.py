"""The "ideal technique" of the report's section III.3, beside what IVOR and BIVOR find."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Context, Decimal, localcontext
from typing import NamedTuple

import numpy as np

from mrca.algebra.best_subsets import best_subsets
from mrca.algebra.gauss_jordan import invert
from mrca.execution.pipeline import Execution
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import DeckError, Report
from mrca.machines.precise import PRECISE
from mrca.programs.damrca.engine import design_matrix, summation_matrix
from mrca.programs.damrca.job import Grouping, Job, Model
from mrca.programs.damrca.results import Ranking, Result
from mrca.programs.damrca.tables import terms_of

# Added to the diagonal, so that there is an inverse even if variables depend on one another.
_RIDGE = Decimal("1E-50")
_NEGLIGIBLE = Decimal("1E-30")  # a smaller share of a variance counts as none
_MOST_INFLATION_IN_DOUBLES = 1e8


class Subset(NamedTuple):
    """Cp and BIC are as R's leaps defines them. Each is None where it has no finite value."""

    variables: Model
    r_squared: float
    error_sum_of_squares: Decimal
    adjusted_r_squared: float | None
    cp: float | None
    bic: float | None


class Size(NamedTuple):
    """A ranking is None at a size that it did not print."""

    size: int
    best: Subset
    ivor: Subset | None
    bivor: Subset | None


class Problem(NamedTuple):
    title: str
    variables: int
    sizes: list[Size]
    terms: dict[str, str]


def _pivots(matrix: Array) -> list[Decimal]:
    """Return the share of each variable's variance that the variables before it leave unexplained."""
    pivots = []
    while len(matrix):
        pivots.append(matrix[0, 0])
        matrix = matrix[1:, 1:] - np.outer(matrix[0, 1:] / matrix[0, 0], matrix[0, 1:])
    return pivots


def _correlations(job: Job) -> tuple[Array, Decimal]:
    """Return the correlations of the variables and y, with the ridge, and the total sum of squares."""
    assert job.observations
    sums = summation_matrix(PRECISE, design_matrix(PRECISE, job, job.observations), job.observations)
    centred = PRECISE.sub(sums[1:, 1:], np.outer(sums[0, 1:], sums[0, 1:]) / sums[0, 0])
    if not centred[-1, -1]:
        raise DeckError(job.place, "y is constant, so there is no variation to explain")
    scales = np.array([length or PRECISE.one for length in PRECISE.sqrt(centred.diagonal())])
    return centred / np.outer(scales, scales) + np.diag([_RIDGE] * len(scales)), centred[-1, -1]


def _best(correlations: Array, execution: Execution[Job, Result]) -> list[Model]:
    inverse, coefficients = (part[0] for part in invert(PRECISE, correlations[None, :-1])[:2])
    error = correlations[-1, -1] - coefficients @ correlations[:-1, -1]

    def progress(share: float) -> None:
        execution.context.progress("subsets settled, in thousandths", int(1000 * share), 1000)

    if max(inverse.diagonal()) < _MOST_INFLATION_IN_DOUBLES:
        found = best_subsets(
            inverse.astype(float), coefficients.astype(float), float(error), float(_NEGLIGIBLE), progress
        )
    else:
        found = best_subsets(inverse, coefficients, error, _NEGLIGIBLE, progress)
    return [tuple(k + 1 for k in subset) for subset in found]


def _rankings(job: Job, variables: int, execution: Execution[Job, Result]) -> list[dict[int, Model]]:
    """Return IVOR's and BIVOR's models by size. Unless the deck groups the variables, they are one group."""
    assert job.control
    one_group = Grouping((variables,), job.place)
    job = replace(
        job,
        control=job.control._replace(reruns=0, rerun_errors=0),
        forward=job.forward or one_group,
        backward=job.backward or one_group,
        reruns=(),
        selected=(),
        synthetic=None,
    )
    result = execution.solve(job, execution.context._replace(report=Report()))
    rankings: list[Ranking | None] = [result.ivor, result.bivor]
    return [
        {len(run.variables): run.variables for run in ranking.runs} if ranking else {} for ranking in rankings
    ]


def _unexplained(correlations: Array, model: Model) -> Decimal:
    """Return the share of the total sum of squares that the model leaves."""
    rows = np.array([*model, 0]) - 1
    with localcontext(prec=70):
        share = _pivots(correlations[rows[:, None], rows])[-1]
    return share if share > _NEGLIGIBLE else Decimal(0)


def _subset(model: Model, share: Decimal, total: Decimal, points: int, variance: Decimal) -> Subset:
    """`variance` is the full model's, as a share of the total sum of squares."""
    coefficients = len(model) + 1
    degrees = points - coefficients
    return Subset(
        model,
        float(1 - share),
        Context(prec=17).normalize(share * total),
        adjusted_r_squared=float(1 - share * (points - 1) / degrees) if degrees > 0 else None,
        cp=float(share / variance) - points + 2 * coefficients if variance else None,
        bic=points * math.log(share) + coefficients * math.log(points) if share else None,
    )


def _problem(job: Job, execution: Execution[Job, Result]) -> Problem:
    correlations, total = _correlations(job)
    variables = len(correlations) - 1
    rank = sum(pivot > _NEGLIGIBLE for pivot in _pivots(correlations)[:-1])
    if rank < variables:
        execution.context.report.warn(
            job.place, f"only {rank} of the variables are independent; larger subsets are left out"
        )
    models = [dict(enumerate(_best(correlations, execution), 1)), *_rankings(job, variables, execution)]
    wanted = {model for by_size in models for model in by_size.values()}
    shares = {model: _unexplained(correlations, model) for model in wanted}
    assert job.observations
    points = len(job.observations.values)
    degrees = points - rank - 1
    variance = shares[models[0][rank]] / degrees if rank and degrees > 0 else PRECISE.zero
    subsets = {model: _subset(model, share, total, points, variance) for model, share in shares.items()}
    sizes = [
        Size(k, subsets[models[0][k]], *(subsets.get(ranked.get(k, ())) for ranked in models[1:]))
        for k in range(1, rank + 1)
    ]
    terms = {name: term for name, term in terms_of(job, execution.reading.deck).items() if name != term}
    return Problem(job.title, variables, sizes, terms)


def problems(execution: Execution[Job, Result]) -> Iterator[Problem]:
    for job in execution.jobs():
        if job.observations and not job.refusal:
            try:
                with PRECISE.running():
                    problem = _problem(job, execution)
            except DeckError as error:
                execution.context.report.add(error.diagnostic)
            except ArithmeticError:
                execution.context.report.error(job.place, "overflow: a number is too large")
            else:
                yield problem
