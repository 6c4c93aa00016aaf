from decimal import Decimal

import numpy as np
import pytest
from fortranformat import FortranRecordWriter
from hypothesis import given
from hypothesis import strategies as st

from mrca.printer import editing, tables
from mrca.printer.carriage import as_asa, as_text

HALVES = st.builds(lambda k, places: k / 2**places, st.integers(-(10**9), 10**9), st.integers(0, 30))
FLOATS = st.floats(-1e30, 1e30) | st.floats(-1e5, 1e5) | HALVES


@given(st.integers(1, 10**15), st.integers(-20, 5), st.sampled_from([1, -1]))
def test_against_fortranformat(digits, exponent, sign):
    value = sign * (digits + 0.318) * 10.0**exponent
    for edit, ours in (
        ("E20.9", editing.scientific(value, 20, 9)),
        ("G20.10", editing.general_6400(value, 20, 10)),
    ):
        assert ours.strip() == FortranRecordWriter(f"({edit})").write([value]).strip().replace(
            "0.", ".", abs(value) < 1 or "E" in ours
        )


@given(FLOATS, st.integers(1, 14))
def test_floats_print_as_their_exact_decimals_do(value, digits):
    assert editing.significant(value, digits) == editing.significant(Decimal(value), digits)
    assert editing.fixed_digits(value, digits, 14) == editing.fixed_digits(Decimal(value), digits, 14)


@given(st.lists(FLOATS, min_size=1, max_size=8))
def test_whole_arrays_print_as_single_values_do(values):
    array = np.array(values * 30)
    for bulk, single, width, decimals in (
        (tables.scientific, editing.scientific_7030, 17, 8),
        (tables.scientific, editing.scientific_7030, 15, 6),
        (tables.general, editing.general_6400, 18, 12),
        (tables.fixed, editing.fixed_7030, 13, 6),
    ):
        assert (
            bulk(array, width, decimals).tobytes().decode()
            == "".join(single(v, width, decimals) for v in values) * 30
        )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (editing.scientific_7030(0.253, 14, 8), " .25300000E-00"),
        (editing.scientific_7030(0.5, 14, 8), " .50000000E+00"),
        (editing.scientific_7030(-0.125, 9, 2), " -.13E-00"),
        (editing.fixed_7030(203481.015715659, 17, 9), " 203481.015715659"),
        (editing.fixed_7030(406962.031431318, 17, 9), " 406962.031431320"),
        (editing.general_7030(134735258287126.0, 18), "  134735258287126."),
        (editing.general_7030(3e14, 18), "  0.3000000000E+15"),
        (editing.standard_9830(Decimal("175219825.06")), " 175219825"),
        (editing.fixed_9830(Decimal(1234567), 10, 3), " 1.235E+06"),
        (editing.scientific(8.99989665, 16, 9, letter=""), "   .899989665+01"),
        (editing.fixed(2.5, 4, 0), "  3."),
        (editing.fixed(1234.5, 6, 2), "******"),
        (editing.general_6400(Decimal("1.5E321"), 12, 4), "   .1500+322"),
        (editing.standard_9830(Decimal("0.902269500437")), " 0.902269500"),
        (editing.standard_9830(Decimal("13.8483302999")), " 13.84833030"),
        (editing.standard_9830(Decimal("13.8483303002")), " 13.8483303"),
        (editing.standard_9845(Decimal("0.0103470980775")), "1.03470980775E-02"),
        (editing.standard_9845(Decimal("-0.258758399100")), "-.2587583991"),
    ],
)
def test_each_machines_spelling(text, expected):
    assert text == expected


def test_carriage_control():
    blocks = ["1FIRST", " A\n+  B\n0C", "1NEXT"]
    assert "".join(as_text(blocks)) == "FIRST\nA B\n\nC\n\fNEXT\n"
    assert "".join(as_asa(blocks)) == "1FIRST\n A\n+  B\n0C\n1NEXT\n"
