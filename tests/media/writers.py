"""Writers of each medium, from docs/reference/layouts.md. They share no table or code with the readers."""

import bz2
import io
import struct
import tarfile
import zipfile
import zlib

MARK = None
_LETTERS = ("ABCDEFGHI", "JKLMNOPQR", "/STUVWXYZ")
BCD = {" ": 0o20, "0": 0o12, "=": 0o13, "'": 0o14, ",": 0o33, "(": 0o34, "-": 0o40, "$": 0o53, "*": 0o54}
BCD |= {"+": 0o60, ".": 0o73, ")": 0o74} | {str(k): k for k in range(1, 10)}
for zone, letters in zip((0o60, 0o40, 0o20), _LETTERS, strict=True):
    BCD |= {letter: zone + k for k, letter in enumerate(letters, 1)}

_COMMON = {" ": "", "-": "11", ".": "12-3-8", ",": "0-3-8", "$": "11-3-8", "*": "11-4-8"}
_COMMON |= {str(k): str(k) for k in range(10)}
for zone, letters in zip((12, 11, 0), _LETTERS, strict=True):
    _COMMON |= {letter: f"{zone}-{k}" for k, letter in enumerate(letters, 1)}
KEYPUNCHES = {
    "026": _COMMON | {"(": "0-4-8", ")": "12-4-8", "=": "3-8", "+": "12", "'": "4-8"},
    "029": _COMMON | {"(": "12-5-8", ")": "11-5-8", "=": "6-8", "+": "12-6-8", "'": "5-8"},
}
ALPHABET = "".join(sorted(BCD))


def with_parity(frame, odd=False):
    return frame | (frame.bit_count() + odd) % 2 << 6


def encoded(line, code):
    if code.startswith("bcd"):
        return bytes(with_parity(BCD[c]) if code == "bcd with parity" else BCD[c] for c in line)
    return line.encode(code)


def fixed(lines, code="ascii", length=80, factor=1):
    records = [encoded(line.ljust(length), code) for line in lines]
    return [b"".join(records[k : k + factor]) for k in range(0, len(records), factor)]


def described(data):
    return struct.pack(">HH", len(data) + 4, 0) + data


def variable(lines, code="cp037", factor=1):
    records = [described(encoded(line or " ", code)) for line in lines]
    return [described(b"".join(records[k : k + factor])) for k in range(0, len(records), factor)]


def unlabelled(*files):
    return [*(block for file in files for block in (*file, MARK)), MARK]


def labelled(files, code="ascii", kind="F", length=80):
    """`files` has each name's blocks."""
    tape = fixed(["VOL1T00001"], code)
    for name, blocks in files.items():
        first, second = f"1{name:17}T00001{'':27}", f"2{kind}00800{length:05d}"
        tape += [*fixed([f"HDR{first}000000", f"HDR{second}"], code), MARK, *blocks, MARK]
        tape += [*fixed([f"EOF{first}{len(blocks):06d}", f"EOF{second}"], code), MARK]
    return [*tape, MARK]


def simh(tape, pad=True, flagged=(), order="<"):
    image = b""
    for number, block in enumerate(tape):
        word = struct.pack(f"{order}I", len(block or b"") | (number in flagged) << 31)
        image += word if block is MARK else word + block + bytes(pad * len(block) % 2) + word
    return image


def aws(tape, chunk=65535, compression=0):
    image, previous = b"", 0
    for block in tape:
        if block is MARK:
            image, previous = image + struct.pack("<HHBB", 0, previous, 0x40, 0), 0
            continue
        block = (bytes, zlib.compress, bz2.compress)[compression](block)
        for start in range(0, len(block), chunk):
            piece = block[start : start + chunk]
            flags = 0x80 * (start == 0) | 0x20 * (start + chunk >= len(block)) | compression
            image, previous = image + struct.pack("<HHBB", len(piece), previous, flags, 0) + piece, len(piece)
    return image


def p7b(tape):
    return b"".join(b"\x8f" if block is MARK else bytes([block[0] | 0x80]) + block[1:] for block in tape)


def holes(line, keypunch):
    bit = dict(zip("12 11 0 1 2 3 4 5 6 7 8 9".split(), range(11, -1, -1), strict=True))
    return [sum(1 << bit[row] for row in KEYPUNCHES[keypunch][c].split("-") if row) for c in line.ljust(80)]


def column_binary(lines, keypunch="029"):
    return b"".join(struct.pack("<H", column << 4) for line in lines for column in holes(line, keypunch))


def cbn(lines, keypunch="026"):
    columns = (holes(line, keypunch) for line in lines)
    return p7b(bytes(with_parity(half, odd=True) for c in card for half in divmod(c, 64)) for card in columns)


def octal(lines, keypunch="029"):
    return "".join(
        "~raw" + "".join(f"{c:04o}" for c in holes(line, keypunch)) + "\n" for line in lines
    ).encode()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


def tarred(files, form=tarfile.GNU_FORMAT):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=form) as archive:
        for name, content in files.items():
            entry, data = tarfile.TarInfo(name), content.encode() if isinstance(content, str) else content
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


DISPLAY = {c: k for k, c in enumerate(":ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-*/()$= ,.#[]%\"_!&'?<>@\\^;")}
END_OF_FILE = "6/7/9"


def words(lines):
    """Each line ends in at least two zero characters, at the end of a word."""
    return b"".join(bytes(map(DISPLAY.get, line)).ljust((len(line) + 11) // 10 * 10, b"\0") for line in lines)


def packed(characters):
    bits = "".join(f"{character:06b}" for character in characters)
    bits += "0" * (-len(bits) % 24)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


def odd_frames(characters):
    return bytes(with_parity(character, odd=True) for character in characters)


def i_format(*records, frames=packed, trailers=True):
    """A record is lines, or words as bytes, or `END_OF_FILE`."""
    blocks = []
    for record in records:
        level = 0o17 if record == END_OF_FILE else 0
        content = b"" if level else record if isinstance(record, bytes) else words(record)
        for start in range(0, len(content) + 1, 5120):
            block = content[start : start + 5120]
            trailer = [*divmod(len(block) // 2 + 4, 64), 0, 0, *divmod(len(blocks), 64), 0, level]
            blocks.append(frames(block + bytes(trailer if trailers else 8 * (len(block) < 5120))))
    return blocks


def text(lines):
    return "".join(f"{line}\n" for line in lines).encode()


# Each makes a file of one deck's lines.
FORMS = {
    "SIMH": lambda lines: simh(unlabelled(fixed(lines))),
    "SIMH, blocked EBCDIC": lambda lines: simh(unlabelled(fixed(lines, "cp037", factor=10))),
    "SIMH, BCD": lambda lines: simh(unlabelled(fixed(lines, "bcd", 84))),
    "SIMH, trimmed": lambda lines: simh(unlabelled([(line or " ").encode() for line in lines]), pad=False),
    "SIMH, labelled": lambda lines: simh(labelled({"JOB": fixed(lines, factor=10)})),
    "AWS, variable": lambda lines: aws(labelled({"JOB": variable(lines, factor=7)}, "cp037", "V", 84)),
    "HET": lambda lines: aws(unlabelled(fixed(lines, "cp037", factor=5)), compression=1),
    "P7B": lambda lines: p7b(unlabelled(fixed(lines, "bcd with parity", 84, 10))),
    "flat, labelled": lambda lines: b"".join(filter(None, labelled({"JOB": fixed(lines, "cp037")}, "cp037"))),
    "flat, variable": lambda lines: b"".join(variable(lines, factor=4)),
    "P7B without parity": lambda lines: p7b(unlabelled(fixed(lines, "bcd"))),
    "SIMH, big-endian": lambda lines: simh(unlabelled(fixed(lines)), order=">"),
    "I format": lambda lines: simh(labelled({"JOB": i_format(["NAME", *lines], END_OF_FILE)})),
    "I format, 7 tracks": lambda lines: simh(unlabelled(i_format(lines, frames=bytes))),
    "I format, P7B": lambda lines: p7b(unlabelled(i_format(lines, frames=odd_frames))),
    "display code, no trailers": lambda lines: simh(unlabelled(i_format(lines, trailers=False))),
    "display code, a card a block": lambda lines: simh(
        unlabelled([bytes(map(DISPLAY.get, line.ljust(80))) for line in lines])
    ),
    "record mode": lambda lines: b"".join(struct.pack(">I", 80) + card for card in fixed(lines, "cp037")),
    "zip, marked as split": lambda lines: b"PK\7\x08" + zipped({"job": text(lines)}),
    "column binary": column_binary,
    "CBN": cbn,
    "octal": octal,
    "zip": lambda lines: zipped({"a/job.deck": text(lines)}),
    "tar in bzip2": lambda lines: bz2.compress(tarred({"job": text(lines)})),
    "tar on a tape": lambda lines: simh(unlabelled([tarred({"job": text(lines)})])),
    "tape in a zip": lambda lines: zipped({"reel.tap": simh(unlabelled(fixed(lines)))}, zipfile.ZIP_STORED),
}
