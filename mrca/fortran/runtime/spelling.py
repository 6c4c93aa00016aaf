"""How each site's FORTRAN spelled a real number in a field. docs/reference/fidelity.md has the evidence.

`Spelling` follows the standard, and each site's class says where that site did otherwise.
"""

from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from mrca.formats import NO_DECIMALS, Edit
from mrca.fortran.runtime.storage import Fault
from mrca.foundation.decimals import UNROUNDED, Number, compose
from mrca.machines.hexadecimal import Long
from mrca.machines.ibm_conversion import to_decimal
from mrca.printer import editing

_EXPONENT_WIDTH = 4


class Spelling:
    """A half is rounded away from zero. With `leading_zero`, a field that has room has 0.5 for .5."""

    leading_zero = False
    has_minus_zero = False

    def spelled(self, value: Number, edit: Edit, scale: int, is_double: bool = False) -> str:
        if edit.decimals == NO_DECIMALS:
            raise Fault(f"G{edit.size} needs its decimals on this machine, as in G{edit.size}.5")
        by_field = {"F": self._fixed, "E": self._exponential, "D": self._exponential, "G": self._general}
        return by_field[edit.kind](value, edit, scale)

    def _fixed(self, value: Number, edit: Edit, scale: int) -> str:
        digits = self._fixed_digits(Decimal(value).scaleb(scale, UNROUNDED), edit.decimals)
        return self._fitted(value, "0." if digits == "." else digits, edit.size)

    def _fixed_digits(self, value: Decimal, decimals: int) -> str:
        return editing.fixed_digits(value, decimals)

    def _significant(self, value: Number, count: int) -> tuple[str, int]:
        return editing.significant(value, count)

    def _fitted(self, value: Number, digits: str, width: int) -> str:
        sign = editing.sign_of(value)
        if self.leading_zero and digits[0] == "." and len(sign + digits) < width:
            digits = "0" + digits
        return editing.fitted(sign + digits, width)

    def _exponential(self, value: Number, edit: Edit, scale: int) -> str:
        """A scale factor moves the point, and takes as much from the exponent."""
        count = edit.decimals + min(scale, 1)
        if count < max(1, scale):
            return "*" * edit.size
        digits, exponent = self._significant(value, count)
        mantissa = f"{digits[:scale]}.{digits[scale:]}" if scale > 0 else f".{'0' * -scale}{digits}"
        return self._fitted(
            value, mantissa + self._exponent(exponent - scale if value else None, edit), edit.size
        )

    def _exponent(self, exponent: int | None, edit: Edit) -> str:
        """Zero has the exponent None. A third digit takes the place of the letter."""
        digits = f"{exponent or 0:+03d}"
        return digits.rjust(_EXPONENT_WIDTH, "D" if edit.kind == "D" else "E")

    def _general(self, value: Number, edit: Edit, scale: int) -> str:
        """G is F, with four blanks where the exponent would be, if that shows all of its digits."""
        exponent = self._significant(value, max(1, edit.decimals))[1] if value else 1
        if not 0 <= exponent <= edit.decimals:
            return self._exponential(value, edit, scale)
        return self._without_exponent(value, edit.size, edit.decimals - exponent)

    def _without_exponent(self, value: Number, width: int, decimals: int) -> str:
        text = self._fixed(value, Edit("F", width - _EXPONENT_WIDTH, decimals, 0), 0)
        return text + " " * _EXPONENT_WIDTH if text.strip("*") else "*" * width


class _Modern(Spelling):
    """A half is rounded to the even digit."""

    leading_zero = True

    def _fixed_digits(self, value: Decimal, decimals: int) -> str:
        return editing.fixed_digits(
            value.quantize(compose(1, -decimals), ROUND_HALF_EVEN, UNROUNDED), decimals
        )

    def _significant(self, value: Number, count: int) -> tuple[str, int]:
        return editing.significant(Context(count, ROUND_HALF_EVEN).plus(Decimal(value)), count)


class _Ibm7030(Spelling):
    """DA-MRCA's printouts show F, E, and G without decimals, but no scale factor."""

    def spelled(self, value: Number, edit: Edit, scale: int, is_double: bool = False) -> str:
        if edit.decimals == NO_DECIMALS or (edit.kind in ("F", "E") and not scale):
            return editing.EDITING_7030[edit.kind](value, edit.size, edit.decimals)
        return super().spelled(value, edit, scale)


class _Cdc(Spelling):
    """Only zero has a zero before the point, and with an exponent it has nothing after the point."""

    has_minus_zero = True

    def spelled(self, value: Number, edit: Edit, scale: int, is_double: bool = False) -> str:
        if edit.decimals != NO_DECIMALS and edit.kind in ("F", "E", "D", "G") and not value:
            sign = "-" if Decimal(value).is_signed() else ""
            zero = editing.fixed_zero_6400 if edit.kind == "F" else editing.scientific_zero_6400
            return zero(edit.size, edit.decimals, sign)
        if edit.decimals != NO_DECIMALS and edit.kind == "G" and not scale:
            return editing.general_6400(value, edit.size, edit.decimals)
        return super().spelled(value, edit, scale)


class _Univac(Spelling):
    """An exponent has no letter. It has three digits in a D field, and is blank for zero."""

    def _exponent(self, exponent: int | None, edit: Edit) -> str:
        width = 4 if edit.kind == "D" else 3
        return " " * width if exponent is None else f"{exponent:+0{width}d}"


class _FortranG(Spelling):
    """The digits are those of G's own conversion. The value's type, not the field, chooses E or D."""

    leading_zero = True

    def spelled(self, value: Number, edit: Edit, scale: int, is_double: bool = False) -> str:
        if edit.decimals == NO_DECIMALS:
            return super().spelled(value, edit, scale)
        digits = to_decimal(Long.of(Fraction(value)))
        # The range of G without an exponent is tested before the value is converted or rounded.
        if edit.kind == "G" and Fraction(1, 10) <= abs(Fraction(value)) < 10**edit.decimals:
            exponent = self._significant(digits, max(1, edit.decimals))[1]
            if exponent > edit.decimals:  # rounded up to one more digit, which takes the first blank's place
                return self._without_exponent(digits, edit.size + 1, 0)[:-1]
            return self._without_exponent(digits, edit.size, edit.decimals - exponent)
        if edit.kind in ("E", "D", "G"):
            edit = edit._replace(kind="D" if is_double else "E")
        text = super().spelled(digits, edit, scale if value else 0)
        return text if value or "." not in text else text[: text.index(".") + 2].ljust(edit.size)

    def _exponent(self, exponent: int | None, edit: Edit) -> str:
        return super()._exponent(exponent, edit).replace("+", " ")


MODERN, IBM_7030, CDC, UNIVAC, FORTRAN_G = _Modern(), _Ibm7030(), _Cdc(), _Univac(), _FortranG()
