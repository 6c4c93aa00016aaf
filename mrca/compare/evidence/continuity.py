"""Tell lines that the printout does not have from lines that were not scanned.

An excerpt lacks pages, or parts of them. But where the paper runs on across the place of our lines, the
program never printed them; and where it has more lines than ours, our deck did not print those.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache
from itertools import takewhile

from mrca.compare.align.alignment import Alignment
from mrca.compare.evidence.wording import added_failure, lines_in_blanks
from mrca.compare.listings import OurListing
from mrca.compare.printout import Printout
from mrca.numerals.glyphs import count_digits, edit_distance, folded, plain, squeezed, visible_distance
from mrca.numerals.numbers import bare, form_of, has_words, letters_of, numbers_in, without_furniture

# What the printout has of our program's output just before and after the run.
#
# That may be another job, or a part of this one whose cards the deck has lost. Only a program that ends its
# output with a line of its own lets the two be told apart for sure. With any other, output that starts as a
# job of that program does may be another job's; output that does not start so is unexplained.

_ACCOUNT = re.compile(r"\b(?:TIME|SECS?|SECONDS|CPU?|COST|CHARGES?)\b")
_REACH = 12  # lines on either side of the run that are looked at, besides a table just before it
_SHORTEST_CAPTION = 8  # letters; a shorter caption could be any program's
_DIGITS_OF_A_ROW = 16  # a line with this many digits belongs to one run only
_MOST_CAPTIONS = 400  # lines at either end of our listing that are taken as samples


class Adjacent(Enum):
    NONE = auto()
    MORE_OUTPUT = auto()  # this job's or another's
    EARLIER_PART = auto()  # output before the run, with no closing line between
    LATER_PART = auto()  # output after the run, with no closing line between
    SEQUEL = auto()  # output straight after the run, where the program has no closing line


def _is_a_result(line: str) -> bool:
    """Tell whether a line is in capitals and has a real number, and is no system's account of the job."""
    has_a_real = any("." in number for number, _ in numbers_in(without_furniture(line)))
    return has_a_real and line == line.upper() and not _ACCOUNT.search(line)


def _letters(caption: str) -> str:
    return letters_of(plain(caption))


def _fixed_letters(listing: OurListing, index: int) -> str:
    """Return the letters of a line, if it says the same in every job."""
    is_fixed = not listing.compared_on(index) and listing.is_caption(index)
    return folded(letters_of(listing.texts[index])) if is_fixed else ""


def closing_line(alignment: Alignment) -> str:
    return _fixed_letters(alignment.listing, len(alignment.listing.texts) - 1)


def _touches_own_output(alignment: Alignment, end: int, lines: range) -> bool:
    """Tell whether the first of these lines, which lead away from the run's `end`, could be the job's own.

    That is a line that the deck could print, with perhaps a title between; or a result on the same sheet.
    """
    listing, printout = alignment.listing, alignment.printout
    if lines and printout.on_one_page(end, lines[0]) and _is_a_result(printout.lines[lines[0]].text):
        return True
    is_titled = all(figure.worded for figure in listing.figures_on(0)) and bool(listing.figures_on(0))
    return any(listing.could_print(alignment.printout.texts[j]) for j in lines[: 1 + is_titled])


def _has_a_sequel(alignment: Alignment) -> bool:
    """Tell whether the line after our last belongs to the same job, as far as one can see."""
    listing, printout = alignment.listing, alignment.printout
    i, j = alignment.pairs[-1]
    following = range(j + 1, len(printout.lines))
    if i < len(listing.lines) - 1 or not following:
        return False
    line, runs_on = printout.texts[j + 1], printout.on_one_page(j, j + 1)
    if listing.is_own(i):
        return _touches_own_output(alignment, j, following) or (runs_on and bool(added_failure("", line)))
    if closing_line(alignment) or not runs_on or letters_of(line) == letters_of(listing.texts[0]):
        return False
    captions = map(_letters, listing.program.profile.captions)
    is_a_row = not has_words(line) and "." in line and form_of(line) == form_of(listing.texts[i])
    return is_a_row or (len(letters_of(line)) >= _SHORTEST_CAPTION and letters_of(line) in captions)


def adjacent_output(alignment: Alignment) -> Adjacent:
    if not alignment.pairs:
        return Adjacent.NONE
    if _has_a_sequel(alignment):
        return Adjacent.SEQUEL
    i, j = alignment.pairs[0]
    if i == 0 and alignment.listing.is_own(0) and _touches_own_output(alignment, j, range(j - 1, -1, -1)):
        return Adjacent.EARLIER_PART
    return _by_captions(alignment)


def _by_captions(alignment: Alignment) -> Adjacent:
    """Look for our captions on either side of the run, and for a closing line between."""
    ours, theirs = alignment.listing.texts, alignment.printout.texts
    (first_i, first_j), (last_i, last_j) = alignment.pairs[0], alignment.pairs[-1]
    # Where our own listing goes on, the lines beside the run may be ours, badly read.
    table = len(list(takewhile(lambda j: not has_words(theirs[j]), range(first_j - 1, -1, -1))))
    before = theirs[max(0, first_j - table - _REACH) : first_j] if first_i == 0 else []
    after = theirs[last_j + 1 : last_j + 1 + _REACH] if last_i >= len(ours) - 2 else []
    if not (before or after):
        return Adjacent.NONE
    samples = map(letters_of, (*ours[:_MOST_CAPTIONS], *ours[-_MOST_CAPTIONS:]))
    captions = {letters for letters in samples if len(letters) >= _SHORTEST_CAPTION}
    # The program may also print what this run does not, and captions that are too short to tell alone.
    profile = alignment.listing.program.profile
    our_text, their_text = "\n".join(ours), "\n".join([*before, *theirs[first_j : last_j + 1], *after])
    repeated = [phrase for phrase in profile.signatures if their_text.count(phrase) > our_text.count(phrase)]
    captions.update(letters_of(line) for line in (*before, *after) if any(p in line for p in repeated))
    captions.update(letters for letters in map(_letters, profile.captions) if len(letters) > 2)
    if captions.isdisjoint(map(letters_of, (*before, *after))):
        return Adjacent.NONE
    # A program may print its banner once more before it finds that no cards are left.
    banner, closing = _fixed_letters(alignment.listing, 0), closing_line(alignment)

    def is_output(lines: list[str]) -> bool:
        shared = captions.intersection(map(letters_of, lines))
        return any(folded(letters) not in (banner, closing) for letters in shared)

    def is_ours_again(lines: list[str]) -> bool:
        """Tell whether most of these rows are our own, as when a page was scanned twice."""
        rows = [squeezed(line) for line in lines if count_digits(line) >= _DIGITS_OF_A_ROW]
        return 2 * len(set(rows).intersection(alignment.listing.keys)) > len(rows)

    def closes(lines: list[str]) -> bool:
        """Tell whether the closing line comes before any output, in these lines that lead from the run."""
        between = takewhile(lambda line: not is_output([line]), lines)
        return any(2 * edit_distance(closing, folded(letters_of(line))) < len(closing) for line in between)

    if closing and is_output(after) and not (closes([theirs[last_j]]) or closes(after)):
        return Adjacent.LATER_PART
    if closing and is_output(before) and not closes(before[::-1]) and not is_ours_again(before):
        return Adjacent.EARLIER_PART
    return Adjacent.MORE_OUTPUT if is_output([*before, *after]) else Adjacent.NONE


# Lines within the run that only one side has.

_PAGE_NUMBER = re.compile(r"\bPAGE *([0-9]{1,5})$")
_SPARE_LINES = 12  # less blank paper than this may be the margin at the foot of a full page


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
