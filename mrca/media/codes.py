"""The character codes of a tape, and which of them a sample of its bytes is in.

Each code spells the sample differently. The true one is that whose spelling has the most blanks, digits and
capitals: the frame 05 is a blank in Fieldata, a 5 in BCD, an E in display code, and no character in ASCII.
"""

import codecs
import math
from collections import Counter
from collections.abc import Iterator
from string import ascii_lowercase, ascii_uppercase, digits
from typing import Literal, NamedTuple

from mrca.media.encodings import EBCDIC_VARIANTS

# The frames of a 7-track tape: six bits of data, and one of parity.

CBN_FRAMES = 160  # a card in column binary has two frames for each column
DATA_BITS = 0x3F
PARITY_ERROR = "a parity error: this character may be wrong"
_IS_ODD = bytes((frame & 0x7F).bit_count() % 2 for frame in range(256))
_WITHOUT_PARITY = bytes(frame & DATA_BITS for frame in range(256))
_FRAMES_SAMPLED = 4096


def odd_share(frames: bytes) -> float:
    return frames.translate(_IS_ODD).count(1) / max(1, len(frames))


def wrong_parity(frames: bytes, odd: bool) -> Iterator[int]:
    parities, position = frames.translate(_IS_ODD), -1
    while (position := parities.find(int(not odd), position + 1)) >= 0:
        yield position


def parity_of(frames: bytes) -> Literal["even", "odd", "absent"] | None:
    """Return "absent" if the image keeps the six bits only, and None if the bytes cannot be frames."""
    sample = frames[:_FRAMES_SAMPLED]
    highest, share = max(sample, default=0), odd_share(sample)
    if highest <= DATA_BITS:
        return "absent"
    if highest > 0x7F or 0.1 <= share <= 0.9:
        return None
    return "odd" if share > 0.5 else "even"


def without_parity(frames: bytes) -> bytes:
    return frames.translate(_WITHOUT_PARITY)


_NONE = "\ufffd"


class CharacterCode(NamedTuple):
    """`characters` has the character of each of the 256 bytes."""

    name: str
    characters: str

    def decode(self, record: bytes) -> str:
        return codecs.charmap_decode(record, "strict", self.characters)[0]


_BYTES = bytes(range(256))
ASCII = CharacterCode("ASCII", _BYTES.decode("cp1252", errors="replace"))
EBCDIC = CharacterCode("EBCDIC", _BYTES.decode("cp037").translate(EBCDIC_VARIANTS))
# A six-bit table is repeated, so that the two high bits do not count. BCD's signed zeros are overpunches.
BCD = CharacterCode(
    "BCD", 4 * f" 1234567890=':>{_NONE} /STUVWXYZ{_NONE},(^\\\"-JKLMNOPQR}}$*];^+ABCDEFGHI{{.)[<{_NONE}"
)
DISPLAY = CharacterCode("CDC display code", 4 * f":{ascii_uppercase}{digits}+-*/()$= ,.#[]%\"_!&'?<>@\\^;")
FIELDATA = CharacterCode(
    "UNIVAC Fieldata", 4 * f"@[]#{_NONE} {ascii_uppercase})-+<=>&$*(%:?!,\\{digits}';/.{_NONE * 2}"
)

# Roughly how often each character occurs in cards and print lines.
_FREQUENCIES = (
    dict.fromkeys(map(chr, range(33, 127)), 0.001)
    | dict.fromkeys(ascii_lowercase + "-+,()=*/$'\"^:\n\r\t", 0.008)
    | dict.fromkeys(ascii_uppercase, 0.015)
    | dict.fromkeys(digits + ".", 0.03)
    | {" ": 0.2}
)
_RARE, _NEVER = 0.001, 0.0001
# The largest share of rare characters in text: if only its look says that it is text, and if more says so.
_FEW_RARE, SOME_RARE = 0.05, 0.15
_SAMPLE = 2**14


def _likelihood(code: CharacterCode, counts: Counter[int]) -> float:
    return sum(n * math.log(_FREQUENCIES.get(code.characters[byte], _NEVER)) for byte, n in counts.items())


def rare_share(text: str) -> float:
    """Return the share of characters such as @ and \\, which are few in cards and many in binary data."""
    rare = sum(n for character, n in Counter(text).items() if _FREQUENCIES.get(character, _NEVER) <= _RARE)
    return rare / max(1, len(text))


def _spells_text(code: CharacterCode, sample: bytes, most_rare: float) -> bool:
    """Tell text in a six-bit code from binary data, of which every frame is some character too."""
    text, parity = code.decode(sample.replace(b"\0", b"")), parity_of(sample)
    if code is BCD and parity != "absent":  # a drive wrote BCD with even parity, and binary data with odd
        return parity == "even" and rare_share(text) < SOME_RARE
    if code is BCD and sample.count(0) > len(sample) / 10:
        # Some images have 00 for the blank. Beside many of BCD's own blanks, it is a binary zero.
        return rare_share(text) < most_rare and text.count(" ") <= len(text) / 100
    # CDC's display code ends each line with zeros, but a sample that is nearly all zeros is no text.
    if len(text) < len(sample) / 20:
        return False
    # Small binary numbers are BCD's digits, and 1, 2, 4 and 8 have odd parity even without the bit.
    telling = " " if code is BCD and odd_share(sample) > 0.9 else " " + digits
    return rare_share(text) < most_rare and sum(map(text.count, telling)) > len(text) / 10


def code_of(data: bytes, most_rare: float = _FEW_RARE) -> CharacterCode | None:
    """Return None for six-bit frames that are text in no known code. ASCII or EBCDIC may yet be binary."""
    sample = data[:_SAMPLE]
    counts = Counter(sample.replace(b"\0", b""))
    six_bit = [BCD, DISPLAY, FIELDATA] if parity_of(sample) else []
    if six_bit and 10 * BCD.decode(sample.replace(b"\0", b"")).count(" ") > counts.total():
        six_bit = [BCD]  # or else a column of fives could pass for Fieldata's blanks
    code = max([ASCII, EBCDIC, *six_bit], key=lambda code: _likelihood(code, counts))
    return code if code not in six_bit or _spells_text(code, sample, most_rare) else None
