"""The best subset of each size, by branch and bound.

Dropping a variable never lowers the error sum of squares. So a model's error is a floor for all of its
subsets, and if that floor is above the best error known for each size, none of them needs to be fitted.
The search grows a tree of models from the full one, and cuts off branches by a sharper form of that bound.

A node is a model in which some variables are fixed and the others may still be dropped. It carries the
free variables' coefficients and block of the inverse, from which the cost of dropping each follows.
Dropping d of them costs at least the d-th smallest of those costs; a node dies when that bound beats
no size's best so far. Otherwise its dearest variable is either fixed or dropped. Both children have one
free variable fewer, so thousands of nodes of one shape advance together.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mrca.foundation.decimals import Array

_ELEMENTS_AT_ONCE = 400_000
_BEAM = 3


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
