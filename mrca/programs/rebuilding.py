"""What the programs share in reading a first deck off a printout. `recover` then mends what was misread."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from statistics import median_low
from typing import NamedTuple

from mrca.cards.deck import Deck
from mrca.foundation.decimals import UNROUNDED
from mrca.foundation.diagnostics import Place, Report
from mrca.numerals.glyphs import squeezed
from mrca.numerals.numbers import is_whole, numbers_in, value_of
from mrca.programs import punching

_USUAL_SHARE = 0.6  # this share of a column's values shows how many decimals it has


class PrintedLines(NamedTuple):
    """`originals` are the printed lines. `texts` has them in plain capitals, and `keys` without blanks."""

    originals: Sequence[str]
    texts: Sequence[str]
    keys: Sequence[str]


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


class RebuildError(ValueError):
    """The deck cannot be rebuilt, for a reason that is the whole message."""


def refusing(reason: str) -> Callable[..., Rebuilt]:
    """Return the `rebuild` of a program that never echoes its data."""

    def refuse(*_: object) -> Rebuilt:
        raise NotEchoedError(reason)

    return refuse


def typed_numbers(line: str, numbered: bool = False) -> list[Decimal]:
    """Read a line that holds nothing but well-formed numbers, in any notation. Any other line has none.

    With `numbered`, a whole number at the start is the row's number, and is left out.
    """
    texts = [text for text, _ in numbers_in(line)]
    if not texts or squeezed("".join(texts)) != squeezed(line):
        return []
    values = map(value_of, texts[1:] if numbered and is_whole(texts[0]) else texts)
    return [value for value in values if value is not None]


def table_rows(
    lines: Sequence[str], as_scanned: Callable[[str], list[Decimal]], numbered: bool = False
) -> list[list[Decimal]]:
    """Return the numbers on each line of a table.

    `as_scanned` knows how many digits the program printed, and so can join a number that OCR has broken up.
    But it misses a number in another notation. So the lines are also read as typed, and that reading is taken
    if it has more rows of one width, or as many that are wider.
    """

    def height_and_width(rows: list[list[Decimal]]) -> tuple[int, int]:
        widths = Counter(len(row) for row in rows if row)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    scanned = list(map(as_scanned, lines))
    typed = [
        max(row, typed_numbers(line, numbered), key=len) for line, row in zip(lines, scanned, strict=True)
    ]
    return max(scanned, typed, key=height_and_width)


def shortest(value: Decimal, error: Decimal) -> Decimal:
    """Return the number with the fewest digits that lies within `error` of a printed one."""
    for place in range(max(0, value.adjusted()), value.adjusted() - 20, -1):
        rounded = value.quantize(Decimal(1).scaleb(min(0, place)), ROUND_HALF_UP, UNROUNDED)
        if abs(rounded - value) <= error:
            return rounded
    return value


def decimals_of(value: Decimal) -> int:
    return max(0, -int(value.normalize().as_tuple().exponent))


def without_specks(column: Sequence[Decimal]) -> list[Decimal]:
    """Drop the digits that are probably misread zeros: after three zeros, or beyond the column's decimals."""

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
    """Fill up each short row with its columns' medians, for the results to correct."""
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
    """Tell whether two tables are the same, apart from a scan's misreadings."""
    if len(ours) != len(theirs) or len(ours[0]) != len(theirs[0]):
        return False
    equal = [
        abs(a - b) <= abs(a) / 10**9
        for x, y in zip(ours, theirs, strict=True)
        for a, b in zip(x, y, strict=True)
    ]
    return sum(equal) >= (0.75 if scan else 1) * len(equal)


def punched_number(value: Decimal, width: int) -> str:
    """Spell a value for a field, with a point if there is room. Digits that do not fit are lost."""
    return punching.fitted_to_width([[value]], width, [Place("")], Report())[0][0]
