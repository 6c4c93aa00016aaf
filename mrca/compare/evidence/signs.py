"""What became of our minus signs in a scan. Signs can differ while every digit agrees."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from mrca.compare.evidence.noise import ReadNumber
from mrca.compare.evidence.verbatim import Verbatim
from mrca.compare.text.listings import OurFigure

_FATES = {"minus": "kept", "none": "lost", "unseen": "unseen"}


def without_false_dashes(numbers: dict[OurFigure, ReadNumber]) -> dict[OurFigure, ReadNumber]:
    """Discount a long dash before a leading point, in a scan that shows most true minus signs as hyphens.

    OCR may make such a dash of the gap before the point.
    """
    kept = [n.reading for n in numbers.values() if n.negative and n.reading.sign == "minus"]
    if 2 * sum(reading.long_dash for reading in kept) >= len(kept):
        return numbers
    return numbers | {
        figure: number._replace(reading=number.reading._replace(sign="unseen"))
        for figure, number in numbers.items()
        if number.gained_minus and number.reading.long_dash and figure.text.startswith(".")
    }


class Signs:
    """`families` counts each family's minus signs that are `kept`, `lost` or `unseen`, and those `gained`.

    `total` has the sums of those counts, and `echoes` the counts of the families that echo data.
    """

    def __init__(self, numbers: Mapping[OurFigure, ReadNumber], verbatim: Verbatim) -> None:
        self.numbers = {
            figure: number for figure, number in numbers.items() if not number.whole and not number.zero
        }
        self.families: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for family, count in verbatim.minus_signs.items():
            self.families[family]["kept"] = count
        self.sizes = Counter(figure.family for figure in self.numbers) + verbatim.sizes
        for figure, number in self.numbers.items():
            if not any(theirs.isdigit() for _, theirs in number.reading.digits):
                continue  # a dash without digits may be anything
            if number.negative or number.gained_minus:
                fate = _FATES[number.reading.sign] if number.negative else "gained"
                self.families[figure.family][fate] += 1
        self.total = sum(self.families.values(), Counter[str]())
        echoed = {figure.family for figure, number in self.numbers.items() if number.echo}
        self.echoes = [fates for family, fates in self.families.items() if family in echoed]
        self.x_is_echoed = len(echoed) > len({run for run, _ in echoed})  # a run echoes more than its y

    def are_lost_around(self, figure: OurFigure) -> bool:
        """Tell whether the figure's table of results has lost every minus: one accident, not many."""
        fates = self.families.get(figure.family)
        return (
            figure.kind == "result"
            and fates is not None
            and fates["lost"] > 1
            and not fates["kept"] + fates["gained"]
        )
