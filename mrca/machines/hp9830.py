"""The HP 9830A: 12 decimal digits, mostly chopped, and its ROM's LOG, EXP and powers.

The functions use pseudo-division. Multiplying by 1 + 10^-k takes only a shift and an addition, so a number
is built up from such factors, for k from 0 to 11, while their logarithms are counted off from a table.
"""

from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

import numpy as np

from mrca.foundation.decimals import Array, Number, compose
from mrca.machines.elementary import check_domain
from mrca.machines.hewlett_packard import DECIMALS, ROOMY, TRAPS, last_place
from mrca.machines.machine import Machine, Value, in_order

_CHOPPED = Context(prec=12, rounding=ROUND_DOWN, Emax=99, traps=TRAPS)
_ROUNDED = Context(prec=12, rounding=ROUND_HALF_UP, Emax=99, traps=TRAPS)
_SPLIT = Context(prec=6, rounding=ROUND_DOWN, Emax=63, Emin=-63, traps=TRAPS)
_ZERO, _ONE = Decimal(0), Decimal(1)
_LOWEST_EXPONENT = -99


def _in_range(a: Decimal) -> Decimal:
    return a if a and a.adjusted() >= _LOWEST_EXPONENT else _ZERO


def _sum(a: Decimal, b: Decimal) -> Decimal:
    if not a or not b:
        return a or b
    size, other = a.adjusted(), b.adjusted()
    if size < other:
        a, b, size, other = b, a, other, size
    if other < size - DECIMALS:
        return a
    return _in_range(_CHOPPED.add(a, ROOMY.quantize(b, last_place(size))))


def _product(a: Decimal, b: Decimal) -> Decimal:
    chopped = _CHOPPED.multiply(a, b)
    carries = chopped.adjusted() > a.adjusted() + b.adjusted()
    return _in_range(_ROUNDED.multiply(a, b) if carries else chopped)


def _quotient(a: Decimal, b: Decimal) -> Decimal:
    return _in_range(_CHOPPED.divide(a, b))


def _whole(value: Decimal, places: int) -> int:
    """Return the value in units of that decimal place, rounded."""
    return int(ROOMY.to_integral_value(ROOMY.scaleb(value, places)))


_LN_10 = Decimal("2.30258509300")
_STAGES, _TABLED_STAGES, _MOST_FACTORS = 12, 6, 9
_UNITY = 10**DECIMALS
# ln(1 + 10^-k) in units of 10^-(11 + k). After the first six, the logarithm is taken to be 10^-k.
_LOGARITHMS = [
    _whole(ROOMY.ln(compose(10**k + 1, -k)), DECIMALS + k) if k < _TABLED_STAGES else _UNITY
    for k in range(_STAGES)
]


# A shift by k places is a division by 10^k, which rounds if half of that is added first.
_SHIFTS = [(10**k, 10**k // 2, logarithm) for k, logarithm in enumerate(_LOGARITHMS)]


@lru_cache(maxsize=1024)  # a fit raises the same observations to a new power in every iteration
def _log(x: Decimal) -> Decimal:
    """The factors raise the mantissa to just under 10, and their logarithms come off the next decade's."""
    check_domain("log", [x])
    mantissa, shortfall = _whole(x, DECIMALS - x.adjusted()), 0
    for divisor, half, logarithm in _SHIFTS:
        for _ in range(_MOST_FACTORS):
            raised = mantissa + mantissa // divisor
            if raised >= 10 * _UNITY:
                break
            mantissa, shortfall = raised, shortfall + (logarithm + half) // divisor
    return _sum(_product(Decimal(x.adjusted() + 1), _LN_10), compose(-shortfall, -DECIMALS))


def _exp(x: Decimal) -> Decimal:
    """The power of ten is split off. Each logarithm that goes into the rest gives the result a factor."""
    decades = _quotient(x.copy_abs(), _LN_10)
    if decades >= 100:
        if x < 0:
            return _ZERO
        raise OverflowError
    rest, mantissa = _whole(_product(ROOMY.remainder(decades, 1), _LN_10), DECIMALS), _UNITY
    for divisor, half, logarithm in _SHIFTS:
        factors, rest = divmod(rest, logarithm)
        for _ in range(factors):
            mantissa += (mantissa + half) // divisor
        rest *= 10
    result = _CHOPPED.plus(compose(mantissa, int(decades) - DECIMALS))
    return _quotient(_ONE, result) if x < 0 else result


_SUMS, _PRODUCTS, _QUOTIENTS = (np.frompyfunc(operation, 2, 1) for operation in (_sum, _product, _quotient))


class Hp9830(Machine):
    context, epsilon = _ROUNDED, 1e-11
    known_functions = frozenset({"log", "exp", "power"})

    def number(self, value: Number | int) -> Value:
        return _in_range(_ROUNDED.plus(Decimal(value)))

    def add(self, a: Value, b: Value) -> Value:
        return _SUMS(a, b)

    def total(self, terms: Array, start: Value = None) -> Value:
        return in_order(_SUMS, terms, _ZERO if start is None else start)

    def mul(self, a: Value, b: Value) -> Value:
        return _PRODUCTS(a, b)

    def div(self, a: Value, b: Value) -> Value:
        return _QUOTIENTS(a, b)

    def _root(self, a: Value) -> Value:
        return self.each(lambda x: _CHOPPED.plus(ROOMY.sqrt(x)), a)

    def store(self, a: Value) -> Value:
        """Chop to six digits, since NWC's program declares its arrays in split precision."""
        return self.each(_SPLIT.plus, a)

    def _library(self, name: str, *arguments: Value) -> Value:
        routine = {"log": _log, "exp": _exp, "power": self._power}.get(name)
        return self.each(routine, *arguments) if callable(routine) else super()._library(name, *arguments)

    def _power(self, base: Decimal, exponent: Decimal) -> Value:
        check_domain("power", [base, exponent])
        if exponent == int(exponent):
            return self.whole_power(base, int(exponent))
        return _exp(_product(exponent, _log(base))) if base else _ZERO


HP_9830A = Hp9830()
