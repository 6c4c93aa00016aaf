"""What every kind of printout tells of our figures. `Copy`, `Ink` and `Scan` each add their own evidence."""

from collections.abc import Sequence, Set
from functools import cached_property

from mrca.compare.align.alignment import Alignment, FigureMatch
from mrca.compare.evidence.adjacent_output import Adjacent, adjacent_output
from mrca.compare.evidence.allowances import Allowances
from mrca.compare.evidence.echoes import EchoedField, echoed_fields
from mrca.compare.findings import Finding, Verdict
from mrca.compare.text.listings import OurFigure

ENOUGH_DIGITS = 20  # so many digits of results must agree before a part of a run can be called ours


class Figures:
    is_scan = True
    has_noise = False  # whether a character that looks sure may be misread, as in most OCR text
    compared = agreeing = 0  # figures; the second counts all that pass, the allowed and the unsettled too
    allowed = 0  # those that pass by a tolerance, for a lost function, or as OCR may have spelled them
    allowed_figures: Set[OurFigure] = frozenset()  # those of them that pass by an allowance
    unsettled = 0  # those whose ink could be ours or not
    unsettled_figures: Set[OurFigure] = frozenset()
    differing: Sequence[FigureMatch] = ()  # those that do not agree, the least like a misreading first
    doubtful: Sequence[FigureMatch] = ()  # those of them that a misreading explains poorly
    displaced: Sequence[FigureMatch] = ()  # those that were found off their lines

    def __init__(self, alignment: Alignment, allowances: Allowances) -> None:
        self.alignment, self.listing, self.printout = alignment, alignment.listing, alignment.printout
        self.allowances = allowances

    @property
    def is_proof(self) -> bool:
        """Whether enough agrees to show that this is the run. Without that, no verdict is `same`."""
        return False

    @cached_property
    def shown(self) -> list[FigureMatch]:
        """Every figure for which the printout has some text, agreeing or not."""
        return [match for match in (*self.alignment.matches, *self.displaced) if match.text]

    @cached_property
    def differing_figures(self) -> set[OurFigure]:
        return {match.figure for match in self.differing}

    @cached_property
    def adjacent(self) -> Adjacent:
        return adjacent_output(self.alignment)

    @cached_property
    def echoed_otherwise(self) -> list[EchoedField]:
        matches = self.differing if self.has_noise else self._never_as_ours(self.differing)
        return echoed_fields(self.alignment, matches, self.has_noise)

    def _never_as_ours(self, differing: Sequence[FigureMatch]) -> list[FigureMatch]:
        """Leave out the echoes that are right elsewhere. The wrong one then stands in another row's place."""

        def echo(figure: OurFigure) -> tuple[object, str]:
            return figure.source, figure.text  # a shorter echo may be right where a longer one is wrong

        shown = (match.figure for match in self.shown) if differing else ()
        right = {echo(f) for f in shown if f.kind == "echo" and f not in self.differing_figures}
        return [match for match in differing if echo(match.figure) not in right]

    def report(self, verdict: Verdict) -> tuple[list[Finding], list[str]]:
        """Return the findings and the notes that go with this verdict."""
        return [], []


class NoRun(Figures):
    """A scan in which our run was not found."""
