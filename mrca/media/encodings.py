"""From bytes to characters, in whatever code an editor or a tape left them."""

import codecs
import os
import re
import sys
import unicodedata

from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place
from mrca.foundation.patterns import pattern
from mrca.media.budget import Budget
from mrca.media.foreign import refusal_of

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2212", "-")
    | dict.fromkeys("\u0085\u2028", "\n")
    | {"\ufeff": None}
)
_PLAIN = bytes(range(32, 127)) + b"\t\n\r\f"
# EBCDIC is read as cp037. These are its spellings of the ^, [ and ] of IBM1047 and of dd.
EBCDIC_VARIANTS = str.maketrans("\u00ac\u00aa\u00dd\u00a8", "^^[]")
_PLAIN_EBCDIC = (_PLAIN.decode() + "\x85" + "".join(map(chr, EBCDIC_VARIANTS))).encode("cp037")
_NOT_SIGN = "\u00ac"
_ACCENT = pattern("[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe00-\ufe0f\ufe20-\ufe2f]")
_CONTROL = pattern("[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f]")
_LATIN_NEW_LINE = b"\x85"  # what EBCDIC's line end becomes in Latin-1
_SAMPLE = 4096
CARD_COLUMNS = 80


def name_of(path: str) -> str:
    """Return what messages call the file at this path."""
    return "<stdin>" if path == "-" else path


def read_bytes(path: str) -> bytes:
    """`-` is standard input."""
    try:
        if path == "-":
            return sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        with open(path, "rb") as file:
            # Reading up to the limit reserves that much memory, which is slow. But a pipe has no size.
            is_small = 0 < os.fstat(file.fileno()).st_size <= limits.FILE_BYTES
            return file.read() if is_small else file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise DeckError(Place(path), f"cannot be read: {getattr(error, 'strerror', error)}") from None


def has_byte_order_mark(data: bytes) -> bool:
    return data.startswith((codecs.BOM_UTF8, *(mark for mark, _ in _BYTE_ORDER_MARKS)))


def is_plain_text(data: bytes) -> bool:
    return not (data.translate(None, _PLAIN) and data.translate(None, _PLAIN_EBCDIC))


def is_ebcdic(data: bytes) -> bool:
    sample = data[:_SAMPLE].rstrip(b"\0")
    foreign = len(sample.translate(None, _PLAIN))
    return len(sample.translate(None, _PLAIN_EBCDIC)) < min(foreign, len(sample) * 0.05)


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE].rstrip(b"\0")
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[start::2].count(0) > len(sample) * 0.4:
            return encoding
    return "cp037" if is_ebcdic(data) else "utf-8"


def characters(data: bytes, place: Place) -> str:
    """Any control characters are kept, so the result may yet be binary."""
    if refusal := refusal_of(data):
        raise DeckError(place, refusal)
    encoding = _encoding_of(data)
    if encoding == "utf-8":
        data = data.removeprefix(codecs.BOM_UTF8)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise DeckError(place, f"the file is binary, or {encoding} text that is damaged") from None
        if b"\n" not in data and b"\r" not in data:
            data = data.replace(_LATIN_NEW_LINE, b"\n")
        text = data.decode("cp1252", errors="replace")
    if encoding == "cp037":
        text = text.translate(EBCDIC_VARIANTS)
    return text if text.isascii() else text.translate(_LOOKALIKES)


def in_columns(text: str) -> str:
    """Return the text with one character for each column, and with ^ for the sign that IBM had in its place.

    A letter and its separate accent become one character. An accent that has no such letter is left out.
    """
    if text.isascii():
        return text
    return _ACCENT.sub("", unicodedata.normalize("NFC", text.translate(_LOOKALIKES))).replace(_NOT_SIGN, "^")


def refuse_binary(text: str, place: Place, allowed: str = "") -> None:
    """`allowed` has the control characters that are at home in the text."""
    sample = text[:_SAMPLE]
    controls = [character for character in _CONTROL.findall(sample) if character not in allowed]
    if ("\0" in text and "\0" not in allowed) or len(controls) > max(2, len(sample) // 50):
        raise DeckError(place, "this is a binary file, not text")


def without_controls(text: str) -> str:
    """A control character becomes U+FFFD, so that it keeps its column."""
    if text.isascii() and not text.encode().translate(None, _PLAIN):
        return text
    return _CONTROL.sub("\ufffd", text)


def plain(text: str, place: Place) -> str:
    """With LF line ends, and no padding at the end of the file."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    body = text.rstrip("\0\x1a\n ")
    if "\x1a" in text[len(body) :] or text.endswith("\0"):
        text = body + re.split("[\0\x1a]", text[len(body) :])[0]
    refuse_binary(text, place)
    if not text or text.isspace():
        raise DeckError(place, "the file is empty")
    if text.count("\n") > limits.LINES:
        raise DeckError(place, f"the file has more than the limit of {limits.LINES:,} lines")
    return without_controls(text)


def decode(data: bytes, name: str) -> str:
    """A text file, compressed or not, as plain text."""
    from mrca.media.compression import compression_of, decompressed  # a plain deck does not need them

    budget = Budget(name, data)
    if method := compression_of(data):
        data, whole = decompressed(data, method, budget, Place(name))
        if not whole:
            raise DeckError(Place(name), f"the {method} file is cut short")
    return plain(characters(data, Place(name)), Place(name))
