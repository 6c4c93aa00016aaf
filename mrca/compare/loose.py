"""Find the figures of a scan that are not on their lines: OCR may read a table by columns, or in pieces."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from mrca.compare.collation import Collation, Sighting
from mrca.compare.glyphs import MARKS, count_digits, edit_distance, folded, squeezed
from mrca.compare.numbers import value_of, without_furniture
from mrca.printer.listing import Figure

_LOOSE_WORD = re.compile(rf"(?:[{re.escape(MARKS)}]{{1,2}} ){{0,2}}[^\s=]+")
_FRAGMENT = re.compile(rf"[{re.escape(MARKS)}]{{1,2}}[0-9]{{2,}}")
_REACH = 150  # lines, of either side, by which a figure may have strayed
_LEAST_DIGITS = 4
_TELLING_DIGITS = 5  # apart from zeros at either end
_COMMON_START = 4  # digits, by which a figure that goes on otherwise is still known
_MOST_CANDIDATES = 30


class Stray(NamedTuple):
    text: str
    line: int
    start: int


class Loose(NamedTuple):
    """`unexplained` has long, clean numbers in the run, or in a column near it, that are not ours."""

    sightings: list[Sighting]
    unexplained: list[Stray]
    fragments: int  # lines near the run that are one piece of a number, and no figure's


def _digits(text: str) -> str:
    return re.sub("[^0-9]", "", folded(text)).lstrip("0")


def _informative(text: str) -> int:
    mantissa = re.split("E|(?<=[0-9])[-+]", folded(text))[0]
    return len(_digits(mantissa).rstrip("0"))


def _is_numbers(text: str) -> bool:
    return 2 * count_digits(text) >= len(squeezed(text))


def _strays(collation: Collation) -> Iterator[Stray]:
    """In the lines near the run, the numbers that no figure has claimed."""
    texts, (_, first), (_, last) = collation.printout.texts, collation.pairs[0], collation.pairs[-1]
    claimed = {cut.theirs: cut.sightings for cut in collation.cuts}
    for j in range(max(0, first - _REACH), min(len(texts), last + _REACH)):
        text = "" if j in collation.taken else without_furniture(texts[j])
        for _, seen, _, start in claimed.get(j, ()):
            text = text[:start] + " " * len(seen) + text[start + len(seen) :]
        for word in _LOOSE_WORD.finditer(text):
            if count_digits(word[0]) >= _LEAST_DIGITS and _is_numbers(word[0]):
                yield Stray(word[0], j, word.start())


def _extent(collation: Collation) -> range:
    """The run's lines, and any table that touches them where our listing goes on."""
    texts, (first_i, first), (last_i, last) = (
        collation.printout.texts,
        collation.pairs[0],
        collation.pairs[-1],
    )
    while first_i and first and _is_numbers(texts[first - 1]):
        first -= 1
    while last_i + 1 < len(collation.sheet.texts) and last + 1 < len(texts) and _is_numbers(texts[last + 1]):
        last += 1
    return range(first, last + 1)


def _stems(digits: str) -> list[tuple[int, str]]:
    return [(0, digits[:3]), (1, digits[3:7])]


def _distance(figure: Figure, stray: Stray) -> int | None:
    """None unless the two are too alike for chance."""
    ours, theirs, informative = _digits(figure.text), _digits(stray.text), _informative(figure.text)
    distance = edit_distance(ours, theirs)
    padding = len(ours) - informative
    if distance <= (informative - 1) // 3 and informative >= 2:
        return distance
    if (
        distance <= 1 + padding // 3
        and informative >= 3
        and ours[: informative + 1] == theirs[: informative + 1]
    ):
        return distance  # noise in the zeros
    if informative > _COMMON_START and ours[:_COMMON_START] == theirs[:_COMMON_START]:
        return distance
    return None


def loose_figures(collation: Collation) -> Loose:
    sheet, pairs = collation.sheet, collation.pairs
    seen = {sighting.figure for cut in collation.cuts for sighting in cut.sightings if sighting.text}
    waiting: dict[tuple[int, str], list[Figure]] = defaultdict(list)
    whole = {cut.ours for cut in collation.cuts if all(sighting.text for sighting in cut.sightings)}
    for i in range(max(0, pairs[0][0] - _REACH), min(len(sheet.texts), pairs[-1][0] + _REACH)):
        for figure in () if i in whole else sheet.figures_on(i):
            if not (figure.worded or figure.kind == "furniture" or figure in seen):
                for stem in (
                    _stems(_digits(figure.text)) if count_digits(figure.text) >= _LEAST_DIGITS else ()
                ):
                    waiting[stem].append(figure)
    their_lines, extent = [j for _, j in pairs], _extent(collation)
    strays, offers = list(_strays(collation)), []
    for stray in strays:
        k = bisect_left(their_lines, stray.line)
        after, before = pairs[max(0, k - 1)][0], pairs[min(k, len(pairs) - 1)][0]
        for stem in _stems(_digits(stray.text)):
            figures = waiting.get(stem, [])
            first = bisect_left(figures, after - _REACH, key=lambda figure: figure.line)
            for figure in figures[first : first + _MOST_CANDIDATES]:
                distance = _distance(figure, stray) if figure.line <= before + _REACH else None
                # Outside the run, a number that merely resembles ours may be another run's.
                if distance is not None and (stray.line in extent or distance <= 1):
                    away = max(0, after - figure.line, figure.line - before)
                    offers.append((distance, away, figure.line, figure.column, stray, figure))
    sightings: dict[Stray, Sighting] = {}
    for *_, stray, figure in sorted(offers, key=lambda offer: offer[:5]):
        if stray not in sightings and figure not in seen:
            seen.add(figure)
            sightings[stray] = Sighting(figure, *stray)
    unexplained = [
        stray
        for stray in strays
        if stray not in sightings
        and (stray.line in extent or collation.printout.keys[stray.line] == squeezed(stray.text))
        and _informative(stray.text) >= _TELLING_DIGITS
        and value_of(squeezed(stray.text).lstrip(MARKS)) is not None
    ]
    taken = {*their_lines, *(stray.line for stray in sightings)}
    near = range(max(0, extent.start - _REACH), min(len(collation.printout.keys), extent.stop + _REACH))
    fragments = sum(bool(_FRAGMENT.fullmatch(collation.printout.keys[j])) for j in near if j not in taken)
    return Loose(list(sightings.values()), unexplained, fragments)
