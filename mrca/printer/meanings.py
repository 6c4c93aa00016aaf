"""What a printed value is: an echo of a card's field, a result, or furniture such as a clock."""

from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from mrca.foundation.diagnostics import Place

Kind: TypeAlias = Literal["echo", "result", "furniture"]

# Text is printed as it stands. None is a statistic that has no value.
Printable: TypeAlias = float | Decimal | int | str | None


class Meaning(NamedTuple):
    """`source` is the field that is echoed, or the one field from which a result is made."""

    label: str
    kind: Kind = "result"
    source: Place | None = None


Item: TypeAlias = tuple[Printable, Meaning]


def echo_of(label: str, source: Place | None) -> Meaning:
    """Without a source the value is a default, which echoes nothing."""
    return Meaning(label, "echo" if source else "result", source)


def echo(label: str, value: Printable, source: Place | None) -> Item:
    return value, echo_of(label, source)


_meaning = lru_cache(maxsize=1024)(Meaning)  # a listing uses the same few labels again and again


def result(label: str, value: Printable) -> Item:
    return value, _meaning(label)


def furniture(label: str, value: Printable) -> Item:
    return value, _meaning(label, "furniture")
