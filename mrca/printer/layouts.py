"""From a FORTRAN FORMAT to the layout of one WRITE.

fortranformat's writer places everything on a line. It is given a placeholder for each value, and what it
writes is kept for all WRITEs of that shape, since it takes some 80 microseconds a line. It gets one line at
a time: after a slash its T counts from the wrong line, and on reversion it drops literals.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain, cycle
from typing import NamedTuple

from fortranformat import FortranRecordWriter

from mrca.printer.carriage import trimmed

_TOKEN = re.compile(r"(?P<repeat>[0-9]+(?=[(AEFGI]))?(?P<edit>(?:'[^']*')+|[0-9]+X|[AEFGIT][0-9.]*|[()/:])")
_DATA_LETTERS = "AEFGI"
_FIELD_START, FIELD_FILLER = "\x01", "\x02"
_PLACEHOLDER = re.compile(f"{_FIELD_START}{FIELD_FILLER}*")
_SHAPES_KEPT = 1024


class Descriptor(NamedTuple):
    letter: str
    width: int
    decimals: int


class Layout(NamedTuple):
    """`captions` has the text before, between and after the fields; `template` has %s for each field."""

    captions: tuple[str, ...]
    widths: tuple[int, ...]
    template: str

    @property
    def lines(self) -> int:
        return self.template.count("\n") + 1


@lru_cache(maxsize=_SHAPES_KEPT)
def starts_of(layout: Layout) -> tuple[tuple[int, int], ...]:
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


@lru_cache(maxsize=_SHAPES_KEPT)
def _written(edits: tuple[str, ...], widths: tuple[int, ...]) -> str:
    placeholders = [_FIELD_START + FIELD_FILLER * (width - 1) for width in widths]
    line: str = FortranRecordWriter(f"({','.join(edits)})").write(placeholders) if edits else ""
    return line or " "


@lru_cache(maxsize=_SHAPES_KEPT)
def layout_of(format: str, widths: tuple[int, ...]) -> Layout:
    """Return the layout of a WRITE whose values' texts have these widths."""
    lines: list[list[str]] = [[]]
    for edit in _edits_met(format, len(widths)):
        if edit == "/":
            lines.append([])
        else:
            lines[-1].append("A" if edit[0] in _DATA_LETTERS else edit)
    waiting = iter(widths)
    written = [_written(tuple(line), tuple(next(waiting) for _ in range(line.count("A")))) for line in lines]
    captions = _PLACEHOLDER.split(trimmed(written))
    return Layout(tuple(captions), widths, "%s".join(caption.replace("%", "%%") for caption in captions))
