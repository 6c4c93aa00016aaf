"""A program's listing, as lines for the printer or as figures that say what they are."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mrca.foundation.diagnostics import Place
from mrca.printer.blocks import Block, Part, Section
from mrca.printer.carriage import LINES_ADVANCED
from mrca.printer.meanings import Kind

_CHARACTERS_AT_ONCE = 20_000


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
            ends_chunk = not isinstance(part, Block) or (size > _CHARACTERS_AT_ONCE and part.text[0] != "+")
            if waiting and ends_chunk:
                yield "\n".join(waiting)
                waiting, size = [], 0
            if isinstance(part, Block):
                waiting.append(part.text)
                size += len(part.text)
        if waiting:
            yield "\n".join(waiting)

    def figures(self) -> Iterator[Figure]:
        run, page, line = "", 0, 0
        for part in self._parts:
            if isinstance(part, Section):
                run = part.run
            if not isinstance(part, Block):
                continue
            texts, places = part.text.split("\n"), []
            for text in texts:
                if text[0] == "1" or not page:
                    page += 1
                line += LINES_ADVANCED.get(text[0], 1)
                places.append((page, line))
            for row, start, width, worded, (label, kind, source) in part.marks():
                field = texts[row][start : start + width]
                if shown := field.strip(" "):
                    column = start + field.index(shown)
                    yield Figure(shown, label, run, kind, source, worded, *places[row], column)
