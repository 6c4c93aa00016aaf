"""Choose among runs that are nearly alike: a job was often run again with another title or option."""

from itertools import pairwise

from mrca.compare.align.alignment import Alignment
from mrca.compare.comparison import Comparison, compare
from mrca.compare.findings import Tolerance
from mrca.compare.text.listings import OurListing
from mrca.compare.text.printout import Printout

_MOST_RUNS = 8  # further runs that are tried, to bound the work
_NEARLY_ALL = 0.9  # a repeat shows at least this share of the figures that the best run does


def _is_better(found: Comparison, best: Comparison) -> bool:
    is_whole = found.figures.compared >= _NEARLY_ALL * best.figures.compared
    return is_whole and (found.verdict == "same" or found.figures.agreeing > best.figures.agreeing)


def _agreeing_excerpt(best: Comparison, others: list[Comparison]) -> int | None:
    """Return the first line of an excerpt that agrees in the very results in which another run differs."""
    doubtful = {
        m.figure for one in (best, *others) for m in one.figures.doubtful if m.figure.kind == "result"
    }
    for excerpt in others:
        agreeing = {m.figure for m in excerpt.figures.shown} - excerpt.figures.differing_figures
        if excerpt.verdict == "same" and excerpt.coverage and agreeing & doubtful:
            return excerpt.coverage.first.line
    return None


def _runs_touched(alignment: Alignment) -> list[range]:
    """Noise can make the pairing jump from one run to the next. Return the lines of each run that it used."""
    pairs, length = alignment.pairs, len(alignment.listing.lines)
    landings = [b for a, b in pairwise(pairs) if 2 * (b[1] - a[1] - b[0] + a[0]) > len(pairs)][:_MOST_RUNS]
    starts = [j - i for i, j in (pairs[0], *landings)] if landings else []
    whole = [range(start - length // 10, start + length + length // 10) for start in starts]
    return whole + [range(j, j + length) for _, j in landings]


def best_run(listing: OurListing, printout: Printout, scan: bool, tolerance: Tolerance) -> Comparison:
    """Compare the run that is found first, and if it differs, its repeats elsewhere in the printout."""
    best = found = compare(listing, printout, scan, tolerance)
    if best.verdict == "same":
        return best
    others = []
    for lines in _runs_touched(best.alignment):
        elsewhere = set(range(len(printout.lines))).difference(lines)
        others.append(compare(listing, printout, scan, tolerance, elsewhere))
        if others[-1].verdict == "same" and _is_better(others[-1], best):
            return others[-1]
    taken: set[int] = set()
    for _ in range(_MOST_RUNS):
        taken = taken.union(
            (j for _, j in found.alignment.pairs), (m.line_index for m in found.figures.displaced)
        )
        if not 2 * (len(printout.lines) - len(taken)) > len(found.alignment.pairs) > 0:
            break  # there is no room for half of another run
        found = compare(listing, printout, scan, tolerance, taken)
        others.append(found)
        if found.figures.agreeing < _NEARLY_ALL * best.figures.agreeing:
            break
        best = found if _is_better(found, best) else best
        if best.verdict == "same":
            return best
    line = _agreeing_excerpt(best, others)
    return best.adding(agreeing_excerpt=line) if line else best
