"""A number without a decimal point, among others of its column that have one, draws a warning."""

import random
import re
from decimal import Decimal

import pytest

from tests.fortran.programs import source
from tests.harness import cards, command, fields, run
from tests.properties.seeds import seeds

WARNING = re.compile(r":(\d+):(\d+)\D.* has no decimal point, .* is read as ([-+.\dE]+)")


def damrca(data, form):
    return cards("TITLE", f" 1 0  0  0  000000 20    1.0E-4   1.0E-2{form}", *(f"  {c}" for c in data), "99")


def lstsqr(data, form):
    return cards(f"{'FMT':40}(2X,{form})", "DEG 1", "NEW", *(f"  {card}" for card in data), "END")


def fortran(data, form):
    program = source(f"DO 1 K=1,{len(data)}", "1 READ(5,2)X,Y", f"2 FORMAT(2X,{form})", "PRINT 2,X,Y", "END")
    return program + cards(*(f"  {card}" for card in data))


def warnings(deck, *flags):
    ran = run(deck, *flags)
    return sorted(
        (int(card), int(column), Decimal(value)) for card, column, value in WARNING.findall(ran.err)
    )


@pytest.mark.parametrize("seed", seeds(24))
def test_each_is_named_with_its_value(seed):
    """Tables of 200 rows are read in bulk."""
    draw, write = random.Random(seed), (damrca, lstsqr, fortran)[seed % 3]
    count, decimals = draw.choice([6, 200]), draw.choice([0, 1, 4, 4])
    rows = [[f"{draw.randint(1, 99)}.{draw.randint(0, 9)}" for _ in range(2)] for _ in range(count)]
    slips = sorted({(draw.randrange(count), draw.randrange(2)) for _ in range(draw.randint(0, 3))})
    for row, column in slips:
        rows[row][column] = str(draw.randint(1, 99) * draw.choice([1, -1]))
    data = [fields(*row) for row in rows]
    deck = write(data, f"2F10.{decimals}")
    first = deck.splitlines().index(f"  {data[0]}") + 1
    expected = [(first + row, 3 + 10 * k, Decimal(rows[row][k]).scaleb(-decimals)) for row, k in slips]
    assert warnings(deck, "--machine", "ibm-360") == (expected if decimals else [])


@pytest.mark.parametrize("write", [damrca, lstsqr, fortran])
@pytest.mark.parametrize(
    ("column", "named"), [("1 2 3 4 5 6 7", 0), ("1.5 0 2.5 0", 0), ("1 2 3 4 5 6 7.5", 5)]
)
def test_a_column_without_points_is_normal_and_so_is_zero(write, column, named):
    data = [fields(f"{k * k}.5", value) for k, value in enumerate(column.split())]
    assert len(warnings(write(data, "2F10.2"), "--machine", "ibm-360")) == named


def test_the_usual_format_of_da_mrca(reference):
    ran = command("run", reference / "cases" / "proof" / "no-point.deck")
    assert (ran.status, WARNING.findall(ran.err)) == (0, [("7", "3", "0.001")])
