"""A good verdict and a suspect card each need evidence, and the first line says how near a miss is."""

import re

import pytest

from tests.compare.ocr_noise import misread
from tests.corpus.cases import Case
from tests.corpus.outcomes import diff
from tests.harness import cards, command, edited, example, fields, run
from tests.random_decks import deck_of, study, with_digit_changed

IBM = ("--machine", "ibm-360")


@pytest.mark.parametrize(
    ("deck", "printout", "flags", "verdict", "blamed"),
    [
        ("conclusion.deck", "conclusion.lst", IBM, "different", []),
        ("lost-warning.deck", "lost-warning.lst", IBM, "different", []),
        ("plot.f", "plot-moved.lst", IBM, "different", []),
        ("plot.f", "plot-more-rows.lst", IBM, "inconclusive", []),
        ("crrel-exp.keys", "crrel-exp.lst", (), "inconclusive", []),
        ("retyped.deck", "retyped-no-rerun.lst", ("--scan",), "inconclusive", [2]),
        ("retyped.deck", "retyped-other-tolerance.lst", ("--scan",), "inconclusive", [2]),
        ("nwc-excerpt.deck", "nwc-excerpt.lst", ("--scan",), "same", []),
        ("typo.deck", "typo.lst", (), "same", []),
        ("typo.deck", "typo.lst", ("--scan",), "same", []),
        ("other-version.deck", "other-version.lst", (), "different", []),
        ("other-rerun.deck", "other-rerun.lst", (), "different", [26]),
        ("small-picture.deck", "small-picture.jpg", IBM, "different", [45]),
        ("two-slips.deck", "two-slips.lst", (), "different", [33, 34]),
    ],
)
def test_the_cases_that_once_had_a_wrong_answer(reference, deck, printout, flags, verdict, blamed):
    folder = reference / "cases" / "proof"
    found = command("diff", folder / deck, folder / printout, *flags, "--format", "json").json()
    assert (found["verdict"], [suspect["card"] for suspect in found["suspects"]]) == (verdict, blamed)


def job(*statements):
    return cards(*(line if line[:5].strip().isdigit() else f"      {line}" for line in (*statements, "END")))


def printing(*lines):
    """A job that prints a result, these lines, and another result."""
    formats = [f"{k:5} FORMAT({line})" for k, line in enumerate(lines, 2)]
    writes = [f"WRITE(6,{k})" for k in range(2, 2 + len(lines))]
    result = "    1 FORMAT(' RATIO',F20.13)"
    return job("WRITE(6,1) 2./3.", *writes, "WRITE(6,1) 1./7.", result, *formats)


def verdict(ours, printout, *flags):
    return diff(Case(ours, printout, flags))["verdict"]


@pytest.mark.parametrize("as_listing", [False, True])
@pytest.mark.parametrize("other", [["' THE EFFECT IS SMALL'"], [], ["' THE EFFECT IS LARGE'", "' -----'"]])
def test_the_wording_of_a_jobs_own_format_is_exact(other, as_listing):
    deck = printing("' THE EFFECT IS LARGE'")
    assert verdict(run(deck).out if as_listing else deck, run(printing(*other)).out) == "different"


@pytest.mark.parametrize("other", [["' THE EFFECT IS NEGLIGIBLE'"], []])
def test_noise_does_not_excuse_another_message_of_the_jobs_own(other):
    def noisy(deck):
        return run(deck).out.replace("RATIO", "RAT1O").replace("0.66", "O.66")

    deck = printing("' THE EFFECT IS SIGNIFICANT'")
    assert verdict(deck, noisy(deck), "--scan") == "same"
    assert verdict(deck, noisy(printing(*other)), "--scan") == "inconclusive"


def test_a_jobs_own_format_has_its_own_digits():
    deck = printing()
    assert verdict(deck, run(deck.replace("F20.13", "F20.12")).out) == "different"


def test_a_compiler_may_put_one_digit_more_before_an_exponents_point():
    deck = job("WRITE(6,1) 2./3., 1./7.", "    1 FORMAT(' RATIOS',2E14.4)")
    assert verdict(deck, "RATIOS  6.6667E-01  1.4286E-01\n") == "same"
    assert verdict(deck, "RATIOS  6.7E-01  1.4E-01\n") == "different"


def test_blanks_do_not_move_a_digit_into_its_neighbour():
    assert verdict(job("WRITE(6,1) 1, 23", "    1 FORMAT(' COUNTS',2I3)"), "COUNTS 12  3\n") == "different"


@pytest.mark.parametrize(
    ("last", "expected"),
    [
        ("NO ROOT FOUND AFTER ALL", "inconclusive"),
        ("CHECK THE DATA CARDS", "inconclusive"),
        ("RATIO  0.25", "inconclusive"),
        ("END OF JOB 42", "same"),
    ],
)
def test_a_line_after_the_run_that_the_job_could_print(last, expected):
    deck = printing().replace("      END", "    9 FORMAT(' CHECK THE DATA CARDS')\n      END")
    assert verdict(deck, f"{run(deck).out}{last}\n") == expected


def test_a_job_that_prints_no_figure_or_very_few():
    deck = job("WRITE(6,1)", "    1 FORMAT(' HELLO THERE')")
    assert [verdict(deck, "JOB 42\nHELLO THERE\n", *flags) for flags in ((), ("--scan",))] == ["same"] * 2
    deck = job("WRITE(6,1) 5", "    1 FORMAT(I4)")
    assert [verdict(deck, text) for text in ("5\n", "CHAPTER\n5\nOF A BOOK\n")] == ["same", "inconclusive"]


@pytest.mark.parametrize("start", ["I3,'  ROOT IS'", "'> ',I1", "I1,' ROOT'"])
def test_a_job_may_print_what_looks_like_a_wrapper(start):
    deck = job("DO 5 I=1,4", "    5 WRITE(6,1) I/3,SQRT(I+1.)", f"    1 FORMAT(1X,{start},F10.5)")
    numbered = deck.replace("I/3", "I")
    assert [verdict(one, run(one).out) for one in (deck, numbered)] == ["same"] * 2
    assert verdict(numbered, run(numbered.replace(") I,", ") I+1,")).out) == "different"


PLOT = job(
    "DIMENSION L(9)",
    "DATA L/9*1H /,MARK/1H*/",
    "WRITE(6,2) 2./3.",
    "L(7)=MARK",
    "WRITE(6,1) L",
    "    1 FORMAT(' ROW 1  ',9A1)",
    "    2 FORMAT(' SCALE',F20.13)",
)


@pytest.mark.parametrize(
    ("copied", "expected"),
    [
        (lambda text: text, "different"),
        (lambda text: re.sub("(?m)^", "    ", text), "different"),
        (lambda text: re.sub(" +", " ", text), "same"),
        (lambda text: text.replace("   ", "  "), "same"),
    ],
    ids=["as printed", "indented", "squeezed", "retyped"],
)
def test_a_points_column_counts_where_the_copy_keeps_its_spacing(copied, expected):
    assert verdict(PLOT, copied(run(PLOT).out)) == "same"
    assert verdict(PLOT, copied(run(PLOT.replace("L(7)=", "L(3)=")).out)) == expected


@pytest.mark.parametrize(
    ("group", "expected"),
    [
        (" &FIT\n A=  0.66666663 ,B= 3*2.5000000 ,\n K=  7,OK=.TRUE.,&END\n", "same"),
        (" $FIT\n\n A = .6667E 00,\n\n B(1) = 2.5, 2.5,\n 2.5,\n K = 7,\n OK = T,\n $END\n", "same"),
        (" &FIT A=0.66666663,B=2*2.5,2.6,K=7,OK=T &END\n", "different"),
        (" &FIT A=0.66666663,B=3*2.5,N=7,OK=T &END\n", "different"),
        (" &FIT A=0.66666663,B=2*2.5,K=7,OK=T &END\n", "different"),
    ],
)
def test_a_namelist_is_compared_by_value(group, expected):
    deck = job(
        "DIMENSION B(3)",
        "LOGICAL OK",
        "NAMELIST /FIT/ A,B,K,OK",
        "DATA B/3*2.5/,K/7/,OK/.TRUE./",
        "A=2./3.",
        "WRITE(6,FIT)",
    )
    assert verdict(deck, group, *IBM) == expected


def test_shorter_numbers_must_not_hide_a_digit_of_a_datum():
    deck = deck_of(study("nwc", 3))
    listing = run(deck).out
    unfitted = str(study("nwc", 3).rows[4][2])
    assert verdict(deck, listing.replace(f"{unfitted}00", unfitted)) == "same"
    found = diff(Case(deck, listing.replace(f" {unfitted}000", f" {unfitted[:-1]}")))
    assert (found["rule"], "card 8" in found["reason"]) == ("allowance-too-wide", True)


def test_a_datum_is_found_from_its_logarithm():
    def logarithmic(one):
        return deck_of(one).replace("NEW", "DEP 2 2  1\nNEW")

    true = study("lstsqr", 5)
    (suspect,) = diff(Case(logarithmic(with_digit_changed(true, 4, 0, 1)), run(logarithmic(true)).out))[
        "suspects"
    ]
    assert (suspect["card"], suspect["archived"]) == (10, str(true.rows[4][0]))


def test_a_code_is_found_from_the_words_that_it_prints():
    deck = cards(
        "IND 1 2  1", "NEW", *(fields(f"{k}.", f"{k * k % 7}.5", width=13) for k in range(1, 7)), "END"
    )
    found = diff(Case(deck, run(deck.replace("IND 1 2", "IND 1 3")).out))
    assert (found["rule"], [suspect["card"] for suspect in found["suspects"]]) == ("one-field", [1])


def test_the_other_version_is_named_though_a_card_is_wrong_too():
    deck = edited("regres-cross", "regres-cross", "regres", "8.251", "8.252")
    found = diff(Case(deck, run(example("regres-cross")).out))
    assert ("--program regres-cross" in found["reason"], found["suspects"]) == (True, [])


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        (
            {"314.21608595135": "314.21608595142"},
            "figures differ; 4118 of 4119 figures agree; "
            "the differences are all in last digits, by at most 7 units; "
            "the first difference is in line {}: 314.21608595142 for our 314.21608595135",
        ),
        (
            {"314.21608595135": "314.21608595142", "RUN ACCEPTED": "RUN REJECTED"},
            "words and figures differ; 4117 of 4119 figures agree; "
            "the first difference is in line {}: .*REJECTED",
        ),
        ({"RUN ACCEPTED": "RUN REJECTED"}, "words differ; 4118 of 4119 figures agree; [^;]*$"),
        ({"314.21608595135": "314.12608595135"}, "figures differ; .*typed or read by OCR, use --scan"),
    ],
    ids=["last digits", "both", "words", "a typist's slip"],
)
def test_the_first_line_tells_how_near_a_miss_is(changes, reason):
    deck = example("da-mrca-duncan")
    text = run(deck).out
    for old, new in changes.items():
        text = text.replace(old, new, 1)
    line = text[: text.index(new)].count("\n") + 1
    assert re.match(reason.format(line), diff(Case(deck, text))["reason"])


@pytest.mark.parametrize("program", ["da-mrca", "lstsqr", "nwc"])
def test_dropped_zeros_do_not_pass_for_noise(program):
    def retyped(deck):
        return re.sub(r"(\.[0-9]*?)0+(?![0-9E+-])(?<!F10.0)", r"\1", run(deck).out)

    true = study(program, 6)
    found = diff(Case(deck_of(true), retyped(deck_of(true)), ("--scan",)))
    assert (found["reason"], found["findings"]) == ("every figure agrees", [])
    assert (
        verdict(deck_of(true), retyped(deck_of(with_digit_changed(true, 4, 1, -1))), "--scan") == "different"
    )
    assert verdict(deck_of(true), misread(retyped(deck_of(true)), 0.005), "--scan") == "same"


def test_the_page_has_each_sides_name_over_that_side(tmp_path):
    deck = example("regres-cross")
    (tmp_path / "old.lst").write_text(run(deck).out)
    page = command("diff", "-", tmp_path / "old.lst", "--format", "html", stdin=deck).out
    assert re.search(
        r'"sides"><div><h3>Our listing</h3><pre.*?</pre></div><div><h3>[^<]*old.lst, page 1', page, re.S
    )


@pytest.mark.parametrize(("function", "expected"), [("SINH", "same"), ("EXP", "different")])
def test_the_360_has_an_allowance_only_for_the_functions_that_are_lost(function, expected):
    deck = job(f"WRITE(6,1) {function}(0.7),{function}(2.1)", "    1 FORMAT(1X,2F12.7)")
    listing = run(deck, *IBM).out
    first = listing.split()[0]
    assert verdict(deck, listing.replace(first, f"{float(first) + 1e-7:.7f}"), *IBM) == expected


def test_flawless_text_may_lack_whole_pages_amid_the_run_but_not_a_part_of_one():
    deck = deck_of(study("da-mrca", 3))
    pages = run(deck).out.split("\f")
    cut_short = pages[3][: pages[3].index("STANDARD DEVIATION")]
    assert verdict(deck, "\f".join([*pages[:4], *pages[6:]]), "--scan") == "same"
    assert verdict(deck, "\f".join([*pages[:3], cut_short, *pages[6:]]), "--scan") == "inconclusive"


def test_a_row_of_asterisks_that_the_job_could_print_is_not_passed_over():
    deck = printing().replace("      END", "    9 FORMAT(' *****')\n      END")
    assert [verdict(deck, f"{run(deck).out}{last}\n") for last in ("*****", "=====")] == [
        "inconclusive",
        "same",
    ]


@pytest.mark.parametrize(("blanks", "expected"), [(7, "same"), (8, "different")])
def test_a_number_under_another_heading_has_moved(blanks, expected):
    deck = printing("' DEBIT   CREDIT'", "' ITEM  ',3H0.5")
    listing = run(deck).out
    assert verdict(deck, listing.replace("ITEM", "ITEM" + " " * blanks)) == expected
    alone = printing("' DEBIT   CREDIT'", "' 0.5'")
    assert verdict(alone, run(alone).out.replace("0.5\n", " " * blanks + "0.5\n")) == expected


def test_another_whole_number_is_no_sign_of_noise():
    deck = printing().replace("      END", "      WRITE(6,9) 12345\n    9 FORMAT(' COUNT',I7)\n      END")
    assert verdict(deck, run(deck).out.replace("12345", " 1234"), "--scan") == "inconclusive"


def test_a_typist_may_number_the_pages_and_round_to_a_whole_number():
    deck = example("lstsqr-virginia")
    listing = run(deck).out
    assert verdict(deck, listing.replace("\f", "   - 2 -\n\f")) == "same"
    assert [verdict(deck, listing.replace("21.6905373386", text)) for text in ("22", "21")] == [
        "same",
        "different",
    ]
