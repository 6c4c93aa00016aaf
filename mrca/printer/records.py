"""The lines of a built-in program, declared as FORTRAN FORMATs and filled with its machine's own digits.

fortranformat's writer places everything on a line. It is given a placeholder for each value, and what it
writes is kept for all WRITEs of that shape, since it takes some 80 microseconds a line. It gets one line at
a time, because after a slash its T counts from the wrong line, and on reversion it drops literals.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, lru_cache, partial
from itertools import chain
from types import ModuleType
from typing import Any, NamedTuple, TypeAlias

from fortranformat import FortranRecordWriter

from mrca.formats import FIELDS, NEW_RECORD, Edit, Format
from mrca.printer.carriage import trimmed
from mrca.printer.listing import Block, Item, Mark, Meaning, Printable

# For each field's letter, the function that turns a value, a width and the decimals into the field's text.
Editing: TypeAlias = Mapping[str, Callable[[Any, int, int], str]]
_Cells: TypeAlias = tuple[str, ...]  # the texts of one WRITE's fields

_FIELD_START, _FIELD_FILLER = "\x01", "\x02"
_PLACEHOLDER = re.compile(f"{_FIELD_START}{_FIELD_FILLER}*")
_SHAPES_KEPT = 1024


class LineLayout(NamedTuple):
    """`captions` has the text before, between and after the fields; `template` has %s for each field."""

    captions: tuple[str, ...]
    widths: tuple[int, ...]
    template: str

    @property
    def lines(self) -> int:
        return self.template.count("\n") + 1


@lru_cache(maxsize=_SHAPES_KEPT)
def starts_of(layout: LineLayout) -> tuple[tuple[int, int], ...]:
    """Return each field's line, and its index in that line."""
    starts, row, column = [], 0, 0
    for caption, width in zip(layout.captions, layout.widths, strict=False):
        *finished, last = caption.split("\n")
        row, column = row + len(finished), len(last) + (0 if finished else column)
        starts.append((row, column))
        column += width
    return tuple(starts)


@cache
def _parsed(format: str) -> Format:
    return Format(format, "listing")


def _sample(edit: Edit) -> str:
    if edit.kind in NEW_RECORD:
        return "\n"
    if edit.kind == "H":
        return edit.text
    return " 1 " if edit.kind in FIELDS and edit.kind != "A" else " "


def _sample_lines(format: str) -> list[str]:
    """Return the lines that a FORMAT prints, with a 1 for each number and a blank for each text."""
    edits = chain(_parsed(format).edits(reverted=False), _parsed(format).edits(reverted=True))
    return "".join(map(_sample, edits)).split("\n")[:-1]


@lru_cache(maxsize=_SHAPES_KEPT)
def _fields(format: str, values: int) -> tuple[Edit, ...]:
    """Return the field that each value of a WRITE meets."""
    return tuple(edit for edit, *_ in _parsed(format).walk(range(values)) if edit.kind in FIELDS)


_writer = lru_cache(maxsize=_SHAPES_KEPT)(FortranRecordWriter)


def _written_line(pieces: list[Edit | str]) -> str:
    """Write one line of texts and moves (T and X).

    Captions go in as values too, since most lines then share a few FORMATs, and parsing one is slow.
    """
    edits: list[str] = []
    texts: list[str] = []
    for piece in pieces:
        if isinstance(piece, Edit):
            edits.append(f"T{piece.size}" if piece.kind == "T" else f"{piece.size}X")
        elif edits[-1:] == ["A"]:
            texts[-1] += piece
        else:
            edits.append("A")
            texts.append(piece)
    line: str = _writer(f"({','.join(edits)})").write(texts) if texts else ""
    return line or " "


@lru_cache(maxsize=_SHAPES_KEPT)
def _layout_of(format: str, widths: tuple[int, ...]) -> LineLayout:
    """Return the layout of a WRITE whose values' texts have these widths."""
    lines: list[list[Edit | str]] = [[]]
    for edit, width, _, _ in _parsed(format).walk(widths):
        if width is not None:
            lines[-1].append(_FIELD_START + _FIELD_FILLER * (width - 1))
        elif edit.kind in NEW_RECORD:
            lines.append([])
        else:
            lines[-1].append(edit.text if edit.kind == "H" else edit)
    captions = _PLACEHOLDER.split(trimmed(list(map(_written_line, lines))))
    return LineLayout(tuple(captions), widths, "%s".join(caption.replace("%", "%%") for caption in captions))


class Record:
    """One of a program's FORMATs. Calling it with items is a WRITE.

    A record with a `message` is printed only for some decks. Its words are then marked as a result, with
    `message` as their label, so that a comparison does not take them for a caption.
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
        for k, (letter, width, decimals, _, _) in enumerate(_fields(self._format, len(values))):
            if type(value := values[k]) is not str:
                cells.append(editing[letter](value, width, decimals))
            else:
                cells.append(value.ljust(width or 1) if letter == "A" else value.rjust(width))
        return tuple(cells)

    def _written(self, cells: _Cells) -> str:
        text = _layout_of(self._format, tuple(map(len, cells))).template % cells
        return trimmed(text.split("\n")) if text[-1] == " " or " \n" in text else text

    @property
    def captions(self) -> list[str]:
        """A sample of each line whose words are the same for every deck."""
        return [] if self._message else _sample_lines(self._format)

    def layout(self, widths: tuple[int, ...]) -> LineLayout:
        return _layout_of(self._format, widths)

    def _marks(self, rows: list[_Cells], meanings: Callable[[int], Sequence[Meaning]]) -> Iterator[Mark]:
        first_line = 0
        for k, cells in enumerate(rows):
            layout = self.layout(tuple(map(len, cells)))
            fields = zip(
                starts_of(layout), cells, _fields(self._format, len(cells)), meanings(k), strict=True
            )
            marks = [
                Mark(first_line + row, start, len(cell), edit.kind == "A", meaning)
                for (row, start), cell, edit, meaning in fields
            ]
            if self._message:
                marks = sorted([*marks, *self._message_marks(layout, first_line)], key=lambda mark: mark[:2])
            yield from marks
            first_line += layout.lines

    def _message_marks(self, layout: LineLayout, first_line: int) -> Iterator[Mark]:
        without_values = layout.template % tuple(_FIELD_FILLER * width for width in layout.widths)
        for row, line in enumerate(without_values.split("\n"), first_line):
            for words in re.finditer(f"[^{_FIELD_FILLER}]+", line[1:]):
                yield Mark(row, words.start() + 1, len(words[0]), True, Meaning(self._message))


def captions_in(module: ModuleType) -> list[str]:
    """Return the captions of every record that a module declares, by itself or in a dictionary."""
    groups = (value.values() if isinstance(value, dict) else [value] for value in vars(module).values())
    return [line for group in groups for one in group if isinstance(one, Record) for line in one.captions]
