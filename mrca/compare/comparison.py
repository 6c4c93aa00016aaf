"""Compare one listing with one printout: align them, gather the evidence, and let the rules decide."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from mrca.compare.align.alignment import Alignment, FigureMatch, coverage
from mrca.compare.evidence.continuity import Adjacent
from mrca.compare.evidence.copies import Copy, may_be_misread
from mrca.compare.evidence.figures import Allowances, EchoedField, Figures, NoRun
from mrca.compare.evidence.ink import Ink, unsure_share
from mrca.compare.evidence.reruns import (
    Evidence,
    Sensitivities,
    allowances_for_functions,
    first_vague_run,
    hidden_datum,
)
from mrca.compare.evidence.scans import Scan
from mrca.compare.evidence.wording import has_unchecked_plot
from mrca.compare.findings import Coverage, Finding, Kind, Suspect, Tally, Tolerance, Verdict
from mrca.compare.listings import Key, OurFigure, OurListing
from mrca.compare.printout import Printout
from mrca.compare.rules import Rule, decide
from mrca.compare.runnable import RunnableDeck
from mrca.foundation.diagnostics import counted

# What other packages may take from here. That includes the types of a comparison's parts.
__all__ = [
    "Comparison",
    "EchoedField",
    "FigureMatch",
    "Key",
    "OurFigure",
    "Printout",
    "allowing_for_lost_functions",
    "compare",
]

# A scan lacks our run if no figure agrees, and fewer than this many stand where ours do.
_FIGURES_BY_CHANCE = 5


@dataclass(frozen=True)
class Comparison:
    """The verdict is never set: it follows from `evidence`, and changes only when evidence is added."""

    evidence: Evidence
    remarks: Sequence[str] = ()  # notes on the evidence that was added
    suspects: Sequence[Suspect] = ()

    def adding(self, remark: str = "", **evidence: Any) -> "Comparison":
        remarks = [remark, *self.remarks] if remark else self.remarks
        return replace(self, evidence=replace(self.evidence, **evidence), remarks=remarks)

    @property
    def figures(self) -> Figures:
        return self.evidence.figures

    @property
    def alignment(self) -> Alignment:
        return self.figures.alignment

    @property
    def scan(self) -> bool:
        return self.figures.is_scan

    @cached_property
    def _decision(self) -> tuple[Rule, str]:
        return decide(self.evidence)

    @property
    def rule(self) -> str:
        return self._decision[0].name

    @property
    def verdict(self) -> Verdict:
        return self._decision[0].verdict

    @property
    def reason(self) -> str:
        sentence, tally = self._decision[1], self.tally
        if self.verdict != "same":
            return "; ".join([sentence, *self._how_near()])
        if not sentence or not tally.is_whole:
            sentence = f"{sentence}; {tally.sentence()}" if sentence else tally.sentence()
        return sentence + self.caveats

    def _how_near(self) -> Iterator[str]:
        """Yield clauses that say how much agrees, so that a near miss is told from an unrelated printout."""
        figures, on_paper = self.figures, self.alignment.printout.paper is not None
        if figures.compared:
            agreeing, allowed, total = self.tally.agreeing, self.tally.allowed, figures.listing.count()
            more = f", and {allowed} more are allowed for" if allowed else ""
            yield "every figure agrees" if agreeing == total else f"{agreeing} of {total} figures agree{more}"
        if self.evidence.nearer_machine:
            yield "--machine {} fits far better, with {} agreeing".format(*self.evidence.nearer_machine)
        differences = self.differences
        real = [finding for finding in differences if not finding.is_in_last_digits]
        if differences and all(finding.is_in_last_digits for finding in self.findings):
            most = max(finding.ulps or 0 for finding in self.findings)
            yield f"the differences are all in last digits, by at most {counted(math.ceil(most), 'unit')}"
        if differences:
            yield (real or differences)[0].as_the_first(on_paper)
        is_typed = isinstance(figures, Copy) and self.rule == "text-differs" and may_be_misread(figures)
        if is_typed and real:
            yield "if this text was typed or read by OCR, use --scan"

    @cached_property
    def tally(self) -> Tally:
        figures = self.figures
        # Where OCR text is the same run, the figures that differ have passed as its noise.
        misread = figures.compared - figures.agreeing if self.verdict == "same" else 0
        return Tally(
            agreeing=figures.agreeing - figures.allowed - figures.unsettled,
            allowed=figures.allowed + misread,
            unsettled=figures.unsettled,
            differing=figures.compared - figures.agreeing - misread,
            unseen=max(0, figures.listing.count() - figures.compared),
        )

    @property
    def adjoins_more_output(self) -> bool:
        return self.figures.adjacent is Adjacent.MORE_OUTPUT

    @property
    def caveats(self) -> str:
        """The clauses that end the reason for a `same`, and say what that verdict does not cover."""
        if self.verdict != "same":
            return ""
        caveats = {
            "; but more output of this program adjoins the run: another job's, or that of lost cards": (
                self.adjoins_more_output
            ),
            "; but the copy has lost its spacing, so the columns of a plot went unchecked": (
                has_unchecked_plot(self.alignment)
            ),
            f"; but {self.evidence.stop}, so the rest of our listing went unchecked": self.evidence.stop,
            ", once the pages are put in order": self.evidence.pages_reordered,
            "; but this is an excerpt, which does not show the whole run": (
                self.scan and self.coverage and self.coverage.excerpt
            ),
        }
        return "".join(caveat for caveat, holds in caveats.items() if holds)

    @cached_property
    def _report(self) -> tuple[list[Finding], list[str]]:
        """Return the findings and the notes. They follow the verdict that the figures have without reruns."""
        bare = Comparison(Evidence(self.figures))
        return self.figures.report((self if self.evidence == bare.evidence else bare).verdict)

    @property
    def findings(self) -> list[Finding]:
        return self._report[0]

    @cached_property
    def differences(self) -> list[Finding]:
        """The findings that no misreading explains, in the order of our listing."""
        is_exact = isinstance(self.figures, Scan) and not self.figures.has_noise
        return _in_order([found for found in self.findings if found.kind != "likely misread" or is_exact])

    @property
    def notes(self) -> list[str]:
        return [*self.remarks, *self._report[1]]

    def total(self, kind: Kind) -> int:
        return sum(finding.kind == kind for finding in self.findings)

    @cached_property
    def _covered(self) -> tuple[Coverage | None, list[int]]:
        if not self.alignment.pairs:
            return None, list(range(len(self.alignment.printout.lines)))
        return coverage(self.alignment, self.figures.displaced, self.scan)

    @property
    def coverage(self) -> Coverage | None:
        return self._covered[0]

    @property
    def other_lines(self) -> list[int]:
        """The indices of the printout's lines that are no part of the run."""
        return self._covered[1]


def _in_order(findings: list[Finding]) -> list[Finding]:
    """Sort findings by their place in our listing. A line that only they have stays where it is."""
    lines, line = {}, 0
    for finding in findings:
        lines[finding] = line = finding.ours.line if finding.ours else line
    return sorted(findings, key=lines.__getitem__)


def compare(
    listing: OurListing, printout: Printout, scan: bool, tolerance: Tolerance, taken: Collection[int] = ()
) -> Comparison:
    """Compare the first run that is found outside the printout's `taken` lines."""
    return compare_aligned(Alignment(listing, printout, taken), scan, tolerance, {})


def compare_aligned(
    alignment: Alignment, scan: bool, tolerance: Tolerance, sensitivities: Sensitivities
) -> Comparison:
    """`sensitivities` says how far each figure may differ because a library function is lost."""
    allowances = Allowances(alignment.listing, tolerance, sensitivities)
    if not scan:
        return Comparison(Evidence(Copy(alignment, allowances)))
    figures: Figures | None = None
    if (paper := alignment.printout.paper) and (unsure := unsure_share(alignment)) is not None:
        figures = Ink(alignment, allowances, paper, unsure)
    elif alignment.pairs:
        figures = Scan(alignment, allowances)
    if figures and (
        figures.agreeing or not alignment.listing.count() or figures.compared >= _FIGURES_BY_CHANCE
    ):
        return Comparison(Evidence(figures))
    return Comparison(Evidence(NoRun(alignment, allowances)))


def allowing_for_lost_functions(deck: RunnableDeck, strict: Comparison, tolerance: Tolerance) -> Comparison:
    """Compare again, allowing for a library function of the original that was a unit off ours.

    If the figures then agree, test that no allowance is wide enough to hide a wrong datum.
    """
    comparison = _with_allowances(deck, strict, tolerance)
    if comparison.verdict == "same" and (datum := hidden_datum(deck, comparison.figures)):
        return comparison.adding(hidden_datum=datum)
    return comparison


def _with_allowances(deck: RunnableDeck, strict: Comparison, tolerance: Tolerance) -> Comparison:
    def allowing(allowances: Sensitivities) -> Comparison:
        return compare_aligned(strict.alignment, strict.scan, tolerance, allowances) if allowances else strict

    if strict.verdict == "same" or not strict.figures.differing:
        return strict
    allowances = allowances_for_functions(deck, lambda allowances: allowing(allowances).verdict)
    lenient = allowing(allowances)
    names = " or ".join(name.upper() for name in sorted(deck.functions))
    if not (allowed := lenient.figures.agreeing - strict.figures.agreeing):
        return lenient
    remark = (
        f"the original's {names} is lost, and ours may be a unit off; "
        f"what nudging it changes is allowed for in {counted(allowed, 'figure')}"
    )
    vague_run = first_vague_run(allowances, (match.figure.run for match in strict.figures.doubtful))
    return lenient.adding(remark, lost_functions=names, vague_run=vague_run)


# Choose among runs that are nearly alike, since a job was often run again with another title or option.

_MOST_RUNS = 8  # further runs that are tried, to bound the work
_LEAST_EXCERPT = 0.2  # another run is looked for only if there is room for this share of it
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
    taken: set[int] = set()
    for _ in range(_MOST_RUNS):
        for lines in _runs_touched(found.alignment):
            elsewhere = set(range(len(printout.lines))).difference(lines)
            others.append(compare(listing, printout, scan, tolerance, elsewhere))
            if others[-1].verdict == "same" and _is_better(others[-1], best):
                return others[-1]
        taken = taken.union(
            (j for _, j in found.alignment.pairs), (m.line_index for m in found.figures.displaced)
        )
        if not len(printout.lines) - len(taken) > _LEAST_EXCERPT * len(found.alignment.pairs) > 0:
            break
        found = compare(listing, printout, scan, tolerance, taken)
        others.append(found)
        if found.figures.agreeing < _NEARLY_ALL * best.figures.agreeing:
            break
        best = found if _is_better(found, best) else best
        if best.verdict == "same":
            return best
    line = _agreeing_excerpt(best, others)
    return best.adding(agreeing_excerpt=line) if line else best
