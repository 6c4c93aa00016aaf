"""exp, log and powers to 140 digits, in binary fixed point, some ten times as fast as `decimal`'s own.

For exp, the power of ten is split off. The leading bits of the rest index tables of exponentials, and what
remains is so small that a short series finishes. The logarithm starts from a double's, and one exponential
tells how far off that is. Whatever lies outside their comfortable range is left to `decimal`.
"""

import math
from decimal import Context, Decimal, getcontext
from functools import cache, lru_cache
from itertools import accumulate

from mrca.foundation.decimals import UNROUNDED

_BITS, _DIGITS = 500, 150  # which are about the same precision
_ONE, _DECIMAL_ONE = 1 << _BITS, 10**_DIGITS
_MOST_DIGITS = 135  # that a caller may ask for
_TABLES, _INDEX_BITS = 8, 9
_WHOLE_BITS = 2  # of a number up to ln 10
_SERIES_TERMS = 7  # of a rest below 2^-70
_LOG_TERMS = 11  # of a double's error
_LARGEST_ARGUMENT = 10_000
_NEAR_ONE = Decimal("0.99999"), Decimal("1.00001")  # where a logarithm is too small for fixed point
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


# A fit raises the same data to a new power at every step.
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
