"""Lay two spellings of a line side by side, character by character.

This is the edit distance with costs that suit print: look-alikes are cheap, another digit is cheaper than
another kind of character, and a gap costs most when it opens, so that a lost field goes in one piece.
"""

from functools import lru_cache

import numpy as np

from mrca.numerals.glyphs import DIGITS, MARKS, folded

_LOOK_ALIKE, _SAME_KIND, _UNLIKE, _BLANK_FOR_INK = 2, 5, 9, 11  # the costs of one character for another
_OPENING, _EACH = 5, 4  # a gap's cost to open, unless at a blank, and for each character
_NEVER = 10**6


def _kind(character: str) -> int:
    if character == " ":
        return 0
    return 1 if character in DIGITS else 2 if character in MARKS else 3


def _substitution_costs(ours: str, theirs: str) -> "np.typing.NDArray[np.int64]":
    def equal(a: list[int], b: list[int]) -> "np.typing.NDArray[np.bool_]":
        return np.equal.outer(a, b)

    our_kinds, their_kinds = list(map(_kind, ours)), list(map(_kind, theirs))
    their_folded_kinds = list(map(_kind, folded(theirs)))
    costs = np.where(
        equal(our_kinds, their_kinds) | equal(our_kinds, their_folded_kinds), _SAME_KIND, _UNLIKE
    )
    costs[np.not_equal.outer(np.equal(our_kinds, 0), np.equal(their_kinds, 0))] = _BLANK_FOR_INK
    costs[equal(list(map(ord, folded(ours))), list(map(ord, folded(theirs))))] = _LOOK_ALIKE
    costs[equal(list(map(ord, ours)), list(map(ord, theirs)))] = 0
    return costs


@lru_cache(maxsize=2048)  # the decks that `recover` tries have most of their lines in common
def side_by_side(ours: str, theirs: str) -> tuple[tuple[int, int], ...]:
    """Return the indices of the characters that stand for each other, from the last to the first."""
    if not ours or not theirs:
        return ()
    costs = _substitution_costs(ours, theirs)
    our_openings = [0 if character == " " else _OPENING for character in ours]
    their_openings = np.array([0 if character == " " else _OPENING for character in theirs])
    ramp = _EACH * np.arange(len(theirs) + 1)
    # The least cost of the first i and j characters: in all, ending in a gap of ours, and in one of theirs.
    best, dropping, adding = np.full((3, len(ours) + 1, len(theirs) + 1), _NEVER)
    best[0] = ramp + _OPENING
    best[0, 0] = 0
    for i in range(1, len(ours) + 1):
        row = best[i]
        row[:] = dropping[i] = np.minimum(dropping[i - 1], best[i - 1] + our_openings[i - 1]) + _EACH
        np.minimum(row[1:], best[i - 1, :-1] + costs[i - 1], out=row[1:])
        adding[i, 1:] = np.minimum.accumulate(row[:-1] + their_openings - ramp[:-1]) + ramp[1:]
        np.minimum(row, adding[i], out=row)
    i, j, table = len(ours), len(theirs), best
    pairs = []
    while i and j:
        if table is dropping:
            i, table = i - 1, dropping if dropping[i, j] == dropping[i - 1, j] + _EACH else best
        elif table is adding:
            j, table = j - 1, adding if adding[i, j] == adding[i, j - 1] + _EACH else best
        elif best[i, j] == best[i - 1, j - 1] + costs[i - 1, j - 1]:
            i, j = i - 1, j - 1
            pairs.append((i, j))
        else:
            table = dropping if best[i, j] == dropping[i, j] else adding
    return tuple(pairs)
