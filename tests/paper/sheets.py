"""Small printed pages, in the forms in which users have them. Importing this skips without the extras."""

import io

import pytest

from mrca.paper.pages import read_pages

for module in ("cv2", "pydyf", "pypdf", "rapidocr"):
    pytest.importorskip(module)
Image = pytest.importorskip("PIL.Image")
pdfium = pytest.importorskip("pypdfium2")
pdfium.raw.FPDF_SetSystemFontInfo(None)  # its own Courier, whatever typefaces this machine has

LINES = ["RUN 12 ACCEPTED", "  -.48451607E-01    3.25", "   .15354444+02   -71.06"]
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


def read(data):
    return read_pages(data, "scan", lambda *_: None)


def words(page):
    return [line.split() for line in page.lines if line]
