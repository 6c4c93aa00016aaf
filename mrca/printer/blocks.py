"""What a program's listing is made of."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

from mrca.printer.meanings import Meaning


class Mark(NamedTuple):
    """A field of a block. `start` indexes its line, whose control character has the index 0."""

    row: int
    start: int
    width: int
    worded: bool
    meaning: Meaning


class Block(NamedTuple):
    """Lines joined by newlines, each starting with its ASA control character.

    The marks are worked out only when they are asked for, so a plain run does not pay for them. Text that
    no mark covers is a fixed caption, which we took from a report's poor scan, unless the block `is_own`:
    a FORMAT of the job itself wrote it, so its wording is exact.
    """

    text: str
    marks: Callable[[], Iterable[Mark]] = tuple
    is_own: bool = False


class Section(NamedTuple):
    """The blocks that follow belong to this run."""

    run: str


class Flush:
    """What came before is to be shown now, since the console is about to prompt."""


Part: TypeAlias = Block | Section | Flush
Parts: TypeAlias = Iterator[Part]
