"""The System/360's short and long numbers with Python's operators, in which IBM's routines are written.

Every operation chops as the machine did. It has the precision of its left operand, to which the right one is
converted first. Underflow gives zero, and overflow raises OverflowError.
"""

from fractions import Fraction
from functools import cache
from typing import ClassVar, Self, TypeVar

from mrca.machines.dyadic import Dyadic, DyadicMachine, shifted_toward_zero

DIGIT_BITS, RADIX = 4, 16
SHORT_BITS, LONG_BITS = 6 * DIGIT_BITS, 14 * DIGIT_BITS
RANGE = (-65 * DIGIT_BITS, 63 * DIGIT_BITS)
_EXCESS = 64  # a word's characteristic is its exponent plus this
R = TypeVar("R", bound="Register")


class GuardDigitMachine(DyadicMachine):
    """In a sum, the smaller operand is chopped one hexadecimal digit past the larger's last place."""

    digit_bits = DIGIT_BITS

    def _aligned_sum(self, larger: Dyadic, smaller: Dyadic) -> Dyadic:
        guarded = shifted_toward_zero(smaller.significand * RADIX, larger.exponent - smaller.exponent)
        return self.chop(larger.significand * RADIX + guarded, larger.exponent - DIGIT_BITS)


class Register(Dyadic):
    """The number f * 16^e, where f is at least 1/16 and less than 1 in size."""

    __slots__ = ()
    machine: ClassVar[GuardDigitMachine]

    @classmethod
    def of(cls, value: Dyadic | float | Fraction) -> Self:
        """Chop a binary number to this precision."""
        if isinstance(value, cls):
            return value
        if isinstance(value, Dyadic):
            return cls.chopped(value.significand, value.exponent)
        numerator, denominator = value.as_integer_ratio()
        return cls.chopped(numerator, 1 - denominator.bit_length())

    @classmethod
    def chopped(cls, significand: int, exponent: int) -> Self:
        """Chop significand * 2^exponent."""
        return cls._holding(cls.machine.chop(significand, exponent))

    @classmethod
    def _holding(cls, result: Dyadic) -> Self:
        """Take a result of `machine`, which needs no more chopping."""
        return cls(result.significand, result.exponent)

    @classmethod
    def from_word(cls, word: int) -> Self:
        """Read a sign bit, a characteristic of 7 bits, and the fraction."""
        bits = cls.machine.bits
        head, fraction = divmod(word, 1 << bits)
        is_negative, characteristic = divmod(head, 2 * _EXCESS)
        exponent = DIGIT_BITS * (characteristic - _EXCESS) - bits
        return cls.chopped(-fraction if is_negative else fraction, exponent)

    @classmethod
    def largest(cls) -> Self:
        return cls.from_word((2 * _EXCESS << cls.machine.bits) - 1)

    @property
    def e(self) -> int:
        return (self.exponent + self.machine.bits) // DIGIT_BITS if self else -_EXCESS

    @property
    def characteristic(self) -> int:
        return self.e + _EXCESS

    @property
    def word(self) -> int:
        head = 2 * _EXCESS * (self < 0) + self.characteristic
        return head << self.machine.bits | abs(self.significand)

    def scaled(self, digits: int) -> Self:
        """Multiply by 16^digits."""
        return self.chopped(self.significand, self.exponent + DIGIT_BITS * digits)

    def units(self, digits: int) -> int:
        """Return how many whole times 16^digits goes into this number."""
        return int(Dyadic(self.significand, self.exponent - DIGIT_BITS * digits))

    @property
    def size(self) -> Self:
        return -self if self.significand < 0 else self

    def signed_like(self, other: Dyadic) -> Self:
        return -self.size if other < 0 else self.size

    def __add__(self, other: "Register | float") -> Self:
        return self._holding(self.machine.scalar_operations()[0](self, self.of(other)))

    def __sub__(self, other: "Register | float") -> Self:
        return self + -other

    def __mul__(self, other: "Register | float") -> Self:
        other = self.of(other)
        return self.chopped(self.significand * other.significand, self.exponent + other.exponent)

    def __truediv__(self, other: "Register | float") -> Self:
        return self._holding(self.machine.scalar_operations()[2](self, self.of(other)))

    def __neg__(self) -> Self:
        return type(self)(-self.significand, self.exponent)


class Short(Register):
    __slots__ = ()
    machine = GuardDigitMachine(SHORT_BITS, RANGE)

    def times(self, other: "Short") -> "Long":
        """Return the exact product, which is long."""
        return Long.of(self) * other

    def with_low_word(self, low: int) -> "Long":
        return Long.from_word(self.word << 32 | low)


class Long(Register):
    __slots__ = ()
    machine = GuardDigitMachine(LONG_BITS, RANGE)


@cache
def short(word: str) -> Short:
    return Short.from_word(int(word, 16))


@cache
def long(word: str) -> Long:
    return Long.from_word(int(word, 16))
