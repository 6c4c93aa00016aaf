"""Find the figures of a scan that are not on their lines: OCR may read a table by columns, or in pieces."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from mrca.compare.align.alignment import Alignment, FigureMatch, LinePair
from mrca.compare.listings import OurFigure
from mrca.numerals.glyphs import (
    MARKS,
    count_digits,
    edit_distance,
    is_mostly_digits,
    significant_digits,
    squeezed,
)
from mrca.numerals.numbers import mantissa_digits, value_of, without_furniture

_ByStem: TypeAlias = dict[tuple[int, str], list[OurFigure]]

_WORD = re.compile(rf"(?:[{re.escape(MARKS)}]{{1,2}} ){{0,2}}[^\s=]+")  # with a sign or a point set apart
_REACH = 150  # lines by which a figure may have strayed: about two pages
_LEAST_DIGITS = 4  # a shorter number would be found anywhere
_TELLING_DIGITS = 5  # a stray with this many is a figure, and no year or page number
_COMMON_START = 4  # numbers that start with this many equal digits are one figure, however they go on
_MOST_CANDIDATES = 30  # of our figures are compared with one misplaced number, to bound the work


class Stray(NamedTuple):
    """A number of the printout that stands in the place of none of our figures."""

    text: str
    line_index: int
    start: int


class Displaced(NamedTuple):
    matches: list[FigureMatch]
    unexplained: list[Stray]  # long, clean numbers in the run, or in a column near it, that are not ours


def _near(first: int, last: int, lines: int) -> range:
    return range(max(0, first - _REACH), min(lines, last + _REACH))


def _strays(alignment: Alignment, line_pairs: Sequence[LinePair]) -> Iterator[Stray]:
    texts, claimed = alignment.printout.texts, {pair.theirs: pair.matches for pair in line_pairs}
    verbatim = {j for i, j in alignment.pairs if alignment.is_verbatim(i, j)}
    for j in _near(alignment.pairs[0][1], alignment.pairs[-1][1], len(texts)):
        if j in verbatim or j in alignment.taken:
            continue
        text = without_furniture(texts[j])
        for _, seen, _, start in claimed.get(j, ()):
            text = text[:start] + " " * len(seen) + text[start + len(seen) :]
        for word in _WORD.finditer(text):
            if count_digits(word[0]) >= _LEAST_DIGITS and is_mostly_digits(word[0]):
                yield Stray(word[0], j, word.start())


def _extent(alignment: Alignment) -> range:
    """Return the printout's lines of the run, with any table that touches them where our listing goes on."""
    texts = alignment.printout.texts
    (first_i, first), (last_i, last) = alignment.pairs[0], alignment.pairs[-1]
    while first_i and first and is_mostly_digits(texts[first - 1]):
        first -= 1
    we_go_on = last_i + 1 < len(alignment.listing.texts)
    while we_go_on and last + 1 < len(texts) and is_mostly_digits(texts[last + 1]):
        last += 1
    return range(first, last + 1)


def _our_pages(alignment: Alignment) -> range:
    """Return the lines on which OCR may have set a column of the run apart; none if no figure is lacking.

    The pages before the one that shows our first page are another job's, and so are those after our last.
    """
    if alignment.listing.count() <= sum(bool(match.text) for match in alignment.matches):
        return range(0)
    ours, tops = alignment.listing.lines, alignment.printout.page_tops
    (first_i, first), (last_i, last) = alignment.pairs[0], alignment.pairs[-1]
    starts = [top for top in tops if top <= first and ours[first_i].page == ours[0].page]
    stops = [top for top in tops if top > last and ours[last_i].page == ours[-1].page]
    return range(max(starts, default=0), min(stops, default=len(alignment.printout.lines)))


def _stems(text: str) -> list[tuple[int, str]]:
    """Return two keys to look a number up by, so that one misread digit leaves one of them whole."""
    digits = significant_digits(text)
    return [(0, digits[:3]), (1, digits[3:7])]


def _unseen_by_stem(alignment: Alignment, line_pairs: Sequence[LinePair]) -> _ByStem:
    listing, pairs = alignment.listing, alignment.pairs
    partial = [pair for pair in line_pairs if not all(match.text for match in pair.matches)]
    seen = {match.figure for pair in partial for match in pair.matches if match.text}
    whole = {i for i, _ in pairs}.difference(pair.ours for pair in partial)
    unseen = defaultdict(list)
    for i in _near(pairs[0][0], pairs[-1][0], len(listing.texts)):
        if i in whole:
            continue
        for figure in listing.numbers_on(i):
            if figure not in seen and count_digits(figure.text) >= _LEAST_DIGITS:
                for stem in _stems(figure.text):
                    unseen[stem].append(figure)
    return unseen


def _distance(figure: OurFigure, stray: Stray) -> int | None:
    """Return the edit distance of their digits, if the two are too alike for chance.

    One digit in three may differ.
    """
    ours, theirs = significant_digits(figure.text), significant_digits(stray.text)
    telling, distance = len(mantissa_digits(figure.text)), edit_distance(ours, theirs)
    few_differ = telling >= 2 and distance <= (telling - 1) // 3
    only_zeros_differ = telling >= 3 and ours[: telling + 1] == theirs[: telling + 1]
    few_zeros_differ = only_zeros_differ and distance <= 1 + (len(ours) - telling) // 3
    start_alike = telling > _COMMON_START and ours[:_COMMON_START] == theirs[:_COMMON_START]
    return distance if few_differ or few_zeros_differ or start_alike else None


def _matched(
    alignment: Alignment, strays: list[Stray], unseen: _ByStem, extent: range
) -> dict[Stray, OurFigure]:
    """Give each stray an unseen figure: the most alike first, and of those the nearest to its own line."""
    pairs, offers = alignment.pairs, []
    for stray in strays:
        k = bisect_left(pairs, stray.line_index, key=lambda pair: pair[1])
        after, before = pairs[max(0, k - 1)][0], pairs[min(k, len(pairs) - 1)][0]
        for stem in _stems(stray.text):
            figures = unseen.get(stem, [])
            first = bisect_left(figures, after - _REACH, key=lambda figure: figure.line_index)
            for figure in figures[first : first + _MOST_CANDIDATES]:
                distance = _distance(figure, stray) if figure.line_index <= before + _REACH else None
                # Outside the run, a number that merely resembles ours may be another run's.
                if distance is not None and (stray.line_index in extent or distance <= 1):
                    away = max(0, after - figure.line_index, figure.line_index - before)
                    offers.append((distance, away, figure.line_index, figure.start, stray, figure))
    matched, taken = {}, set()
    for *_, stray, figure in sorted(offers, key=lambda offer: offer[:5]):
        if stray not in matched and figure not in taken:
            taken.add(figure)
            matched[stray] = figure
    return matched


def displaced_figures(alignment: Alignment, line_pairs: Sequence[LinePair]) -> Displaced:
    """Match stray numbers with the figures that their lines lack. `line_pairs` has all lines that differ."""
    keys, strays, extent = alignment.printout.keys, list(_strays(alignment, line_pairs)), _extent(alignment)
    matched = _matched(alignment, strays, _unseen_by_stem(alignment, line_pairs), extent)
    alone = {s for s in strays if s.line_index not in extent and keys[s.line_index] == squeezed(s.text)}
    reach = _our_pages(alignment) if alone else range(0)  # only on need, since it cuts up every line
    unexplained = [
        stray
        for stray in strays
        if stray not in matched
        and (stray.line_index in extent or (stray in alone and stray.line_index in reach))
        and len(mantissa_digits(stray.text)) >= _TELLING_DIGITS
        and value_of(squeezed(stray.text).lstrip(MARKS)) is not None
    ]
    return Displaced([FigureMatch(figure, *stray) for stray, figure in matched.items()], unexplained)
