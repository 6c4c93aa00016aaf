"""Put a scan's pages in the order of our listing. Paper is shuffled, and file names need not follow it."""

from bisect import bisect_left, bisect_right
from itertools import groupby
from typing import NamedTuple

from mrca.compare.align.anchors import anchors, anchors_by_page
from mrca.compare.text.printout import Printout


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
