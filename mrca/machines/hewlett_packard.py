"""What the HP 9830A and the HP 9845B have in common: numbers of 12 decimal digits."""

from decimal import ROUND_HALF_UP, Context, Decimal, DivisionByZero, InvalidOperation, Overflow
from functools import cache

from mrca.foundation.decimals import compose

DECIMALS = 11
TRAPS = [DivisionByZero, InvalidOperation, Overflow]
ROOMY = Context(prec=40, rounding=ROUND_HALF_UP, traps=TRAPS)


@cache
def last_place(size: int) -> Decimal:
    """Return the unit of the twelfth digit, if the first one's is 10^size."""
    return compose(1, size - DECIMALS)
