"""How far a figure may be from ours and still agree: by the user's tolerance, or for a lost function."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from mrca.compare.findings import Tolerance
from mrca.compare.text.listings import OurFigure, OurListing
from mrca.numerals.numbers import has_exponent, is_whole, last_place, value_of


class Allowances(NamedTuple):
    listing: OurListing
    tolerance: Tolerance
    sensitivities: Mapping[OurFigure, Decimal]

    def around(self, figure: OurFigure, archived: Decimal, unit: Decimal) -> Decimal:
        sensitivity = self.sensitivities.get(figure, Decimal(0)) if self.sensitivities else Decimal(0)
        return max(self.tolerance.around(archived, unit), sensitivity) if any(self.tolerance) else sensitivity

    def _may_be_rounded(self, figure: OurFigure, text: str) -> bool:
        """Tell whether the original could have printed this figure with more or fewer digits than we do.

        Another site may have changed a built-in program's FORMAT, but a job's own FORMAT is exact. Only the
        digits of a NAMELIST, and the first digit of a number with an exponent, were up to the compiler.
        """
        if "." not in figure.text or "." not in text:
            return False
        if not self.listing.is_own(figure.line_index) or figure.line_index in self.listing.namelist_lines:
            return True
        if not (has_exponent(figure.text) and has_exponent(text)):
            return False
        # One compiler has a digit before the point where another has a zero, with as many decimals after it.
        return (
            len({len(re.split("[ED+-]", number.partition(".")[2])[0]) for number in (figure.text, text)}) == 1
        )

    def cover(self, figure: OurFigure, text: str, instead: str | None = None) -> bool:
        """Tell whether a cleanly printed number agrees with ours, or with what another deck prints `instead`.

        Whole numbers must be equal.
        """
        ours, theirs = value_of(instead or figure.text), value_of(text)
        if ours is None or theirs is None:
            return False
        if is_whole(figure.text) and figure.text.startswith("0") and len(figure.text) > 2:
            return (instead or figure.text) == text  # a selection of variables
        if ours == theirs or (is_whole(figure.text) and is_whole(text) and figure not in self.sensitivities):
            return ours == theirs
        units = {last_place(value) for value in (ours, theirs) if value}
        if len(units) == 1 or self.listing.program.drops_zeros:
            return abs(ours - theirs) <= self.around(figure, theirs, min(units))
        # A single digit such as .1 may be anything up to twice ours, so it must be of our size.
        is_near = ours.adjusted() == theirs.adjusted() or min(abs(ours), abs(theirs)) >= 9 * max(units)
        is_rounded = is_near and self._may_be_rounded(figure, text)
        return abs(ours - theirs) <= self.around(figure, theirs, max(units)) + is_rounded * max(units) / 2
