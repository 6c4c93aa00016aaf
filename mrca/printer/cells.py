"""Editing of whole arrays, for listings of a million numbers: the IBM 7030's E and F, the CDC 6400's G.

A column of cells is an array of bytes whose last axis is the field's width. Digits come from scaling in
doubles; any value too near a rounding boundary for that is edited singly instead.
"""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import TypeVar

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.foundation.leading_digits import LARGEST_EXPONENT, leading_digits
from mrca.printer import cdc6400, ibm7030

K = TypeVar("K")
_BLANK, _MINUS, _POINT = b" -."
_WORTH_BULK = 12  # fewer cells are quicker one by one


@cache
def _quartets() -> Array:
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
    def edit(value: Number) -> str:
        return ibm7030.scientific(value, width, decimals)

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
    def edit(value: Number) -> str:
        return cdc6400.general(value, width, count)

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
    def edit(value: Number) -> str:
        return ibm7030.fixed(value, width, decimals)

    if values.dtype == object or values.size < 2 * _WORTH_BULK:
        return _singly(values, width, edit)
    flat, point = values.ravel(), width - decimals - 1
    too_long = 10.0 ** min(width - 2, ibm7030.CONVERTED_DIGITS - 1)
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
