"""The HP 9845B: 12 decimal digits, rounded, and exponents to 99."""

from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

import numpy as np

from mrca.foundation.decimals import Array, Number
from mrca.machines.hewlett_packard import ROOMY, TRAPS, last_place
from mrca.machines.machine import Machine, Value, in_order

_TWELVE = Context(prec=12, rounding=ROUND_HALF_UP, Emax=99, Emin=-99, traps=TRAPS)


def _sum(a: Decimal, b: Decimal) -> Decimal:
    if not a or not b:
        return a or b
    size, other = a.adjusted(), b.adjusted()
    if size < other:
        a, b, size = b, a, other
    return _TWELVE.add(a, ROOMY.quantize(b, last_place(size)))


_SUMS = np.frompyfunc(_sum, 2, 1)


_LOG10_OF_E = Decimal("0.434294481903")
_STAGE_FACTORS = [ROOMY.add(1, Decimal(f"1E-{k}")) for k in range(7)]
_STAGE_LOGARITHMS = [ROOMY.quantize(ROOMY.ln(factor), Decimal("1E-12")) for factor in _STAGE_FACTORS]


@lru_cache(maxsize=256)  # the fit, its statistics and its plot evaluate the same terms
def _pseudo_division_exp(x: Decimal) -> Decimal:
    """exp(x) = 10^n times a product of factors 1 + 10^-k, times 1 + what is left.

    Of the variants of HP's method, this one gives every digit of CRREL's figures 4, 6 and 7. They have no
    negative argument, so the reciprocal is a guess.
    """
    if x < 0:
        return _TWELVE.divide(1, _pseudo_division_exp(-x)) if x > -228 else Decimal(0)
    decades = _TWELVE.multiply(x, _LOG10_OF_E)
    if decades >= 100:
        raise OverflowError
    rest, counts = _TWELVE.divide(ROOMY.remainder(decades, 1), _LOG10_OF_E), []
    for logarithm in _STAGE_LOGARITHMS:
        count, rest = ROOMY.divmod(rest, logarithm)
        counts.append(int(count))
    product = Decimal(1)
    for k in reversed(range(len(counts))):
        for _ in range(counts[k]):
            product = _TWELVE.multiply(product, _STAGE_FACTORS[k])
    return _TWELVE.scaleb(_TWELVE.multiply(product, _sum(Decimal(1), rest)), int(decades))


class Hp9845(Machine):
    context, epsilon = _TWELVE, 1e-11
    function_digits = 12

    def number(self, value: Number | int) -> Value:
        return _TWELVE.plus(Decimal(value))

    def add(self, a: Value, b: Value) -> Value:
        return _SUMS(a, b)

    def total(self, terms: Array, start: Value = None) -> Value:
        return in_order(_SUMS, terms, self.zero if start is None else start)

    def mul(self, a: Value, b: Value) -> Value:
        return a * b

    def div(self, a: Value, b: Value) -> Value:
        return a / b

    def _root(self, a: Value) -> Value:
        return self.each(lambda x: _TWELVE.plus(ROOMY.sqrt(x)), a)

    def whole_power(self, base: Value, exponent: int) -> Value:
        if exponent <= 0:
            return super().whole_power(base, exponent)
        return self.each(lambda x: _TWELVE.plus(ROOMY.power(x, exponent)), base)

    def _library(self, name: str, *arguments: Value) -> Value:
        if name == "exp":
            return self.each(_pseudo_division_exp, *arguments)
        return super()._library(name, *arguments)


HP_9845B = Hp9845()
