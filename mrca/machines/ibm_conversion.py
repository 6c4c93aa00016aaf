"""How IBM's FORTRAN G converted between decimal and hexadecimal. It scaled in chopped long arithmetic."""

from decimal import Decimal

from mrca.foundation.decimals import compose, decompose
from mrca.machines.hexadecimal import LONG_BITS, Long, long

_POWERS_OF_TEN = {n: Long.of(10**n) for n in range(21)} | {
    30: long("59C9F2C9CD04674F"),
    40: long("621D6329F1C35CA5"),
    50: long("6A446C3B15F99267"),
    60: long("729F4F2726179A23"),
    70: long("7B172EBAD6DDC73C"),
    -1: long("401999999999999A"),
    -2: long("3F28F5C28F5C28F6"),
    -3: long("3E4189374BC6A7F0"),
    -4: long("3D68DB8BAC710CB2"),
    -5: long("3CA7C5AC471B4784"),
    -6: long("3C10C6F7A0B5ED8D"),
    -7: long("3B1AD7F29ABCAF48"),
    -8: long("3A2AF31DC4611873"),
    -9: long("3944B82FA09B5A52"),
    -20: long("302F394219248446"),
    -30: long("2814484BFEEBC2A1"),
    -40: long("1F8B61313BBABCF9"),
    -50: long("173BDCF495A97046"),
    -60: long("0F19B604AAACA62B"),
    -70: long("06B0AF48EC79AD21"),
}
_HIGHEST_POWER = 75  # of ten, that the machine can hold
_FIRST_DIVISION = 19  # a number with a lower power than that is first divided by this power of ten
_GATHERED_BITS, _GATHERED_DIGITS = 63, 19

# Output starts with one of these powers of ten, chosen by the characteristic divided by 8.
_COARSE_POWERS = (70, 60, 50, 40, 40, 30, 20, 10, 0, -9, -20, -30, -40, -50, -60, -70)
# It goes on with these, chosen by the exponent of 16.
_FINE_POWERS = {-6: 8, -5: 7, -4: 6, -3: 4, -2: 3, -1: 2, 1: -1, 2: -2, 3: -3, 4: -4, 5: -5, 6: -7, 7: -8}
_ROUNDING = Long.of(4).scaled(-14)


def from_decimal(value: Decimal, is_constant: bool = False) -> Long:
    """Convert an input field, or a constant of the source. A single is this result chopped."""
    digits, power = _gathered(value.copy_abs())
    if is_constant and digits >> LONG_BITS:
        digits &= ~0xFF
    size = _scaled(Long.of(digits), power)
    return -size if value < 0 else size


def _gathered(size: Decimal) -> tuple[int, int]:
    """Return the digits that fit a doubleword, and the power of ten that goes with them."""
    digits, power = decompose(size)
    dropped = max(0, size.adjusted() + 1 - power - _GATHERED_DIGITS)
    digits, power = digits // 10**dropped, power + dropped
    # The last digit was taken only if ten times those before it left the sign bit clear.
    return (digits // 10, power + 1) if digits // 10 * 10 >> _GATHERED_BITS else (digits, power)


def _scaled(size: Long, power: int) -> Long:
    while size and power < -_HIGHEST_POWER:
        size, power = size / _POWERS_OF_TEN[_FIRST_DIVISION], power + _FIRST_DIVISION
    if not size:
        return size
    if power > _HIGHEST_POWER:
        raise OverflowError
    units = abs(power) % 10
    scale = _POWERS_OF_TEN[units] * _POWERS_OF_TEN[abs(power) - units]
    return size / scale if power < 0 else size * scale


def to_decimal(value: Long) -> Decimal:
    """Return the 15 or 16 digits that a FORMAT then rounds."""
    if not value:
        return Decimal(0)
    fraction, power = _as_fraction(value.size)
    if power <= _HIGHEST_POWER:
        fraction += _ROUNDING
        if fraction >= 1:
            fraction, power = fraction * _POWERS_OF_TEN[-1], power + 1
    digits = (fraction * _POWERS_OF_TEN[7]).units(-8) * 10**9 // 16**8
    return compose(-digits if value < 0 else digits, power - 16)


def _as_fraction(size: Long) -> tuple[Long, int]:
    """Multiply by powers of ten until the exponent of 16 is 0. Also return the power that undoes that."""
    total = _COARSE_POWERS[size.characteristic // 8]
    size *= _POWERS_OF_TEN[total]
    while size.e:
        power = _FINE_POWERS.get(size.e, 9 if size.e < 0 else -9)
        if size.e in (-4, 5) and size.significand >> LONG_BITS - 1:
            power -= 1
        size, total = size * _POWERS_OF_TEN[power], total + power
    return size, -total
