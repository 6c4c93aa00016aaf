"""The manual's links and small decks. test_installation.py runs its commands."""

import re
import zipfile

import pytest

from tests.harness import ROOT, command, edited, example, run
from tests.manual import PAGES, README, RULER, blocks, files


def prose(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text())


def links(page):
    return re.findall(r"\]\(([^)#]*)#?([^)]*)\)", re.sub(r"`[^`\n]*`", "", prose(page)))


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)
def test_links_and_their_anchors(page):
    for name, anchor in links(page):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_leads_to_every_page():
    assert set(PAGES) <= {ROOT / name for name, _ in links(README)}


def test_the_readme_shows_the_deck_that_it_runs_and_the_top_of_its_listing():
    (deck,) = blocks(README, "text")
    assert deck == (ROOT / "docs" / "samples" / "yield.deck").read_text()
    assert run(deck).out.startswith(blocks(README, "output")[0])


@pytest.mark.parametrize("program", ["da-mrca", "regres", "lstsqr", "nwc", "crrel"])
def test_a_programs_page_has_a_whole_deck_under_a_ruler(program):
    page = ROOT / "docs" / f"{program}.md"
    ((name, deck),) = files(page).items()
    ruler = blocks(page, f"text {name}")[0].splitlines()[0]
    assert RULER.startswith(ruler)
    assert max(map(len, deck.splitlines())) <= len(ruler)
    ran = command("run", "-", "--program", program, "--format", "json", stdin=deck)
    assert (ran.status, ran.err) == (0, "")
    assert ran.json()["results"]


def test_the_page_of_errors_quotes_real_messages(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    roads, duncan, table = example("lstsqr-virginia"), example("da-mrca-duncan"), "x,y\n1,2\n2,NA\n3,5\n4,7\n"
    (tmp_path / "roads.deck").write_text(roads)
    (tmp_path / "regres.lst").write_text(run(example("regres-plain")).out)
    with zipfile.ZipFile("two.zip", "w") as archive:
        archive.writestr("roads.deck", roads)
        archive.writestr("duncan.deck", duncan)
    decks = [
        "hello there\n",
        f"{RULER}\n{roads}",
        table,
        run(roads).out,
        roads.replace("\n", ""),
        *(roads.replace("59.85", slip) for slip in ("59.8O", "5985N", "59 85", "\t", "59.85\n")),
        roads.replace("F5.0", "F5.2").replace("59.85", " 5985"),
        roads.replace("END\n", ""),
        roads.replace("NEW", "NEW  9"),
        roads.replace("\n66", "\n\n66"),
        re.sub(r"(?m)^ *1159", " 1159", duncan),
        "".join(duncan.splitlines(keepends=True)[:20]),
        edited("nwc-cost", "    6    2", "   40    2"),
        example("regres-plain"),
        "      CALL NOSUCH(X)\n      STOP\n      END\n",
    ]
    runs = [
        *map(run, decks),
        command("run", "two.zip"),
        command("diff", "regres.lst", "roads.deck"),
        command("recover", "regres.lst"),
        command("punch", "-", "--program", "lstsqr", "--y", "y", "--x", "x", stdin=table),
    ]
    said = "".join(ran.err for ran in runs)
    tables = (ROOT / "docs" / "errors.md").read_text().partition("## A surprising answer")[0]
    quoted = re.findall(r"`([^`]+)`", "".join(re.findall(r"(?m)^\| (`[^|]+)", tables)))
    assert [words for words in quoted if words not in said] == ["this needs the … extra"]
