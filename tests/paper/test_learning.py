"""The page is its own font."""

import numpy as np
import pytest

from tests.paper.sheets import CELL, ORIGIN, Image, read, saved, sheet_of, table, unindented

learning = pytest.importorskip("mrca.paper.learning")
from mrca.paper import lessons as teaching  # noqa: E402
from mrca.paper.recogniser import ALPHABET  # noqa: E402
from mrca.paper.words import UNKNOWN  # noqa: E402

pytestmark = pytest.mark.ocr
FULL, SPARSE = table(12), ["  12.3456   -7.8901", "  98.7654    3.2109"]


def png(lines, change=lambda levels: levels):
    return saved(Image.fromarray(change(np.array(sheet_of(lines)))), "PNG")


def cell(levels, line, column):
    left, top = np.multiply((column, line), CELL) + ORIGIN
    return levels[top : top + CELL[1], left : left + CELL[0]]


@pytest.fixture
def lessons(monkeypatch):
    """How many cells the model was shown, by the size of their grid. It takes each grid's first 3 for 8."""
    counts, model_evidence = {}, teaching.model_evidence

    def erring(cells, shown):
        evidence = model_evidence(cells, shown)
        if len(cells.rows) not in counts:
            three = evidence[:, ALPHABET.index("3")].argmax()
            evidence[three] = np.roll(evidence[three], 5)
        counts[len(cells.rows)] = counts.get(len(cells.rows), 0) + len(shown)
        return evidence

    monkeypatch.setattr(teaching, "model_evidence", erring)
    return counts


def test_the_type_overrules_the_model(lessons):
    (page,) = read(png(FULL))
    assert page.lines == unindented(FULL)
    assert all(character.is_sure for character in page.characters)


def test_a_sparse_page_profits_from_a_full_one(lessons):
    assert read(png(SPARSE))[0].lines != unindented(SPARSE)
    lessons.clear()
    assert read(png(SPARSE), png(FULL))[0].lines == unindented(SPARSE)


def test_the_model_reads_little_of_a_second_page(lessons):
    second = table(11, seed=1)
    assert read(png(FULL), png(second))[1].lines == unindented(second)
    assert lessons[min(lessons)] < min(lessons) / 3


def test_another_printers_page_is_read_in_its_own_type(monkeypatch):
    from PIL import ImageDraw, ImageFont

    other = Image.new("L", (900, 300), 255)
    for row, line in enumerate(table(6, seed=2)):
        for column, character in enumerate(line):
            place = 40 + 18 * column, 60 + 30 * row
            ImageDraw.Draw(other).text(place, character, font=ImageFont.load_default(23), anchor="ms")
    printers, found = [], learning.Printer.__init__
    monkeypatch.setattr(learning.Printer, "__init__", lambda *given: printers.append(found(*given)))
    pages = read(png(FULL), saved(other, "PNG"), png(SPARSE))
    assert (pages[1].lines, len(printers)) == (unindented(table(6, seed=2)), 2)


def test_a_drawing_with_a_grid_teaches_nothing_and_is_not_read():
    hatching = np.full((600, 900), 255, np.uint8)
    patterns = np.random.default_rng(0).random((18, 48, 6, 4)) < 0.55
    for line, column in np.ndindex(18, 48):
        cell(hatching, line, column)[6:24, 3:15] = 255 * ~patterns[line, column].repeat(3, 0).repeat(3, 1)
    drawing, page = read(saved(Image.fromarray(hatching), "PNG"), png(FULL))
    assert page.lines == unindented(FULL)
    assert not any(character.is_sure for character in drawing.characters)
    assert drawing.unread or drawing.characters


@pytest.mark.parametrize("letter", ["D", "0"])
def test_what_stands_before_an_exponent(letter, monkeypatch):
    """On worn print the model takes that D for 0 every time."""
    model_evidence = teaching.model_evidence
    swap = [ALPHABET.index("0" if character == "D" else character) for character in ALPHABET]
    monkeypatch.setattr(
        teaching, "model_evidence", lambda *given: model_evidence(*given) @ np.eye(len(swap))[swap]
    )
    lines = ["  ".join(f"{word}{letter}-01" for word in line.split()) for line in FULL]
    assert read(png(lines))[0].lines == lines


def test_hexadecimal_numbers_keep_their_digits():
    lines = ["START  01A1", "INPUT  006C", "OUT    700F"]
    assert read(png(lines))[0].lines == lines


def test_a_rare_character_is_as_the_model_reads_it():
    lines = [*FULL, "  B(2)=Q*7/S"]
    assert read(png(lines))[0].lines == unindented(lines)


def test_a_blot_is_unknown_and_not_the_nearest_digit():
    def blot(levels):
        cell(levels, 3, 8)[6:24, 2:16] = 0
        return levels

    (page,) = read(png(FULL, blot))
    unsure = [character for character in page.characters if not character.is_sure]
    assert [(character.line, character.text) for character in unsure] == [(3, UNKNOWN)]


def test_a_blend_of_two_digits_is_unsure_and_has_both():
    lines = [*FULL, "  1.5161  1.5"]

    def blend(levels):
        five, six = cell(levels, 12, 4), cell(levels, 12, 6)
        five[:] = five // 2 + six // 2
        return levels

    (unsure,) = (character for character in read(png(lines, blend))[0].characters if not character.is_sure)
    assert {reading.text for reading in unsure.readings} >= {"5", "6"}


def test_commas_between_digits_stay_commas():
    lines = [line.replace(".", ",") for line in FULL[:6]] + FULL[6:]
    assert read(png(lines))[0].lines == unindented(lines)


def misreading(monkeypatch, true, said, share):
    """Make the model give another answer for this share of a character's cells."""
    model_evidence, generator = teaching.model_evidence, np.random.default_rng(0)
    pair = teaching.indices_of(true + said)

    def erring(cells, shown):
        evidence = model_evidence(cells, shown)
        wrong = np.flatnonzero((evidence.argmax(axis=1) == pair[0]) & (generator.random(len(shown)) < share))
        evidence[np.ix_(wrong, pair)] = evidence[np.ix_(wrong, pair[::-1])]
        return evidence

    monkeypatch.setattr(teaching, "model_evidence", erring)


@pytest.mark.parametrize(("true", "said"), ["(I", ")1", "$S", "FE", "0C", "8B"])
def test_two_shapes_do_not_share_a_label(true, said, monkeypatch):
    lines = [f"IF (BEST(I{k}).GE.$CF) SIZE = {k}0.{k * 1081:05}8  COST $ F1" for k in range(1, 10)]
    misreading(monkeypatch, true, said, 0.6)
    (page,) = read(png(lines))
    wrong = [cell for cell in page.characters if cell.text != lines[cell.line][cell.column]]
    assert (len(wrong) < 5, [cell.text for cell in wrong if cell.is_sure]) == (True, [])


def test_fat_points_that_the_model_calls_commas_teach_no_comma():
    from mrca.paper.look_alikes import pooled

    pictures = np.zeros((12, 36, 24), np.uint8)
    pictures[:, 20:26, 9:15] = 255
    agreeing = [pooled(np.eye(95)[[ALPHABET.index(said)] * 12], pictures)[1].all() for said in ",*"]
    assert agreeing == [False, True]


@pytest.mark.parametrize(("said", "heard"), [("I", ")"), ("1", "1")])
def test_a_few_brackets_among_alike_cells_outvote_a_letter_but_not_a_digit(said, heard):
    from mrca.paper.look_alikes import pooled

    opinions = np.eye(95)[[ALPHABET.index(text) for text in said * 5 + ")" * 4]]
    pictures = np.zeros((12, 36, 24), np.uint8)[:9]
    assert ALPHABET[pooled(opinions, pictures)[0][0].argmax()] == heard
