import shutil
import subprocess
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrca.cards.deck import Deck
from mrca.cards.fields import FieldError, card_layout, read_number
from mrca.cards.options import Options
from mrca.cards.reading import Reading
from mrca.formats import FormatError
from mrca.foundation.decimals import compose
from mrca.foundation.diagnostics import Report


def read(edit, text, ibm=False):
    (field,) = card_layout(f"({edit})", "I" if edit[0] == "I" else "F").fields
    digits, exponent, warning = read_number(text, field, ibm)
    return compose(digits, exponent), warning is not None


@pytest.mark.parametrize(
    ("edit", "text", "value", "warned"),
    [
        ("F10.0", "       -15", "-15", False),
        ("F10.0", "      -1.5", "-1.5", False),
        ("E9.5", "   -12345", "-0.12345", False),
        ("I2", "1 ", "10", True),
        ("I2", "1", "10", True),
        ("F5.2", "31 25", "310.25", True),
        ("F10.0", "1.5", "1.5", False),
        ("F10.4", " " * 10, "0", False),
        ("F10.4", "", "0", False),
        ("F10.0", "    -2.5-3", "-0.0025", False),
        ("F10.0", "   1.0E 03", "1000", False),
        ("F10.0", "     1.0D0", "1", False),
        ("F6.0", "1.0E1 ", "1E10", True),
        ("2PF6.0", "  125.", "1.25", False),
        ("F6.0", "     -", "0", True),
    ],
)
def test_values(edit, text, value, warned):
    assert read(edit, text) == (Decimal(value), warned)


@pytest.mark.parametrize("text", ["+5879E+03", " .5879E+3", "+58.79+01", " 5879.-1 "])
def test_the_ibm_7030_manuals_spellings(text):
    assert read("E9.4", text, ibm=True)[0] == Decimal("587.9")


def test_the_ibm_7030_ignores_blanks_after_an_exponent():
    assert read("E9.5", ".1E-3    ", ibm=True) == (Decimal("0.0001"), False)


@pytest.mark.parametrize(
    ("text", "column"),
    [("1_0", 2), ("nan", 1), ("inf", 1), ("1O.5", 2), ("1,5", 2), ("1.2.3", 4), ("\u0661", 1)],
)
def test_what_is_not_a_number(text, column):
    with pytest.raises(FieldError, match=f"column {column}"):
        read(f"F{len(text)}.0", text)


@pytest.mark.parametrize(
    ("text", "kinds", "places"),
    [
        ("(I2)", "III", [(0, 0), (1, 0), (2, 0)]),
        ("(T21,F4.0,T1,F2.0)", "FF", [(0, 20), (0, 0)]),
        ("(5X3HABCI2)", "I", [(0, 8)]),
        ("(F3.0,2(1X,F2.0))", "FFFF", [(0, 0), (0, 4), (0, 7), (1, 1)]),
    ],
)
def test_layouts(text, kinds, places):
    assert [(field.record, field.start) for field in card_layout(text, kinds).fields] == places


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2F5.0", "starts with a parenthesis"),
        ("(2F5.0", "not closed"),
        ("(F5)", "needs its decimals"),
        ("(2A4)", "cannot read a real"),
        ("(5X)", "no field"),
        ("(99999F5.0)", "limit"),
        ("(" * 60 + "F5.0" + ")" * 60, "nest"),
        ("(9999(9999(1X)),F5.0)", "limit"),
    ],
)
def test_bad_formats(text, cause):
    with pytest.raises(FormatError, match=cause):
        card_layout(text, "FF")


@given(st.lists(st.text(" 0123456789.-+E", max_size=8), min_size=3, max_size=3), st.booleans())
def test_bulk_reading_is_the_same_as_field_by_field(texts, right_adjusted):
    card = " " + "".join(text.rjust(8) if right_adjusted else text.ljust(8) for text in texts)
    outcomes = []
    for count in (1, 120):
        reading = Reading(Deck("deck", [card.rstrip()] * count), Options(), Report())
        rows = reading.cards.rows(0, count, card_layout("(1X,F8.2,1PE8.0,F7.1)", "FFF"), "ABC", "row {}")
        outcomes.append(
            (rows.values.decimals()[0].tolist(), {d for d in reading.report.diagnostics if d.place.card == 1})
        )
    assert outcomes[0] == outcomes[1]


@pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")
@pytest.mark.parametrize(
    "text", ["(3F6.2)", "(T13,F6.1,T1,2E6.0)", "(2X,F4.1/(1X,F5.3))", "(1P2F6.1,0PG6.2)", "(F6.0,2(F3.1))"]
)
def test_against_gfortran(text, tmp_path):
    lines = [" 1 2 5-3.5  1.5E+2", " -42 7 0.125    19", " 7    12345.  -1-1"]
    source = f"double precision x(3)\nread(*, '(BZ,{text[1:]}') x\nprint *, x\nend\n"
    (tmp_path / "read.f90").write_text(source)
    subprocess.run(["gfortran", "read.f90", "-o", "read"], cwd=tmp_path, check=True)
    padded = "".join(line.ljust(80) + "\n" for line in lines)
    theirs = subprocess.check_output([tmp_path / "read"], input=padded, text=True).split()
    ours = [
        compose(*read_number(lines[field.record], field)[:2]) for field in card_layout(text, "FFF").fields
    ]
    assert list(map(float, ours)) == pytest.approx(list(map(float, theirs)), rel=1e-15)
