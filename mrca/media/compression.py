"""Expand compressed streams within a budget, so that a small file cannot fill the memory."""

import re
import zlib
from typing import Any

from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place

_MAGIC = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P))|(?P<xz>\xfd7zXZ)")
_PADDING = re.compile(rb"\0*")
_WINDOW_BITS = {"gzip": 31, "zlib": 15, "deflate": -15}
_CHUNK = 2**16


class BudgetError(DeckError):
    """A limit is exceeded. This ends the reading of the whole file; other faults lose only one member."""


class Budget:
    """What is left of one file's limits on bytes, members and lines. Everything inside it shares them."""

    def __init__(self, file: str, data: bytes = b"") -> None:
        self._place = Place(file)
        self.room = limits.FILE_BYTES
        self._members = self._lines = 0
        if len(data) > limits.FILE_BYTES:
            raise self.exceeded(f"the file is larger than the limit of {limits.FILE_BYTES >> 20} MiB")

    def exceeded(self, message: str) -> BudgetError:
        return BudgetError(self._place, message)

    def spend_bytes(self, count: int) -> None:
        self.room -= count
        if self.room < 0:
            raise self.exceeded(
                f"decompressed, the file is larger than the limit of {limits.FILE_BYTES >> 20} MiB"
            )

    def spend_members(self, count: int) -> None:
        self._members += count
        if self._members > limits.MEMBERS:
            raise self.exceeded(f"the file has more than the limit of {limits.MEMBERS:,} members")

    def spend_lines(self, count: int) -> None:
        self._lines += count
        if self._lines > limits.LINES:
            raise self.exceeded(f"the file has more than the limit of {limits.LINES:,} lines")


def compression_of(data: bytes) -> str | None:
    match = _MAGIC.match(data)
    return match.lastgroup if match else None


def _decompressor(method: str) -> tuple[Any, type[Exception]]:
    """Return a decompressor, and the error that it raises for damaged data."""
    if method == "bzip2":
        import bz2  # a plain deck does not need it

        return bz2.BZ2Decompressor(), OSError
    if method == "xz":
        import lzma  # a plain deck does not need it

        return lzma.LZMADecompressor(memlimit=2 * limits.FILE_BYTES), lzma.LZMAError
    return zlib.decompressobj(_WINDOW_BITS[method]), zlib.error


def decompressed(data: bytes, method: str, budget: Budget, place: Place) -> tuple[bytes, bool]:
    """Expand one stream, or several laid end to end. Also return whether the last one is whole."""
    parts: list[bytes] = []
    position = streams = 0
    while (padding := _PADDING.match(data, position)) and padding.end() < len(data):
        position = padding.end() if streams else 0
        stream, failure = _decompressor(method)
        while not stream.eof:
            chunk = data[position : position + _CHUNK]
            if not chunk:
                return b"".join(parts), False
            try:
                parts.append(stream.decompress(chunk, budget.room + 1))
            except failure as error:
                raise DeckError(place, f"the {method} data are damaged ({error})") from None
            budget.spend_bytes(len(parts[-1]))
            position += len(chunk) - len(stream.unused_data)
        budget.spend_members(min(streams, 1))
        streams += 1
    return b"".join(parts), True
