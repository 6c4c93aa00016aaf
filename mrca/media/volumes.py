"""The files of a tape: what lies between its marks, named and blocked as its labels say."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from mrca.foundation import limits
from mrca.media import codes
from mrca.media.archives import is_tar, is_zip
from mrca.media.blocking import RecordFormat, deblocked, is_variable, is_variable_file, variable_blocks
from mrca.media.card_images import cbn_file
from mrca.media.cdc import cdc_files
from mrca.media.compression import Budget, compression_of
from mrca.media.encodings import foreign_form
from mrca.media.member import IBM_OBJECT_CARD, Member, RecordFault
from mrca.media.tapes import MARK, NO_MARK, TapeBlock

_LABEL = re.compile(r"(?:VOL|HDR|EOF|EOV|UVL)[1-9]|U[HT]L.")
_LABEL_LENGTH = 80
_STREAM_SAMPLE, _LONGEST_LINE = 4096, 200
_AFTER_THE_END = "two tape marks end the data before it"
_CODES = ("ascii", "cp037")
_NAME, _BLOCK_COUNT, _RECORD_LENGTH = slice(4, 21), slice(54, 60), slice(10, 15)


def _label(data: bytes | None) -> str:
    if data and _LABEL_LENGTH <= len(data) <= _LABEL_LENGTH + 4:
        for text in (*(data.decode(code, errors="replace") for code in _CODES), codes.BCD.decode(data)):
            if _LABEL.match(text):
                return text
    return ""


def _labels(blocks: list[TapeBlock]) -> dict[str, str]:
    """Return a file's labels by their names; or none, if it holds anything besides labels."""
    labels = {}
    for block in blocks:
        if text := _label(block.data):
            labels[text[:4]] = text
        elif not block.cut:
            return {}
    return labels


def _number(text: str) -> int:
    return int(text) if text.isascii() and text.strip().isdigit() else 0


def _record_format(headers: dict[str, str]) -> RecordFormat | None:
    label = headers.get("HDR2", " " * _LABEL_LENGTH)
    kind, length = label[4], _number(label[_RECORD_LENGTH])
    return RecordFormat(kind, length) if kind in "VDU" or (kind == "F" and length) else None


def _sessions(
    blocks: Iterable[TapeBlock], marks_expected: bool, budget: Budget
) -> list[list[list[TapeBlock]]]:
    """Return the blocks of each file, with the files in sessions.

    Two marks in a row end a session, unless they hold a labelled file that is empty.
    """
    sessions: list[list[list[TapeBlock]]] = [[[]]]
    total = 0
    for count, block in enumerate(blocks):
        files = sessions[-1]
        if count > limits.LINES:
            budget.spend_lines(count)
        if block.data is not None:
            files[-1].append(block)
        elif files[-1] or (files[1:] and "HDR1" in _labels(files[-2])):
            files.append([])
            total += 1
            if total > 3 * limits.MEMBERS:  # labels make three files of each member
                budget.spend_members(total)
        elif files[1:]:
            sessions.append([[]])
    last = sessions[-1][-1]
    if last and marks_expected and not last[-1].fault:
        last.append(NO_MARK)
    return [files if files[-1] else files[:-1] for files in sessions]


def _has_signature(data: bytes) -> bool:
    """Tell an archive or another whole file. An object deck is none: data cards may follow it."""
    is_foreign = foreign_form(data) and not IBM_OBJECT_CARD.match(codes.EBCDIC.decode(data[:_LABEL_LENGTH]))
    return bool(is_tar(data) or is_zip(data) or compression_of(data) or is_foreign)


def _is_stream(blocks: list[TapeBlock], data: bytes) -> bool:
    """Tell a text with line ends, written across the blocks without regard to them."""
    sample = data[:_STREAM_SAMPLE]
    is_text = (
        sample.isascii() and codes.code_of(sample) is codes.ASCII and not is_variable(blocks[0].data or b"")
    )
    return (
        is_text and sample.count(b"\n") > len(sample) / _LONGEST_LINE and b"\0\0" not in sample.rstrip(b"\0")
    )


def _are_cbn_cards(blocks: list[TapeBlock], data: bytes) -> bool:
    cards = sum(len(block.data or b"") == codes.CBN_FRAMES for block in blocks)
    is_odd = codes.odd_share(data) > 0.5 and codes.parity_of(data) != "absent"
    return is_odd and 2 * cards >= len(blocks) and codes.code_of(data) is not codes.DISPLAY


def _members(
    blocks: list[TapeBlock], labelled: RecordFormat | None, length: int | None, p7b: bool, budget: Budget
) -> list[Member]:
    """Return what lies between two marks: one member, or on a CDC's tape one for each of its own files."""
    data = b"".join(block.data or b"" for block in blocks)
    if not data and (lost := [block.as_fault() for block in blocks if block.fault and block != NO_MARK]):
        return [
            Member("", b"", refusal=lost[0].message, refused_for="damage" if lost[0].is_damage else "form")
        ]
    if p7b and _are_cbn_cards(blocks, data):
        return [cbn_file(blocks)]
    may_be_stream = data and not p7b and (labelled is None or labelled.kind in "FU")
    if _has_signature(data) or (may_be_stream and _is_stream(blocks, data)):
        if blocks[-1].cut and not is_tar(data):
            data = data[: data.rfind(b"\n") + 1]
        return [Member("", data, faults=tuple(block.as_fault() for block in blocks if block.fault))]
    return cdc_files(blocks, budget) or [deblocked(blocks, labelled, length, budget)]


def _trailer_faults(blocks: list[TapeBlock], trailers: dict[str, str]) -> Iterator[RecordFault]:
    found = sum(bool(block.data) for block in blocks)
    if "EOV1" in trailers:
        yield RecordFault("the file goes on on another reel, which is not read", is_damage=False)
    elif "EOF1" not in trailers:
        yield RecordFault("the file has no EOF1 label after it, so it may be cut short", is_damage=False)
    elif (counted := _number(trailers["EOF1"][_BLOCK_COUNT])) not in (0, found):
        yield RecordFault(f"the EOF1 label counts {counted} blocks, but the image has {found}")


def _with_faults(member: Member, faults: Iterable[RecordFault]) -> Member:
    return replace(member, faults=(*member.faults, *faults))


def _session_members(
    files: list[list[TapeBlock]], record_length: int | None, p7b: bool, budget: Budget
) -> list[Member]:
    """A member has no name yet unless a label gives it one."""
    labels = [_labels([block for block in file if block.data]) for file in files]
    found: list[Member] = []
    for k, file in enumerate(files):
        if labels[k]:
            # The faults of a header belong to the file after it, and those of a trailer to the one before.
            faults = [TapeBlock(b"", block.fault) for block in file if block.fault]
            if "HDR1" in labels[k] and files[k + 1 :] and not labels[k + 1]:
                files[k + 1][:0] = faults
            elif found:
                found[-1] = _with_faults(found[-1], map(TapeBlock.as_fault, faults))
            continue
        headers = labels[k - 1] if k else {}
        name = headers.get("HDR1", "")[_NAME].strip().replace("/", "_")
        inside = _members(file, _record_format(headers), record_length, p7b, budget)
        trailers = labels[k + 1] if labels[k + 1 :] else {}
        faults_of_file = list(_trailer_faults(file, trailers)) if "HDR1" in headers else []
        found += [replace(_with_faults(member, faults_of_file), name=name) for member in inside]
    return found


def tape_files(
    blocks: Iterable[TapeBlock], form: str, record_length: int | None, budget: Budget
) -> Iterator[Member]:
    """What follows two tape marks may be left from an earlier use of the tape, so it is a second choice."""
    p7b, number = form == "P7B", 0
    for k, files in enumerate(_sessions(blocks, not p7b, budget)):
        for member in _session_members(files, record_length, p7b, budget):
            number += 1
            forms = [f"{form} tape", member.form]
            name = member.name or f"file-{number}"
            yield replace(
                member,
                name=name,
                form=", ".join(filter(None, forms)),
                second_choice=_AFTER_THE_END if k else "",
            )


def has_labels(data: bytes) -> bool:
    """Tell whether this is a copy of a labelled tape that has lost its marks and its blocks' ends."""
    first, second = _label(data[:_LABEL_LENGTH]), _label(data[_LABEL_LENGTH : 2 * _LABEL_LENGTH])
    return first.startswith(("VOL1", "HDR1")) and bool(second) and "\n" not in first


def labelled_blocks(data: bytes) -> Iterator[TapeBlock]:
    """Put the marks back. The data of each file come as one block, so the trailers' counts are dropped."""
    position = 0
    while position < len(data):
        header = b""
        while text := _label(data[position : position + _LABEL_LENGTH]):
            label = data[position : position + _LABEL_LENGTH]
            if text.startswith("HDR1"):
                header = label
                yield MARK
            yield TapeBlock(label[: _BLOCK_COUNT.start].ljust(_LABEL_LENGTH))
            position += _LABEL_LENGTH
            if header and text.startswith(("EOF", "EOV")):
                header = b""
        yield MARK
        if position == len(data):
            return
        trailers = [word.encode(code) + header[_NAME] for word in ("EOF1", "EOV1") for code in _CODES]
        trailer = re.compile(b"|".join(map(re.escape, trailers))).search(data, position + 1)
        end = trailer.start() if trailer else len(data)
        if content := data[position:end] if header else data[position:end].strip(b"\0"):
            yield from variable_blocks(content) if is_variable_file(content) else [TapeBlock(content)]
            yield MARK
        position = end
