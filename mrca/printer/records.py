"""Lines that are declared as FORTRAN FORMATs, and filled with each machine's own digits."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from types import ModuleType
from typing import Any, TypeAlias

from mrca.printer.blocks import Block, Mark
from mrca.printer.carriage import trimmed
from mrca.printer.layouts import FIELD_FILLER, Layout, descriptors, layout_of, sample_lines, starts_of
from mrca.printer.meanings import Item, Meaning, Printable

# By a descriptor's letter: from a value, a width and the decimals to the field's text.
Editing: TypeAlias = Mapping[str, Callable[[Any, int, int], str]]
_Cells: TypeAlias = tuple[str, ...]  # the texts of one WRITE's fields


class Record:
    """A FORMAT, with literals in apostrophes. Calling it with items is a WRITE.

    A record with a `message` is printed only for some decks, so its words are a result of that label.
    A text that is too long for its field widens it.
    """

    def __init__(self, format: str, editing: Editing | None = None, message: str = "") -> None:
        self._format, self._editing, self._message = format, editing or {}, message

    def __call__(self, *items: Item) -> Block:
        if not items:
            return self._without_values
        cells = self._cells([value for value, _ in items])
        return Block(
            self._written(cells), lambda: self._marks([cells], lambda _: [item[1] for item in items])
        )

    @cached_property
    def _without_values(self) -> Block:
        return self.table([()], lambda _: ())

    def table(
        self, rows: Iterable[Sequence[Printable]], meanings: Callable[[int], Sequence[Meaning]]
    ) -> Block:
        """Make a WRITE for each row. `meanings` is called for a row only if the marks are wanted."""
        edited = list(map(self._cells, rows))
        return Block("\n".join(map(self._written, edited)), partial(self._marks, edited, meanings))

    def text(self, *values: Printable) -> str:
        return self._written(self._cells(values))

    def _cells(self, values: Sequence[Printable]) -> _Cells:
        editing, cells = self._editing, []
        for k, (letter, width, decimals) in enumerate(descriptors(self._format, len(values))):
            if type(value := values[k]) is not str:
                cells.append(editing[letter](value, width, decimals))
            else:
                cells.append(value.ljust(width or 1) if letter == "A" else value.rjust(width))
        return tuple(cells)

    def _written(self, cells: _Cells) -> str:
        text = layout_of(self._format, tuple(map(len, cells))).template % cells
        return trimmed(text.split("\n")) if text[-1] == " " or " \n" in text else text

    @property
    def captions(self) -> list[str]:
        """A sample of each line whose words are the same for every deck."""
        return [] if self._message else sample_lines(self._format)

    def layout(self, widths: tuple[int, ...]) -> Layout:
        return layout_of(self._format, widths)

    def _marks(self, rows: list[_Cells], meanings: Callable[[int], Sequence[Meaning]]) -> Iterator[Mark]:
        first_line = 0
        for k, cells in enumerate(rows):
            layout = self.layout(tuple(map(len, cells)))
            fields = zip(
                starts_of(layout), cells, descriptors(self._format, len(cells)), meanings(k), strict=True
            )
            marks = [
                Mark(first_line + row, start, len(cell), descriptor.letter == "A", meaning)
                for (row, start), cell, descriptor, meaning in fields
            ]
            if self._message:
                marks = sorted([*marks, *self._message_marks(layout, first_line)], key=lambda mark: mark[:2])
            yield from marks
            first_line += layout.lines

    def _message_marks(self, layout: Layout, first_line: int) -> Iterator[Mark]:
        without_values = layout.template % tuple(FIELD_FILLER * width for width in layout.widths)
        for row, line in enumerate(without_values.split("\n"), first_line):
            for words in re.finditer(f"[^{FIELD_FILLER}]+", line[1:]):
                yield Mark(row, words.start() + 1, len(words[0]), True, Meaning(self._message))


def captions_in(module: ModuleType) -> list[str]:
    """Return the captions of every record that a module declares, by itself or in a dictionary."""
    groups = (value.values() if isinstance(value, dict) else [value] for value in vars(module).values())
    return [line for group in groups for one in group if isinstance(one, Record) for line in one.captions]
