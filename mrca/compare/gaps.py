"""What one side has amid the run and the other lacks, where a scan's faults do not account for it."""

from collections.abc import Iterator

from mrca.compare.collation import Collation
from mrca.compare.glyphs import count_digits, squeezed
from mrca.compare.loose import Loose, Stray
from mrca.printer.listing import Figure

_FIGURES_OF_A_TABLE = 8
_LONG_FIGURE = 5  # digits


def foreign_table(collation: Collation, loose: Loose) -> Stray | None:
    """The first of many long figures that stand where we have none, and are no second scan of a page."""
    sheet = collation.sheet
    found = {sighting.figure for sighting in loose.sightings}
    unseen, bare_lines = 0, set[int]()
    for ours, theirs in collation.gaps():
        figures = (figure for i in ours for figure in sheet.figures_on(i) if figure not in found)
        lacking = sum(count_digits(figure.text) >= _LONG_FIGURE for figure in figures)
        unseen += lacking
        bare_lines.update(() if lacking else theirs)
    strays = [stray for stray in loose.unexplained if stray.line in bare_lines]
    if len(strays) < max(_FIGURES_OF_A_TABLE, 2 * unseen):
        return None
    known = {word.lstrip("-") for text in sheet.texts for word in text.split()}
    foreign = [stray for stray in strays if squeezed(stray.text).lstrip("-") not in known]
    return foreign[0] if len(foreign) >= max(_FIGURES_OF_A_TABLE, len(strays) / 2) else None


def missing_from_a_page(collation: Collation, loose: Loose) -> Iterator[Figure]:
    """Our figures and messages between two lines of one page that follow each other in the printout."""
    sheet, found = collation.sheet, {sighting.figure for sighting in loose.sightings}
    for ours, theirs in collation.gaps():
        if not theirs and sheet.page_tops.isdisjoint(range(ours.start, ours.stop + 1)):
            figures = (figure for i in ours for figure in sheet.figures_on(i))
            yield from (figure for figure in figures if figure.kind != "furniture" and figure not in found)
