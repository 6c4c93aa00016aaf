"""What the printout has of our program's output just before and after the run.

That may be another job, or a part of this one whose cards the deck has lost. Only a program that ends its
output with a line of its own lets the two be told apart.
"""

from enum import Enum, auto

from mrca.compare.align.alignment import Alignment
from mrca.compare.text.listings import OurListing
from mrca.numerals.glyphs import count_digits, edit_distance, folded, squeezed
from mrca.numerals.numbers import letters_of

_REACH = 12  # lines on either side of the run that are looked at
_SHORTEST_CAPTION = 8  # letters; a shorter caption could be any program's
_DIGITS_OF_A_ROW = 16  # a line with this many digits belongs to one run only
_MOST_CAPTIONS = 400  # lines at either end of our listing that are taken as samples


class Adjacent(Enum):
    NONE = auto()
    MORE_OUTPUT = auto()  # this job's or another's
    EARLIER_PART = auto()  # output before the run, with no closing line between
    LATER_PART = auto()  # output after the run, with no closing line between


def _fixed_letters(listing: OurListing, index: int) -> str:
    """Return the letters of a line, if it says the same in every job."""
    is_fixed = not listing.compared_on(index) and listing.is_caption(index)
    return folded(letters_of(listing.texts[index])) if is_fixed else ""


def closing_line(alignment: Alignment) -> str:
    return _fixed_letters(alignment.listing, len(alignment.listing.texts) - 1)


def adjacent_output(alignment: Alignment) -> Adjacent:
    if not alignment.pairs:
        return Adjacent.NONE
    ours, theirs = alignment.listing.texts, alignment.printout.texts
    (first_i, first_j), (last_i, last_j) = alignment.pairs[0], alignment.pairs[-1]
    # Where our own listing goes on, the lines beside the run may be ours, badly read.
    before = theirs[max(0, first_j - _REACH) : first_j] if first_i == 0 else []
    after = theirs[last_j + 1 : last_j + 1 + _REACH] if last_i >= len(ours) - 2 else []
    if not (before or after):
        return Adjacent.NONE
    samples = map(letters_of, (*ours[:_MOST_CAPTIONS], *ours[-_MOST_CAPTIONS:]))
    captions = {letters for letters in samples if len(letters) >= _SHORTEST_CAPTION}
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
        return any(2 * edit_distance(closing, folded(letters_of(line))) < len(closing) for line in lines)

    if closing and is_output(after) and not closes([theirs[last_j], *after]):
        return Adjacent.LATER_PART
    if closing and is_output(before) and not closes(before) and not is_ours_again(before):
        return Adjacent.EARLIER_PART
    return Adjacent.MORE_OUTPUT if is_output([*before, *after]) else Adjacent.NONE
