"""Numbers in every spelling of these machines, and the times, dates and page numbers that are none."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from mrca.foundation import limits

FURNITURE = re.compile(
    r"[0-9.*]{1,20} *SECONDS|[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?|(?<=SEC\.\)=)[ 0-9.:/]+"
    r"|(?<![0-9.])(?:[0-9]{2}\.[0-9]{2}\.[0-9]{2}|[0-9]{1,4}/ ?[0-9]{1,2}/ ?[0-9]{2,4}"
    r"|[0-9]{4}-[0-9]{2}-[0-9]{2})\b"
    r"|\bPAGE *[0-9*]+|(?:\b[0-9]{1,2} *)?\b(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]{0,6}\b"
    r"(?: +[0-9]{1,4}\b(?!\.[0-9]),?){1,2}",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    r"(?=[-+.0-9])(?:[-+]?[0-9]*+\.[0-9]++(?:\.[0-9]++)++"  # fields that touch
    r"|[-+]?(?:[0-9]++\.(?!\.)[0-9]*+|(?<!\.\.)\.[0-9]++)"
    r"(?:[ED](?:[-+ ][0-9]{2}|[-+]?[0-9]{1,2})(?:[0-9](?![0-9.]))?"
    r"|(?<=[0-9]{3})[-+][0-9]{2}(?:[0-9]?(?![0-9.])|(?=\.[0-9]{6,}[-+][0-9]{2})))?"
    r"|(?<![A-Z0-9)])-[0-9]++|(?<![A-Z0-9])[0-9]++)"
)
_PARTS = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:(?:[ED] ?|(?=[-+]))([-+]?[0-9]{1,4}))?")
WITH_EXPONENT = re.compile(r"(-?[0-9]*\.[0-9]*)([ED]([-+]?[0-9]{1,2}))")  # as a field may be punched
_WORD = re.compile(r"[A-Z](?:[A-WYZ]|(?<![IX])X)")  # IXXX is a bar of DA-MRCA's chart
_LONGEST_CAPTION = 70


@lru_cache(maxsize=4096)
def value_of(text: str) -> Decimal | None:
    """Its exponent is that of the last printed digit. None if the text is no number."""
    parts = _PARTS.fullmatch(text) if len(text) <= limits.DIGITS else None
    return Decimal(f"{parts[1]}E{parts[2] or 0}") if parts else None


def last_place(value: Decimal) -> Decimal:
    """What one unit of the last printed digit is worth."""
    return Decimal(f"1E{value.as_tuple().exponent}")


def is_whole(text: str) -> bool:
    return text.lstrip("-+").isdigit()


def has_words(line: str) -> bool:
    return bool(_WORD.search(line))


def may_have_furniture(line: str) -> bool:
    return ":" in line or "/" in line or has_words(line)


@lru_cache(maxsize=1024)  # captions come again and again
def _blanked(line: str) -> str:
    return FURNITURE.sub(lambda match: " " * len(match[0]), line)


def without_furniture(line: str) -> str:
    return _blanked(line) if may_have_furniture(line) else line


def letters_of(line: str) -> str:
    """What is left without its numbers, dates and clocks."""
    return "".join(filter(str.isalpha, _NUMBER.sub(" ", without_furniture(line))))


def _split_touching(text: str) -> list[str]:
    """Fields that touch have the same format, so each has as many decimals as the last."""
    decimals = len(text) - text.rindex(".") - 1
    pieces = re.findall(rf"[-+]?[0-9]*\.[0-9]{{{decimals}}}", text)
    return pieces if "".join(pieces) == text else re.findall(r"[-+]?[0-9]*\.[0-9]+", text)


def numbers_in(line: str) -> Iterator[tuple[str, int]]:
    """Each with its index in the line, which is plain and has no furniture."""
    for match in _NUMBER.finditer(line):
        start = match.start()
        for text in _split_touching(match[0]) if match[0].count(".") > 1 else (match[0],):
            yield text, start
            start += len(text)


def count_numbers(text: str) -> int:
    """Each has one point, though several may touch; or else it is whole."""
    numbers = "\n".join(_NUMBER.findall(text))
    return numbers.count(".") + sum(map(str.isdigit, numbers.replace("-", "").split("\n")))


def caption_of(line: str, index: int) -> str:
    """The words before a figure, or else after it."""
    for part in (line[:index], line[index:]):
        if has_words(part):
            words = _NUMBER.sub(
                lambda number: " " if "." in number[0] else number[0], without_furniture(part)
            )
            return " ".join(words.split()).strip(" =")[-_LONGEST_CAPTION:]
    return ""
