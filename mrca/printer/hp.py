"""How the two Hewlett-Packard computers spelled numbers."""

from decimal import ROUND_DOWN, Context, Decimal

from mrca.foundation.decimals import UNROUNDED, Number, decompose
from mrca.printer.editing import fixed, fixed_digits, sign_of, significant

_TEN_CHOPPED = Context(prec=10, rounding=ROUND_DOWN, Emax=UNROUNDED.Emax, Emin=UNROUNDED.Emin)
_LEAST_WITHOUT_EXPONENT, _LEAST_WITH_EXPONENT = Decimal("0.01"), Decimal("1E10")
_MOST_DECIMALS = 9


def _with_exponent(value: Number, digits: int) -> str:
    figures, exponent = significant(value, digits)
    return f"{figures[0]}.{figures[1:]}E{exponent - 1:+03d}"


def _shortest(value: Number, decimals: int) -> str:
    return fixed_digits(value, decimals).rstrip("0").rstrip(".")


def fixed_9830(value: Number, width: int, decimals: int) -> str:
    """Edit in F format, always keeping a column for the sign. A value that is too wide gets an exponent."""
    text = fixed(value, width, decimals, leading_zero=True)
    if text[0] in " -":
        return text
    return ((sign_of(value) or " ") + _with_exponent(value, decimals + 1)).rjust(width)


def standard_9830(value: Number | None) -> str:
    """Spell a value after a blank or a minus. Chopping chooses the places, and rounding fills them."""
    if value is None:
        return " " + "*" * 10
    if not value:
        return " 0"
    sign, chopped = sign_of(value) or " ", _TEN_CHOPPED.normalize(Decimal(value))
    if not _LEAST_WITHOUT_EXPONENT <= chopped.copy_abs() < _LEAST_WITH_EXPONENT:
        return sign + _with_exponent(value, 6)
    decimals = min(max(-decompose(chopped)[1], 0), _MOST_DECIMALS)
    whole, _, fraction = fixed_digits(value, decimals).partition(".")
    # A value that is rounded up to a power of ten loses its zeros.
    carried = len(whole) > max(chopped.adjusted() + 1, 0)
    return sign + (whole if carried or not fraction else f"{whole or 0}.{fraction}")


def standard_9845(value: Number) -> str:
    """Spell twelve digits, with an exponent only where twelve places cannot show them all."""
    figures, exponent = significant(value, 12)
    if not value:
        return "0"
    if exponent > 12 or len(figures.rstrip("0")) - exponent > 12:
        return sign_of(value) + _with_exponent(value, 12)
    return sign_of(value) + _shortest(value, 12 - exponent)
