"""Find, read and respell the numbers of a printed line.

A "plain" line is one that `glyphs.plain` has put in capitals. Clocks, dates and page numbers change from one
run of a deck to the next. They are called furniture, and are never compared.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from mrca.foundation import limits
from mrca.numerals.glyphs import folded, significant_digits, squeezed
from mrca.numerals.spelling import PRINTED, PRINTED_IN_LINE, mantissa_of

FURNITURE = re.compile(
    r"[0-9.*]{1,20} *SECONDS|[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?|(?<=SEC\.\)=)[ 0-9.:/]+"
    r"|(?<![0-9.])(?:[0-9]{2}\.[0-9]{2}\.[0-9]{2}|[0-9]{1,4}/ ?[0-9]{1,2}/ ?[0-9]{2,4}"
    r"|[0-9]{4}-[0-9]{2}-[0-9]{2})\b"
    r"|\bPAGE *[0-9*]+|(?:\b[0-9]{1,2} *)?\b"
    r"(?:JAN(?:UARY)?|FEB(?:RUARY)?|MAR(?:CH)?|APR(?:IL)?|MAY|JUNE?|JULY?|AUG(?:UST)?|SEPT?|OCT(?:OBER)?"
    r"|NOV|DEC|(?:SEPT|NOV|DEC)EMBER)\b"
    r"(?: +[0-9]{1,4}\b(?!\.[0-9]),?){1,2}",
    re.IGNORECASE,
)
_WORD = re.compile(r"[A-Z](?:[A-WYZ]|(?<![IX])X)")  # two letters, but not a chart's bar such as IXXX
_LONGEST_CAPTION = 70  # characters of a caption that a finding quotes


@lru_cache(maxsize=4096)
def value_of(text: str) -> Decimal | None:
    """Return a number's value, with the exponent of its last printed digit; or None if it is no number."""
    parts = PRINTED.fullmatch(text) if len(text) <= limits.DIGITS else None
    return Decimal(f"{parts[1]}E{parts[2] or 0}") if parts else None


def last_place(value: Decimal) -> Decimal:
    """Return what one unit of the last printed digit is worth."""
    return Decimal(f"1E{value.as_tuple().exponent}")


def mantissa_digits(text: str) -> str:
    """Return the digits that tell a number from others: no exponent, and no zeros at either end."""
    return significant_digits(mantissa_of(folded(text))).rstrip("0")


def in_style_of(field: str, number: str) -> str:
    """Drop the number's leading zero, or add a final point, if the field is punched that way."""
    if re.match(r"-?\.", field):
        number = re.sub(r"^(-?)0\.", r"\1.", number)
    return number + "." if "." in field and "." not in number else number


def has_exponent(text: str) -> bool:
    parts = PRINTED.fullmatch(text)
    return bool(parts and parts[2])


def in_notation_of(ours: str, theirs: str) -> str:
    """Write their number as ours is written: `0.25E 01` becomes `.2500+01` beside `.1234+02`.

    It stays as it is if it is no number, or if our notation has too few digits for it.
    """
    parts, value = PRINTED.fullmatch(ours), value_of(theirs)
    if not parts or value is None or "." not in ours or not (parts[2] or abs(value.adjusted()) < len(ours)):
        return theirs
    mantissa, exponent = Decimal(parts[1]), ""
    if parts[2]:
        power = value.adjusted() - (mantissa.adjusted() if mantissa else -1) if value else 0
        letter = ours[parts.end(1) : parts.start(2)].strip()
        value, exponent = value.scaleb(-power), f"{letter}{power:+03d}"
    text = f"{value:.{len(parts[1].partition('.')[2])}f}"
    return in_style_of(parts[1], text) + exponent if Decimal(text) == value else theirs


def _by_value(number: re.Match[str]) -> str:
    value = value_of(number[0]) if "." in number[0] else None
    if value is None:
        return number[0]
    digits = "".join(map(str, value.as_tuple().digits)).rstrip("0")
    return f" {'-' * (value < 0)}.{digits}E{value.adjusted() + 1 if value else 0} "


@lru_cache(maxsize=4096)
def by_value(line: str) -> str:
    """Write each real number of a plain line in one standard way, so that `10.30` and `.103+02` are equal."""
    return PRINTED_IN_LINE.sub(_by_value, line)


def is_whole(text: str) -> bool:
    return text.lstrip("-+").isdigit()


def has_words(line: str) -> bool:
    return bool(_WORD.search(line))


def may_have_furniture(line: str) -> bool:
    return ":" in line or "/" in line or has_words(line)


@lru_cache(maxsize=1024)  # a listing repeats the same few captions
def _blanked(line: str) -> str:
    return FURNITURE.sub(lambda match: " " * len(match[0]), line)


def without_furniture(line: str) -> str:
    return _blanked(line) if may_have_furniture(line) else line


def bare(text: str) -> str:
    """Return a text without its furniture and its blanks."""
    return squeezed(without_furniture(text))


def letters_of(line: str) -> str:
    """Return a line's letters, apart from those of its numbers and furniture."""
    return "".join(filter(str.isalpha, PRINTED_IN_LINE.sub(" ", without_furniture(line))))


def form_of(line: str) -> str:
    """Return what stays of a plain line when its numbers change: `X= 1.5  *` gives `X=0*`."""
    return squeezed(PRINTED_IN_LINE.sub("0", line))


def _split_touching(text: str) -> list[str]:
    """Split `12.500013.2500` in two. Fields that touch share a format, and so have as many decimals."""
    decimals = len(text) - text.rindex(".") - 1
    pieces = re.findall(rf"[-+]?[0-9]*\.[0-9]{{{decimals}}}", text)
    return pieces if "".join(pieces) == text else re.findall(r"[-+]?[0-9]*\.[0-9]+", text)


def numbers_in(line: str) -> Iterator[tuple[str, int]]:
    """Yield each number of a plain line without furniture, with the index at which it starts."""
    for match in PRINTED_IN_LINE.finditer(line):
        start = match.start()
        for text in _split_touching(match[0]) if match[0].count(".") > 1 else (match[0],):
            yield text, start
            start += len(text)


def count_numbers(text: str) -> int:
    """Count what `numbers_in` would yield, but more quickly."""
    return sum(number.count(".") or 1 for number in PRINTED_IN_LINE.findall(text))


def caption_of(line: str, index: int) -> str:
    """Return the words before the figure at `index`, or else those after it."""
    for part in (line[:index], line[index:]):
        if has_words(part):
            words = PRINTED_IN_LINE.sub(
                lambda number: " " if "." in number[0] else number[0], without_furniture(part)
            )
            return " ".join(words.split()).strip(" =")[-_LONGEST_CAPTION:]
    return ""
