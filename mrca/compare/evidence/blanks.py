"""Words that the printout has where the deck leaves a title or a name blank.

A blank is no figure of ours, so they would pass for another wording of a caption, or for a report's heading.
"""

from collections.abc import Iterator

from mrca.compare.align.alignment import Alignment, LinePair
from mrca.compare.text.listings import OurListing
from mrca.numerals.numbers import bare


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
