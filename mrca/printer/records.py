"""Lines that are declared as FORTRAN FORMATs, and filled with each machine's own digits."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, lru_cache, partial
from itertools import chain, cycle, groupby
from types import ModuleType
from typing import Any, NamedTuple, TypeAlias

from fortranformat import FortranRecordWriter

from mrca.printer.carriage import trimmed
from mrca.printer.listing import Block, Item, Mark, Meaning, Printable

# From a FORTRAN FORMAT to the layout of one WRITE.
#
# fortranformat's writer places everything on a line. It is given a placeholder for each value, and what it
# writes is kept for all WRITEs of that shape, since it takes some 80 microseconds a line. It gets one line at
# a time: after a slash its T counts from the wrong line, and on reversion it drops literals.

_TOKEN = re.compile(r"(?P<repeat>[0-9]+(?=[(AEFGI]))?(?P<edit>(?:'[^']*')+|[0-9]+X|[AEFGIT][0-9.]*|[()/:])")
_DATA_LETTERS = "AEFGI"
_FIELD_START, FIELD_FILLER = "\x01", "\x02"
_PLACEHOLDER = re.compile(f"{_FIELD_START}{FIELD_FILLER}*")
_SHAPES_KEPT = 1024


class Descriptor(NamedTuple):
    letter: str
    width: int
    decimals: int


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
def _unrolled(format: str) -> tuple[list[str], list[str]]:
    """Return the edits with every repeat written out, and the last group's, to which a WRITE reverts."""
    groups: list[tuple[int, list[str]]] = [(1, [])]
    last_group: list[str] = []
    for token in _TOKEN.finditer(format[1:-1]):
        repeat, edit = int(token["repeat"] or 1), token["edit"]
        if edit == "(":
            groups.append((repeat, []))
        elif edit == ")":
            repeat, inner = groups.pop()
            last_group = inner * repeat
            groups[-1][1].extend(last_group)
        else:
            groups[-1][1].extend([edit] * repeat)
    edits = groups[0][1]
    return edits, last_group or edits


def sample_lines(format: str) -> list[str]:
    """Return the lines that a FORMAT prints, with a 1 for each number and nothing for each text."""
    edits, last_group = _unrolled(format)
    samples = {"/": "\n", "E": " 1 ", "F": " 1 ", "G": " 1 ", "I": " 1 "}
    pieces = (
        edit[1:-1] if edit[0] == "'" else samples.get(edit[0], " ") for edit in (*edits, "/", *last_group)
    )
    return "".join(pieces).split("\n")


def _edits_met(format: str, values: int) -> Iterator[str]:
    """Yield the edits of one WRITE. Once no value is left, it stops at a colon, a field or the end."""
    edits, last_group = _unrolled(format)
    for edit in chain(edits, cycle([":", "/", *last_group])):
        if not values and edit[0] in _DATA_LETTERS + ":":
            return
        if edit[0] in _DATA_LETTERS:
            values -= 1
        if edit != ":":
            yield edit


@lru_cache(maxsize=_SHAPES_KEPT)
def descriptors(format: str, values: int) -> tuple[Descriptor, ...]:
    found = []
    for edit in _edits_met(format, values):
        if edit[0] in _DATA_LETTERS:
            width, _, decimals = edit[1:].partition(".")
            found.append(Descriptor(edit[0], int(width or 0), int(decimals or 0)))
    return tuple(found)


_writer = lru_cache(maxsize=_SHAPES_KEPT)(FortranRecordWriter)


def _written(edits: Iterable[str], widths: Iterator[int]) -> str:
    """Write one line, with a placeholder of the next width for each field.

    Captions go in as values too, since most lines then share a few FORMATs, and parsing one is slow.
    """
    moves_and_texts: list[str] = []
    texts = []
    for is_move, run in groupby(edits, lambda edit: edit[0] == "T" or edit[-1] == "X"):
        if is_move:
            moves_and_texts += run
        else:
            moves_and_texts.append("A")
            texts.append("".join(_text_of(edit, widths) for edit in run))
    line: str = _writer(f"({','.join(moves_and_texts)})").write(texts) if texts else ""
    return line or " "


def _text_of(edit: str, widths: Iterator[int]) -> str:
    if edit[0] == "'":
        return edit[1:-1].replace("''", "'")
    return _FIELD_START + FIELD_FILLER * (next(widths) - 1)


@lru_cache(maxsize=_SHAPES_KEPT)
def layout_of(format: str, widths: tuple[int, ...]) -> LineLayout:
    """Return the layout of a WRITE whose values' texts have these widths."""
    lines: list[list[str]] = [[]]
    for edit in _edits_met(format, len(widths)):
        if edit == "/":
            lines.append([])
        else:
            lines[-1].append(edit)
    waiting = iter(widths)
    written = [_written(line, waiting) for line in lines]
    captions = _PLACEHOLDER.split(trimmed(written))
    return LineLayout(tuple(captions), widths, "%s".join(caption.replace("%", "%%") for caption in captions))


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

    def layout(self, widths: tuple[int, ...]) -> LineLayout:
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

    def _message_marks(self, layout: LineLayout, first_line: int) -> Iterator[Mark]:
        without_values = layout.template % tuple(FIELD_FILLER * width for width in layout.widths)
        for row, line in enumerate(without_values.split("\n"), first_line):
            for words in re.finditer(f"[^{FIELD_FILLER}]+", line[1:]):
                yield Mark(row, words.start() + 1, len(words[0]), True, Meaning(self._message))


def captions_in(module: ModuleType) -> list[str]:
    """Return the captions of every record that a module declares, by itself or in a dictionary."""
    groups = (value.values() if isinstance(value, dict) else [value] for value in vars(module).values())
    return [line for group in groups for one in group if isinstance(one, Record) for line in one.captions]
