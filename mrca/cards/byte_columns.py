"""Cards whose columns may have been counted in bytes.

A column is one character here. But C's printf pads a label such as 10°N to a number of bytes, and in UTF-8
its ° takes two, so the numbers after it stand one character further left than their writer meant.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from mrca.cards.fields import Field, FieldError, read_number
from mrca.foundation.decimals import compose, spelled
from mrca.foundation.patterns import pattern
from mrca.media.encodings import in_columns, without_controls

_LINE_END = pattern("[\r\n\x85\u2028]")


class Doubt(NamedTuple):
    field: Field
    message: str


def lines_as_written(data: bytes) -> dict[str, str]:
    """Return the UTF-8 lines that have a character of several bytes, by the card that each gives."""
    try:
        text = "" if data.isascii() else data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return {}
    lines = (line.strip("\f").rstrip("\0\x1a") for line in _LINE_END.split(text) if not line.isascii())
    return {without_controls(in_columns(line)).rstrip(" "): line.replace("\ufeff", "") for line in lines}


def _values(card: str, fields: Sequence[Field]) -> list[Decimal] | None:
    try:
        return [compose(*read_number(card, field)[:2]) for field in fields]
    except FieldError:
        return None


def _recounted(written: str, fields: Sequence[Field]) -> dict[str, list[Decimal]]:
    """Return the values by each other way of counting columns that makes numbers of all the fields."""
    cards = {"bytes": written.encode().decode("ascii", "replace")}
    if len(in_columns(written)) < len(written):
        cards["letters and separate accents"] = written
    read = {unit: _values(card.expandtabs(8), fields) for unit, card in cards.items()}
    return {unit: values for unit, values in read.items() if values}


def doubt_about(card: str, written: str, fields: Sequence[Field]) -> Doubt | None:
    """Return the first field whose value depends on how the columns are counted."""
    recounted = _recounted(written, fields)
    for k, field in enumerate(fields):
        ours = _values(card, [field])
        if others := [f"in {unit}, it is {spelled(v[k])}" for unit, v in recounted.items() if [v[k]] != ours]:
            return Doubt(
                field,
                f"this field is {spelled(ours[0]) if ours else 'no number'}, but a character of several "
                f"bytes stands before it; if the columns were counted {'; '.join(others)}",
            )
    return None
