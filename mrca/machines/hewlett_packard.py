"""The HP 9830A and the HP 9845B, two desk computers with numbers of 12 decimal digits."""

from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal, DivisionByZero, InvalidOperation, Overflow
from functools import cache, lru_cache

import numpy as np

from mrca.foundation.decimals import Array, Number, compose
from mrca.machines.elementary import check_domain
from mrca.machines.machine import Machine, Value, in_order

_DECIMALS = 11
_TRAPS = [DivisionByZero, InvalidOperation, Overflow]
_ROOMY = Context(prec=40, rounding=ROUND_HALF_UP, traps=_TRAPS)


@cache
def _last_place(size: int) -> Decimal:
    """Return the place value of the twelfth digit of a number whose first digit stands for 10^size."""
    return compose(1, size - _DECIMALS)


# The HP 9830A: 12 decimal digits, mostly chopped, and its ROM's LOG, EXP and powers.
#
# The functions use pseudo-division. Multiplying by 1 + 10^-k takes only a shift and an addition, so a number
# is built up from such factors, for k from 0 to 11, while their logarithms are counted off from a table.

_CHOPPED = Context(prec=12, rounding=ROUND_DOWN, Emax=99, traps=_TRAPS)
_ROUNDED = Context(prec=12, rounding=ROUND_HALF_UP, Emax=99, traps=_TRAPS)
_SPLIT = Context(prec=6, rounding=ROUND_DOWN, Emax=63, Emin=-63, traps=_TRAPS)
_ZERO, _ONE = Decimal(0), Decimal(1)
_LOWEST_EXPONENT = -99


def _in_range(a: Decimal) -> Decimal:
    return a if a and a.adjusted() >= _LOWEST_EXPONENT else _ZERO


def _sum_9830(a: Decimal, b: Decimal) -> Decimal:
    if not a or not b:
        return a or b
    size, other = a.adjusted(), b.adjusted()
    if size < other:
        a, b, size, other = b, a, other, size
    if other < size - _DECIMALS:
        return a
    return _in_range(_CHOPPED.add(a, _ROOMY.quantize(b, _last_place(size))))


def _product_9830(a: Decimal, b: Decimal) -> Decimal:
    chopped = _CHOPPED.multiply(a, b)
    carries = chopped.adjusted() > a.adjusted() + b.adjusted()
    return _in_range(_ROUNDED.multiply(a, b) if carries else chopped)


def _quotient_9830(a: Decimal, b: Decimal) -> Decimal:
    return _in_range(_CHOPPED.divide(a, b))


def _whole(value: Decimal, places: int) -> int:
    """Return the value in units of that decimal place, rounded."""
    return int(_ROOMY.to_integral_value(_ROOMY.scaleb(value, places)))


_LN_10 = Decimal("2.30258509300")
_STAGES, _TABLED_STAGES, _MOST_FACTORS = 12, 6, 9
_UNITY = 10**_DECIMALS
# ln(1 + 10^-k) in units of 10^-(11 + k). After the first six, the logarithm is taken to be 10^-k.
_LOGARITHMS = [
    _whole(_ROOMY.ln(compose(10**k + 1, -k)), _DECIMALS + k) if k < _TABLED_STAGES else _UNITY
    for k in range(_STAGES)
]


# A shift by k places is a division by 10^k, which rounds if half of that is added first.
_SHIFTS = [(10**k, 10**k // 2, logarithm) for k, logarithm in enumerate(_LOGARITHMS)]


@lru_cache(maxsize=1024)  # a fit raises the same observations to a new power in every iteration
def _log_9830(x: Decimal) -> Decimal:
    """Multiply the mantissa by factors until it is just under 10, and subtract their logarithms."""
    check_domain("log", [x])
    mantissa, shortfall = _whole(x, _DECIMALS - x.adjusted()), 0
    for divisor, half, logarithm in _SHIFTS:
        for _ in range(_MOST_FACTORS):
            raised = mantissa + mantissa // divisor
            if raised >= 10 * _UNITY:
                break
            mantissa, shortfall = raised, shortfall + (logarithm + half) // divisor
    return _sum_9830(_product_9830(Decimal(x.adjusted() + 1), _LN_10), compose(-shortfall, -_DECIMALS))


def _exp_9830(x: Decimal) -> Decimal:
    """Split off the power of ten. Each tabled logarithm that goes into the rest gives the result a factor."""
    decades = _quotient_9830(x.copy_abs(), _LN_10)
    if decades >= 100:
        if x < 0:
            return _ZERO
        raise OverflowError
    rest, mantissa = _whole(_product_9830(_ROOMY.remainder(decades, 1), _LN_10), _DECIMALS), _UNITY
    for divisor, half, logarithm in _SHIFTS:
        factors, rest = divmod(rest, logarithm)
        for _ in range(factors):
            mantissa += (mantissa + half) // divisor
        rest *= 10
    result = _CHOPPED.plus(compose(mantissa, int(decades) - _DECIMALS))
    return _quotient_9830(_ONE, result) if x < 0 else result


_SUMS_9830, _PRODUCTS_9830, _QUOTIENTS_9830 = (
    np.frompyfunc(operation, 2, 1) for operation in (_sum_9830, _product_9830, _quotient_9830)
)


class Hp9830(Machine):
    context, epsilon = _ROUNDED, 1e-11
    known_functions = frozenset({"log", "exp", "power"})

    def number(self, value: Number | int) -> Value:
        return _in_range(_ROUNDED.plus(Decimal(value)))

    def add(self, a: Value, b: Value) -> Value:
        return _SUMS_9830(a, b)

    def total(self, terms: Array, start: Value = None) -> Value:
        return in_order(_SUMS_9830, terms, _ZERO if start is None else start)

    def mul(self, a: Value, b: Value) -> Value:
        return _PRODUCTS_9830(a, b)

    def div(self, a: Value, b: Value) -> Value:
        return _QUOTIENTS_9830(a, b)

    def _root(self, a: Value) -> Value:
        return self.each(lambda x: _CHOPPED.plus(_ROOMY.sqrt(x)), a)

    def store(self, a: Value) -> Value:
        """Chop to six digits, since NWC's program declares its arrays in split precision."""
        return self.each(_SPLIT.plus, a)

    def _library(self, name: str, *arguments: Value) -> Value:
        routine = {"log": _log_9830, "exp": _exp_9830, "power": self._power}.get(name)
        return self.each(routine, *arguments) if callable(routine) else super()._library(name, *arguments)

    def _power(self, base: Decimal, exponent: Decimal) -> Value:
        check_domain("power", [base, exponent])
        if exponent == int(exponent):
            return self.whole_power(base, int(exponent))
        return _exp_9830(_product_9830(exponent, _log_9830(base))) if base else _ZERO


HP_9830A = Hp9830()


# The HP 9845B: 12 decimal digits, rounded, and exponents to 99.

_TWELVE = Context(prec=12, rounding=ROUND_HALF_UP, Emax=99, Emin=-99, traps=_TRAPS)


def _sum_9845(a: Decimal, b: Decimal) -> Decimal:
    if not a or not b:
        return a or b
    size, other = a.adjusted(), b.adjusted()
    if size < other:
        a, b, size = b, a, other
    return _TWELVE.add(a, _ROOMY.quantize(b, _last_place(size)))


_SUMS_9845 = np.frompyfunc(_sum_9845, 2, 1)


_LOG10_OF_E = Decimal("0.434294481903")
_STAGE_FACTORS = [_ROOMY.add(1, Decimal(f"1E-{k}")) for k in range(7)]
_STAGE_LOGARITHMS = [_ROOMY.quantize(_ROOMY.ln(factor), Decimal("1E-12")) for factor in _STAGE_FACTORS]


@lru_cache(maxsize=256)  # the fit, its statistics and its plot evaluate the same terms
def _exp_9845(x: Decimal) -> Decimal:
    """exp(x) = 10^n times a product of factors 1 + 10^-k, times 1 + what is left.

    Of the variants of HP's method, this one gives every digit of CRREL's figures 4, 6 and 7. They have no
    negative argument, so the reciprocal is a guess.
    """
    if x < 0:
        return _TWELVE.divide(1, _exp_9845(-x)) if x > -228 else Decimal(0)
    decades = _TWELVE.multiply(x, _LOG10_OF_E)
    if decades >= 100:
        raise OverflowError
    rest, counts = _TWELVE.divide(_ROOMY.remainder(decades, 1), _LOG10_OF_E), []
    for logarithm in _STAGE_LOGARITHMS:
        count, rest = _ROOMY.divmod(rest, logarithm)
        counts.append(int(count))
    product = Decimal(1)
    for k in reversed(range(len(counts))):
        for _ in range(counts[k]):
            product = _TWELVE.multiply(product, _STAGE_FACTORS[k])
    return _TWELVE.scaleb(_TWELVE.multiply(product, _sum_9845(Decimal(1), rest)), int(decades))


class Hp9845(Machine):
    context, epsilon = _TWELVE, 1e-11
    function_digits = 12

    def number(self, value: Number | int) -> Value:
        return _TWELVE.plus(Decimal(value))

    def add(self, a: Value, b: Value) -> Value:
        return _SUMS_9845(a, b)

    def total(self, terms: Array, start: Value = None) -> Value:
        return in_order(_SUMS_9845, terms, self.zero if start is None else start)

    def mul(self, a: Value, b: Value) -> Value:
        return a * b

    def div(self, a: Value, b: Value) -> Value:
        return a / b

    def _root(self, a: Value) -> Value:
        return self.each(lambda x: _TWELVE.plus(_ROOMY.sqrt(x)), a)

    def whole_power(self, base: Value, exponent: int) -> Value:
        if exponent <= 0:
            return super().whole_power(base, exponent)
        return self.each(lambda x: _TWELVE.plus(_ROOMY.power(x, exponent)), base)

    def _library(self, name: str, *arguments: Value) -> Value:
        if name == "exp":
            return self.each(_exp_9845, *arguments)
        return super()._library(name, *arguments)


HP_9845B = Hp9845()
