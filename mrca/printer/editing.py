"""Editing, which is FORTRAN's word for spelling a number in a field, as each of the machines did it.

The first part is where they agree: conversion is exact, and halves are rounded away from zero. A number too
wide for its field prints as asterisks, and so does None, a statistic that has no value.
"""

from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from functools import cache

from mrca.foundation.decimals import UNROUNDED, Number, decompose
from mrca.printer.records import Editing


@cache
def _to_digits(count: int) -> Context:
    return Context(prec=count, rounding=ROUND_HALF_UP, Emax=UNROUNDED.Emax, Emin=UNROUNDED.Emin)


def _is_no_half(value: Number, decimals: int) -> bool:
    """Tell whether the value is surely no tie. Python's formatting rounds ties to even, but then it will do.

    A float that is a tie at d decimals has exactly d + 1 bits after the point. So one with more than 20
    such bits is no tie at fewer than 20 decimals.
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
    """Without a `letter`, this is the UNIVAC's E format, which has blanks for the exponent of zero."""
    if value is None:
        return "*" * width
    digits, exponent = significant(value, decimals)
    power = f"{letter}{exponent:+03d}" if value or letter else "   "
    return fitted(f"{sign_of(value)}.{digits}{power}", width)


# The CDC 6400's editing, as the printouts of LSTSQR-1, NAP and CONMIN show it.


def fixed_zero_6400(width: int, decimals: int, sign: str = "") -> str:
    """Zero alone has a zero before the point."""
    zero = "0" if len(sign) + decimals + 1 < width else ""
    return fitted(f"{sign}{zero}.{'0' * decimals}", width)


def scientific_zero_6400(width: int, decimals: int, sign: str = "") -> str:
    """Zero is 0. and blanks, with its point where that of any other number is."""
    return f"{sign}0.".rjust(width - decimals - len("E+00")).ljust(width)[:width]


def fixed_6400(value: Number | None, width: int, decimals: int) -> str:
    return fixed_zero_6400(width, decimals) if value == 0 else fixed(value, width, decimals)


def shortest_6400(value: Number, digits: int, letter: str) -> str:
    """Spell a value of a NAMELIST, which has no trailing zeros."""
    figures, exponent = significant(value, digits)
    return f"{sign_of(value)}.{figures.rstrip('0')}{letter}{exponent:+03d}" if value else "0.0"


def general_6400(value: Number | None, width: int, digits: int) -> str:
    if value is None:
        return "*" * width
    figures, exponent = significant(value, digits)
    if not value:
        return scientific_zero_6400(width, digits)
    if 0 <= exponent <= digits:
        return fixed(value, width - 4, digits - exponent) + " " * 4
    # A third digit of the exponent takes the place of the letter.
    letter = "E" if abs(exponent) < 100 else ""
    return fitted(f"{sign_of(value)}.{figures}{letter}{exponent:+03d}", width)


EDITING_6400: Editing = {"I": integer, "F": fixed_6400, "G": general_6400}


# Number editing of the IBM 7030's FORTRAN, as DA-MRCA's printouts show it.

CONVERTED_DIGITS = 14
_LARGEST_WHOLE = 2**48  # up to this many units of the last printed place, every digit is converted
_LONG, _SHORT = 18, 9  # the widths of DA-MRCA's two G fields
# With an exponent, the printouts have a zero before the point for 10 and 14 decimals, but none for 6 or 8.
_DECIMALS_WITH_ZERO = 10


def scientific_7030(value: Number | None, width: int, decimals: int) -> str:
    if value is None:
        return "*" * width
    digits, exponent = significant(value, decimals)
    # Below one half the binary exponent is negative, and its sign survives in a decimal exponent of 0.
    power = "-00" if exponent == 0 and value and -0.5 < value < 0.5 else f"{exponent:+03d}"
    lead = sign_of(value) or ("0" if _DECIMALS_WITH_ZERO <= decimals <= width - len("0.E+00") else "")
    return fitted(f"{lead}.{digits}E{power}", width)


def _is_converted_whole(value: Number, decimals: int) -> bool:
    bound: float = _LARGEST_WHOLE / 10**decimals
    return -bound < value < bound


def fixed_7030(value: Number | None, width: int, decimals: int) -> str:
    most_digits = None if value is None or _is_converted_whole(value, decimals) else CONVERTED_DIGITS
    return fixed(value, width, decimals, leading_zero=True, most_digits=most_digits)


def general_7030(value: Number, width: int, decimals: int = 0) -> str:
    """Edit G18 or G9: as many digits as there is room for, with an exponent only where they would not fit."""
    return _long_general(value) if width == _LONG else _short_general(value)


def _long_general(value: Number) -> str:
    if not value:
        return scientific_7030(value, _LONG, 9)
    exponent = significant(value, CONVERTED_DIGITS)[1]
    if exponent > -5 and _is_converted_whole(value, 0):
        return fixed_7030(value, _LONG, min(max(CONVERTED_DIGITS - exponent, 0), 15))
    return scientific_7030(value, _LONG, 10)


def _short_general(value: Number) -> str:
    exponent = significant(value, 8)[1]
    if -5 < exponent < 8:
        return fixed(value, _SHORT, 8 - max(exponent, 0) - len(sign_of(value)))
    return scientific_7030(value, _SHORT, 3)


EDITING_7030: Editing = {"I": widening_integer, "F": fixed_7030, "E": scientific_7030, "G": general_7030}


# How the two Hewlett-Packard computers spelled numbers.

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
