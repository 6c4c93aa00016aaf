"""Printouts as pages, and the page that shows a comparison."""

import re
import zipfile
from html.parser import HTMLParser

import pytest

from tests.harness import EXAMPLES, command, edited, example, run

DECK = EXAMPLES["lstsqr-virginia"]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_pages_in_files_or_a_folder_are_taken_in_their_order(tmp_path):
    (tmp_path / "pages").mkdir()
    for number, page in enumerate(run(example("da-mrca-duncan")).out.split("\f")[:12], 1):
        (tmp_path / "pages" / f"p{number}.txt").write_text(page)
    (tmp_path / "pages" / "Thumbs.db").write_bytes(bytes(range(256)))
    files = sorted(map(str, (tmp_path / "pages").glob("p*")))
    for archived in (["pages"], files):
        found = command("diff", EXAMPLES["da-mrca-duncan"], *archived, "--format", "json").json()
        assert (found["verdict"], found["scan"], found["coverage"]["pages"]) == (
            "same",
            True,
            list(range(1, 13)),
        )


def test_the_page_of_a_pdf_is_shown(tmp_path):
    pytest.importorskip("pypdfium2")
    command("run", DECK, "--format", "pdf", "-o", "old.pdf")
    with zipfile.ZipFile("old.zip", "w") as archive:
        archive.write("old.pdf")
    assert [command("diff", DECK, name).status for name in ("old.pdf", "old.zip")] == [0, 0]
    page = command(
        "diff", "-", "old.pdf", "--format", "html", stdin=edited("lstsqr-virginia", "6199", "6198")
    ).out
    assert "the deck has 6198 and the printout 6199" in page.replace("6198.", "6198").replace("6199.", "6199")
    assert re.search(
        r'<img [^>]*src="data:image/jpeg;base64,[^>]*><a href="#ink-\d+"><mark [^>]*style="left:', page
    )


def test_refusals(tmp_path):
    (tmp_path / "empty").mkdir()
    (tmp_path / "torn.pdf").write_bytes(b"%PDF-1.4\n1 0 obj\n")
    (tmp_path / "old.lst").write_text("A 1.5\n")
    for arguments in (
        [DECK, "empty"],
        [DECK, "torn.pdf"],
        [DECK, "missing"],
        ["torn.pdf", "old.lst"],
        [DECK, "old.lst", "-o", "old.lst"],
    ):
        ran = command("diff", *arguments)
        assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1), arguments
    assert (tmp_path / "old.lst").read_text() == "A 1.5\n"


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


def test_hostile_titles_and_names_stay_text(tmp_path):
    ours, theirs = '<script>alert(1)</script>" onload="x', "</pre><img src=x onerror=alert(2)>"
    title = "TWO BY THREE ANALYSIS OF VARIANCE WITH UNEQUAL CELL NUMBERS"
    (tmp_path / "<iframe>.lst").write_text("<object>\n" + run(edited("da-mrca-anova", title, theirs)).out)
    page = Tags(
        command(
            "diff", "-", "<iframe>.lst", "--format", "html", stdin=edited("da-mrca-anova", title, ours)
        ).out
    )
    assert page.tags.isdisjoint({"script", "img", "iframe", "object"})
    assert page.attributes.isdisjoint({"onload", "onerror", "src", "href"})
    assert ours in page.text and theirs in page.text
