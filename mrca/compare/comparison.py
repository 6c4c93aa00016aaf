"""A listing against a printout, from finding the run to the verdict."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from mrca.compare import faithful, scanned
from mrca.compare.allowances import Allowances
from mrca.compare.collation import Collation, Sighting
from mrca.compare.coverage import coverage
from mrca.compare.findings import Coverage, Judgement, Suspect, Verdict
from mrca.compare.loose import loose_figures
from mrca.compare.surroundings import Neighbour, neighbour

_LONG_NUMBER = re.compile(r"[0-9]*\.[0-9]{4,}")
_LEGIBLE_NUMBERS = 10
_FIGURES_BY_CHANCE = 5


@dataclass(frozen=True)
class Comparison:
    """`differing` has the figures that do not agree, the least like a misreading first.

    `doubtful` has those of them that a misreading explains poorly. In a faithful copy that is all.
    """

    collation: Collation
    scan: bool
    judgement: Judgement
    differing: Sequence[Sighting] = ()
    doubtful: Sequence[Sighting] = ()
    loose: Sequence[Sighting] = ()
    misreadings: float = 0.0  # to be expected in a digit
    suspects: Sequence[Suspect] = ()
    contested: bool = False  # another run in the printout speaks against this one's verdict
    deck: str = ""  # its name, if ours is one

    def concluded(self, verdict: Verdict, reason: str) -> "Comparison":
        return replace(self, judgement=self.judgement._replace(verdict=verdict, reason=reason))

    def noted(self, note: str) -> "Comparison":
        return replace(self, judgement=self.judgement._replace(notes=[note, *self.judgement.notes]))

    @cached_property
    def sightings(self) -> list[Sighting]:
        placed = (sighting for cut in self.collation.cuts for sighting in cut.sightings)
        return [sighting for sighting in (*placed, *self.loose) if sighting.text]

    @cached_property
    def _covered(self) -> tuple[Coverage | None, list[int]]:
        if not self.collation.pairs:
            return None, list(range(len(self.collation.printout.lines)))
        return coverage(self.collation, self.loose, self.scan)

    @property
    def coverage(self) -> Coverage | None:
        return self._covered[0]

    @property
    def other_lines(self) -> list[int]:
        """The indices of the printout's lines that are no part of the run."""
        return self._covered[1]


def _absent(collation: Collation) -> Comparison:
    legible = sum(len(_LONG_NUMBER.findall(text)) for text in collation.printout.texts) >= _LEGIBLE_NUMBERS
    if legible:
        judgement = Judgement("different", "the run is not in this printout", 0, 0, [], [])
    else:
        judgement = Judgement(
            "inconclusive", "the scan has neither our run nor enough legible figures", 0, 0, [], []
        )
    return Comparison(collation, True, judgement)


def _amid_its_neighbours(comparison: Comparison) -> Comparison:
    match neighbour(comparison.collation):
        case Neighbour.LATER_PART:
            reason = (
                "the printout goes on where our listing ends, without ending the job; the deck may lack cards"
            )
            return comparison.concluded("inconclusive" if comparison.scan else "different", reason)
        case Neighbour.EARLIER_PART:
            reason = "the job seems to have begun before our listing does; the deck may lack cards"
            return comparison.concluded("inconclusive", reason)
        case Neighbour.MORE_OUTPUT:
            reason = "but more output of this program adjoins the run: another job's, or that of lost cards"
            return comparison.concluded("same", f"{comparison.judgement.reason}; {reason}")
    return comparison


def judged(collation: Collation, scan: bool, allowances: Allowances) -> Comparison:
    comparison = _of_the_run(collation, scan, allowances._replace(drops_zeros=collation.sheet.drops_zeros))
    return _amid_its_neighbours(comparison) if comparison.judgement.verdict == "same" else comparison


def _of_the_run(collation: Collation, scan: bool, allowances: Allowances) -> Comparison:
    if not scan:
        judgement, differing = faithful.judge(collation, allowances)
        return Comparison(collation, scan, judgement, differing, differing)
    if not collation.pairs:
        return _absent(collation)
    loose = loose_figures(collation)
    weighing = scanned.weigh(collation, loose, allowances)
    if weighing.judgement.compared < _FIGURES_BY_CHANCE and not weighing.judgement.agreeing:
        return _absent(collation)
    return Comparison(
        collation,
        scan,
        weighing.judgement,
        weighing.differing,
        weighing.doubtful,
        loose.sightings,
        weighing.misreadings,
    )
