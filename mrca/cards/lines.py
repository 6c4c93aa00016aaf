"""A member's text as cards, one a line."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from mrca.cards.byte_columns import lines_as_written
from mrca.cards.spacing import seems_double_spaced, single_spaced
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place
from mrca.foundation.patterns import pattern
from mrca.media import records
from mrca.media.encodings import CARD_COLUMNS, is_ebcdic, plain, refuse_binary, without_controls
from mrca.media.machine_control import has_machine_control
from mrca.media.marks import IBM_OBJECT_CARD, OBJECT_CARD
from mrca.media.member import Member

_PAGE_BREAK = pattern(r"^\f+", re.MULTILINE)
_LATER_JOB = pattern(rb"\n(?:~|[/*][Ee]|7/8/9|6/7/8/9)")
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
        text = plain(text, member.place)
    else:
        # Damage to a record costs its columns, not the file; and a record has no line end inside it.
        text = re.sub(r"(?<![\0\r])[\0\r]+$", "", text, flags=re.MULTILINE)
        if not (member.faults or has_machine_control(member.lines)):
            refuse_binary(text.replace("\0", "\x01"), member.place)  # a stray NUL is no proof
        text = plain(without_controls(text).replace("\r", "\ufffd"), member.place)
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
    if not seems_double_spaced(lines):
        return lines, []
    if is_deck and (cards := single_spaced(lines)):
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
    as_written = lines_as_written(member.data) if member.lines is None else {}
    if as_written and len(lines) > text.count("\n") + 1:
        message = (
            "the records are cut by counting characters, of which some have several bytes; "
            "if their length is in bytes, the columns after the first such character are wrong"
        )
        remarks += (Diagnostic("warning", member.place, message),)
    count = len(lines)
    lines, spacing = _spacing_mended(lines, member.place, is_deck)
    was_double_spaced = len(lines) < count
    if "~" in text:
        from mrca.media.card_images import with_octal_cards_read  # a plain deck does not need it

        lines, faults = with_octal_cards_read([line for line in lines if not line.startswith("~*")])
        member = replace(member, lines=lines, faults=member.faults + tuple(faults))
    return Lines(lines, guessed, (*member.damage, *remarks, *spacing), as_written, was_double_spaced)
