"""Put a scan's pages in the order of our listing. Paper is shuffled, and file names need not follow it."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from typing import NamedTuple

from mrca.compare.anchors import anchors, anchors_by_page
from mrca.compare.comparison import Comparison
from mrca.compare.printout import Printout


class _Placed(NamedTuple):
    """A page, by its turn in the printout, with the first and the last of our lines that it surely shows."""

    first: int
    last: int
    page: int


def _placed_pages(ours: Printout, theirs: Printout, tops: list[int]) -> tuple[list[_Placed], list[_Placed]]:
    """Those in their turn, and those that show a part of our listing which no other does."""

    def page_of(line: int) -> int:
        return bisect_right(tops, line) - 1

    chains = anchors_by_page(ours, theirs)
    firm = set(anchors(ours, theirs))
    in_turn, strays = [], []
    shown: set[int] = set()
    for chain in sorted(chains, key=firm.isdisjoint):
        page = _Placed(chain[0][0], chain[-1][0], page_of(chain[0][1]))
        if not firm.isdisjoint(chain):
            in_turn.append(page)
        elif 2 * sum(i in shown for i, _ in chain) < len(chain):
            strays.append(page)
        shown.update(range(page.first, page.last + 1))
    return sorted(in_turn), sorted(strays)


def in_our_order(ours: Printout, theirs: Printout) -> Printout:
    """The very same printout if no page is out of turn. One that is goes beside its nearer neighbour."""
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
    return Printout([theirs.lines[j] for j in turns], turns)


def in_any_page_order(
    ours: Printout, theirs: Printout, compare: Callable[[Printout], Comparison]
) -> Comparison:
    """A page that is out of turn, and alone in differing, may as well be of another run on such data."""
    ordered = in_our_order(ours, theirs)
    comparison = compare(ordered)
    if ordered is theirs:
        return comparison
    verdict, reason = comparison.judgement[:2]
    if verdict == "different" and compare(theirs).judgement.verdict == "same":
        reason = "a page that stands out of turn differs; it may be this run's or another's"
        return comparison.concluded("inconclusive", reason)
    if verdict == "same":
        comparison = comparison.concluded(verdict, f"{reason}, once the pages are put in order")
    return comparison.noted("some pages stand out of turn, and were compared in the order of ours")
