"""Where the run lies in the printout, and how much of our listing is there."""

from collections.abc import Sequence

from mrca.compare.align.alignment import Alignment, FigureMatch
from mrca.compare.findings import Coverage
from mrca.compare.text.listings import OurListing
from mrca.numerals.glyphs import count_digits

_LINES_LOST_BY_OCR = 2  # a scan that lacks more of our lines is an excerpt
_SHARE_LOST_BY_OCR = 0.15  # so is one whose lines lack more than this share of their figures


def _is_cropped(alignment: Alignment, displaced: Sequence[FigureMatch]) -> bool:
    unequal = (alignment.line_pair(i, j) for i, j in alignment.pairs if not alignment.is_verbatim(i, j))
    lost = sum(not match.text for pair in unequal for match in pair.matches) - len(displaced)
    return lost > 0 and lost > _SHARE_LOST_BY_OCR * len(alignment.matches)


def _runs_shown(listing: OurListing, shown: set[int]) -> dict[str, bool]:
    runs: dict[str, bool] = {}
    for i in range(len(listing.lines)) if listing.labelled else ():
        for figure in listing.numbers_on(i):
            runs[figure.run] = runs.get(figure.run, False) or i in shown
    return runs


def _lacks_lines(alignment: Alignment, shown: set[int]) -> bool:
    keys = alignment.listing.keys
    first, last = min(shown), max(shown)
    if any(alignment.listing.is_own(i) for i in (*range(first), *range(last + 1, len(keys)))):
        return True
    unseen = {i for i, key in enumerate(keys) if i not in shown and count_digits(key)}
    # Where the printout has lines in their place, ours are illegible rather than left out.
    illegible = sum(min(len(unseen.intersection(ours)), len(theirs)) for ours, theirs in alignment.gaps())
    return len(unseen) - illegible > min(_LINES_LOST_BY_OCR, len(keys) // 10)


def coverage(
    alignment: Alignment, displaced: Sequence[FigureMatch], scan: bool
) -> tuple[Coverage, list[int]]:
    """Return the coverage, and the indices of the printout's lines that are no part of the run."""
    listing, printout = alignment.listing, alignment.printout
    pairs = [*alignment.pairs, *((match.figure.line_index, match.line_index) for match in displaced)]
    ours, theirs = {i for i, _ in pairs}, {j for _, j in pairs}
    others, runs = [j for j in range(len(printout.lines)) if j not in theirs], _runs_shown(listing, ours)
    excerpt = (
        not all(runs.values())
        or _lacks_lines(alignment, ours)
        or (scan and _is_cropped(alignment, displaced))
    )
    found = Coverage(
        first=printout.spot(min(theirs, key=printout.turns.__getitem__)),
        last=printout.spot(max(theirs, key=printout.turns.__getitem__)),
        lines=len(theirs),
        other_lines=len(others),
        other_lines_within=max(theirs) - min(theirs) + 1 - len(theirs),
        excerpt=excerpt,
        runs=[run for run, shown in runs.items() if shown],
        all_runs=len(runs),
        pages=sorted({listing.lines[i].page for i in ours}),
        all_pages=listing.lines[-1].page,
    )
    return found, others
