"""The library of IBM's FORTRAN G, bit for bit: what each function does with its argument, good or bad.

A function is single or double as its argument is. The approximations themselves are in `ibm_kernels`.
"""

from collections.abc import Callable
from typing import NamedTuple

from mrca.machines import ibm_kernels as kernels
from mrca.machines.elementary import UndefinedError
from mrca.machines.hexadecimal import SHORT_BITS, Long, R, Register, Short, long, short


class Trouble(NamedTuple):
    """A fault after which G went on. `number` is that of its message, and `cause` is in our own words."""

    number: int
    cause: str
    argument: Register | int | None = None


OVERFLOW = Trouble(207, "overflow: a number is too large for the machine")
UNDERFLOW = Trouble(208, "underflow: a number is too small for the machine")
DIVIDE_CHECK = Trouble(209, "division by zero")
ZERO_BASE = "zero to a power that is not positive"
_DOUBLE_NUMBERS = 10  # a double routine's message has the number of the single one's, plus this
FUNCTIONS = frozenset("exp log log10 sin cos tan atan atan2 asin acos tanh power".split())


def _pick(like: R, single: str, double: str) -> R:
    return like.of(short(single) if isinstance(like, Short) else long(double))


def _either(x: R, single: Callable[..., Short], double: Callable[..., Long], *more: object) -> R:
    return x.of((single if isinstance(x, Short) else double)(x, *more))


def _octant_and_rest(eighths: Long, shift: int = 0) -> tuple[int, Long]:
    """Return the eighth of the circle that an angle is in, and its distance from the nearest axis."""
    whole = int(eighths)
    octant, rest = (whole + shift) % 8, eighths - whole
    return octant, Long.of(1) - rest if octant % 2 else rest


def _is_near_vertical(octant: int) -> bool:
    return octant % 4 in (1, 2)


def refuse(trouble: Trouble) -> None:
    """Make every trouble but underflow an error."""
    if trouble is not UNDERFLOW:
        raise UndefinedError(trouble.cause)


class Library(NamedTuple):
    """`report` is told of each trouble. If it returns, the function goes on as G's did."""

    report: Callable[[Trouble], None]

    def _bad_argument(self, number: int, cause: str, x: Register) -> None:
        self.report(Trouble(number + _DOUBLE_NUMBERS * isinstance(x, Long), cause, x))

    def sqrt(self, x: R) -> R:
        if x < 0:
            self._bad_argument(251, "the square root of a negative number", x)
        return _either(x.size, kernels.short_root, kernels.long_root) if x else x

    def exp(self, x: R) -> R:
        is_single = isinstance(x, Short)
        if Short.of(x) > short("42AEAC4F" if is_single else "42AEAC4E"):
            self._bad_argument(252, OVERFLOW.cause, x)
            return x.largest()
        if Short.of(x) <= short("C2B437E0" if is_single else "C2B437DF"):
            self.report(UNDERFLOW)
            return x.of(0)
        return _either(x, kernels.short_exp, kernels.long_exp)

    def log(self, x: R) -> R:
        if x <= 0:
            self._bad_argument(253, f"the logarithm of {'a negative number' if x else 'zero'}", x)
        return _either(x.size, kernels.short_log, kernels.long_log) if x else -x.largest()

    def log10(self, x: R) -> R:
        natural = self.log(x)
        return natural * _pick(x, "406F2DED", "406F2DEC549B943A") if x else natural

    def _is_too_many_turns(self, number: int, x: Register) -> bool:
        if is_too_many := x.size >= _pick(x, "45C90FDA", "4DC90FDA00000000"):
            self._bad_argument(number, "an angle so large that its digits do not tell its direction", x)
        return is_too_many

    def _sine(self, x: R, octants_ahead: int) -> R:
        if self._is_too_many_turns(254, x):
            return _pick(x, "40B504F3", "40B504F333F9DE70")
        octant, rest = _octant_and_rest(kernels.eighths_of_a_turn(x.size), octants_ahead)
        size = (kernels.cosine if _is_near_vertical(octant) else kernels.sine)(x.of(rest))
        return -size if octant >= 4 else size

    def sin(self, x: R) -> R:
        return self._sine(x, 4 if x < 0 else 0)

    def cos(self, x: R) -> R:
        return self._sine(x, 2)

    def tan(self, x: R) -> R:
        if self._is_too_many_turns(258, x):
            return x.of(1)
        eighths = kernels.eighths_of_a_turn(x.size)
        octant, rest = _octant_and_rest(eighths)
        rise, run = kernels.tangent_as_ratio(x.of(rest))
        if _is_near_vertical(octant):
            if x.of(rest) <= x.chopped(8, x.of(eighths).exponent):
                self._bad_argument(259, "the tangent of a right angle", x)
                return x.largest()
            rise, run = run, rise
        return -(rise / run) if (octant % 4 >= 2) != (x < 0) else rise / run

    def atan(self, x: R) -> R:
        return kernels.arc_tangent(x.size).signed_like(x)

    def atan2(self, y: R, x: R) -> R:
        if not x and not y:
            self._bad_argument(255, "the angle of the point (0, 0)", x)
            return x
        # The first words' difference tells a quotient that is too large or too small to matter.
        excess = Short.of(y.size).word - Short.of(x.size).word
        far = x.machine.bits // x.machine.digit_bits << SHORT_BITS
        if not x or excess > far:
            return _pick(x, "411921FB", "411921FB54442D18").signed_like(y)
        angle = x.of(0) if x < 0 and excess < -far else kernels.arc_tangent(y.size / x.size)
        return (_pick(x, "413243F7", "413243F6A8885A31") - angle if x < 0 else angle).signed_like(y)

    def _is_beyond_one(self, x: Register) -> bool:
        if is_beyond := x.size > 1:
            self._bad_argument(257, "the arc sine or cosine of a number beyond 1", x)
        return is_beyond

    def asin(self, x: R) -> R:
        if self._is_beyond_one(x):
            return x.of(0)
        return _either(x.size, kernels.short_arc, kernels.long_arc, False).signed_like(x)

    def acos(self, x: R) -> R:
        if self._is_beyond_one(x):
            return x.of(0)
        angle = _either(x.size, kernels.short_arc, kernels.long_arc, True)
        return _pick(x, "413243F7", "413243F6A8885A30") - angle if x < 0 else angle

    def tanh(self, x: R) -> R:
        if kernels.is_tiny(x):
            return x
        return _either(x.size, kernels.short_tanh, kernels.long_tanh).signed_like(x)

    def power(self, x: R, y: R) -> R:
        if not x:
            return self.power_of_zero(x, y, 244)
        return self.exp(self.log(x) * y) if y else x.of(1)

    def power_of_zero(self, zero: R, exponent: Register | int, number: int = 242) -> R:
        """`number` is that of the message in single precision. The next is that in double."""
        if exponent <= 0:
            self.report(Trouble(number + isinstance(zero, Long), ZERO_BASE, exponent))
        return zero
