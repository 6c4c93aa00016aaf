"""Pair the rows of a table of data by the data alone, so that only a guilty card is blamed.

Lines are first paired by all of their text. But after a lost card every later row has another item number and
other results, and the page headings fall elsewhere, so rows may be paired with their neighbours instead.
"""

from bisect import bisect_left
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from mrca.compare.align.alignment import Alignment
from mrca.compare.align.anchors import Pair
from mrca.compare.align.lines import likeness
from mrca.compare.listings import OurFigure, OurListing
from mrca.foundation.diagnostics import Place
from mrca.numerals.numbers import has_words, numbers_in, value_of

_UNPAIRED = 1.0  # the cost of a row that only one side has
_OTHER_DATA = 1.0  # the cost of a pair whose data differ; it rises by half if they all do
_OTHER_RESULTS = 0.001  # the most that results cost; they only choose among rows with equal data
_ALIKE_IN_A_COPY, _ALIKE_IN_A_SCAN = 0.5, 0.9  # this share of the rows must have equal data to be paired anew
_SLACK = 4  # rows by which the pairing may stray beyond the difference in the tables' lengths
_MOST_LOST = 30  # rows; if the lengths differ by more, pages are missing and not cards


def _is_row(text: str) -> bool:
    return not has_words(text) and any(map(str.isdigit, text))


def data_echoed(listing: OurListing, index: int) -> list[Place]:
    """Return the fields that a line echoes, if it is a row of data."""
    echoes = (figure for figure in listing.numbers_on(index) if figure.kind == "echo" and "." in figure.text)
    return [e.source for e in echoes if e.source and e.source.card] if _is_row(listing.texts[index]) else []


class _Row(NamedTuple):
    line: int
    key: str
    values: list[float]
    data: list[int]  # which of the values are data, in a row of ours


def _row(index: int, text: str, key: str, figures: list[OurFigure]) -> _Row:
    numbers = list(numbers_in(text))
    starts = {figure.start for figure in figures if figure.kind == "echo" and "." in figure.text}
    values = [float(value_of(number) or 0) for number, _ in numbers]
    return _Row(index, key, values, [k for k, (_, start) in enumerate(numbers) if start in starts])


def _cost(ours: _Row, theirs: _Row) -> float:
    if len(ours.values) != len(theirs.values):  # OCR may have broken a number
        return _OTHER_DATA if likeness(ours.key, theirs.key) > 0 else inf
    if wrong := sum(ours.values[k] != theirs.values[k] for k in ours.data):
        return _OTHER_DATA * (1 + wrong / len(ours.data) / 2)
    changes = (
        abs(a - b) / (abs(a) + abs(b)) for a, b in zip(ours.values, theirs.values, strict=True) if a != b
    )
    return _OTHER_RESULTS * sum(change for change in changes if change <= 1) / max(1, len(ours.values))


def _cheapest(ours: list[_Row], theirs: list[_Row]) -> list[tuple[_Row, _Row]]:
    """Return the pairing of least cost, as an edit distance finds it, near the diagonal only."""
    surplus = len(theirs) - len(ours)
    steps: dict[Pair, tuple[float, Pair]] = {(0, 0): (0.0, (0, 0))}
    for i in range(len(ours) + 1):
        for j in range(
            max(0, i + min(0, surplus) - _SLACK), min(len(theirs), i + max(0, surplus) + _SLACK) + 1
        ):
            moves = {(i - 1, j): _UNPAIRED, (i, j - 1): _UNPAIRED}
            if i and j:
                moves[i - 1, j - 1] = _cost(ours[i - 1], theirs[j - 1])
            if i or j:
                steps[i, j] = min((steps[a][0] + cost, a) for a, cost in moves.items() if a in steps)
    pairs, (i, j) = [], (len(ours), len(theirs))
    while i or j:
        earlier = steps[i, j][1]
        if earlier == (i - 1, j - 1):
            pairs.append((ours[i - 1], theirs[j - 1]))
        i, j = earlier
    return pairs[::-1]


def _tables(listing: OurListing) -> Iterator[range]:
    """Yield each stretch of lines from a first row of data to a last, with no other results between."""
    rows: list[int] = []
    for i, text in enumerate(listing.texts):
        if data_echoed(listing, i):
            rows.append(i)
        elif rows and (numbers := listing.numbers_on(i)) and (has_words(text) or "." in numbers[-1].text):
            yield range(rows[0], rows[-1] + 1)
            rows = []
    if rows:
        yield range(rows[0], rows[-1] + 1)


def _with_table_paired(
    alignment: Alignment, pairs: list[Pair], table: range, least_alike: float
) -> list[Pair]:
    listing, printout = alignment.listing, alignment.printout
    start, stop = bisect_left(pairs, (table.start, 0)), bisect_left(pairs, (table.stop, 0))
    if start == stop:
        return pairs
    # The printout's table may reach past headings, as far as the next figures that are paired.
    while start and not listing.numbers_on(pairs[start - 1][0]):
        start -= 1
    while stop < len(pairs) and not listing.numbers_on(pairs[stop][0]):
        stop += 1
    first = pairs[start - 1][1] + 1 if start else pairs[0][1]
    last = pairs[stop][1] if stop < len(pairs) else min(pairs[-1][1] + 1 + _SLACK, len(printout.lines))
    ours = [_row(i, listing.texts[i], listing.keys[i], listing.numbers_on(i)) for i in table]
    ours = [row for row in ours if _is_row(listing.texts[row.line]) and listing.numbers_on(row.line)]
    their_lines = (j for j in range(first, last) if _is_row(printout.texts[j]) and j not in alignment.taken)
    theirs = [_row(j, printout.texts[j], printout.keys[j], []) for j in their_lines]
    if abs(len(ours) - len(theirs)) > _MOST_LOST:
        return pairs
    if len(ours) == len(theirs) and sum(map(_cost, ours, theirs)) < 2 * _UNPAIRED:
        found = list(zip(ours, theirs, strict=True))
    else:
        found = _cheapest(ours, theirs)
    if sum(_cost(*rows) < _OTHER_DATA for rows in found) <= least_alike * min(len(ours), len(theirs)):
        return pairs  # other data altogether, or too much noise to tell
    rows = [(our_row.line, their_row.line) for our_row, their_row in found]
    our_lines, their_rows = {row.line for row in ours}, {row.line for row in theirs}
    their_order = [j for _, j in rows]
    headings = [
        (i, j)
        for i, j in pairs[start:stop]
        if i not in our_lines
        and j not in their_rows
        and bisect_left(rows, (i, 0)) == bisect_left(their_order, j)
    ]
    return [*pairs[:start], *sorted(rows + headings), *pairs[stop:]]


def paired_by_data(alignment: Alignment, scan: bool) -> Alignment | None:
    """Pair the rows of each table anew by their data. Return None if that changes no pair."""
    pairs = alignment.pairs
    if not pairs:
        return None
    for table in _tables(alignment.listing):
        pairs = _with_table_paired(alignment, pairs, table, _ALIKE_IN_A_SCAN if scan else _ALIKE_IN_A_COPY)
    if pairs == alignment.pairs:
        return None
    return Alignment(alignment.listing, alignment.printout, alignment.taken, pairs)
