"""Cards kept as their holes: column binary, CBN and octal text."""

import re
import struct
from array import array
from collections.abc import Iterable, Sequence
from functools import cache

from mrca.media import codes
from mrca.media.encodings import CARD_COLUMNS, is_plain_text
from mrca.media.member import (
    END_OF_FILE,
    END_OF_INFORMATION,
    END_OF_RECORD,
    MOST_FAULTS,
    OBJECT_CARD,
    Member,
    RecordFault,
    binary_member,
)
from mrca.media.tapes import TapeBlock
from mrca.numerals.glyphs import MEANT_ON_026

_ROWS = (12, 11, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9)
_CARD = struct.Struct(f"<{CARD_COLUMNS}H")
_SPARE_BITS = 4  # a 16-bit word of column binary holds 12 rows
_OCTAL_CARD = re.compile(r"~raw((?:[0-7]{4}){0,80})\Z", re.IGNORECASE)
_Card = Sequence[int]


def _holes(*rows: int) -> int:
    return sum(0x800 >> _ROWS.index(row) for row in rows)


# The punches in column 1 that mark a CDC deck's separator cards.
_MARKS = {
    _holes(7, 8, 9): END_OF_RECORD,
    _holes(6, 7, 9): END_OF_FILE,
    _holes(6, 7, 8, 9): END_OF_INFORMATION,
}
_OBJECT = _holes(7, 9)
_ONLY_029 = {_holes(12, 5, 8), _holes(11, 5, 8), _holes(6, 8), _holes(12, 6, 8), _holes(5, 8)}


@cache
def _029() -> dict[int, str]:
    """Return the character of each punch in the 029's code.

    Each zone's text has the zone punched alone, then with the rows 1 to 9, then with 8 and the rows 2 to 7.
    """
    table = {_holes(12, 0): "{", _holes(11, 0): "}"}
    zones = {
        (): " 123456789:#@'=\"",
        (12,): "&ABCDEFGHI\u00a2.<(+|",
        (11,): "-JKLMNOPQR!$*);^",
        (0,): "0/STUVWXYZ\\,%_>?",
    }
    digits = [(), *((row,) for row in range(1, 10)), *((row, 8) for row in range(2, 8))]
    for zone, characters in zones.items():
        table |= {_holes(*zone, *rows): character for rows, character in zip(digits, characters, strict=True)}
    for zone, letters in (((12, 0), "abcdefghi"), ((12, 11), "jklmnopqr"), ((11, 0), "~stuvwxyz")):
        table |= {_holes(*zone, row): letter for row, letter in enumerate(letters, 1)}
    return table


def _not_text(card: _Card) -> str | None:
    if card and card[0] in _MARKS:
        return _MARKS[card[0]]
    # Rows 7 and 9 in column 1 mark an object card, but on a card that is otherwise text they are damage.
    is_object = card and card[0] & _OBJECT == _OBJECT and any(holes not in _029() for holes in card[1:])
    return OBJECT_CARD if is_object else None


def _interpreted(cards: dict[int, _Card]) -> tuple[dict[int, str], list[RecordFault]]:
    """Return each card's text by its number. The code is the 026's, unless a punch is the 029's alone."""
    used = {holes for card in cards.values() if not _not_text(card) for holes in card}
    table = _029()
    if not used & _ONLY_029:
        table = {holes: MEANT_ON_026.get(character, character) for holes, character in table.items()}
    lines, faults = {}, list[RecordFault]()
    for number, card in cards.items():
        other = _not_text(card)
        lines[number] = other or "".join([table.get(holes, "\ufffd") for holes in card])
        if "\ufffd" in lines[number] and len(faults) <= MOST_FAULTS:
            for column, holes in enumerate(card, 1):
                if holes not in table:
                    rows = "-".join(str(row) for row in _ROWS if holes & _holes(row))
                    faults.append(RecordFault(f"an impossible punch: {rows} is no character", number, column))
    return lines, faults


def _member(data: bytes, form: str, cards: Iterable[_Card], faults: list[RecordFault]) -> Member:
    lines, impossible = _interpreted(dict(enumerate(cards, 1)))
    punched = [line for line in lines.values() if line.strip() and line != OBJECT_CARD]
    if 2 * sum(line.count("\ufffd") > 2 for line in punched) > len(punched):
        return binary_member(data, form, faults)
    ordered = sorted(faults + impossible, key=lambda fault: fault.card or 0)
    return Member("", data, form, list(lines.values()), faults=tuple(ordered))


def is_column_binary(data: bytes) -> bool:
    """The spare bits are clear, and the columns are not what UTF-16 or text of many blanks would give."""
    sample = data[: 25 * _CARD.size].rstrip(b"\0")
    lows = sample[::2]
    if len(data) < _CARD.size or sum(bool(low & 0x0F) for low in lows) > len(sample) // 400:
        return False
    if b"\0\0\0" in sample:  # a blank column, which UTF-16 would have as a NUL
        return True
    columns = [(high << 8 | low) >> _SPARE_BITS for low, high in zip(lows, sample[1::2], strict=False)]
    are_characters = sum(holes in _029() for holes in columns) > 0.9 * len(columns)
    has_rows_6_to_9 = lows.count(0) < 0.98 * len(lows)  # UTF-16 has zeros in their byte
    return are_characters and has_rows_6_to_9 and not is_plain_text(sample)


def column_binary_file(data: bytes) -> Member:
    count, rest = divmod(len(data), _CARD.size)
    faults = []
    if rest:
        faults.append(RecordFault("the image is cut short inside this card, which is not read", count + 1))
    words = _CARD.iter_unpack(data[: len(data) - rest])
    cards = (array("H", [word >> _SPARE_BITS for word in card]) for card in words)
    return _member(data, "column binary", cards, faults)


def cbn_file(blocks: list[TapeBlock]) -> Member:
    cards: list[_Card] = []
    faults = []
    for block in blocks:
        data, number = block.data or b"", len(cards) + 1
        if block.fault:
            faults.append(block.as_fault(number))
        elif len(data) != codes.CBN_FRAMES:
            faults.append(RecordFault(f"the card has {len(data)} bytes, not {codes.CBN_FRAMES}", number))
        if data and not block.cut:
            halves = [frame & codes.DATA_BITS for frame in data]
            columns = zip(halves[::2], halves[1::2], strict=False)
            cards.append(array("H", [top << 6 | bottom for top, bottom in columns]))
            if len(faults) <= MOST_FAULTS:
                offsets = codes.wrong_parity(data, odd=True)
                faults += (RecordFault(codes.PARITY_ERROR, number, offset // 2 + 1) for offset in offsets)
    return _member(b"".join(block.data or b"" for block in blocks), "CBN cards", cards, faults)


def with_octal_cards_read(lines: list[str]) -> tuple[list[str], list[RecordFault]]:
    """Put its text in place of each `~raw` line, which gives a card's holes in octal."""
    cards: dict[int, _Card] = {}
    faults = []
    for number, line in enumerate(lines, 1):
        if match := _OCTAL_CARD.match(line):
            cards[number] = [int(match[1][k : k + 4], 8) for k in range(0, len(match[1]), 4)]
        elif line[:4].lower() == "~raw":
            faults.append(
                RecordFault("this card is damaged: it should have four octal digits a column", number)
            )
    read, impossible = _interpreted(cards)
    return [read.get(number, line).rstrip(" ") for number, line in enumerate(lines, 1)], faults + impossible
