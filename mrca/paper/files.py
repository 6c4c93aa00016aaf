"""Files that hold paper: knowing a PDF or a picture by its content, and opening it."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from mrca.foundation.diagnostics import DeckError, Place
from mrca.foundation.extras import require
from mrca.paper import limits

if TYPE_CHECKING:  # these need the ocr extra, so `open` imports them only once it is known to be there
    from mrca.paper.pdf import Pdf
    from mrca.paper.pictures import Pictures

_PICTURE_FORMATS = {
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "JPEG2000": rb"\0\0\0\x0cjP  \r\n\x87\n",
    "BMP": rb"BM....\0{4}..\0\0.\0{3}",
    "GIF": rb"GIF8[79]a",
    "WEBP": rb"RIFF....WEBP",
    "AVIF": rb"....ftypavi[fs]",
    "HEIC": rb"....ftyp(?:hei[cx]|mif1)",
    "PPM": rb"P[456]\s+(?:#[^\n]*\n)*[0-9]{2,5} [0-9]{2,5}\s",
}
_PDF_HEADER = re.compile(rb"%PDF-\d\.\d")
_PDF_OBJECT = re.compile(rb"\d\s+\d+\s+obj\b")
_PDF_START = 1024  # bytes within which the header must come


class PaperFile(NamedTuple):
    name: str
    load: Callable[[], bytes]  # so that a folder of pictures need not stay in memory

    def open(self) -> "Pdf | Pictures":
        data = self.load()
        form = _format(data)
        if form is None:
            raise limits.UnreadablePage("is neither a PDF nor a picture")
        require("ocr")
        if form == "PDF":
            from mrca.paper.pdf import Pdf

            return Pdf(data)
        from mrca.paper.pictures import Pictures

        return Pictures(data, form)

    @contextmanager
    def naming(self, page: int | None = None) -> Iterator[None]:
        """Report what cannot be read as an error in this file, or in this page of it."""
        try:
            yield
        except limits.UnreadablePage as reason:
            raise DeckError(Place(self.name, role=f"page {page}" if page else ""), str(reason)) from None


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
