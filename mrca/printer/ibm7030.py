"""Number editing of the IBM 7030's FORTRAN, as DA-MRCA's printouts show it."""

from mrca.foundation.decimals import Number
from mrca.printer import editing
from mrca.printer.editing import fitted, sign_of, significant
from mrca.printer.records import Editing

CONVERTED_DIGITS = 14
_LARGEST_WHOLE = 2**48  # up to this many units of the last printed place, every digit is converted
_LONG, _SHORT = 18, 9  # the widths of DA-MRCA's two G fields
# With an exponent, the printouts have a zero before the point for 10 and 14 decimals, but none for 6 or 8.
_DECIMALS_WITH_ZERO = 10


def scientific(value: Number | None, width: int, decimals: int) -> str:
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


def fixed(value: Number | None, width: int, decimals: int) -> str:
    most_digits = None if value is None or _is_converted_whole(value, decimals) else CONVERTED_DIGITS
    return editing.fixed(value, width, decimals, leading_zero=True, most_digits=most_digits)


def general(value: Number, width: int, decimals: int = 0) -> str:
    """Edit G18 or G9: as many digits as there is room for, with an exponent only where they would not fit."""
    return _long_general(value) if width == _LONG else _short_general(value)


def _long_general(value: Number) -> str:
    if not value:
        return scientific(value, _LONG, 9)
    exponent = significant(value, CONVERTED_DIGITS)[1]
    if exponent > -5 and _is_converted_whole(value, 0):
        return fixed(value, _LONG, min(max(CONVERTED_DIGITS - exponent, 0), 15))
    return scientific(value, _LONG, 10)


def _short_general(value: Number) -> str:
    exponent = significant(value, 8)[1]
    if -5 < exponent < 8:
        return editing.fixed(value, _SHORT, 8 - max(exponent, 0) - len(sign_of(value)))
    return scientific(value, _SHORT, 3)


EDITING: Editing = {"I": editing.widening_integer, "F": fixed, "E": scientific, "G": general}
