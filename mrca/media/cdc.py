"""The tapes of a CDC 6000: 60-bit words of display code, in records and files as a job's cards are."""

import base64
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

from mrca.media import codes
from mrca.media.codes import DISPLAY, SOME_RARE, code_of, rare_share
from mrca.media.compression import Budget
from mrca.media.member import (
    CDC_JOB_CARD,
    END_OF_FILE,
    END_OF_RECORD,
    OBJECT_CARD,
    Member,
    RecordFault,
    as_new_form,
    binary_member,
)
from mrca.media.tapes import TapeBlock

_WORD, _TRAILER, _CODED_BLOCK, _FULL_BLOCK = 10, 8, 1280, 5120  # in characters
_FILE_LEVEL = 0o17
_SAMPLE_BLOCKS, _SAMPLE_LINES = 20, 100
_FROM_BASE64 = bytes.maketrans(f"{ascii_uppercase}{ascii_lowercase}{digits}+/".encode(), bytes(range(64)))
# A line is whole words, up to the first that ends in 12 zero bits.
_LINE = re.compile(rb"(?=.)(?:.{8}(?!\0\0)..)*+(?P<end>.{8}\0\0)?", re.DOTALL)
# NOS's 6/12 code spells a small letter, and a few signs, with two characters.
_SMALL_LETTERS = re.compile(r"\^[A-Z]\^[A-Z]")
_ESCAPE = re.compile(r"\^[A-Z]|@[ABDG]")
_ESCAPED_SIGNS = {"@A": "@", "@B": "^", "@D": ":", "@G": "`"}


class _Words(NamedTuple):
    """One block's whole words, a character a byte. `number` is None unless it has an I-format trailer."""

    characters: bytes
    number: int | None
    ends_file: bool

    @property
    def ends_record(self) -> bool:
        """Without trailers, a block may also hold just one line, or the 128 words of a coded tape."""
        size = len(self.characters)
        if self.number is None and (size == _CODED_BLOCK or len(_LINE.findall(self.characters)) == 1):
            return False
        return size < _FULL_BLOCK


def _unpacked(data: bytes) -> bytes:
    """Return a byte for each six bits. Base64 makes just that cut, and is quick."""
    return base64.b64encode(data)[: len(data) * 4 // 3].translate(_FROM_BASE64)


def _integer(characters: bytes) -> int:
    return sum(character << 6 * k for k, character in enumerate(reversed(characters)))


def _words(data: bytes, is_packed: bool) -> _Words:
    characters = _unpacked(data) if is_packed else codes.without_parity(data)
    end = max(0, len(characters) - _TRAILER) // _WORD * _WORD
    trailer = characters[end : end + _TRAILER]
    ends_file = not end and trailer[6:] == bytes([0, _FILE_LEVEL])
    if _integer(trailer[:2]) == (end + _TRAILER) // 2 and trailer[6:7] == b"\0":
        return _Words(characters[:end], _integer(trailer[2:6]), ends_file)
    return _Words(characters[: len(characters) // _WORD * _WORD], None, ends_file)


def _has_trailers(sample: list[_Words]) -> bool:
    return 2 * sum(words.number is not None for words in sample) > len(sample)


def _has_lines(sample: list[_Words]) -> bool:
    """Without trailers, only display code with its line ends shows that a tape is the CDC's."""
    if any(len(words.characters) > _FULL_BLOCK for words in sample):
        return False
    characters = b"".join(words.characters for words in sample)
    lines = _lines(characters, is_whole=False) or []
    are_cards = len(lines) > len(characters) / 200 and 2 * lines.count("") < len(lines)
    return are_cards and code_of(characters, SOME_RARE) is DISPLAY


def _lines(characters: bytes, is_whole: bool = True) -> list[str] | None:
    """Return the lines of a record, or None if it is binary. A line that may lack its end is left out."""
    found = [line[0].rstrip(b"\0") for line in _LINE.finditer(characters) if is_whole or line["end"]]
    sample = b"".join(found[:_SAMPLE_LINES])
    if rare_share(DISPLAY.decode(sample)) + sample.count(0) / max(1, len(sample)) > SOME_RARE:
        return None
    lines = list(map(DISPLAY.decode, found))
    if any(map(_SMALL_LETTERS.search, lines)):
        return [_ESCAPE.sub(lambda e: _ESCAPED_SIGNS.get(e[0], e[0][1].lower()), line) for line in lines]
    return lines


@dataclass
class _File:
    """The lines so far, with a mark after each record. `record` has the words that are not yet lines."""

    lines: list[str] = field(default_factory=list)
    faults: list[RecordFault] = field(default_factory=list)
    record: bytearray = field(default_factory=bytearray)
    lines_in_record: int = 0

    def add(self, characters: bytes) -> None:
        self.record += characters
        ninths, tenths = characters[8::_WORD], characters[9::_WORD]
        self.lines_in_record += sum(not (ninth or tenth) for ninth, tenth in zip(ninths, tenths, strict=True))

    @property
    def next_card(self) -> int:
        return len(self.lines) + self.lines_in_record + 1

    def end_record(self, is_whole: bool) -> None:
        if not self.record:
            return
        lines = _lines(bytes(self.record), is_whole)
        self.record, self.lines_in_record = bytearray(), 0
        if lines is None:
            self.faults.append(
                RecordFault("this record is binary, and is not read", self.next_card, is_damage=False)
            )
        self.lines += [*([OBJECT_CARD] if lines is None else lines), END_OF_RECORD]

    @property
    def is_job(self) -> bool:
        return bool(self.lines and CDC_JOB_CARD.match(self.lines[0])) and self.lines.count(END_OF_RECORD) > 1


def _faults(
    block: TapeBlock, words: _Words, previous: int | None, parity: str | None
) -> Iterator[RecordFault]:
    if block.fault:
        yield block.as_fault()
    elif previous is not None and words.number is None:
        yield RecordFault("the trailer of the block that starts here is damaged")
    elif previous is not None and words.number and words.number > previous + 1:
        yield RecordFault(f"block {words.number} follows block {previous}, so cards are lost here")
    if parity in ("even", "odd") and any(
        True for _ in codes.wrong_parity(block.data or b"", parity == "odd")
    ):
        yield RecordFault("the block that starts here has a parity error, so a character may be wrong")


def _files(blocks: list[TapeBlock], is_packed: bool, parity: str | None, budget: Budget) -> list[_File]:
    files, previous = [_File()], None
    for block in blocks:
        file, words = files[-1], _words(block.data or b"", is_packed)
        first = file.next_card
        file.add(words.characters)
        budget.spend_lines(file.next_card - first)
        card = file.next_card if block.cut else first
        file.faults += [fault._replace(card=card) for fault in _faults(block, words, previous, parity)]
        previous = words.number
        if block.data and not block.cut and words.ends_record:
            file.end_record(is_whole=True)
        if words.ends_file:
            budget.spend_members(1)
            files.append(_File())
    last = files[-1]
    if last.record and not blocks[-1].fault and (previous is not None or any(last.record[-2:])):
        last.faults.append(RecordFault("the last record has no end, so it may be cut short", last.next_card))
    last.end_record(is_whole=False)
    return files


def _joined(files: list[_File]) -> list[_File]:
    """A job keeps the files after it, up to the next job card, since they may be its data."""
    joined: list[_File] = []
    in_job = False
    for file in files:
        if joined and (not file.lines or (in_job and not file.is_job)):
            last = joined[-1]
            if last.lines:
                last.lines[-1] = END_OF_FILE
            last.faults += [fault._replace(card=len(last.lines) + (fault.card or 0)) for fault in file.faults]
            last.lines += file.lines
        elif file.lines or file.faults:
            joined.append(file)
            in_job = file.is_job
    return joined


def _member(file: _File, form: str) -> Member:
    if set(file.lines) - {END_OF_RECORD, END_OF_FILE} == {OBJECT_CARD}:
        return binary_member(b"", "CDC words", [fault for fault in file.faults if fault.is_damage])
    return Member("", b"", form, file.lines, faults=tuple(file.faults), has_cdc_records=True)


def cdc_files(blocks: list[TapeBlock], budget: Budget) -> list[Member] | None:
    """Return the CDC files between two tape marks, or None if the blocks are not a CDC's."""
    opening = [block.data for block in blocks[:_SAMPLE_BLOCKS] if block.data]
    parity = codes.parity_of(b"".join(opening))
    for is_packed in (False, True) if parity else (True,):
        sample = [_words(data[: 2 * _FULL_BLOCK], is_packed) for data in opening]
        if (has_trailers := _has_trailers(sample)) or _has_lines(sample):
            form = f"I format, {DISPLAY.name}" if has_trailers else DISPLAY.name
            files = _joined(_files(blocks, is_packed, None if is_packed else parity, budget))
            return list(as_new_form(_member(file, form) for file in files or [_File()]))
    return None
