"""The numeric fields of a card: where a FORMAT puts them, and how FORTRAN IV reads one.

`read_number` is the authority on what a field means, and warns of punches that were probably not meant as
they are read. `read_columns` is a quick way through the plain fields of many cards.
"""

import re
from collections.abc import Callable
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np

from mrca.formats import FIELDS, NEW_RECORD, REVERSION, Edit, Format, FormatError
from mrca.foundation import limits
from mrca.foundation.decimals import Array, compose, spelled
from mrca.foundation.diagnostics import Place, Report
from mrca.numerals.spelling import INTEGER_FIELD, PUNCHED, REAL_FIELD

_MOST_WITHOUT_POINT = 5  # the most warnings of a missing decimal point that one column gets
_MISTAKEN_FOR = {"O": "a zero", "o": "a zero", "I": "a one", "l": "a one", ",": "a decimal point"}

# A sign punched over a digit reads as another character. Each row has those for the digits 0 to 9.
_OVERPUNCHED = {
    c: (sign, k) for sign, row in (("+", "{ABCDEFGHI"), ("-", "}JKLMNOPQR")) for k, c in enumerate(row)
}
_ONE_LETTER = re.compile(r" *(?:[0-9.]*[A-R{}]|[A-R{}][0-9.]+) *\Z")


class Field(NamedTuple):
    """Where a number is punched, and how it is read. `kind` is I for an integer and F for a real.

    `start` is its first column and `record` its card within one READ, both counted from 0.
    """

    start: int
    width: int
    kind: str = "F"
    decimals: int = 0
    scale: int = 0
    record: int = 0

    @property
    def end(self) -> int:
        return self.start + self.width


class CardLayout(NamedTuple):
    """The fields of one READ, and how many cards it takes."""

    fields: tuple[Field, ...]
    records: int


class FieldError(ValueError):
    pass


def card_layout(format: str, kinds: str) -> CardLayout:
    """Return where a READ finds its values. `kinds` has I for each integer and F for each real."""
    steps = count()

    def count_step() -> None:
        if next(steps) > limits.FORMAT_STEPS:
            raise FormatError(f"the FORMAT takes more than the limit of {limits.FORMAT_STEPS:,} steps")

    fields, record, reverted = [], 0, False
    for edit, kind, column, scale in Format(format).walk(kinds, count_step):
        if kind:
            _check_kind(edit, kind, reverted)
            fields.append(Field(column, edit.size, kind, edit.decimals, scale, record))
        elif edit.kind in NEW_RECORD:
            record += 1
            reverted |= edit.kind == REVERSION
    return CardLayout(tuple(fields), record + 1)


def _check_kind(edit: Edit, kind: str, reverted: bool) -> None:
    if ("integer" if kind == "I" else "real") in FIELDS[edit.kind].contents:
        return
    needed = "an integer" if kind == "I" else "a real"
    if reverted:
        raise FormatError(
            f"the FORMAT has too few fields: starting over, {edit.kind}{edit.size} meets {needed} value"
        )
    raise FormatError(f"{edit.kind}{edit.size} cannot read {needed} value", edit.offset)


def _overpunch(text: str) -> str:
    """Say what the field would mean if its first or last digit had the sign punched over it."""
    if not _ONE_LETTER.match(text):
        return ""
    (letter,) = (character for character in text if character in _OVERPUNCHED)
    if letter in _MISTAKEN_FOR and "." in text:
        return ""
    sign, digit = _OVERPUNCHED[letter]
    return f"an overpunched sign, for {sign}{text.strip().replace(letter, str(digit))}"


def _refuse(text: str, offset: int, field: Field) -> FieldError:
    character = text[offset]
    if character == "." and field.kind == "I":
        cause = "a decimal point cannot stand in an integer field"
    elif character in "+-" and text[:offset].strip() and not text[offset + 1 :].strip():
        cause = f'"{character}" is out of place in a number (a trailing or overpunched sign?)'
    elif character in ".+-":
        cause = f'"{character}" is out of place in a number'
    elif character == "\ufffd":
        cause = "a control or unreadable character is not a digit"
    else:
        guesses = ", or ".join(filter(None, [_MISTAKEN_FOR.get(character), _overpunch(text)]))
        hint = f" ({guesses}?)" if guesses else ""
        cause = f'"{character}" is not a digit{hint}'
    return FieldError(f"{cause}; see column {field.start + offset + 1}")


def _whole(digits: str) -> int:
    digits = digits.replace(" ", "0").lstrip("0")
    if len(digits) > limits.DIGITS:
        raise FieldError(f"a number has more than the limit of {limits.DIGITS} digits")
    return int(digits or "0")


def _convert(text: str, field: Field, loose_exponent: bool) -> tuple[int, int]:
    match = (INTEGER_FIELD if field.kind == "I" else REAL_FIELD).match(text)
    assert match  # both patterns accept the empty string
    if match.end() < len(text):
        raise _refuse(text, match.end(), field)
    if field.kind == "I":
        return _whole(match[2]) * (-1 if match[1] == "-" else 1), 0
    sign, whole, point, fraction, lettered_sign, bare_sign, power = match.groups()
    fraction = (fraction or "").rstrip(" ")
    exponent = -len(fraction) if point else -field.decimals
    if power is None:
        exponent -= field.scale
    else:
        size = _whole(power.rstrip(" ") if loose_exponent else power)
        if size > limits.DECIMAL_EXPONENT:
            blanks = " (blanks after an exponent count as zeros)" if power.endswith(" ") else ""
            raise FieldError(f"overflow: the exponent is beyond {limits.DECIMAL_EXPONENT}{blanks}")
        exponent += -size if "-" in (lettered_sign, bare_sign) else size
    digits = _whole(whole + fraction)
    return (-digits if sign == "-" else digits), (exponent if digits else 0)


def read_number(card: str, field: Field, loose_exponent: bool = False) -> tuple[int, int, str | None]:
    """Return a field's digits, its decimal exponent, and a warning if one is due.

    With `loose_exponent`, blanks after an exponent are ignored, as on the IBM 7030.
    """
    text = card[field.start : field.end].ljust(field.width)
    digits, exponent = _convert(text, field, loose_exponent)
    punched = text.lstrip(" ")
    if not punched:
        return 0, 0, None
    if not digits and not re.search(r"[0-9]", re.split("[EDed]", punched)[0]):
        hint = f"; is it {overpunch}?" if (overpunch := _overpunch(text)) else ""
        return 0, 0, f'"{punched.strip()}" has no digits, and is read as 0{hint}'
    if punched.rstrip(" ")[-1] in "+-EDed":
        value = compose(digits, exponent)
        reading = f'"{punched.strip()}" ends in an empty exponent, and is read as {spelled(value)}'
        return digits, exponent, f"{reading}; is it {_overpunch(text) or 'a trailing or overpunched sign'}?"
    if " " in punched:
        if _straddles_from_left(card, field):
            return digits, exponent, _straddle_warning(digits, exponent)
        value = compose(digits, exponent)
        if value != compose(*_convert(punched.replace(" ", ""), field, loose_exponent)):
            return digits, exponent, f'blanks count as zeros, so "{punched}" is read as {spelled(value)}'
    return digits, exponent, None


def _run_around(card: str, boundary: int) -> str:
    """Return the unbroken punches on both sides of the boundary before column index `boundary`."""
    if not 0 < boundary < len(card) or " " in card[boundary - 1 : boundary + 1]:
        return ""
    return card[:boundary].rpartition(" ")[2] + card[boundary:].partition(" ")[0]


def _straddles_from_left(card: str, field: Field) -> bool:
    return bool(PUNCHED.fullmatch(_run_around(card, field.start)))


def _straddle_warning(digits: int, exponent: int) -> str:
    value = spelled(compose(digits, exponent))
    return f"a value seems to straddle the edge of this field, which is read as {value}"


def spill_warning(card: str, field: Field, unread_before: bool, unread_after: bool) -> str | None:
    """Return a warning if a number runs over into columns which no field reads."""
    text = card[field.start : field.end]
    if unread_before and field.start and card[field.start - 1 : field.start] == "-" and text[:1].strip():
        return f"the minus sign in column {field.start} is outside this field, and is not read"
    if unread_after and card[field.end : field.end + 2].rstrip() == "-" and text[-1:].strip():
        return f"the trailing minus sign in column {field.end + 1} is outside this field, and is not read"
    sequence_numbered = field.end == 72 and len(card) == 80
    if (
        unread_after
        and " " in text
        and not sequence_numbered
        and PUNCHED.fullmatch(_run_around(card, field.end))
    ):
        return f"a value seems to straddle the edge of this field; column {field.end + 1} is not read"
    return None


class PointWatch:
    """Watches one field from card to card, for numbers without a decimal point among others that have one.

    The FORMAT gives such a number its own decimals. That is normal only if the whole column is punched so.
    """

    def __init__(self, field: Field, report: Report, loose_exponent: bool) -> None:
        self._field, self._report, self._loose_exponent = field, report, loose_exponent
        self._has_point = False
        self._count = 0
        self._waiting: list[tuple[Place, str]] = []

    def see(self, card: str, place: Callable[[], Place]) -> None:
        """Take the next card. `place` gives the field's place on it."""
        text = card[self._field.start : self._field.end].ljust(self._field.width)
        if "." in text:
            self._has_point = True
        elif self._count < _MOST_WITHOUT_POINT and (value := self._value(text)):
            self._count += 1
            message = (
                f'"{text.strip()}" has no decimal point, unlike others in its column, and is read as {value}'
            )
            more = "; any more in this column are not named" if self._count == _MOST_WITHOUT_POINT else ""
            self._waiting.append((place(), message + more))
        while self._has_point and self._waiting:
            self._report.warn(*self._waiting.pop(0))

    def _value(self, text: str) -> str | None:
        """Spell the value for a warning, unless it is zero, which needs no point, or has an error anyway."""
        try:
            digits, exponent = _convert(text, self._field, self._loose_exponent)
        except FieldError:
            return None
        return spelled(compose(digits, exponent)) if digits else None


# Read many fields at once, with a finite automaton that steps through all of them two columns at a time.
#
# It accepts only the plain spellings that need no warning. Those that it declines go to `read_number`.

_DIGITS = "0123456789"
_MOVES = {
    "blank": {" ": "blank", "+-": "sign", _DIGITS: "whole", ".": "bare point"},
    "sign": {_DIGITS: "whole", ".": "bare point"},
    "whole": {_DIGITS: "whole", ".": "point"},
    "bare point": {_DIGITS: "fraction"},
    "point": {_DIGITS: "fraction", " ": "after", "E": "letter"},
    "fraction": {_DIGITS: "fraction", " ": "after", "E": "letter"},
    "after": {" ": "after"},
    "letter": {"+- ": "exponent sign", _DIGITS: "exponent"},
    "exponent sign": {_DIGITS: "exponent"},
    "exponent": {_DIGITS: "long exponent"},
    "long exponent": {},
    "declined": {},
}
# A character's symbol is its index here, and every other character counts as the last. There are only 16
# symbols, so two fit in one byte.
_SYMBOLS = " " + _DIGITS + "+-.E?"
_SYMBOL_OF = bytes(_SYMBOLS.find(chr(code)) % len(_SYMBOLS) for code in range(256))
_STATE = {name: 256 * k for k, name in enumerate(_MOVES)}
_WIDEST = 40  # a field of more columns is always declined


def _single_moves() -> tuple[Array, Array, Array, Array]:
    """Return four tables, indexed by state + symbol.

    They give the next state, what to multiply the value by, the digit to add to it, and what to add to
    the tally.
    """
    size = 256 * len(_MOVES)
    following = np.full(size, _STATE["declined"], dtype=np.intp)
    factor, digit, tally = np.ones(size), np.zeros(size), np.zeros(size, dtype=np.int32)
    for state, moves in _MOVES.items():
        for characters, target in moves.items():
            for character in characters:
                move = _STATE[state] + _SYMBOLS.index(character)
                following[move] = _STATE[target]
                if target in ("whole", "fraction"):
                    factor[move], digit[move] = 10, int(character)
                # The tally counts the decimals in bits 0-7. Bit 8 is the value's minus and bit 9 the
                # exponent's. The exponent's two digits start at bits 10 and 14.
                tally[move] = {"fraction": 1, "sign": 256, "exponent sign": 512}.get(target, 0)
                if target.endswith("sign") and character != "-":
                    tally[move] = 0
                if target.endswith("exponent"):
                    tally[move] = int(character) << (10 if target == "exponent" else 14)
    return following, factor, digit, tally


@cache
def _double_moves() -> tuple[Array, Array, Array, Array]:
    """Return the same tables for two moves in a row, by state + 16 * first symbol + second symbol."""
    following, factor, digit, tally = _single_moves()
    index = np.arange(len(following))
    first = index - index % 256 + index % 256 // 16
    second = following[first] + index % 16
    digits = digit[first] * factor[second] + digit[second]
    return following[second], factor[first] * factor[second], digits, tally[first] + tally[second]


def _symbol_pairs(cards: Array, starts: Array, width: int) -> Array:
    """Return the fields' columns in pairs, indexed by pair, field and card. An odd width gains a blank."""
    symbols = np.frombuffer(cards.tobytes().translate(_SYMBOL_OF), dtype=np.uint8).reshape(cards.shape)
    columns = symbols.T[np.arange(-(width % 2), width)[:, None] + starts]
    columns[: width % 2] = _SYMBOLS.index(" ")
    pairs: Array = columns[::2] * np.uint8(16) + columns[1::2]
    return pairs


def read_columns(cards: Array, fields: list[Field]) -> tuple[Array, Array, Array]:
    """Read real fields of equal width. Return their digits, exponents and which were declined, by card.

    `cards` holds bytes, with at least one column to spare on the right.
    """
    following, factor, digit, tally = _double_moves()
    starts, width = np.array([field.start for field in fields]), fields[0].width
    shape = (len(fields), len(cards))
    state = np.full(shape, _STATE["blank" if width <= _WIDEST else "declined"], dtype=np.intp)
    value, tallies = np.zeros(shape), np.zeros(shape, dtype=np.int32)
    for pair in _symbol_pairs(cards, starts, min(width, _WIDEST)):
        state += pair
        value *= factor.take(state)
        value += digit.take(state)
        tallies += tally.take(state)
        state = following.take(state)
    state, value, tallies = state.T, value.T, tallies.T

    def ends(*names: str) -> Array:
        return np.logical_or.reduce([state == _STATE[name] for name in names])  # type: ignore[no-any-return]

    declined = ends("declined", "sign", "bare point", "letter", "exponent sign") | (value >= 2.0**53)
    touches_left = (cards[:, starts] != 32) & (cards[:, starts - 1] != 32)
    declined |= ends("after") & touches_left
    digits = np.where(declined, 0, value).astype(np.int64)
    exponents = np.where(ends("whole"), [-field.decimals for field in fields], -(tallies & 255))
    lettered = ends("exponent", "long exponent")
    if lettered.any():
        first, second = tallies >> 10 & 15, tallies >> 14
        power = np.where(ends("exponent"), first, 10 * first + second)
        exponents += np.where(tallies & 512, -power, power)
    if any(field.scale for field in fields):
        exponents -= np.where(lettered, 0, [field.scale for field in fields])
    return np.where(tallies & 256, -digits, digits), np.where(digits, exponents, 0), declined
