"""What lies side by side comes out one after the other, and no ink is lost in silence."""

import textwrap

import numpy as np
import pytest

from tests.corpus import outcomes
from tests.corpus.cases import Case
from tests.corpus.ink_cases import PLAIN
from tests.harness import run
from tests.paper.sheets import CELL, ORIGIN, Image, read, saved, sheet_of, table, unindented

pytestmark = pytest.mark.ocr
LEFT, RIGHT = table(8), table(8, seed=1)


def side_by_side(left, right, gap, lower):
    sheet = Image.new("L", (left.width + gap + right.width, max(left.height, right.height + lower)), 255)
    sheet.paste(left)
    sheet.paste(right, (left.width + gap, lower))
    return saved(sheet, "PNG")


@pytest.mark.parametrize(("gap", "lower"), [(0, 13), (1100, 0)], ids=["other rows", "too wide"])
def test_facing_pages_come_one_after_the_other(gap, lower):
    (page,) = read(side_by_side(sheet_of(LEFT), sheet_of(RIGHT), gap, lower))
    assert (page.lines, page.unread) == ([*unindented(LEFT), "", *unindented(RIGHT)], [])


def test_a_table_is_not_parted_at_its_blank_columns():
    lines = [left + " " * 44 + right for left, right in zip(LEFT, RIGHT, strict=True)]
    assert read(saved(sheet_of(lines), "PNG"))[0].lines == unindented(lines)


@pytest.mark.parametrize("corner", [(900, 30), (40, 330)], ids=["beside", "above"])
def test_print_with_larger_prose(corner):
    from PIL import ImageDraw, ImageFont

    lines = table(9)
    sheet = Image.new("L", (1700, 720), 255)
    sheet.paste(sheet_of(lines))
    prose = textwrap.wrap(
        "The program may be enlarged by changing its dimension statements. Data in another form can be "
        "handled if you will write a format for it, as the sample problem shows.",
        30,
    )
    ImageDraw.Draw(sheet).text(corner, "\n".join(prose), font=ImageFont.load_default(44), spacing=8)
    (page,) = read(saved(sheet, "PNG"))
    assert (page.lines[:9], [line.strip() for line in page.lines[9:] if line]) == (unindented(lines), prose)


def test_a_black_edge_is_not_the_first_column():
    levels = np.pad(sheet_of(LEFT), ((0, 0), (120, 0)), constant_values=255)
    ragged = np.random.default_rng(0).integers(12, 40, len(levels) // 6 + 1).repeat(6)[: len(levels)]
    levels[np.arange(levels.shape[1]) < ragged[:, None]] = 0
    assert read(saved(Image.fromarray(levels), "PNG"))[0].lines == unindented(LEFT)


def test_rows_of_one_sign_do_not_spoil_a_page():
    lines = ["*" * 120, "=" * 120, *LEFT[:2], "=" * 120, "*" * 120]
    assert read(saved(sheet_of(lines), "PNG"))[0].lines == lines


def test_print_on_a_dotted_bar_is_read():
    levels = np.array(sheet_of(LEFT))
    bar = levels[ORIGIN[1] + 3 * CELL[1] :][: 3 * CELL[1]]
    bar[:] = 90 + bar // 3 - 25 * (np.indices(bar.shape).sum(axis=0) % 2)
    assert read(saved(Image.fromarray(levels), "PNG"))[0].lines == unindented(LEFT)


@pytest.mark.parametrize("level", [0, 40])
def test_rows_under_a_dark_bar_are_reported(level):
    page = sheet_of(LEFT)
    top, bottom = ORIGIN[1] + 3 * CELL[1], ORIGIN[1] + 5 * CELL[1]
    page.paste(level, (0, top, page.width, bottom))
    (found,) = read(saved(page, "PNG"))
    assert list(filter(None, found.lines)) == unindented(LEFT[:3] + LEFT[5:])
    assert found.unread == [pytest.approx([0, top / page.height, 1, bottom / page.height], abs=0.03)]


@pytest.mark.parametrize(("level", "is_same"), [(0, True), (255, False)], ids=["hidden", "blank"])
@pytest.mark.parametrize("is_part", [False, True], ids=["rows", "their ends"])
def test_diff_does_not_hold_unread_ink_against_the_deck(level, is_same, is_part):
    lines = run(PLAIN).out.rstrip().split("\n")
    row = next(k for k, line in enumerate(lines) if ".711100280" in line)
    page, top = sheet_of(lines), ORIGIN[1] + row * CELL[1]
    left = ORIGIN[0] + lines[row].index(".711100280") * CELL[0] - 20 if is_part else 0
    page.paste(level, (left, top, page.width, top + 2 * CELL[1]))
    found = outcomes.diff(Case(PLAIN, saved(page, "PNG")))
    assert (found["verdict"] == "same") == is_same
    assert found["unseen"] > 0 or not is_same
