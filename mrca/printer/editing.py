"""FORTRAN's I, F and E editing, where the machines agree: exact conversion, halves away from zero.

A number too wide for its field prints as asterisks, and so does None, a statistic that has no value.
"""

from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache

from mrca.foundation.decimals import UNROUNDED, Number


@cache
def _to_digits(count: int) -> Context:
    return Context(prec=count, rounding=ROUND_HALF_UP, Emax=UNROUNDED.Emax, Emin=UNROUNDED.Emin)


def _is_no_half(value: Number, decimals: int) -> bool:
    """Tell whether Python's own formatting will do, which rounds halves to even.

    A float that is a half at some decimal place has just one more bit after the point than that.
    """
    return isinstance(value, float) and decimals < 20 and bool(value % 2.0**-20)


def significant(value: Number, count: int) -> tuple[str, int]:
    """Return the digits d and the exponent e of 0.d x 10^e, without the sign."""
    if not value:
        return "0" * count, 0
    if _is_no_half(value, count + 3) and not -1e-4 < value < 1e-4:
        text = "%.*e" % (count - 1, abs(float(value)))
    else:
        text = f"{_to_digits(count).abs(Decimal(value)):.{count - 1}e}"
    mantissa, _, exponent = text.partition("e")
    return mantissa.replace(".", ""), int(exponent) + 1


def sign_of(value: Number) -> str:
    return "-" if value < 0 else ""


def fitted(text: str, width: int) -> str:
    return text.rjust(width) if len(text) <= width else "*" * width


def integer(value: int, width: int, decimals: int = 0) -> str:
    return fitted(str(value), width)


def widening_integer(value: int, width: int, decimals: int = 0) -> str:
    """Edit a count that may widen its field, as happens only where `--no-limits` has lifted a bound."""
    return str(value).rjust(width)


def fixed_digits(value: Number, decimals: int, most_digits: int | None = None) -> str:
    """Spell a value without sign or leading zero. Places past `most_digits` significant ones are zeros."""
    if not value:
        return "." + "0" * decimals
    if most_digits and not -(bound := 10.0 ** (most_digits - decimals)) < value < bound:
        figures, exponent = significant(value, most_digits)
        digits = figures.ljust(exponent + decimals, "0").zfill(decimals)
    elif _is_no_half(value, decimals):
        return format(abs(value), f"#.{decimals}f").lstrip("0")
    else:
        scaled = Decimal(value).copy_abs().scaleb(decimals, UNROUNDED).to_integral_value(ROUND_HALF_UP)
        digits = f"{scaled:f}".lstrip("0").zfill(decimals)
    return f"{digits[: len(digits) - decimals]}.{digits[len(digits) - decimals :]}"


def fixed(
    value: Number | None,
    width: int,
    decimals: int,
    leading_zero: bool = False,
    most_digits: int | None = None,
) -> str:
    if value is None:
        return "*" * width
    if leading_zero and not most_digits and _is_no_half(value, decimals):
        text = "%#*.*f" % (width, decimals, value)
        if len(text) == width:
            return text
    sign, digits = sign_of(value), fixed_digits(value, decimals, most_digits)
    if digits[0] == "." and (leading_zero or not decimals) and len(sign + digits) < width:
        sign += "0"
    return fitted(sign + digits, width)


def scientific(value: Number | None, width: int, decimals: int, letter: str = "E") -> str:
    if value is None:
        return "*" * width
    digits, exponent = significant(value, decimals)
    return fitted(f"{sign_of(value)}.{digits}{letter}{exponent:+03d}", width)
