"""COMPLEX values, as pairs of the machine's reals: their conversions, operators and functions."""

import cmath
from collections.abc import Callable
from functools import partial

from mrca.fortran.runtime.arithmetic import Arithmetic, Unary
from mrca.fortran.syntax.tree import Type
from mrca.machines.complex_pairs import ComplexArithmetic, Pair
from mrca.machines.machine import Binary, Value, by_squaring
from mrca.machines.modern import IEEE


def conversion(arithmetic: Arithmetic, source: Type, target: Type) -> Unary:
    """Convert between any two types of number. A complex number gives a real its real part."""
    before, after = source.part or source, target.part or target
    convert: Unary = arithmetic.conversion(before, after) if before is not after else lambda value: value
    if source.part:
        return (lambda z: (convert(z[0]), convert(z[1]))) if target.part else lambda z: convert(z[0])
    return (lambda x: (convert(x), arithmetic.zeros[after])) if target.part else convert


class ComplexNumbers(ComplexArithmetic):
    """`part` is the type of the two parts. The functions here follow the textbook, not any old library."""

    def __init__(self, arithmetic: Arithmetic, part: Type) -> None:
        super().__init__(arithmetic.machines[part], arithmetic.real_operations(part))
        self._real: Callable[[str], Callable[..., Value]] = partial(arithmetic.function, kind=part)

    def operation(self, operator: str, is_whole_power: bool) -> Binary:
        operations: dict[str, Binary] = {
            "+": lambda z, w: (self._add(z[0], w[0]), self._add(z[1], w[1])),
            "-": lambda z, w: (self._add(z[0], -w[0]), self._add(z[1], -w[1])),
            "*": self.product,
            "/": self.quotient,
            "**": self.whole_power if is_whole_power else self.power,
        }
        return operations[operator]

    def whole_power(self, z: Pair, exponent: int) -> Pair:
        one = self.machine.one, self.machine.zero
        power: Pair = by_squaring(self.product, z, abs(exponent)) if exponent else one
        return self.quotient(one, power) if exponent < 0 else power

    def power(self, z: Pair, w: Pair) -> Pair:
        return self.exp(self.product(self.log(z), w)) if any(z) or not w[0] > 0 else z

    def exp(self, z: Pair) -> Pair:
        size = self._real("exp")(z[0])
        return self._mul(size, self._real("cos")(z[1])), self._mul(size, self._real("sin")(z[1]))

    def log(self, z: Pair) -> Pair:
        return self._real("log")(self.modulus(z)), self._real("atan2")(z[1], z[0])

    def sin(self, z: Pair) -> Pair:
        return self._times_hyperbolic(self._real("sin")(z[0]), self._real("cos")(z[0]), z[1])

    def cos(self, z: Pair) -> Pair:
        return self._times_hyperbolic(self._real("cos")(z[0]), -self._real("sin")(z[0]), z[1])

    def _times_hyperbolic(self, a: Value, b: Value, y: Value) -> Pair:
        return self._mul(a, self._real("cosh")(y)), self._mul(b, self._real("sinh")(y))


class _InDoubles(ComplexNumbers):
    """On `ieee`, divide and take roots as today's compilers do."""

    def _pair(self, z: complex) -> Pair:
        return self.machine.number(z.real), self.machine.number(z.imag)

    def quotient(self, z: Pair, w: Pair) -> Pair:
        return self._pair(complex(*z) / complex(*w))

    def modulus(self, z: Pair) -> Value:
        return abs(complex(*z))

    def square_root(self, z: Pair) -> Pair:
        return self._pair(cmath.sqrt(complex(z[0], z[1] or 0.0)))  # no old machine had a minus zero here


def complex_numbers(arithmetic: Arithmetic, part: Type) -> ComplexNumbers:
    return (_InDoubles if arithmetic.machine is IEEE else ComplexNumbers)(arithmetic, part)
