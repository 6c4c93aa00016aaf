"""Carriage control and overprinting: where each record that is sent to a printer lands on the paper.

mrca's own listings have ASA control in column 1: "1" starts a page, "0" skips a line first, "+" prints over
the last line, and a blank goes to the next line. An archived printout may have that too; or IBM machine
control; or form feeds, carriage returns and backspaces. `lines_on_paper` reads such a file.
"""

import re
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import zip_longest

# Overprinting.


def is_underline(overprint: str) -> bool:
    """Tell whether an overprint only underlines the text beneath it, or slashes its zeros."""
    return not overprint.strip(" _-=/")


def struck_over(under: str, over: str) -> str:
    """Print one text over another. The later text shows, unless it only underlines the earlier one."""
    if is_underline(over):
        under, over = over, under
    return "".join(old if new == " " else new for old, new in zip_longest(under, over, fillvalue=" "))


def _without_backspaces(line: str) -> str:
    cells: list[str] = []
    column = 0
    for character in line:
        if character == "\b":
            column = max(0, column - 1)
            continue
        cells[column : column + 1] = struck_over("".join(cells[column : column + 1]), character)
        column += 1
    return "".join(cells)


def _as_struck(line: str) -> str:
    """Return what a line shows after its carriage returns and backspaces have acted."""
    strikes = [_without_backspaces(strike) if "\b" in strike else strike for strike in line.split("\r")]
    return reduce(struck_over, strikes)


# Our own listings. A block is one or more lines with ASA control, joined by newlines.

_LINES_ADVANCED = {"0": 2, "+": 0}  # any other character advances one
_LEADS = {" ": "", "0": "\n", "1": "\f"}  # what stands for each control character in plain text


class Carriage:
    """Follows the paper through a listing. Both `page` and `line` count from 1 through all of it."""

    def __init__(self) -> None:
        self.page = self.line = 0

    def advance(self, block: str) -> list[tuple[int, int]]:
        """Move the paper past a block, and return the page and line on which each of its lines is printed."""
        places = []
        for text in block.split("\n"):
            if text[0] == "1" or not self.page:
                self.page += 1
            self.line += _LINES_ADVANCED.get(text[0], 1)
            places.append((self.page, self.line))
        return places


def overprints(block: str) -> bool:
    """Tell whether a block starts by printing over the line before it."""
    return block.startswith("+")


def trimmed(lines: Iterable[str]) -> str:
    """Join lines into a block, without their final blanks. A blank control character stays."""
    return "\n".join([line[:1] + line[1:].rstrip(" ") for line in lines])


def as_asa(blocks: Iterable[str]) -> Iterator[str]:
    return (block + "\n" for block in blocks)


def as_text(blocks: Iterable[str]) -> Iterator[str]:
    """Turn carriage control into blank lines and form feeds. The first page needs no form feed."""
    for number, block in enumerate(blocks):
        lines: list[str] = []
        lead = ""
        for line in block.split("\n"):
            if line.startswith("+"):
                lines[-1] = lead + struck_over(lines[-1][len(lead) :], line[1:])
            else:
                lead = _LEADS.get(line[:1], line[:1])
                lines.append(lead + line[1:])
        text = "\n".join([*lines, ""])
        yield text if number else text.removeprefix("\f")


def as_sheets(blocks: Iterable[str], columns: int, rows: int) -> Iterator[list[tuple[int, str]]]:
    """Yield the texts that are struck on each sheet of this size, with their rows. A long line is wrapped."""
    strikes: list[tuple[int, str]] = []
    row = -1
    for line in (line for block in blocks for line in block.split("\n")):
        control = line[:1]
        for first in range(1, max(2, len(line)), columns):
            row += _LINES_ADVANCED.get(control, 1)
            if row >= rows or (control == "1" and row > 0):
                yield strikes
                strikes, row = [], 0
            strikes.append((row, line[first : first + columns]))
            control = " "
    yield strikes


# IBM machine carriage control, in which a print record starts with a command to the printer.
#
# The command's low three bits are 001 to print the line and then move the paper, or 011 only to move it. The
# high five say how far: 0 to 3 lines, or 16 plus the number of a channel. Channel 1 is the top of a page.

_PRINTS, _ONLY_MOVES = 0b001, 0b011
_NO_MOVE, _NEW_PAGE = 0, 17
_MOVES = (*range(4), *range(_NEW_PAGE, _NEW_PAGE + 12))
# Whether each command prints, and how it moves. The key is the command's byte, decoded as EBCDIC.
_COMMANDS = {
    bytes([move << 3 | action]).decode("cp037"): (action == _PRINTS, move)
    for move in _MOVES
    for action in (_PRINTS, _ONLY_MOVES)
}
_RECORDS_SAMPLED = 500


def has_machine_control(records: list[str]) -> bool:
    """Tell by the records themselves, since a tape's label may be wrong.

    Some commands are letters such as A and J, with which any text may start. So one must be unprintable.
    """
    firsts = [record[0] for record in records[:_RECORDS_SAMPLED] if record]
    commands = [first for first in firsts if first in _COMMANDS]
    return len(commands) >= 0.9 * len(firsts) and not "".join(commands).isprintable()


def from_machine_control(records: list[str]) -> list[str]:
    """Return a line for each record, with a form feed or a blank in place of its command.

    A record that is printed over an earlier one joins that line after a CR, and leaves its own line empty.
    """
    lines: list[str] = []
    at_top, unmoved = False, None
    for record in records:
        prints, move = _COMMANDS.get(record[:1], (bool(record), 1))
        lines.append("")
        if prints and unmoved is not None:
            lines[unmoved] += f"\r {record[1:]}"
        elif prints:
            lines[-1] = ("\f" if at_top else " ") + record[1:]
            at_top, unmoved = False, len(lines) - 1
        if move != _NO_MOVE:
            at_top, unmoved = at_top or move == _NEW_PAGE, None
    return lines


# Archived printouts as files of text.

_LONGEST_LINE = 1000  # far beyond any printer; it bounds the work on one line
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f]")
_ASA_LINE = re.compile(r"[01+](?:[ A-Za-z]|\Z)|\+_")


def with_form_feeds(text: str) -> str:
    """Put back the form feeds that a program has spelled out, as `^L`."""
    if "^" in text or "<" in text or "\u240c" in text:
        text = re.sub(r"(?m)^ ?(?:\^L|<FF>|\u240c)", "\f", re.sub(r"(?m)\^M$", "", text))
    return text


def _may_be_asa(lines: list[str]) -> bool:
    """Tell whether column 1 could be carriage control: nine lines in ten have a control character there."""
    controls = [line[0] for line in lines if line]
    return "\f" not in controls and sum(control in " 01+-" for control in controls) >= 0.9 * len(controls)


def _looks_like_asa(lines: list[str]) -> bool:
    """Tell whether more lines start as only ASA control would make them than start with a letter."""
    return sum(bool(_ASA_LINE.match(line)) for line in lines) > sum(line[:1].isalpha() for line in lines)


def _from_asa(lines: list[str]) -> list[str]:
    """Put a form feed or a blank for each control character. An overprint leaves its own line empty."""
    printed: list[str] = []
    under = None
    for line in lines:
        if line.startswith("+") and under is not None:
            printed[under] = struck_over(printed[under], " " + line[1:])
            printed.append("")
        else:
            under = len(printed)
            printed.append(("\f" if line.startswith("1") else " ") + line[1:])
    return printed


def _records(text: str, is_asa: bool | None) -> list[str]:
    text = text.replace("\0", "")
    if text.count("\r") > 4 * text.count("\n"):
        text = text.replace("\r\n", "\n").replace("\r", "\n")  # so many CRs are line ends, not overprints
    records = text.split("\n")
    if is_asa is False:
        return records
    lines = [record.rstrip("\r") for record in records]
    return _from_asa(lines) if _may_be_asa(lines) and (is_asa or _looks_like_asa(lines)) else records


def lines_on_paper(text: str, is_asa: bool | None) -> Iterator[tuple[str, int, int]]:
    """Yield each line that is not blank, with its page and its line number in the file.

    `is_asa` says whether column 1 is carriage control, if it can be; with None, its look decides. A line
    keeps the file's columns, with a blank in place of its control character or form feed.
    """
    page, page_is_empty = 1, True
    for number, record in enumerate(_records(text, is_asa), 1):
        if len(record) <= _LONGEST_LINE and record.isprintable():  # a quick way for nearly all lines
            if record := record.rstrip():
                page_is_empty = False
                yield record, page, number
            continue
        for k, part in enumerate(record.split("\f")):
            if k and not page_is_empty:
                page, page_is_empty = page + 1, True
            line = part.rstrip()[: 10 * _LONGEST_LINE]
            if not line.isprintable():
                line = _UNPRINTABLE.sub("\ufffd", _as_struck(line)).replace("\t", " ")
            line = line[:_LONGEST_LINE]
            if line.strip():
                page_is_empty = False
                yield " " + line if k else line, page, number
