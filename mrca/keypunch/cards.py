"""Numbers and text as they go on cards."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

from mrca.foundation.decimals import UNROUNDED, decompose
from mrca.foundation.diagnostics import Place, Report
from mrca.printer.editing import integer
from mrca.printer.records import Record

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


def squeezed(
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
    """Return the cards of one WRITE. A real number comes as text, spelled by `squeezed`."""
    return Record(format, {"I": integer}).text(*values).split("\n")


def label(text: str, width: int) -> str:
    """Put a text into a card's character set, so that it never starts like a control card."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = re.sub(r"[^ -~]", "?", " ".join(plain.upper().split()))
    return (plain if plain[:1].isalpha() else " " + plain)[:width].rstrip()
