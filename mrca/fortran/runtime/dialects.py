"""What differs among the sites' FORTRANs, apart from real arithmetic. docs/fortran.md has the evidence."""

from collections.abc import Mapping
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import NamedTuple

from mrca.formats import NO_DECIMALS, Edit
from mrca.fortran.runtime.arithmetic import ASCII, DISPLAY_CODE, EBCDIC, FIELDATA, Words
from mrca.fortran.runtime.storage import Fault
from mrca.foundation.decimals import UNROUNDED, Number, compose
from mrca.printer import editing
from mrca.printer.records import Editing

_BARE_G = "G without decimals"  # the key in `Spelling.own` for a field such as G18


class Spelling(NamedTuple):
    """How a site's FORTRAN spelled a real number in a field.

    `own` has the editing that is known from this machine's printouts. Other fields follow the standard.
    `letters` are printed before the exponent in E and D fields. A half is rounded away from zero unless
    `halves_to_even`.
    """

    own: Editing
    leading_zero: bool = False
    letters: tuple[str, str] = ("E", "D")
    halves_to_even: bool = False

    def spelled(self, value: Number, edit: Edit, scale: int) -> str:
        kind = _BARE_G if edit.decimals == NO_DECIMALS else edit.kind
        if kind in self.own and (not scale or kind == _BARE_G):
            return self.own[kind](value, edit.size, edit.decimals)
        if kind == _BARE_G:
            raise Fault(f"G{edit.size} needs its decimals on this machine, as in G{edit.size}.5")
        if kind == "F":
            return self._fixed(value, edit, scale)
        return self._general(value, edit, scale) if kind == "G" else self._exponential(value, edit, scale)

    def _fixed(self, value: Number, edit: Edit, scale: int) -> str:
        scaled = Decimal(value).scaleb(scale, UNROUNDED)
        if self.halves_to_even:
            scaled = scaled.quantize(compose(1, -edit.decimals), ROUND_HALF_EVEN, UNROUNDED)
        sign, digits = editing.sign_of(value), editing.fixed_digits(scaled, edit.decimals)
        return self._fitted(sign, "0." if digits == "." else digits, edit.size)

    def _fitted(self, sign: str, digits: str, width: int) -> str:
        if self.leading_zero and digits[0] == "." and len(sign + digits) < width:
            digits = "0" + digits
        return editing.fitted(sign + digits, width)

    def _significant(self, value: Number, count: int) -> tuple[str, int]:
        if self.halves_to_even:
            value = Context(count, ROUND_HALF_EVEN).plus(Decimal(value))
        return editing.significant(value, count)

    def _exponential(self, value: Number, edit: Edit, scale: int) -> str:
        """A scale factor moves the point, and takes as much from the exponent."""
        count = edit.decimals + min(scale, 1)
        if count < max(1, scale):
            return "*" * edit.size
        digits, exponent = self._significant(value, count)
        exponent -= scale if value else 0
        mantissa = f"{digits[:scale]}.{digits[scale:]}" if scale > 0 else f".{'0' * -scale}{digits}"
        # A third digit of the exponent takes the place of the letter.
        letter = self.letters[edit.kind == "D"] if abs(exponent) < 100 else ""
        return self._fitted(editing.sign_of(value), f"{mantissa}{letter}{exponent:+03d}", edit.size)

    def _general(self, value: Number, edit: Edit, scale: int) -> str:
        """G is F, with four blanks where the exponent would be, if that shows all of its digits."""
        exponent = self._significant(value, max(1, edit.decimals))[1] if value else 1
        if not 0 <= exponent <= edit.decimals:
            return self._exponential(value, edit, scale)
        text = self._fixed(value, edit._replace(size=edit.size - 4, decimals=edit.decimals - exponent), 0)
        return text + " " * 4 if text.strip("*") else "*" * edit.size


class Dialect(NamedTuple):
    """One site's FORTRAN.

    With `one_trip`, a DO from 1 to 0 is executed once. With `widens`, the right side of an assignment to a
    double is worked out in double precision throughout. With `loose_exponent`, blanks after an exponent on a
    card are not zeros. `controls` maps the site's own carriage controls to ASA characters that do the same.
    """

    words: Words
    spelling: Spelling
    one_trip: bool = True
    widens: bool = False
    loose_exponent: bool = False
    controls: Mapping[str, str] = {}


_THREE_LINES = {"-": " 0"}
_MODERN = Dialect(
    Words(32, "two's", (4, 8, 8), ASCII), Spelling({}, leading_zero=True, halves_to_even=True), one_trip=False
)
DIALECTS = {
    "ibm-7030": Dialect(
        Words(64, "two's", (8, 8, 16), ASCII, product_bits=48),
        Spelling({"F": editing.fixed_7030, "E": editing.scientific_7030, _BARE_G: editing.general_7030}),
        loose_exponent=True,
        controls={"2": "1", "4": "0", "L": "0", "A": "0"},
    ),
    "cdc-6400": Dialect(
        Words(60, "ones'", (10, 10, 20), DISPLAY_CODE, product_bits=48),
        Spelling({"G": editing.general_6400}),
        controls=_THREE_LINES,
    ),
    "univac-1108": Dialect(
        Words(36, "ones'", (6, 6, 12), FIELDATA), Spelling({}, letters=("", "")), widens=True
    ),
    "ibm-360": Dialect(
        Words(32, "two's", (4, 4, 8), EBCDIC), Spelling({}, leading_zero=True), controls=_THREE_LINES
    ),
}


def dialect_of(machine: str, site: str | None) -> Dialect:
    """`ieee` and `precise` are only arithmetic, so they keep the words of the job's `site`, if it has one."""
    if machine in DIALECTS:
        return DIALECTS[machine]
    return _MODERN._replace(words=DIALECTS[site].words) if site else _MODERN
