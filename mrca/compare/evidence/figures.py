"""What every kind of printout tells of our figures. `Copy`, `Ink` and `Scan` each add their own evidence."""

from collections.abc import Sequence, Set
from functools import cached_property

from mrca.compare.align.alignment import Alignment, FigureMatch
from mrca.compare.evidence.adjacent_output import Adjacent, adjacent_output
from mrca.compare.evidence.echoes import EchoedField, echoed_fields
from mrca.compare.findings import Finding, Verdict
from mrca.compare.text.listings import OurFigure


class Figures:
    is_scan = True
    has_noise = False  # whether a character that looks sure may be misread, as in most OCR text
    compared = agreeing = 0  # figures; the second counts all that pass, the allowed and the unsettled too
    allowed = 0  # those that pass by a tolerance, for a lost function, or as OCR may have spelled them
    unsettled = 0  # those whose ink could be ours or not
    unsettled_figures: Set[OurFigure] = frozenset()
    differing: Sequence[FigureMatch] = ()  # those that do not agree, the least like a misreading first
    doubtful: Sequence[FigureMatch] = ()  # those of them that a misreading explains poorly
    displaced: Sequence[FigureMatch] = ()  # those that were found off their lines

    def __init__(self, alignment: Alignment) -> None:
        self.alignment, self.listing, self.printout = alignment, alignment.listing, alignment.printout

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
        return echoed_fields(self.alignment, self.differing, self.is_scan)

    def report(self, verdict: Verdict) -> tuple[list[Finding], list[str]]:
        """Return the findings and the notes that go with this verdict."""
        return [], []


class NoRun(Figures):
    """A scan in which our run was not found."""
