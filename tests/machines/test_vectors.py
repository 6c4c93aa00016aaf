"""Every result of the independent emulators, and of HP's own ROM."""

import csv
import re
from decimal import Decimal
from fractions import Fraction

import pytest

from mrca.machines.catalogue import machine_named
from mrca.printer.editing import fixed_9830, standard_9830
from tests.harness import run

HP = machine_named("HP 9830A")
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:E[-+]\d+)?")


def rows_of(reference, name):
    with (reference / "vectors" / f"{name}.tsv").open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def value(row, name, base=10):
    mantissa, exponent = row[f"{name}_mantissa"], row[f"{name}_exponent"]
    return Decimal(f"{mantissa}E{exponent}") if base == 10 else int(mantissa) * Fraction(2) ** int(exponent)


def outcome(machine, operation, a, b, in_arrays):
    with machine.running():
        operands = [machine.number(x) for x in (a, b)]
        try:
            if in_arrays:
                result = getattr(machine, operation)(*(machine.array([x, x]) for x in operands))[1]
            else:
                result = getattr(machine, operation)(*operands)
        except ArithmeticError:
            return "overflow"
        return Fraction(machine.plain(result))


def expected(row, base):
    return "overflow" if row["flag"] == "overflow" else Fraction(value(row, "result", base))


@pytest.mark.parametrize("in_arrays", [False, True])
@pytest.mark.parametrize(
    ("name", "machine", "base", "count"),
    [("cdc6400", "cdc-6400", 2, 400), ("ibm360", "ibm-360", 2, 400), ("hp9830a", "HP 9830A", 10, 640)],
)
def test_operations(reference, name, machine, base, count, in_arrays):
    rows = rows_of(reference, name)
    assert len(rows) == count
    for row in rows:
        a, b = value(row, "a", base), value(row, "b", base)
        assert outcome(machine_named(machine), row["op"], a, b, in_arrays) == expected(row, base), row


@pytest.mark.parametrize("in_arrays", [False, True])
def test_the_cdc_in_doubles_agrees_or_overflows(reference, in_arrays):
    twin, largest = machine_named("cdc-6400").in_doubles, 2**1024
    rows = [r for r in rows_of(reference, "cdc6400") if all(abs(value(r, x, 2)) < largest for x in "ab")]
    assert len(rows) > 300
    for row in rows:
        want = expected(row, 2)
        if want != "overflow" and abs(want) >= largest:
            want = "overflow"
        assert outcome(twin, row["op"], value(row, "a", 2), value(row, "b", 2), in_arrays) == want, row


def function_rows(reference, name):
    return [row for row in rows_of(reference, "hp9830a-functions") if row["op"] == name]


@pytest.mark.parametrize("half", [0, 1], ids=["fitted", "held out"])
@pytest.mark.parametrize(("name", "count"), [("log", 75), ("exp", 75), ("power", 225)])
def test_hp_9830_known_functions(reference, name, count, half):
    rows = function_rows(reference, name)[half::2]
    with HP.running():
        agree = [
            HP.function(name, *(value(row, x) for x in "ab" if row[f"{x}_mantissa"])) == value(row, "result")
            for row in rows
        ]
    assert sum(agree) == len(rows) == count
    assert name in HP.known_functions


@pytest.mark.parametrize(("name", "operation"), [("sqrt", HP.sqrt), ("split", HP.store)])
def test_hp_9830_roots_and_split_precision(reference, name, operation):
    rows = function_rows(reference, name)
    assert len(rows) == 150
    assert [operation(value(row, "a")) for row in rows] == [value(row, "result") for row in rows]


def test_hp_9830_sine_is_lost_but_near(reference):
    rows = function_rows(reference, "sin")
    assert len(rows) == 150
    assert max(abs(HP.function("sin", value(row, "a")) - value(row, "result")) for row in rows) < 1e-10
    assert "sin" not in HP.known_functions


def test_hp_9830_printing(reference):
    rows = rows_of(reference, "hp9830a-print")
    editors = {"standard": standard_9830, "F10.3": lambda number: fixed_9830(number, 10, 3)}
    assert len(rows) == 217
    assert [editors[row["format"]](Decimal(row["value"])) for row in rows] == [row["printed"] for row in rows]


@pytest.mark.parametrize("name", ["fit0", "fit1", "fit2", "fit6", "fit7"])
def test_whole_runs_on_the_rom(reference, name):
    folder = reference / "vectors" / "hp9830a-runs"
    ours = run((folder / f"{name}.keys").read_text().removeprefix("RUN\n"), "--program", "nwc-basic")
    assert NUMBER.findall(ours.out) == NUMBER.findall((folder / f"{name}.txt").read_text())
