"""The library and the conversions of IBM's FORTRAN G, against what that compiler computed."""

import random
from decimal import Decimal

import mpmath
import pytest

from mrca.foundation.decimals import DecimalTable, compose
from mrca.machines.complex_pairs import ComplexArithmetic
from mrca.machines.hexadecimal import Long, long, short
from mrca.machines.ibm360 import IBM_360
from mrca.machines.ibm_conversion import to_decimal
from mrca.machines.ibm_library import FUNCTIONS, Library
from tests.machines.test_vectors import rows_of

OUR_NAMES = {"alog": "log", "alog10": "log10", "arsin": "asin", "arcos": "acos"}
PRECISIONS = {8: (IBM_360, short), 16: (IBM_360.double, long)}


def computed(row):
    machine, register = PRECISIONS[len(row["x"])]
    name = row["function"].removeprefix("D").lower()
    name, x = OUR_NAMES.get(name, name), machine.from_register(register(row["x"]))
    if name == "ipower":
        result = machine.whole_power(x, int.from_bytes(bytes.fromhex(row["y"]), "big", signed=True))
    else:
        y = [machine.from_register(register(row["y"]))] if row["y"] else []
        result = machine.sqrt(x) if name == "sqrt" else machine.function(name, x, *y)
    return machine.register.of(result)


def test_every_result_of_the_real_library(reference):
    """A minus zero counts as zero."""
    rows = rows_of(reference, "ibm-functions")
    assert len(rows) == 1680
    with IBM_360.running():
        wrong = [row for row in rows if computed(row) != PRECISIONS[len(row["x"])][1](row["result"])]
    assert wrong == []


@pytest.mark.parametrize("machine", [IBM_360, IBM_360.double])
@pytest.mark.parametrize("name", sorted(FUNCTIONS - {"power", "atan2"}))
def test_each_function_is_near_the_truth_and_is_not_disturbed(machine, name):
    draw = random.Random(name)
    twin = machine.disturbed(lambda *_: machine.zero)
    arguments = machine.array([machine.number(draw.random()) for _ in range(40)])
    with machine.running(), mpmath.workdps(30):
        for x, value in zip(arguments, twin.function(name, arguments), strict=True):
            x, value = (mpmath.mpf(str(machine.to_decimal(one))) for one in (x, value))
            assert abs(value / getattr(mpmath, name)(x) - 1) < 4 * machine.epsilon


def test_a_function_whose_method_is_not_known_is_disturbed():
    assert IBM_360.disturbed(lambda *_: 7.0).function("sinh", 1.0) == 7


@pytest.mark.parametrize(
    ("name", "arguments", "number", "result"),
    [
        ("sqrt", "C1400000", 251, "41200000"),
        ("exp", "42AEAC50", 252, "7FFFFFFF"),
        ("exp", "42AEAC4F00000000", 262, "7FFFFFFFFFFFFFFF"),
        ("exp", "C2B437E0", 208, "00000000"),
        ("log10", "00000000", 253, "FFFFFFFF"),
        ("log", "C110000000000000", 263, "0000000000000000"),
        ("cos", "45C90FDA", 254, "40B504F3"),
        ("tan", "45C90FDA", 258, "41100000"),
        ("tan", "411921FB", 259, "7FFFFFFF"),
        ("acos", "41100001", 257, "00000000"),
        ("atan2", "00000000 00000000", 255, "00000000"),
        ("power", "00000000 00000000", 244, "00000000"),
    ],
)
def test_a_bad_argument_is_reported_and_has_a_value(name, arguments, number, result):
    troubles, register = [], PRECISIONS[len(result)][1]
    assert getattr(Library(troubles.append), name)(*map(register, arguments.split())) == register(result)
    assert [trouble.number for trouble in troubles] == [number]


@pytest.mark.parametrize(
    ("conversion", "text", "word"),
    [
        ("constant", "0.1", "4019999999999999"),
        ("constant", "3.14159265358979323846", "413243F6A8885A2F"),
        ("constant", "0.98765432109876543", "40FCD6E9E0DF4D95"),
        ("constant", "1.234567E-35", "2410690388F9A302"),
        ("constant", "6.02214E43", "652B34EC9EB4ACA3"),
        ("number", "-7.123456789012E-33", "A624FCB2BCA07FEE"),
        ("number", "3.14159265358979323846264", "413243F6A8885A2F"),
        ("number", "98.765432109876543", "4262C3F35BD73A5C"),
        ("number", "1E-9999", "0000000000000000"),
    ],
)
def test_conversion_from_decimal(conversion, text, word):
    assert Long.of(getattr(IBM_360.double, conversion)(Decimal(text))).word == int(word, 16)


def test_a_table_is_read_as_its_numbers_are():
    draw = random.Random(1)
    pairs = [
        (draw.randrange(-(10**k), 10**k), draw.randint(-30, 25)) for k in range(1, 19) for _ in range(40)
    ]
    near_singles = (Decimal(IBM_360.number(draw.random())).scaleb(16) for _ in range(300))
    pairs += [(int(digits), -16) for digits in near_singles]
    with IBM_360.running():
        read = IBM_360.read(DecimalTable.of_pairs(pairs)).tolist()
    assert read == [IBM_360.number(compose(*pair)) for pair in pairs]


def test_conversion_to_decimal_is_near_at_every_exponent():
    draw = random.Random(2)
    for characteristic in [*range(128)] * 4:
        value = Long.from_word(characteristic << 56 | draw.randrange(2**52, 2**56))
        assert abs(to_decimal(value) / value.decimal() - 1) < Decimal("4E-15")


def test_complex_arithmetic_is_that_of_the_real_run():
    """The figures are the third case of complex.lst."""
    machine = IBM_360.double
    pairs = ComplexArithmetic(machine)
    z, w = ([machine.number(Decimal(part)) for part in pair] for pair in (("0", "-9"), (".003", ".001")))
    results = [*pairs.quotient(z, w), *pairs.square_root(z), pairs.modulus(z), pairs.modulus(w)]
    shown = "-900.0000000000001 -2700 2.121320343559642 -2.121320343559643 9 .003162277660168379"
    assert [to_decimal(Long.of(x)) for x in results] == list(map(Decimal, shown.split()))
