"""Undo what does not count in a comparison: wrapped lines, shuffled pages, NAMELISTs' layout, tracebacks."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from mrca.compare.align.anchors import anchors, anchors_by_page
from mrca.compare.printout import Line, PrintedGroup, Printout, groups_in, is_fault_message

# Lines that a terminal, an editor or mail has wrapped, even in the middle of a number.
#
# Lines are joined where that gives a line of ours. Lines with other figures are joined where the first is
# full, and the whole has the form of a line of ours that is too wide for the copy.

_MOST_PIECES = 4  # into which one line may have been wrapped
_WIDEST_GAP = 12  # blanks between two figures, which the wrapping may have dropped
_VALUES = re.compile(r"E[-+][0-9]+|[-+0-9]+")


def _form(key: str) -> str:
    """Return what stays of a line when its figures change: its words and its decimal points."""
    return _VALUES.sub("", key)


def _joins(theirs: Printout, starts: list[int], is_whole: Callable[[int, int], bool]) -> dict[int, int]:
    """Return the index at which each wrapped line starts, and the index after its last piece."""
    joins, end = {}, 0
    for start in starts:
        stops = range(start + 2, min(start + _MOST_PIECES, len(theirs.keys)) + 1)
        if start >= end and (stop := next((stop for stop in stops if is_whole(start, stop)), 0)):
            joins[start] = end = stop
    return joins


def _joined(pieces: list[Line], width: int) -> Line:
    return pieces[0]._replace(text="".join(piece.text.ljust(width) for piece in pieces).rstrip())


def rejoined(ours: Printout, theirs: Printout) -> Printout:
    """Return the printout with its wrapped lines joined, or the very same object if it has none."""
    keys, lines, known = theirs.keys, theirs.lines, set(ours.keys)
    strange = [j for j, key in enumerate(keys) if key not in known]
    if not strange:
        return theirs
    joins = _joins(theirs, strange, lambda start, stop: "".join(keys[start:stop]) in known)
    # The first line of a page has a blank for its form feed, which may make it a column longer.
    width = max(len(lines[j].text) - (lines[j].page != lines[j - 1].page and j > 0) for j in joins or strange)
    absent = known.difference(keys)
    wide = (
        key for key, text in zip(ours.keys, ours.texts, strict=True) if key in absent and len(text) > width
    )
    forms = set(map(_form, wide))
    settled = {j for start, stop in joins.items() for j in range(start, stop)}

    def is_wrapped(start: int, stop: int) -> bool:
        is_full = len(lines[start].text) + len(lines[start + 1].text.split()[0]) >= width - _WIDEST_GAP
        is_unbroken = lines[stop - 1].number - lines[start].number == stop - 1 - start
        is_free = settled.isdisjoint(range(start, stop)) and len(lines[start].text) <= width + 1
        return is_full and is_unbroken and is_free and _form("".join(keys[start:stop])) in forms

    # Without one sure join, the lines may be narrow only because their blanks were squeezed.
    if forms and (joins or any("   " in lines[j].text for j in strange)):
        joins |= _joins(theirs, strange, is_wrapped)
    if not joins:
        return theirs
    later_pieces = {j for start, stop in joins.items() for j in range(start + 1, stop)}
    joined = Printout(
        [
            _joined(list(lines[j : joins[j]]), width) if j in joins else line
            for j, line in enumerate(lines)
            if j not in later_pieces
        ]
    )
    joined.is_respaced = True
    return joined


# Pages out of order. Paper gets shuffled, and the names of a scan's files need not follow its pages.


class _Placed(NamedTuple):
    """The first and the last of our lines that a page surely shows, and its index in the printout."""

    first: int
    last: int
    page: int


def _placed_pages(ours: Printout, theirs: Printout, tops: list[int]) -> tuple[list[_Placed], list[_Placed]]:
    """Return the pages that are in order, and those that are not. A page's second scan is in neither."""

    def page_of(line: int) -> int:
        return bisect_right(tops, line) - 1

    chains = anchors_by_page(ours, theirs)
    firm = set(anchors(ours, theirs))
    in_turn, strays = [], []
    shown: set[int] = set()
    firm_on = {page: list(pairs) for page, pairs in groupby(sorted(firm), lambda pair: page_of(pair[1]))}
    # A table that is printed twice fits two places equally well. Its page stays where it is.
    chains = [max(firm_on.get(page_of(chain[0][1]), []), chain, key=len) for chain in chains]
    for chain in sorted(chains, key=firm.isdisjoint):
        page = _Placed(chain[0][0], chain[-1][0], page_of(chain[0][1]))
        if not firm.isdisjoint(chain):
            in_turn.append(page)
        elif 2 * sum(i in shown for i, _ in chain) < len(chain):
            strays.append(page)
        shown.update(range(page.first, page.last + 1))
    return sorted(in_turn), sorted(strays)


def in_our_order(ours: Printout, theirs: Printout) -> Printout:
    """Move each misplaced page next to the page nearest to it in our listing.

    If there is none to move, the very same object is returned.
    """
    tops = sorted(theirs.page_tops)
    in_turn, strays = _placed_pages(ours, theirs, tops) if len(tops) > 1 else ([], [])
    if not (in_turn and strays):
        return theirs
    places = {page: (float(page), 0) for page in range(len(tops))}
    for stray in strays:
        k = bisect_left(in_turn, stray)
        follows = k == len(in_turn) or (
            k > 0 and stray.first - in_turn[k - 1].last < in_turn[k].first - stray.last
        )
        places[stray.page] = in_turn[k - 1].page + 0.25 if follows else in_turn[k].page - 0.25, stray.first
    order = sorted(places, key=places.__getitem__)
    if order == list(places):
        return theirs
    ends = [*tops[1:], len(theirs.lines)]
    turns = [j for page in order for j in range(tops[page], ends[page])]
    return Printout([theirs.lines[j] for j in turns], turns, theirs.paper)


# NAMELIST groups that another site laid out in its own way.


def _laid_out(group: PrintedGroup, model: PrintedGroup, ours: Printout, theirs: Printout) -> Iterator[Line]:
    """Yield their group in the order of ours, and with as many values to a line."""
    yield theirs.lines[group.lines[0]]._replace(text=ours.texts[model.lines[0]])
    for variable in {**model.values, **group.values}:
        values = group.values.get(variable, [])
        our_lines = [index for _, index in model.values.get(variable, [])]
        count = our_lines.count(our_lines[0]) if our_lines else len(values) or 1
        for first in range(0, len(values), count):
            name = "" if first else f"{variable} ="
            text = "".join(f" {value}," for value, _ in values[first : first + count])
            yield theirs.lines[values[first][1]]._replace(text=name + text)
    yield theirs.lines[group.lines[-1]]._replace(text=ours.texts[model.lines[-1]])


def with_our_layout(ours: Printout, our_groups: list[PrintedGroup], theirs: Printout) -> Printout:
    """Return the printout with its groups laid out as ours are, or the very same object if none needs it.

    New lines no longer fit the ink, so a scan's group is left alone if it has as many lines as ours.
    """
    models = {group.name: group for group in our_groups}
    if not models:
        return theirs
    lines, done = list[Line](), 0
    for group in groups_in(theirs):
        model = models.get(group.name)
        if model and not (theirs.paper and len(group.lines) == len(model.lines)):
            lines += [*theirs.lines[done : group.lines.start], *_laid_out(group, model, ours, theirs)]
            done = group.lines.stop
    return Printout([*lines, *theirs.lines[done:]]) if done else theirs


# The addresses in FORTRAN G's messages, and its tracebacks. They say where the job lay in storage.

_ADDRESSES = re.compile(r" *OLD PSW\b.*")
_TRACEBACK_HEADING = re.compile(r" *TRACEBACK\b")
_TRACEBACK_ROW = re.compile(r" *(?:\S+(?: +\w{1,5})?(?: +\w{8}){4}|ENTRY POINT *= *\w+) *")


def without_addresses(ours: Printout, theirs: Printout) -> Printout:
    """Return the printout with its faults reported as ours are, or the very same object if it has none.

    A listing file may have addresses too, and a line that it has is left alone.
    """
    if not any(map(is_fault_message, theirs.texts)):
        return theirs
    known, lines, in_traceback = set(ours.keys), [], False
    for line, text, key in zip(theirs.lines, theirs.texts, theirs.keys, strict=True):
        in_traceback = bool(
            _TRACEBACK_HEADING.match(text) or (in_traceback and _TRACEBACK_ROW.fullmatch(text))
        )
        if is_fault_message(text) and key not in known:
            lines.append(line._replace(text=_ADDRESSES.sub("", text)))
        elif key in known or not in_traceback:
            lines.append(line)
    cleared = Printout(lines, paper=theirs.paper)
    cleared.is_respaced = theirs.is_respaced
    return cleared
