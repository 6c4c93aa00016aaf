"""Tell IVOR's next variable beforehand, where round-off cannot decide it.

The original inverted a matrix for every candidate, but printed only the winner's run. If the normal equations
are well conditioned, no candidate fails to invert, and round-off moves each one's sum of squares by less than
a known margin. A candidate that leads by more in doubles is then the only one that has to be emulated.
"""

import numpy as np

from mrca.foundation.decimals import Array
from mrca.machines.machine import Machine
from mrca.programs.damrca.job import Model

_LEAST_LEAD = 1e-7  # of y's sum of squares; candidates within .5E-8 of each other make a "perfect fit"
_SAFE_SIZE = 1e15  # between this and its reciprocal, no machine overflows or underflows
_WORST_CONDITION = 1e6
_SAFETY = 16


class Foresight:
    def __init__(self, machine: Machine, sums: Array) -> None:
        self._margin = np.inf
        # The sums of products of what is left of each variable, once those in `_fitted` are fitted to it.
        self._left, self._fitted = sums, set[int]()
        if sums.dtype != np.float64 or not all(1 / _SAFE_SIZE < x < _SAFE_SIZE for x in sums.diagonal()):
            return
        # No model's equations are worse conditioned than those of all the variables.
        least, *_, greatest = np.linalg.eigvalsh(sums[:-1, :-1])
        if greatest < least * _WORST_CONDITION:
            # The coefficients' relative error grows as the condition number. Their length times that of
            # the right side is at most its root times y's sum of squares.
            round_off = _SAFETY * len(sums) ** 2 * machine.epsilon * (greatest / least) ** 1.5
            self._margin = (round_off + _LEAST_LEAD) * sums[-1, -1]

    def contenders(self, model: Model, candidates: list[int]) -> list[int]:
        """Return the sure winner alone, or else all the candidates. Each `model` must contain the last."""
        if len(candidates) < 2 or self._margin == np.inf:
            return candidates
        with np.errstate(under="ignore"):
            for k in sorted({0, *model} - self._fitted):
                self._left = self._left - np.outer(self._left[k], self._left[k] / self._left[k, k])
                self._fitted.add(k)
            gains = self._left[candidates, -1] ** 2 / self._left[candidates, candidates]
        *_, second, best = np.argsort(gains)
        return [candidates[best]] if gains[best] - gains[second] > self._margin else candidates
