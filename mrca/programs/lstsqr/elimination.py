"""LSTSQR-1's own solver: Gaussian elimination with scaled partial pivoting."""

import numpy as np

from mrca.foundation.decimals import Array
from mrca.machines.machine import Machine


def solve(machine: Machine, matrix: Array, right_side: Array) -> tuple[Array, Array] | None:
    """Return the solution and the inverse, or None if a pivot is zero."""
    size = len(matrix)
    identity = machine.full((size, size), machine.zero)
    np.fill_diagonal(identity, machine.one)
    work = np.hstack([matrix, right_side[:, None], identity])
    if not _triangulate(machine, work):
        return None
    solution = machine.full(size, machine.zero)
    inverse = work[:, size + 1 :]
    for k in reversed(range(size)):
        known = machine.dot(work[k, k + 1 : size], solution[k + 1 :])
        solution[k] = machine.div(machine.sub(work[k, size], known), work[k, k])
        inverse[k] = machine.div(inverse[k], work[k, k])
        inverse[:k] = machine.sub(inverse[:k], machine.mul(work[:k, k, None], inverse[k]))
    return solution, inverse


def _triangulate(machine: Machine, work: Array) -> bool:
    size = len(work)
    for k in range(size - 1):
        scales = machine.total(np.abs(work[k:, k:size]).T)
        if np.count_nonzero(scales == 0):
            return False
        best = k + int(machine.div(np.abs(work[k:, k]), scales).argmax())
        if not work[best, k]:
            return False
        work[[k, best]] = work[[best, k]]
        ratios = machine.div(work[k + 1 :, k], work[k, k])
        work[k + 1 :, k:] = machine.sub(work[k + 1 :, k:], machine.mul(ratios[:, None], work[k, k:]))
    return bool(work[-1, size - 1])
