import pytest

from mrca.numerals import spelling


@pytest.mark.parametrize(
    ("dialect", "numbers", "others"),
    [
        ("CONSTANT", ["12", "12.", ".5D-3", "1E5"], ["-1", ".", "1.5+03", "1E"]),
        ("PUNCHED", ["-1.5", "+.5d3"], ["1 5", "1.5+03", "1.2.3"]),
        ("REAL_FIELD", ["", " -1 5.E 3", "1.5+03"], ["1.2.3", "1,5"]),
        ("BASIC_REPLY", ["-1.5e3"], ["1.5D3"]),
        ("CELL", ["1.234.5"], ["X1"]),
        ("PRINTED", [".25E 01", "-.25+01", "0.25D-01", "7"], ["1 5", ".25e+01"]),
    ],
)
def test_what_each_dialect_takes_for_a_number(dialect, numbers, others):
    assert list(filter(getattr(spelling, dialect).fullmatch, numbers + others)) == numbers


def test_a_constant_leaves_an_operator_its_point():
    found = [spelling.CONSTANT_BEFORE_OPERATOR.match(text)[0] for text in ("1.EQ.2", "1..EQ.2", "1.E2.EQ.2")]
    assert found == ["1", "1.", "1.E2"]


@pytest.mark.parametrize("mantissa", ["-.25", "2.5", "25."])
@pytest.mark.parametrize("exponent", ["", "E+01", "E 01", "D-01", "+01", "-01"])
def test_a_mantissa_ends_where_any_exponent_starts(mantissa, exponent):
    assert spelling.mantissa_of(mantissa + exponent) == mantissa
