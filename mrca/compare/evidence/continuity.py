"""Tell lines that the printout does not have from lines that were not scanned.

An excerpt lacks pages, or parts of them. But where the paper runs on across the place of our lines, the
program never printed them; and where it has more lines than ours, our deck did not print those.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from mrca.compare.align.alignment import Alignment
from mrca.compare.evidence.adjacent_output import closing_line
from mrca.compare.evidence.blanks import lines_in_blanks
from mrca.compare.text.listings import OurListing
from mrca.compare.text.printout import Printout
from mrca.numerals.glyphs import count_digits, edit_distance, folded, visible_distance
from mrca.numerals.numbers import bare, has_words, letters_of

_PAGE_NUMBER = re.compile(r"\bPAGE *([0-9]{1,5})$")
_SPARE_LINES = 12  # of blank paper; less may be the margin at the foot of a full page


def _page_breaks(side: Printout, gap: range) -> int:
    """Count the page breaks from the line before a gap to the line after it."""
    return sum(k in side.page_tops for k in range(gap.start, gap.stop + 1))


def _distance(side: Printout, gap: range) -> int:
    """Count the lines of paper, blank ones too, from the line before a gap to the line after it."""
    return side.lines[gap.stop].number - side.lines[gap.start - 1].number


def _runs(listing: OurListing, lines: range) -> set[str]:
    return {figure.run for i in lines for figure in listing.figures_on(i) if figure.kind == "result"}


def _page_number(printout: Printout, index: int) -> int | None:
    """Return the number in the heading of this line's page."""
    top = next(k for k in range(index, -1, -1) if k in printout.page_tops)
    number = _PAGE_NUMBER.search(printout.texts[top])
    return int(number[1]) if number else None


def lines_never_printed(alignment: Alignment) -> list[range]:
    """Return the stretches of our lines across whose place the printout runs on, on a page or between two."""
    return [*_lines_without_room(alignment), *pages_never_printed(alignment)]


def pages_never_printed(alignment: Alignment) -> list[range]:
    """Return the stretches of our lines that the printout's page numbers or its closing line rule out."""
    return [*_between_numbered_pages(alignment), *_before_the_closing_line(alignment)]


def _before_the_closing_line(alignment: Alignment) -> Iterator[range]:
    """Yield our last runs, if the printout ends the job straight after the run before them."""
    listing, printout, last = alignment.listing, alignment.printout, len(alignment.listing.lines) - 1
    i, j = next((pair for pair in reversed(alignment.pairs) if pair[0] < last), (last, 0))
    closing, ours = closing_line(alignment), range(i + 1, last)
    if not (closing and listing.labelled and ours.start in listing.page_tops and j + 1 < len(printout.lines)):
        return
    is_closed = 4 * edit_distance(closing, folded(letters_of(printout.texts[j + 1]))) < len(closing)
    last_runs = _runs(listing, ours)
    if is_closed and last_runs and last_runs.isdisjoint(_runs(listing, range(ours.start))):
        yield ours


def _between_numbered_pages(alignment: Alignment) -> Iterator[range]:
    """Yield our lines that lie between two pages which the printout numbers one after the other."""
    listing, printout = alignment.listing, alignment.printout
    for ours, theirs in alignment.gaps():
        if len(theirs) < len(ours) and _page_breaks(listing, ours) > 1 == _page_breaks(printout, theirs):
            before, after = _page_number(printout, theirs.start - 1), _page_number(printout, theirs.stop)
            # Numbers that start again with each run may rise by one across a whole run.
            if before and after == before + 1 and after != _page_number(listing, ours.stop):
                yield ours


def _lines_without_room(alignment: Alignment) -> Iterator[range]:
    """Yield our lines whose neighbours stand on one sheet of the printout, with no room for them between."""
    listing, printout = alignment.listing, alignment.printout
    for ours, theirs in alignment.gaps():
        runs_on = not theirs and printout.on_one_page(theirs.start - 1, theirs.stop)
        has_room = _distance(printout, theirs) >= _distance(listing, ours)
        if runs_on and not has_room and not _are_headings(listing, ours):
            yield ours


def _are_headings(listing: OurListing, ours: range) -> bool:
    """Tell whether these lines say nothing that the deck decides, apart from a page's title."""
    is_heading = ours.start in listing.page_tops and len(ours) == 1 and has_words(listing.texts[ours.start])
    has_only_a_title = all(figure.worded and is_heading for i in ours for figure in listing.compared_on(i))
    return has_only_a_title and all(map(listing.is_caption, ours))


def lines_on_blank_paper(alignment: Alignment) -> Iterator[int]:
    """Yield each line of ours where the printout has blank paper, on the sheet that has the line before."""
    listing = alignment.listing
    ours, theirs = {i for i, _ in alignment.pairs}, {j for _, j in alignment.pairs}
    for i, j in alignment.pairs:
        line = i + 1
        if line in ours or line == len(listing.lines) or line in listing.page_tops:
            continue
        is_a_lone_caption = line + 1 in ours and not listing.compared_on(line)
        if not is_a_lone_caption and _is_blank_below(alignment.printout, j, theirs):
            yield line


def _is_blank_below(printout: Printout, j: int, paired: set[int]) -> bool:
    """Tell whether the sheet's next line is a later one of ours, or there is none and much paper is left."""
    if j + 1 < len(printout.lines) and printout.on_one_page(j, j + 1):
        return j + 1 in paired
    cell = next(iter(printout.cells(j).values()), None)
    return cell is not None and 1 - cell.bottom > _SPARE_LINES * (cell.bottom - cell.top)


def lines_amid_the_run(alignment: Alignment, candidates: set[int]) -> Iterator[int]:
    """Yield those of the printout's unpaired lines that its program printed within our run.

    That leaves out junk, what a report has at the head and the foot of its pages, and other pages in between.
    """
    printout, titles = alignment.printout, set(lines_in_blanks(alignment))
    for _, theirs in alignment.gaps():
        is_unbroken = printout.on_one_page(theirs.start - 1, theirs.stop)
        for j in (j for j in theirs if j in candidates and _is_legible(printout, j)):
            if is_unbroken or j in titles or _is_a_further_row(alignment, j):
                yield j


def _is_a_further_row(alignment: Alignment, j: int) -> bool:
    """Tell whether their line has the shape of one of ours, but figures of its own."""
    listing, printout = alignment.listing, alignment.printout
    if count_digits(printout.keys[j]) <= 4 or printout.keys[j] in listing.keys:
        return False
    theirs = _shape(printout.texts[j])
    return any(visible_distance(ours, theirs) <= 2 for ours in _shapes(listing))


@lru_cache(maxsize=1)
def _shapes(listing: OurListing) -> set[str]:
    return set(map(_shape, listing.texts))


def _shape(text: str) -> str:
    return re.sub("[0-9]", "0", re.sub("[-+]", "", bare(text)))


def _is_legible(printout: Printout, index: int) -> bool:
    cells = printout.cells(index).values()
    sure = sum(cell.is_sure and cell.on_grid and cell.text.isalnum() for cell in cells)
    return sure >= max(4, len(cells) / 2)
