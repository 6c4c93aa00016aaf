"""Observations that remember where they were punched."""

from collections.abc import Callable
from typing import NamedTuple

from mrca.foundation.decimals import DecimalTable
from mrca.foundation.diagnostics import Place


class Rows(NamedTuple):
    """Observations, one to a row. `place_of` gives a row's first card, and `field_of` a value's columns."""

    values: DecimalTable
    place_of: Callable[[int], Place]
    field_of: Callable[[int, int], Place]

    def fields(self) -> list[list[Place]]:
        count, width = self.values.digits.shape
        return [[self.field_of(row, column) for column in range(width)] for row in range(count)]
