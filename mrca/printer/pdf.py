"""A listing on fanfold paper: 14 7/8 by 11 inches, ten characters and six lines to the inch."""

import io
from collections.abc import Iterable

import pydyf

from mrca.printer.carriage import as_sheets

_WIDTH, _HEIGHT, _MARGIN, _LINE = 1071, 792, 60, 12  # in points
_COLUMNS, _LINES, _TOP_LINES = 132, 60, 3
_CIRCLE = 0.5523  # a Bezier curve is a quarter circle if its control points are this many radii from its ends


def _literal(text: str) -> bytes:
    encoded = text.encode("cp1252", errors="replace")
    return b"(" + encoded.replace(b"\\", b"\\\\").replace(b"(", b"\\(").replace(b")", b"\\)") + b")"


def _paper(green_bars: bool) -> list[bytes]:
    """Draw the blank sheet: its green bars, its perforations and its sprocket holes."""
    marks = ["0.86 0.95 0.86 rg"]
    marks += [f"36 {y} {_WIDTH - 72} 36 re f" for y in range(0, _HEIGHT, 72) if green_bars]
    marks.append(
        f"0.75 G 0.5 w [2 2] 0 d 36 0 m 36 {_HEIGHT} l {_WIDTH - 36} 0 m {_WIDTH - 36} {_HEIGHT} l S [] 0 d"
    )
    r, c = 5.6, round(5.6 * _CIRCLE, 2)
    hole = f"{r} 0 m {r} {c} {c} {r} 0 {r} c {-c} {r} {-r} {c} {-r} 0 c"
    hole += f" {-r} {-c} {-c} {-r} 0 {-r} c {c} {-r} {r} {-c} {r} 0 c"
    marks += [f"q 1 0 0 1 {x} {y} cm {hole} S Q" for x in (18, _WIDTH - 18) for y in range(18, _HEIGHT, 36)]
    return [mark.encode() for mark in ("q", *marks, "Q")]


def as_pdf(blocks: Iterable[str], green_bars: bool) -> bytes:
    pdf = pydyf.PDF()
    font = pydyf.Dictionary(
        {"Type": "/Font", "Subtype": "/Type1", "BaseFont": "/Courier", "Encoding": "/WinAnsiEncoding"}
    )
    paper = pydyf.Stream(_paper(green_bars), compress=True)
    pdf.add_object(font)
    pdf.add_object(paper)
    for strikes in as_sheets(blocks, _COLUMNS, _LINES):
        shown = [
            b"1 0 0 1 %d %d Tm %s Tj"
            % (_MARGIN, _HEIGHT - _LINE * (_TOP_LINES + row + 1) + 3, _literal(text))
            for row, text in strikes
            if text.strip()
        ]
        ink = pydyf.Stream([b"BT /F1 12 Tf", *shown, b"ET"], compress=True)
        pdf.add_object(ink)
        page = {
            "Type": "/Page",
            "Parent": pdf.pages.reference,
            "MediaBox": pydyf.Array([0, 0, _WIDTH, _HEIGHT]),
            "Contents": pydyf.Array([paper.reference, ink.reference]),
            "Resources": pydyf.Dictionary({"Font": pydyf.Dictionary({"F1": font.reference})}),
        }
        pdf.add_page(pydyf.Dictionary(page))
    output = io.BytesIO()
    pdf.write(output)
    return output.getvalue()
