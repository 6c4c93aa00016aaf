"""Each quick route against the plain one that it stands for."""

from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrca.machines import elementary
from mrca.machines.catalogue import machine_named

IBM, CDC, UNIVAC, IBM_360 = map(machine_named, ("ibm-7030", "cdc-6400", "univac-1108", "ibm-360"))
IN_DOUBLES = {"7030": IBM, "CDC": CDC.in_doubles, "UNIVAC": UNIVAC, "360": IBM_360}
PACKED = UNIVAC.for_arrays_of(10_000)
each_in_doubles = pytest.mark.parametrize("machine", IN_DOUBLES.values(), ids=IN_DOUBLES)


def scattered(seed, count, spread):
    """Of both signs and many sizes, with zeros and powers of two among them."""
    random = np.random.default_rng(seed)
    fractions = np.where(random.random(count) < 0.1, random.integers(-1, 2, count), random.normal(size=count))
    return np.ldexp(fractions, random.integers(-spread, 1, count))


@pytest.mark.parametrize("machine", [*IN_DOUBLES.values(), machine_named("ieee")])
@pytest.mark.parametrize("spread", [0, 8, 120])
@pytest.mark.parametrize("drift", [0, 0.3, -0.3])
def test_long_totals(machine, spread, drift):
    doubles = scattered(spread, 3000, spread)
    with machine.running():
        terms = machine.each(machine.number, doubles + drift * np.abs(doubles)).reshape(-1, 2)
        assert machine.total(terms).tolist() == [reduce(machine.add, column) for column in terms.T.tolist()]


@each_in_doubles
def test_array_sums_of_far_apart_operands(machine):
    with machine.running():
        a, b = (machine.each(machine.number, scattered(seed, 4000, 120)) for seed in (1, 2))
        assert machine.add(a, b).tolist() == list(map(machine.add, a.tolist(), b.tolist()))


@each_in_doubles
def test_functions_and_powers_of_arrays(machine):
    with machine.running():
        x = machine.each(machine.number, np.append(scattered(3, 500, 6), np.arange(11001, 12001, 2)))
        assert machine.function("sin", x).tolist() == [machine.function("sin", v) for v in x.tolist()]
        for power in (2, 5):
            assert machine.whole_power(x, power).tolist() == [
                machine.whole_power(v, power) for v in x.tolist()
            ]


def both_doubles(seed, spread):
    """Thirds, which fill all 60 bits."""
    singles = UNIVAC.each(UNIVAC.number, scattered(seed, 600, spread))
    return [single.double.div(single.widen(singles), single.double.number(3)) for single in (UNIVAC, PACKED)]


@pytest.mark.parametrize("spread", [0, 3, 100])
def test_packed_double_precision(spread):
    found = []
    with UNIVAC.running():
        for single, a, b in zip(
            (UNIVAC, PACKED), both_doubles(1, spread), both_doubles(2, spread), strict=True
        ):
            double = single.double
            results = [
                *(double.add(a, b), double.sub(a, a), double.mul(a, b), double.div(a[b != 0], b[b != 0])),
                *(
                    double.total(a),
                    double.total(-double.absolute(a)),
                    double.total(a.reshape(2, -1)),
                    double.cross_products(a.reshape(-1, 3)),
                ),
                *(double.sqrt(double.absolute(a)), double.function("exp", a), double.each(max, a, b)),
                *(double.whole_power(a, 11), single.widen(single.narrow(a)), a.min()),
            ]
            found.append([np.ravel(double.plain(result)).tolist() for result in results])
    assert found[0] == found[1]


def test_packed_double_precision_has_the_same_faults():
    double = PACKED.double
    large = double.full(3, double.number(Fraction(2) ** 1022))
    for fault in (
        lambda: double.add(large, large),
        lambda: double.total(large),
        lambda: double.mul(large, large),
        lambda: double.div(large, double.zero),
        lambda: PACKED.narrow(large),
    ):
        with PACKED.running(), pytest.raises(ArithmeticError):
            fault()


@given(x=st.decimals("0.000001", 5000, places=30), y=st.decimals(-40, 40, places=30))
def test_fixed_point_functions(x, y):
    with localcontext(Context(prec=132)):
        pairs = [(elementary.exp(y), y.exp()), (elementary.log(x), x.ln()), (elementary.power(x, y), x**y)]
        assert all(abs(ours - true) <= abs(true) * Decimal("1E-130") for ours, true in pairs)


@pytest.mark.parametrize("machine", [*IN_DOUBLES.values(), CDC, machine_named("precise")])
def test_every_library_value_is_disturbed_singly(machine):
    twin = machine.disturbed(lambda name, value: machine.add(value, machine.one))
    with twin.running():
        zeros = twin.full(300, twin.zero)
        assert twin.plain(twin.for_arrays_of(300).function("cosh", zeros)).tolist() == [2] * 300
    assert twin.in_doubles is None


@pytest.mark.parametrize("spread", [0, 8, 120])
@pytest.mark.parametrize("head_start", [0, 1, 10, 1000])
@pytest.mark.parametrize("scale", [1, 2.0**-850, 2.0**1008])
def test_totals_of_many_columns(spread, head_start, scale):
    with IBM.running():
        terms = IBM.each(IBM.number, scattered(spread, 30 * 200, spread) * scale).reshape(30, 200)
        start = IBM.each(IBM.number, scattered(9, 200, 2) * head_start * scale)
        expected = [reduce(IBM.add, column) for column in np.vstack([start, terms]).T.tolist()]
        assert IBM.total(terms, start).tolist() == expected
