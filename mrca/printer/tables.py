"""Editing of whole arrays, for listings of a million numbers: the IBM 7030's E and F, the CDC 6400's G.

A cell is a field's text, as bytes, so an array of cells has one more axis than its values. Digits come from
scaling in doubles; a value too near a rounding boundary for that goes to `editing` by itself. `matrix` and
`numbered` then copy the cells into the layout of a WRITE.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, lru_cache, partial
from typing import TypeVar

import numpy as np

from mrca.foundation.decimals import LARGEST_EXPONENT, Array, Number, leading_digits
from mrca.printer import editing
from mrca.printer.listing import Block, Mark, Meaning
from mrca.printer.records import LineLayout, Record, starts_of

K = TypeVar("K")
_BLANK, _MINUS, _POINT = b" -."
_WORTH_BULK = 12  # fewer cells are quicker one by one
_CELLS_AT_ONCE = 20_000


@cache
def _quartets() -> Array:
    """Return the texts 0000 to 9999, each as the four bytes of one integer."""
    digits = np.arange(10_000)[:, None] // np.array([1000, 100, 10, 1]) % 10 + ord("0")
    quartets: Array = digits.astype(np.uint8).view(np.uint32).ravel()
    return quartets


@cache
def _exponent_texts() -> Array:
    texts = [f"E{k:+03d}" for k in range(-LARGEST_EXPONENT, LARGEST_EXPONENT + 1)]
    return np.frombuffer("".join([*texts, "E-00"]).encode(), dtype=np.uint32)


def _digits(numbers: Array, count: int) -> Array:
    groups = np.empty((len(numbers), (count + 3) // 4), dtype=np.uint32)
    for k in range(groups.shape[1] - 1, 0, -1):
        higher = numbers // 10_000
        groups[:, k] = _quartets().take(numbers - higher * 10_000)
        numbers = higher
    groups[:, 0] = _quartets().take(numbers, mode="clip")
    return groups.view(np.uint8)[:, -count:]


def _singly(values: Array, width: int, edit: Callable[[Number], str]) -> Array:
    text = "".join(map(edit, values.ravel().tolist()))
    return np.frombuffer(text.encode(), dtype=np.uint8).reshape(*values.shape, width)


def _finished(cells: Array, values: Array, doubtful: Array, edit: Callable[[Number], str]) -> Array:
    if np.count_nonzero(doubtful):
        cells[doubtful] = _singly(values.ravel()[doubtful], cells.shape[1], edit)
    return cells.reshape(*values.shape, cells.shape[1])


def scientific(values: Array, width: int, decimals: int) -> Array:
    edit = partial(editing.scientific_7030, width=width, decimals=decimals)
    if values.dtype == object or values.size < _WORTH_BULK:
        return _singly(values, width, edit)
    flat = values.ravel()
    digits, exponents, doubtful = leading_digits(flat, decimals)
    fractions = np.flatnonzero(exponents == 0)
    sizes = np.abs(flat[fractions])
    exponents[fractions[(sizes < 0.5) & (sizes > 0)]] = LARGEST_EXPONENT + 1  # which stands for E-00
    cells = np.full((len(flat), width), _BLANK, dtype=np.uint8)
    point = width - 5 - decimals
    cells[:, point - 1] += (flat < 0).view(np.uint8) * np.uint8(_MINUS - _BLANK)
    cells[:, point] = _POINT
    cells[:, point + 1 : -4] = _digits(digits, decimals)
    cells[:, -4:].view(np.uint32)[:, 0] = _exponent_texts().take(exponents + LARGEST_EXPONENT, mode="clip")
    return _finished(cells, values, doubtful, edit)


def general(values: Array, width: int, count: int) -> Array:
    edit = partial(editing.general_6400, width=width, digits=count)
    if values.dtype == object or values.size < _WORTH_BULK:
        return _singly(values, width, edit)
    flat = values.ravel()
    digits, exponents, doubtful = leading_digits(flat, count)
    plain = (exponents >= 0) & (exponents <= count)
    before_point, figures, first = exponents * plain, _digits(digits, count), width - 5 - count
    cells = np.full((len(flat), width), _BLANK, dtype=np.uint8)
    cells[flat < 0, first - 1] = _MINUS
    cells[:, first + 1 : -4] = figures
    for k in range(before_point.max()):
        np.copyto(cells[:, first + k], figures[:, k], where=before_point > k)
    cells[np.arange(len(flat)), first + before_point] = _POINT
    suffixes = _exponent_texts().take(exponents + LARGEST_EXPONENT, mode="clip")
    np.copyto(cells[:, -4:].view(np.uint32)[:, 0], suffixes, where=~plain)
    return _finished(cells, values, doubtful | (flat == 0), edit)


def _right_adjusted(numbers: Array, negative: Array, width: int) -> Array:
    lengths = np.searchsorted(10 ** np.arange(1, min(width, 18), dtype=np.int64), numbers, side="right") + 1
    digits = _digits(numbers, width)
    room = (width - lengths)[:, None] - np.arange(width)
    cells: Array = np.where(room > 0, np.uint8(_BLANK), digits)
    cells[(room == 1) & negative[:, None]] = _MINUS
    return cells


def fixed(values: Array, width: int, decimals: int) -> Array:
    edit = partial(editing.fixed_7030, width=width, decimals=decimals)
    if values.dtype == object or values.size < 2 * _WORTH_BULK:
        return _singly(values, width, edit)
    flat, point = values.ravel(), width - decimals - 1
    too_long = 10.0 ** min(width - 2, editing.CONVERTED_DIGITS - 1)
    scaled = np.minimum(np.abs(flat), too_long) * 10.0**decimals
    rounded = np.minimum(np.rint(scaled), too_long)
    doubtful = np.abs(scaled - rounded) > 0.499 - rounded * 2.0**-51
    doubtful |= rounded >= too_long
    numbers = rounded.astype(np.int64)
    whole = numbers // 10**decimals
    cells = np.empty((len(flat), width), dtype=np.uint8)
    cells[:, :point] = _right_adjusted(whole, flat < 0, point)
    cells[:, point] = _POINT
    cells[:, point + 1 :] = _digits(numbers - whole * 10**decimals, decimals)
    return _finished(cells, values, doubtful, edit)


def together(arrays: Mapping[K, Array], edit: Callable[[Array], Array]) -> dict[K, Array]:
    """Edit many small arrays in one go, since a call costs as much as a few hundred cells."""
    if not arrays:
        return {}
    cells, edited, first = edit(np.concatenate([array.ravel() for array in arrays.values()])), {}, 0
    for key, array in arrays.items():
        edited[key] = cells[first : first + array.size].reshape(*array.shape, -1)
        first += array.size
    return edited


@lru_cache(maxsize=16)
def counting(first: int, count: int, width: int) -> Array:
    numbers = np.arange(first, first + count, dtype=np.int64)
    if count < 100:
        return _singly(numbers, width, lambda number: str(number).rjust(width))
    return _right_adjusted(numbers, numbers < 0, width)


# Cells into lines.


@lru_cache(maxsize=256)
def _copies(layout: LineLayout) -> tuple[Array, list[tuple[slice, slice]]]:
    """Return the layout's text with blank fields, and the copies that fill them.

    A copy is a slice of that text and a slice of the fields' bytes. Fields that touch share one copy.
    """
    empty = layout.template % tuple(" " * width for width in layout.widths) + "\n"
    copies: list[tuple[slice, slice]] = []
    to = origin = 0
    for caption, width in zip(layout.captions, layout.widths, strict=False):
        to += len(caption)
        touching = copies.pop() if copies and not caption else (slice(to, to), slice(origin, origin))
        to, origin = to + width, origin + width
        copies.append((slice(touching[0].start, to), slice(touching[1].start, origin)))
    return np.frombuffer(empty.encode(), dtype=np.uint8), copies


def _filled(layout: LineLayout, fields: Array, meanings: Callable[[int], Sequence[Meaning]]) -> Block:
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
    """Write each row of cells after its number, with `per_write` rows to a WRITE.

    `first` rows were written before these. The numbers, and the rows given to `meaning`, go on from there.
    """
    rows, columns, width = cells.shape
    items = np.concatenate([counting(first + 1, rows, number_width), cells.reshape(rows, -1)], axis=1)

    def writes(start: int, stop: int, per_write: int) -> Block:
        def meanings(write: int) -> list[Meaning]:
            found = []
            for row in range(first + start + write * per_write, first + start + (write + 1) * per_write):
                found += [Meaning("item number"), *(meaning(row, column) for column in range(columns))]
            return found

        layout = record.layout((number_width, *[width] * columns) * per_write)
        return _filled(layout, items[start:stop].reshape((stop - start) // per_write, -1), meanings)

    whole = rows - rows % per_write
    if whole:
        yield writes(0, whole, per_write)
    if whole < rows:
        yield writes(whole, rows, rows - whole)


def batches(values: Array) -> Iterator[tuple[int, Array]]:
    """Yield the rows in batches, each with its first row's index, so that no block is large.

    A batch is whole dozens of rows, so that it ends with a full line of 1, 2, 3, 4 or 6 rows.
    """
    step = 12 * max(1, _CELLS_AT_ONCE // 12 // values.shape[1])
    return ((first, values[first : first + step]) for first in range(0, len(values), step))
