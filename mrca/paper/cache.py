"""Recognised pages, kept by content. Whatever goes wrong here only costs the time of reading again."""

import base64
import hashlib
import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mrca.foundation.diagnostics import DeckError
from mrca.foundation.files import write_whole
from mrca.paper.words import Box, Characters, PageText

_FAILURES = (OSError, ValueError, RuntimeError, DeckError)  # RuntimeError: the user has no home folder


class CachedPage(NamedTuple):
    """What is kept of one page. `Page` explains the fields."""

    text: PageText
    is_scan: bool
    turns: int
    skew: float


def folder() -> Path:
    if chosen := os.environ.get("MRCA_CACHE_DIR"):
        return Path(chosen).expanduser()
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / "mrca" / "Cache"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "mrca"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "mrca"


def key(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def load(name: str) -> list[CachedPage] | None:
    with suppress(*_FAILURES):
        checksum, _, body = (folder() / "pages" / name).read_bytes().partition(b"\n")
        if checksum.decode() == key(name.encode(), body):
            entries = []
            for (lines, boxes, packed), *position in json.loads(body):
                characters = Characters(base64.b64decode(packed))
                text = PageText(lines, [[Box(*box) for box in line] for line in boxes], characters)
                entries.append(CachedPage(text, *position))
            return entries
    return None


def store(name: str, entries: list[CachedPage]) -> None:
    body = json.dumps(
        entries, default=lambda characters: base64.b64encode(characters.packed).decode()
    ).encode()
    with suppress(*_FAILURES):
        pages = folder() / "pages"
        pages.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Without the checksum, a damaged digit would pass for what the page says.
        write_whole(str(pages / name), [key(name.encode(), body), "\n", body])
