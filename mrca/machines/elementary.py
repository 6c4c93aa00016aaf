"""Elementary functions with their domains: in doubles where they reach, otherwise in decimal."""

import math
from collections.abc import Callable, Sequence
from decimal import Context, Decimal, getcontext, localcontext
from functools import lru_cache
from typing import Any

from mrca.foundation.decimals import Number
from mrca.machines import fixed_point
from mrca.machines.faults import UndefinedError

_GUARD_DIGITS = 12


def _series(first: Decimal, ratio: Callable[[int], Decimal]) -> Decimal:
    total = term = first
    k = 0
    while True:
        k += 1
        term *= ratio(k)
        if total + term == total:
            return total
        total += term


def _atan(x: Decimal) -> Decimal:
    if abs(x) > Decimal("0.1"):
        return 2 * _atan(x / (1 + (1 + x * x).sqrt()))
    square = -x * x
    return _series(x, lambda k: square * (2 * k - 1) / (2 * k + 1))


@lru_cache(maxsize=8)
def pi(digits: int) -> Decimal:
    with localcontext(Context(prec=digits + _GUARD_DIGITS)):
        return 4 * _atan(Decimal(1))


def _sine(x: Decimal, quarter_turns: int = 0) -> Decimal:
    if x.adjusted() > 400:
        raise OverflowError
    with localcontext() as context:
        context.prec += max(0, x.adjusted())
        quarter = pi(context.prec) / 2
        turns = int((x / quarter).to_integral_value())
        x -= turns * quarter
    turns += quarter_turns
    square = -x * x
    if turns % 2:
        value = _series(Decimal(1), lambda k: square / (2 * k * (2 * k - 1)))
    else:
        value = _series(x, lambda k: square / (2 * k * (2 * k + 1)))
    return -value if turns % 4 > 1 else value


def _asin(x: Decimal) -> Decimal:
    return 2 * _atan(x / (1 + (1 - x * x).sqrt()))


def _sinh(x: Decimal) -> Decimal:
    if abs(x) < 1:
        return _series(x, lambda k: x * x / (2 * k * (2 * k + 1)))
    return (x.exp() - (-x).exp()) / 2


def _cosh(x: Decimal) -> Decimal:
    return (x.exp() + (-x).exp()) / 2


def _tanh(x: Decimal) -> Decimal:
    return Decimal(1).copy_sign(x) if abs(x) > 1000 else _sinh(x) / _cosh(x)


FUNCTIONS: dict[str, tuple[Callable[..., float], Callable[..., Decimal]]] = {
    "exp": (math.exp, fixed_point.exp),
    "log": (math.log, fixed_point.log),
    "log10": (math.log10, Decimal.log10),
    "sin": (math.sin, _sine),
    "cos": (math.cos, lambda x: _sine(x, 1)),
    "tan": (math.tan, lambda x: _sine(x) / _sine(x, 1)),
    "atan": (math.atan, _atan),
    "asin": (math.asin, _asin),
    "acos": (math.acos, lambda x: pi(getcontext().prec) / 2 - _asin(x) if x != 1 else Decimal(0)),
    "sinh": (math.sinh, _sinh),
    "cosh": (math.cosh, _cosh),
    "tanh": (math.tanh, _tanh),
    "power": (math.pow, fixed_point.power),
}


def check_domain(name: str, arguments: Sequence[Any]) -> None:
    x = arguments[0]
    if name in ("log", "log10") and x <= 0:
        raise UndefinedError(f"the logarithm of {'a negative number' if x < 0 else 'zero'}")
    if name in ("asin", "acos") and abs(x) > 1:
        raise UndefinedError("the arc sine or cosine of a number beyond 1")
    if name == "power" and x <= 0:
        exponent = arguments[1]
        if x < 0 and float(exponent) % 1:
            raise UndefinedError("a negative number to a real power needs its logarithm")
        if x == 0 and exponent <= 0:
            raise UndefinedError("zero to a power that is not positive")


def _as_decimal(value: Any) -> Decimal:
    return Decimal(value) if isinstance(value, Decimal | float) else Decimal(value.decimal())


def guarded(digits: int) -> Context:
    """Return a context with enough guard digits to evaluate a function to that many digits."""
    return Context(prec=digits + _GUARD_DIGITS, Emax=99_999, Emin=-99_999)


def evaluate(name: str, arguments: Sequence[Any], digits: int | None) -> Number:
    in_doubles, in_decimal = FUNCTIONS[name]
    if digits is None:
        try:
            doubles = list(map(float, arguments))
            if doubles[0]:  # a zero may stand for a number below the doubles' range
                return in_doubles(*doubles)
        except (OverflowError, ValueError):
            pass
        digits = 20
    check_domain(name, arguments)
    with localcontext(guarded(digits)):
        return in_decimal(*map(_as_decimal, arguments))
