"""Find differences that run through a scan: of sign, of offset or scale, and of the order of rows.

They change few digits, so that each figure alone would pass for a misreading.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Context, Decimal
from math import prod
from typing import NamedTuple, TypeAlias

from mrca.compare.align.alignment import FigureMatch
from mrca.compare.evidence.noise import ReadNumber, Verbatim
from mrca.compare.listings import OurFigure, OurListing
from mrca.numerals.glyphs import edit_distance, significant_digits
from mrca.numerals.numbers import value_of
from mrca.numerals.ocr import value_seen

# What became of our minus signs. Signs can differ while every digit agrees.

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


# Figures that all differ from ours by one amount or one power of ten, as under another zero or unit.
#
# Each then has one wrong digit or point amid right digits, just as a misread one has, so the odds miss them.

_Numbers: TypeAlias = Mapping[OurFigure, ReadNumber]
_Sizes: TypeAlias = Mapping[tuple[str, str], int]  # how many numbers each family has

_ROUGHLY = Context(prec=3)  # amounts that agree to three digits are the same
_LEAST_FIGURES, _LEAST_SHARE = 4, 0.6  # how much of a family must share an amount
_LARGEST_POWER = 5  # a zero in an exponent is often read as a 6, an 8 or a 9
_NO_ACCIDENT = 1e-5  # the chance below which this scan's misreadings cannot have made the amount


class Offset(NamedTuple):
    """`sure` is false if the amount always puts one digit for another, as OCR can in a whole column."""

    amount: Decimal
    example: OurFigure
    sure: bool


def _first_slip(number: ReadNumber) -> tuple[str, str]:
    return next(((ours, theirs) for ours, theirs in number.reading.digits if ours != theirs), ("", ""))


def _is_in_the_zeros(number: ReadNumber) -> bool:
    """Tell whether only leading or trailing zeros differ, which OCR misreads far more often than others."""
    digits = number.reading.digits
    significant = [k for k, (ours, _) in enumerate(digits) if ours.strip("0")] or [-1]
    return all(ours == theirs for ours, theirs in digits[significant[0] : significant[-1] + 1])


def _by_amount(
    numbers: _Numbers, sizes: _Sizes, differing: Iterable[FigureMatch]
) -> dict[Decimal, list[OurFigure]]:
    """Group the figures by the amount by which they differ, if most of their family shares it."""
    groups = defaultdict(list)
    for figure, text, *_ in differing:
        if figure in numbers and not numbers[figure].whole:
            ours, theirs = value_of(figure.text), value_seen(figure.text, text)
            if ours is not None and theirs is not None and ours != theirs:
                groups[figure.family, _ROUGHLY.plus(theirs - ours)].append(figure)
    amounts: dict[Decimal, list[OurFigure]] = defaultdict(list)
    for (family, amount), figures in groups.items():
        if len(figures) >= max(_LEAST_FIGURES, _LEAST_SHARE * sizes[family]):
            amounts[amount] += figures
    return amounts


def common_offset(numbers: _Numbers, sizes: _Sizes, differing: Iterable[FigureMatch]) -> Offset | None:
    """Return the commonest amount that misreadings like those of the other figures would not give."""
    amounts = _by_amount(numbers, sizes, differing)
    for amount, figures in sorted(amounts.items(), key=lambda entry: -len(entry[1])):
        own = set(figures)
        elsewhere = Counter(
            pair for f, number in numbers.items() if f not in own for pair in number.reading.digits
        )
        digits = Counter(ours for ours, _ in elsewhere.elements())
        slips = [_first_slip(numbers[figure]) for figure in figures]
        if 2 * sum(_is_in_the_zeros(numbers[figure]) for figure in figures) > len(figures):
            continue
        # Each slip is as likely as it is elsewhere, with one more of it assumed among ten more digits.
        if prod((elsewhere[slip] + 1) / (digits[slip[0]] + 10) for slip in slips) < _NO_ACCIDENT:
            sure = len(set(slips)) > 1
            if sure or not elsewhere[slips[0]] or any(figure.kind == "result" for figure in figures):
                return Offset(amount, figures[0], sure)
    return None


def common_power(numbers: _Numbers, sizes: _Sizes, differing: Iterable[FigureMatch]) -> int | None:
    """Return the power of ten by which a third of two families differs. OCR loses points, but moves none."""
    counts: Counter[tuple[tuple[str, str], int]] = Counter()
    for figure, text, *_ in differing:
        number = numbers.get(figure)
        if (
            number
            and number.reading.size == "another"
            and 3 * number.reading.slips < len(number.reading.digits)
        ):
            ours, theirs = value_of(figure.text), value_seen(figure.text, text)
            if ours and theirs and 0 < abs(power := theirs.adjusted() - ours.adjusted()) <= _LARGEST_POWER:
                counts[figure.family, power] += 1
    powers = Counter(power for (family, power), count in counts.items() if count >= max(3, sizes[family] / 3))
    return next((power for power, families in powers.most_common(1) if families > 1), None)


# Data points that a scan has in another order. That changes few digits, and may change no result.

_MOST_PAIRED = 60  # differing figures of a family that are tried against one another, to bound the work


def _digits(text: str) -> str:
    return significant_digits(text).rstrip("0")[:6]


def _exchanged(family: list[FigureMatch]) -> Iterator[OurFigure]:
    """Yield the figures that have changed places with another, allowing one misread digit in five."""
    odd = [(s.figure, _digits(s.figure.text), _digits(s.text)) for s in family]
    odd = [entry for entry in odd if edit_distance(entry[1], entry[2][: len(entry[1])]) > 0][:_MOST_PAIRED]

    def shows(ours: str, theirs: str) -> bool:
        return len(ours) > 2 and edit_distance(ours, theirs[: len(ours)]) <= len(ours) // 5

    for figure, ours, theirs in odd:
        if any(f.line_index != figure.line_index and shows(ours, b) and shows(a, theirs) for f, a, b in odd):
            yield figure


def _out_of_turn(family: list[FigureMatch]) -> Iterator[OurFigure]:
    """Yield the figures that are found out of turn: those outside the longest rising sequence of places."""
    repeats = Counter(_digits(match.figure.text) for match in family)
    distinct = [match for match in family if repeats[_digits(match.figure.text)] == 1]
    ends: list[tuple[int, int]] = []
    lengths = []
    for match in distinct:
        place = match.line_index, match.start
        lengths.append(bisect_left(ends, place))
        ends[lengths[-1] : lengths[-1] + 1] = [place]
    wanted = len(ends) - 1
    for match, length in reversed(list(zip(distinct, lengths, strict=True))):
        if length == wanted:
            wanted -= 1
        else:
            yield match.figure


def moved_rows(listing: OurListing, matches: Iterable[FigureMatch]) -> list[OurFigure]:
    """Return an echo from each row of data of which two figures or more stand elsewhere."""
    families = defaultdict(list)
    for match in sorted(matches, key=lambda match: (match.figure.line_index, match.figure.start)):
        if not match.figure.worded and "." in match.figure.text:
            families[match.figure.family].append(match)
    moved = {
        figure for family in families.values() for figure in (*_exchanged(family), *_out_of_turn(family))
    }
    rows = sorted(line for line, count in Counter(figure.line_index for figure in moved).items() if count > 1)
    echoes = ([figure for figure in listing.figures_on(row) if figure.kind == "echo"] for row in rows)
    return [figures[0] for figures in echoes if figures]
