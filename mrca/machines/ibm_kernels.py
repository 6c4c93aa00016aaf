"""The approximations inside FORTRAN G's library, each for an argument that is in its range.

`ibm_library` checks the arguments and chooses among these. Constants are the machine's own words, and the
order of the operations matters, since each of them chops. The single and double routines differ in method,
so most are here twice.
"""

from functools import reduce

from mrca.machines.hexadecimal import DIGIT_BITS, SHORT_BITS, Long, R, Register, Short, long, short


def _words(like: R, words: str) -> list[R]:
    return [like.of((short if isinstance(like, Short) else long)(word)) for word in words.split()]


def _polynomial(w: R, coefficients: str) -> R:
    """The highest power's coefficient comes first."""
    return reduce(lambda total, coefficient: total * w + coefficient, _words(w, coefficients))


def _continued_fraction(w: R, terms: str) -> R:
    """The innermost term comes first, and then a numerator and a term for each level."""
    innermost, *levels = _words(w, terms)
    value = innermost + w
    for numerator, term in zip(levels[::2], levels[1::2], strict=True):
        value = numerator / value + term + w
    return value


def is_tiny(x: Register) -> bool:
    """Tell whether the square is too small to count beside 1."""
    return Short.of(x.size) <= short("3E100000" if isinstance(x, Short) else "3A100000")


# Square roots of positive numbers: a first guess, and Newton's steps.


def _newton_step(guess: R, x: Register) -> R:
    return (guess.of(x) / guess + guess) / 2


def short_root(x: Short) -> Short:
    half, is_odd = divmod(x.characteristic, 2)
    constant, numerator = (0x216B9F41, 0x527E8) if is_odd else (0x21AE7D01, 0x149FA2)
    guess = Short.from_word((half << 24) + constant - (numerator << 32) // (0xD73F185 + 16 * x.significand))
    last_place = Short.chopped(1, guess.exponent)
    root = _newton_step(guess, x)
    quotient = x / root
    return (root + last_place - quotient) / 2 + quotient


def long_root(x: Long) -> Long:
    half = -(-x.e // 2)
    guess = ((Short.of(x.scaled(-x.e)) + short("40423A2A")) * short("40385F07")).scaled(half)
    if x.e % 2 == 0:
        guess += guess
        guess += guess
    root = _newton_step(Long.of(_newton_step(_newton_step(guess, x), x)), x)
    correction = ((x / root - root) / 2).units(half - 15)
    return Long.of(-(-correction // 16)).scaled(half - 14) + root


# Exponentials. The argument is split into powers of 16 and of 2, and a small rest.


def short_exp(x: Short) -> Short:
    """This routine works in fixed point."""
    halvings = (Long.of(x.size) * long("415C551D94AE0BF8")).units(-7)  # with 30 bits after the point
    if x > 0 and halvings:
        halvings = -halvings - 1
    digits, bits, rest = halvings >> 32, halvings >> 30 & 3, halvings % 2**30 // 4
    square, square_low = divmod(rest * rest, 2**32)
    shifted = square + 0x576AE119
    divisor = (((0x269F8E6B << 32) + square_low) // shifted - rest) // 2
    divisor += (-0x46FA6FFD * square >> 32) - 0x4FA3031D
    quotient = -(((rest // 4 << 32) + shifted) // -divisor)  # toward zero, since the divisor is negative
    fraction = (quotient // 32 + 2**25) >> bits
    return Short.chopped((fraction + 1) // 2, -SHORT_BITS - DIGIT_BITS * digits)


_SIXTEENTH_HALVINGS = """
4110000000000000 40F5257D152486CD 40EAC0C6E7DD243A 40E0CCDEEC2A94E1
40D744FCCAD69D6B 40CE248C151F8481 40C5672A115506DB 40BD08A39F580C37
40B504F333F9DE65 40AD583EEA42A14B 40A5FED6A9B15139 409EF5326091A112
409837F0518DB8AA 4091C3D373AB11C4 408B95C1E3EA8BD7 4085AAC367CC487C
""".split()  # 2^(-j/16)


def _sixteenths_and_rest(x: Long) -> tuple[int, Long]:
    """Split x into a rest just below zero, less so many sixteenths of ln 2."""
    ln2, ln2_rest, sixteenth = short("40B17218"), long("B982E308654361C4"), long("3FB17217F7D1CF7A")
    count = -(Short.of(x) / ln2).units(-1)
    doublings = Short.of(-count).scaled(-1)
    rest = x - doublings.times(ln2) - Long.of(doublings) * ln2_rest
    if rest <= -sixteenth:
        return count + 1, rest + sixteenth
    while rest > 0:
        count, rest = count - 1, rest - sixteenth
    return count, rest


def long_exp(x: Long) -> Long:
    count, rest = _sixteenths_and_rest(x)
    series = Short.of(rest).times(short("3E591893")) + long("3F2220559A15E158")
    for coefficient in _words(rest, "3FAAAA9D6AC1D734 402AAAAAA794AA99 407FFFFFFFFAB64A 40FFFFFFFFFFFCFC"):
        series = series * rest + coefficient
    factor = long(_SIXTEENTH_HALVINGS[count % 16])
    value = (rest if rest.size < long("3210000000000000") else series * rest * factor) + factor
    for _ in range(count // 16 % 4):
        value /= 2
    return value.scaled(-(count // 64))


# Logarithms of positive numbers.


def _doublings_and_ratio(x: R) -> tuple[int, R]:
    """Return n and z, where x is 2^n times (2 + z) / (2 - z), and z is small."""
    length = x.significand.bit_length()
    doublings, mantissa, centre = x.exponent + length, x.chopped(x.significand, -length), 1.0
    if Short.of(mantissa) <= short("40B504F3"):
        doublings, centre = doublings - 1, 0.5
    return doublings, (mantissa - centre) / (mantissa / 2 + centre / 2)


def short_log(x: Short) -> Short:
    doublings, z = _doublings_and_ratio(x)
    w = z * z
    correction = (w * short("408D8BC7") / (short("416A298C") - w)).times(z)
    rounded = z.with_low_word(0xF0000000) if z else Long.of(0)
    return Short.of(Short.of(doublings).times(short("40B17219")) + (rounded + correction))


def long_log(x: Long) -> Long:
    doublings, z = _doublings_and_ratio(x)
    w = z * z
    series = _continued_fraction(
        w, "C158FA4E0E40C0A5 C12A017578F548D1 C16F2A64DDFCC1FD C38E5A1C55CEB1C4 422FC604E13C20FE"
    )
    return Long.of(doublings) * long("40B17217F7D1CF7B") + (series * long("3DDABB6C9F18C6DD") * w * z + z)


# Sines, cosines and tangents of r eighths of a turn, for r from 0 to 1.

_SINE: dict[type, str] = {
    Short: "BD25B368 3EA32F62 C014ABBC 40C90FDB",
    Long: """3778FCE0E5AD1685 B978C01C6BEF8CB3 3B541E0BF684B527 BD265A599C5CB632 3EA335E33BAC3FBD
          C014ABBCE625BE41 40C90FDAA22168C2""",
}
_COSINE: dict[type, str] = {
    Short: "BE14F17D 3F40ED0F C04EF4EE 41100000",
    Long: """B66C992E84B6AA37 387E731045017594 BA69B47B1E41AEF6 3C3C3EA0D06ABC29 BE155D3C7E3C90F8
          3F40F07C206D6AB1 C04EF4F326F91777 4110000000000000""",
}


def eighths_of_a_turn(size: Register) -> Long:
    if isinstance(size, Long):
        return size / long("40C90FDAA22168C2")
    eighths = Long.of(size) * long("41145F306DC9C883")
    return Long.of(eighths.units(-8)).scaled(-8) if eighths >= 1 else eighths


def _square_unless_tiny(r: R) -> R:
    return r.of(0) if is_tiny(r) else r * r


def sine(r: R) -> R:
    return _polynomial(_square_unless_tiny(r), _SINE[type(r)]) * r


def cosine(r: R) -> R:
    return _polynomial(_square_unless_tiny(r), _COSINE[type(r)])


def tangent_as_ratio(r: R) -> tuple[R, R]:
    w = r * r
    if isinstance(r, Short):
        return (w / 2 + short("C1875FDC")) * r, _polynomial(w / 2, "C028C93F 415B40FD C1AC5D33")
    return (
        _polynomial(w, "4110000000000000 C325FD4A87357CAF 44AFFA6393159226 C58AFDD0A41992D4") * r,
        _polynomial(w, "422376F171F72282 C41926DBBB1F469B 4532644B1E45A133 C5B0F82C871A3B68"),
    )


# Arc tangents, of numbers that are not negative.

_ROOT_3_LESS_1_AND_ROOT_3: dict[type, str] = {
    Short: "40BB67AF 411BB67B",
    Long: "40BB67AE8584CAA8 411BB67AE8584CAB",
}
# 0, pi/6, -pi/2 and -pi/3. For the sake of another digit, the last two doubles are 1 too large.
_SECTOR_ANGLES: dict[type, str] = {
    Short: "00000000 40860A92 C11921FB C110C152",
    Long: "0000000000000000 40860A91C16B9B2C C0921FB54442D184 BFC152382D736574",
}


def arc_tangent(t: R) -> R:
    sector = 0
    if Short.of(t) > 1:
        t, sector = t.of(1) / t, 2
    if is_tiny(t):
        angle = t
    elif Short.of(t) > short("40449851"):  # the tangent of 15 degrees
        less_one, root_3 = _words(t, _ROOT_3_LESS_1_AND_ROOT_3[type(t)])
        angle, sector = _small_arc_tangent((t * less_one - 1 + t) / (t + root_3)), sector + 1
    else:
        angle = _small_arc_tangent(t)
    angle += _words(t, _SECTOR_ANGLES[type(t)])[sector]
    return (angle - 1 if isinstance(t, Long) and sector >= 2 else angle).size


def _small_arc_tangent(t: R) -> R:
    w = t * t
    if isinstance(t, Short):
        return (w * short("BFD35F49") + short("408F239C") / (w + short("41168A5E")) + short("409A6524")) * t
    divisor = _continued_fraction(
        w, "41154CEE8B70CA99 C02298BB68CFD869 412AB4FD5D433FF6 C11A8F923B178C78 412B7CE45AF5C165"
    )
    return w * (long("C0ACDB34C0D1B35D") / divisor + long("BF1E31FF1784B965")) * t + t


# Arc sines and arc cosines of numbers from 0 to 1. Above 1/2, each is found from the other.


def short_arc(size: Short, is_cosine: bool) -> Short:
    is_reduced = size > short("40800000")
    rest = Short.of(1) - size
    s, w = (rest and short_root(rest + rest), rest / 2) if is_reduced else (size, size * size)
    if is_tiny(size) or not rest:
        angle = Long.of(s)
    else:
        series = w * short("C08143C7") / _continued_fraction(w, "C11DB034 C11406BF C13B446A")
        angle = s.times(series) + s.with_low_word(0x5FFFFFFF)
    return Short.of(long("411921FB5FFFFFFF") - angle if is_reduced != is_cosine else angle)


def long_arc(size: Long, is_cosine: bool) -> Long:
    is_reduced = Short.of(size) > short("40800000")
    rest = Long.of(1) - size
    s, w = (rest and long_root(rest + rest), rest / 2) if is_reduced else (size, _square_unless_tiny(size))
    divisor = _continued_fraction(
        w,
        """C11323D9C96F1661 BF99119272C87E78 C11BFB2E6EB617AA C06B411D9ED01722 C13A5496A02A788D
        C1489A752C6A6B54 C1470EC5E7C7075C""",
    )
    series = (long("C07FE6DD798CBF27") / divisor + long("3F180CD96B42A610")) * w * s
    return ((s - long("40921FB54442D184")) + (series - 1)).size if is_reduced != is_cosine else s + series


# Hyperbolic tangents of positive numbers that are not tiny.


def short_tanh(x: Short) -> Short:
    if x <= short("40B33333"):
        w = x * x
        return w * (short("C0D08756") / (short("41278C49") + w) + short("BEF7EA70")) * x + x
    if x >= short("41902D0E"):
        return Short.of(1)
    growth = short_exp(x)
    return _tanh_from_exp(growth * growth)


def long_tanh(x: Long) -> Long:
    if Short.of(x) <= short("408C9F95"):
        w = x * x
        divisor = _continued_fraction(
            w, "4219B3ACA4C6E790 C3136E2A5891D8E9 424D2FA31CAD8D00 C31C504FEF537AF6 419DA5D6FD3DBC84"
        )
        return w * long("C0F6E12F40F5590A") / divisor * x + x
    return Long.of(1) if Short.of(x) >= short("421419DB") else _tanh_from_exp(long_exp(x + x))


def _tanh_from_exp(exp_of_twice: R) -> R:
    return exp_of_twice.of(1) - exp_of_twice.of(2) / (exp_of_twice + 1)
