"""Bulk tables: whole arrays of edited cells, copied into the layout of one WRITE."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from mrca.foundation.decimals import Array
from mrca.printer.blocks import Block, Mark
from mrca.printer.cells import counting
from mrca.printer.layouts import Layout, starts_of
from mrca.printer.meanings import Meaning
from mrca.printer.records import Record

_CELLS_AT_ONCE = 20_000


@lru_cache(maxsize=256)
def _copies(layout: Layout) -> tuple[Array, list[tuple[slice, slice]]]:
    """Return the layout with blank fields, and where each stretch of touching fields goes and comes from."""
    empty = layout.template % tuple(" " * width for width in layout.widths) + "\n"
    copies: list[tuple[slice, slice]] = []
    to = origin = 0
    for caption, width in zip(layout.captions, layout.widths, strict=False):
        to += len(caption)
        touching = copies.pop() if copies and not caption else (slice(to, to), slice(origin, origin))
        to, origin = to + width, origin + width
        copies.append((slice(touching[0].start, to), slice(touching[1].start, origin)))
    return np.frombuffer(empty.encode(), dtype=np.uint8), copies


def _filled(layout: Layout, fields: Array, meanings: Callable[[int], Sequence[Meaning]]) -> Block:
    """`fields` has the bytes of all fields, a row for each WRITE."""
    empty, copies = _copies(layout)
    rows = len(fields)
    page = np.empty((rows, len(empty)), dtype=np.uint8)
    page[:] = empty
    for to, origin in copies:
        page[:, to] = fields[:, origin]

    def marks() -> Iterator[Mark]:
        starts, lines = starts_of(layout), layout.lines
        for k in range(rows):
            for (row, start), width, meaning in zip(starts, layout.widths, meanings(k), strict=True):
                yield Mark(k * lines + row, start, width, False, meaning)

    return Block(page.tobytes()[:-1].decode(), marks)


def matrix(record: Record, cells: Array, meaning: Callable[[int, int], Meaning]) -> Block:
    """Make a WRITE for each row of cells. `meaning` takes a row and a column."""
    rows, columns, width = cells.shape
    return _filled(
        record.layout((width,) * columns),
        cells.reshape(rows, -1),
        lambda row: [meaning(row, column) for column in range(columns)],
    )


def numbered(
    record: Record,
    cells: Array,
    meaning: Callable[[int, int], Meaning],
    number_width: int,
    per_write: int = 1,
    first: int = 0,
) -> Iterator[Block]:
    """Write each row of cells after its number. `first` rows came before these; `meaning` counts them too."""
    rows, columns, width = cells.shape
    items = np.concatenate([counting(first + 1, rows, number_width), cells.reshape(rows, -1)], axis=1)

    def writes(start: int, stop: int, together: int) -> Block:
        def meanings(write: int) -> list[Meaning]:
            found = []
            for row in range(first + start + write * together, first + start + (write + 1) * together):
                found += [Meaning("item number"), *(meaning(row, column) for column in range(columns))]
            return found

        layout = record.layout((number_width, *[width] * columns) * together)
        return _filled(layout, items[start:stop].reshape((stop - start) // together, -1), meanings)

    whole = rows - rows % per_write
    if whole:
        yield writes(0, whole, per_write)
    if whole < rows:
        yield writes(whole, rows, rows - whole)


def batches(values: Array) -> Iterator[tuple[int, Array]]:
    """Yield the rows in batches of whole dozens, each with its first row's index, so no block is large."""
    step = 12 * max(1, _CELLS_AT_ONCE // 12 // values.shape[1])
    return ((first, values[first : first + step]) for first in range(0, len(values), step))
