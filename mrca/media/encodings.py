"""From bytes to characters, in whatever code an editor, a keypunch or a tape left them.

A file that is no text is refused, by the name of its form if that is known.
"""

import codecs
import os
import re
import sys
import unicodedata
from itertools import islice

from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place
from mrca.media.compression import Budget, compression_of, decompressed
from mrca.numerals.glyphs import CLOSING_ON_026, FROM_026, FROM_WORD_PROCESSOR

# Forms that are known by their first bytes, and are not read.

_UNPACK = "unpack it first"
_SAVE_AS_CSV = "save the sheet as CSV (File, Save As), and give that file"
_AS_TEXT = "a binary file and not text"
_FORMS = (
    (rb"%PDF-", "a PDF document", _AS_TEXT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "an image", _AS_TEXT),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard file", _UNPACK),
    (rb"\x04\x22\x4d\x18", "an LZ4 file", _UNPACK),
    (rb"LZIP\x01", "an lzip file", _UNPACK),
    (rb"\x1f\x9d", "a file of Unix compress (.Z)", _UNPACK),
    (rb"07070[127][0-9A-Fa-f]{70}.{0,300}?\0", "a cpio archive", _UNPACK),
    (rb"(?:\xc7\x71|\x71\xc7).{18}(?:\0.|.\0)", "a cpio archive", _UNPACK),
    (rb"version https://git-lfs\.", "a Git LFS pointer", "git lfs pull fetches the file that it stands for"),
    (rb"..\xc9\xd5\xd4\xd9\xf0\xf1", "a TSO XMIT file", _UNPACK),
    (rb"..\0\0..\0\0.\xca\x6d\x0f", "a library that IEBCOPY unloaded", _UNPACK),
    (rb"[CF][KB][DA]_[PCS](?:370|064)", "a Hercules disk image", "copy the data set out of it first"),
    (rb"\xd0\xcf\x11\xe0", "an Excel (xls) or other Office file", _SAVE_AS_CSV),
    (rb"\x7fELF", "a compiled program", _AS_TEXT),
    (rb"\x02(?:\xc5\xe2\xc4|\xe3\xe7\xe3|\xe2\xe8\xd4)", "an IBM object deck", _AS_TEXT),
)
_ZIP = b"PK\x03\x04"
# These are zip archives, told by the names of their members.
_DOCUMENTS = (
    (b"xl/workbook.", "an Excel workbook (xlsx)", _SAVE_AS_CSV),
    (b"mimetypeapplication/vnd.oasis.opendocument.spreadsheet", "an OpenDocument sheet (ods)", _SAVE_AS_CSV),
    (b"word/document.xml", "a Word document (docx)", "save it as plain text"),
)
_DOCUMENT_STARTS = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/", b"word/", b"mimetype")
_FIRST_NAME = 30  # its offset in a zip archive


def foreign_form(data: bytes) -> tuple[str, str] | None:
    """If the bytes are in a form that is not read, return its name and advice for its owner."""
    if data.startswith(_ZIP) and data.startswith(_DOCUMENT_STARTS, _FIRST_NAME):
        return next(((name, advice) for sign, name, advice in _DOCUMENTS if sign in data), None)
    return next(((name, advice) for magic, name, advice in _FORMS if re.match(magic, data, re.DOTALL)), None)


def _refusal_of(data: bytes) -> str | None:
    """Say why these bytes cannot be read as text, if their first bytes show that."""
    form = foreign_form(data) or (("a zip archive", _UNPACK) if data.startswith(_ZIP) else None)
    if form is None:
        return None
    name, advice = form
    return (
        f"this is {name}, {advice}" if advice == _AS_TEXT else f"this is {name}, which is not read; {advice}"
    )


# Text from an 026 keypunch that was read with the 029's code, which shows five characters as others.

_CLOSES = rf"[{re.escape(CLOSING_ON_026)}](?![\w.]|.*\])"  # not "less than", nor an opening bracket
_NAMELIST_AMPERSAND = re.compile(r"&(?=NAM|END)", re.IGNORECASE)  # the only & that is not a plus
_NAMELIST = re.compile(r" *[$&]NAM", re.IGNORECASE)
_ASSIGNMENT = re.compile(
    rf"\b[A-Z]{{1,2}} *# *[-+&.0-9\n]|[A-Z]%[0-9]|[0-9]{_CLOSES} *[#=]|[,=E]&[0-9.]", re.IGNORECASE
)
_IN_A_FORMAT = re.compile(
    rf"%[-0-9 ,XTPI/(]{{0,40}}[FEDG][0-9]+\.[0-9]"
    rf"|(?<![A-OQ-WYZ])[FEDG][0-9]{{1,4}}\.[0-9][0-9X,/)]{{0,40}}{_CLOSES}",
    re.IGNORECASE,
)
_IN_A_NUMBER = re.compile(r"(?:^|[ 0-9.])&[0-9.]|[0-9.][ED]&[0-9]")
_WORD = re.compile(r"[A-Z]{2}", re.IGNORECASE)
_IN_SOURCE = re.compile(
    r"^[ 0-9]{6,20}(?:(?:FORMAT|READ|WRITE|IF|DIMENSION \w+) *%|\w+(?:%.{1,20})? *#)", re.MULTILINE
)
_BRACKETED = re.compile(rf"(?<![0-9])%\w[^%\n]{{0,70}}(?<! ){_CLOSES}")
_SUSPECTS = "%#&" + CLOSING_ON_026
_SUSPECT = re.compile(f"[{re.escape(_SUSPECTS)}]")
_KEYPUNCH_SAMPLE = 1000


def _shows_026(lines: list[str], text: str) -> bool:
    """Tell whether the cards came from an 026 keypunch, whose ( ) = + show as % < # &.

    Those count only where ordinary text would not have them, since a title may say 5% or RUN #3.
    """
    if not any(character in text for character in _SUSPECTS):
        return False
    suspects = list(islice(filter(_SUSPECT.search, lines), _KEYPUNCH_SAMPLE))
    sample = "\n".join(suspects) + "\n"
    if _IN_A_FORMAT.search(sample) or _IN_SOURCE.search(sample):
        return True
    if any(map(_NAMELIST.match, lines[:_KEYPUNCH_SAMPLE])) and _ASSIGNMENT.search(sample):
        return True
    if "(" not in text and _BRACKETED.search(sample):
        return True
    return any(_IN_A_NUMBER.search(line) and not _WORD.search(line[:72]) for line in suspects)


def mended(lines: list[str]) -> list[str]:
    """Respell cards from an 026 keypunch, as % to (. For any other cards, return the very same list."""
    text = "\n".join(lines)
    if not _shows_026(lines, text):
        return lines
    return "&".join(piece.translate(FROM_026) for piece in _NAMELIST_AMPERSAND.split(text)).split("\n")


# Reading and decoding.

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = bytes(range(32, 127)) + b"\t\n\r\f"
# EBCDIC is decoded as code page 037. That gives these characters for the ^, [ and ] of page 1047 and of dd.
EBCDIC_VARIANTS = str.maketrans("\u00ac\u00aa\u00dd\u00a8", "^^[]")
_PLAIN_EBCDIC = (_PLAIN.decode() + "\x85" + "".join(map(chr, EBCDIC_VARIANTS))).encode("cp037")
_NOT_SIGN = "\u00ac"
_ACCENT = re.compile("[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe00-\ufe0f\ufe20-\ufe2f]")
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f]")
# Controls, and the marks that make a terminal or a browser show the text after them in another order.
_UNSHOWN = re.compile(f"{_CONTROL.pattern}|[\u2029-\u202e\u2066-\u2069]")
# What Windows-1252 makes of another code page's letters.
_GARBLED = re.compile(
    r"[À-ÿ]{3}"  # a run of accents
    r"|[‚ƒ„†‡ˆ‰Š‹Ž˜™š›žŸ¤¦¨¯¸\ufffd]"  # a rare sign  # noqa: RUF001
    r"|(?<=[^\W\d])[‘“”¡¢£¥§©«®±³¶¹»¿](?=[^\W\d])"  # a sign within a word  # noqa: RUF001
)
_LATIN_NEW_LINE = b"\x85"  # what EBCDIC's line end becomes in Latin-1
_SAMPLE = 4096
CARD_COLUMNS = 80


def name_of(path: str) -> str:
    """Return what messages call the file at this path."""
    return "<stdin>" if path == "-" else path


def read_bytes(path: str) -> bytes:
    """Read a file, or standard input for `-`. Of a file beyond the limit, one byte too many is read."""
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
    """Decode the bytes. Control characters are kept, so the result may still be binary."""
    if refusal := _refusal_of(data):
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
    return text if text.isascii() else text.translate(FROM_WORD_PROCESSOR)


def doubt_about_code(data: bytes) -> tuple[int, str] | None:
    """Return a line and a warning if these bytes are read as Windows-1252, but seem to be in another code."""
    if data.isascii() or _encoding_of(data) != "utf-8":
        return None
    try:
        data.decode()
        return None
    except UnicodeDecodeError as error:
        start = error.start
    as_utf_8 = data.decode(errors="replace")
    strays, not_ascii = as_utf_8.count("\ufffd"), len(as_utf_8) - len(as_utf_8.encode("ascii", "ignore"))
    if not_ascii >= 2 * strays:
        message = (
            f"the byte {data[start]:02X} (hex) is not UTF-8, so the whole file is read as Windows-1252; "
            "that garbles its other accented letters, and moves the columns after them. Retype this character"
        )
    elif garbled := _GARBLED.search(data.decode("cp1252", errors="replace")):
        start = garbled.start()
        message = (
            "the file is read as Windows-1252, but this card seems to be in another code page, "
            "and its letters may be garbled; save the file as UTF-8"
        )
    else:
        return None
    return len(data[: start + 1].splitlines()), message


def in_columns(text: str) -> str:
    """Return the text with one character for each column, and with ^ for the sign that IBM had in its place.

    A letter and its separate accent become one character. An accent that has no such letter is left out.
    """
    if text.isascii():
        return text
    return _ACCENT.sub("", unicodedata.normalize("NFC", text.translate(FROM_WORD_PROCESSOR))).replace(
        _NOT_SIGN, "^"
    )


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
    return _UNSHOWN.sub("\ufffd", text)


def checked_text(text: str, place: Place) -> str:
    """Return the text with LF line ends and no final padding. Refuse it if binary, empty or too long."""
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
    """Return the checked text of a file, which may be compressed."""
    budget = Budget(name, data)
    if method := compression_of(data):
        data, whole = decompressed(data, method, budget, Place(name))
        if not whole:
            raise DeckError(Place(name), f"the {method} file is cut short")
    return checked_text(characters(data, Place(name)), Place(name))
