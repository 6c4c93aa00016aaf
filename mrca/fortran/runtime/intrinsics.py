"""The functions of FORTRAN's own library.

A function of reals takes either precision, and its result is double if its name starts with D or an
argument is double.
"""

import math
import operator
from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import NamedTuple, TypeAlias

from mrca.fortran.runtime.arithmetic import Arithmetic
from mrca.fortran.runtime.complex_numbers import complex_numbers
from mrca.fortran.runtime.words import Words
from mrca.fortran.syntax.tree import Type, quotient
from mrca.machines.elementary import UndefinedError
from mrca.machines.machine import Value
from mrca.machines.modern import IEEE

Function: TypeAlias = Callable[..., Value]
Builder: TypeAlias = Callable[[Arithmetic, Type], Function]
_I, _R, _D = Type.INTEGER, Type.REAL, Type.DOUBLE
_LETTERS = {"I": _I, "R": _R, "D": _D, "C": Type.COMPLEX, "Z": Type.DOUBLE_COMPLEX, "B": Type.BITS}
_PARTS = {Type.COMPLEX: _R, Type.DOUBLE_COMPLEX: _D}
_PAIRS = {part: kind for kind, part in _PARTS.items()}


class Intrinsic(NamedTuple):
    """`build` makes the function for arguments of one type, which is at least `takes`.

    The function's value has that type too, unless `results` maps it to another. It is then converted to
    `gives`, if that is set. An `arity` of None is two or more. One that
    `is_elementary` takes far longer than an operator.
    """

    build: Builder
    takes: Type
    gives: Type | None = None
    arity: int | None = 1
    is_elementary: bool = False
    results: Mapping[Type, Type] = {}

    def result_for(self, kind: Type) -> Type:
        return self.results.get(kind, kind)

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


def _in_doubles(function: Callable[[float], float], arithmetic: Arithmetic, kind: Type) -> Function:
    def value_at(a: Value) -> Value:
        try:
            return arithmetic.machines[kind].number(function(float(a)))
        except ValueError:
            raise UndefinedError("the gamma function of zero or a negative whole number") from None

    return value_at


def _named(function: str) -> Builder:
    return lambda arithmetic, kind: arithmetic.function(function, kind)


def _complex(method: str) -> Builder:
    return lambda arithmetic, kind: getattr(complex_numbers(arithmetic, _PARTS[kind]), method)


def _bitwise(operation: Callable[..., int]) -> Builder:
    return lambda arithmetic, _: arithmetic.words.masking(operation)


def _of_all(operation: Callable[[int, int], int]) -> Builder:
    return _bitwise(lambda *patterns: reduce(operation, patterns))


def _sized(operation: Callable[..., int]) -> Builder:
    """Build a function of bits that needs to know the word."""
    return lambda arithmetic, _: arithmetic.words.masking(partial(operation, arithmetic.words))


def _shifted(words: Words, pattern: int, count: int, direction: int = 1) -> int:
    """Shift to the left, or by a negative count to the right. Zeros come in."""
    places = direction * words.signed(count)
    return pattern << min(places, words.bits) if places >= 0 else pattern >> -places


def _cdc_shifted(words: Words, pattern: int, count: int) -> int:
    """CDC's SHIFT goes round to the left. To the right it copies the sign."""
    if (places := words.signed(count)) < 0:
        return pattern - (pattern > words.largest) * (1 << words.bits) >> -places
    return (pattern << words.bits | pattern) >> words.bits - places % words.bits


def _leading_ones(words: Words, count: int) -> int:
    return -1 << max(0, words.bits - count)


def _field(words: Words, first: int, count: int, pattern: int) -> int:
    """UNIVAC's FLD counts the bits from the left, starting at 0."""
    return (pattern >> max(0, words.bits - first - count)) % (1 << min(count, words.bits))


def _family(
    build: Builder, arity: int | None = 1, results: Mapping[Type, Type] = {}, **names: str
) -> dict[str, Intrinsic]:
    """Name the forms of one function. `IR="FLOAT"` says that FLOAT takes an integer and gives a real."""
    return {
        name: Intrinsic(build, _LETTERS[letters[0]], _LETTERS.get(letters[1:]), arity, results=results)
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
    **_elementary(_named("atan2"), "ATAN2", "DATAN2", arity=2),
    **_elementary(_named("cot"), "COTAN", "DCOTAN"),
    **_elementary(partial(_in_doubles, math.erf), "ERF", "DERF"),
    **_elementary(partial(_in_doubles, math.erfc), "ERFC", "DERFC"),
    **_elementary(partial(_in_doubles, math.gamma), "GAMMA", "DGAMMA"),
    **_elementary(partial(_in_doubles, math.lgamma), "ALGAMA", "DLGAMA"),
    **_family(_always(lambda x, y: (x, y)), 2, _PAIRS, RC="CMPLX", D="DCMPLX"),
    **_family(_always(lambda z: z[0]), 1, _PARTS, C="REAL", Z="DREAL"),
    **_family(_always(lambda z: z[1]), 1, _PARTS, C="AIMAG", Z="DIMAG"),
    **_family(_always(lambda z: (z[0], -z[1])), C="CONJG", Z="DCONJG"),
    **_family(_complex("modulus"), 1, _PARTS, C="CABS", Z="CDABS"),
    **_family(_complex("square_root"), C="CSQRT", Z="CDSQRT"),
    **_family(_of_all(operator.and_), None, B="AND", BI="IAND LAND"),
    **_family(_of_all(operator.or_), None, B="OR", BI="IOR LOR"),
    **_family(_of_all(operator.xor), None, B="XOR", BI="IEOR LXOR"),
    **_family(_bitwise(operator.inv), B="COMPL", BI="NOT LCOMPL"),
    **_family(_bitwise(operator.pos), B="BOOL"),
    **_family(_sized(_cdc_shifted), 2, B="SHIFT"),
    **_family(_sized(_shifted), 2, B="SHFTL", BI="ISHFT"),
    **_family(_sized(partial(_shifted, direction=-1)), 2, B="SHFTR"),
    **_family(_sized(_leading_ones), B="MASK"),
    **_family(_sized(_field), 3, B="FLD"),
}
for _name in ("EXP", "SIN", "COS", "TAN", "ATAN", "SINH", "COSH", "TANH"):
    INTRINSICS |= _elementary(_named(_name.lower()), _name, f"D{_name}")
for _name in ("EXP", "LOG", "SIN", "COS"):
    INTRINSICS[f"C{_name}"] = Intrinsic(_complex(_name.lower()), Type.COMPLEX, is_elementary=True)
    INTRINSICS[f"CD{_name}"] = INTRINSICS[f"C{_name}"]._replace(takes=Type.DOUBLE_COMPLEX)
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
    "REAL": ("FLOAT", "SNGL"),
}


def specific_name(name: str, kinds: set[Type]) -> str:
    """Return the name in `INTRINSICS` for a call with arguments of these types."""
    if any(kind.part for kind in kinds) and (own := {f"C{name}", name} & INTRINSICS.keys()):
        return max(own, key=len)
    return GENERIC_NAMES[name][kinds != {_I}] if name in GENERIC_NAMES else name
