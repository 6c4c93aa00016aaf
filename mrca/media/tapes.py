"""Tape images, as the blocks and tape marks that a drive would deliver."""

import re
import struct
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from mrca.foundation.diagnostics import DeckError, Place
from mrca.media import codes
from mrca.media.compression import Budget, BudgetError, decompressed
from mrca.media.member import RecordFault


class TapeBlock(NamedTuple):
    """`data` is None for a tape mark. A block that is `cut` lacks its end."""

    data: bytes | None
    fault: str = ""
    cut: bool = False

    def as_fault(self, card: int | None = None) -> RecordFault:
        return RecordFault(self.fault, card, is_damage=self not in (NO_MARK, _PAST_THE_MEDIUM))


MARK = TapeBlock(None)
# This is how an emulator ends a tape, and also a drive that was stopped early.
NO_MARK = TapeBlock(b"", "the tape ends without a tape mark, so the image may be cut short")
_PAST_THE_MEDIUM = TapeBlock(
    b"", "the bytes after the mark for the end of the medium are no records, and are not read"
)

_PADDING = re.compile(rb"(?:\0*+|\x1a++\0*+|\r?\n)\Z")

_FILLER = re.compile(rb"[\0\xff\x1a\r\n]*+\Z")  # what may follow the end of the medium

_WORD = 4
_END_OF_MEDIUM, _GAP, _HALF_GAP = 0xFFFFFFFF, 0xFFFFFFFE, 0xFFFEFFFF
_FLAGGED = 1 << 31
_LENGTH = (1 << 24) - 1
_LONGEST_TURNED = 0xFFFF  # a longer big-endian length could be two characters of UTF-16
_SIMH_LEADER = re.compile(rb"(?:\0\0\0\0){0,4}(?:\xfe\xff\xff\xff)*+")

_CHUNK = struct.Struct("<HHBB")
_STARTS, _TAPE_MARK, _ENDS, _ZLIB, _BZIP2 = 0x80, 0x40, 0x20, 0x01, 0x02

_P7B_RECORD = re.compile(rb"[\x80-\xff][\0-\x7f]*")
_P7B_MARK = b"\x8f"
_P7B_SAMPLE, _PARITY_SAMPLE = 2**16, 2**12
_SHORTEST_RECORD = 12  # drives took anything shorter for noise


def _cut_short(data: bytes, rest: bytes) -> TapeBlock:
    return TapeBlock(rest, f"the tape image is cut short at byte {len(data)}, inside a record", cut=True)


def _is_padding(data: bytes, position: int) -> bool:
    """Tell whether the rest is only what a transfer adds to fill its last block."""
    return bool(_PADDING.match(data, position))


def _word(data: bytes, position: int) -> int:
    return int.from_bytes(data[position : position + _WORD], "little")


def _simh_record_end(data: bytes, position: int) -> int | None:
    """Return where a record ends, if its length is repeated after its data and perhaps a pad byte."""
    word, header = _word(data, position), data[position : position + _WORD]
    length = word & _LENGTH
    if word and word & ~_FLAGGED == length:
        for padding in (length % 2, 0):
            if data.startswith(header, trailer := position + _WORD + length + padding):
                return trailer + _WORD
    return None


def _end_despite_trailer(data: bytes, position: int) -> int | None:
    """If only the second length is damaged, a sound record follows where the first length says."""
    length = _word(data, position)
    end = position + 2 * _WORD + length + length % 2
    if not _SHORTEST_RECORD <= length <= _LENGTH or end >= len(data):
        return None
    return end if _opens_with_a_record(data, end) else None


def _opens_with_a_record(data: bytes, position: int) -> bool:
    leader = _SIMH_LEADER.match(data, position)
    return bool(leader and _simh_record_end(data, leader.end()))


def is_simh(data: bytes) -> bool:
    return _opens_with_a_record(data, 0) or bool(_end_despite_trailer(data, 0))


def from_big_endian(data: bytes) -> bytes | None:
    """Return a SIMH image for one whose lengths have their high byte first, and None for anything else.

    The lengths are turned as far as they are sound. What follows is left for `simh_blocks` to report.
    """
    turned, position, records = bytearray(), 0, 0
    while len(header := data[position : position + _WORD]) == _WORD and (records or position < 5 * _WORD):
        length = int.from_bytes(header, "big") & ~_FLAGGED
        ends = [position + _WORD + length + padding for padding in (length % 2, 0)]
        end = next((end for end in ends if data.startswith(header, end)), None)
        if not length:
            turned += header
            position += _WORD
        elif end and length <= _LONGEST_TURNED:
            turned += header[::-1] + data[position + _WORD : end] + header[::-1]
            position, records = end + _WORD, records + 1
        else:
            turned, position = turned + header[::-1], position + _WORD
            break
    return bytes(turned) + data[position:] if records else None


def is_start_of_simh(data: bytes) -> bool:
    """An image that is cut short in its first record has one length, and then text."""
    length = _word(data, 0)
    is_plausible = min(len(data), length) >= _SHORTEST_RECORD and len(data) - 2 * _WORD < length <= 0xFFFF
    return is_plausible and b"\0" not in data[_WORD : _WORD + length]


def _next_simh_record(data: bytes, position: int, header: bytes) -> int | None:
    """Find the next record that is as long as the last good one, to go on reading after damage."""
    while (position := data.find(header, position + 1)) >= 0:
        if _simh_record_end(data, position):
            return position
    return None


def _damaged_record(data: bytes, position: int, header: bytes) -> tuple[TapeBlock, int]:
    """Return what can be had of the record at `position`, and where reading goes on."""
    word, start = _word(data, position), position + _WORD
    if end := _end_despite_trailer(data, position):
        return TapeBlock(data[start : start + word], "the lengths before and after this record differ"), end
    if resumed := _next_simh_record(data, position, header):
        if resumed - _WORD > position and not _word(data, resumed - _WORD):
            resumed -= _WORD  # a tape mark, without which two files would merge
        return TapeBlock(
            b"", f"the tape image is damaged; its bytes {position} to {resumed} are not read"
        ), resumed
    if start > len(data) or (word & ~_FLAGGED <= _LENGTH and start + (word & _LENGTH) + _WORD >= len(data)):
        return _cut_short(data, data[start : start + (word & _LENGTH)]), len(data)
    return TapeBlock(b"", f"the tape image is damaged at byte {position}, and the rest is not read"), len(
        data
    )


def simh_blocks(data: bytes) -> Iterator[TapeBlock]:
    """Records after the end of the medium, as in two images laid end to end, follow two marks."""
    position, header, follows_mark = 0, data[:_WORD], False
    while position < len(data):
        word, start = _word(data, position), position + _WORD
        if word == _END_OF_MEDIUM:
            if _FILLER.match(data, start):
                return
            yield from (MARK, MARK)
            if not _opens_with_a_record(data, start):
                yield _PAST_THE_MEDIUM
                return
            position = start
        elif word in (_GAP, _HALF_GAP):
            position += _WORD if word == _GAP else _WORD // 2
        elif not word and start <= len(data):
            yield MARK
            position, follows_mark = start, True
        elif end := _simh_record_end(data, position):
            fault = "the tape drive flagged this record as bad" if word & _FLAGGED else ""
            yield TapeBlock(data[start : start + (word & _LENGTH)], fault)
            position, header, follows_mark = end, data[position:start], False
        elif follows_mark and _is_padding(data, position):
            return
        else:
            block, position = _damaged_record(data, position, header)
            header = word.to_bytes(_WORD, "little") if block.data else header
            yield block


def is_aws(data: bytes) -> bool:
    if len(data) < 2 * _CHUNK.size:
        return False
    length, previous, flags, more_flags = _CHUNK.unpack_from(data)
    opens = flags & ~(_ENDS | _ZLIB | _BZIP2) == _STARTS if length else flags == _TAPE_MARK
    echo = data[_CHUNK.size + length + 2 :][:2]
    return opens and not previous and not more_flags and data[:2].startswith(echo)


def _het_block(content: bytes, flags: int, budget: Budget) -> TapeBlock:
    if not flags & (_ZLIB | _BZIP2):
        return TapeBlock(content)
    try:
        content, whole = decompressed(content, "zlib" if flags & _ZLIB else "bzip2", budget, Place(""))
    except BudgetError:
        raise
    except DeckError:
        whole = False
    return (
        TapeBlock(content)
        if whole
        else TapeBlock(b"", "a compressed block is damaged here, and its records are lost")
    )


def aws_blocks(data: bytes, budget: Budget) -> Iterator[TapeBlock]:
    position = expected = 0
    chunks: list[bytes] = []
    while position + _CHUNK.size <= len(data) and not _is_padding(data, position):
        length, previous, flags, _ = _CHUNK.unpack_from(data, position)
        if previous != expected or bool(flags & (_STARTS | _TAPE_MARK)) == bool(chunks):
            yield TapeBlock(b"", f"the tape image is damaged at byte {position}, and the rest is not read")
            return
        position, expected = position + _CHUNK.size + length, length
        if flags & _TAPE_MARK:
            yield MARK
            continue
        chunks.append(data[position - length : position])
        if position > len(data):
            yield _cut_short(data, b"" if flags & (_ZLIB | _BZIP2) else b"".join(chunks))
            return
        if flags & _ENDS:
            yield _het_block(b"".join(chunks), flags, budget)
            chunks = []
    if chunks or not _is_padding(data, position):
        yield _cut_short(data, b"")


def lacks_parity(p7b: bytes) -> bool:
    return codes.parity_of(bytes(frame & 0x7F for frame in p7b[:_PARITY_SAMPLE])) == "absent"


def _is_p7b_without_parity(data: bytes, records: list[bytes]) -> bool:
    """With no parity to go by, the records must end at a mark, or be several of text in a six-bit code."""
    content = b"".join(record for record in records if len(record) >= _SHORTEST_RECORD)
    if len(content) < 0.8 * sum(map(len, records)):
        return False
    is_text = codes.code_of(codes.without_parity(content)) in (codes.BCD, codes.DISPLAY, codes.FIELDATA)
    could_be_simh = data[2:_WORD] == b"\0\0"
    return data.endswith(_P7B_MARK) or (is_text and len(records) > 2 and not could_be_simh)


def is_p7b(data: bytes) -> bool:
    """Each record has one parity. Sparse EBCDIC is odd too, so odd records must be cards or meet a mark."""
    sample = data[:_P7B_SAMPLE]
    if not _P7B_RECORD.match(sample):
        return False
    found = [match[0] for match in islice(_P7B_RECORD.finditer(sample), 200)]
    if lacks_parity(sample):
        return _is_p7b_without_parity(data, found)
    shares = [(len(record), codes.odd_share(record)) for record in found if len(record) >= _SHORTEST_RECORD]
    uniform = [(length, share) for length, share in shares if not 0.1 < share < 0.9]
    if sum(length for length, _ in uniform) < 0.8 * sum(map(len, found)):
        return False
    return data.endswith(_P7B_MARK) or any(
        share < 0.5 or length == codes.CBN_FRAMES for length, share in uniform
    )


def p7b_blocks(data: bytes) -> Iterator[TapeBlock]:
    previous = 0
    for match in _P7B_RECORD.finditer(data):
        record = bytes([match[0][0] & 0x7F]) + match[0][1:]
        if match[0] == _P7B_MARK:
            yield MARK
        elif match.end() == len(data) and len(record) < previous:
            yield _cut_short(data, record)
        else:
            yield TapeBlock(record)
        previous = len(record)


def is_tpc(data: bytes) -> bool:
    """Each record has a two-byte length before it and none after; two zero lengths end the tape."""
    position = 0
    for _ in range(3):
        length = int.from_bytes(data[position : position + 2], "little")
        if length != int.from_bytes(data[:2], "little") or length < _SHORTEST_RECORD or length % 80:
            return False
        position += 2 + length
    return data.endswith(bytes(4))
