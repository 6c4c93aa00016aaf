"""The pages of a PDF or of a picture, as lines of text. The libraries load only when a file is read."""

import re
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from mrca.foundation.diagnostics import DeckError, Place
from mrca.foundation.extras import require
from mrca.paper import limits
from mrca.paper.words import Box, Transcript, typeset

if TYPE_CHECKING:
    from mrca.paper.pdf import Pdf
    from mrca.paper.pictures import Pictures

__all__ = ["Box", "Page", "is_paper", "read_pages"]

_PICTURE_FORMATS = {
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "JPEG2000": rb"\0\0\0\x0cjP  \r\n\x87\n",
    "BMP": rb"BM....\0{4}..\0\0.\0{3}",
    "GIF": rb"GIF8[79]a",
    "WEBP": rb"RIFF....WEBP",
    "PPM": rb"P[456]\s+(?:#[^\n]*\n)*[0-9]{2,5} [0-9]{2,5}\s",
}
_PDF_HEADER = re.compile(rb"%PDF-\d\.\d")
_PDF_OBJECT = re.compile(rb"\d\s+\d+\s+obj\b")
_PDF_START = 1024  # bytes within which the header must come


class Page(NamedTuple):
    file: str
    number: int  # from 1 within the file
    lines: list[str]
    boxes: list[list[Box]]  # for each line
    picture: Callable[[], bytes]  # the upright page as a small JPEG, made on demand


def _format(data: bytes) -> str | None:
    for name, signature in _PICTURE_FORMATS.items():
        if re.match(signature, data, re.DOTALL):
            return name
    header = _PDF_HEADER.search(data, 0, _PDF_START)
    # A printout that merely mentions the header has no object after it.
    if header and (header.start() == 0 or _PDF_OBJECT.search(data, header.end(), 2 * _PDF_START)):
        return "PDF"
    return None


def is_paper(data: bytes) -> bool:
    return _format(data) is not None


def read_pages(data: bytes, name: str, progress: Callable[[str, int, int], None]) -> list[Page]:
    """`progress` hears the name, the page's number and the number of pages before each page is read."""
    pages = []
    with _naming(name), closing(_open(data)) as source:
        if not source.count:
            raise limits.Unreadable("has no pages")
        if source.count > limits.PAGES:
            raise limits.Unreadable(f"has more than {limits.PAGES} pages; split it")
        for index in range(source.count):
            progress(name, index + 1, source.count)
            with _naming(name, f"page {index + 1}"):
                transcript = source.text_layer(index) or _recognised(source, index)
            lines, boxes = typeset(transcript.rows)
            picture = partial(_picture, data, name, index, transcript.turns, transcript.skew)
            pages.append(Page(name, index + 1, lines, boxes, picture))
    return pages


@contextmanager
def _naming(name: str, page: str = "") -> Iterator[None]:
    try:
        yield
    except limits.Unreadable as reason:
        raise DeckError(Place(name, role=page), str(reason)) from None


def _open(data: bytes) -> "Pdf | Pictures":
    form = _format(data)
    if form is None:
        raise limits.Unreadable("is neither a PDF nor a picture")
    require("ocr")
    if form == "PDF":
        from mrca.paper.pdf import Pdf

        return Pdf(data)
    from mrca.paper.pictures import Pictures

    return Pictures(data, form)


def _recognised(source: "Pdf | Pictures", index: int) -> Transcript:
    from mrca.paper import cache, ocr

    grey = source.grey(index)
    key = cache.key(ocr.engine(), repr(grey.shape).encode(), grey.tobytes())
    transcript = cache.load(key)
    if transcript is None:
        transcript = ocr.transcribe(grey)
        cache.store(key, transcript)
    return transcript


def _picture(data: bytes, name: str, index: int, turns: int, skew: float) -> bytes:
    from mrca.paper.geometry import upright
    from mrca.paper.pictures import small_jpeg

    with _naming(name, f"page {index + 1}"), closing(_open(data)) as source:
        return small_jpeg(upright(source.grey(index), turns, skew))
