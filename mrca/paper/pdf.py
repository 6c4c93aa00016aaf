"""The pages of a PDF: their text if they were never paper, and a picture otherwise.

The order in which a PDF holds its characters means little: OCR programs write a table column by column, and
an overprint comes as a second line. So the characters are put into rows by their baselines and into words
by their gaps. Of two in one place, the later is kept, unless it only underlines the earlier.
"""

import ctypes
import io
import re
import sys
import threading
import zlib
from base64 import a85decode
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from itertools import pairwise
from math import atan2, pi
from statistics import median
from typing import NamedTuple

import cv2
import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from mrca.paper import limits
from mrca.paper.cleaning import without_sprockets
from mrca.paper.marks import WHITE, Grey, find_marks, find_skew, ink_of, levelled, whitened
from mrca.paper.pictures import too_many_pixels
from mrca.paper.words import UNKNOWN, PageWords, Word
from mrca.printer.carriage import is_underline

_POINTS = 72  # to the inch
_DOTS = 300  # to the inch
_LEAST_SIDE = 2200  # pixels; the stated size of a scanned page is often wrong
_MEANINGLESS = 0.2  # of the characters; a layer with more has fonts without a usable encoding
_HYPHENS = "\x02\ufffe\N{SOFT HYPHEN}\N{MINUS SIGN}"  # the first two are PDFium's, for one that ends a line
_DAMAGED = "the PDF file is damaged or cut short"
_ENCRYPTED = "the PDF file is encrypted; save a copy with no password"
_INK = 80  # levels of grey by which print darkens the page
_NEAR = 300  # text lies on ink if it is within a square of the page's longer side divided by this
_INVISIBLE = raw.FPDF_TEXTRENDERMODE_INVISIBLE
_RETYPING_PRODUCER = "ClearScan"  # replaces a scan's ink by visible text, misreadings included
_PDFIUM = threading.RLock()  # it must not be entered by two threads, even for different files


class _Glyph(NamedTuple):
    """One character of a text layer. Its place is in points, right and down from the page's corner."""

    text: str
    x: float  # where its baseline starts
    y: float
    left: float
    top: float
    right: float
    bottom: float
    heading: tuple[float, float]  # the way in which its line runs

    @property
    def turns(self) -> int:
        """The quarter turns anticlockwise that set it upright."""
        return round(atan2(self.heading[1], self.heading[0]) / (pi / 2)) % 4

    def turned(self, width: float) -> "_Glyph":
        """The same character after a quarter turn anticlockwise of a page this wide."""
        edges = self.top, width - self.right, self.bottom, width - self.left
        return _Glyph(self.text, self.y, width - self.x, *edges, (self.heading[1], -self.heading[0]))


class Pdf:
    def __init__(self, data: bytes) -> None:
        # PDFium would show what it can salvage, and say nothing of the rest.
        if data.rfind(b"%%EOF") <= data.rfind(b"endobj"):
            raise limits.UnreadablePage(_DAMAGED)
        with _PDFIUM:
            try:
                self._document = pdfium.PdfDocument(data)
            except pdfium.PdfiumError as error:
                locked = error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
                raise limits.UnreadablePage(_ENCRYPTED if locked else _DAMAGED) from None
            self.count = len(self._document)
            self._is_retyped = _RETYPING_PRODUCER in self._document.get_metadata_value("Producer")

    def close(self) -> None:
        with _PDFIUM:
            self._document.close()

    @contextmanager
    def _page(self, index: int) -> Iterator[pdfium.PdfPage]:
        try:
            with _PDFIUM, closing(self._document[index]) as page:
                if max(page.get_size()) > limits.PAGE_INCHES * _POINTS:
                    raise limits.UnreadablePage(f"is more than {limits.PAGE_INCHES} inches long or wide")
                yield page
        except pdfium.PdfiumError:
            raise limits.UnreadablePage(_DAMAGED) from None

    def text_layer(self, index: int) -> tuple[PageWords, bool]:
        """The page's text, and whether that is exact: without it, the page shows no print."""
        has_pictures = self._check_pictures(index)
        with self._page(index) as page:
            glyphs = _glyphs(page)
            printed = [glyph.text for glyph in glyphs if not glyph.text.isspace()]
            if not printed:  # a picture without marks may still be a scan, too faint to read
                return PageWords([]), not has_pictures and not _shows_print(page)
            if printed.count(UNKNOWN) > _MEANINGLESS * len(printed):
                return PageWords([]), False
            layer = _arranged(glyphs, *page.get_size())
            is_retyped = self._is_retyped or not _is_mostly_visible(page)
            _remove_text(page)
            return layer, not is_retyped and not _shows_print(page)

    def grey(self, index: int) -> Grey:
        """The page as a viewer shows it, but without text that another OCR program has laid over the ink."""
        with self._page(index) as page:
            side = min(max(max(page.get_size()) * _DOTS / _POINTS, _LEAST_SIDE), limits.WORKING_SIDE)
            whole = _rendered(page, side)
            if not _is_mostly_visible(page):
                return whole
            _remove_text(page)
            picture = _rendered(page, side)
        added = np.flatnonzero(cv2.absdiff(whole, picture) > _INK)
        reach = np.ones((round(side / _NEAR),) * 2, np.uint8)
        is_near_ink = cv2.dilate(ink_of(whitened(picture)), reach).ravel()[added]
        return picture if 2 * is_near_ink.sum() > len(added) else whole

    def _check_pictures(self, index: int) -> bool:
        """Refuse a page with a picture that is too large or damaged. Return whether it has any.

        PDFium lists only the pictures that a page draws directly, and draws what it can of a cut one. But its
        copy of the page also has those in masks, patterns and annotations, decrypted and in one plain syntax.
        """
        with self._page(index) as page, closing(pdfium.PdfDocument.new()) as copy:
            copy.import_pages(self._document, [index])
            copy.save(saved := io.BytesIO())
            pictures = list(_stored_pictures(saved.getvalue()))
            direct = list(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
            sizes = [picture.size for picture in pictures] + [image.get_px_size() for image in direct]
            if any(width * height > limits.PIXELS for width, height in sizes):
                raise too_many_pixels()
            if not (all(picture.is_whole() for picture in pictures) and all(map(_decodes, direct))):
                raise limits.UnreadablePage(_DAMAGED)
        return bool(sizes)


def _rendered(page: pdfium.PdfPage, side: float) -> Grey:
    with closing(page.render(scale=side / max(page.get_size()), grayscale=True)) as bitmap:
        return np.array(bitmap.to_pil().convert("L"))


def _is_mostly_visible(page: pdfium.PdfPage) -> bool:
    """Whether the page has text, and most of it is drawn. OCR programs usually hide theirs."""
    modes = [raw.FPDFTextObj_GetTextRenderMode(text) for text in page.get_objects([raw.FPDF_PAGEOBJ_TEXT])]
    return 2 * modes.count(_INVISIBLE) < len(modes)


def _remove_text(page: pdfium.PdfPage) -> None:
    """This lasts only while the page is open."""
    for text in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
        raw.FPDFPageObj_SetIsActive(text, False)


def _shows_print(page: pdfium.PdfPage) -> bool:
    grey = _rendered(page, _LEAST_SIDE)
    return _has_marks(grey.tobytes(), grey.shape)


@lru_cache(maxsize=1)  # without their text, the pages of a listing are all the same sheet
def _has_marks(pixels: bytes, shape: tuple[int, ...]) -> bool:
    """Bars, rules, holes and pale lines do not count: programs draw those to imitate a printer's paper."""
    grey = whitened(np.frombuffer(pixels, np.uint8).reshape(shape))
    grey[grey > WHITE - _INK] = WHITE
    return find_marks(without_sprockets(grey)) is not None


def _decodes(image: pdfium.PdfImage) -> bool:
    """A picture that does not decode would be drawn as blank paper."""
    bitmap = raw.FPDFImageObj_GetBitmap(image)
    if bitmap:
        raw.FPDFBitmap_Destroy(bitmap)
    return bool(bitmap)


def _glyphs(page: pdfium.PdfPage) -> list[_Glyph]:
    """The characters of the text layer, as they lie on the page that a viewer shows."""
    page_left, page_bottom, page_right, page_top = page.get_bbox()
    width, height = page_right - page_left, page_top - page_bottom
    x, y, matrix = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX()
    glyphs = []
    with closing(page.get_textpage()) as text:
        if text.count_chars() > limits.CHARACTERS:
            raise limits.UnreadablePage(f"has more than {limits.CHARACTERS:,} characters")
        for index in range(text.count_chars()):
            character = _character(raw.FPDFText_GetUnicode(text, index))
            if raw.FPDFText_IsGenerated(text, index) == 1 and character.isspace():
                continue
            raw.FPDFText_GetCharOrigin(text, index, x, y)
            raw.FPDFText_GetMatrix(text, index, matrix)
            left, bottom, right, top = text.get_charbox(index, loose=True)
            across, down = x.value - page_left, page_top - y.value
            if 0 <= across <= width and 0 <= down <= height:
                edges = left - page_left, page_top - top, right - page_left, page_top - bottom
                glyphs.append(_Glyph(character, across, down, *edges, (matrix.a, -matrix.b)))
    for _ in range(-page.get_rotation() // 90 % 4):
        glyphs = [glyph.turned(width) for glyph in glyphs]
        width, height = height, width
    return glyphs


def _character(code: int) -> str:
    character = chr(code) if code <= sys.maxunicode else UNKNOWN
    if character in _HYPHENS:
        return "-"
    if character.isspace():
        return " "
    return character if character.isprintable() else UNKNOWN


# The pictures that a page stores

_STREAM = re.compile(rb" obj\r\n(<<(?:(?!endobj).)*?>>)stream\r\n", re.DOTALL)
_END_OF_FAX = "000000000001" * 2  # it is on no boundary of a byte, and some programs store more after it


class _StoredPicture(NamedTuple):
    entries: bytes  # its dictionary
    data: bytes

    @property
    def size(self) -> tuple[int, int]:
        return _number(self.entries, b"Width"), _number(self.entries, b"Height")

    def is_whole(self) -> bool:
        """Whether the data reach the end that their coding prescribes. Other codings are taken on trust."""
        data, (width, height) = self.data, self.size
        if not width * height:
            return True
        for coding in re.findall(rb"/(\w+)Decode\b", self.entries):
            if coding in (b"DCT", b"JPX"):  # a thumbnail may have an end mark too, before the last scan
                return data.rfind(b"\xff\xd9") > (data.rfind(b"\xff\xda") if coding == b"DCT" else 0)
            if coding == b"CCITTFax" and b"/K -" in self.entries and b"/EndOfBlock false" not in self.entries:
                return _END_OF_FAX in f"{int.from_bytes(data, 'big'):b}"
            try:
                if coding == b"ASCII85":
                    data = a85decode(data.strip(), adobe=True)
                elif coding == b"Flate":  # without its header and checksum, which some programs get wrong
                    data = zlib.decompressobj(-zlib.MAX_WBITS).decompress(
                        data[2:], 8 * (width + 1) * height + 1
                    )
                else:
                    return True
            except (ValueError, zlib.error):
                return False
        bits = max(1, _number(self.entries, b"BitsPerComponent"))
        colours = 3 if b"/ColorSpace/DeviceRGB" in self.entries else 1
        return 8 * len(data) >= width * height * bits * colours


def _number(entries: bytes, key: bytes) -> int:
    """The whole number that a dictionary has under this key, or 0 if it has none, or only refers to one."""
    found = re.search(rb"/%b (\d+)(?=[/>])" % key, entries)
    return int(found[1]) if found else 0


def _stored_pictures(document: bytes) -> Iterator[_StoredPicture]:
    end = 0
    while stream := _STREAM.search(document, end):
        end = stream.end() + _number(stream[1], b"Length")
        if b"/Subtype/Image" in stream[1]:
            yield _StoredPicture(stream[1], document[stream.end() : end])


# From the characters of a text layer to rows of words

_SAME_ROW = 0.4  # baselines within this share of a character's height are one row
_SAME_PLACE = 0.3  # characters within this share of their width are struck over each other
_WORD_GAP = 0.45  # a wider gap, as a share of a character's width, ends a word
_LEAST_SIZE = 1.0  # points


def _arranged(glyphs: list[_Glyph], width: float, height: float) -> PageWords:
    turns = Counter(glyph.turns for glyph in glyphs).most_common(1)[0][0]
    glyphs = [glyph for glyph in glyphs if glyph.turns == turns]  # not a stamp along the margin
    for _ in range(turns):
        glyphs = [glyph.turned(width) for glyph in glyphs]
        width, height = height, width
    rows = [
        [
            Word(text, left / width, top / height, right / width, bottom / height)
            for text, left, top, right, bottom, *_ in _words(_underlines_first(row))
        ]
        for row in _rows(glyphs)
        if not all(glyph.text.isspace() for glyph in row)
    ]
    return PageWords([rows], turns)


def _rows(glyphs: list[_Glyph]) -> list[list[_Glyph]]:
    """The rows from top to bottom, each with its characters in the file's order."""
    size = max(median(glyph.bottom - glyph.top for glyph in glyphs), _LEAST_SIZE)
    x, y = np.array([(glyph.x, glyph.y) for glyph in glyphs]).T
    down = levelled(x, y, find_skew(x, y, size))
    order = np.argsort(down)
    breaks = np.flatnonzero(np.diff(down[order]) > _SAME_ROW * size) + 1
    return [[glyphs[index] for index in sorted(row)] for row in np.split(order, breaks)]


def _underlines_first(row: list[_Glyph]) -> list[_Glyph]:
    """Reorder the passes of the printer over a row, so that the text covers its underline."""
    starts = [k for k, (before, glyph) in enumerate(pairwise(row), 1) if glyph.x <= before.x]
    passes = [row[start:stop] for start, stop in pairwise([0, *starts, len(row)])]
    passes.sort(key=lambda glyphs: not is_underline("".join(glyph.text for glyph in glyphs)))
    return [glyph for glyphs in passes for glyph in glyphs]


def _words(row: list[_Glyph]) -> list[Word]:
    """The words of a row, in points. A blank at its start is kept as a word, to show where the margin is."""
    printed: list[tuple[int, _Glyph]] = []
    for strike, glyph in sorted(enumerate(row), key=lambda struck: struck[1].x):
        if glyph.text.isspace():
            continue
        if printed and glyph.x - printed[-1][1].x < _SAME_PLACE * (glyph.right - glyph.left):
            earlier_strike, earlier = printed[-1]
            if strike == earlier_strike + 1 and glyph.text.islower():  # the letters of a ligature
                printed[-1] = strike, earlier._replace(text=earlier.text + glyph.text)
            elif strike > earlier_strike:
                printed[-1] = strike, glyph
        else:
            printed.append((strike, glyph))
    groups = [[printed[0][1]]]
    for (strike, before), (next_strike, after) in pairwise(printed):
        usual = max(before.right - before.left, after.right - after.left)
        spaced = next_strike == strike + 2 and row[strike + 1].text.isspace()
        if spaced or after.left - before.right > _WORD_GAP * usual:
            groups.append([])
        groups[-1].append(after)
    first = min(row, key=lambda glyph: glyph.x)
    if first.x < groups[0][0].x:
        groups.insert(0, [first._replace(top=groups[0][0].top, bottom=groups[0][0].bottom)])
    return [
        Word(
            "".join(glyph.text for glyph in group),
            group[0].left,
            min(glyph.top for glyph in group),
            group[-1].right,
            max(glyph.bottom for glyph in group),
        )
        for group in groups
    ]
