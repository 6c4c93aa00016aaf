"""What the printout has of our program's output just before and after the run.

That may be another job, or a part of this one whose cards the deck has lost. Only a program that ends its
output with a line of its own lets the two be told apart.
"""

from enum import Enum, auto

from mrca.compare.collation import Collation
from mrca.compare.glyphs import count_digits, edit_distance, folded, squeezed
from mrca.compare.numbers import letters_of

_REACH = 12  # lines
_SHORTEST_CAPTION = 8  # letters
_DIGITS_OF_A_ROW = 16
_MOST_CAPTIONS = 400  # lines at either end of our listing that are taken as samples


class Neighbour(Enum):
    NONE = auto()
    MORE_OUTPUT = auto()
    EARLIER_PART = auto()
    LATER_PART = auto()


def _closing_line(collation: Collation) -> str:
    """The letters of our last line, if it says the same in every job."""
    sheet, last = collation.sheet, len(collation.sheet.texts) - 1
    is_fixed = sheet.is_caption(last) and all(f.kind == "furniture" for f in sheet.figures_on(last))
    return folded(letters_of(sheet.texts[last])) if is_fixed else ""


def neighbour(collation: Collation) -> Neighbour:
    ours, theirs = collation.sheet.texts, collation.printout.texts
    (first_i, first_j), (last_i, last_j) = collation.pairs[0], collation.pairs[-1]
    # Where our own listing goes on, the lines beside the run may be ours, badly read.
    before = theirs[max(0, first_j - _REACH) : first_j] if first_i == 0 else []
    after = theirs[last_j + 1 : last_j + 1 + _REACH] if last_i >= len(ours) - 2 else []
    if not (before or after):
        return Neighbour.NONE
    closing = _closing_line(collation)
    samples = map(letters_of, (*ours[:_MOST_CAPTIONS], *ours[-_MOST_CAPTIONS:]))
    captions = {letters for letters in samples if len(letters) >= _SHORTEST_CAPTION}

    def is_output(lines: list[str]) -> bool:
        return any(letters in captions and folded(letters) != closing for letters in map(letters_of, lines))

    def is_ours_again(lines: list[str]) -> bool:
        """As when a page was scanned twice."""
        rows = [squeezed(line) for line in lines if count_digits(line) >= _DIGITS_OF_A_ROW]
        return 2 * len(set(rows).intersection(collation.sheet.keys)) > len(rows)

    def closes(lines: list[str]) -> bool:
        return any(2 * edit_distance(closing, folded(letters_of(line))) < len(closing) for line in lines)

    if closing and is_output(after) and not closes([theirs[last_j], *after]):
        return Neighbour.LATER_PART
    if closing and is_output(before) and not closes(before) and not is_ours_again(before):
        return Neighbour.EARLIER_PART
    return Neighbour.MORE_OUTPUT if is_output([*before, *after]) else Neighbour.NONE
