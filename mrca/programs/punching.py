"""What each program's `punch.cards` is given, a `CsvTable` and a `Request`, and how values go on cards."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from mrca.cards.reading import RefusedError, number
from mrca.foundation.decimals import UNROUNDED, decompose
from mrca.foundation.diagnostics import Place, Report
from mrca.printer.editing import integer
from mrca.printer.records import Record


class Column(NamedTuple):
    """`name` is the heading, by which flags know it. `transformations` have been applied in this order.

    An x has a value in `new_values` for each point of `--predict`.
    """

    name: str
    values: list[Decimal]
    transformations: tuple[str, ...] = ()
    new_values: tuple[Decimal, ...] = ()

    @property
    def label(self) -> str:
        text = "".join(c if c.isprintable() else " " for c in self.name)
        for kind in self.transformations:
            text = f"{kind}({text})"
        return text


class CsvTable(NamedTuple):
    """`places` has each observation's row in the file, and `new_places` the flag that gave each new point."""

    title: str
    y: Column
    x: list[Column]
    places: list[Place]
    new_places: tuple[Place, ...] = ()

    @property
    def names(self) -> list[str]:
        """The label of y comes first, and then that of each x."""
        return [column.label for column in (self.y, *self.x)]

    def rows(self, y_first: bool) -> list[tuple[Decimal, ...]]:
        columns = [self.y, *self.x] if y_first else [*self.x, self.y]
        return list(zip(*(column.values for column in columns), strict=True))


class Request(NamedTuple):
    """The flags of `mrca punch`, from `degree` on. A program's `punch.FLAGS` names those that it takes."""

    program: str
    report: Report
    degree: int | None = None
    product: tuple[str, ...] = ()
    ivor: bool = False
    bivor: bool = False
    rerun: tuple[str, ...] = ()
    predict: tuple[str, ...] = ()
    predict_observation: tuple[int, ...] = ()
    through_origin: bool = False
    equation: str | None = None
    start: str | None = None
    tolerance: str | None = None


class RequestError(ValueError):
    """The flags ask for a deck that the program cannot have."""


def positions_of(wanted: str, names: list[str]) -> list[int]:
    """Find a name among `names`. Case is ignored unless one of them matches exactly."""
    exact = [k for k, name in enumerate(names) if name == wanted]
    return exact or [k for k, name in enumerate(names) if name.casefold() == wanted.casefold()]


def named_numbers(flag: str, text: str, names: list[str]) -> list[Decimal]:
    """Read a flag such as `b=2,a=1`, which must give each of the `names` once. Return them in their order."""
    pairs = re.findall(r"(.+?)=([^,]*)(?:,|\Z)", text, re.DOTALL)
    positions = [positions_of(name.strip(), names)[:1] for name, _ in pairs]
    if sorted(positions) != [[k] for k in range(len(names))] or ",".join(map("=".join, pairs)) != text:
        raise RequestError(f"{flag} {text}: write it as {','.join(f'{name}=NUMBER' for name in names)}")
    return [number_in_flag(flag, pairs[positions.index([k])][1]) for k in range(len(names))]


def number_in_flag(flag: str, text: str) -> Decimal:
    try:
        return number(text.strip())
    except RefusedError as refusal:
        raise RequestError(f"{flag}: {refusal}") from None


# Numbers and text as they go on cards.

NO_LIMITS_CARD = "*MRCA --no-limits"


def _spellings(value: Decimal) -> Iterator[str]:
    """Yield the ways to punch a value in a field with no implied decimals, the plainest first."""
    value = value.normalize(UNROUNDED)
    digits, exponent = decompose(value)
    if -8 < value.adjusted() < 17:
        plain = f"{value:f}" if digits else "0"
        yield re.sub(r"^(-?)0\.", r"\1.", plain) if "." in plain else plain + "."
        yield plain
    mantissa, _, power = f"{value:E}".partition("E")
    yield f"{mantissa}E{int(power)}" if "." in mantissa else f"{mantissa}.E{int(power)}"
    yield f"{digits}{exponent:+d}"
    yield f"{mantissa}{int(power):+d}"


def spelling(value: Decimal) -> str:
    return next(_spellings(value))


def fitted_to_width(
    rows: Sequence[Sequence[Decimal]], width: int, places: Sequence[Place], report: Report
) -> list[list[str]]:
    """Spell each value in at most `width` columns, and warn if that loses digits."""
    losses = []

    def fitting(value: Decimal, place: Place) -> str:
        for digits in range(width, 0, -1):
            rounded = Context(prec=digits, rounding=ROUND_HALF_UP).plus(value)
            if text := next((text for text in _spellings(rounded) if len(text) <= width), None):
                if rounded != value:
                    losses.append((abs(rounded / value - 1), place, f"{value} becomes {rounded}"))
                return text
        raise AssertionError("one digit and an exponent always fit")

    texts = [[fitting(value, place) for value in row] for row, place in zip(rows, places, strict=True)]
    if losses:
        _, place, worst = max(losses, key=lambda loss: loss[0])
        count = f"{len(losses)} values lose" if losses[1:] else "1 value loses"
        report.warn(place, f"{count} digits in this program's {width}-column fields; at worst {worst}")
    return texts


def punched(format: str, *values: int | str) -> list[str]:
    """Return the cards of one WRITE. A real number comes as text, spelled by `fitted_to_width`."""
    return Record(format, {"I": integer}).text(*values).split("\n")


def label(text: str, width: int) -> str:
    """Put a text into a card's character set, so that it never starts like a control card."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = re.sub(r"[^ -~]", "?", " ".join(plain.upper().split()))
    return (plain if plain[:1].isalpha() else " " + plain)[:width].rstrip()
