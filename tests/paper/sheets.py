"""Small printed pages, in the forms in which users have them. Importing this skips without the extras."""

import io
from functools import partial
from random import Random
from textwrap import dedent

import pytest

from mrca.paper.files import PaperFile
from mrca.paper.pages import read_pages

for module in ("cv2", "pydyf", "pypdf", "rapidocr"):
    pytest.importorskip(module)
Image = pytest.importorskip("PIL.Image")
pdfium = pytest.importorskip("pypdfium2")
pdfium.raw.FPDF_SetSystemFontInfo(None)  # its own Courier, whatever typefaces this machine has

LINES = ["RUN 12 ACCEPTED", "  -.48451607E-01    3.25", "   .15354444+02   -71.06"]
CELL, ORIGIN = (18, 30), (39, 39)
WORDS = [line.split() for line in LINES]


def pdf_of(*asa_lines, green_bars=False):
    from mrca.printer.pdf import as_pdf

    return as_pdf(["\n".join(asa_lines)], green_bars)


def printed(lines=LINES, whole=False):
    sheet = pdfium.PdfDocument(pdf_of(*(" " + line for line in lines), green_bars=whole))[0]
    image = sheet.render(scale=2.5).to_pil().convert("L")
    return image if whole else image.crop((110, 50, 660, 230))


def saved(image, form, **options):
    file = io.BytesIO()
    image.save(file, form, **options)
    return file.getvalue()


def read(*files, progress=lambda *_: None):
    return read_pages([PaperFile("scan", partial(bytes, data)) for data in files], progress)


def table(rows, seed=0):
    """Lines of signed figures, enough of which teach every digit."""
    random = Random(seed)
    return ["".join(f"{random.uniform(-99, 99):11.4f}" for _ in range(4)) for _ in range(rows)]


def sheet_of(lines):
    """A picture just large enough for the lines. Cells are `CELL` pixels, and the first is at `ORIGIN`."""
    page = pdfium.PdfDocument(pdf_of(*(" " + line for line in lines)))[0].render(scale=2.5).to_pil()
    return page.convert("L").crop((110, 50, 190 + CELL[0] * max(map(len, lines)), 140 + CELL[1] * len(lines)))


def unindented(lines):
    return dedent("\n".join(lines)).split("\n")


def words(page):
    return [line.split() for line in page.lines if line]
