"""Choose among runs that are nearly alike: a job was often run again with another title or option."""

from dataclasses import replace
from itertools import pairwise

from mrca.compare.allowances import Allowances
from mrca.compare.collation import Collation
from mrca.compare.comparison import Comparison, judged
from mrca.compare.printout import Printout
from mrca.compare.sheets import Sheet

_MOST_TWINS = 8
_TWINS_SHARE = 0.9  # of the figures


def _lines_of_the_run(comparison: Comparison) -> set[int]:
    return {j for _, j in comparison.collation.pairs} | {sighting.line for sighting in comparison.loose}


def _is_better(found: Comparison, best: Comparison) -> bool:
    ours, earlier = found.judgement, best.judgement
    is_whole = ours.compared >= _TWINS_SHARE * earlier.compared
    return is_whole and (ours.verdict == "same" or ours.agreeing > earlier.agreeing)


def _contested(best: Comparison, others: list[Comparison]) -> Comparison:
    """Inconclusive if an excerpt agrees, and in results in which another run does not."""
    doubtful = {s.figure for one in (best, *others) for s in one.doubtful if s.figure.kind == "result"}
    for excerpt in others if best.judgement.verdict != "same" else ():
        agreeing = {s.figure for s in excerpt.sightings} - {s.figure for s in excerpt.differing}
        if excerpt.judgement.verdict == "same" and excerpt.coverage and agreeing & doubtful:
            reason = (
                f"one run differs, but an excerpt of another agrees, from line {excerpt.coverage.first.line}"
            )
            return replace(best, contested=True).concluded("inconclusive", reason)
    return best


def _stretches(collation: Collation) -> list[range]:
    """Noise can make the pairing jump from one twin to the next. These are the twins that it has touched."""
    pairs, length = collation.pairs, len(collation.sheet.lines)
    landings = [b for a, b in pairwise(pairs) if 2 * (b[1] - a[1] - b[0] + a[0]) > len(pairs)]
    starts = [j - i for i, j in (pairs[0], *landings[:_MOST_TWINS])] if landings else []
    whole = [range(start - length // 10, start + length + length // 10) for start in starts]
    return whole + [range(j, j + length) for _, j in landings[:_MOST_TWINS]]


def best_of_twins(sheet: Sheet, printout: Printout, scan: bool, allowances: Allowances) -> Comparison:
    best = found = judged(Collation(sheet, printout), scan, allowances)
    others = []
    for stretch in _stretches(best.collation) if best.judgement.verdict != "same" else ():
        elsewhere = set(range(len(printout.lines))).difference(stretch)
        others.append(judged(Collation(sheet, printout, elsewhere), scan, allowances))
        if others[-1].judgement.verdict == "same" and _is_better(others[-1], best):
            return others[-1]
    taken: frozenset[int] = frozenset()
    for _ in range(_MOST_TWINS):
        taken |= _lines_of_the_run(found)
        is_room = 2 * (len(printout.lines) - len(taken)) > len(found.collation.pairs) > 0
        if best.judgement.verdict == "same" or not is_room:
            break
        found = judged(Collation(sheet, printout, taken), scan, allowances)
        others.append(found)
        if found.judgement.agreeing < _TWINS_SHARE * best.judgement.agreeing:
            break
        best = found if _is_better(found, best) else best
    return _contested(best, others) if others else best
