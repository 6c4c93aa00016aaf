"""Cut a line of the printout where our line has its figures."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from mrca.compare.listings import OurFigure
from mrca.numerals.glyphs import DIGITS, MARKS, folded, squeezed
from mrca.numerals.numbers import numbers_in, value_of

# Two spellings of a line side by side, character by character.
#
# This is the edit distance with costs that suit print: look-alikes are cheap, another digit is cheaper than
# another kind of character, and a gap costs most when it opens, so that a lost field goes in one piece.

_LOOK_ALIKE, _SAME_KIND, _UNLIKE, _BLANK_FOR_INK = 2, 5, 9, 11  # the costs of one character for another
_OPENING, _EACH = 5, 4  # a gap's cost to open, unless at a blank, and for each character
_NEVER = 10**6


def _kind(character: str) -> int:
    if character == " ":
        return 0
    return 1 if character in DIGITS else 2 if character in MARKS else 3


def _substitution_costs(ours: str, theirs: str) -> NDArray[np.int64]:
    def equal(a: list[int], b: list[int]) -> NDArray[np.bool_]:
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
def _side_by_side(ours: str, theirs: str) -> tuple[tuple[int, int], ...]:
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


# Three ways to cut a line, from the quickest to the most general.

Span: TypeAlias = tuple[int, int]
_WORD = re.compile(r"\S+")
_CHARACTER = re.compile(
    r"\S|(?<=\S)\s(?=\s*\S)"
)  # any character, but of the blanks between two words only one


def spans_of(figures: Sequence[OurFigure]) -> list[Span]:
    return [(figure.start, figure.start + len(figure.text)) for figure in figures]


def between(line: str, spans: list[Span]) -> list[str]:
    """Return the text before, between and after the spans."""
    edges = [0, *(edge for span in spans for edge in span), len(line)]
    return [line[start:stop] for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _are_numbers_alike(ours: list[str], theirs: list[str]) -> bool:
    """Tell whether their words may be our numbers in another FORMAT, as `28.000000` for `.28000000E+02`."""
    return all(
        ("." in a) == ("." in b) and value_of(b) is not None for a, b in zip(ours, theirs, strict=True)
    )


def _word_for_word(ours: str, figures: Sequence[OurFigure], theirs: str) -> list[Span] | None:
    """Cut quickly where both lines have as many words, of about the same lengths. Otherwise return None."""
    our_words, their_words = ([word.span() for word in _WORD.finditer(line)] for line in (ours, theirs))
    if len(our_words) != len(their_words):
        return None
    if any(abs((b - a) - (d - c)) > 1 for (a, b), (c, d) in zip(our_words, their_words, strict=True)):
        is_a_row = our_words == spans_of(figures) and _are_numbers_alike(ours.split(), theirs.split())
        return their_words if is_a_row else None
    starts, spans = [start for start, _ in our_words], []
    for span in spans_of(figures):
        edges = []
        for edge, inside in ((span[0], span[0]), (span[1], span[1] - 1)):
            k = bisect_right(starts, inside) - 1
            (a, b), (c, d) = our_words[k], their_words[k]
            if edge not in (a, b) and b - a != d - c:
                return None
            edges.append(d if edge == b else c + edge - a)
        spans.append((edges[0], edges[1]))
    return spans


def _number_for_number(ours: str, figures: Sequence[OurFigure], theirs: str) -> list[Span] | None:
    """Cut a line that is ours apart from its blanks and its numbers, however they are written."""
    our_numbers, their_numbers = (
        [(start, start + len(text)) for text, start in numbers_in(line)] for line in (ours, theirs)
    )
    if list(map(squeezed, between(ours, our_numbers))) != list(map(squeezed, between(theirs, their_numbers))):
        return None
    our_pieces, their_pieces = _pieces(ours, our_numbers), _pieces(theirs, their_numbers)
    starts, stops = (
        {a[end]: b[end] for a, b in zip(our_pieces, their_pieces, strict=True)} for end in (0, 1)
    )
    spans = spans_of(figures)
    if not all(start in starts and stop in stops for start, stop in spans):
        return None  # fields that touch were taken for one number
    return [(starts[start], stops[stop]) for start, stop in spans]


def _pieces(line: str, numbers: list[Span]) -> list[Span]:
    """Return the spans of a line's numbers and of each other character that is no blank, in order."""
    taken = {k for span in numbers for k in range(*span)}
    return sorted([*numbers, *((k, k + 1) for k, c in enumerate(line) if c.strip() and k not in taken)])


def _adopt_strays(owners: list[int | None], text: str, figures: Sequence[OurFigure]) -> None:
    """Give each character that stands for none of ours to the figure that it touches.

    `owners` has for each character the index of its figure, -1 for a caption, or None for such a stray.
    """
    for stray in re.finditer(
        "x+", "".join("x" if o is None and c != " " else " " for o, c in zip(owners, text, strict=True))
    ):
        start, stop = stray.span()
        left = owners[start - 1] if start else None
        right = owners[stop] if stop < len(text) else None
        is_mark = not text[start:stop].strip(MARKS)
        touched = [owner for owner in ((right, left) if is_mark else (left, right)) if owner is not None]
        if not touched:
            before = next((owner for owner in reversed(owners[:start]) if owner is not None), -1)
            after = next((owner for owner in owners[stop:] if owner is not None), -1)
            touched = [k for k in (before, after) if k >= 0 and figures[k].worded]
            if is_mark:  # a sign or a point, apart from its number
                touched.insert(0, after)
        owners[start:stop] = [next((owner for owner in touched if owner >= 0), -1)] * (stop - start)


def _character_by_character(ours: str, figures: Sequence[OurFigure], theirs: str) -> list[Span]:
    our_places, their_places = (
        [match.start() for match in _CHARACTER.finditer(line)] for line in (ours, theirs)
    )
    our_text, text = "".join(ours[k] for k in our_places), "".join(theirs[k] for k in their_places)
    figure_at = {place: k for k, span in enumerate(spans_of(figures)) for place in range(*span)}
    owners: list[int | None] = [None] * len(text)
    for i, j in _side_by_side(our_text, text):
        if our_text[i] != " " and text[j] != " ":
            owners[j] = figure_at.get(our_places[i], -1)
    _adopt_strays(owners, text, figures)
    places: dict[int | None, list[int]] = {}
    for owner, place in zip(owners, their_places, strict=True):
        places.setdefault(owner, []).append(place)
    spans, end = [], 0
    for k in range(len(figures)):
        own = [place for place in places.get(k, []) if place >= end]
        spans.append((own[0], own[-1] + 1) if own else (end, end))
        end = spans[-1][1]
    return spans


def figure_spans(ours: str, figures: Sequence[OurFigure], theirs: str) -> list[Span]:
    """Return the span of their line that stands in each figure's place. It is empty if nothing does."""
    if not figures:
        return []
    return (
        _word_for_word(ours, figures, theirs)
        or _number_for_number(ours, figures, theirs)
        or _character_by_character(ours, figures, theirs)
    )
