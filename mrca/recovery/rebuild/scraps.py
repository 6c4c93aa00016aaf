"""Captions and numbers picked out of a printout that no listing of ours has been laid beside yet."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from statistics import median_low
from typing import NamedTuple

from mrca.cards.deck import Deck
from mrca.compare.glyphs import count_digits, folded, squeezed
from mrca.foundation.decimals import UNROUNDED
from mrca.foundation.diagnostics import Place, Report
from mrca.keypunch import cards as keypunch

_LEAST_SHARE = 0.6  # of a caption's triples of characters
_POINT = r"[.*+'-]"  # what a leading point comes out as
_ZERO_AS_A_LETTER = re.compile(r"(?<=[0-9.])[E']+(?=[0-9]|\s|\Z)(?!4[0-9]{2}\b)")  # a slashed one, as e or @
_POINT_APART = re.compile(r"((?:[0-9=] +)-?[0-9]{1,5}) [.,] ?(?=[0-9]{3})")  # but not from an item's number
_USUAL_SHARE = 0.6  # of a column's values, that show how many decimals it has


class Guess(NamedTuple):
    """A field that the printout does not show for sure.

    `card` indexes the rebuilt cards. `values` are worth trying where the results of `run` differ.
    """

    label: str
    card: int
    columns: tuple[int, int]
    values: tuple[str, ...] = ()
    run: str = ""

    def place(self, deck: Deck) -> Place:
        return Place(deck.name, self.card + 1, "", deck.lines[self.card], self.columns)


class Rebuilt(NamedTuple):
    cards: list[str]
    guesses: list[Guess]


class NotEchoedError(ValueError):
    """The printout lacks what a deck would have to be made from."""


def _triples(text: str) -> set[str]:
    text = folded(squeezed(text))
    return {text[k : k + 3] for k in range(len(text) - 2)}


def caption_in(line: str, captions: Iterable[str]) -> str | None:
    """The caption that the line has most of, if it has most of one."""
    if count_digits(line) > len(squeezed(line)) - 5:
        return None
    triples = _triples(line)
    shares = {caption: len(_triples(caption) & triples) / len(_triples(caption)) for caption in captions}
    best = max(shares, key=lambda caption: (shares[caption], len(caption)))
    return best if shares[best] >= _LEAST_SHARE else None


def whole_numbers(text: str) -> list[int]:
    return [int(word) for word in re.findall(r"-?[0-9]{1,6}", folded(text))]


def _digits(count: int) -> str:
    """So many digits, some of which OCR may have set apart; or in one piece, and one more or fewer."""
    return rf"([0-9](?: ?[0-9]){{{count - 1}}}(?![0-9.])|[0-9]{{{count - 2},{count + 1}}})"


def _with_its_zeros(line: str) -> str:
    return _ZERO_AS_A_LETTER.sub(lambda letters: "0" * len(letters[0]), line)


def _with_points(line: str, decimals: int) -> str:
    """A point that is lost, or read as a blank, stood before the last so many digits."""
    return (
        re.sub(rf"(?<![0-9.*+'-])([0-9]{{1,4}}) ?([0-9]{{{decimals}}})(?![0-9.])", r"\1.\2", folded(line))
        if decimals > 3
        else folded(line)
    )


def fixed_numbers(line: str, decimals: int) -> list[Decimal]:
    """Of an F FORMAT. A number with only a dash before its decimals is taken to have lost its point."""
    line = _POINT_APART.sub(r"\1.", _with_its_zeros(line))
    start = rf"(- ?(?=[0-9]*\.))?(?<![0-9])(?:([0-9]+)[.-]|{_POINT})"
    number = rf"{start} ?{_digits(decimals)}"
    return [
        Decimal(f"{sign.strip()}{whole or 0}.{squeezed(fraction)}")
        for sign, whole, fraction in re.findall(number, _with_points(line, decimals))
    ]


def exponent_numbers(line: str, digits: int) -> list[Decimal]:
    """Of an E FORMAT."""
    number = rf"(- ?(?=\.))?{_POINT}? ?{_digits(digits)} ?[E8] ?[4+]?([-+4]) ?([0-9]{{2}})"
    found = re.findall(number, folded(line))
    return [
        Decimal(f"{sign.strip()}0.{squeezed(figures)}E{'-' if power_sign == '-' else ''}{power}")
        for sign, figures, power_sign, power in found
    ]


def general_numbers(line: str, digits: int) -> list[Decimal]:
    """Of a G FORMAT. Pieces are joined until they have its digits."""
    numbers, piece = [], ""
    for word in folded(_with_its_zeros(line)).split():
        lost_point = re.fullmatch("-?[0-9]{1,6}", piece) and word.isdigit() and len(piece + word) >= digits
        word = f".{word}" if lost_point else word
        piece = re.sub(r"(?<=[0-9])[.*+'-]{1,2}(?=[0-9]{3})", ".", piece + word)
        if count_digits(piece) < digits - 1 and not re.fullmatch(r"-?0\.", piece):
            continue
        if match := re.search(
            r"(-(?=[0-9]*\.))?([0-9]*)(?:\.|(?<![0-9])[*+'-])([0-9]*)(?:[E85]([-+4])([0-9]{2})\Z)?(?![0-9E.])",
            piece,
        ):
            power = f"{'-' if match[4] == '-' else ''}{match[5] or 0}"
            numbers.append(Decimal(f"{match[1] or ''}{match[2] or 0}.{match[3]}0E{power}"))
        piece = ""
    return numbers


def shortest(value: Decimal, error: Decimal) -> Decimal:
    """The number with the fewest digits that lies within `error` of a printed one."""
    for place in range(max(0, value.adjusted()), value.adjusted() - 20, -1):
        rounded = value.quantize(Decimal(1).scaleb(min(0, place)), ROUND_HALF_UP, UNROUNDED)
        if abs(rounded - value) <= error:
            return rounded
    return value


def decimals_of(value: Decimal) -> int:
    return max(0, -int(value.normalize().as_tuple().exponent))


def without_specks(column: Sequence[Decimal]) -> list[Decimal]:
    """In a scan, digits after a run of zeros, or well beyond the column's usual ones, are misread zeros."""

    def trimmed(value: Decimal) -> Decimal:
        return Decimal(re.sub(r"(\.[0-9]*?[1-9]|(?<=[1-9])0*\.)000[0-9]*", r"\g<1>0", f"{value:f}"))

    values = list(map(trimmed, column))
    lengths = sorted(map(decimals_of, values))
    usual = Counter(lengths).most_common(1)[0][0]
    most = max(usual, lengths[int(_USUAL_SHARE * (len(lengths) - 1))])
    is_regular = lengths.count(most) > len(lengths) / 2
    unit = Decimal(1).scaleb(-most if is_regular else -most - 1)
    return [value.quantize(unit, ROUND_DOWN) if decimals_of(value) > most else value for value in values]


def as_table(rows: Sequence[list[Decimal]], width: int) -> list[list[Decimal]]:
    """A row that lacks a value gets its column's middle one, for the results to correct."""
    whole = [row for row in rows if len(row) == width]
    if not whole:
        raise NotEchoedError("the table of data cannot be read")
    middles = [median_low(column) for column in zip(*whole, strict=True)]

    def strangeness(row: list[Decimal]) -> Decimal:
        return sum(
            (abs(a - b) / (abs(a) + abs(b) or 1) for a, b in zip(row, middles, strict=False)), Decimal(0)
        )

    table = []
    for row in rows:
        while len(row) < width:
            row = min(([*row[:k], middles[k], *row[k:]] for k in range(len(row) + 1)), key=strangeness)
        table.append(row[:width])
    return table


def cleaned(table: list[list[Decimal]], scan: bool) -> list[list[Decimal]]:
    columns = [without_specks(column) if scan else column for column in zip(*table, strict=True)]
    return [list(row) for row in zip(*columns, strict=True)]


def is_mostly(ours: Sequence[Sequence[Decimal]], theirs: Sequence[Sequence[Decimal]], scan: bool) -> bool:
    """Whether two tables are one, but for misreadings."""
    if len(ours) != len(theirs) or len(ours[0]) != len(theirs[0]):
        return False
    equal = [
        abs(a - b) <= abs(a) / 10**9
        for x, y in zip(ours, theirs, strict=True)
        for a, b in zip(x, y, strict=True)
    ]
    return sum(equal) >= (0.75 if scan else 1) * len(equal)


def punched_number(value: Decimal, width: int) -> str:
    """With a point, if there is room for one. Digits that do not fit are lost."""
    return keypunch.squeezed([[value]], width, [Place("")], Report())[0][0]
