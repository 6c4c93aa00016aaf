"""The `subsets` command: a DA-MRCA problem's best subset of each size, beside what IVOR and BIVOR find.

DA-MRCA's report calls this the "ideal technique" (section III.3). Start at `problems`.
"""

import math
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Context, Decimal, localcontext
from typing import Any, NamedTuple

import numpy as np

from mrca.execution.pipeline import Execution
from mrca.foundation.decimals import Array, spelled
from mrca.foundation.diagnostics import DeckError, Report, printable
from mrca.machines.modern import PRECISE
from mrca.media.encodings import CARD_COLUMNS
from mrca.programs.damrca.engine import design_matrix, summation_matrix
from mrca.programs.damrca.job import Grouping, Job, Model, Ranking, Result, digits_of, model_text
from mrca.programs.damrca.tables import terms_of
from mrca.regression.gauss_jordan import invert

# The best subset of each size, by branch and bound.
#
# Dropping a variable never lowers the error sum of squares. So a model's error is a floor for all of its
# subsets, and if that floor is above the best error known for each size, none of them needs to be fitted.
# The search grows a tree of models from the full one, and cuts off branches by a sharper form of that bound.
#
# A node is a model in which some variables are fixed and the others may still be dropped. It carries the
# free variables' coefficients and block of the inverse, from which the cost of dropping each follows.
# Dropping d of them costs at least the d-th smallest of those costs; a node dies when that bound beats
# no size's best so far. Otherwise its dearest variable is either fixed or dropped. Both children have one
# free variable fewer, so thousands of nodes of one shape advance together.

_ELEMENTS_AT_ONCE = 400_000  # of the inverses of the nodes that advance together
_BEAM = 3  # nodes of each size that the first, narrow pass keeps


class _Nodes(NamedTuple):
    errors: Array
    kept: Array
    free: Array
    coefficients: Array
    inverse: Array

    def only(self, which: Any) -> "_Nodes":
        return _Nodes(*(part[which] for part in self))


class _Search:
    def __init__(self, size: int, error: Any, ceiling: Any, slack: Any) -> None:
        self.best = np.array([-ceiling, *[ceiling] * (size - 1), error])
        self.subsets = np.ones((size + 1, size), dtype=bool)
        self.slack = slack

    def alive(self, errors: Array, kept: Array, free: Array, costs: Array) -> Array:
        """Return the nodes that may still beat a best subset, and record each one's best deletion."""
        sizes, bounds = kept.sum(axis=1), errors[:, None] + np.sort(costs, axis=1)
        better = np.flatnonzero(bounds[:, 0] < self.best[sizes - 1])
        for k in better[np.argsort(bounds[better, 0], kind="stable")]:
            if bounds[k, 0] < self.best[sizes[k] - 1]:
                self.best[sizes[k] - 1], self.subsets[sizes[k] - 1] = bounds[k, 0], kept[k]
                self.subsets[sizes[k] - 1, free[k, costs[k].argmin()]] = False
        targets = (self.best - self.slack)[sizes[:, None] - np.arange(2, costs.shape[1] + 1)]
        return np.flatnonzero((bounds[:, 1:] < targets).any(axis=1))

    def children(self, nodes: _Nodes) -> _Nodes:
        errors, kept, free, coefficients, inverse = nodes
        each, diagonal = np.arange(len(errors)), inverse.diagonal(axis1=1, axis2=2).copy()
        costs = coefficients * coefficients / diagonal
        dearest = costs.argmax(axis=1)
        for part in (free, coefficients, diagonal, costs, inverse, inverse.swapaxes(1, 2)):
            part[each, dearest], part[:, -1] = part[:, -1].copy(), part[each, dearest]
        column = inverse[:, :-1, -1]
        ratios = column / diagonal[:, -1:]
        fixed = _Nodes(errors, kept, free[:, :-1], coefficients[:, :-1], inverse[:, :-1, :-1])
        dropped = fixed._replace(
            errors=errors + costs[:, -1],
            kept=kept.copy(),
            coefficients=fixed.coefficients - ratios * coefficients[:, -1:],
        )
        dropped.kept[each, free[:, -1]] = False
        staying = self.alive(*fixed[:3], costs[:, :-1])
        going = self.alive(*dropped[:3], dropped.coefficients**2 / (diagonal[:, :-1] - ratios * column))
        fixed, dropped = fixed.only(staying), dropped.only(going)
        dropped.inverse[:] -= ratios[going, :, None] * column[going, None, :]
        return _Nodes(*map(np.concatenate, zip(fixed, dropped, strict=True)))


def _most_promising(nodes: _Nodes) -> _Nodes:
    sizes, order = nodes.kept.sum(axis=1), np.argsort(nodes.errors, kind="stable")
    return nodes.only(np.concatenate([order[sizes[order] == size][:_BEAM] for size in np.unique(sizes)]))


def best_subsets(
    inverse: Array, coefficients: Array, error: Any, slack: Any, progress: Callable[[float], None]
) -> list[tuple[int, ...]]:
    """Return the best subset of each size from 1 up. The inputs are the full model's, standardised.

    A gain of less than `slack` is not looked for. `progress` gets the share of all subsets that is settled.
    """
    size = len(coefficients)
    ceiling = type(error)(2)  # above any error, since standardised data have a total of 1
    search = _Search(size, error, ceiling, slack)

    def root() -> _Nodes:
        everything = np.ones((1, size), dtype=bool), np.arange(size)[None]
        nodes = _Nodes(np.array([error]), *everything, coefficients[None].copy(), inverse[None].copy())
        return nodes.only(search.alive(*nodes[:3], nodes.coefficients**2 / inverse.diagonal()))

    # A narrow first pass finds good subsets, which let the full search prune from its start.
    nodes = root()
    while len(nodes.errors):
        nodes = search.children(_most_promising(nodes))
    stack = [root()]
    while stack:
        nodes = stack.pop()
        most = max(1, _ELEMENTS_AT_ONCE // nodes.free.shape[1] ** 2)
        if len(nodes.errors) > most:
            stack += [nodes.only(slice(most, None)), nodes.only(slice(most))]
        elif len(nodes.errors):
            stack.append(search.children(nodes))
            progress(
                1 - sum(len(waiting.errors) * 2.0 ** (waiting.free.shape[1] - size) for waiting in stack)
            )
    return [tuple(np.flatnonzero(subset).tolist()) for subset in search.subsets[1:]]


# Each problem's subsets, with their statistics.

# Added to the diagonal, so that there is an inverse even if variables depend on one another.
_RIDGE = Decimal("1E-50")
_NEGLIGIBLE = Decimal("1E-30")  # a smaller share of a variance counts as none
_MOST_INFLATION_IN_DOUBLES = 1e8  # with a larger variance inflation factor, the search uses 50 digits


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


# The subsets as a table, and as rerun cards.


def _criteria(subset: Subset) -> list[tuple[float | None, int]]:
    """Return each criterion with the number of decimals to show."""
    return [(subset.adjusted_r_squared, 4), (subset.cp, 2), (subset.bic, 2)]


def as_text(problem: Problem) -> Iterator[str]:
    def cells(subset: Subset | None, best: Subset | None = None) -> list[str]:
        if subset is None or subset == best:
            return ["-" if subset is None else "the best", ""]
        return [f"{subset.r_squared:.7f}", model_text(subset.variables)]

    rows = [
        [
            "size",
            "error SS",
            "best R^2",
            "best subset",
            "adj. R^2",
            "Cp",
            "BIC",
            "IVOR R^2",
            "",
            "BIVOR R^2",
            "",
        ]
    ]
    for size, best, ivor, bivor in problem.sizes:
        rows.append(
            [
                str(size),
                spelled(Context(prec=10).plus(best.error_sum_of_squares)),
                *cells(best),
                *("-" if v is None else f"{v:.{decimals}f}" for v, decimals in _criteria(best)),
                *cells(ivor, best),
                *cells(bivor, best),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield printable(problem.title) + "\n"
    yield from ("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
    legend = ", ".join(f"{name} = {term}" for name, term in problem.terms.items())
    yield from (f"{line}\n" for line in textwrap.wrap(printable(legend), 100))


def as_rerun_cards(problem: Problem) -> Iterator[str]:
    for size in problem.sizes:
        digits = digits_of(size.best.variables, problem.variables)
        yield from (
            digits[first : first + CARD_COLUMNS] + "\n" for first in range(0, len(digits), CARD_COLUMNS)
        )
