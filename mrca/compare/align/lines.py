"""Find our run in a printout: which of its lines is which of ours.

From each anchor the pairing grows outward for as long as the lines look alike. A line looks like ours if it
shares much of its text, or if both are just numbers, and about as many digits. So a table whose every figure
differs is still paired, and its differences are seen; but growth stops at a dayfile or at prose, and does
not reach another run beyond them.
"""

from collections.abc import Collection
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from mrca.compare.align.anchors import Pair, anchors
from mrca.compare.printout import Printout
from mrca.numerals.glyphs import DIGITS, count_digits, grams, is_mostly_digits
from mrca.numerals.numbers import has_words

_WINDOW = 24  # lines of each side that one step of growth looks at
_SKIP = 0.3  # what an unpaired line costs; a pair gains up to 3.4
_SKIPS_WITHIN_A_TABLE = 2  # after more unpaired lines, rows of numbers no longer pair by length alone
_SURELY_ALIKE = 1.8  # a likeness above this is paired at once, without a search
_SHORT_GAP = 3  # a gap of up to this many lines on both sides is paired line for line
_TELLING_LINE = 12  # characters; a shorter line may be on the sheet by chance
_RESPELLED_SHARE = 0.1  # if more of our lines agree only by value, OCR's slips cannot be the cause
_WITHOUT_FIGURES = str.maketrans("", "", DIGITS + "+-.")


class _Look(NamedTuple):
    grams: set[str]
    digits: int  # 0 unless the line is mostly digits


@lru_cache(maxsize=8 * _WINDOW)
def _look(key: str) -> _Look:
    return _Look(grams(f" {key} ", 3), count_digits(key) if is_mostly_digits(key) else 0)


def likeness(ours: str, theirs: str, by_shape: bool = True) -> float:
    """Score two lines from -1.5 to 3.4; they are worth pairing if the score is positive.

    Text must share a quarter of its triples of characters, and rows of numbers a half. With `by_shape`, rows
    of numbers also pair if they have as many digits, to within a quarter.
    """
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
    """Return the pairing that starts at the first lines, stops anywhere, and gains most."""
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
    """Pair lines from the start of both ranges, which may run backward, until they stop looking alike."""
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


def _head_of_page(ours: Printout, theirs: Printout, before: Pair, after: Pair) -> list[Pair]:
    """Where the printout lacks pages, pair the lines above an anchor on its own page.

    They must be paired first, since the pages that are lacking may start with the same title and captions.
    """
    our_tops, their_tops = (
        [k for k in range(start + 1, stop + 1) if k in side.page_tops]
        for side, start, stop in zip((ours, theirs), before, after, strict=True)
    )
    if not 0 < len(their_tops) < len(our_tops):
        return []
    our_lines, their_lines = range(our_tops[-1], after[0]), range(their_tops[-1], after[1])
    return _grown(ours, theirs, our_lines[::-1], their_lines[::-1])[::-1]


def _between(ours: Printout, theirs: Printout, before: Pair, after: Pair) -> list[Pair]:
    if ours.keys[before[0] : after[0]] == theirs.keys[before[1] : after[1]]:
        return list(zip(range(before[0] + 1, after[0]), range(before[1] + 1, after[1]), strict=True))
    head = _head_of_page(ours, theirs, before, after)
    after = head[0] if head else after
    forward = _grown(ours, theirs, range(before[0] + 1, after[0]), range(before[1] + 1, after[1]))
    i, j = forward[-1] if forward else before
    backward = _grown(ours, theirs, range(after[0] - 1, i, -1), range(after[1] - 1, j, -1))
    return [*forward, *backward[::-1], *head]


def _with_short_gaps_closed(pairs: list[Pair]) -> list[Pair]:
    gaps = ((i, j, end - i) for (i, j), (end, other) in pairwise(pairs) if 1 < end - i == other - j)
    added = [(i + k, j + k) for i, j, length in gaps if length <= _SHORT_GAP + 1 for k in range(1, length)]
    return sorted(pairs + added) if added else pairs


def _start_if_only_figures_differ(ours: Printout, theirs: Printout) -> int | None:
    """Find the run at once, if only its digits differ and the printout has no room for another run."""
    if not len(ours.keys) <= len(theirs.keys) <= len(ours.keys) * 1.1:
        return None
    our_form, their_form = (
        "\n".join(["", *side.keys, ""]).translate(_WITHOUT_FIGURES) for side in (ours, theirs)
    )
    start = their_form.find(our_form)
    return their_form.count("\n", 0, start) if 0 <= start == their_form.rfind(our_form) else None


def _start_of_all_our_lines(ours: Printout, theirs: Printout, taken: Collection[int]) -> int | None:
    """Find the run at once, if it is there line for line. A short one may have too few digits to anchor."""
    if not ours.keys:
        return None
    starts = (j for j, key in enumerate(theirs.keys) if key == ours.keys[0] and j not in taken)
    return next((j for j in starts if theirs.keys[j : j + len(ours.keys)] == ours.keys), None)


def _start_by_form(ours: Printout, theirs: Printout) -> int | None:
    """Find the run at once, if just one stretch has our lines apart from their numbers, however short."""
    our_form, their_form = ("\n".join(["", *side.forms, ""]) for side in (ours, theirs))
    start = their_form.find(our_form) if has_words(our_form) else -1
    return their_form.count("\n", 0, start) if 0 <= start == their_form.rfind(our_form) else None


def _with_ends_paired(ours: Printout, theirs: Printout, pairs: list[Pair]) -> list[Pair]:
    """Pair our line just before the pairs, and the one just after, if the same sheet has it further away.

    Growth stops at a table that only the printout has. Without this, the run would pass for an excerpt.
    """
    for (i, j), step in ((pairs[0], -1), (pairs[-1], 1)):
        key = ours.keys[i + step] if 0 <= i + step < len(ours.keys) else ""
        if len(key) >= _TELLING_LINE and ours.keys.count(key) == 1 == theirs.keys.count(key):
            found = theirs.keys.index(key)
            if (found - j) * step > 0 and theirs.on_one_page(j, found):
                pairs = sorted([*pairs, (i + step, found)])
    return pairs


def _closing_pair(ours: Printout, theirs: Printout, reached: Pair) -> Pair | None:
    """Pair our last line, if its words are like no other of ours, and are further down the sheet reached."""
    last = len(ours.keys) - 1
    if reached[0] == last:
        return None
    words = ours.keys[last].translate(_WITHOUT_FIGURES)
    rest_of_sheet = takewhile(lambda j: j not in theirs.page_tops, range(reached[1] + 1, len(theirs.keys)))
    found = next((j for j in rest_of_sheet if theirs.keys[j].translate(_WITHOUT_FIGURES) == words), None)
    if found is None or sum(key.translate(_WITHOUT_FIGURES) == words for key in ours.keys) > 1:
        return None
    return last, found


def _is_in_another_notation(ours: Printout, theirs: Printout) -> bool:
    """Tell whether many lines are ours only by value, as when a typist has dropped the zeros."""
    lacking = len(set(ours.keys).difference(theirs.keys))
    if lacking <= _RESPELLED_SHARE * len(ours.keys):
        return False
    found = lacking - len(set(ours.by_value.keys).difference(theirs.by_value.keys))
    return found > _RESPELLED_SHARE * len(ours.keys)


def paired_lines(ours: Printout, theirs: Printout, taken: Collection[int]) -> list[Pair]:
    """Return the pairs, rising on both sides. There are none if the run is not there."""
    if (start := _start_if_only_figures_differ(ours, theirs)) is not None:
        return [(k, start + k) for k in range(len(ours.keys))]
    if _is_in_another_notation(ours, theirs):
        ours, theirs = ours.by_value, theirs.by_value
    if (start := _start_of_all_our_lines(ours, theirs, taken)) is not None:
        return [(k, start + k) for k in range(len(ours.keys))]
    start = _start_by_form(ours, theirs)
    if start is not None and start not in taken and start + len(ours.keys) - 1 not in taken:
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
    tail = _grown(ours, theirs, range(last_i + 1, len(ours.keys)), range(last_j + 1, len(theirs.keys)))
    end = (_closing_pair(ours, theirs, tail[-1]) or tail[-1]) if tail else None
    if end and _head_of_page(ours, theirs, firm[-1], end):  # a last page with too few figures to anchor
        tail = [*_between(ours, theirs, firm[-1], end), end]
    return _with_ends_paired(ours, theirs, _with_short_gaps_closed(pairs + tail))
