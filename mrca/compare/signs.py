"""What a scan shows of signs and sizes, which can differ while every digit agrees."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Mapping

from mrca.compare.collation import Collation
from mrca.compare.evidence import family_of
from mrca.compare.glyphs import DASHES
from mrca.compare.noise import Seen
from mrca.printer.listing import Figure

_SEVERAL = 3
_COEFFICIENT = re.compile("coefficient.*|[a-z]")  # by REGRES's labels and CRREL's
_FATES = {"minus": "kept", "none": "lost", "unseen": "unseen"}


def without_false_dashes(numbers: Mapping[Figure, Seen]) -> dict[Figure, Seen]:
    """OCR may make a long dash of the gap before a leading point.

    That is no minus in a scan which shows most of our minus signs as hyphens.
    """
    kept = [seen.reading for seen in numbers.values() if seen.negative and seen.reading.sign == "minus"]
    if 2 * sum(reading.long_dash for reading in kept) >= len(kept):
        return dict(numbers)
    return {
        figure: seen._replace(reading=seen.reading._replace(sign="unseen"))
        if seen.gained_minus and seen.reading.long_dash and figure.text.startswith(".")
        else seen
        for figure, seen in numbers.items()
    }


class Signs:
    def __init__(self, numbers: Mapping[Figure, Seen]) -> None:
        self._numbers = {figure: seen for figure, seen in numbers.items() if not seen.whole and not seen.zero}
        # For each family: how many of our minus signs are kept, lost or unseen, and how many are gained.
        self._families: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._echoes = {family_of(figure) for figure, seen in self._numbers.items() if seen.echo}
        self._echoes_x = len(self._echoes) > len({run for run, _ in self._echoes})  # beside the y
        for figure, seen in self._numbers.items():
            if not any(theirs.isdigit() for _, theirs in seen.reading.digits):
                continue  # a lone dash may be anything's
            if seen.negative:
                self._families[family_of(figure)][_FATES[seen.reading.sign]] += 1
            elif seen.gained_minus:
                self._families[family_of(figure)]["gained"] += 1
        self._all = sum(self._families.values(), Counter[str]())

    def are_lost_around(self, figure: Figure) -> bool:
        """A table of results with no minus left in it is one accident, not many."""
        fates = self._families.get(family_of(figure), Counter())
        return figure.kind == "result" and fates["lost"] > 1 and not fates["kept"] + fates["gained"]

    def difference(self) -> str | None:
        for family, fates in self._families.items():
            if (
                fates["gained"] >= _SEVERAL
                and fates["gained"] > 2 * fates["kept"]
                and fates["lost"] + fates["unseen"]
            ):
                return "the printout has its minus signs where we have none, and none where we have"
            if fates["gained"] >= _SEVERAL and 2 * fates["gained"] > sum(
                family_of(f) == family for f in self._numbers
            ):
                return "the printout has minus signs where we have none"
            elsewhere = self._all["kept"] - fates["kept"]
            if (
                family in self._echoes
                and fates["lost"] >= _SEVERAL
                and not fates["kept"]
                and elsewhere >= _SEVERAL
            ):
                return "negative data are positive in the printout, though it shows other minus signs"
        return None

    def doubt(self, collation: Collation) -> str | None:
        unseen_sizes = sum(seen.reading.size == "unseen" for seen in self._numbers.values())
        if 2 * unseen_sizes > len(self._numbers):
            return "the scan has lost most points and exponents, so it cannot show the sizes of the figures"
        ours = self._all["kept"] + self._all["lost"] + self._all["unseen"]
        echoes = [fates for family, fates in self._families.items() if family in self._echoes]
        if (ours and self._all["kept"] < max(1, self._all["lost"], self._all["gained"])) or any(
            fates["kept"] < fates["lost"] + fates["unseen"] for fates in echoes
        ):
            return "the scan does not show our minus signs: either it has lost them, or the signs differ"
        if any(fates["gained"] and fates["lost"] and not fates["kept"] for fates in self._families.values()):
            return "in one table every sign that the scan shows is the opposite of ours"
        false_dashes = self._all["gained"] >= max(_SEVERAL, (len(self._numbers) - ours) / 20)
        if false_dashes and any(fates["kept"] for fates in echoes):
            return (
                "the scan has many dashes where we have no minus, so it cannot show which data are negative"
            )
        our_dashes = sum(collation.sheet.keys[i].count("-") for i, _ in collation.pairs)
        if our_dashes >= _SEVERAL and not any(
            dash in key for key in collation.printout.keys for dash in DASHES
        ):
            return "the scan has lost every dash, so it cannot show the signs of the figures"
        return None

    def lone_coefficient(self, slips: Container[Figure]) -> str | None:
        """Where the x are not echoed, a variable's sign or unit may show in one coefficient alone."""
        odd = [
            figure
            for figure, seen in self._numbers.items()
            if figure not in slips
            and (seen.lost_minus or seen.gained_minus or seen.reading.size == "another")
        ]
        # Real scans lose the minus signs of a few coefficients too often for that to count.
        if self._echoes_x or all(self._numbers[f].lost_minus for f in odd):
            return None
        gained = [figure for figure in odd if self._numbers[figure].gained_minus]
        odd = gained or odd
        if not all(_COEFFICIENT.fullmatch(figure.label) for figure in odd):
            return None
        where = f"{odd[0].label} of {odd[0].run}"
        return f"{where} has another sign or size, as if its variable had; look at the paper"

    def hidden_sign(self) -> Figure | None:
        """A negative coefficient whose minus cannot be seen, and whose variable is not echoed."""
        hidden = (f for f, seen in self._numbers.items() if seen.negative and seen.reading.sign != "minus")
        return None if self._echoes_x else next((f for f in hidden if _COEFFICIENT.fullmatch(f.label)), None)
