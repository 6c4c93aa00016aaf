import io
import zlib
from base64 import a85encode

import pytest

from mrca.foundation.diagnostics import DeckError
from mrca.paper import limits
from tests.harness import EXAMPLES, command
from tests.paper.sheets import LINES, WORDS, Image, pdf_of, printed, read, saved, words

pydyf = pytest.importorskip("pydyf")
pypdf = pytest.importorskip("pypdf")
PLAIN = pdf_of(*(" " + line for line in LINES))


def rewritten(data, change):
    writer, file = pypdf.PdfWriter(clone_from=io.BytesIO(data)), io.BytesIO()
    change(writer)
    writer.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "name", ["da-mrca-duncan", "lstsqr-virginia", "regres-cross", "crrel-table1", "nwc-cost"]
)
def test_our_own_pdf_reads_back(name, tmp_path):
    command("run", str(EXAMPLES[name]), "--format", "pdf", "-o", str(tmp_path / "a.pdf"))
    command("run", str(EXAMPLES[name]), "-o", str(tmp_path / "a.lst"))
    listing = (tmp_path / "a.lst").read_text().replace("\f", "").split("\n")
    lines = [line for page in read((tmp_path / "a.pdf").read_bytes()) for line in page.lines]
    assert list(filter(None, lines)) == list(filter(None, listing))


def test_overprints_and_empty_lines():
    (page,) = read(pdf_of("1  SUM     1.5-", "+  SUM  =", "0 A  XB", "+    Y", " C", "+C"))
    assert page.lines == ["  SUM  =  1.5-", "", " A  YB", "C"]


def test_a_box_lies_on_its_word():
    (page,) = read(PLAIN)
    box = page.boxes[1][1]
    assert page.lines[1][box.first : box.last] == "3.25"
    assert (box.left * 1071, box.right * 1071) == pytest.approx((60 + 20 * 7.2, 60 + 24 * 7.2), abs=1)
    assert box.top < 54 / 792 < box.bottom


@pytest.mark.parametrize("shown", [0, 90, 180, 270])
@pytest.mark.parametrize("drawn", [0, 90])
def test_a_turned_page_is_set_upright(shown, drawn):
    def turn(writer):
        writer.pages[0].rotate(drawn).transfer_rotation_to_content()
        writer.pages[0].rotate(shown)

    (page,), (plain,) = read(rewritten(PLAIN, turn)), read(PLAIN)
    assert page.lines == LINES
    assert page.boxes[1][0] == pytest.approx(plain.boxes[1][0], abs=0.002)
    picture = Image.open(io.BytesIO(page.picture()))
    box, (width, height) = page.boxes[1][0], picture.size
    word = picture.crop((box.left * width, box.top * height, box.right * width, box.bottom * height))
    assert (width, word.getextrema()[0] < 150) == (1400, True)


def test_progress_and_numbers():
    heard = []
    pages = read(pdf_of("1A", "1B"), progress=lambda *step: heard.append(step))
    assert heard == [("scan", 1, 2), ("scan", 2, 2)]
    assert [(page.number, page.lines) for page in pages] == [(1, ["A"]), (2, ["B"])]


def with_layer(picture, lines, mode, over=True):
    """A picture with text that is drawn in this mode, over the picture or under it. Mode 3 is invisible."""

    def merge(writer):
        layer = pypdf.PdfWriter(clone_from=io.BytesIO(pdf_of(*(" " + line for line in lines)))).pages[0]
        content = layer.get_contents()
        content.set_data(b"%d Tr\n" % mode + content.get_data())
        layer.replace_contents(content)
        writer.pages[0].merge_page(layer, over=over)

    return rewritten(saved(picture, "PDF", resolution=180), merge)


@pytest.mark.ocr
@pytest.mark.parametrize(
    ("mode", "over"), [(3, True), (0, False), (0, True)], ids=["invisible", "covered", "overlaid"]
)
def test_the_picture_counts_and_not_the_layer(mode, over):
    misread = [line.replace("5", "6") for line in LINES]
    (page,) = read(with_layer(printed(whole=True), misread, mode, over))
    assert (words(page), page.is_scan) == (WORDS, True)


def test_text_on_a_picture_of_blank_paper_is_exact():
    (page,) = read(with_layer(printed([""], whole=True), LINES, 0))
    assert (page.lines, page.is_scan, len(page.characters)) == (LINES, False, 0)


def test_a_layer_without_its_picture_is_all_there_is():
    (page,) = read(with_layer(Image.new("L", (2678, 1980), 255), LINES, 3))
    assert (page.lines, page.is_scan, len(page.characters)) == (LINES, True, 0)


@pytest.mark.ocr
def test_a_scan_that_clearscan_retyped_is_not_exact():
    producer = {"/Producer": "Adobe Acrobat 9.0 Paper Capture Plug-in with ClearScan"}
    (page,) = read(rewritten(PLAIN, lambda writer: writer.add_metadata(producer)))
    assert (words(page), page.is_scan) == (WORDS, True)


def test_a_pdf_that_was_never_paper_is_judged_as_a_copy(tmp_path):
    deck = EXAMPLES["lstsqr-virginia"]
    command("run", deck, "--format", "pdf", "-o", tmp_path / "a.pdf")
    document = command("diff", deck, tmp_path / "a.pdf", "--format", "json").json()
    assert (document["verdict"], document["scan"], document["notes"]) == ("same", False, [])


@pytest.mark.ocr
def test_a_stamp_is_not_taken_for_the_page():
    def stamp_and_append(writer):
        writer.pages[0].merge_page(pypdf.PdfReader(io.BytesIO(pdf_of(*[" "] * 58, " COPY 7"))).pages[0])
        writer.append(io.BytesIO(PLAIN))

    scan = saved(printed(whole=True), "PDF", resolution=180)
    stamped, typed = read(rewritten(scan, stamp_and_append))
    assert (words(stamped), typed.lines) == ([*WORDS, ["COPY", "7"]], LINES)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (PLAIN[: len(PLAIN) // 2], "damaged or cut short"),
        (b"%PDF-1.4\n%%EOF", "damaged or cut short"),
        (saved(printed(), "PDF").replace(b"\xff\xc0", b"\0\0"), "page 1: the PDF file is damaged"),
        (rewritten(PLAIN, lambda writer: writer.encrypt("word")), "encrypted"),
        (rewritten(PLAIN, lambda writer: writer.add_blank_page(1e6, 1e6)), "page 2: is more than 200 inches"),
    ],
    ids=["cut", "empty", "picture", "encrypted", "huge"],
)
def test_what_cannot_be_read_gets_one_line(data, reason, capfd):
    with pytest.raises(DeckError, match=f"^scan: .*{reason}.*$"):
        read(data)
    assert capfd.readouterr() == ("", "")


def test_the_limit_on_pages(monkeypatch):
    monkeypatch.setattr(limits, "PAGES", 1)
    with pytest.raises(DeckError, match="more than 1 pages"):
        read(pdf_of("1A", "1B"))


SCAN = printed()
DRAW = b"550 0 0 180 0 0 cm /I Do"


def coded(coding):
    """The entries and the data of a picture of the printed lines."""
    if coding == "fax":
        bits = SCAN.point(lambda level: 255 * (level > 170)).convert("1")
        tags = Image.open(io.BytesIO(tiff := saved(bits, "TIFF", compression="group4"))).tag_v2
        how = pydyf.Dictionary({"K": -1, "Columns": SCAN.width, "BlackIs1": "true"})
        entries = {"Filter": "/CCITTFaxDecode", "BitsPerComponent": 1, "DecodeParms": how}
        return entries, tiff[tags[273][0] :][: tags[279][0]]
    return {
        "plain": ({}, SCAN.tobytes()),
        "flate": ({"Filter": "/FlateDecode"}, zlib.compress(SCAN.tobytes())),
        "jpeg": ({"Filter": "/DCTDecode"}, saved(SCAN, "JPEG")),
        "jpeg 2000": ({"Filter": "/JPXDecode"}, saved(SCAN, "JPEG2000")),
        "spelled": ({"Filter": "[/ASCII85Decode /DCTDecode]"}, a85encode(saved(SCAN, "JPEG")) + b"~>"),
    }[coding]


def holding(place, entries, data):
    """A page that shows a picture, which the PDF keeps in this place."""
    pdf, file, box = pydyf.PDF(), io.BytesIO(), "[0 0 550 180]"

    def stream(data, **entries):
        pdf.add_object(made := pydyf.Stream([data], entries))
        return made.reference.decode()

    grey = {"Subtype": "/Image", "ColorSpace": "/DeviceGray", "BitsPerComponent": 8}
    picture = stream(data, **grey | {"Width": SCAN.width, "Height": SCAN.height} | entries)
    drawn = {"Resources": f"<</XObject <</I {picture}>> >>"}
    if place == "page":
        page = drawn | {"Contents": stream(DRAW)}
    elif place == "pattern":
        tile = stream(DRAW, PatternType=1, PaintType=1, TilingType=1, BBox=box, XStep=550, YStep=180, **drawn)
        fill = stream(b"/Pattern cs /P scn 0 0 550 180 re f")
        page = {"Resources": f"<</Pattern <</P {tile}>> >>", "Contents": fill}
    elif place == "annotation":
        form = stream(DRAW, Subtype="/Form", BBox=box, **drawn)
        page = {"Annots": f"[<</Subtype /Stamp /Rect {box} /F 4 /AP <</N {form}>> >>]"}
    else:
        paint = stream(b"\xff", **grey, Width=1, Height=1, SMask=picture)
        page = {"Resources": f"<</XObject <</I {paint}>> >>", "Contents": stream(b"0 0 550 180 re f " + DRAW)}
    pdf.add_page(pydyf.Dictionary({"Type": "/Page", "Parent": pdf.pages.reference, "MediaBox": box} | page))
    pdf.write(file)
    return file.getvalue()


PLACES = ["page", "pattern", "annotation", "mask"]
CODINGS = ["plain", "flate", "jpeg", "jpeg 2000", "spelled", "fax"]


@pytest.mark.ocr
@pytest.mark.parametrize(("place", "coding"), [*zip(PLACES * 2, CODINGS, strict=False)])
def test_a_scan_is_read_however_the_pdf_stores_it(place, coding):
    (page,) = read(holding(place, *coded(coding)))
    assert (words(page), page.is_scan) == (WORDS, True)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("coding", CODINGS)
def test_a_picture_that_is_cut_short_is_damaged(place, coding):
    entries, data = coded(coding)
    with pytest.raises(DeckError, match="page 1: the PDF file is damaged"):
        read(holding(place, entries, data[: len(data) * 2 // 3]))


@pytest.mark.parametrize("place", PLACES)
def test_the_limit_on_pixels_holds_for_every_picture(place, monkeypatch):
    monkeypatch.setattr(limits, "PIXELS", 1000)
    with pytest.raises(DeckError, match="more than 1,000 pixels"):
        read(holding(place, *coded("flate")))


def test_drawn_bars_and_holes_leave_a_page_exact():
    pages = read(pdf_of("1A", "1", "1B", green_bars=True))
    assert {page.is_scan for page in pages} == {False}


def test_a_fax_may_have_more_after_its_end():
    """Pillow leaves the directory of a TIFF file there."""
    (page,) = read(saved(Image.new("1", (300, 200), 1), "PDF"))
    assert (page.lines, page.is_scan) == ([], True)
