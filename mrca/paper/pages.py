"""The pages of PDFs and pictures, as lines of text. The libraries load only when a file is read.

Pages are read in gatherings of a few at a time. Those of one gathering teach one another their type, and
nothing but their text is kept afterwards, so a long document needs no more memory than a short one.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from mrca.foundation.diagnostics import Progress
from mrca.paper import cache, limits
from mrca.paper.cache import CachedPage
from mrca.paper.files import PaperFile, is_paper
from mrca.paper.words import Box, Characters, PageWords, typeset

if TYPE_CHECKING:
    from mrca.paper.marks import Grey
    from mrca.paper.ocr import PageLayout

__all__ = ["GATHERING", "Box", "Page", "PaperFile", "is_paper", "read_pages"]

GATHERING = 16  # pages, at most


class Page(NamedTuple):
    source: PaperFile
    number: int  # from 1 within the file
    lines: list[str]
    boxes: list[list[Box]]  # for each line
    characters: Characters  # none unless mrca recognised the page
    is_scan: bool  # false for a page of a PDF that was never paper, whose text is exact
    turns: int  # quarter turns anticlockwise that set the page upright
    skew: float  # degrees anticlockwise, after those

    @property
    def file(self) -> str:
        return self.source.name

    def picture(self) -> bytes:
        """The upright page as a small JPEG."""
        from mrca.paper.pictures import small_jpeg

        return small_jpeg(self._upright())

    def clippings(self, places: Sequence[Sequence[float]]) -> list[bytes]:
        """Pieces of the upright page as PNGs, each given by its left, top, right and bottom."""
        from mrca.paper.pictures import clipping

        grey = self._upright()
        return [clipping(grey, place) for place in places]

    def _upright(self) -> "Grey":
        from mrca.paper.marks import upright

        with self.source.naming(self.number), closing(self.source.open()) as opened:
            return upright(opened.grey(self.number - 1), self.turns, self.skew)


class _Sheet(NamedTuple):
    source: PaperFile
    number: int
    pages_in_file: int
    digest: str  # of the file's content


def read_pages(files: Sequence[PaperFile], progress: Progress) -> list[Page]:
    """`progress` hears a file's name, a page's number and the number of its pages before each is read."""
    sheets = [sheet for file in files for sheet in _sheets(file)]
    count = -(-len(sheets) // GATHERING)
    pages = []
    for k in range(count):
        gathering = sheets[k * len(sheets) // count : (k + 1) * len(sheets) // count]
        for sheet, entry in zip(gathering, _entries(gathering, progress), strict=True):
            pages.append(Page(sheet.source, sheet.number, *entry.text, *entry[1:]))
    return pages


def _sheets(file: PaperFile) -> list[_Sheet]:
    with file.naming(), closing(file.open()) as opened:
        if not opened.count:
            raise limits.UnreadablePage("has no pages")
        if opened.count > limits.PAGES:
            raise limits.UnreadablePage(f"has more than {limits.PAGES} pages; split it")
        digest = cache.key(file.load())
        return [_Sheet(file, number, opened.count, digest) for number in range(1, opened.count + 1)]


def _entries(gathering: list[_Sheet], progress: Progress) -> list[CachedPage]:
    from mrca.paper import ocr

    key = cache.key(ocr.engine(), repr([(sheet.digest, sheet.number) for sheet in gathering]).encode())
    if entries := cache.load(key):
        return entries
    found = list(_looked_at(gathering, progress))
    layouts = [page for page in found if isinstance(page, ocr.PageLayout)]
    recognised = ocr.transcribe(layouts)
    entries = [_entry(next(recognised), True) if isinstance(page, ocr.PageLayout) else page for page in found]
    if layouts:
        cache.store(key, entries)
    return entries


def _looked_at(gathering: list[_Sheet], progress: Progress) -> "Iterator[CachedPage | PageLayout]":
    """Each page's text if it needs no recognition, and else its layout."""
    from mrca.paper import ocr

    for file, sheets in groupby(gathering, key=lambda sheet: sheet.source):
        with file.naming(), closing(file.open()) as opened:
            for sheet in sheets:
                progress(file.name, sheet.number, sheet.pages_in_file)
                with file.naming(sheet.number):
                    layer, is_exact = opened.text_layer(sheet.number - 1)
                    layout = None if is_exact else ocr.lay_out(opened.grey(sheet.number - 1))
                yield layout or _entry(layer, not is_exact)


def _entry(words: PageWords, is_scan: bool) -> CachedPage:
    return CachedPage(typeset(words.rows), is_scan, words.turns, words.skew)
