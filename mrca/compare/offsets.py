"""Figures that all differ from ours by one amount or one power of ten: a variable's other zero or unit.

Each then has one wrong digit or point amid right digits, just as a misread one has, so a noisy scan would
hide them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from decimal import Context, Decimal
from math import prod
from typing import NamedTuple

from mrca.compare.collation import Sighting
from mrca.compare.echoes import value_seen
from mrca.compare.evidence import family_of
from mrca.compare.noise import Seen
from mrca.compare.numbers import value_of
from mrca.printer.listing import Figure

_ROUGHLY = Context(prec=3)
_LEAST_FIGURES, _LEAST_SHARE = 4, 0.6  # of a family
_LARGEST_POWER = 5  # a zero in an exponent is often read as a 6, an 8 or a 9
_NO_ACCIDENT = 1e-5


class Offset(NamedTuple):
    """It is not `sure` if it is always one digit for another, as OCR can do that to a whole column."""

    amount: Decimal
    example: Figure
    sure: bool

    def sentence(self) -> str:
        return (
            f"many figures differ from ours by {self.amount.normalize():+f}, from our {self.example.text} on"
        )


def _first_slip(seen: Seen) -> tuple[str, str]:
    return next(((ours, theirs) for ours, theirs in seen.reading.digits if ours != theirs), ("", ""))


def _is_in_the_zeros(seen: Seen) -> bool:
    """At either end of the number, with which OCR has a way of its own."""
    digits = seen.reading.digits
    significant = [k for k, (ours, _) in enumerate(digits) if ours.strip("0")] or [-1]
    return all(ours == theirs for ours, theirs in digits[significant[0] : significant[-1] + 1])


def _by_amount(numbers: Mapping[Figure, Seen], differing: Iterable[Sighting]) -> dict[Decimal, list[Figure]]:
    """Those that have their amount in common with much of their family."""
    groups = defaultdict(list)
    for figure, text, *_ in differing:
        if figure in numbers and not numbers[figure].whole:
            ours, theirs = value_of(figure.text), value_seen(figure.text, text)
            if ours is not None and theirs is not None and ours != theirs:
                groups[family_of(figure), _ROUGHLY.plus(theirs - ours)].append(figure)
    common = {key: figures for key, figures in groups.items() if len(figures) >= _LEAST_FIGURES}
    sizes = Counter(map(family_of, numbers if common else ()))
    amounts: dict[Decimal, list[Figure]] = defaultdict(list)
    for (family, amount), figures in common.items():
        if len(figures) >= _LEAST_SHARE * sizes[family]:
            amounts[amount] += figures
    return amounts


def common_offset(numbers: Mapping[Figure, Seen], differing: Iterable[Sighting]) -> Offset | None:
    for amount, figures in sorted(_by_amount(numbers, differing).items(), key=lambda entry: -len(entry[1])):
        own = set(figures)
        elsewhere = Counter(
            pair for f, seen in numbers.items() if f not in own for pair in seen.reading.digits
        )
        digits = Counter(ours for ours, _ in elsewhere.elements())
        slips = [_first_slip(numbers[figure]) for figure in figures]
        if 2 * sum(_is_in_the_zeros(numbers[figure]) for figure in figures) > len(figures):
            continue
        if prod((elsewhere[slip] + 1) / (digits[slip[0]] + 10) for slip in slips) < _NO_ACCIDENT:
            sure = len(set(slips)) > 1
            if sure or not elsewhere[slips[0]] or any(figure.kind == "result" for figure in figures):
                return Offset(amount, figures[0], sure)
    return None


def common_power(numbers: Mapping[Figure, Seen], differing: Iterable[Sighting]) -> int | None:
    """The power of ten by which much of two families differs. OCR loses a point, but does not move it."""
    counts: Counter[tuple[tuple[str, str], int]] = Counter()
    for figure, text, *_ in differing:
        seen = numbers.get(figure)
        if seen and seen.reading.size == "another" and 3 * seen.reading.slips < len(seen.reading.digits):
            ours, theirs = value_of(figure.text), value_seen(figure.text, text)
            if ours and theirs and 0 < abs(power := theirs.adjusted() - ours.adjusted()) <= _LARGEST_POWER:
                counts[family_of(figure), power] += 1
    sizes = Counter(map(family_of, numbers if counts else ()))
    powers = Counter(power for (family, power), count in counts.items() if count >= max(3, sizes[family] / 3))
    return next((power for power, families in powers.most_common(1) if families > 1), None)
