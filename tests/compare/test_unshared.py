"""What only one side has: a part of the job, a table, a message."""

import re

import pytest

from tests.compare.ocr_noise import misread
from tests.corpus import outcomes
from tests.corpus.cases import Case
from tests.corpus.rule_cases import ANOVA, FIRST, SECOND, THIRD
from tests.harness import example, run
from tests.random_decks import deck_of, near_misses, study


def diff(deck, text, *flags):
    return outcomes.diff(Case(deck, text, flags))


@pytest.mark.parametrize("scan", [False, True])
@pytest.mark.parametrize(
    "left", [FIRST + SECOND, SECOND + THIRD, FIRST + THIRD], ids=["last", "first", "middle"]
)
def test_a_deck_that_has_lost_a_data_set_did_not_make_the_printout(left, scan):
    listing = run(FIRST + SECOND + THIRD).out
    text, flags = (misread(listing, 0.01), ["--scan"]) if scan else (listing, [])
    assert diff(left, text, *flags)["verdict"] != "same"
    assert diff(FIRST + SECOND + THIRD, text, *flags)["verdict"] == "same"


@pytest.mark.parametrize("flags", [[], ["--scan"]])
@pytest.mark.parametrize("program", ["lstsqr", "da-mrca", "nwc", "regres"])
def test_another_job_beside_the_run_is_mentioned(program, flags):
    decks = [deck_of(study(program, seed)) for seed in (1, 2)]
    listings = [run(deck).out for deck in decks]
    for deck in decks:
        found = diff(deck, "\f".join(listings), *flags)
        assert (found["verdict"], "adjoins the run" in found["reason"]) == ("same", True)
    assert "adjoins" not in diff(decks[0], listings[0] + "JOB 42 ENDED\n", *flags)["reason"]


@pytest.mark.parametrize(("flags", "verdict"), [([], "different"), (["--scan"], "inconclusive")])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(DETERMINANT=.*)", r"\1   MATRIX SINGULAR"),
        ("SUMMATION MATRIX", "SUMMATION FAILED"),
        (r"(Y = \S+) \+", r"\1 -"),
        ("CHISQUARE COULD NOT BE COMPUTED\n", ""),
    ],
)
def test_a_message_or_a_sign_is_no_matter_of_wording(old, new, flags, verdict):
    assert diff(ANOVA, re.sub(old, new, run(ANOVA).out, count=1), *flags)["verdict"] == verdict


def test_a_table_that_the_deck_does_not_list():
    unlisted = FIRST.replace("NEW", "LST        F\nNEW")
    assert diff(unlisted, misread(run(FIRST).out, 0.01), "--scan")["verdict"] != "same"


def test_a_page_that_was_scanned_twice_is_no_foreign_table():
    pages = run(FIRST + SECOND).out.split("\f")
    assert diff(FIRST + SECOND, "\f".join([*pages[:2], *pages[1:]]), "--scan")["verdict"] == "same"


def test_figures_with_fewer_digits_are_counted():
    found = diff(
        example("lstsqr-virginia"), run(example("lstsqr-virginia")).out.replace(".212310370370", ".21231")
    )
    assert (found["verdict"], found["notes"]) == (
        "same",
        ["the printout has fewer digits than ours in 1 agreeing figure"],
    )


@pytest.mark.parametrize("flags", [[], ["--scan"]])
def test_the_run_is_found_behind_its_twin_with_another_title(flags):
    twin = deck_of(study("lstsqr", 1)._replace(title="FIRST TRY"))
    found = diff(FIRST, run(twin).out + "\f" + run(FIRST).out, *flags)
    assert (found["verdict"], found["coverage"]["first"]["page"] > 3) == ("same", True)


def test_a_deck_that_stops_on_an_error_is_not_the_same():
    assert diff(FIRST + "NEW\n  1.X\nEND\n", run(FIRST).out)["verdict"] != "same"


def test_a_sites_page_heading_needs_no_form_feed():
    listing = run(ANOVA).out.replace("\f", "JOB 4711  03/02/66  PAGE 12\n")
    assert diff(ANOVA, listing)["verdict"] == "same"


def test_a_cropped_margin_makes_an_excerpt():
    found = diff(FIRST, re.sub("(?m)^(.{78}).*", r"\1", run(FIRST).out), "--scan")
    assert found["coverage"]["excerpt"]


def test_numbers_in_the_margin_and_a_blank_in_a_caption_are_no_difference():
    deck = example("regres-cross")
    numbered = "".join(f"{k:5} {line}\n" for k, line in enumerate(run(deck).out.splitlines()) if line.strip())
    assert diff(deck, numbered, "--scan")["verdict"] == "same"
    keys = example("crrel-edit")
    assert diff(keys, run(keys).out.replace("K1", "K 1"), "--scan")["verdict"] == "same"


@pytest.mark.parametrize("seed", range(4))
def test_the_run_is_not_pieced_together_from_its_twins(seed):
    true = study("nwc", 4)
    misses = near_misses(true)
    decks = misses["last digit of a y"], deck_of(true), misses["last digit of an x"]
    text = misread("\fJOB 12 STARTED\n".join(run(deck).out for deck in decks), 0.01, seed)
    assert diff(deck_of(true), text, "--scan")["verdict"] == "same"


def test_overprints_show_carriage_control_where_no_page_starts():
    deck = example("nwc-basic-cost")
    lines = [line for line in run(deck).out.replace("\f", "").splitlines() if line.strip()]
    assert diff(deck, "".join(f" {line}\n+{line}\n" for line in lines))["verdict"] == "same"


def test_an_offset_in_a_variable_that_is_only_echoed():
    true = study("nwc", 3)
    rows = [[y, u, v + 10] for y, u, v in true.rows]
    shifted = true._replace(rows=[[y, u, v + 10] for y, u, v in rows])
    assert diff(deck_of(true._replace(rows=rows)), run(deck_of(shifted)).out, "--scan")["verdict"] != "same"


@pytest.mark.parametrize("program", ["crrel", "regres"])
@pytest.mark.parametrize("factor", [-1, 10])
def test_a_variable_that_shows_in_one_coefficient_only(program, factor):
    true = study(program, 0)
    other = true._replace(rows=[[y, u, v * factor] for y, u, v in true.rows])
    assert diff(deck_of(true), misread(run(deck_of(other)).out, 0.005), "--scan")["verdict"] != "same"


def test_a_first_page_that_was_scanned_twice():
    pages = run(FIRST).out.split("\f")
    assert diff(FIRST, "\f".join([pages[0], *pages]), "--scan")["verdict"] == "same"
