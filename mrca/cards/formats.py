"""FORMATs: from their text to their edits, and to the card columns that one READ would take."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from mrca.cards.fields import Field
from mrca.foundation import limits


class FormatError(ValueError):
    def __init__(self, message: str, offset: int | None = None) -> None:
        super().__init__(message)
        self.offset = offset


class Edit(NamedTuple):
    """A literal has the kind H, and its `text`. `offset` is where the edit stands in the FORMAT."""

    kind: str
    size: int
    decimals: int
    offset: int
    text: str = ""


class _Group(NamedTuple):
    repeat: int
    items: "list[_Item]"
    bracketed: bool = True


_Item: TypeAlias = Edit | _Group


class CardLayout(NamedTuple):
    fields: tuple[Field, ...]
    records: int


_COUNT = re.compile(r" *([0-9][0-9 ]*)")
DATA_KINDS = "IFEDGALO"
NO_DECIMALS = -1


class _Parser:
    def __init__(self, text: str, for_a_program: bool) -> None:
        self.as_punched, self.for_a_program = text, for_a_program
        self.text = "".join(c.upper() if c.isascii() else c for c in text)
        self.position = 0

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
            return Edit("H", count, 0, offset, self.as_punched[letter_offset + 1 : self.position])
        if kind == "T" and not count:
            return Edit("T", self.positive("the column after T", offset), 0, offset)
        if kind and kind in "'\"*" and not count:
            return self.quoted(kind, offset)
        if kind == "/":
            return _Group(count or 1, [Edit("/", 0, 0, offset)], bracketed=False)
        if not kind or kind not in DATA_KINDS:
            found = f'"{kind}"' if kind else "the end"
            raise FormatError(
                f"{found} stands where a FORTRAN IV field (F, E, D, G, X, T) should", letter_offset
            )
        return _Group(count or 1, [self.field(kind, offset)], bracketed=False)

    def quoted(self, quote: str, offset: int) -> Edit:
        end = self.text.find(quote, self.position)
        if end < 0:
            raise FormatError("a quoted text is not closed", offset)
        is_doubled = self.text[end + 1 : end + 2] == quote
        text, self.position = self.as_punched[self.position : end + is_doubled], end + 1
        return Edit("H", len(text), 0, offset, text)

    def field(self, kind: str, offset: int) -> Edit:
        width = self.positive(f"the width after {kind}", offset)
        if kind == "O" and self.for_a_program:
            raise FormatError("octal fields are not supported", offset)
        if kind not in "FEDG":
            return Edit(kind, width, 0, offset)
        if kind == "G" and self.for_a_program and self.peek() != ".":
            return Edit(kind, width, NO_DECIMALS, offset)
        decimals = self.count() if self.accept(".") else None
        if decimals is None:
            raise FormatError(f"{kind}{width} needs its decimals, as in {kind}{width}.0", offset)
        return Edit(kind, width, decimals, offset)


def _edits(items: list[_Item]) -> Iterator[Edit | None]:
    """Yield the edits, and None for each pass through a group, so that empty groups count as steps too."""
    for item in items:
        if isinstance(item, Edit):
            yield item
        else:
            for _ in range(item.repeat):
                yield None
                yield from _edits(item.items)


class Format:
    """A parsed FORMAT. One that is `for_a_program` may have the IBM 7030's G18, which has no decimals."""

    def __init__(self, text: str, for_a_program: bool = False) -> None:
        parser = _Parser(text, for_a_program)
        if not parser.accept("("):
            raise FormatError("a FORMAT starts with a parenthesis", min(parser.position, len(text) - 1))
        self._items = parser.group(1)
        self.length = parser.position

    def steps(self) -> Iterator[Edit | None]:
        """Yield the edits for ever. "$" is the closing parenthesis, which reverts to the last group."""
        groups = [k for k, item in enumerate(self._items) if isinstance(item, _Group) and item.bracketed]
        items = self._items
        while True:
            yield from _edits(items)
            yield Edit("$", 0, 0, 0)
            items = self._items[groups[-1] if groups else 0 :]

    def layout(self, kinds: str) -> CardLayout:
        """Return where a READ finds its values. `kinds` has I for each integer and F for each real."""
        fields: list[Field] = []
        record = column = scale = reversions = fields_at_reversion = 0
        for steps, edit in enumerate(self.steps()):
            if steps > limits.FORMAT_STEPS:
                raise FormatError(f"the FORMAT takes more than the limit of {limits.FORMAT_STEPS:,} steps")
            if edit is None:
                continue
            if len(fields) == len(kinds) and edit.kind in DATA_KINDS + "$":
                break
            if edit.kind == "$":
                if len(fields) == fields_at_reversion:
                    raise FormatError("the FORMAT has no field for the values to be read")
                reversions, fields_at_reversion = reversions + 1, len(fields)
            if edit.kind in "/$":
                record, column = record + 1, 0
            elif edit.kind == "P":
                scale = edit.size
            elif edit.kind in "XHT":
                column = edit.size - 1 if edit.kind == "T" else column + edit.size
            else:
                _check_kind(edit, kinds[len(fields)], reversions > 0)
                fields.append(Field(column, edit.size, kinds[len(fields)], edit.decimals, scale, record))
                column += edit.size
        return CardLayout(tuple(fields), record + 1)


def _check_kind(edit: Edit, wanted: str, reverted: bool) -> None:
    if edit.kind in ("IG" if wanted == "I" else "FEDG"):
        return
    needed = "an integer" if wanted == "I" else "a real"
    if reverted:
        raise FormatError(
            f"the FORMAT has too few fields: starting over, {edit.kind}{edit.size} meets {needed} value"
        )
    raise FormatError(f"{edit.kind}{edit.size} cannot read {needed} value", edit.offset)
