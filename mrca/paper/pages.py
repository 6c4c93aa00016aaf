"""The pages of PDFs and pictures, as lines of text. The libraries load only when a file is read.

Pages are read in gatherings of a few at a time. Those of one gathering teach one another their type, and
nothing but their text is kept afterwards, so a long document needs no more memory than a short one.
"""

import base64
import hashlib
import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mrca.foundation.diagnostics import DeckError, Place, Progress
from mrca.foundation.files import write_whole
from mrca.paper import limits
from mrca.paper.corrections import Label, labels_of, likeness
from mrca.paper.files import PaperFile
from mrca.paper.words import Box, Characters, Edges, PageText, PageWords, Shape, typeset

if TYPE_CHECKING:  # these need the ocr extra, as do the imports inside functions
    from mrca.paper.marks import Grey
    from mrca.paper.ocr import PageLayout

GATHERING = 16  # the most pages that are read together
_CACHE_FAILURES = (OSError, ValueError, RuntimeError, DeckError)  # RuntimeError: the user has no home folder


class Page(NamedTuple):
    source: PaperFile
    number: int  # from 1 within the file
    lines: list[str]
    boxes: list[list[Box]]  # for each line
    characters: Characters  # empty unless the page was read from its picture
    unread: list[Edges]  # each stretch of ink that could be print, but was not read
    is_scan: bool  # false for a page of a PDF that was never paper, whose text is exact
    turns: int  # quarter turns anticlockwise that set the page upright
    skew: float  # degrees anticlockwise that then set it level
    alphabets: Sequence[Sequence[Shape]]  # of the printers that first appear on this page, in its gathering

    @property
    def file(self) -> str:
        return self.source.name

    def picture(self) -> bytes:
        """The upright page as a small JPEG."""
        from mrca.paper.pictures import small_jpeg

        return small_jpeg(self._upright())

    def clippings(self, places: Sequence[Edges]) -> list[bytes]:
        """Pieces of the upright page as PNGs, each given by its left, top, right and bottom."""
        from mrca.paper.pictures import clipping

        grey = self._upright()
        return [clipping(grey, place) for place in places]

    def _upright(self) -> "Grey":
        from mrca.paper.marks import upright

        with self.source.naming(self.number), closing(self.source.open()) as opened:
            return upright(opened.grey(self.number - 1), self.turns, self.skew)


class _CachedPage(NamedTuple):
    """What is kept of one page. `Page` explains the fields."""

    text: PageText
    is_scan: bool
    turns: int
    skew: float
    alphabets: Sequence[Sequence[Shape]]


class _Sheet(NamedTuple):
    """A page that is still to be read."""

    source: PaperFile
    number: int
    pages_in_file: int
    digest: str  # of the file's content


def read_pages(files: Sequence[PaperFile], progress: Progress) -> list[Page]:
    """Before each page is read, `progress` is given the file's name, the page's number and the page count."""
    return _read([sheet for file in files for sheet in _sheets(file)], {}, progress)


def read_again(pages: list[Page], name: str, corrected: str, progress: Progress) -> list[Page]:
    """Read pages anew, taught by the `corrected` text of one of them, which is in the file `name`.

    The text may have several pages. Then those teach that differ from what was read.
    """
    sheets = [sheet for file in dict.fromkeys(page.source for page in pages) for sheet in _sheets(file)]
    texts = [text.expandtabs().splitlines() for text in corrected.split("\f") if text.strip()]
    teachers = {}
    for text in texts:
        page = max(pages, key=lambda page: likeness(text, page.lines))
        if len(texts) > 1 and "".join(text).split() == "".join(page.lines).split():
            continue
        labels = labels_of(text, page.characters)
        if 2 * len(labels) < len("".join("".join(text).split())) and likeness(text, page.lines) < 0.5:
            raise DeckError(
                Place(name), "is not the text of one of these pages; correct what `mrca read` wrote"
            )
        teachers[next(sheet for sheet in sheets if sheet[:2] == page[:2])] = labels
    if not any(teachers.values()):
        raise DeckError(Place(name), "corrects nothing that a printer struck on these pages")
    if len(teachers) > GATHERING:
        raise DeckError(Place(name), f"has more than {GATHERING} corrected pages; one or two are enough")
    return _read(sheets, teachers, progress)


def _read(sheets: list[_Sheet], teachers: dict[_Sheet, list[Label]], progress: Progress) -> list[Page]:
    count = -(-len(sheets) // GATHERING)
    pages = []
    for k in range(count):
        gathering = sheets[k * len(sheets) // count : (k + 1) * len(sheets) // count]
        guests = [sheet for sheet in teachers if sheet not in gathering]
        for sheet, entry in zip(gathering, _entries(gathering + guests, teachers, progress), strict=False):
            pages.append(Page(sheet.source, sheet.number, *entry.text, *entry[1:]))
    return pages


def _sheets(file: PaperFile) -> list[_Sheet]:
    with file.naming(), closing(file.open()) as opened:
        if not opened.count:
            raise limits.UnreadablePage("has no pages")
        if opened.count > limits.PAGES:
            raise limits.UnreadablePage(f"has more than {limits.PAGES} pages; split it")
        digest = _key(file.load())
        return [_Sheet(file, number, opened.count, digest) for number in range(1, opened.count + 1)]


def _entries(
    gathering: list[_Sheet], teachers: dict[_Sheet, list[Label]], progress: Progress
) -> list[_CachedPage]:
    from mrca.paper import ocr

    contents = [(sheet.digest, sheet.number, teachers.get(sheet)) for sheet in gathering]
    key = _key(ocr.engine(), repr(contents).encode())
    if entries := _load(key):
        return entries
    found = list(_looked_at(gathering, progress))
    layouts = [page for page in found if isinstance(page, ocr.PageLayout)]
    scanned = (
        sheet for sheet, page in zip(gathering, found, strict=True) if isinstance(page, ocr.PageLayout)
    )
    recognised = ocr.transcribe(layouts, [teachers.get(sheet, []) for sheet in scanned])
    entries = [_entry(next(recognised), True) if isinstance(page, ocr.PageLayout) else page for page in found]
    if layouts:
        _store(key, entries)
    return entries


def _looked_at(gathering: list[_Sheet], progress: Progress) -> "Iterator[_CachedPage | PageLayout]":
    """Yield each page's text if it needs no recognition, and otherwise its layout."""
    from mrca.paper import ocr

    for file, sheets in groupby(gathering, key=lambda sheet: sheet.source):
        with file.naming(), closing(file.open()) as opened:
            for sheet in sheets:
                progress(file.name, sheet.number, sheet.pages_in_file)
                with file.naming(sheet.number):
                    layer, is_exact = opened.text_layer(sheet.number - 1)
                    layout = None if is_exact else ocr.lay_out(opened.grey(sheet.number - 1))
                yield layout or _entry(layer, not is_exact)


def _entry(words: PageWords, is_scan: bool) -> _CachedPage:
    return _CachedPage(typeset(words), is_scan, words.turns, words.skew, words.alphabets)


# The cache keeps gatherings by their content. Whatever goes wrong here only costs the time of reading again.


def _cache_folder() -> Path:
    if chosen := os.environ.get("MRCA_CACHE_DIR"):
        return Path(chosen).expanduser()
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / "mrca" / "Cache"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "mrca"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "mrca"


def _key(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def _load(name: str) -> list[_CachedPage] | None:
    with suppress(*_CACHE_FAILURES):
        checksum, _, body = (_cache_folder() / "pages" / name).read_bytes().partition(b"\n")
        if checksum.decode() == _key(name.encode(), body):
            entries = []
            for (lines, boxes, packed, unread), is_scan, turns, skew, learnt in json.loads(body):
                characters = Characters(base64.b64decode(packed))
                placed = [[Box(*box) for box in line] for line in boxes]
                text = PageText(lines, placed, characters, unread)
                alphabets = [[Shape(*shape) for shape in alphabet] for alphabet in learnt]
                entries.append(_CachedPage(text, is_scan, turns, skew, alphabets))
            return entries
    return None


def _store(name: str, entries: list[_CachedPage]) -> None:
    body = json.dumps(
        entries, default=lambda characters: base64.b64encode(characters.packed).decode()
    ).encode()
    with suppress(*_CACHE_FAILURES):
        pages = _cache_folder() / "pages"
        pages.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Without the checksum, a damaged digit would pass for what the page says.
        write_whole(str(pages / name), [_key(name.encode(), body), "\n", body])
