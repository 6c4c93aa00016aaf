"""Formulas, and their evaluation on a machine for all observations at once.

Formulas are kept as one list of steps, each using only earlier ones. A formula is the index of its last step.
Equal steps are kept once, so a function and its derivatives share their work, and nothing that walks a
formula needs recursion.
"""

import math
import operator
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import partial
from typing import Any, NamedTuple

from mrca.foundation import limits
from mrca.foundation.decimals import Array
from mrca.machines import elementary
from mrca.machines.machine import Machine, Value


class Symbol(NamedTuple):
    name: str
    number: int = 0


class Step(NamedTuple):
    """`leaf` is set for the operations "constant" and "symbol"."""

    operation: str
    operands: tuple[int, ...] = ()
    leaf: Decimal | Symbol | None = None


class Formulas:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._indices: dict[Step, int] = {}

    def _keep(self, step: Step) -> int:
        if step not in self._indices:
            self._indices[step] = len(self.steps)
            self.steps.append(step)
        return self._indices[step]

    def apply(self, operation: str, *operands: int) -> int:
        return self._keep(Step(operation, operands))

    def constant(self, value: Decimal | int) -> int:
        return self._keep(Step("constant", leaf=Decimal(value)))

    def symbol(self, symbol: Symbol) -> int:
        return self._keep(Step("symbol", leaf=symbol))

    def value_of(self, formula: int) -> Decimal | None:
        """Return the formula's value if it is a plain or negated number, and otherwise None."""
        step = self.steps[formula]
        leaf = self.steps[step.operands[0]].leaf if step.operation == "negate" else step.leaf
        if not isinstance(leaf, Decimal):
            return None
        return leaf.copy_negate() if step.operation == "negate" else leaf

    def needed(self, *formulas: int) -> list[int]:
        """Return every step that these formulas use, in order."""
        wanted = set(formulas)
        for index in range(max(formulas), -1, -1):
            if index in wanted:
                wanted.update(self.steps[index].operands)
        return sorted(wanted)

    def free_of(self, name: str) -> set[int]:
        """Return the steps that depend on no symbol of this name."""
        free: set[int] = set()
        for index, (_, operands, leaf) in enumerate(self.steps):
            if free.issuperset(operands) and not (isinstance(leaf, Symbol) and leaf.name == name):
                free.add(index)
        return free

    def symbols(self, *formulas: int) -> list[Symbol]:
        leaves = (self.steps[index].leaf for index in self.needed(*formulas))
        return [leaf for leaf in leaves if isinstance(leaf, Symbol)]


# Evaluation

_ANGLES = Context(prec=130)
_LONGEST_CHAIN = 1000  # a whole exponent up to this size is worked out by multiplying
_LIBRARY = {"sqrt", *elementary.FUNCTIONS} - {"power"}
_ARITHMETIC = {"+": "add", "-": "sub", "*": "mul", "/": "div", "sqrt": "sqrt"}
_TRUTHS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "AND": lambda a, b: bool(a) and bool(b),
    "OR": lambda a, b: bool(a) or bool(b),
    "EXOR": lambda a, b: bool(a) != bool(b),
}


def evaluate(
    formulas: Formulas,
    wanted: Sequence[int],
    machine: Machine,
    value_of: Callable[[Symbol], Value],
    count: int,
    half_turn: int | None = None,
    known: dict[int, Value] | None = None,
) -> Array:
    """Return a row of `count` values for each wanted formula.

    `half_turn` is 180 for degrees, and None for radians. `known` has the steps that are worked out already,
    and gains the others.

    Operators work in double precision and named functions in single. That mixture gives every digit of
    NWC's UNIVAC printout, and the other FORTRAN machines are taken to do likewise.
    """
    double = machine.double
    values = {} if known is None else known
    for index in formulas.needed(*wanted):
        if index in values:
            continue
        operation, operands, leaf = formulas.steps[index]
        arguments = [values[operand] for operand in operands]
        exponent = formulas.value_of(operands[1]) if operation == "power" else None
        if leaf is not None:
            values[index] = (
                value_of(leaf) if isinstance(leaf, Symbol) else machine.widen(machine.number(leaf))
            )
        elif exponent is not None and exponent.copy_abs() <= _LONGEST_CHAIN and exponent == int(exponent):
            values[index] = double.whole_power(arguments[0], int(exponent))
        elif half_turn and operation in ("sin", "cos", "tan", "asin", "acos", "atan"):
            values[index] = _with_angles(double, operation, arguments[0], half_turn)
        elif operation in _LIBRARY:
            values[index] = machine.widen(_apply(machine, operation, machine.narrow(arguments[0])))
        else:
            values[index] = _apply(double, operation, *arguments)
    rows = double.full((len(wanted), count), double.zero)
    for row, index in zip(rows, wanted, strict=True):
        row[:] = values[index]
    return rows


def _apply(machine: Machine, operation: str, *arguments: Value) -> Value:
    def whole(rounding: Callable[[Any], int], value: Value) -> Value:
        return machine.each(lambda x: machine.number(rounding(machine.to_decimal(x))), value)

    if operation in _ARITHMETIC:
        return getattr(machine, _ARITHMETIC[operation])(*arguments)
    if operation in elementary.FUNCTIONS:
        return machine.function(operation, *arguments)
    if operation in _TRUTHS:
        return machine.each(
            lambda a, b: machine.one if _TRUTHS[operation](a, b) else machine.zero, *arguments
        )
    operations: dict[str, Callable[..., Value]] = {
        "negate": operator.neg,
        "abs": machine.absolute,
        "pi": lambda: machine.number(elementary.pi(_ANGLES.prec)),
        "max": lambda a, b: machine.each(max, a, b),
        "min": lambda a, b: machine.each(min, a, b),
        "round": lambda a, b: machine.each(partial(_rounded, machine), a, b),
        "sign": lambda a: whole(lambda x: (x > 0) - (x < 0), a),
        "floor": lambda a: whole(math.floor, a),
        "truncate": lambda a: whole(math.trunc, a),
        "fraction": lambda a: machine.sub(a, whole(math.floor, a)),
        "DIV": lambda a, b: whole(math.trunc, machine.div(a, b)),
        "MOD": lambda a, b: machine.sub(a, machine.mul(b, whole(math.floor, machine.div(a, b)))),
    }
    return operations[operation](*arguments)


def _rounded(machine: Machine, value: Value, digits: Value) -> Value:
    """Round to so many significant digits, with halves away from zero. Fewer than one digit gives zero."""
    count = int(machine.to_decimal(digits).to_integral_value(ROUND_HALF_UP))
    if count < 1:
        return machine.zero
    return machine.number(Context(min(count, limits.DIGITS), ROUND_HALF_UP).plus(machine.to_decimal(value)))


def _with_angles(machine: Machine, name: str, argument: Value, half_turn: int) -> Value:
    unit = _ANGLES.divide(elementary.pi(_ANGLES.prec), half_turn)
    digits = machine.function_digits or 20

    def one(value: Value) -> Value:
        x = machine.to_decimal(value)
        if name.startswith("a"):
            return machine.number(_ANGLES.divide(Decimal(elementary.evaluate(name, [x], digits)), unit))
        return machine.number(elementary.evaluate(name, [_ANGLES.multiply(x, unit)], digits))

    return machine.each(one, argument)
