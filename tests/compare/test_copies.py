"""Copies that have been through other programs, that are cut, or that lie beside other output."""

import html
import quopri
import re
import textwrap

import pytest

from mrca.compare.align.lines import paired_lines
from mrca.compare.printout import Printout, lines_of
from tests.compare.ocr_noise import misread
from tests.corpus.cases import Case
from tests.corpus.outcomes import diff
from tests.harness import cards, command, example, run
from tests.random_decks import PROGRAMS, deck_of, study, with_digit_changed

DUNCAN = example("da-mrca-duncan")


def verdict(ours, printout, *flags):
    return diff(Case(ours, printout, flags))["verdict"]


def each_line(change):
    return lambda text: "".join(f"{change(k, line)}\n" for k, line in enumerate(text.split("\n")[:-1], 1))


def as_rtf(text):
    body = text.replace("\n", "\\par\n").replace("\f", "\\page ").replace("=", "\\'3d")
    return (
        "{\\rtf1\\ansi{\\fonttbl{\\f0\\fmodern Courier 10.5;}}{\\*\\generator 6.3;}\\f0\\fs16\n" + body + "}"
    )


def folded(width):
    return each_line(lambda _, line: "\n".join(line[k : k + width] for k in range(0, len(line), width)))


WRAPPERS = {
    "rtf": as_rtf,
    "rtf table": lambda text: as_rtf(text).replace("\\par\n", "\\cell\\row\n"),
    "pre": lambda text: f"<html><head><title>1.5</title></head><body><pre>{html.escape(text)}</pre></html>",
    "br": lambda text: "<HTML>" + html.escape(text).replace(" ", "&nbsp;").replace("\n", "<BR>") + "</HTML>",
    "quoted": lambda text: "Ann wrote:\n" + each_line(lambda _, line: f"> > {line}")(text) + "Thanks\n",
    "mime": lambda text: (
        "From: ann\nContent-Transfer-Encoding: quoted-printable\n\n"
        + quopri.encodestring(text.encode()).decode()
    ),
    "cat -n": each_line(lambda k, line: f"{k:6}\t{line}"),
    "grep -n": each_line(lambda k, line: f"{k}:{line}"),
    "editor": each_line(lambda k, line: f"{10 * k:05} {line}"),
    "cat -v": lambda text: text.replace("\f", "^L").replace("\n", "^M\n"),
    "fold": folded(80),
    "fold twice": folded(50),
    "between words": each_line(lambda _, line: "\n".join(textwrap.wrap(line, 72, break_on_hyphens=False))),
}


@pytest.mark.parametrize("wrapper", WRAPPERS)
@pytest.mark.parametrize("program", ["da-mrca", "regres", "lstsqr", "nwc", "crrel"])
def test_a_wrapper_neither_makes_nor_hides_a_difference(program, wrapper):
    true = study(program, 5)
    listing, wrong = run(deck_of(true)).out, deck_of(with_digit_changed(true, 4, 0, -1))
    printout = WRAPPERS[wrapper](listing)
    found = diff(Case(deck_of(true), printout))
    assert (found["verdict"], found["notes"], found["unseen"]) == ("same", [], 0)
    bare, wrapped = diff(Case(wrong, listing)), diff(Case(wrong, printout))
    assert wrapped["verdict"] == "different"
    assert {s["card"] for s in wrapped["suspects"]} == {s["card"] for s in bare["suspects"]}


def test_a_lost_line_that_starts_each_fit_is_no_page_heading():
    deck = example("crrel-edit")
    listing = run(deck).out
    equation = re.search("Fx=.*\n", listing)[0]
    assert listing.count(f"\f{equation}") > 1
    for ours in (deck, listing):
        assert verdict(ours, listing.replace(equation, "", 1)) == "different"
        assert verdict(ours, listing.replace(equation, 2 * equation, 1)) == "different"


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_file_that_ends_inside_a_figure_is_not_the_same(program):
    deck = deck_of(study(program, 5))
    listing = run(deck).out
    figure = [match for match in re.finditer(r"\.[0-9]{4,}", listing) if match[0].strip(".0")][-1]
    for lost in (1, 2, 3):
        found = diff(Case(deck, listing[: figure.end() - lost]))
        assert (found["verdict"], found["suspects"]) == ("different", [])
        assert "cut off inside" in found["reason"]


def test_lines_that_are_cropped_inside_their_last_figure_are_not_the_same():
    rows = [f"ROW {k:3} {k / 7:12.6f} {k + 0.12:12.6f}\n" for k in range(9)]
    assert verdict("".join(rows) + "END\n", "".join(row[:-3] + "\n" for row in rows) + "END\n") == "different"


def test_a_banner_after_the_job_is_no_sign_of_lost_cards():
    listing = run(DUNCAN).out
    banner = listing.partition("\n")[0]
    assert "adjoins" not in diff(Case(DUNCAN, f"{listing}\f{banner}\n"))["reason"]
    assert "adjoins" in diff(Case(DUNCAN, f"{listing}\f{run(example('da-mrca-anova')).out}"))["reason"]


def titled(title):
    return title + DUNCAN[DUNCAN.index("\n") :]


@pytest.mark.parametrize("word", ["DECK", "MARK", "JUNCTION"])
def test_a_title_that_starts_like_a_month_is_no_date(word):
    deck = titled(f"{word} 1")
    for ours in (deck, run(deck).out):
        assert verdict(ours, run(titled(f"{word} 2")).out) == "different"


def test_a_title_does_not_make_a_listing_another_programs():
    deck = titled("FX=A+B*X")
    listing = run(deck).out
    for ours in (deck, listing):
        assert verdict(ours, listing.replace("314.21608595135", "314.216086")) == "same"


@pytest.mark.parametrize("rate", [0, 0.01])
def test_a_column_of_an_earlier_job_is_not_amid_the_run(rate):
    deck = deck_of(study("nwc", 5))
    column = "".join(f"  .{1045072 + 7919 * k}1E+04\n" for k in range(90))
    assert verdict(deck, f"SUMS\n{column}\f" + misread(run(deck).out, rate), "--scan") == "same"


def test_a_great_distance_is_given_as_a_value(tmp_path):
    (tmp_path / "ours.lst").write_text("SLOPE .913287614986\nMEAN 12.345678\n")
    ran = command("diff", tmp_path / "ours.lst", "-", stdin="SLOPE .762100614986\nMEAN 12.345678\n")
    assert ": 0.151 apart [SLOPE]" in ran.out


def test_a_clean_copy_with_a_rerun_fewer_is_not_taken_for_a_scan():
    fewer = DUNCAN.replace(" 2 7  1", " 2 7  0").replace("0011011101\n", "")
    for ours in (DUNCAN, run(DUNCAN).out):
        found = diff(Case(ours, run(fewer).out))
        assert (found["verdict"], "--scan" in found["reason"]) == ("different", False)
    assert [suspect["card"] for suspect in diff(Case(DUNCAN, run(fewer).out))["suspects"]] == [2]


def test_a_long_listing_that_lacks_a_line_differs_in_that_line_alone():
    rows = [f"{k} {k * 7919 % 100003}.25\n" for k in range(10_000, 15_000)]
    found = diff(Case("".join(rows), "".join(rows[:1600] + rows[1601:]) + "END OF JOB\n"))
    assert (found["different"], found["only_in_ours"], found["agreeing"]) == (0, 2, 9998)


@pytest.mark.parametrize(("length", "paired"), [(3, True), (4, False)])
def test_up_to_three_ruined_lines_are_paired_with_those_in_their_place(length, paired):
    lines = [f"ROW {k}  {k**0.5:.12f}  {k**0.3:.12f}" for k in range(10, 30)]
    ruined = [*lines[:8], *["@#&% WXYZ"] * length, *lines[8 + length :]]
    ours, theirs = (Printout(list(lines_of(cards(*side), "copy"))) for side in (lines, ruined))
    assert paired_lines(ours, theirs, ()) == [(k, k) for k in range(20) if paired or ruined[k] == lines[k]]
