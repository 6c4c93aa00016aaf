"""Variables as places in one flat list of words, and the faults that can stop a running program.

A word holds a Python value: an int, a bool, `Text`, `Bits`, or one of the machine's numbers. A double takes
two words, and keeps its value in the first. A complex number is two reals. Storage starts as the integer 0,
which every type reads as its zero.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

from mrca.fortran.syntax.tree import Type
from mrca.foundation.diagnostics import DeckError, Place
from mrca.machines.elementary import cause_of

BYTES = 4  # in a word, as INTEGER*2 and LOGICAL*1 count them


class RunError(DeckError):
    """A fault, with the card of the statement that was being executed. `fault` is what was raised."""

    def __init__(self, place: Place, message: str, fault: Exception) -> None:
        super().__init__(place, message)
        self.fault = fault


class Fault(Exception):
    """Something that the program must not do."""


class LimitFault(Fault):
    """One of mrca's own limits has been reached."""


class BoundsFault(Fault):
    """An array is too small for what is put into it or taken from it."""


class BadStatement(Fault):
    """The run has come to a statement that could not be compiled."""


class EndOfFile(Fault):
    pass


class Stop(Exception):
    """The program has come to its end."""


def message_of(fault: Exception) -> str:
    if isinstance(fault, RecursionError):
        return "the calls nest too deeply"
    return cause_of(fault) if isinstance(fault, ArithmeticError) else str(fault)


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

    All of these count words, except that an INTEGER*2 counts halfwords and a LOGICAL*1 bytes. Where an
    EQUIVALENCE overlays a double with a shorter type, both have the double's addresses among their `doubles`.
    """

    name: str
    type: Type
    shape: tuple[int, ...] = ()
    is_dummy: bool = False
    address: int = 0
    low: int = 0
    high: int = 0
    end: int = 0
    doubles: tuple[range, ...] = ()

    @property
    def is_plain(self) -> bool:
        """Tell whether a value simply replaces the word at its address. If not, `Process.store` is needed."""
        return self.type.per_word == 1 and not self.type.part and not self.doubles

    @property
    def alignment(self) -> int:
        """The bytes in one of the units that its addresses count."""
        return BYTES // self.type.per_word

    @property
    def bytes(self) -> int:
        return self.words * self.alignment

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

    def addresses_from(self, address: int) -> range:
        """Return the addresses from here to the end of the storage that the variable lies in."""
        return range(address, self.high, self.type.words)

    def check_room(self, address: int) -> None:
        if address + self.type.words > self.high:
            raise BoundsFault(f"{self.element_name(address)} is larger than what was passed for it")

    def place_at(self, location: Location, byte: int = 0) -> None:
        self.address, self.low, self.high = location
        if (per_word := self.type.per_word) > 1:
            self.address, self.low, self.high = (words * per_word for words in location)
            self.address += byte // self.alignment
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
