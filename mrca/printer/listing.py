"""A program's listing, as lines for the printer or as figures that say what they are.

A program yields parts, chiefly blocks of lines. `Listing.chunks` gives their text, and `Listing.figures` each
printed value with its meaning and its place.
"""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from mrca.foundation.diagnostics import Place
from mrca.printer.carriage import Carriage, overprints

_CHARACTERS_AT_ONCE = 20_000  # in a chunk of the listing's text

# A printed value is an echo of a card's field, a result, or furniture such as a clock.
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
    """A value without a source is a default that the program chose, and so counts as a result."""
    return Meaning(label, "echo" if source else "result", source)


def echo(label: str, value: Printable, source: Place | None) -> Item:
    return value, echo_of(label, source)


_meaning = lru_cache(maxsize=1024)(Meaning)  # a listing uses the same few labels again and again


def result(label: str, value: Printable) -> Item:
    return value, _meaning(label)


def furniture(label: str, value: Printable) -> Item:
    return value, _meaning(label, "furniture")


# What a program's listing is made of.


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
    a FORMAT of the job itself wrote it, so its wording is exact. A block that `is_fault_message` is a line
    that IBM's FORTRAN G printed about a fault. The real one also had addresses, and a traceback.
    """

    text: str
    marks: Callable[[], Iterable[Mark]] = tuple
    is_own: bool = False
    is_fault_message: bool = False


class Section(NamedTuple):
    """The blocks that follow belong to this run."""

    run: str


class Flush:
    """What came before is to be shown now, since the console is about to prompt."""


Part: TypeAlias = Block | Section | Flush
Parts: TypeAlias = Iterator[Part]


class Figure(NamedTuple):
    """A number, or if `worded` some words that the deck decides.

    `line` counts from 1 through the whole listing as text, and `column` is the print position.
    """

    text: str
    label: str
    run: str
    kind: Kind
    source: Place | None
    worded: bool
    page: int
    line: int
    column: int


class Listing:
    """A listing made from a list can be read many times; one made from a stream, only once."""

    def __init__(self, parts: Iterable[Part]) -> None:
        self._parts = parts

    def kept(self) -> "Listing":
        return Listing(list(self._parts))

    def chunks(self) -> Iterator[str]:
        """Yield lines with ASA control characters, many at a time. An overprint stays with its line.

        A flush or a new section hands over all that came before it, without waiting for more to be computed.
        """
        waiting: list[str] = []
        size = 0
        for part in self._parts:
            is_full = size > _CHARACTERS_AT_ONCE
            ends_chunk = not isinstance(part, Block) or (is_full and not overprints(part.text))
            if waiting and ends_chunk:
                yield "\n".join(waiting)
                waiting, size = [], 0
            if isinstance(part, Block):
                waiting.append(part.text)
                size += len(part.text)
        if waiting:
            yield "\n".join(waiting)

    def figures(self) -> Iterator[Figure]:
        run, carriage = "", Carriage()
        for part in self._parts:
            if isinstance(part, Section):
                run = part.run
            if not isinstance(part, Block):
                continue
            texts, places = part.text.split("\n"), carriage.advance(part.text)
            for row, start, width, worded, (label, kind, source) in part.marks():
                field = texts[row][start : start + width]
                if shown := field.strip(" "):
                    column = start + field.index(shown)
                    yield Figure(shown, label, run, kind, source, worded, *places[row], column)


# Lines as BASIC's PRINT made them: one piece after another.


class Piece(NamedTuple):
    """A number that has been edited already, or words that the deck decides."""

    text: str
    meaning: Meaning
    worded: bool = False


def printed(*pieces: str | Piece, control: str = " ") -> Block:
    """Return one line of a PRINT. A bare string is a fixed caption."""
    texts = [piece if isinstance(piece, str) else piece.text for piece in pieces]

    def marks() -> Iterator[Mark]:
        start = 1
        for piece, text in zip(pieces, texts, strict=True):
            if isinstance(piece, Piece):
                yield Mark(0, start, len(text), piece.worded, piece.meaning)
            start += len(text)

    return Block(control + "".join(texts).rstrip(" "), marks)


def blank(lines: int = 1) -> Block:
    return Block("\n".join([" "] * lines))
