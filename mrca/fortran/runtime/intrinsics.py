"""The functions of FORTRAN's own library.

A function of reals takes either precision, and its result is double if its name starts with D or an
argument is double.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import NamedTuple, TypeAlias

from mrca.fortran.runtime.arithmetic import Arithmetic
from mrca.fortran.syntax.tree import Type, quotient
from mrca.machines.elementary import UndefinedError, pi
from mrca.machines.machine import Value
from mrca.machines.modern import IEEE, PRECISE

Function: TypeAlias = Callable[..., Value]
Builder: TypeAlias = Callable[[Arithmetic, Type], Function]
_I, _R, _D = Type.INTEGER, Type.REAL, Type.DOUBLE
_PI_DIGITS = 130


class Intrinsic(NamedTuple):
    """`build` makes the function for arguments of one type, which is at least `takes`.

    `gives` is the result's type if that is another. An `arity` of None is two or more. One that
    `is_elementary` takes far longer than an operator.
    """

    build: Builder
    takes: Type
    gives: Type | None = None
    arity: int | None = 1
    is_elementary: bool = False

    def accepts(self, count: int) -> bool:
        return count == self.arity if self.arity else count >= 2


def _always(function: Function) -> Builder:
    return lambda _arithmetic, _kind: function


def _truncation(arithmetic: Arithmetic, kind: Type) -> Function:
    return lambda a: arithmetic.machines[kind].number(int(a))


def _remainder(arithmetic: Arithmetic, kind: Type) -> Function:
    if kind is _I:
        return lambda a, b: a - quotient(a, b) * b
    machine, truncated = arithmetic.machines[kind], _truncation(arithmetic, kind)
    if isinstance(machine, type(IEEE)):  # IEEE 754 defines the remainder as exact
        return lambda a, b: math.fmod(a, b) if b else a / b
    add, mul, div = arithmetic.real_operations(kind)
    return lambda a, b: add(a, -mul(truncated(div(a, b)), b))


def _excess(arithmetic: Arithmetic, kind: Type) -> Function:
    if kind is _I:
        return lambda a, b: arithmetic.whole(max(a - b, 0))
    add, zero = arithmetic.real_operations(kind)[0], arithmetic.zeros[kind]
    return lambda a, b: add(a, -b) if a > b else zero


def _angle(arithmetic: Arithmetic, kind: Type) -> Function:
    """Unless the machine's own ATAN2 is known, work it out in decimal, so that it is rounded only once."""
    machine = arithmetic.machines[kind]
    if "atan2" in machine.known_functions:
        return arithmetic.function("atan2", kind)

    def angle(y: Value, x: Value) -> Value:
        if not x and not y:
            raise UndefinedError("the angle of the point (0, 0)")
        rise, run = machine.to_decimal(y), machine.to_decimal(x)
        with PRECISE.running():
            half_turn = pi(_PI_DIGITS).copy_sign(Decimal(-1 if rise < 0 else 1))
            exact = PRECISE.function("atan", rise / run) + half_turn * (run < 0) if run else half_turn / 2
        return machine.number(exact)

    return angle


def _in_doubles(function: Callable[[float], float], arithmetic: Arithmetic, kind: Type) -> Function:
    def value_at(a: Value) -> Value:
        try:
            return arithmetic.machines[kind].number(function(float(a)))
        except ValueError:
            raise UndefinedError("the gamma function of zero or a negative whole number") from None

    return value_at


def _named(function: str) -> Builder:
    return lambda arithmetic, kind: arithmetic.function(function, kind)


def _family(build: Builder, arity: int | None = 1, **names: str) -> dict[str, Intrinsic]:
    """Name the forms of one function. `IR="FLOAT"` says that FLOAT takes an integer and gives a real."""
    types = {"I": _I, "R": _R, "D": _D}
    return {
        name: Intrinsic(build, types[letters[0]], types.get(letters[1:]), arity)
        for letters, spellings in names.items()
        for name in spellings.split()
    }


def _elementary(build: Builder, single: str, double: str = "", arity: int = 1) -> dict[str, Intrinsic]:
    family = _family(build, arity, R=single, D=double)
    return {name: intrinsic._replace(is_elementary=True) for name, intrinsic in family.items()}


INTRINSICS = {
    **_family(_always(abs), I="IABS", R="ABS", D="DABS"),
    **_family(_always(lambda a: a), IR="FLOAT", ID="DFLOAT", RI="INT IFIX", DI="IDINT", DR="SNGL", RD="DBLE"),
    **_family(_truncation, R="AINT", D="DINT"),
    **_family(_remainder, 2, I="MOD", R="AMOD", D="DMOD"),
    **_family(_always(lambda a, b: -abs(a) if b < 0 else abs(a)), 2, I="ISIGN", R="SIGN", D="DSIGN"),
    **_family(_excess, 2, I="IDIM", R="DIM", D="DDIM"),
    **_family(_always(max), None, I="MAX0", IR="AMAX0", R="AMAX1", RI="MAX1", D="DMAX1"),
    **_family(_always(min), None, I="MIN0", IR="AMIN0", R="AMIN1", RI="MIN1", D="DMIN1"),
    **_family(_named("sqrt"), R="SQRT", D="DSQRT"),
    **_elementary(_named("log"), "ALOG", "DLOG"),
    **_elementary(_named("log10"), "ALOG10", "DLOG10"),
    **_elementary(_named("asin"), "ASIN ARSIN", "DASIN DARSIN"),
    **_elementary(_named("acos"), "ACOS ARCOS", "DACOS DARCOS"),
    **_elementary(_angle, "ATAN2", "DATAN2", arity=2),
    **_elementary(_named("cot"), "COTAN", "DCOTAN"),
    **_elementary(partial(_in_doubles, math.erf), "ERF"),
    **_elementary(partial(_in_doubles, math.erfc), "ERFC"),
    **_elementary(partial(_in_doubles, math.gamma), "GAMMA"),
    **_elementary(partial(_in_doubles, math.lgamma), "ALGAMA"),
}
for _name in ("EXP", "SIN", "COS", "TAN", "ATAN", "SINH", "COSH", "TANH"):
    INTRINSICS |= _elementary(_named(_name.lower()), _name, f"D{_name}")
# Later FORTRANs chose by the arguments' type. Each pair is the function for integers, and that for reals.
GENERIC_NAMES = {
    "ABS": ("IABS", "ABS"),
    "MOD": ("MOD", "AMOD"),
    "SIGN": ("ISIGN", "SIGN"),
    "MAX": ("MAX0", "AMAX1"),
    "MIN": ("MIN0", "AMIN1"),
    "LOG": ("ALOG", "ALOG"),
    "LOG10": ("ALOG10", "ALOG10"),
    "DBLE": ("DFLOAT", "DBLE"),
}
