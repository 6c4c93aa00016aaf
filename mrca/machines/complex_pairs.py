"""Complex arithmetic on pairs of any machine's reals, by the methods of IBM's FORTRAN G.

On `ibm-360` these give G's results bit for bit. The other machines' own methods are not known.
"""

from collections.abc import Sequence
from decimal import Context, Decimal
from typing import TypeAlias

from mrca.machines.machine import Binary, Machine, Value

Pair: TypeAlias = tuple[Value, Value]
_ROOT_OF_A_HALF = Context(prec=130).sqrt(Decimal("0.5"))


class ComplexArithmetic:
    """`operations` are add, mul and div, for a caller whose own deal with faults."""

    def __init__(self, machine: Machine, operations: Sequence[Binary] | None = None) -> None:
        self.machine, self._two = machine, machine.number(2)
        self._add, self._mul, self._div = operations or machine.scalar_operations()
        self._root_of_a_half = machine.nearest(_ROOT_OF_A_HALF)
        # G's quarter is one unit too large, to offset the chopping. On other machines this sum is 1/4.
        self._quarter = machine.add(machine.nearest(0.25), machine.nearest(machine.epsilon / 16))

    def product(self, z: Pair, w: Pair) -> Pair:
        (a, b), (c, d), add, mul = z, w, self._add, self._mul
        return add(mul(a, c), -mul(b, d)), add(mul(b, c), mul(a, d))

    def quotient(self, z: Pair, w: Pair) -> Pair:
        (a, b), (c, d), add, mul, div = z, w, self._add, self._mul, self._div
        if abs(c) <= abs(d):
            a, b, c, d = b, -a, d, -c
        a, b, ratio = div(a, c), div(b, c), div(d, c)
        divisor = add(mul(ratio, ratio), self.machine.one)
        return div(add(a, mul(ratio, b)), divisor), div(add(b, -mul(ratio, a)), divisor)

    def _half_modulus(self, z: Pair) -> Value | None:
        """Return None if the smaller part is too small to count."""
        smaller, larger = sorted(map(abs, z))
        if self._add(larger, -smaller) == larger:
            return None
        half = self._div(self._div(smaller, larger), self._two)
        return self._mul(self.machine.sqrt(self._add(self._mul(half, half), self._quarter)), larger)

    def modulus(self, z: Pair) -> Value:
        half = self._half_modulus(z)
        return max(map(abs, z)) if half is None else self._add(half, half)

    def square_root(self, z: Pair) -> Pair:
        (a, b), sqrt = z, self.machine.sqrt
        if not a and not b:
            return self.machine.zero, self.machine.zero
        if (half := self._half_modulus(z)) is not None:
            larger = sqrt(self._add(half, self._div(abs(a), self._two)))
        else:
            larger = sqrt(abs(a)) if abs(a) >= abs(b) else self._mul(sqrt(abs(b)), self._root_of_a_half)
        smaller = self._div(self._div(b, larger), self._two)
        return (larger, smaller) if a >= 0 else (abs(smaller), -larger if b < 0 else larger)
