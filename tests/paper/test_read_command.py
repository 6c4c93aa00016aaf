import os
import re
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import mrca
from tests.harness import EXAMPLES, command
from tests.output.test_documents import validate
from tests.paper.sheets import LINES, Image, pdf_of, printed, saved, sheet_of, table, unindented

pytestmark = pytest.mark.ocr


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "pages").mkdir()
    sheet_of(LINES).save(tmp_path / "pages" / "p10.png")
    sheet_of(table(3)).save(tmp_path / "pages" / "p9.png")
    return tmp_path / "pages"


def test_pages_in_their_order_with_form_feeds_between(folder):
    expected = "\n".join(unindented(table(3))) + "\n\f" + "\n".join(LINES) + "\n"
    ran, count = command("read", folder), len("".join(expected.split()))
    assert (ran.status, ran.out) == (0, expected)
    assert ran.err == f"mrca: 2 pages: {mrca.read(folder).unsure} of {count} characters unsure\n"
    with zipfile.ZipFile(folder.with_suffix(".zip"), "w") as archive:
        for page in folder.iterdir():
            archive.write(page, page.name)
    assert (
        command("read", folder.with_suffix(".zip")).out
        == mrca.read(sorted(folder.iterdir())).text
        == expected
    )


def test_json_has_each_character_where_the_text_has_it(folder):
    document = command("read", folder, "--format", "json").json()
    validate(document, "read")
    for page in document["pages"]:
        placed = [page["lines"][c["line"] - 1][c["column"] - 1] for c in page["characters"]]
        assert (
            placed == [c["text"] for c in page["characters"]] == list("".join(page["lines"]).replace(" ", ""))
        )


def test_the_proofreading_page_has_the_least_sure_first_and_escapes_names(tmp_path):
    page = sheet_of(table(12))
    page.paste(0, (185, 135, 199, 153))
    page.save(path := tmp_path / "<b>.png")
    html = command("read", path, "--format", "html").out
    assert ("&lt;b&gt;.png" in html, "<b>.png" in html) == (True, False)
    first = html.split("<tr>")[2]
    assert ("data:image/png;base64," in first, "unknown" in first, "line 4," in first) == (True, True, True)


def test_the_text_is_a_printout_for_diff_and_recover(tmp_path):
    deck = EXAMPLES["lstsqr-virginia"]
    command("run", deck, "--format", "pdf", "-o", tmp_path / "a.pdf")
    ran = command("read", tmp_path / "a.pdf", "-o", tmp_path / "a.txt")
    assert ran.err == "mrca: 7 pages: never paper, so exact\n"
    assert (
        command("diff", deck, tmp_path / "a.txt").status,
        command("recover", tmp_path / "a.txt").status,
    ) == (0, 0)


def test_what_is_not_paper(folder):
    (folder / "notes.txt").write_text("BOX 7\n")
    assert "notes.txt: warning: left out: it is text" in command("read", folder).err
    ran = command("read", folder / "notes.txt")
    assert (ran.status, "there is no PDF or picture here" in ran.err) == (2, True)
    ran = command("read", folder, "-o", folder / "p9.png")
    assert (ran.status, Image.open(folder / "p9.png").format) == (2, "PNG")


@pytest.mark.real_model
def test_threads_read_alike_and_leave_standard_error_alone(tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("MRCA_CACHE_DIR", os.devnull)
    files = {"a.tif": saved(printed(), "TIFF", compression="tiff_lzw"), "b.pdf": saved(printed(), "PDF")}
    files["c.pdf"] = pdf_of(*(" " + line for line in LINES))
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    before = os.fstat(2)
    with ThreadPoolExecutor(6) as pool:
        texts = list(pool.map(lambda name: mrca.read(tmp_path / name).text, [*files] * 2))
    assert texts == ["\n".join(LINES) + "\n"] * 6
    assert (os.path.samestat(before, os.fstat(2)), capfd.readouterr().err) == (True, "")


def test_the_proofreading_page_opens_with_the_alphabet_and_shows_what_was_not_read(tmp_path):
    page = sheet_of(table(12))
    page.paste(0, (60, 130, 700, 220))
    page.save(path := tmp_path / "a.png")
    ran = command("read", path, "--format", "html")
    alphabet, unread = ran.out.split("<h2>")[1:3]
    assert re.findall(r"<img .*?<code.*?>(.)</code>", alphabet) == list("-.0123456789")
    assert (unread.startswith("Ink that was not read: 1<"), "<img" in unread) == (True, True)
    assert ran.err.endswith("; ink not read in 1 place, on page 1\n")
    validate(command("read", path, "--format", "json").json(), "read")


@pytest.fixture
def mistaught(tmp_path, monkeypatch):
    """Two pages, on which the model takes every 3 for 8. Nothing on them can show that."""
    from mrca.paper import lessons

    model_evidence = lessons.model_evidence
    swap = np.eye(len(lessons.ALPHABET))[lessons.indices_of(lessons.ALPHABET.replace("3", "8"))]
    monkeypatch.setattr(lessons, "model_evidence", lambda *given: model_evidence(*given) @ swap)
    for seed in (0, 1):
        sheet_of(table(8, seed)).save(tmp_path / f"{seed}.png")
    return tmp_path / "0.png", tmp_path / "1.png"


@pytest.mark.parametrize("gathering", [1, 16])
def test_a_corrected_page_teaches_the_rest(gathering, mistaught, tmp_path, monkeypatch):
    monkeypatch.setattr("mrca.paper.pages.GATHERING", gathering)
    truth = ["\n".join(unindented(table(8, seed))) + "\n" for seed in (0, 1)]
    first = command("read", *mistaught).out.split("\f")
    assert "3" not in first[0]
    respaced = "A REMARK\r\n" + truth[1].replace("  ", " ").replace("\n", "\r\n")
    for corrected in (truth[1], respaced, first[0] + "\f" + truth[1]):
        (tmp_path / "page.txt").write_text(corrected)
        assert command("read", *mistaught, "--corrected", tmp_path / "page.txt").out == "\f".join(truth)


@pytest.mark.parametrize(
    ("text", "reason"),
    [("SOMETHING ELSE\n", "is not the text of one of these pages"), ("", "corrects nothing")],
)
def test_a_correction_of_no_page_is_refused(text, reason, folder, tmp_path):
    (path := tmp_path / "page.txt").write_text(text)
    ran = command("read", folder, "--corrected", path)
    assert (ran.status, ran.out, reason in ran.err) == (2, "", True)
    assert (command("read", folder, "--corrected", path, "-o", path).status, path.read_text()) == (2, text)
