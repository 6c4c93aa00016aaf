"""No character, and no blank line, moves a number without a warning."""

import unicodedata
from itertools import pairwise

import pytest

from tests.harness import cards, command, edited, example, run
from tests.manual import RULER

POINTS = [f"{1111 * k}{12100 + 1700 * k + k**3}7" for k in range(1, 7)]
HEAD = ("FMT" + " " * 37 + "(10X,F4.0,F5.0)", "NEW")


def deck(label, count=1):
    return cards(*HEAD, *((label if k < count else "A".ljust(10)) + p for k, p in enumerate(POINTS)), "END")


@pytest.mark.parametrize("label", ["MU\u0308NCHEN   ", "x\u0304 OF Q\u0323\u0307    "])
@pytest.mark.parametrize("code", ["utf-8", "utf-16"])
def test_a_letter_and_its_accents_are_one_column(label, code):
    assert run(deck(label).encode(code)).out == run(deck("", 0)).out


@pytest.mark.parametrize("label", ["10°N     ", "1965\u201366 "])
def test_columns_that_were_counted_in_bytes(label):
    ran = run(deck(label, 3))
    assert ":3:11: warning: data point 1, columns 11-14" in ran.err or ":3:15: warning" in ran.err
    assert "counted in bytes, it is 1" in ran.err
    assert "holds for 2 more cards" in ran.err


def test_columns_that_were_counted_in_code_points():
    assert (
        "in letters and separate accents, it is 11"
        in run(deck("e\u0301".ljust(10)).replace("1111", "  11")).err
    )


def test_a_unit_file_too(tmp_path):
    (tmp_path / "unit").write_text(cards(*(f"10°N     {point}" for point in POINTS), "END"))
    ran = run(cards(HEAD[0], "NEW 9"), "--unit", f"9={tmp_path / 'unit'}")
    assert "this field is 38017, but" in ran.err
    assert "counted in bytes, it is 13801" in ran.err


def test_no_warning_where_the_count_cannot_matter():
    roomy = [f"Zürich       {k}.5     {k * k}.25" for k in range(1, 7)]
    assert run(cards("FMT" + " " * 37 + "(10X,2F10.0)", "NEW", *roomy, "END")).err == ""
    assert run(deck("MÜNCHEN   ").encode("cp1252")).err == ""


def test_records_that_are_cut_from_utf_8():
    flat = "".join(line.ljust(80) for line in deck("10°N      ").splitlines())
    assert "cut by counting characters" in run(flat).err


def test_a_printout_with_separate_accents(tmp_path):
    titled = example("lstsqr-virginia").replace("VIRGINIA", "GÖTEBORG")
    (tmp_path / "printout").write_text(unicodedata.normalize("NFD", run(titled).out))
    assert command("diff", "-", tmp_path / "printout", stdin=titled).status == 0


@pytest.mark.parametrize("name", ["da-mrca-duncan", "lstsqr-virginia", "nwc-cost", "crrel-edit"])
def test_a_double_spaced_deck(name):
    ran = run(example(name).replace("\n", "\n\n"))
    assert (ran.out, "the deck is double-spaced" in ran.err) == (run(example(name)).out, True)


def test_uneven_spacing_and_a_unit_file_are_told_but_not_mended(tmp_path):
    uneven = example("da-mrca-duncan").replace("\n", "\n\n").replace("99\n\n", "99\n")
    assert "seems to be double-spaced" in run(uneven).err
    (tmp_path / "unit").write_text("".join(f"{point}\n\n" for point in POINTS) + "END\n")
    ran = run(cards("FMT" + " " * 37 + "(F4.0,F5.0)", "NEW 9"), "--unit", f"9={tmp_path / 'unit'}")
    assert ("12 DATA POINTS" in ran.out, "seems to be double-spaced" in ran.err) == (True, True)


@pytest.mark.parametrize(
    "name", ["da-mrca-anova", "lstsqr-virginia", "nwc-cost", "regres-cross", "crrel-edit", "fortran-hilbert"]
)
@pytest.mark.parametrize("ruler", [RULER, "=COLS> ----+----1----+----2----+--", "1234567890" * 8])
def test_a_ruler_over_a_deck_is_named_first(name, ruler):
    assert run(f"{ruler}\n{example(name)}").err.startswith("<stdin>:1: warning: this line is a ruler")


def test_check_puts_a_ruler_over_each_faulty_card_and_no_other():
    ran = command("check", "-", stdin=edited("lstsqr-virginia", "59.85", "5985-", "62.00", "62.O0"))
    lines = ran.out.splitlines()
    under = [following for line, following in pairwise(lines) if line == " " * 9 + RULER]
    assert {(card[:9], card[9 + 14 : 9 + 19]) for card in under} == {
        ("     8 | ", "5985-"),
        ("    10 | ", "62.O0"),
    }


def titled(title):
    return example("lstsqr-virginia").encode().replace(b"CALENDAR YEAR", title)


@pytest.mark.parametrize(
    ("title", "said"),
    [
        (b"Ta\xeb " + "Däbé-Luçnägü".encode(), "the byte EB (hex) is not UTF-8"),
        *(
            (text.encode(code), "another code page")
            for text, code in [
                ("MÜNCHEN", "cp850"),
                ("Größe", "cp437"),
                ("Zürich", "mac-roman"),
                ("Урожай", "cp1251"),
                ("Урожай", "koi8-r"),
                ("Białystok", "cp1250"),
                ("収穫量", "shift-jis"),
            ]
        ),
    ],
)
def test_a_title_that_is_garbled_gets_a_warning(title, said):
    card = 1 + titled(title).partition(title)[0].count(b"\n")
    ran = run(titled(title))
    assert (ran.status, ran.err.startswith(f"<stdin>:{card}: warning"), said in ran.err) == (0, True, True)


@pytest.mark.parametrize("title", ["Größe à 20°C", "l’été, «œuf»", "ação, £/m²"])  # noqa: RUF001
@pytest.mark.parametrize("code", ["cp1252", "utf-8"])
def test_a_title_that_is_read_rightly_gets_none(title, code):
    ran = run(titled(title.encode(code)))
    assert (title in ran.out, ran.err) == (True, "")


@pytest.mark.parametrize("mark", ["\u202e", "\u202b", "\u2067"])
def test_no_mark_reverses_the_listing_or_moves_a_column(mark):
    assert run(titled(f"A{mark}B".encode())).out == run(titled("A\ufffdB".encode())).out
