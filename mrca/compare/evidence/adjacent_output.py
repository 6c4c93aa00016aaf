"""What the printout has of our program's output just before and after the run.

That may be another job, or a part of this one whose cards the deck has lost. Only a program that ends its
output with a line of its own lets the two be told apart for sure. With any other, output that starts as a
job of that program does may be another job's; output that does not start so is unexplained.
"""

import re
from enum import Enum, auto
from itertools import takewhile

from mrca.compare.align.alignment import Alignment
from mrca.compare.evidence.wording import added_failure
from mrca.compare.text.listings import OurListing
from mrca.numerals.glyphs import count_digits, edit_distance, folded, plain, squeezed
from mrca.numerals.numbers import form_of, has_words, letters_of, numbers_in, without_furniture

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
    captions = map(_letters, listing.program.profile().captions)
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
    profile = alignment.listing.program.profile()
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
