"""From the blocks of one tape file to its records, with each fault at its card."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from math import gcd
from typing import NamedTuple

from mrca.foundation import limits
from mrca.media import codes, member
from mrca.media.compression import Budget
from mrca.media.member import (
    IBM_OBJECT_CARD,
    MOST_FAULTS,
    Member,
    NewForm,
    RecordFault,
    binary_member,
    unread_member,
)
from mrca.media.tapes import TapeBlock
from mrca.printer.carriage import has_machine_control

DESCRIPTOR = 4  # the bytes that give a variable record's or block's length
_LONGEST_RECORD = 159  # a longer block of an unlabelled tape is taken to hold several
_SAMPLE_BLOCKS = 200
# The second half of a descriptor: a whole record, or its first, last or middle segment.
_SEGMENTS = (b"\0\0", b"\1\0", b"\2\0", b"\3\0")
_CONTINUATIONS = _SEGMENTS[2:]
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\ufffd]")
_JUDGED_LINES, _JUDGED_COLUMNS = 200, 1000
_FIELDATA = "this is UNIVAC Fieldata, which is not read; convert it to ASCII first"


class RecordFormat(NamedTuple):
    """`kind` is as in a tape's label: F fixed, V variable, D variable with decimal lengths, U unblocked."""

    kind: str
    length: int = 0


def variable_records(data: bytes, spanned: bool = False) -> tuple[list[bytes], int]:
    """Return the records that start with a descriptor word, and the number of bytes that they take.

    With `spanned`, the segments of a record that goes on in another block count too.
    """
    found, position = [], 0
    while data[position + 2 : position + DESCRIPTOR] in (_SEGMENTS if spanned else _SEGMENTS[:1]):
        end = position + int.from_bytes(data[position : position + 2], "big")
        if not position + DESCRIPTOR <= end <= len(data):
            break
        found.append(data[position + DESCRIPTOR : end])
        position = end
    return found, position


def is_variable(block: bytes) -> bool:
    """Tell whether a block has a descriptor, and variable records that fill it exactly."""
    return (
        len(block) >= 2 * DESCRIPTOR
        and block[:DESCRIPTOR] == min(len(block), 0xFFFF).to_bytes(2, "big") + b"\0\0"
        and variable_records(block[DESCRIPTOR:], spanned=True)[1] == len(block) - DESCRIPTOR
    )


def _decimal_records(block: bytes) -> tuple[list[bytes], int]:
    found, position = [], 0
    while (digits := block[position : position + DESCRIPTOR]).isdigit():
        end = position + int(digits)
        if not position + DESCRIPTOR <= end <= len(block):
            break
        found.append(block[position + DESCRIPTOR : end])
        position = end
    return found, position if block[position:].strip(b"^") else len(block)


def _records(block: TapeBlock, form: RecordFormat) -> tuple[list[bytes], int]:
    """Return a block's records, and the number of its bytes that belong to no whole record."""
    data = block.data or b""
    if form.kind in "VD":
        data = data[DESCRIPTOR:] if form.kind == "V" else data
        found, used = variable_records(data, spanned=True) if form.kind == "V" else _decimal_records(data)
        return found, len(data) - used
    if form.kind == "U":
        return ([data], 0) if data and not block.cut else ([], len(data))
    end = len(data) - len(data) % form.length if block.cut else len(data)
    found = [data[start : start + form.length] for start in range(0, end, form.length)]
    while found and not found[-1].strip(b"^"):  # an ANSI tape pads its blocks with ^
        found.pop()
    return found, len(data) - end


def _guessed_format(whole: list[bytes], text: str) -> RecordFormat:
    lengths = [len(block) for block in whole]
    if max(lengths, default=len(text)) <= _LONGEST_RECORD:
        return RecordFormat("U")
    usual = member.CARD_LENGTHS + member.PRINT_LENGTHS
    length = member.likeliest_length(text, usual, gcd(*lengths))  # the gcd of nothing is 0, so all fit
    length = length or member.likeliest_length(text, usual, max(lengths, key=lengths[:_SAMPLE_BLOCKS].count))
    return RecordFormat("F", length) if length else RecordFormat("U")


def _is_binary(lines: list[str]) -> bool:
    """Half the records must be binary, since a job's text may stand beside object cards or damage."""

    def is_binary(line: str) -> bool:
        text = line[1:_JUDGED_COLUMNS].rstrip("\0\x1a")  # column 1 may be a command to the printer
        foreign = len(text) - len(text.encode("ascii", "ignore"))
        return len(_CONTROL.findall(text)) > max(1, len(text) / 50) or foreign > max(2, len(text) / 2)

    sample = lines[:: len(lines) // _JUDGED_LINES + 1]
    judged = [line for line in sample if line.strip("\0") and not IBM_OBJECT_CARD.match(line)]
    return 2 * sum(map(is_binary, judged)) >= max(1, len(judged))


def _block_faults(
    block: TapeBlock, form: RecordFormat, found: list[bytes], lost: int, first: int
) -> Iterator[RecordFault]:
    """`found` has the block's records, of which the first is card number `first`."""
    after = first + len(found)
    if block.cut:
        yield RecordFault(f"{block.fault}; nothing from here on is read", after)
    elif block.fault:
        extent = f" (cards {first}-{after - 1})" if found[1:] else ""
        yield block.as_fault(first)._replace(message=block.fault + extent)
    elif lost:
        yield RecordFault(f"{lost} bytes of a block are no whole record, and are not read", after)
    elif form.kind == "F" and len(found) > 1 and len(found[-1]) < form.length:
        yield RecordFault(f"the block is not whole {form.length}-byte records", after - 1, is_damage=False)


def _parity_faults(found: list[bytes], first: int, odd: bool) -> Iterator[RecordFault]:
    for card, record in enumerate(found, first):
        for offset in islice(codes.wrong_parity(record, odd), MOST_FAULTS):
            yield RecordFault(codes.PARITY_ERROR, card, offset + 1)


def _all_records(
    blocks: list[TapeBlock], form: RecordFormat, parity: str | None, budget: Budget
) -> tuple[list[bytes], list[RecordFault]]:
    every: list[bytes] = []
    faults: list[RecordFault] = []
    for block in blocks:
        data = block.data or b""
        expected = len(data) // form.length if form.kind == "F" else 0
        budget.spend_lines(expected)  # so that too many are refused before they are made
        found, lost = _records(block, form)
        budget.spend_lines(len(found) - expected)
        if form.kind == "V" and every and found and data[DESCRIPTOR + 2 : 2 * DESCRIPTOR] in _CONTINUATIONS:
            every[-1] = (every[-1] + found.pop(0))[: limits.LINE_LENGTH + 1]
        faults += _block_faults(block, form, found, lost, len(every) + 1)
        if parity in ("even", "odd") and len(faults) <= MOST_FAULTS:
            faults += _parity_faults(found, len(every) + 1, parity == "odd")
        every += found
    return every, faults


def deblocked(
    blocks: list[TapeBlock], labelled: RecordFormat | None, record_length: int | None, budget: Budget
) -> Member:
    """Cut a file into records as its label says; or else its descriptors, `record_length`, or its look."""
    data = b"".join(block.data or b"" for block in blocks)
    whole = [block.data for block in blocks if block.data and not block.cut][:_SAMPLE_BLOCKS]
    form = labelled
    if form is None and 2 * sum(map(is_variable, whole)) > len(whole):
        form = RecordFormat("V")
    if form and form.kind == "V":
        sample = b"".join(record for block in blocks[:_SAMPLE_BLOCKS] for record in _records(block, form)[0])
    else:
        sample = b"".join(whole) or data
    code = codes.code_of(sample)
    tape_faults = tuple(block.as_fault() for block in blocks if block.fault)
    if code is None:
        return binary_member(data, "", tape_faults)
    if code is codes.FIELDATA:
        return replace(unread_member("", "", _FIELDATA), faults=tape_faults)
    if record_length and (form is None or form.kind == "U"):
        form = RecordFormat("F", record_length)
    guessed = form is None
    form = form or _guessed_format(whole, code.decode(sample))
    parity = codes.parity_of(sample) if code in (codes.BCD, codes.DISPLAY) else None
    found, faults = _all_records(blocks, form, parity, budget)
    lines = [code.decode(record).replace("\n", "\ufffd").replace("\x85", "\ufffd") for record in found]
    if _is_binary(lines):
        return binary_member(data, "", tape_faults)
    name = code.name + (", machine carriage control" if has_machine_control(lines) else "")
    new_form = NewForm() if code is codes.DISPLAY else None
    return Member("", data, name, lines, guessed and form.kind == "F", tuple(faults), new_form=new_form)


# Files that a binary transfer from a mainframe leaves, with each record's length before it.

_LONGEST_BLOCK = 0xFFFF - DESCRIPTOR
_SAMPLE_RECORDS = 3


def _broken_at(position: int) -> TapeBlock:
    return TapeBlock(b"", f"the records are damaged or cut short at byte {position}", cut=True)


def is_variable_file(data: bytes) -> bool:
    """Tell whether a file is records or blocks that each start with a descriptor word."""
    found, used = variable_records(data[: 3 * _LONGEST_BLOCK])
    return any(found) and (used == len(data) or len(found) >= _SAMPLE_RECORDS)


def variable_blocks(data: bytes) -> Iterator[TapeBlock]:
    """Yield the file's blocks. A record that stands in no block is put in one of its own."""
    position = 0
    while position < len(data):
        length = int.from_bytes(data[position : position + 2], "big")
        unit = data[position : position + length]
        if not DESCRIPTOR <= length == len(unit) <= _LONGEST_BLOCK or unit[2:4] != b"\0\0":
            if data[position:].strip(b"\0"):
                yield _broken_at(position)
            return
        yield TapeBlock(
            unit if is_variable(unit) else (length + DESCRIPTOR).to_bytes(2, "big") + b"\0\0" + unit
        )
        position += length


def prefixed_blocks(data: bytes) -> Iterator[TapeBlock]:
    """In z/OS's record mode, a record follows four big-endian bytes that count its data alone."""
    position = 0
    while position < len(data):
        start = position + DESCRIPTOR
        end = start + int.from_bytes(data[position:start], "big")
        if end > min(len(data), start + _LONGEST_BLOCK):
            yield _broken_at(position)
            return
        yield TapeBlock(data[start:end] or b"\0")  # an empty record is a blank card
        position = end


def is_prefixed_file(data: bytes) -> bool:
    opening = list(islice(prefixed_blocks(data), _SAMPLE_RECORDS))
    return (
        bool(opening[1:])
        and all(block.data and b"\0" not in block.data[1:] for block in opening)
        and any(data[:DESCRIPTOR])
    )
