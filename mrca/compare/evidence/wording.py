"""Compare what is not a number: titles, messages, captions and the points of printer plots."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mrca.compare.align.alignment import Alignment, FigureMatch, LinePair
from mrca.compare.align.anchors import Pair
from mrca.compare.listings import OurListing
from mrca.numerals.glyphs import LIKE_PLUS, count_digits, edit_distance, squeezed, visible_distance
from mrca.numerals.numbers import bare, by_value, has_words, is_whole
from mrca.numerals.spelling import SURELY_REAL

# Words that the printout has where the deck leaves a title or a name blank.
#
# A blank is no figure of ours, so they would pass for another wording of a caption, or for a report's
# heading.


def fills_a_blank(listing: OurListing, pair: LinePair) -> bool:
    """Tell whether their line has gained more than a speck, where ours echoes a blank field."""
    lengths = ([len(bare(text)) for text in texts] for texts in pair.captions)
    has_grown = any(theirs > ours + 1 for ours, theirs in lengths)
    return has_grown and listing.lines[pair.ours].number in listing.blank_echoes


def lines_in_blanks(alignment: Alignment) -> Iterator[int]:
    """Yield their unpaired lines that stand just as far above a pair as a blank title of ours does."""
    listing, printout = alignment.listing, alignment.printout
    for ours, theirs in alignment.gaps():
        for j in theirs:
            distance = printout.lines[theirs.stop].number - printout.lines[j].number
            own_number = listing.lines[ours.stop].number - distance
            if printout.on_one_page(j, theirs.stop) and own_number in listing.blank_echoes:
                yield j


# The points of a printer plot that stand in another column than ours.
#
# Spacing does not count as a rule, since copies lose or change it. But a plot says everything by spacing. So
# where the words and numbers of a job's own lines have kept their columns, its other marks must have too.

_FIELD_WIDTH = 8  # columns; a typist seldom misplaces a number by as many
_KEPT_SHARE = 0.9  # of the lines; if fewer have their words and numbers in place, spacing is lost


class _Shifts(NamedTuple):
    """How many columns to the right of ours a line has each of its words and numbers, and each other mark."""

    fixed: list[int]
    plotted: list[int]


def _shifts(alignment: Alignment, i: int, j: int) -> _Shifts:
    ours, theirs = alignment.listing.texts[i], alignment.printout.texts[j]
    as_text = {
        k for f in alignment.listing.figures_on(i) if f.worded for k in range(f.start, f.start + len(f.text))
    }
    their_columns, shifts = (mark.start() for mark in re.finditer(r"\S", theirs)), _Shifts([], [])
    for word in re.finditer(r"\S+", ours):
        is_fixed = has_words(word[0]) or count_digits(word[0])
        for column in range(*word.span()):
            kind = shifts.fixed if is_fixed and column not in as_text else shifts.plotted
            kind.append(next(their_columns) - column)
    return shifts


def lines_with_moved_points(alignment: Alignment) -> list[Pair]:
    return _moved_points(alignment) or []


def has_unchecked_plot(alignment: Alignment) -> bool:
    """Tell whether we print a plot whose columns the printout cannot show."""
    listing = alignment.listing
    own = (figure for i, _ in alignment.pairs if listing.is_own(i) for figure in listing.figures_on(i))
    points = sum(figure.worded and figure.kind == "result" and len(figure.text) == 1 for figure in own)
    return points > len(listing.namelist_lines) and _moved_points(alignment) is None


def _moved_points(alignment: Alignment) -> list[Pair] | None:
    """Return the lines that have a moved point, or None if the printout has not kept its spacing."""
    listing, printout = alignment.listing, alignment.printout
    pairs = [
        (i, j)
        for i, j in alignment.pairs
        if listing.is_own(i) and alignment.is_verbatim(i, j) and i not in listing.namelist_lines
    ]
    if all(listing.texts[i] == printout.texts[j] for i, j in pairs):
        return []
    if printout.is_respaced or not any("  " in printout.texts[j][1:] for _, j in alignment.pairs):
        return None
    shifts = {pair: _shifts(alignment, *pair) for pair in pairs}
    counts = Counter(shift for line in shifts.values() for shift in line.fixed)
    margin = (counts or Counter(s for line in shifts.values() for s in line.plotted)).most_common(1)[0][0]
    # A form feed may take up a column of a page's first line.
    slack = {(i, j): i in listing.page_tops or j in printout.page_tops for i, j in pairs}
    kept = {pair for pair in pairs if all(abs(s - margin) <= slack[pair] for s in shifts[pair].fixed)}
    # A number under another heading has moved too: by a whole field, while the words of its line have stayed.
    in_other_fields = {
        pair
        for pair in pairs
        if pair not in kept
        and (margin in shifts[pair].fixed or not has_words(listing.texts[pair[0]]))
        and all(s == margin or abs(s - margin) >= _FIELD_WIDTH for s in shifts[pair].fixed)
    }
    if len(kept | in_other_fields) < _KEPT_SHARE * len(pairs) or len(in_other_fields) >= len(kept) > 0:
        return None
    plotted = {pair for pair in kept if any(abs(s - margin) > slack[pair] for s in shifts[pair].plotted)}
    return sorted(plotted | in_other_fields) if kept else None


# Other words. The fixed captions show how well a scan keeps words, and titles and messages are held to that.

_FAILURE = re.compile(
    r"\b(?:NOT|NO(?= [A-Z]{4})|CANNOT|ILLEGAL|INVALID|SINGULAR|WARNING|OVERFLOW|UNDERFLOW"
    r"|(?:REJECT|FAIL|ABORT|ABANDON|DIVERG|EXCEED)[A-Z]*)\b"
)
_NEVER_PRINTED = re.compile(r"[^ -_]")  # the printers had the characters from the blank to the underline
_LONGEST_SLIP = 2  # even the best scan may misread this many characters of a title
_SHORTEST_CAPTION = 8  # characters; a shorter caption says nothing of how often words are ruined
_RUINED_SHARE = 0.25  # a caption is ruined if more than this share of it is misread
# What is assumed before any caption is seen, so that a scan with few captions gets moderate shares.
_PRIOR_CHARACTERS, _PRIOR_CAPTIONS, _PRIOR_RUINED = 50, 2, 0.05
_HIGHEST_RATE = 0.2  # at a higher one, nearly any words would pass for ours


def added_failure(ours: str, theirs: str) -> str | None:
    """Return a word of denial or failure that their line has, if ours has none."""
    if _FAILURE.search(ours):
        return None
    return next((word for word in _FAILURE.findall(theirs) if word not in squeezed(ours)), None)


def is_same_wording(ours: str, theirs: str) -> bool:
    """Ignore blanks, underlines, the notation of numbers, and a date or page number that only they have."""
    ours, theirs = (text.replace("_", " ") for text in (ours, theirs))
    if squeezed(ours) in (squeezed(theirs), bare(theirs)):
        return True
    return squeezed(by_value(ours)) == squeezed(by_value(theirs))


def is_other_sign(ours: str, theirs: str) -> bool:
    """Tell whether one caption ends in a plus and the other in a minus, as between an equation's terms."""
    return {ours.strip()[-1:], theirs.strip()[-1:]} == {"+", "-"}


def _is_a_figure(added: str, pair: LinePair) -> bool:
    """Tell a number at the end of their line from a speck. A whole number counts only after another."""
    in_a_list = bool(pair.matches) and is_whole(pair.matches[-1].figure.text)
    return bool(SURELY_REAL.search(added)) or (in_a_list and pair.captions[-1][1].strip().isdigit())


def has_a_misread_symbol(ours: str, theirs: str) -> bool:
    """Tell whether their words have a character that no printer had, or another for our ^ or +."""
    ours, theirs = squeezed(ours), squeezed(theirs)
    if set(_NEVER_PRINTED.findall(theirs)).difference(ours):
        return True
    return len(ours) == len(theirs) and any(
        a != b and (a == "^" or (a == "+" and b in LIKE_PLUS)) for a, b in zip(ours, theirs, strict=True)
    )


def _are_other_words(ours: str, theirs: str) -> bool:
    return bool(visible_distance(ours, theirs)) and not has_a_misread_symbol(ours, theirs)


class Wording:
    """How well OCR text has kept our words, which shows how much misreading to expect of it.

    `rate` is the share of the captions' characters that differ, and `misread` the number that OCR spoilt.

    `other_lines` has the printout's lines whose words differ as another deck's could: by a further number, by
    a sign between terms or, if ours is a listing file, in a title or a message.
    """

    def __init__(self, alignment: Alignment, line_pairs: Iterable[LinePair]) -> None:
        listing, printout = alignment.listing, alignment.printout
        self.misread = 0
        self.other_lines: list[int] = []
        self.added_numbers: list[int] = []  # those of `other_lines` that end in a further number
        self._own_lines: list[tuple[int, str, str]] = []
        errors = characters = captions = ruined = 0
        for pair in line_pairs:
            ours, theirs = (bare(" ".join(side)) for side in zip(*pair.captions, strict=True))
            if theirs.startswith(ours) and _is_a_figure(theirs[len(ours) :], pair):
                self.added_numbers.append(pair.theirs)
                self.other_lines.append(pair.theirs)
                continue
            if listing.is_own(pair.ours):
                ours, theirs = (
                    squeezed(by_value(" ".join(side).replace("_", " ")))
                    for side in zip(*pair.captions, strict=True)
                )
                self._own_lines.append((pair.theirs, ours, theirs))
            distance = min(edit_distance(ours, theirs), max(1, len(ours)))
            if distance and (
                any(is_other_sign(*texts) for texts in pair.captions)
                or fills_a_blank(listing, pair)
                or listing.is_another_caption(pair.ours, printout.texts[pair.theirs])
                or (not listing.is_caption(pair.ours) and _are_other_words(ours, theirs))
            ):
                self.other_lines.append(pair.theirs)
            else:
                self.misread += distance
            if len(ours) >= _SHORTEST_CAPTION:
                captions += 1
                ruined += distance > _RUINED_SHARE * len(ours)
            errors, characters = errors + distance, characters + len(ours)
        self.rate = min(_HIGHEST_RATE, errors / (characters + _PRIOR_CHARACTERS))
        self._errors, self._characters = errors, characters
        self._ruin = (ruined + _PRIOR_RUINED) / (captions + _PRIOR_CAPTIONS) + self.rate

    def reworded_lines(self) -> Iterator[int]:
        """Yield the job's own lines whose words differ by far more than those of the other lines do."""
        for j, ours, theirs in self._own_lines:
            distance = visible_distance(ours, theirs)
            rate = max(0, self._errors - distance) / (self._characters - len(ours) + _PRIOR_CHARACTERS)
            if distance > _LONGEST_SLIP + 3 * min(rate, _HIGHEST_RATE) * len(ours):
                yield j

    def odds(self, match: FigureMatch) -> float:
        """Return the odds that these are other words. Three times the captions' misreading is allowed."""
        ours = match.figure.text
        added = max(0, len(squeezed(match.text)) - len(squeezed(ours)))  # specks, or a reader's notes
        distance = visible_distance(ours, match.text) - added
        if distance <= max(_LONGEST_SLIP, self.rate * 3 * len(ours)):
            return 0.1 if distance == 0 else 1.0
        return 1 / self._ruin
