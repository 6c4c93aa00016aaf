"""ASA carriage control: "1" starts a page, "0" skips a line first, "+" prints over the last line."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from mrca.numerals.glyphs import is_underline

LINES_ADVANCED = {"0": 2, "+": 0}  # any other character advances one
_LEADS = {" ": "", "0": "\n", "1": "\f"}


def trimmed(lines: Iterable[str]) -> str:
    return "\n".join([line[:1] + line[1:].rstrip(" ") for line in lines])


def struck_over(under: str, over: str) -> str:
    """Print one text over another. The later text shows, unless it only underlines the earlier one."""
    if is_underline(over):
        under, over = over, under
    return "".join(old if new == " " else new for old, new in zip_longest(under, over, fillvalue=" "))


def as_asa(blocks: Iterable[str]) -> Iterator[str]:
    return (block + "\n" for block in blocks)


def as_text(blocks: Iterable[str]) -> Iterator[str]:
    """Turn carriage control into blank lines and form feeds. The first page needs no form feed."""
    for number, block in enumerate(blocks):
        lines: list[str] = []
        lead = ""
        for line in block.split("\n"):
            if line[:1] == "+":
                lines[-1] = lead + struck_over(lines[-1][len(lead) :], line[1:])
            else:
                lead = _LEADS.get(line[:1], line[:1])
                lines.append(lead + line[1:])
        text = "\n".join([*lines, ""])
        yield text if number else text.removeprefix("\f")
