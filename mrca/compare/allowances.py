"""How far a figure may be from ours and still agree: by the user's tolerance, or for a lost function."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from mrca.compare.findings import Tolerance
from mrca.compare.numbers import is_whole, last_place, value_of
from mrca.printer.listing import Figure


class Allowances(NamedTuple):
    tolerance: Tolerance
    sensitivities: Mapping[Figure, Decimal] = {}
    drops_zeros: bool = False  # a short number is then exact, and not rounded

    def around(self, figure: Figure, archived: Decimal, unit: Decimal) -> Decimal:
        sensitivity = self.sensitivities.get(figure, Decimal(0)) if self.sensitivities else Decimal(0)
        return max(self.tolerance.around(archived, unit), sensitivity) if any(self.tolerance) else sensitivity

    def cover(self, figure: Figure, text: str) -> bool:
        """Whether a cleanly printed number agrees with ours. Whole numbers must be equal."""
        ours, theirs = value_of(figure.text), value_of(text)
        if ours is None or theirs is None:
            return False
        if is_whole(figure.text) and figure.text.startswith("0") and len(figure.text) > 2:
            return figure.text == text  # a selection of variables
        if ours == theirs or (is_whole(figure.text) and is_whole(text) and figure not in self.sensitivities):
            return ours == theirs
        units = [last_place(value) for value in (ours, theirs) if value]
        allowed = self.around(figure, theirs, min(units) if self.drops_zeros else max(units))
        if not self.drops_zeros and _printed_shorter(figure.text, text, ours, theirs):
            allowed += max(units) / 2
        return abs(ours - theirs) <= allowed


def _printed_shorter(our_text: str, their_text: str, ours: Decimal, theirs: Decimal) -> bool:
    """Another site's FORMAT may have had fewer digits."""
    if not (ours and theirs and "." in our_text and "." in their_text):
        return False
    return ours.adjusted() == theirs.adjusted() and last_place(ours) != last_place(theirs)
