import re
from decimal import Decimal

import pytest

from tests.compare.ocr_noise import by_columns, misread
from tests.corpus.cases import Case
from tests.corpus.outcomes import diff
from tests.corpus.rule_cases import FIRST, SECOND, THIRD, altered
from tests.fortran.programs import source
from tests.harness import command, edited, example, run
from tests.random_decks import PROGRAMS, deck_of, near_misses, study

# The report that has each example's printout, and a data digit to change.
REPORTS = {
    "da-mrca-duncan": ("da-mrca-1966", "1159", "1158"),
    "da-mrca-uncoded": ("da-mrca-1966", "43.7", "43.8"),
    "lstsqr-virginia": ("lstsqr-1976", "6199", "6198"),
    "regres-plain": ("regres-1973", "7.569", "7.568"),
    "regres-cross": ("regres-1973", "8.251", "8.252"),
    "nwc-cost": ("nwc-1976", "0.541", "0.542"),
    "nwc-basic-cost": ("nwc-1976", "0.541", "0.542"),
    "crrel-snow": ("crrel-1983", "170,", "171,"),
}


def scan(deck, text, *flags):
    return diff(Case(deck, text, ("--scan", *flags)))


@pytest.mark.parametrize("name", REPORTS)
def test_each_example_is_found_in_its_uncut_report_and_nothing_else_is(reference, name):
    report, *change = REPORTS[name]
    text = (reference / "manuals" / f"{report}.txt").read_text()
    found = scan(example(name), text)
    assert (found["verdict"], found["coverage"]["other_lines"] > 200) == ("same", True)
    assert scan(edited(name, *change), text)["verdict"] == "different"
    assert scan(example(name), text, "--machine", "ieee")["verdict"] == "different"
    other = "nwc-1976" if report != "nwc-1976" else "lstsqr-1976"
    assert scan(example(name), (reference / "manuals" / f"{other}.txt").read_text())["verdict"] != "same"


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_noisy_scan_is_its_own_decks_and_no_near_misss(program):
    true = study(program, 1)
    text = misread(run(deck_of(true)).out, 0.02)
    assert scan(deck_of(true), text)["verdict"] == "same"
    misses = near_misses(true)
    for kind in ("last digit of a y", "a point missing", "another option", "every y times ten"):
        assert scan(misses[kind], text)["verdict"] == "different", kind
    assert scan(misses["every y negated"], text)["verdict"] != "same"


@pytest.mark.parametrize("program", ["da-mrca", "regres", "lstsqr", "nwc"])
def test_tables_read_by_columns(program):
    true = study(program, 2)
    text = by_columns(run(deck_of(true)).out)
    assert scan(deck_of(true), text)["verdict"] == "same"
    for kind in ("last digit of a y", "two points exchanged"):
        assert scan(near_misses(true)[kind], text)["verdict"] != "same", kind


@pytest.mark.parametrize(
    ("text", "verdict", "kind"),
    [
        ("314.21608595135", "same", None),
        ("314 .216085 95135", "same", None),
        ("314,21608595135", "same", None),
        ("3l4.2160B595135", "same", "likely misread"),
        ("314.21668595135", "inconclusive", "likely misread"),
        ("314.2160859135", "inconclusive", "likely misread"),
        ("314.21608517742", "inconclusive", "different"),
        ("-314.21608595135", "inconclusive", "different"),
        ("3142.1608595135", "inconclusive", "different"),
    ],
)
def test_one_figure_in_a_flawless_scan(text, verdict, kind):
    deck = example("da-mrca-duncan")
    found = scan(deck, run(deck).out.split("\f")[3].replace("314.21608595135", text))
    assert (found["verdict"], [finding["kind"] for finding in found["findings"]]) == (
        verdict,
        [kind] if kind else [],
    )


def test_a_rejected_run_does_not_pass_in_a_scan_that_keeps_its_captions():
    deck = deck_of(study("da-mrca", 4))
    text = misread(run(deck).out.replace("RUN ACCEPTED", "RUN REJECTED"), 0.005)
    assert "identity check" in scan(deck, text)["reason"]


def test_the_worn_scans(reference):
    for path in sorted((reference / "scans").glob("*-worn.txt")):
        name, text = path.name.removesuffix("-worn.txt"), path.read_text()
        assert scan((path.parent / f"{name}.deck").read_text(), text)["verdict"] == "same"
        for kind in ("negy", "scale", "last"):
            for miss in path.parent.glob(f"{name}.miss-{kind}.deck"):
                assert scan(miss.read_text(), text)["verdict"] != "same", miss.name


def test_a_long_dash_made_of_the_gap_before_a_point_is_no_minus():
    deck = deck_of(study("regres", 106))
    text = re.sub(r"=  +\.", "= \u2014.", run(deck).out)
    assert text.count("\u2014") > 3
    assert scan(deck, text)["verdict"] == "same"
    negated = near_misses(study("regres", 106))["every y negated"]
    assert scan(deck, run(negated).out.replace("-.", "\u2014."))["verdict"] == "different"


def test_another_runs_tables_read_a_column_at_a_time():
    true = study("regres-cross", 103)
    lines = [re.split(r"  +", line.strip()) for line in run(deck_of(true)).out.splitlines()]
    text = "\n".join(line[k] for k in range(6) for line in lines if line[k:])
    assert scan(near_misses(true)["a point missing"], text)["verdict"] == "different"
    assert scan(deck_of(true), text)["verdict"] != "different"


def pages_of(deck):
    return [page for page in run(deck).out.split("\f") if page.strip()]


@pytest.mark.parametrize(
    "order", [(0, 1, 3, 4, 5, 6, 7, 2), (0, 1, 2, 4, 3, 5, 6, 7), (7, 6, 5, 4, 3, 2, 1, 0)]
)
def test_pages_out_of_turn_are_compared_too(order):
    deck = deck_of(study("da-mrca", 3))
    pages = pages_of(deck)
    found = scan(deck, misread("\f".join(pages[k] for k in order), 0.01))
    assert (found["verdict"], "put in order" in found["reason"]) == ("same", True)
    assert set(found["coverage"]["pages"]) >= {2, 3, 4, 5, 6, 7}
    assert found["coverage"]["first"]["line"] < 20


def test_one_small_regression_that_is_wholly_another():
    keys = example("crrel-edit")
    assert scan(edited("crrel-edit", "1,3.2", "7,3.2"), run(keys).out)["verdict"] == "different"


@pytest.mark.parametrize(("old", "new"), [("VIRGINIA", "MARYLAND"), ("MEAN SPEED", "TOP SPEED")])
def test_a_listing_as_ours_has_its_words_compared(tmp_path, old, new):
    listing = run(example("lstsqr-virginia")).out
    (tmp_path / "ours.lst").write_text(listing)
    ran = command("diff", tmp_path / "ours.lst", "-", "--scan", stdin=listing.replace(old, new))
    assert ran.out.startswith("inconclusive")


@pytest.mark.parametrize("rate", [0, 0.02])
@pytest.mark.parametrize("shift", ["30", "0.1", "-10"])
def test_every_y_counted_from_another_zero_is_no_noise(shift, rate):
    true = study("lstsqr", 8)._replace(option=-1)
    shifted = true._replace(rows=[[y + Decimal(shift), *xs] for y, *xs in true.rows])
    found = scan(deck_of(true), misread(run(deck_of(shifted)).out, rate))
    cause = f"by {Decimal(shift):+}" if rate else f"{len(true.rows)} cards together account"
    assert (found["verdict"], cause in found["reason"]) == ("different", True)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (".131650000+02", ".131650000+62"),
        ("    .131650000+02", " -  .131650000+02"),
        ("RESIDUAL", "RESIDUAL  1"),
        (".131650000+02", ".131650000+102"),
    ],
)
def test_one_slip_or_speck_does_not_make_another_run(old, new):
    deck = example("regres-cross")
    assert old in run(deck).out
    assert scan(deck, run(deck).out.replace(old, new))["verdict"] != "different"


@pytest.mark.parametrize(("old", "new"), [("E+0", "E 0"), ("E+0", "D+0"), (" 288.", "+288.")])
def test_a_listing_as_ours_in_other_spellings(tmp_path, old, new):
    listing = run(example("da-mrca-anova")).out
    (tmp_path / "ours.lst").write_text(listing.replace(old, new))
    assert command("diff", tmp_path / "ours.lst", "-", "--scan", stdin=listing).status == 0


def test_ocr_text_without_the_flag_gets_a_hint(tmp_path):
    deck = example("regres-cross")
    (tmp_path / "scan.txt").write_text(misread(run(deck).out, 0.03))
    assert "use --scan" in command("diff", "-", tmp_path / "scan.txt", stdin=deck).out.split("\n")[0]


@pytest.mark.parametrize("program", ["regres", "da-mrca", "nwc"])
def test_a_scan_that_reads_every_zero_as_a_six(program):
    true = study(program, 9)
    text = run(deck_of(true)).out.replace("0", "6")
    assert scan(deck_of(true), text)["verdict"] != "different"
    for kind in ("last digit of a y", "every y times ten"):
        assert scan(near_misses(true)[kind], text)["verdict"] != "same"


def test_a_coefficients_minus_that_cannot_be_seen_is_named():
    deck = example("regres-plain")
    found = scan(deck, run(deck).out.replace("-.599952072", "-599952072"))
    assert "does not show the minus of coefficient 1" in found["reason"]


def test_a_few_signs_that_are_all_the_other_way():
    true = study("lstsqr", 303)
    page = run(deck_of(true)).out.split("\f")[1].replace("REGRESSION", "REGRESS1ON")
    assert scan(deck_of(true), page)["verdict"] == "same"
    assert scan(near_misses(true)["every y negated"], page)["verdict"] != "same"


def test_dashes_everywhere_cannot_show_that_data_are_negative():
    true = study("da-mrca", 405)
    pages = run(deck_of(true)).out.split("\f")
    dashed = re.sub(r" (?=\.[0-9]{8}E\+0[13])", "-", pages[2]).replace("MATRIX", "MATR1X")
    assert (
        scan(near_misses(true)["the other x negated"], "\f".join([dashed, *pages[3:6]]))["verdict"] != "same"
    )


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("da-mrca-anova", r"(Y = \S+) \+", r"\1 -"),
        ("da-mrca-anova", "CHECK ERROR", "VARIANCE IS NEGATIVE.\nCHECK ERROR"),
        ("da-mrca-anova", "CHISQUARE COULD NOT BE COMPUTED\n", ""),
        ("da-mrca-anova", r"\.100E-03", ".100E-04"),
        ("crrel-snow", r"X\(A,2\)", "X(A,3)"),
        ("lstsqr-virginia", "VIRGINIA", "VIRGINIE"),
    ],
    ids=["sign", "message", "line", "option", "term", "title"],
)
def test_any_other_word_or_line_in_a_flawless_text(name, old, new):
    assert scan(example(name), altered(example(name), old, new))["rule"] == "flawless-text-differs"


def test_a_title_that_a_noisy_scan_has_otherwise_on_every_page():
    true = study("da-mrca", 4)._replace(title="TRIAL 4 OF 7")
    text = misread(run(deck_of(true)).out.replace(true.title, "@"), 0.02).replace("@", "TRIAL 3 OF 7")
    assert scan(deck_of(true), text)["rule"] == "other-words"


def test_a_flawless_text_of_another_run_is_not_said_to_misread():
    true = study("da-mrca", 4)
    for deck in near_misses(true).values():
        assert not any("misreads about" in note for note in scan(deck, run(deck_of(true)).out)["notes"])
    assert "misreads about" in scan(deck_of(true), misread(run(deck_of(true)).out, 0.03))["notes"][-1]


def test_a_scan_without_any_dash_cannot_show_a_negated_variable():
    true = study("nwc", 0)
    text = misread(run(near_misses(true)["the other x negated"]).out.replace("-", " "), 0.01)
    assert "lost every dash" in scan(deck_of(true), text)["reason"]


def test_another_problems_table_amid_the_run():
    text = misread(run(FIRST + SECOND + THIRD).out, 0.01)
    assert scan(FIRST + THIRD, text)["rule"] == "stray-figures"


@pytest.mark.parametrize("kind", [None, "last digit of a y", "the other x negated"])
def test_counting_the_lines_that_are_ours_gives_what_weighing_them_does(monkeypatch, kind):
    true = study("da-mrca", 5)
    deck, text = near_misses(true).get(kind, deck_of(true)), misread(run(deck_of(true)).out, 0.005)
    weighed = scan(deck, text)
    monkeypatch.setattr("mrca.compare.evidence.noise._SAMPLED_LINES", 5)
    counted = scan(deck, text)
    keys = ("verdict", "compared", "agreeing", "allowed", "unseen")
    assert [counted[key] for key in keys] == [weighed[key] for key in keys]


def test_a_report_whose_reader_rewrote_the_figures(reference):
    for path in ("cases/verdicts/damrca-coded-excerpt.txt", "manuals/da-mrca-1966.txt"):
        assert scan(example("da-mrca-coded"), (reference / path).read_text())["rule"] == "exponents-turned"


@pytest.mark.parametrize(("lost", "unseen"), [(2, False), (3, True)])
def test_the_signs_are_unseen_only_if_a_column_of_data_has_lost_most_of_them(lost, unseen):
    true = study("regres", 1)
    deck = deck_of(true._replace(rows=[[-y if k < 4 else y, *x] for k, (y, *x) in enumerate(true.rows)]))
    text = re.sub(r"(?m)^( +)-(?=\S+ +\S+ +\S+$)", r"\1 ", run(deck).out, count=lost)
    assert (scan(deck, text)["rule"] == "signs-unseen") == unseen


@pytest.mark.parametrize(("dropped", "kind"), [(3, "likely misread"), (4, "different")])
def test_a_short_figure_is_taken_as_written_only_if_most_final_zeros_are_dropped(dropped, kind):
    values = "11.23,24.56,37.89,43.21,56.54,69.87,72.418"
    deck = source(
        "WRITE(6,1) 2./3., 1./7.",
        f"WRITE(6,2) {values}",
        "1 FORMAT(' RATIO',F20.13)",
        "2 FORMAT(' ROOT',F10.3)",
        "END",
    )
    text = re.sub(r"(?m)(?<=\.\d\d)0$", "", run(deck).out, count=dropped).replace("72.418", "72.4")
    assert [finding["kind"] for finding in scan(deck, text)["findings"]] == [kind]
