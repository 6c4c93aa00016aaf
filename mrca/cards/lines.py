"""Decode a member into cards, one a line, and undo what copying has done to them. Start at `lines_of`.

Old decks come with lost or doubled line ends, tabs, small letters and another keypunch's characters.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from mrca.cards.fields import Field, FieldError, read_number
from mrca.foundation import limits
from mrca.foundation.decimals import compose, spelled
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place, counted
from mrca.media import member as records
from mrca.media.encodings import (
    CARD_COLUMNS,
    checked_text,
    doubt_about_code,
    in_columns,
    is_ebcdic,
    mended,
    refuse_binary,
    without_controls,
)
from mrca.media.member import IBM_OBJECT_CARD, OBJECT_CARD, Member
from mrca.printer.carriage import has_machine_control

# Files that have a blank line after every card, as a wrong conversion of line ends leaves them.

_FEWEST_CARDS = 4


def _seems_double_spaced(lines: list[str]) -> bool:
    """Tell whether nearly every card has a blank line after it."""
    if lines.count("") < max(_FEWEST_CARDS - 1, len(lines) // 3):
        return False
    followers = [following for line, following in pairwise(lines) if line]
    return len(followers) >= _FEWEST_CARDS - 1 and followers.count("") >= 0.9 * len(followers)


def _single_spaced(lines: list[str]) -> list[str] | None:
    """Return every other line if all those between are blank. A card that is itself blank is so kept."""
    for first in (0, 1):
        if not any(lines[1 - first :: 2]):
            return lines[first::2]
    return None


# Cards whose columns may have been counted in bytes.
#
# A column is one character here. But C's printf pads a label such as 10°N to a number of bytes, and in UTF-8
# its ° takes two, so the numbers after it stand one character further left than their writer meant.

_LINE_END = re.compile("[\r\n\x85\u2028]")


class Doubt(NamedTuple):
    """A field whose value depends on how the columns are counted, and a warning that says so."""

    field: Field
    message: str


def _lines_as_written(data: bytes) -> dict[str, str]:
    """Return the UTF-8 lines that have a character of several bytes, by the card that each gives."""
    try:
        text = "" if data.isascii() else data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return {}
    lines = (line.strip("\f").rstrip("\0\x1a") for line in _LINE_END.split(text) if not line.isascii())
    return {without_controls(in_columns(line)).rstrip(" "): line.replace("\ufeff", "") for line in lines}


def _values(card: str, fields: Sequence[Field]) -> list[Decimal] | None:
    try:
        return [compose(*read_number(card, field)[:2]) for field in fields]
    except FieldError:
        return None


def _recounted(written: str, fields: Sequence[Field]) -> dict[str, list[Decimal]]:
    """Return the values by each other way of counting columns that makes numbers of all the fields."""
    cards = {"bytes": written.encode().decode("ascii", "replace")}
    if len(in_columns(written)) < len(written):
        cards["letters and separate accents"] = written
    read = {unit: _values(card.expandtabs(8), fields) for unit, card in cards.items()}
    return {unit: values for unit, values in read.items() if values}


def doubt_about(card: str, written: str, fields: Sequence[Field]) -> Doubt | None:
    """Return the first field whose value depends on how the columns are counted."""
    recounted = _recounted(written, fields)
    for k, field in enumerate(fields):
        ours = _values(card, [field])
        if others := [f"in {unit}, it is {spelled(v[k])}" for unit, v in recounted.items() if [v[k]] != ours]:
            return Doubt(
                field,
                f"this field is {spelled(ours[0]) if ours else 'no number'}, but a character of several "
                f"bytes stands before it; if the columns were counted {'; '.join(others)}",
            )
    return None


# Cards as a keypunch would have had them: no tabs, capitals, and the characters that were meant.


def _without_tabs(lines: list[str], first_line: int, name: str) -> tuple[list[str], list[Diagnostic]]:
    if "\t" not in "".join(lines):
        return lines, []
    tabbed = [i for i, line in enumerate(lines) if "\t" in line]
    line = lines[tabbed[0]]
    before = len(line[: line.index("\t")])
    place = Place(name, first_line + tabbed[0], "", line.expandtabs(8), (before + 1, before // 8 * 8 + 8))
    others = f" (and on {counted(len(tabbed) - 1, 'more card')})" if tabbed[1:] else ""
    message = f"a tab was expanded to 8-column stops{others}; the columns may have moved"
    return [line.expandtabs(8).rstrip(" ") for line in lines], [Diagnostic("warning", place, message)]


def _capital(letter: str) -> str:
    return letter.upper() if len(letter.upper()) == 1 else letter


def as_punched(lines: list[str], first_line: int, name: str) -> tuple[list[str], list[Diagnostic]]:
    """Return the cards as they were punched, with remarks on what had to be changed."""
    lines, remarks = _without_tabs(lines, first_line, name)
    cards = mended(lines)
    if cards is not lines and cards != lines:
        first = next(k for k, card in enumerate(cards) if card != lines[k])
        message = (
            "the deck was punched on an 026 and read with the later code; % < # & @ are read as ( ) = + '"
        )
        remarks.append(Diagnostic("note", Place(name, first_line + first), message))
    text = "\n".join(cards)
    if text.islower():
        cards = (text.upper() if text.isascii() else "".join(map(_capital, text))).split("\n")
    return cards, remarks


# From a member to its lines.

_PAGE_BREAK = re.compile(r"^\f+", re.MULTILINE)
# The start of a CDC end-of-record mark. It is sought in bytes, so that a long file need not be decoded.
_LATER_JOB = re.compile(rb"\n(?:~|[/*][Ee]|7/8/9|6/7/8/9)")
# The line that a manual or an editor puts over a deck, as ....+....1....+....2 or 12345678901234567890.
_RULER = re.compile(r"(?:[^.-]{0,9}[.-]{3,4}\+[.-]{4}1[.-]{4}\+[.-]{4}2|(?:1234567890){2})[-+.0-9]*")
_LONG_FILE, _OPENING = 2**21, 2**16


class Lines(NamedTuple):
    """A member's lines, without trailing blanks. `guessed` says that the record length is only a guess."""

    texts: list[str]
    guessed: bool
    diagnostics: tuple[Diagnostic, ...]
    as_written: Mapping[str, str] = {}
    was_double_spaced: bool = False


def _text(member: Member) -> str:
    text = member.characters()
    if "\x02" in text:
        if member.lines is None and "\n" not in text[:CARD_COLUMNS] and len(text) % CARD_COLUMNS == 0:
            text = "\n".join(card.replace("\n", " ") for card in records.cut(text, CARD_COLUMNS))
        text = IBM_OBJECT_CARD.sub(OBJECT_CARD, text)
    if member.lines is None:
        text = checked_text(text, member.place)
    else:
        # These are records, as from a tape. A control character in one is damage: it spoils only its own
        # column, and is never a line end.
        text = re.sub(r"(?<![\0\r])[\0\r]+$", "", text, flags=re.MULTILINE)
        if not (member.faults or has_machine_control(member.lines)):
            refuse_binary(text.replace("\0", "\x01"), member.place)  # a stray NUL is not binary
        text = checked_text(without_controls(text).replace("\r", "\ufffd"), member.place)
    if "\f" in text:
        text = _PAGE_BREAK.sub("", text)
        text = text.replace("\f", "\ufffd" if "\f" in text.rstrip() else "")
    return text


def _flat(body: str, place: Place) -> Lines:
    """Cut a file that has no line ends into records of the likeliest length."""
    length = records.likeliest_length(body, records.CARD_LENGTHS, len(body))
    evident = records.evident_length(body, length)
    if length is None or (length != CARD_COLUMNS and evident):
        if " " * 30 not in body.strip() and re.match(r" *[$&]", body):
            return Lines([body], False, ())
        raise DeckError(
            place,
            f"the file has no line ends, and its {len(body)} characters are not whole 80-column records; "
            f"give their length with --record-length{f', which seems to be {evident}' if evident else ''}",
        )
    remarks = []
    if evident:
        message = f"read as {length}-column records, but the columns line up with --record-length {evident}"
        remarks.append(Diagnostic("warning", place, message))
    elif length != CARD_COLUMNS:
        message = f"the file is read as {length}-column records; --record-length overrides that"
        remarks.append(Diagnostic("note", place, message))
    return Lines(records.cut(body, length), True, tuple(remarks))


def _are_blocks(lines: list[str]) -> bool:
    size = len(lines[0])
    if size <= CARD_COLUMNS or size % CARD_COLUMNS:
        return False
    return all(len(line) == size for line in lines[:-1]) and len(lines[-1]) % CARD_COLUMNS == 0


def _split(text: str, member: Member, record_length: int | None, is_deck: bool) -> Lines:
    body = text.rstrip("\n")
    is_flat = "\n" not in body and member.lines is None
    if is_flat and len(body) > CARD_COLUMNS and not record_length and not body.startswith("~raw"):
        return _flat(body, member.place)
    lines = text.removesuffix("\n").split("\n")
    if member.lines is not None and not record_length:
        return Lines(lines, member.guessed, ())
    remarks = []
    if is_deck and not record_length and _are_blocks(lines):
        record_length = CARD_COLUMNS
        remarks.append(Diagnostic("note", member.place, "each line is read as a block of 80-column cards"))
    if record_length:
        if len(text) // record_length > limits.LINES:
            raise DeckError(member.place, f"the file has more than the limit of {limits.LINES:,} records")
        if is_flat and len(body) % record_length:
            message = f"the file's {len(body)} characters are not whole {record_length}-column records"
            remarks.append(Diagnostic("warning", member.place, message))
        longest = max(record_length, CARD_COLUMNS) if is_deck and not is_flat else record_length
        blocks = (
            records.cut(line, record_length) if len(line.rstrip()) > longest else [line] for line in lines
        )
        lines = [line for block in blocks for line in block]
    return Lines(lines, False, tuple(remarks))


def opening_of(member: Member) -> Member | None:
    """Return the start of a long text, unless a job or a NAMELIST group may begin later in it."""
    data = member.data
    if member.lines is not None or len(data) < _LONG_FILE:
        return None
    opening = data[: data.rfind(b"\n", 0, _OPENING) + 1]
    if not opening or b"\0" in opening or is_ebcdic(opening) or _LATER_JOB.search(data):
        return None
    if any(sign in data and re.search(re.escape(sign) + b"(?i:NAM)", data) for sign in (b"$", b"&")):
        return None
    return replace(member, data=opening)


def _spacing_mended(lines: list[str], place: Place, is_deck: bool) -> tuple[list[str], list[Diagnostic]]:
    """Undo a deck's double spacing. A unit file keeps it, since a point there may take two cards."""
    if not _seems_double_spaced(lines):
        return lines, []
    if is_deck and (cards := _single_spaced(lines)):
        message = "the deck is double-spaced; every second line is left out, and is not counted as a card"
        return cards, [Diagnostic("warning", place, message)]
    message = (
        "the file seems to be double-spaced, and each blank line is read as a card; delete those that are not"
    )
    return lines, [Diagnostic("warning", place, message)]


def lines_of(member: Member, record_length: int | None, is_deck: bool = True) -> Lines:
    """Decode a member into lines. A deck's lines are cards; those of a unit file may be of any length."""
    text = _text(member)
    lines, guessed, remarks = _split(text, member, record_length, is_deck)[:3]
    lines = [line.rstrip(" ") for line in lines]
    if max(map(len, lines)) > limits.LINE_LENGTH:
        raise DeckError(member.place, f"a line is longer than the limit of {limits.LINE_LENGTH:,} characters")
    as_written = _lines_as_written(member.data) if member.lines is None else {}
    if as_written and len(lines) > text.count("\n") + 1:
        message = (
            "the records are cut by counting characters, of which some have several bytes; "
            "if their length is in bytes, the columns after the first such character are wrong"
        )
        remarks += (Diagnostic("warning", member.place, message),)
    if member.lines is None and (doubt := doubt_about_code(member.data)):
        remarks += (Diagnostic("warning", Place(member.place.file, doubt[0]), doubt[1]),)
    if is_deck and _RULER.fullmatch(lines[0]):
        message = "this line is a ruler, which only shows the columns, but it is read as a card; delete it"
        remarks += (Diagnostic("warning", Place(member.place.file, 1), message),)
    count = len(lines)
    lines, spacing = _spacing_mended(lines, member.place, is_deck)
    was_double_spaced = len(lines) < count
    if "~" in text:
        from mrca.media.card_images import with_octal_cards_read  # a media reader, kept out of a plain run

        lines, faults = with_octal_cards_read([line for line in lines if not line.startswith("~*")])
        member = replace(member, lines=lines, faults=member.faults + tuple(faults))
    return Lines(lines, guessed, (*member.damage, *remarks, *spacing), as_written, was_double_spaced)
