"""Formulas as one list of steps, each using only earlier ones.

A formula is the index of its last step. Equal steps are kept once, so a function and its derivatives
share their work, and nothing that walks a formula needs recursion.
"""

from decimal import Decimal
from typing import NamedTuple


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
        """Return the steps behind these formulas, in order."""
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
