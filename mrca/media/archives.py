"""zip and tar archives, read in memory."""

import io
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Iterator

from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place
from mrca.media.compression import Budget, BudgetError, decompressed
from mrca.media.member import Member, unread_member

_ZIP_HEADER = struct.Struct("<4s22xHH")  # the magic, and the lengths of the name and the extra field
_ZIP_STORED, _ZIP_LZMA = 0, 14
_ZIP_METHODS = {8: "deflate", 12: "bzip2", _ZIP_LZMA: "xz"}
_ZIP_ENCRYPTED = 1
_FILE_TYPE, _LINK = 0o170000, 0o120000
_TAR_BLOCK = 512


def has_split_marker(data: bytes) -> bool:
    """Tell a zip archive that was to be split, but fitted in one part."""
    return data.startswith((b"PK\x07\x08PK\x03\x04", b"PK00PK\x03\x04"))


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06")) or has_split_marker(data)


def is_tar(data: bytes) -> bool:
    """Tell by the first header's checksum, since the oldest archives have no magic."""
    header = data[:_TAR_BLOCK]
    total = sum(header[:148] + b" " * 8 + header[156:])
    return b"\0" in header and header[148:156].strip(b" \0").lstrip(b"0") == b"%o" % total


def _is_litter(name: str) -> bool:
    """Tell whether this is one of the files that macOS adds to an archive."""
    return name.startswith("__MACOSX/") or name.rpartition("/")[2].startswith(("._", ".DS_Store"))


def _zipped(data: bytes, entry: zipfile.ZipInfo, budget: Budget, place: Place) -> bytes:
    """Return a member's content. `ZipFile.read` would put no bound on what bzip2 and LZMA expand to."""
    if not 0 <= entry.header_offset <= len(data) - _ZIP_HEADER.size:
        raise DeckError(place, "this member is damaged: it lies outside the archive")
    _, name_length, extra_length = _ZIP_HEADER.unpack_from(data, entry.header_offset)
    start = entry.header_offset + _ZIP_HEADER.size + name_length + extra_length
    content = data[start : start + entry.compress_size]
    if entry.compress_type == _ZIP_STORED:
        budget.spend_bytes(len(content))
    else:
        if entry.compress_type == _ZIP_LZMA:
            content = content[4:9] + b"\xff" * 8 + content[9:]  # the header of an .lzma file of unknown size
        packed = len(content)
        content = decompressed(content, _ZIP_METHODS[entry.compress_type], budget, place)[0]
        budget.spend_bytes(max(0, packed - len(content)))  # or overlapping members could be endless work
    if zlib.crc32(content) != entry.CRC:
        raise DeckError(place, "this member is damaged: its checksum is wrong")
    return content


def _zip_member(data: bytes, entry: zipfile.ZipInfo, budget: Budget, place: Place) -> Member:
    name = entry.filename
    if entry.flag_bits & _ZIP_ENCRYPTED:
        return unread_member(
            name, "zip", "this member is encrypted, and is not read; unpack it with its password"
        )
    if entry.compress_type not in (_ZIP_STORED, *_ZIP_METHODS):
        return unread_member(
            name, "zip", f"zip method {entry.compress_type} is not read; unpack this member first"
        )
    try:
        return Member(name, _zipped(data, entry, budget, place), "zip")
    except BudgetError:
        raise
    except DeckError as error:
        return Member(name, b"", "zip", refusal=error.diagnostic.message)


def zip_members(data: bytes, budget: Budget, place: Place) -> Iterator[Member]:
    if (entries := data.count(b"PK\x01\x02")) > limits.MEMBERS:
        budget.spend_members(entries)  # before the directory is built in memory
    try:
        directory = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError, struct.error) as error:
        raise DeckError(place, f"the zip archive is damaged or cut short ({error})") from None
    for entry in directory:
        is_link = entry.external_attr >> 16 & _FILE_TYPE == _LINK
        if not (entry.filename.endswith("/") or is_link or _is_litter(entry.filename)):
            yield _zip_member(data, entry, budget, place)


def _rest_of_tar(data: bytes, end: int) -> Iterator[Member]:
    """Damage or another archive after the last member becomes a member named `rest`."""
    following = (len(data) - len(data[end:].lstrip(b"\0"))) // _TAR_BLOCK * _TAR_BLOCK
    if data[end : end + _TAR_BLOCK] != bytes(_TAR_BLOCK):
        message = f"the tar archive is damaged or cut short at byte {min(end, len(data))}"
        yield Member("rest", b"", "tar", refusal=message)
    elif is_tar(data[following : following + _TAR_BLOCK]):
        yield Member("rest", data[following:], "tar", second_choice="the first archive ends before it")


def tar_members(data: bytes, budget: Budget, place: Place) -> Iterator[Member]:
    """Yield the archive's files, but not its links and devices."""
    end = 0
    try:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:", errors="replace") as archive:
            for entry in archive:
                if entry.size < 0 or archive.offset <= end:
                    break
                end = archive.offset
                if not entry.isreg() or _is_litter(entry.name):
                    budget.spend_members(1)
                elif entry.issparse():
                    yield unread_member(entry.name, "tar", "this is a sparse file, which is not read")
                elif entry.offset_data + entry.size > len(data):
                    yield Member(
                        entry.name, b"", "tar", refusal="the tar archive is cut short in this member"
                    )
                    return
                else:
                    yield Member(entry.name, data[entry.offset_data : entry.offset_data + entry.size], "tar")
    except (tarfile.TarError, ValueError, OverflowError, IndexError, RecursionError) as error:
        if not end:
            raise DeckError(place, f"the tar archive is damaged ({error})") from None
    yield from _rest_of_tar(data, end)
