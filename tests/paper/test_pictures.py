import io

import numpy as np
import pytest

from mrca.foundation.diagnostics import DeckError
from mrca.paper import limits
from tests.paper.sheets import WORDS, Image, printed, read, saved, words

SHEET = printed()
ONE_BIT = SHEET.point(lambda level: 255 * (level > 170)).convert("1")
BLANK = Image.new("L", (300, 200), 240)


def with_exif(form):
    exif = Image.Exif()
    exif[0x0112] = 6
    return saved(SHEET.rotate(90, expand=True), form, exif=exif)


def sideways_fax(**resolution):
    stored = SHEET.resize((2 * SHEET.width, SHEET.height)).rotate(90, expand=True)
    return saved(stored, "TIFF", compression="tiff_lzw", tiffinfo={0x0112: 6}, **resolution)


def transparent():
    image = Image.new("RGBA", SHEET.size, "black")
    image.putalpha(SHEET.point(lambda level: 255 - level))
    return saved(image, "PNG")


def speckled():
    levels = np.array(SHEET)
    levels[np.random.default_rng(1).random(levels.shape) < 0.003] = 0
    return saved(Image.fromarray(levels), "PNG")


def underlined():
    levels = np.array(SHEET)
    levels[92:94, 10:-10] = 0
    return saved(Image.fromarray(levels), "PNG")


FORMS = {
    "speckled": speckled(),
    "underlined": underlined(),
    "one bit": saved(ONE_BIT, "TIFF", compression="group4"),
    "sixteen bits": saved(Image.fromarray(np.asarray(SHEET).astype(np.uint16) * 200 + 9000), "PNG"),
    "transparent": transparent(),
    **{form: saved(SHEET, form) for form in ("JPEG2000", "BMP", "GIF", "WEBP", "PPM")},
    "exif": with_exif("JPEG"),
    "sideways fax": sideways_fax(dpi=(100, 200)),
    "sideways fax without a unit": sideways_fax(resolution_unit=1, x_resolution=1, y_resolution=2),
    "negative": saved(SHEET.point(lambda level: 255 - level), "PNG"),
    "faded": saved(SHEET.point(lambda level: 110 + level // 3).convert("CMYK"), "JPEG", quality=90),
    **{
        f"{angle} degrees": saved(SHEET.rotate(angle, Image.BICUBIC, True, fillcolor=255), "PNG")
        for angle in (90, 182, 270)
    },
}


@pytest.mark.ocr
@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_alike(form, capfd):
    (page,) = read(FORMS[form])
    assert words(page) == WORDS
    picture = Image.open(io.BytesIO(page.picture()))
    assert picture.width > picture.height
    assert capfd.readouterr() == ("", "")


@pytest.mark.ocr
@pytest.mark.parametrize("angle", [2, -2])
def test_wide_lines_survive_skew_bars_and_sprocket_holes(angle):
    lines = [f"{row}.25".ljust(125) + f"-{row}4.75" for row in range(1, 5)]
    (page,) = read(saved(printed(lines, whole=True).rotate(angle, Image.BICUBIC, True, fillcolor=255), "PNG"))
    assert words(page) == [line.split() for line in lines]


@pytest.mark.ocr
def test_a_tiff_of_several_pages():
    pages = read(saved(BLANK, "TIFF", save_all=True, append_images=[SHEET]))
    assert [(page.number, words(page)) for page in pages] == [(1, []), (2, WORDS)]


@pytest.mark.parametrize("image", [BLANK, Image.new("1", (1, 1)), Image.new("L", (900, 2))])
def test_a_blank_page_has_no_lines(image):
    (page,) = read(saved(image, "PNG"))
    assert (page.lines, page.boxes, page.picture()[:2]) == ([], [], b"\xff\xd8")


@pytest.mark.parametrize("kept", [0.02, 0.4, 0.8])
@pytest.mark.parametrize("form", ["PNG", "JPEG", "TIFF", "TIFF pages"])
def test_a_file_that_is_cut_short(form, kept, capfd):
    several = {"save_all": True, "append_images": [ONE_BIT], "compression": "group4"}
    data = saved(ONE_BIT, "TIFF", **several) if form == "TIFF pages" else saved(SHEET, form)
    with pytest.raises(DeckError, match=r"file is damaged or cut short$"):
        read(data[: int(len(data) * kept)])
    assert capfd.readouterr() == ("", "")


def test_damage_that_libtiff_only_prints(capfd):
    data = FORMS["one bit"]
    with pytest.raises(DeckError, match="damaged"):
        read(data[:100] + b"\x02\x00" * 20 + data[140:])
    assert capfd.readouterr() == ("", "")


def test_a_format_that_cannot_be_read_is_named():
    with pytest.raises(DeckError, match="in the HEIC format; save it as JPEG or PNG"):
        read(b"\0\0\0\x18ftypheic" + bytes(20))


def test_the_limit_on_pixels(monkeypatch):
    monkeypatch.setattr(limits, "PIXELS", 1000)
    with pytest.raises(DeckError, match="page 1: has more than 1,000 pixels"):
        read(saved(BLANK, "PNG"))


@pytest.mark.ocr
def test_the_remains_of_a_minus_sign_are_a_minus_sign():
    levels = np.array(SHEET)
    sign = levels[75:105, 76:94]  # line 2, column 3
    level = sign.min(axis=1).argmin()
    assert sign[level].min() < 100
    sign[:] = 255
    sign[level, [5, 6, 9, 10]] = 0
    (page,) = read(saved(Image.fromarray(levels), "PNG"))
    assert words(page) == WORDS
