"""The IBM 7030: 48 bits, and sums that are formed in a register of 96 before they are chopped."""

import numpy as np

from mrca.foundation.decimals import Array
from mrca.machines.chopped import DoubleLengthSums, leading_bits_of
from mrca.machines.dyadic import Dyadic, DyadicMachine
from mrca.machines.machine import FEWEST_ROWS, Value
from mrca.machines.modern import DOUBLE_BITS

_BITS, _RANGE = 48, (-1022, 1024)
_HEADROOM = 16  # in `_totals_on_a_grid`, a total may grow to this many times its first leading bit
_NEARLY_DROPPED = 2.0**-40  # a term below this fraction of the grid may be too small for the register


class Ibm7030(DoubleLengthSums):
    """A sum becomes zero if all of its bits lie below the last place of the larger operand."""

    def _add_scalars(self, a: float, b: float) -> float:
        result = self._chopped_sum(a, b)
        size = abs(result)
        if size < abs(a) * self.epsilon and size < self._last_place(max(abs(a), abs(b))):
            return 0.0
        return result

    def add(self, a: Value, b: Value) -> Value:
        if isinstance(a, float) and isinstance(b, float):
            return self._add_scalars(float(a), float(b))
        sums, leading_bits = self._chopped_sums(a, b)
        # A sum that vanishes is half a last place, so only powers of two need a second look.
        (suspects,) = (sums == leading_bits).ravel().nonzero()
        if len(suspects) and np.count_nonzero(powers := sums.take(suspects)):
            shift = self._last_places_in(np.maximum(np.abs(a), np.abs(b)).take(suspects))
            sums.put(suspects[np.abs(np.ldexp(powers, shift)) < 1], 0.0)
        return sums

    def total(self, terms: Array, start: Value = None) -> Value:
        goes_on = isinstance(start, np.ndarray) and terms.shape[1:] == (start.size,) == start.shape
        if not (goes_on and len(terms) >= FEWEST_ROWS and self._goes_by_rows(terms)):
            return super().total(terms, start)
        totals, failed = self._totals_on_a_grid(terms, start)
        if failed.any():
            totals[failed] = super().total(terms[:, failed], start[failed])
        return totals

    def _totals_on_a_grid(self, terms: Array, start: Array) -> tuple[Array, Array]:
        """Return each column's total, and the columns for which this shortcut fails.

        A double has five bits to spare. So while a total keeps its sign and roughly its size, it is a whole
        number of some small unit, the grid. Rounding each term down to the grid changes no chopped sum, and
        makes the additions in doubles exact. Clearing the spare bits is then all that chopping takes.
        """
        with np.errstate(all="ignore"):
            grid = leading_bits_of(start) * _HEADROOM / 2.0**DOUBLE_BITS
            sums = terms * (1 / grid)
            failed = ((sums < 0) & (sums > -_NEARLY_DROPPED)).any(axis=0)
            np.floor(sums, sums)
            running = start / grid
            for row, patterns in zip(sums, sums.view(np.int64), strict=True):
                row += running
                patterns &= self._mask
                running = row
            is_whole = (sums.min(axis=0) >= 2.0 ** (_BITS - 1)) & (sums.max(axis=0) < 2.0**DOUBLE_BITS)
            return running * grid, failed | ~is_whole


class _Double(DyadicMachine):
    function_digits = 30

    def _sum(self, a: Dyadic, b: Dyadic) -> Dyadic:
        """Add exactly, and then chop."""
        if not a or not b or abs(a.exponent - b.exponent) >= 2 * self.bits:
            return super()._sum(a, b)
        exponent = min(a.exponent, b.exponent)
        return self.chop(sum(x.significand << x.exponent - exponent for x in (a, b)), exponent)


IBM_7030 = Ibm7030(_BITS, _RANGE, _Double(2 * _BITS, _RANGE))
