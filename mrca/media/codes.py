"""The character codes of a tape, and which of them a sample of its bytes is in.

Each code spells the sample differently. The true one is that whose spelling has the most blanks, digits and
capitals: the frame 05 is a blank in Fieldata, a 5 in BCD, an E in display code, and no character in ASCII.
"""

import codecs
import math
from collections import Counter
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

from mrca.media import frames
from mrca.media.encodings import EBCDIC_VARIANTS

_NONE = "\ufffd"


class Code(NamedTuple):
    """`characters` has the character of each of the 256 bytes."""

    name: str
    characters: str

    def decode(self, record: bytes) -> str:
        return codecs.charmap_decode(record, "strict", self.characters)[0]


_BYTES = bytes(range(256))
ASCII = Code("ASCII", _BYTES.decode("cp1252", errors="replace"))
EBCDIC = Code("EBCDIC", _BYTES.decode("cp037").translate(EBCDIC_VARIANTS))
# A six-bit table is repeated, so that the two high bits do not count. BCD's signed zeros are overpunches.
BCD = Code(
    "BCD", 4 * f" 1234567890=':>{_NONE} /STUVWXYZ{_NONE},(^\\\"-JKLMNOPQR}}$*];^+ABCDEFGHI{{.)[<{_NONE}"
)
DISPLAY = Code("CDC display code", 4 * f":{ascii_uppercase}{digits}+-*/()$= ,.#[]%\"_!&'?<>@\\^;")
FIELDATA = Code(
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
# The most rare characters that text may have: by its look alone, and where something else points to text.
_FEW_RARE, SOME_RARE = 0.05, 0.15
_SAMPLE = 2**14


def _likelihood(code: Code, counts: Counter[int]) -> float:
    return sum(n * math.log(_FREQUENCIES.get(code.characters[byte], _NEVER)) for byte, n in counts.items())


def rare_share(text: str) -> float:
    """Return the share of characters such as @ and \\, which are few in cards and many in binary data."""
    rare = sum(n for character, n in Counter(text).items() if _FREQUENCIES.get(character, _NEVER) <= _RARE)
    return rare / max(1, len(text))


def _spells_text(code: Code, sample: bytes, most_rare: float) -> bool:
    """Tell text in a six-bit code from binary data, of which every frame is some character too."""
    text, parity = code.decode(sample.replace(b"\0", b"")), frames.parity_of(sample)
    if code is BCD and parity != "absent":  # a drive wrote BCD with even parity, and binary data with odd
        return parity == "even" and rare_share(text) < SOME_RARE
    if code is BCD and sample.count(0) > len(sample) / 10:
        # Some images have 00 for the blank. Beside many of BCD's own blanks, it is a binary zero.
        return rare_share(text) < most_rare and text.count(" ") <= len(text) / 100
    if len(text) < len(sample) / 20:  # zeros end a line of display code, but never so many
        return False
    # Small binary numbers are BCD's digits, and 1, 2, 4 and 8 have odd parity even without the bit.
    telling = " " if code is BCD and frames.odd_share(sample) > 0.9 else " " + digits
    return rare_share(text) < most_rare and sum(map(text.count, telling)) > len(text) / 10


def code_of(data: bytes, most_rare: float = _FEW_RARE) -> Code | None:
    """Return None for six-bit frames that are text in no known code. ASCII or EBCDIC may yet be binary."""
    sample = data[:_SAMPLE]
    counts = Counter(sample.replace(b"\0", b""))
    six_bit = [BCD, DISPLAY, FIELDATA] if frames.parity_of(sample) else []
    if six_bit and 10 * BCD.decode(sample.replace(b"\0", b"")).count(" ") > counts.total():
        six_bit = [BCD]  # or else a column of fives could pass for Fieldata's blanks
    code = max([ASCII, EBCDIC, *six_bit], key=lambda code: _likelihood(code, counts))
    return code if code not in six_bit or _spells_text(code, sample, most_rare) else None
