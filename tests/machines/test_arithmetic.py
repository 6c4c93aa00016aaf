"""Each machine against its rule, worked out in fractions."""

from decimal import Decimal
from fractions import Fraction
from functools import reduce

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrca.foundation.decimals import DecimalTable, compose
from mrca.machines import elementary
from mrca.machines.catalogue import machine_named
from mrca.machines.elementary import UndefinedError
from tests.oracles import chopped, chopped_at, last_place, nearest

IBM, CDC, UNIVAC, HP, PRECISE = map(
    machine_named, ("IBM 7030", "CDC 6400", "UNIVAC 1108", "HP 9845B", "precise")
)
IBM_360 = machine_named("ibm-360")


def exact_sum(a, b, bits):
    return 0 if abs(a + b) < last_place(max(abs(a), abs(b)), bits) else chopped(a + b, bits)


def sum_at_larger_place(a, b, bits):
    return chopped(chopped_at(a + b, last_place(max(abs(a), abs(b)), bits)), bits)


def sum_of_chopped_operands(a, b, bits):
    unit = last_place(max(abs(a), abs(b)), bits)
    return chopped(chopped_at(a, unit) + chopped_at(b, unit), bits)


BINARY = [
    pytest.param(IBM, 48, exact_sum, id="IBM 7030"),
    pytest.param(CDC, 48, sum_at_larger_place, id="CDC 6400"),
    pytest.param(CDC.in_doubles, 48, sum_at_larger_place, id="CDC 6400 in doubles"),
    pytest.param(CDC.double, 96, sum_at_larger_place, id="CDC 6400 double"),
    pytest.param(IBM.double, 96, lambda a, b, bits: chopped(a + b, bits), id="IBM 7030 double"),
    pytest.param(UNIVAC, 27, sum_of_chopped_operands, id="UNIVAC single"),
    pytest.param(UNIVAC.double, 60, sum_of_chopped_operands, id="UNIVAC double"),
]


def numbers(bits):
    """Significands next to powers of two are where IEEE rounding can carry onto a machine number."""
    edges = st.builds(
        lambda base, k: 2 ** (bits - 1) + (base + k) % 2 ** (bits - 1),
        st.sampled_from([0, 2 ** (bits - 2)]),
        st.integers(-40, 40),
    )
    significands = st.integers(2 ** (bits - 1), 2**bits - 1) | edges
    return st.builds(
        lambda m, sign, e: sign * m * Fraction(2) ** (e - bits),
        significands,
        st.sampled_from([1, -1]),
        st.integers(-40, 40),
    )


def value_of(machine, x):
    return Fraction(machine.plain(x))


@pytest.mark.parametrize(("machine", "bits", "sum_rule"), BINARY)
@given(data=st.data())
def test_binary_operations_on_scalars_and_arrays(machine, bits, sum_rule, data):
    a, b = data.draw(numbers(bits)), data.draw(numbers(bits))
    expected = {
        "add": sum_rule(a, b, bits),
        "sub": sum_rule(a, -b, bits),
        "mul": chopped(a * b, bits),
        "div": chopped(a / b, bits),
    }
    with machine.running():
        x, y = machine.number(a), machine.number(b)
        for name, want in expected.items():
            operation = getattr(machine, name)
            assert value_of(machine, operation(x, y)) == want, name
            assert value_of(machine, operation(machine.array([x, x]), machine.array([y, y]))[1]) == want, name


@pytest.mark.parametrize(("machine", "bits", "sum_rule"), BINARY)
@pytest.mark.parametrize(("shape", "lowest"), [((700,), 0), ((40,), -1), ((40, 3), -1), ((9, 20), -1)])
def test_totals_run_in_order(machine, bits, sum_rule, shape, lowest):
    doubles = np.random.default_rng(5).uniform(lowest, 1, shape) ** 3
    with machine.running():
        terms = machine.each(machine.number, doubles)
        total = np.ravel(machine.total(terms))[-1]
    expected = Fraction(0)
    for term in terms.reshape(shape[0], -1)[:, -1]:
        expected = sum_rule(expected, value_of(machine, term), bits)
    assert value_of(machine, total) == expected


def sums_of(machine, a, b):
    """In either order, singly and in arrays, and amid a long total."""
    with machine.running():
        x, y = machine.number(a), machine.number(b)
        padding = [machine.zero] * 200
        sums = [
            *(
                machine.add(x, y),
                machine.add(y, x),
                *machine.add(machine.array([x, y]), machine.array([y, x])),
            ),
            machine.total(machine.array([x, *padding[:20], y, *padding])),
        ]
    return {value_of(machine, found) for found in sums}


@pytest.mark.parametrize("machine", [IBM, CDC, CDC.in_doubles])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_operand_96_bits_below_is_dropped(machine, sign):
    larger, half = Fraction(3 * sign, 2), Fraction(1, 2)
    assert sums_of(machine, larger, -sign * half**95) == {larger - sign * half**47}
    assert sums_of(machine, larger, -sign * half**95 * (1 - half**48)) == {larger}


@pytest.mark.parametrize("machine", [IBM, CDC, CDC.in_doubles])
def test_a_sum_below_the_larger_operands_bits_vanishes(machine):
    unit = Fraction(1, 2**48)
    assert sums_of(machine, 1, unit - 1) == {0}
    assert sums_of(machine, 1, 2 * unit - 1) == {2 * unit}


def hexadecimal_place(value, digits):
    return Fraction(16) ** (min(k for k in range(-70, 70) if abs(value) < Fraction(16) ** k) - digits)


@pytest.mark.parametrize(("machine", "digits"), [(IBM_360, 6), (IBM_360.double, 14)])
@given(a=numbers(60), b=numbers(60), scale=st.sampled_from([None, 1, 2, Fraction(1, 16)]))
def test_ibm_360_chops_hexadecimal_digits_after_a_guard_digit(machine, digits, a, b, scale):
    def chop(value):
        return chopped_at(value, hexadecimal_place(value, digits))

    b = b if scale is None else scale * a * (1 + b % Fraction(1, 2**18))
    with machine.running():
        x, y = machine.number(a), machine.number(b)
        assert value_of(machine, x) == half_up(a, hexadecimal_place(a, digits))
        a, b = value_of(machine, x), value_of(machine, y)
        guard = hexadecimal_place(max(abs(a), abs(b)), digits + 1)
        assert value_of(machine, machine.sub(x, y)) == chop(chopped_at(a, guard) - chopped_at(b, guard))
        assert value_of(machine, machine.mul(x, y)) == chop(a * b)
        assert value_of(machine, machine.div(x, y)) == chop(a / b)


@pytest.mark.parametrize("machine", [IBM, CDC, UNIVAC, IBM_360])
def test_narrowing_chops_and_determinants_leave_the_range(machine):
    with machine.running():
        double, seven = machine.double, machine.number(-7)
        seventh = double.div(machine.widen(machine.one), machine.widen(seven))
        assert machine.narrow(seventh) == machine.div(machine.one, seven)
        factors = machine.array([machine.number(Decimal(f"{k}.1E5")) for k in range(1, 6)])
        assert machine.product(factors) == machine.plain(reduce(machine.mul, factors))
        assert (
            Decimal(machine.product(machine.full(20, machine.number(Decimal("1.01E30"))))).adjusted() == 600
        )


@pytest.mark.parametrize("machine", [IBM, CDC])
@given(a=numbers(48))
def test_square_root_is_chopped(machine, a):
    with machine.running():
        x = machine.number(abs(a))
        roots = machine.sqrt(x), machine.sqrt(machine.array([x]))[0]
    for root in (value_of(machine, root) for root in roots):
        assert root**2 <= abs(a) < (root + last_place(root, 48)) ** 2


@pytest.mark.parametrize(("machine", "bits"), [(IBM, 48), (CDC, 48), (UNIVAC, 27)])
@given(seed=st.integers(0, 10**6), size=st.integers(1, 17), exponent=st.integers(-24, 8))
def test_decimal_input_is_rounded_once(machine, bits, seed, size, exponent):
    pairs = [
        (int(digits), exponent) for digits in np.random.default_rng(seed).integers(-(10**size), 10**size, 30)
    ]
    with machine.running():
        read = machine.read(DecimalTable.of_pairs(pairs))
    assert [value_of(machine, x) for x in read] == [nearest(Fraction(compose(*pair)), bits) for pair in pairs]


def test_ibm_360_chops_what_it_reads():
    pairs = [(2**24 + 8, 0), (10**15 + 953674316, -15), (10**15 + 953674317, -15), (-1, -1), (1, -90), (0, 0)]
    with IBM_360.running():
        read = IBM_360.read(DecimalTable.of_pairs(pairs)).tolist()
    assert read == [2**24, 1, 1 + 2**-20, -0x199999 / 2**24, 0, 0]


def half_up(value, unit):
    return chopped_at(value + unit / (2 if value > 0 else -2), unit)


def twelfth_place(value):
    return Fraction(10) ** (len(str(int(abs(value) * 10**60))) - 72)


TWELVE_DIGITS = st.builds(compose, st.integers(-(10**12) + 1, 10**12 - 1).filter(bool), st.integers(-16, 2))


@given(a=TWELVE_DIGITS, b=TWELVE_DIGITS)
def test_hp_rounds_the_operand_and_then_the_result(a, b):
    x, y = Fraction(a), Fraction(b)
    unit = twelfth_place(max(abs(x), abs(y)))
    with HP.running():
        for got, exact in (
            (HP.add(a, b), half_up(x, unit) + half_up(y, unit)),
            (HP.mul(a, b), x * y),
            (HP.div(a, b), x / y),
        ):
            assert Fraction(got) == (exact and half_up(exact, twelfth_place(exact)))


def test_hp_9830_rounds_only_a_product_that_carries():
    hp = machine_named("HP 9830A")
    assert hp.div(Decimal(2), Decimal(3)) == Decimal("0.666666666666")
    assert hp.mul(Decimal("1.00000000001"), Decimal("1.9")) == Decimal("1.90000000001")
    assert hp.mul(Decimal("6.00000000001"), Decimal(7)) == Decimal("42.0000000001")


def test_hp_9830_arrays_keep_six_digits():
    assert machine_named("HP 9830A").store(Decimal("-1.2345699")) == Decimal("-1.23456")


@given(x=st.decimals(-20, 20, places=4))
def test_hp_exp_is_good_to_ten_digits(x):
    with HP.running():
        assert float(HP.function("exp", x)) == pytest.approx(float(mpmath.exp(str(x))), rel=1e-10)


@pytest.mark.parametrize(
    ("machine", "held", "too_large"),
    [
        (UNIVAC, "1E19", "1E20"),
        (IBM, "1E154", "1E155"),
        (CDC, "1E161", "1E162"),
        (HP, "1E49", "1E50"),
        (IBM_360, "1E37", "1E38"),
    ],
)
def test_ranges(machine, held, too_large):
    with machine.running():
        x, y = machine.number(Decimal(held)), machine.number(Decimal(too_large))
        assert machine.to_decimal(machine.mul(x, x)).adjusted() >= 2 * Decimal(held).adjusted() - 1
        for operand in (y, machine.array([y])):
            with pytest.raises(ArithmeticError):
                machine.mul(operand, operand)


def test_underflow_is_zero():
    with IBM.running():
        assert IBM.mul(np.array([1e-200, 2.0]), np.array([1e-200, 3.0])).tolist() == [0, 6]


def test_functions_at_the_ends_of_the_range():
    for machine, x, size in ((UNIVAC, -800, None), (IBM, -800, None), (CDC, 730, 317)):
        with machine.running():
            value = machine.to_decimal(machine.function("exp", machine.array([machine.number(x)]))[0])
        assert (value.adjusted() if value else None) == size


def test_precise_cancellation_is_exactly_zero():
    with PRECISE.running():
        third = PRECISE.div(PRECISE.one, PRECISE.number(3))
        assert PRECISE.sub(PRECISE.mul(third, PRECISE.number(3)), PRECISE.one) == 0
        assert PRECISE.sub(PRECISE.number(Decimal("1." + "0" * 54 + "1")), PRECISE.one) == Decimal("1E-55")


@pytest.mark.parametrize("name", sorted(set(elementary.FUNCTIONS) - {"power"}))
@pytest.mark.parametrize("x", ["0.001", "0.37", "1"])
def test_precise_functions_against_mpmath(name, x):
    with PRECISE.running(), mpmath.workdps(120):
        error = mpmath.mpf(str(PRECISE.function(name, Decimal(x)))) - getattr(mpmath, name)(mpmath.mpf(x))
        assert abs(error) < 1e-100


@pytest.mark.parametrize("machine", [IBM, CDC, UNIVAC, IBM_360, HP, machine_named("HP 9830A"), PRECISE])
@pytest.mark.parametrize(
    ("name", "arguments"),
    [("log", [0]), ("log", [-1]), ("asin", [2]), ("power", [-2, 0.5]), ("power", [0, -1])],
)
def test_domains(machine, name, arguments):
    with machine.running(), pytest.raises(UndefinedError):
        machine.function(name, *(machine.number(Decimal(x)) for x in arguments))
