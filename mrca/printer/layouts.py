"""From a FORTRAN FORMAT to the layout of one WRITE.

fortranformat's writer places everything on a line. It is given a placeholder for each value, and what it
writes is kept for all WRITEs of that shape, since it takes some 80 microseconds a line. It gets one line at
a time: after a slash its T counts from the wrong line, and on reversion it drops literals.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import chain, cycle, groupby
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
def layout_of(format: str, widths: tuple[int, ...]) -> Layout:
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
    return Layout(tuple(captions), widths, "%s".join(caption.replace("%", "%%") for caption in captions))
