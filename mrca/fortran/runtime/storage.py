"""Variables as places in one flat list of words.

A word holds a Python value: an int, a bool, a `Text`, or one of the machine's numbers. A double takes two
words, and keeps its value in the first. Storage starts as the integer 0, which every type reads as its zero.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

from mrca.fortran.syntax.tree import Type


class Location(NamedTuple):
    """What is passed as an argument: an address, and the stretch of storage that it must not leave."""

    address: int
    low: int
    high: int


@dataclass(slots=True, eq=False)
class Variable:
    """A name of one routine. A dummy's place, and an adjustable array's `shape`, change with each call.

    `low` and `high` enclose its COMMON block or EQUIVALENCE group, or else the variable alone. `end` is
    the address after the array. A dummy's true size is unknown, so its `end` is `high`.
    """

    name: str
    type: Type
    shape: tuple[int, ...] = ()
    is_dummy: bool = False
    address: int = 0
    low: int = 0
    high: int = 0
    end: int = 0

    @property
    def count(self) -> int:
        return prod(self.shape)

    @property
    def words(self) -> int:
        return self.count * self.type.words

    @property
    def declaration(self) -> str:
        return f"{self.name}({','.join(map(str, self.shape))})" if self.shape else self.name

    def addresses(self) -> range:
        return range(self.address, self.address + self.words, self.type.words)

    def place_at(self, location: Location) -> None:
        self.address, self.low, self.high = location
        self.end = self.high if self.is_dummy else self.address + self.words

    def index_of(self, subscripts: Iterable[int]) -> int:
        """Return how many elements come before this one. The first subscript goes fastest."""
        return sum((k - 1) * prod(self.shape[:axis]) for axis, k in enumerate(subscripts))

    def element_name(self, address: int) -> str:
        if not self.shape:
            return self.name
        index, subscripts = (address - self.address) // self.type.words, []
        for size in self.shape[:-1]:
            index, subscript = divmod(index, max(1, size))
            subscripts.append(subscript + 1)
        return f"{self.name}({','.join(map(str, [*subscripts, index + 1]))})"
