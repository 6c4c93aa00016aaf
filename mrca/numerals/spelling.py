"""How a number is written: one pattern for each dialect that mrca reads.

A number is a sign, a mantissa and an exponent. The dialects differ mostly in the exponent, which FORTRAN
printed as `E+03`, `E 03`, `D+03` or just `+03`, and in whether blanks may stand inside the number.
"""

import re

_MANTISSA = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"  # 12, 12., 12.5 or .5
_POWER = r"[-+]?[0-9]+"

# Numbers that people wrote.

# A constant in a FORTRAN statement or a formula, where a sign is an operator.
CONSTANT = re.compile(rf"{_MANTISSA}(?:[ED]{_POWER})?")
# The same in a statement that may have operators such as .EQ., whose first point is not the number's.
# The group is its power of ten.
CONSTANT_BEFORE_OPERATOR = re.compile(rf"(?:[0-9]+(?=\.[A-Z]{{2,}}\.)|{_MANTISSA})(?:[ED]({_POWER}))?")
# A number that stands by itself on a card, without blanks.
PUNCHED = re.compile(rf"[-+]?{_MANTISSA}(?:[ED]{_POWER})?", re.IGNORECASE)
# A field that an F, E, D or G FORMAT reads. Any part may be missing, and blanks may stand among the digits.
# The groups are the sign, the whole part, the point, the fraction, the exponent's sign after a letter, that
# sign without a letter, and the exponent's digits.
REAL_FIELD = re.compile(r" *([-+]?)([0-9 ]*)(?:(\.)([0-9 ]*))?(?:(?:[EDed] *([-+]?)|([-+]))([0-9 ]*))?")
# A field that an I FORMAT reads. The groups are the sign and the digits.
INTEGER_FIELD = re.compile(r" *([-+]?)([0-9 ]*)")
# A field with a point and an exponent. The groups are the mantissa, the exponent, and its power of ten.
WITH_EXPONENT = re.compile(r"(-?[0-9]*\.[0-9]*)([ED]([-+]?[0-9]{1,2}))")
# The end of such a field, where its start may be out of sight and its exponent's sign may be a blank.
END_WITH_EXPONENT = re.compile(r"[-+ 0-9.]*[0-9.][ED][-+ ]?[0-9]+\Z")
# A reply to BASIC's INPUT, which knows no D. The group is its power of ten.
BASIC_REPLY = re.compile(rf"[-+]?{_MANTISSA}(?:E([-+]?[0-9]{{1,9}}))?", re.IGNORECASE)
# A spreadsheet's cell, in which points may also separate the thousands.
CELL = re.compile(rf"[-+]?[0-9.]+(?:[ED]{_POWER})?", re.IGNORECASE)
# A spreadsheet's cell with commas between its thousands.
WITH_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?")

# Numbers that machines printed.

# One whole printed number. The groups are its mantissa with the sign, and its power of ten.
PRINTED = re.compile(rf"([-+]?{_MANTISSA})(?:(?:[ED] ?|(?=[-+]))([-+]?[0-9]{{1,4}}))?")
# A number within a printed line, where it may touch its caption or the next field.
PRINTED_IN_LINE = re.compile(
    r"(?=[-+.0-9])(?:[-+]?[0-9]*+\.[0-9]++(?:\.[0-9]++)++"  # several real fields that touch
    r"|[-+]?(?:[0-9]++\.(?!\.)[0-9]*+|(?<!\.\.)\.[0-9]++)"  # a real mantissa, but not a row of dots
    r"(?:[ED](?:[-+ ][0-9]{2}|[-+]?[0-9]{1,2})(?:[0-9](?![0-9.]))?"  # its exponent, with a letter
    r"|(?<=[0-9]{3})[-+][0-9]{2}(?:[0-9]?(?![0-9.])|(?=\.[0-9]{6,}[-+][0-9]{2})))?"  # or without one
    r"|(?<![A-Z0-9)])-[0-9]++|(?<![A-Z0-9])[0-9]++)"  # a whole number that is not part of a name
)
# A fraction and its exponent, as an E FORMAT prints them.
E_FRACTION = re.compile(r"\.[0-9]+(?:E[-+ ]|[-+])[0-9]{2}\b")
# A real number in a line that mrca itself printed, or the asterisks of a field that was too narrow for it.
REAL_OR_STARS = re.compile(r"-?[0-9]*\.[0-9]+(?:E?[-+][0-9]{2,3}(?![0-9.]))?|-?[0-9]+\.(?![0-9.])|\*{4,}")

# Parts of a number, in any dialect.

# A point with two digits beside it. OCR can make a point and one digit out of specks.
SURELY_REAL = re.compile(r"[0-9]\.[0-9]|\.[0-9]{2}")
_POINT_BESIDE_DIGIT = re.compile(r"[0-9]\.|\.[0-9]")
_START_OF_EXPONENT = re.compile("[ED]|(?:(?<=[0-9])|(?<=[0-9][.]))[-+]")


def has_real(text: str) -> bool:
    """Tell whether a text has a number with a decimal point."""
    return bool(_POINT_BESIDE_DIGIT.search(text))


def mantissa_of(number: str) -> str:
    """Return a number without its exponent."""
    return _START_OF_EXPONENT.split(number)[0]
