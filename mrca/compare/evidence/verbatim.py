"""Spare a long scan the weighing of lines that are exactly ours. Their figures need only be counted."""

from collections import Counter

from mrca.compare.align.alignment import Alignment, LinePair

_SAMPLED_LINES = 500  # of the lines that are exactly ours, from this many to twice as many are weighed


class Verbatim:
    """`weighed` has each pair of lines that differ, and a sample of the others; in a short listing, all.

    The rest is about the lines left out. `sizes` counts their figures by family, `minus_signs` the negative
    ones, and `results` the results that are no whole numbers. `text` has all of their characters.
    """

    def __init__(self, alignment: Alignment) -> None:
        listing = alignment.listing
        lines = [i for i, j in alignment.pairs if alignment.is_verbatim(i, j)]
        left_out = set(lines).difference(lines[:: max(1, len(lines) // _SAMPLED_LINES)])
        self.weighed: list[LinePair] = (
            [alignment.line_pair(i, j) for i, j in alignment.pairs if i not in left_out]
            if left_out
            else alignment.line_pairs
        )
        self.text = "".join(listing.keys[i] for i in left_out)
        self.sizes, self.minus_signs = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
        self.results = 0
        for figure in (f for i in left_out for f in listing.compared_on(i)):
            self.sizes[figure.family] += 1
            self.results += figure.kind == "result" and "." in figure.text
            if figure.text.startswith("-"):
                self.minus_signs[figure.family] += 1
