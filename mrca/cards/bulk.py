"""Read many fields at once, with a finite automaton that steps through all of them two columns at a time.

It accepts only the plain spellings that need no warning. Whatever it declines goes to `fields`, which
stays the one authority on what a field means.
"""

from functools import cache

import numpy as np

from mrca.cards.fields import Field
from mrca.foundation.decimals import Array

_DIGITS = "0123456789"
_MOVES = {
    "blank": {" ": "blank", "+-": "sign", _DIGITS: "whole", ".": "bare point"},
    "sign": {_DIGITS: "whole", ".": "bare point"},
    "whole": {_DIGITS: "whole", ".": "point"},
    "bare point": {_DIGITS: "fraction"},
    "point": {_DIGITS: "fraction", " ": "after", "E": "letter"},
    "fraction": {_DIGITS: "fraction", " ": "after", "E": "letter"},
    "after": {" ": "after"},
    "letter": {"+- ": "exponent sign", _DIGITS: "exponent"},
    "exponent sign": {_DIGITS: "exponent"},
    "exponent": {_DIGITS: "long exponent"},
    "long exponent": {},
    "declined": {},
}
# The automaton knows a character by its place here, and any other as the last. So two fit in one byte.
_SYMBOLS = " " + _DIGITS + "+-.E?"
_SYMBOL_OF = bytes(_SYMBOLS.find(chr(code)) % len(_SYMBOLS) for code in range(256))
_STATE = {name: 256 * k for k, name in enumerate(_MOVES)}
_WIDEST = 40


def _single_moves() -> tuple[Array, Array, Array, Array]:
    """Return four tables by state + symbol: the next state, a factor and a digit for the value, tallies."""
    size = 256 * len(_MOVES)
    following = np.full(size, _STATE["declined"], dtype=np.intp)
    factor, digit, tally = np.ones(size), np.zeros(size), np.zeros(size, dtype=np.int32)
    for state, moves in _MOVES.items():
        for characters, target in moves.items():
            for character in characters:
                move = _STATE[state] + _SYMBOLS.index(character)
                following[move] = _STATE[target]
                if target in ("whole", "fraction"):
                    factor[move], digit[move] = 10, int(character)
                # One tally carries the decimals (bits 0-7), both signs (8, 9) and the exponent's digits.
                tally[move] = {"fraction": 1, "sign": 256, "exponent sign": 512}.get(target, 0)
                if target.endswith("sign") and character != "-":
                    tally[move] = 0
                if target.endswith("exponent"):
                    tally[move] = int(character) << (10 if target == "exponent" else 14)
    return following, factor, digit, tally


@cache
def _double_moves() -> tuple[Array, Array, Array, Array]:
    """Return the same tables for two moves in a row, by state + 16 * first symbol + second symbol."""
    following, factor, digit, tally = _single_moves()
    index = np.arange(len(following))
    first = index - index % 256 + index % 256 // 16
    second = following[first] + index % 16
    digits = digit[first] * factor[second] + digit[second]
    return following[second], factor[first] * factor[second], digits, tally[first] + tally[second]


def _symbol_pairs(cards: Array, starts: Array, width: int) -> Array:
    """Return the fields' columns in pairs, indexed by pair, field and card. An odd width gains a blank."""
    symbols = np.frombuffer(cards.tobytes().translate(_SYMBOL_OF), dtype=np.uint8).reshape(cards.shape)
    columns = symbols.T[np.arange(-(width % 2), width)[:, None] + starts]
    columns[: width % 2] = _SYMBOLS.index(" ")
    pairs: Array = columns[::2] * np.uint8(16) + columns[1::2]
    return pairs


def read_columns(cards: Array, fields: list[Field]) -> tuple[Array, Array, Array]:
    """Read real fields of equal width. Return their digits, exponents and which were declined, by card.

    `cards` holds bytes, with at least one column to spare on the right.
    """
    following, factor, digit, tally = _double_moves()
    starts, width = np.array([field.start for field in fields]), fields[0].width
    shape = (len(fields), len(cards))
    state = np.full(shape, _STATE["blank" if width <= _WIDEST else "declined"], dtype=np.intp)
    value, tallies = np.zeros(shape), np.zeros(shape, dtype=np.int32)
    for pair in _symbol_pairs(cards, starts, min(width, _WIDEST)):
        state += pair
        value *= factor.take(state)
        value += digit.take(state)
        tallies += tally.take(state)
        state = following.take(state)
    state, value, tallies = state.T, value.T, tallies.T

    def ends(*names: str) -> Array:
        return np.logical_or.reduce([state == _STATE[name] for name in names])  # type: ignore[no-any-return]

    declined = ends("declined", "sign", "bare point", "letter", "exponent sign") | (value >= 2.0**53)
    touches_left = (cards[:, starts] != 32) & (cards[:, starts - 1] != 32)
    declined |= ends("after") & touches_left
    digits = np.where(declined, 0, value).astype(np.int64)
    exponents = np.where(ends("whole"), [-field.decimals for field in fields], -(tallies & 255))
    lettered = ends("exponent", "long exponent")
    if lettered.any():
        first, second = tallies >> 10 & 15, tallies >> 14
        power = np.where(ends("exponent"), first, 10 * first + second)
        exponents += np.where(tallies & 512, -power, power)
    if any(field.scale for field in fields):
        exponents -= np.where(lettered, 0, [field.scale for field in fields])
    return np.where(tallies & 256, -digits, digits), np.where(digits, exponents, 0), declined
