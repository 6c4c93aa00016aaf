"""Find our run in a printout: which of its lines is which of ours.

From each anchor the pairing grows outward for as long as the lines look alike. A line looks like ours if it
shares much of its text, or if both are just numbers, and about as many digits. So a table whose every figure
differs is still paired, and its differences are seen; but growth stops at a dayfile or at prose, and does
not reach another run beyond them.
"""

from collections.abc import Collection
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from mrca.compare.anchors import Pair, anchors
from mrca.compare.glyphs import DIGITS, count_digits, folded
from mrca.compare.printout import Printout

_WINDOW = 24  # lines of each side that one step of growth looks at
_SKIP = 0.3  # what an unpaired line costs; a pair gains up to 3.4
_SKIPS_WITHIN_A_TABLE = 2
_SURELY_ALIKE = 1.8
_SHORT_GAP = 3  # lines that are paired by their place alone, if both sides have as many
_WITHOUT_FIGURES = str.maketrans("", "", DIGITS + "+-.")


class _Look(NamedTuple):
    grams: frozenset[str]
    digits: int  # 0 unless the line is mostly digits


@lru_cache(maxsize=8 * _WINDOW)
def _look(key: str) -> _Look:
    text, digits = f" {folded(key)} ", count_digits(key)
    return _Look(
        frozenset(text[k : k + 3] for k in range(len(text) - 2)), digits if 2 * digits >= len(key) else 0
    )


def likeness(ours: str, theirs: str, by_shape: bool = True) -> float:
    """Positive for lines that are worth pairing. `by_shape` lets numbers pair with any of their length."""
    a, b = _look(ours), _look(theirs)
    shared = 2 * len(a.grams & b.grams) / (len(a.grams) + len(b.grams))
    if not (a.digits and b.digits):
        return 3 * shared - 0.75
    if by_shape and 4 * abs(a.digits - b.digits) <= max(a.digits, b.digits):
        return 3 * shared + 0.4
    return 3 * shared - 1.5  # numbers share their zeros and exponents by chance


class _Step(NamedTuple):
    gain: float
    skipped: int  # lines of both sides since the last pair
    earlier: Pair | None


def _best_start(ours: list[str], theirs: list[str]) -> list[Pair]:
    """The pairing of these lines that gains most, if it may stop anywhere."""
    steps = {(i, -1): _Step(-_SKIP * (i + 1), i + 1, None) for i in range(-1, len(ours))}
    steps |= {(-1, j): _Step(-_SKIP * (j + 1), j + 1, None) for j in range(len(theirs))}
    for i, our_line in enumerate(ours):
        for j, their_line in enumerate(theirs):
            earlier = (i - 1, j) if steps[i - 1, j].gain >= steps[i, j - 1].gain else (i, j - 1)
            step, diagonal = steps[earlier], steps[i - 1, j - 1]
            gain = likeness(our_line, their_line, by_shape=diagonal.skipped <= _SKIPS_WITHIN_A_TABLE)
            if gain > 0 and diagonal.gain + gain > step.gain - _SKIP:
                steps[i, j] = _Step(diagonal.gain + gain, 0, (i - 1, j - 1))
            else:
                steps[i, j] = _Step(step.gain - _SKIP, step.skipped + 1, earlier)
    pairs, place = [], max(steps, key=lambda place: steps[place].gain)
    while previous := steps[place].earlier:
        if not steps[place].skipped:
            pairs.append(place)
        place = previous
    return pairs[::-1]


def _grown(ours: Printout, theirs: Printout, our_lines: range, their_lines: range) -> list[Pair]:
    """From the start of both ranges, which may run backward."""
    pairs: list[Pair] = []
    while our_lines and their_lines:
        our_key, their_key = ours.keys[our_lines[0]], theirs.keys[their_lines[0]]
        if our_key == their_key or likeness(our_key, their_key) > _SURELY_ALIKE:
            found = [(0, 0)]
        else:
            found = _best_start(
                [ours.keys[i] for i in our_lines[:_WINDOW]], [theirs.keys[j] for j in their_lines[:_WINDOW]]
            )
            # Near the window's far edge, the lines beyond it might have fitted better.
            found = [pair for pair in found if max(pair) < 2 * _WINDOW // 3] or found[:1]
        if not found:
            break
        pairs += [(our_lines[i], their_lines[j]) for i, j in found]
        our_lines, their_lines = our_lines[found[-1][0] + 1 :], their_lines[found[-1][1] + 1 :]
    return pairs


def _between(ours: Printout, theirs: Printout, before: Pair, after: Pair) -> list[Pair]:
    forward = _grown(ours, theirs, range(before[0] + 1, after[0]), range(before[1] + 1, after[1]))
    i, j = forward[-1] if forward else before
    return forward + _grown(ours, theirs, range(after[0] - 1, i, -1), range(after[1] - 1, j, -1))[::-1]


def _with_short_gaps_closed(pairs: list[Pair]) -> list[Pair]:
    closed = pairs[:1]
    for (i, j), after in pairwise(pairs):
        if after[0] - i == after[1] - j <= _SHORT_GAP + 1:
            closed += [(i + k, j + k) for k in range(1, after[0] - i)]
        closed.append(after)
    return closed


def _start_if_only_figures_differ(ours: Printout, theirs: Printout) -> int | None:
    """The quick way, where the printout has a few lines around the run, and no room for another."""
    if not len(ours.keys) <= len(theirs.keys) <= len(ours.keys) * 1.1:
        return None
    our_form, their_form = (
        "\n".join(["", *side.keys, ""]).translate(_WITHOUT_FIGURES) for side in (ours, theirs)
    )
    start = their_form.find(our_form)
    return their_form.count("\n", 0, start) if 0 <= start == their_form.rfind(our_form) else None


def paired_lines(ours: Printout, theirs: Printout, taken: Collection[int] = ()) -> list[Pair]:
    """Rising on both sides; empty if the run is not there."""
    if (start := _start_if_only_figures_differ(ours, theirs)) is not None:
        return [(k, start + k) for k in range(len(ours.keys))]
    firm = anchors(ours, theirs, taken)
    if not firm:
        return []
    (i, j), (last_i, last_j) = firm[0], firm[-1]
    pairs = [*_grown(ours, theirs, range(i - 1, -1, -1), range(j - 1, -1, -1))[::-1], firm[0]]
    for before, after in pairwise(firm):
        if after[0] - before[0] > 1 and after[1] - before[1] > 1:
            pairs += _between(ours, theirs, before, after)
        pairs.append(after)
    pairs += _grown(ours, theirs, range(last_i + 1, len(ours.keys)), range(last_j + 1, len(theirs.keys)))
    return _with_short_gaps_closed(pairs)
