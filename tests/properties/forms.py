"""The forms in which a listing comes down to us. None changes what it says."""

import html
import re
import textwrap
from decimal import ROUND_HALF_UP, Decimal

NUMBER = re.compile(r"(?<![\w.])(-?)(\d*)\.(\d*)(?:([ED]?)([+-])(\d{2,3}))?(?![\w.+-])")


def _each_line(text, prefix):
    return "".join(prefix(k) + line + "\n" for k, line in enumerate(text.split("\n")[:-1], 1))


def _wrapped_at_blanks(text):
    pieces = (textwrap.wrap(line, 72, replace_whitespace=False) or [line] for line in text.split("\n"))
    return "\n".join(piece for line in pieces for piece in line)


def _older_code(closing):
    return lambda text: text.translate(str.maketrans("()=+'", f"%{closing}#&@"))


def _in_rtf(text):
    body = re.sub(r"([\\{}])", r"\\\1", text).replace("\n", "\\par\n").replace("\f", "\\page ")
    return "{\\rtf1\\ansi{\\fonttbl{\\f0 Courier;}}\\f0 " + body + "}"


_LOG_BEFORE = """\
//STAT14   JOB (4471,22),'REGRESSION',CLASS=A
//GO.SYSIN DD *
IEF236I ALLOC. FOR STAT14   GO
IEF237I 00C   ALLOCATED TO SYSIN
\f"""
_LOG_AFTER = """\
\fIEF142I - STEP WAS EXECUTED - COND CODE 0000
IEF374I STEP /GO      / STOP  74213.1402 CPU   0MIN 02.41SEC MAIN  96K
"""
COPIES = {
    "line numbers": lambda text: _each_line(text, lambda k: f"{k:6d}\t"),
    "sequence numbers": lambda text: _each_line(text, lambda k: f"{100 * k:06d} "),
    "quoted": lambda text: _each_line(text, lambda k: "> "),
    "folded": lambda text: re.sub(r"(.{80})(?=.)", "\\1\n", text),
    "wrapped at blanks": _wrapped_at_blanks,
    "older code with <": _older_code("<"),
    "older code with a currency sign": _older_code("¤"),
    "older code with a square": _older_code("□"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "job log": lambda text: _LOG_BEFORE + text + _LOG_AFTER,
    "small letters": str.lower,
    "single blanks": lambda text: re.sub(" +", " ", text),
    "no page breaks": lambda text: text.replace("\f", ""),
    "^L": lambda text: text.replace("\f", "^L"),
    "HTML": lambda text: f"<html><body><pre>\n{html.escape(text)}</pre></body></html>\n",
    "RTF": _in_rtf,
}
NOT_FOR_SCANS = ("folded", "wrapped at blanks")


def _respelled(text, spell):
    """Each number keeps its last column, and stays as it is where the blanks before it are too few."""

    def respell(match):
        blanks, new = match[1], spell(*NUMBER.match(text, match.end(1)).groups(""))
        return new.rjust(len(match[0])) if len(new) < len(match[0]) + (not blanks) else match[0]

    return re.sub(f"( *){NUMBER.pattern}", respell, text)


def _with_blank_for_plus(sign, whole, fraction, letter, power_sign, power):
    exponent = f"{letter or 'E'}{power_sign.replace('+', ' ')}{power}" if power else ""
    return f"{sign}{whole or '0'}.{fraction}{exponent}"


def _without_letter(sign, whole, fraction, letter, power_sign, power):
    return f"{sign}{whole.lstrip('0') if fraction else whole}.{fraction}{power_sign}{power}"


def _with_letter(sign, whole, fraction, letter, power_sign, power):
    return f"{sign}{whole}.{fraction}{letter or 'E' * bool(power)}{power_sign}{power}"


def _with_leading_zero(sign, whole, fraction, *exponent):
    return f"{sign}{whole or '0'}.{fraction}{''.join(exponent)}"


def _without_leading_zero(sign, whole, fraction, *exponent):
    return f"{sign}{whole.lstrip('0') if fraction else whole}.{fraction}{''.join(exponent)}"


def _without_trailing_zeros(sign, whole, fraction, *exponent):
    kept = fraction if any(exponent) else fraction.rstrip("0")
    return f"{sign}{whole or '0' * (not kept)}.{kept}{''.join(exponent)}"


NOTATIONS = {
    "0.23339E 04": _with_blank_for_plus,
    ".23339+04": _without_letter,
    ".23339E+04": _with_letter,
    "leading zeros added": _with_leading_zero,
    "leading zeros dropped": _without_leading_zero,
    "trailing zeros dropped": _without_trailing_zeros,
}


def in_notation(text, notation):
    """The same values, as another computer or a typist would spell them."""

    def spell(sign, whole, fraction, *exponent):
        return NOTATIONS[notation](sign, whole, fraction, *exponent) if whole or fraction else sign + "."

    return _respelled(text, spell)


def rounded(text, digits):
    """Each longer number with so many significant digits, as another site's FORMAT or a typist would give."""

    def spell(sign, whole, fraction, letter, power_sign, power):
        number = Decimal(f"{whole or 0}.{fraction}")
        places = max(1, digits - 1 - number.adjusted())
        if number and places < len(fraction):
            whole, _, fraction = f"{number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP):f}".partition(
                "."
            )
        return f"{sign}{whole}.{fraction}{letter}{power_sign}{power}"

    return _respelled(text, spell)


def _reversed(name, items):
    return f"&{name}\n" + ",\n".join(f"{variable}={value}" for variable, value in items[::-1]) + "\n/"


def _packed(name, items):
    return f"&{name}\n" + ",".join(f"{variable}= {value}" for variable, value in items) + "\n&END"


def _one_to_a_line(name, items):
    return "\n\n".join([f"${name}", *(f"{variable:8}= {value}," for variable, value in items), "$END"])


def _in_pairs(name, items):
    entries = [f"{variable:6} = {value:>16}," for variable, value in items]
    return "\n".join(
        [f"${name}", *("  ".join(entries[k : k + 2]) for k in range(0, len(entries), 2)), "$END"]
    )


NAMELIST_LAYOUTS = {
    "packed": _packed,
    "one to a line": _one_to_a_line,
    "in pairs": _in_pairs,
    "reversed": _reversed,
}


def with_namelists_laid_out(text, layout):
    """Only for groups of single variables."""

    def lay_out(group):
        return NAMELIST_LAYOUTS[layout](group[1], re.findall(r"(\w+) *= *([^,\s]+(?:(?<=E) \d+)?)", group[2]))

    return re.sub(r"(?s)[$&](\w+)(.*?)[$&]END", lay_out, text)
