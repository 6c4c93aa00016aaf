"""Gauss-Jordan inversion with full pivoting, the library routine behind DA-MRCA, REGRES and NWC.

A stack of systems of one size is solved together, each with its own pivots, so that a stepwise ranking
can try all its candidates in one pass.
"""

from typing import Any, NamedTuple

import numpy as np

from mrca.foundation.decimals import Array
from mrca.machines.machine import Machine


class Inversion(NamedTuple):
    """The first axis runs over the systems. A singular one has no true inverse, solution or pivots."""

    inverse: Array
    solution: Array
    pivots: Array  # their product is the determinant: a row interchange negates its pivot
    singular: Array


def invert(
    machine: Machine, systems: Array, zero_diagonal_fails: bool = False, repeats_pivot: bool = False
) -> Inversion:
    """Solve and invert each system, which is a symmetric matrix with its right side as an extra column.

    With `zero_diagonal_fails`, a zero on the diagonal of the pivot's column ends the inversion even if the
    pivot lies elsewhere, as in DA-MRCA.

    `repeats_pivot` is for one system at a time, and follows REGRES's routine. When only zeros are left, it
    pivots once more in the last place that it used. Unless that was the final step, it then returns without
    undoing its interchanges. What it leaves is no inverse, but REGRES uses it as one.
    """
    work = systems.copy()
    count, size, width = work.shape
    # A lone system is indexed with plain integers, which numpy does several times faster.
    each: Any = np.arange(count) if count > 1 else 0
    anywhere: Any = np.count_nonzero if count > 1 else bool
    unused = np.ones(work.shape, dtype=bool)
    unused[:, :, size] = False
    pivots = machine.full((count, size), machine.one)
    singular = np.zeros(count, dtype=bool)
    interchanges: list[tuple[Any, Any]] = []
    last_place = 0, 0
    for step in range(size):
        if repeats_pivot and singular[0]:
            interchanges.clear()
            break
        if machine.exact and not repeats_pivot:
            # Without round-off, normal equations need no pivot search.
            row = column = step
        else:
            sizes = machine.sizes(work, unused).reshape(count, -1)
            row, column = divmod(sizes.argmax(axis=1) if count > 1 else int(sizes.argmax()), width)
        failed = ~unused[each, row, column] | (work[each, row, column] == 0)
        if zero_diagonal_fails:
            failed |= work[each, column, column] == 0
        if anywhere(failed):
            singular |= failed
            if repeats_pivot and step:
                row, column = last_place
            elif singular.all():
                break
            else:
                # Ones keep the arithmetic of a failed system harmless while the others finish.
                work[failed] = machine.one
        last_place = row, column
        pivot = pivots[:, step] = np.array(work[each, row, column], ndmin=1)
        work[each, row, column] = machine.one
        pivot_row = machine.store(machine.div(work[each, row], pivot[:, None]))
        if anywhere(row != column):
            work[each, row] = work[each, column]
            pivots[:, step] = np.where(row != column, -pivot, pivot)
            interchanges.append((row, column))
        work[each, column, column] = machine.zero
        multipliers = -work[each, :, column]
        work[each, :, column] = machine.zero
        work = machine.store(machine.add(work, machine.mul(pivot_row[:, None], multipliers[..., None])))
        work[each, column] = pivot_row
        unused[each, column] = unused[each, :, column] = False
    for row, column in reversed(interchanges):
        work[each, :, row], work[each, :, column] = work[each, :, column].copy(), work[each, :, row].copy()
    return Inversion(work[:, :, :size], work[:, :, size], pivots, singular)
