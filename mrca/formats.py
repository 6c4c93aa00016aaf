"""FORTRAN's FORMAT: the one parser of its text, and the one walk through it that a READ or a WRITE makes.

`Format.walk` has three users: `cards.fields.card_layout` finds the columns that a built-in program reads,
`printer.records` lays out the lines that it prints, and `fortran.runtime.formatted` runs a job's own READs
and WRITEs.

To add a field, give it a row in `FIELDS`. If it shows a word's contents whatever the variable's
type, as A does, its reading and writing functions go into `_WORD_FIELDS` in `fortran.runtime.formatted`.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from string import ascii_lowercase, ascii_uppercase
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from mrca.foundation import limits

V = TypeVar("V")
Content: TypeAlias = Literal["integer", "real", "logical", "word"]
# Whose FORMAT it is: one that a deck gives to a built-in program, one in a job's own FORTRAN, or one of
# mrca's listings. The last two may have the IBM 7030's G without decimals. Only a listing may have
# FORTRAN 77's colon, and its A without a width.
Use: TypeAlias = Literal["cards", "program", "listing"]


class FieldKind(NamedTuple):
    """What a field can read and write."""

    contents: tuple[Content, ...]
    has_decimals: bool = False


FIELDS = {
    "I": FieldKind(("integer",)),
    "F": FieldKind(("real",), has_decimals=True),
    "E": FieldKind(("real",), has_decimals=True),
    "D": FieldKind(("real",), has_decimals=True),
    "G": FieldKind(("integer", "real", "logical"), has_decimals=True),
    "L": FieldKind(("logical",)),
    "A": FieldKind(("word",)),
    "R": FieldKind(("word",)),
    "O": FieldKind(("word",)),
    "Z": FieldKind(("word",)),
}
NO_DECIMALS = -1
REVERSION = ")"  # the kind of the edit at a FORMAT's end, where a new record starts if values are left
NEW_RECORD = ("/", REVERSION)
_COUNT = re.compile(r" *([0-9][0-9 ]*)")
_CAPITALS = str.maketrans(ascii_lowercase, ascii_uppercase)


class FormatError(ValueError):
    def __init__(self, message: str, offset: int | None = None) -> None:
        super().__init__(message)
        self.offset = offset


class NoFieldError(FormatError):
    """A whole pass through the FORMAT has met no field for this `value`, so no later pass will."""

    def __init__(self, value: Any) -> None:
        super().__init__("the FORMAT has no field for the values to be read")
        self.value = value


class Edit(NamedTuple):
    """One edit descriptor, such as F10.3 or 5X. `offset` is where it stands in the FORMAT's text.

    `size` is the width, except that it is the column for T and the scale factor for P. Every literal has
    the kind H, however it was quoted, and has its `text`.
    """

    kind: str
    size: int
    decimals: int
    offset: int
    text: str = ""


class _Group(NamedTuple):
    """Items that are repeated. A repeated field, such as 3I5, is a group that is not `bracketed`."""

    repeat: int
    items: "list[_Item]"
    bracketed: bool = True


_Item: TypeAlias = Edit | _Group
_END = Edit(REVERSION, 0, 0, 0)


class Format:
    """A parsed FORMAT.

    `length` counts the characters up to its closing parenthesis, and `literals` has its literals' texts.
    """

    def __init__(self, text: str, use: Use = "cards") -> None:
        parser = _Parser(text, use)
        if not parser.accept("("):
            raise FormatError("a FORMAT starts with a parenthesis", min(parser.position, len(text) - 1))
        items = parser.group(1)
        self.length, self.literals = parser.position, parser.literals
        groups = [k for k, item in enumerate(items) if isinstance(item, _Group) and item.bracketed]
        self._first_pass = [*items, _END]
        self._later_pass = self._first_pass[groups[-1] if groups else 0 :]

    def edits(self, reverted: bool, count_step: Callable[[], None] = lambda: None) -> Iterator[Edit]:
        """Yield one pass, with every repeat written out. A `reverted` pass starts at the last group."""
        return _unrolled(self._later_pass if reverted else self._first_pass, count_step)

    def walk(
        self, values: Iterable[V], count_step: Callable[[], None] = lambda: None
    ) -> Iterator[tuple[Edit, V | None, int, int]]:
        """Follow one READ or WRITE of these values, until a field, a colon or the end finds none left.

        Yield each edit with its value (None unless it is a field), its column counted from 0, and the scale
        factor in force. A value is taken only when the one before it has been dealt with, since a READ's
        list may depend on what it has just read. `count_step` can raise an error to end a walk that is
        too long.
        """
        waiting = iter(values)
        value, column, scale, reverted = next(waiting, None), 0, 0, False
        while True:
            has_field = False
            for edit in self.edits(reverted, count_step):
                kind = edit.kind
                if value is None and (kind in FIELDS or kind in (":", REVERSION)):
                    return
                if kind in FIELDS:
                    yield edit, value, column, scale
                    value, column, has_field = next(waiting, None), column + edit.size, True
                elif kind == REVERSION and not has_field:
                    raise NoFieldError(value)
                elif kind == "P":
                    scale = edit.size
                elif kind != ":":
                    yield edit, None, column, scale
                    column = _column_after(edit, column)
            reverted = True


def _column_after(edit: Edit, column: int) -> int:
    if edit.kind in NEW_RECORD:
        return 0
    return edit.size - 1 if edit.kind == "T" else column + edit.size


def _unrolled(items: list[_Item], count_step: Callable[[], None]) -> Iterator[Edit]:
    """Each turn of a group counts as a step too, or else nested empty groups could run without a limit."""
    for item in items:
        if isinstance(item, Edit):
            count_step()
            yield item
        else:
            for _ in range(item.repeat):
                count_step()
                yield from _unrolled(item.items, count_step)


class _Parser:
    """Recursive descent over a FORMAT's text. Blanks count only inside literals."""

    def __init__(self, text: str, use: Use) -> None:
        self.as_punched, self.text, self.use = text, text.translate(_CAPITALS), use
        self.position = 0
        self.literals: list[str] = []

    def peek(self) -> str:
        while self.text[self.position : self.position + 1] == " ":
            self.position += 1
        return self.text[self.position : self.position + 1]

    def accept(self, characters: str) -> str:
        character = self.peek()
        if not character or character not in characters:
            return ""
        self.position += 1
        return character

    def count(self) -> int | None:
        match = _COUNT.match(self.text, self.position)
        if not match:
            return None
        digits = match[1].replace(" ", "").lstrip("0")
        if len(digits) > 9 or int(digits or 0) > limits.REPEAT_COUNT:
            raise FormatError(
                f"a count or width is beyond the limit of {limits.REPEAT_COUNT:,}", match.start(1)
            )
        self.position = match.end()
        return int(digits or 0)

    def positive(self, what: str, offset: int) -> int:
        count = self.count()
        if not count:
            raise FormatError(f"{what} is missing or zero", offset)
        return count

    def group(self, depth: int) -> list[_Item]:
        if depth > limits.NESTING:
            raise FormatError(
                f"parentheses nest deeper than the limit of {limits.NESTING}", self.position - 1
            )
        items = []
        while not self.accept(")"):
            if not self.peek():
                raise FormatError("a parenthesis is not closed", len(self.text.rstrip()) - 1)
            if not self.accept(","):
                items.append(self.item(depth))
        return items

    def item(self, depth: int) -> _Item:
        offset = self.position
        sign, count = self.accept("+-"), self.count()
        kind = self.peek()
        letter_offset = self.position
        self.position += 1
        if kind == "P" and count is not None:
            return Edit("P", -count if sign == "-" else count, 0, offset)
        if sign or count == 0:
            raise FormatError("a repeat count must be a positive number", offset)
        if kind == "(":
            return _Group(count or 1, self.group(depth + 1))
        if kind == "X":
            return Edit("X", count or 1, 0, offset)
        if kind == "H" and count:
            self.position += count
            return self.literal(letter_offset + 1, self.position, offset)
        if kind == "T" and not count:
            return Edit("T", self.positive("the column after T", offset), 0, offset)
        if kind and kind in "'\"*" and not count:
            return self.quoted(kind, offset)
        if kind == "/" or (kind == ":" and self.use == "listing"):
            return _Group(count or 1, [Edit(kind, 0, 0, offset)], bracketed=False)
        if kind not in FIELDS:
            found = f'"{kind}"' if kind else "the end"
            raise FormatError(
                f"{found} stands where a FORTRAN IV field (F, E, D, G, X, T) should", letter_offset
            )
        return _Group(count or 1, [self.field(kind, offset)], bracketed=False)

    def quoted(self, quote: str, offset: int) -> Edit:
        end = self.text.find(quote, self.position)
        if end < 0:
            raise FormatError("a quoted text is not closed", offset)
        # Of a doubled quote, the first ends this literal and is part of it. The second opens the next.
        is_doubled = self.text[end + 1 : end + 2] == quote
        start, self.position = self.position, end + 1
        return self.literal(start, end + is_doubled, offset)

    def literal(self, start: int, end: int, offset: int) -> Edit:
        self.literals.append(self.as_punched[start:end])
        return Edit("H", end - start, 0, offset, self.literals[-1])

    def field(self, kind: str, offset: int) -> Edit:
        if kind == "A" and self.use == "listing":
            return Edit(kind, self.count() or 0, 0, offset)
        width = self.positive(f"the width after {kind}", offset)
        if not FIELDS[kind].has_decimals:
            return Edit(kind, width, 0, offset)
        if kind == "G" and self.use != "cards" and self.peek() != ".":
            return Edit(kind, width, NO_DECIMALS, offset)
        decimals = self.count() if self.accept(".") else None
        if decimals is None:
            raise FormatError(f"{kind}{width} needs its decimals, as in {kind}{width}.0", offset)
        return Edit(kind, width, decimals, offset)
