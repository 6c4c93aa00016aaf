"""Whose printout is whose, when names are missing or wrong; and which files are no decks."""

import bz2
import csv
import gzip
import lzma
import random
from decimal import Decimal
from pathlib import Path

import pytest

from tests.harness import cards, command, edited, example, run
from tests.random_decks import deck_of, study, with_digit_changed
from tests.real_data import real_study

NOTE = "Box 14, regressions of 1977-81.\nScanned March 2019 at 300 dpi.\n"


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MRCA_CACHE_DIR", str(tmp_path / "cache"))
    for name in ("in", "old"):
        Path(name).mkdir()


def batch(decks, printouts):
    for folder, files in (("in", decks), ("old", printouts)):
        for name, content in files.items():
            Path(folder, name).write_bytes(content if isinstance(content, bytes) else content.encode())
    ran = command("batch", "in", "-o", "out", "--against", "old", "-j", 1)
    with open("out/summary.csv") as file:
        return ran, {row["deck"]: row for row in csv.DictReader(file)}


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows.values()]


def pages_of(deck):
    return [page for page in run(deck).out.split("\f") if page.strip()]


def test_a_short_printout_is_paired_even_without_a_long_figure():
    line = cards("Y", "N", 2, "A", "3,1", "5,2", "7,3", "9,4", "K0", "N", "N", "K1", "N", 2, 1)
    decks = {
        "a.deck": deck_of(real_study("crrel", "cars")),
        "b.deck": line + cards('"X(A,2)"', '"1"', "Y", "N", "K6"),
        "c.deck": deck_of(study("crrel", 1)),
    }
    _, rows = batch(decks, {"drawer4.lst": run(decks["a.deck"]).out, "x.txt": run(decks["b.deck"]).out})
    assert columns(rows, "verdict", "printout") == [
        ("same", "old/drawer4.lst"),
        ("same", "old/x.txt"),
        ("no printout", ""),
    ]


@pytest.mark.parametrize("note", [NOTE, NOTE.upper()])
def test_a_note_with_a_decks_name_is_not_its_printout(note):
    decks = {"a.deck": example("regres-plain"), "b.deck": example("nwc-cost")}
    _, rows = batch(decks, {"a.txt": note, "b.txt": note, "drawer9.lst": run(decks["a.deck"]).out})
    assert columns(rows, "verdict", "printout") == [("same", "old/drawer9.lst"), ("no printout", "")]


@pytest.mark.parametrize("program", ["nwc", "da-mrca", "crrel"])
def test_exchanged_names_are_told_even_between_decks_a_digit_apart(program):
    one, two = deck_of(study(program, 1)), deck_of(with_digit_changed(study(program, 1), 4, 0, -1))
    for _ in range(2):  # the second time, the rows come from the journal
        ran, rows = batch({"1.deck": one, "2.deck": two}, {"1.txt": run(two).out, "2.txt": run(one).out})
        assert columns(rows, "verdict", "printout", "paired_by") == [
            ("same", "old/2.txt", "content"),
            ("same", "old/1.txt", "content"),
        ]
        for text in (ran.out, Path("out/index.html").read_text()):
            assert "this deck made old/2.txt, although its name is on old/1.txt" in text
        assert (ran.status, "no deck claims" in ran.out) == (0, False)


def test_agreeing_pages_do_not_hide_that_the_named_printout_differs():
    deck = example("da-mrca-anova")
    other = run(deck.replace(deck.partition("\n")[0], "ANOTHER TITLE")).out
    ran, rows = batch({"a.deck": deck}, {"a.lst": other, "loose.txt": "\f".join(pages_of(deck)[:5])})
    assert (ran.status, columns(rows, "verdict", "paired_by")) == (1, [("different", "name")])


@pytest.mark.parametrize("is_shuffled", [False, True])
def test_each_run_gets_all_of_its_unnamed_pages(is_shuffled):
    insects = real_study("da-mrca", "insects")
    doubled = insects._replace(rows=[[y * Decimal(2) + 1, *xs] for y, *xs in insects.rows])
    studies = [insects, doubled, insects._replace(option=1), real_study("lstsqr", "cars")]
    decks = {f"{k}.deck": deck_of(one) for k, one in enumerate([*studies, real_study("nwc", "npk")])}
    pages = [page for deck in decks.values() for page in pages_of(deck)]
    if is_shuffled:  # neighbours are exchanged, as when sheets slip in a feeder
        for k in random.Random(1).sample(range(len(pages) - 1), 3):
            pages[k : k + 2] = pages[k + 1], pages[k]
    ran, rows = batch(decks, {f"scan{k:03}.txt": page for k, page in enumerate(pages)})
    assert columns(rows, "verdict", "coverage") == [("same", "whole")] * len(decks)
    assert "no deck claims" not in ran.out


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_a_compressed_listing_is_whole_too(suffix, module):
    decks = {"a": example("lstsqr-virginia"), "a-2": example("nwc-cost")}
    listings = {
        f"{name}.lst.{suffix}": module.compress(run(deck).out.encode()) for name, deck in decks.items()
    }
    ran, rows = batch({"a.deck": decks["a"]}, listings)
    assert columns(rows, "verdict", "printout") == [("same", f"old/a.lst.{suffix}")]
    assert f"old/a-2.lst.{suffix}: no deck claims" in ran.out


def test_an_excerpt_is_told_from_a_whole_run():
    deck = deck_of(real_study("lstsqr", "cars"))
    ran, rows = batch({"a.deck": deck}, {f"a-p{k}.txt": page for k, page in enumerate(pages_of(deck)[1:])})
    assert (ran.status, columns(rows, "verdict", "coverage")) == (0, [("same", "excerpt")])
    assert f"does not show {rows['a.deck']['unseen']} of our figures" in ran.out
    for text in (ran.out, Path("out/index.html").read_text()):
        assert "1 same (excerpt)" in text


def test_notes_tables_and_printouts_fail_nothing_but_a_damaged_deck_does():
    others = {
        "README": NOTE,
        "LABEL.TXT": "BOX 14\n",
        "long.md": "These decks came from the attic of the old laboratory, where they had lain. " * 3 + "\n",
        "list.md": "# Box 14\n\n* 1977\n* 1978\n\nSee the list.\n",
        "old.lst": run(example("regres-plain")).out,
        "women.csv": "height,weight\n58,115\n59,117\n",
        "women.dat": "height weight\n58 115\n59 117\n",
        "women.tab": "58\t115\n59\t117\n60\t120\n",
    }
    ran, rows = batch({"a.deck": example("nwc-cost"), **others}, {"a.lst": run(example("nwc-cost")).out})
    assert (ran.status, {name for name in rows if rows[name]["outcome"] == "not a deck"}) == (0, set(others))
    damaged = {"b.txt": edited("da-mrca-duncan", " 2 7  1", "?? 7  1"), "c.deck": NOTE}
    damaged["d.job"] = cards("      PROGRAM FIT", "      CALL SOLVE", "      END", "SOME TITLE", "??")
    ran, rows = batch(damaged, {})
    assert (ran.status, [rows[name]["outcome"] for name in damaged]) == (1, ["failed"] * 3)


@pytest.mark.ocr
def test_unnamed_pictures_are_read_once_and_together(monkeypatch):
    ocr, sheets = pytest.importorskip("mrca.paper.ocr"), pytest.importorskip("tests.paper.sheets")
    transcribe = ocr.transcribe

    def logged(layouts, corrections):
        with open("readings", "a") as log:  # a worker process does the reading
            print(len(layouts), file=log)
        return transcribe(layouts, corrections)

    monkeypatch.setattr(ocr, "transcribe", logged)
    decks = {"a.deck": deck_of(real_study("nwc", "npk")), "b.deck": deck_of(study("crrel", 1))}
    pages = [page.split("\n") for deck in decks.values() for page in pages_of(deck)]
    pictures = {f"img{k}.png": sheets.saved(sheets.sheet_of(page), "PNG") for k, page in enumerate(pages)}
    ran, rows = batch(decks, pictures | {"img9.png": pictures["img0.png"][:30]})
    assert columns(rows, "verdict", "coverage") == [("same", "whole")] * 2
    assert (ran.out.count("no deck claims"), Path("readings").read_text()) == (1, f"{len(pages)}\n")
