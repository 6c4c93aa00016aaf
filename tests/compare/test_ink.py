"""A scan is judged by its ink. The cases from the reference data are clean renderings."""

import re

import pytest

from tests.corpus import outcomes
from tests.corpus.cases import Case
from tests.corpus.ink_cases import BLOT, FIRST, PLAIN, SECOND, altered, first_pages, on_paper
from tests.harness import command, run
from tests.paper.sheets import saved, sheet_of
from tests.random_decks import deck_of
from tests.real_data import real_study

pytestmark = pytest.mark.ocr


def counts(found):
    return [found[name] for name in ("verdict", "agreeing", "allowed", "unsettled", "unseen")]


def test_every_figure_agrees_means_that():
    found = outcomes.diff(Case(PLAIN, on_paper(run(PLAIN).out)))
    assert (found["reason"], counts(found)) == ("every figure agrees", ["same", 48, 0, 0, 0])


def test_a_blot_leaves_its_figure_unsettled():
    found = outcomes.diff(altered(PLAIN, r"\.711100280", f".7111{BLOT}0280"))
    assert (found["reason"], found["likely_misread"]) == ("47 of 48 figures agree, 1 unsettled", 1)


def test_a_tolerance_is_counted_apart():
    case = altered(PLAIN, r"\.711100280", ".711100281")._replace(flags=("--ulps", "1"))
    assert counts(outcomes.diff(case)) == ["same", 47, 1, 0, 0]


def test_an_excerpt_lacks_pages_and_says_so():
    found = outcomes.diff(Case(FIRST + SECOND, on_paper(first_pages(FIRST + SECOND, 2))))
    assert (found["verdict"], f"{found['unseen']} not seen; but this is an excerpt" in found["reason"]) == (
        "same",
        True,
    )


def test_a_cropped_margin_is_unseen():
    page = sheet_of(run(PLAIN).out.rstrip().split("\n"))
    found = outcomes.diff(Case(PLAIN, saved(page.crop((0, 0, 1000, page.height)), "PNG")))
    assert (found["verdict"], found["unseen"] > 10, found["different"]) == ("same", True, 0)


def test_a_second_look_clears_a_digit_that_is_sure_and_wrong(monkeypatch, tmp_path):
    """The first reading is made to take the page's last 9 for a sure 4."""
    from mrca.paper import learning

    def misread(*given):
        readings = decided(*given)
        nine = next(cell for cell in reversed(readings) if cell[0].text == "9")
        nine[:] = [nine[0]._replace(text="4", certainty=1.0)]
        return readings

    decided = learning.decided
    monkeypatch.setattr(learning, "decided", misread)
    monkeypatch.setenv("MRCA_CACHE_DIR", str(tmp_path))
    case = Case(PLAIN, on_paper(run(PLAIN).out))
    assert outcomes.diff(case)["verdict"] == "same"
    monkeypatch.setattr("mrca.paper.second_look.look_again", lambda *given: [False] * len(given[2]))
    assert outcomes.diff(case)["verdict"] != "same"


def test_the_page_shows_each_finding_beside_its_ink(tmp_path):
    text = run(PLAIN).out.replace(".711100280", f".7111{BLOT}0280").replace(".559199882", ".559199832")
    (tmp_path / "scan").write_bytes(on_paper(text))
    html = command("diff", "-", tmp_path / "scan", "--format", "html", stdin=PLAIN).out
    differs, unsettled = re.findall(r'<tr id="ink-\d">.*?</tr>', html, re.DOTALL)
    assert all(part in differs for part in ("image/png", ".559199832", ".559199882", '"#ink-2">next'))
    assert all(part in unsettled for part in ("image/png", "unsettled", '"#ink-1">previous'))


def test_a_picture_that_is_left_out_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("mrca.compare.page._MOST_PLAIN_PICTURES", 1)
    (tmp_path / "scan").write_bytes(on_paper(first_pages(FIRST, 2)))
    html = command("diff", "-", tmp_path / "scan", "--format", "html", stdin=FIRST).out
    assert (html.count("image/jpeg"), html.count("the picture is left out")) == (1, 1)


@pytest.mark.recordable
@pytest.mark.xdist_group("reference pages")
@pytest.mark.parametrize(
    ("deck", "pages", "verdict"),
    [
        ("npk-true", "npk", "same"),
        *((f"npk-{name}", "npk", "different") for name in ("rerun-more", "ivor-more", "toli1", "title")),
        ("women-fit-more", "women", "different"),
        ("women-altered", "women-altered", "different"),
        ("crrel-term-more", "crrel-npk-3", "different"),
        ("crrel-term-lost", "crrel-npk", "different"),
        ("crrel-other-term", "crrel-npk", "different"),
    ],
)
def test_decks_that_passed_as_noise(deck, pages, verdict, reference):
    cases = reference / "cases" / "verdicts"
    assert (
        command("diff", cases / f"{deck}.deck", cases / f"{pages}-pages", "--format", "json").json()[
            "verdict"
        ]
        == verdict
    )


@pytest.mark.parametrize("kept", [(2, 4), (5, 7)], ids=["many figures", "few figures"])
def test_an_excerpt_may_skip_pages_that_have_the_same_title(kept):
    deck = deck_of(real_study("da-mrca", "npk"))
    pages = run(deck).out.split("\f")
    found = outcomes.diff(Case(deck, on_paper("\f".join(pages[k] for k in kept))))
    assert (found["verdict"], found["different"]) == ("same", 0)


@pytest.mark.parametrize("program", ["da-mrca", "lstsqr"])
def test_a_title_that_the_deck_lacks_is_no_heading_of_a_report(program):
    study = real_study(program, "npk")._replace(title="PEAS")
    titled, untitled = deck_of(study), deck_of(study._replace(title=""))
    assert outcomes.diff(Case(untitled, on_paper(first_pages(titled, 3))))["rule"] == "lone-contradiction"
    assert outcomes.diff(Case(untitled, run(titled).out))["verdict"] == "different"
    assert outcomes.diff(Case(untitled, run(titled).out, ("--scan",)))["rule"] == "flawless-text-differs"
    assert outcomes.diff(Case(untitled, run(untitled).out))["verdict"] == "same"
