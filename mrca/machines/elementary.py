"""Elementary functions, and the faults that arithmetic can raise.

`evaluate` works out any of `FUNCTIONS`: in doubles where those are enough, and otherwise in decimal.
"""

import decimal
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Context, Decimal, getcontext, localcontext
from functools import cache, lru_cache
from itertools import accumulate
from typing import Any

from mrca.foundation.decimals import UNROUNDED, Number
from mrca.foundation.diagnostics import DeckError, Place, Report


class UndefinedError(ArithmeticError):
    """An argument outside a function's domain."""


def cause_of(fault: ArithmeticError) -> str:
    """Word an arithmetic fault for a message."""
    if isinstance(fault, UndefinedError):
        return str(fault)
    if isinstance(fault, OverflowError | decimal.Overflow) or "overflow" in str(fault):
        return "overflow: a number is too large for the machine"
    return "division by zero"


@contextmanager
def reporting_faults(report: Report, place: Place, doing: str = "") -> Iterator[None]:
    """Report an error that stops the block, and go on after it. An arithmetic fault is put at `place`."""
    try:
        yield
    except DeckError as error:
        report.add(error.diagnostic)
    except ArithmeticError as fault:
        report.error(place, f"{cause_of(fault)}, {doing}" if doing else cause_of(fault))


# exp, log and powers to 140 digits, in binary fixed point, some ten times as fast as `decimal`'s own.
#
# For exp, the power of ten is split off. The leading bits of the rest index tables of exponentials, and what
# remains is so small that a short series finishes. The logarithm starts from a double's, and one exponential
# tells how far off that is. Whatever lies outside their comfortable range is left to `decimal`.

_BITS, _DIGITS = 500, 150  # 500 bits hold about as much as 150 decimal digits
_ONE, _DECIMAL_ONE = 1 << _BITS, 10**_DIGITS
_MOST_DIGITS = 135  # a caller that wants more digits gets `decimal`'s own functions
_TABLES, _INDEX_BITS = 8, 9
_WHOLE_BITS = 2  # the argument left after splitting off the power of ten is below ln 10, so below 2^2
_SERIES_TERMS = 7  # enough for exp of what the tables leave over, which is below 2^-70
_LOG_TERMS = 11  # enough for the series that corrects a logarithm worked out in doubles
_LARGEST_ARGUMENT = 10_000
_NEAR_ONE = Decimal("0.99999"), Decimal("1.00001")  # between these, a logarithm is too small for fixed point
_WORKING = Context(prec=_DIGITS + 5)
_SCALE = Decimal(_ONE)
_RECIPROCAL_FACTORIALS = [_ONE // math.factorial(k) for k in reversed(range(_SERIES_TERMS))]


def _fixed(x: Decimal) -> int:
    return int(_WORKING.multiply(x, _SCALE))


def _decimal(fixed: int, decades: int = 0) -> Decimal:
    return Decimal(fixed * _DECIMAL_ONE >> _BITS).scaleb(decades - _DIGITS)


@cache
def _ln_10() -> int:
    return _fixed(_WORKING.ln(10))


@cache
def _tables() -> list[tuple[int, list[int]]]:
    """Return each group of bits' position, and the exponential of each value that the group can have."""
    tables = []
    for k in range(1, _TABLES + 1):
        place = k * _INDEX_BITS - _WHOLE_BITS
        steps = [_fixed(_WORKING.exp(Decimal(2.0**-place)))] * (2**_INDEX_BITS - 1)
        tables.append((_BITS - place, list(accumulate(steps, lambda a, b: a * b >> _BITS, initial=_ONE))))
    return tables


def _small_exp(x: int) -> int:
    """Return the exponential of an x from 0 up to 4."""
    tables, last_index = _tables(), 2**_INDEX_BITS - 1
    rest, result = x & (1 << tables[-1][0]) - 1, 0
    for coefficient in _RECIPROCAL_FACTORIALS:
        result = (result * rest >> _BITS) + coefficient
    for position, table in tables:
        result = result * table[x >> position & last_index] >> _BITS
    return result


def _exp(x: int) -> Decimal:
    decades, rest = divmod(x, _ln_10())
    return _decimal(_small_exp(rest), decades)


# Logarithms are cached, since a fit raises the same data to a new power at every step.
@lru_cache(maxsize=2**15)
def _log(x: Decimal) -> int:
    decades = x.adjusted()
    mantissa = x.scaleb(-decades, UNROUNDED)
    guess = int(math.ldexp(math.log(mantissa), _BITS))
    excess, series = (_fixed(mantissa) << _BITS) // _small_exp(guess) - _ONE, 0
    for k in range(_LOG_TERMS, 0, -1):
        series = (_ONE // k - series) * excess >> _BITS
    return decades * _ln_10() + guess + series


def exp(x: Decimal) -> Decimal:
    if not x or x.copy_abs() > _LARGEST_ARGUMENT or getcontext().prec > _MOST_DIGITS:
        return x.exp()
    return _exp(_fixed(x))


def log(x: Decimal) -> Decimal:
    if _NEAR_ONE[0] < x < _NEAR_ONE[1] or getcontext().prec > _MOST_DIGITS:
        return x.ln()
    return _decimal(_log(x))


@lru_cache(maxsize=16)
def _fractional_exponent(y: Decimal) -> int | None:
    return _fixed(y) if y.copy_abs() < _LARGEST_ARGUMENT and y != int(y) else None


def power(x: Decimal, y: Decimal) -> Decimal:
    exponent = _fractional_exponent(y)
    if exponent is None or x <= 0 or getcontext().prec > _MOST_DIGITS:
        return x**y
    logarithm = _log(x) * exponent >> _BITS
    return _exp(logarithm) if abs(logarithm >> _BITS) < _LARGEST_ARGUMENT else x**y


# The other functions, by their series in decimal.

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


# Each function in doubles, and in decimal.
FUNCTIONS: dict[str, tuple[Callable[..., float], Callable[..., Decimal]]] = {
    "exp": (math.exp, exp),
    "log": (math.log, log),
    "log10": (math.log10, Decimal.log10),
    "sin": (math.sin, _sine),
    "cos": (math.cos, lambda x: _sine(x, 1)),
    "tan": (math.tan, lambda x: _sine(x) / _sine(x, 1)),
    "cot": (lambda x: 1 / math.tan(x), lambda x: _sine(x, 1) / _sine(x)),
    "atan": (math.atan, _atan),
    "asin": (math.asin, _asin),
    "acos": (math.acos, lambda x: pi(getcontext().prec) / 2 - _asin(x) if x != 1 else Decimal(0)),
    "sinh": (math.sinh, _sinh),
    "cosh": (math.cosh, _cosh),
    "tanh": (math.tanh, _tanh),
    "power": (math.pow, power),
}


def check_domain(name: str, arguments: Sequence[Any]) -> None:
    x = arguments[0]
    if name in ("log", "log10") and x <= 0:
        raise UndefinedError(f"the logarithm of {'a negative number' if x < 0 else 'zero'}")
    if name == "cot" and not x:
        raise ZeroDivisionError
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
