"""The pages of a PDF: their text if they were never paper, and a picture otherwise.

The order in which a PDF holds its characters means little: OCR programs write a table column by column, and
an overprint comes as a second line. So the characters are put into rows by their baselines and into words
by their gaps. Of two in one place, the later is kept, unless it only underlines the earlier.
"""

import ctypes
import sys
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import pairwise
from math import atan2, pi
from statistics import median
from typing import NamedTuple

import cv2
import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from mrca.paper import limits
from mrca.paper.marks import Grey, find_marks, find_skew, levelled, whitened
from mrca.paper.pictures import too_many_pixels
from mrca.paper.words import UNKNOWN, PageWords, Word
from mrca.printer.carriage import is_underline

_POINTS = 72  # to the inch
_DOTS = 300  # to the inch
_LEAST_SIDE = 2200  # pixels; the stated size of a scanned page is often wrong
_OUTLINES = 300  # a page with more paths may have its characters drawn as shapes
_COVERED = 0.6  # of the marks on a page; a layer that accounts for fewer is a stamp
_MEANINGLESS = 0.2  # of the characters; a layer with more has fonts without a usable encoding
_HYPHENS = "\x02\ufffe\N{SOFT HYPHEN}\N{MINUS SIGN}"  # the first two are PDFium's, for one that ends a line
_DAMAGED = "the PDF file is damaged or cut short"
_ENCRYPTED = "the PDF file is encrypted; save a copy with no password"
_INK = 64  # levels of grey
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
        """The page's text, and whether that is exact: it is what the page shows, and was never recognised."""
        with self._page(index) as page:
            parts = list(page.get_objects())
            kinds = [part.type for part in parts]
            pictured = raw.FPDF_PAGEOBJ_IMAGE in kinds or kinds.count(raw.FPDF_PAGEOBJ_PATH) > _OUTLINES
            glyphs = _glyphs(page)
            printed = [glyph.text for glyph in glyphs if not glyph.text.isspace()]
            if not printed or printed.count(UNKNOWN) > _MEANINGLESS * len(printed):
                return PageWords([]), not printed and not pictured
            layer = _arranged(glyphs, *page.get_size())
            texts = [part for part in parts if part.type == raw.FPDF_PAGEOBJ_TEXT]
            hidden = sum(raw.FPDFTextObj_GetTextRenderMode(text) == _INVISIBLE for text in texts)
            if self._is_retyped or hidden > len(texts) / 2:
                return layer, False
            if not pictured:
                return layer, True
            whole = _rendered(page)
            for text in texts:
                raw.FPDFPageObj_SetIsActive(text, False)
            return layer, _is_mostly_text(whole, _rendered(page))

    def grey(self, index: int) -> Grey:
        with self._page(index) as page:
            return _rendered(page)


def _rendered(page: pdfium.PdfPage) -> Grey:
    for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
        width, height = image.get_px_size()
        if width * height > limits.PIXELS:
            raise too_many_pixels()
        if not _decodes(image):  # it would be drawn as a blank page
            raise limits.UnreadablePage(_DAMAGED)
    longer = max(page.get_size())
    side = min(max(longer * _DOTS / _POINTS, _LEAST_SIDE), limits.WORKING_SIDE)
    with closing(page.render(scale=side / longer, grayscale=True)) as bitmap:
        return np.array(bitmap.to_pil().convert("L"))


def _decodes(image: pdfium.PdfImage) -> bool:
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


def _is_mostly_text(whole: Grey, without_text: Grey) -> bool:
    """Whether the page's print goes with its text. Under a stamp, or over a hidden layer, it stays."""
    marks = find_marks(whitened(whole))
    if marks is None:
        return True
    gone = cv2.integral((cv2.absdiff(whole, without_text) > _INK).astype(np.uint8))
    left, top, right, bottom = marks.bodies.T
    lost = gone[bottom, right] - gone[top, right] - gone[bottom, left] + gone[top, left]
    return bool((lost > 0).mean() >= _COVERED)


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
    return PageWords(rows, turns)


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
