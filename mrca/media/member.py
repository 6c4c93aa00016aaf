"""One file of a container, or a plain file itself."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from mrca.foundation.diagnostics import DeckError, Diagnostic, Place
from mrca.foundation.patterns import pattern
from mrca.media import records
from mrca.media.encodings import characters, in_columns, refuse_binary
from mrca.media.machine_control import as_printed, has_machine_control
from mrca.media.marks import END_OF_FILE, END_OF_RECORD, OBJECT_CARD
from mrca.media.precedence import NewForm

MOST_FAULTS = 100  # that are listed for one member
_COLOUR = pattern("\x1b\\[[0-9;]*[mK]")  # as a captured terminal has them
_MARKS = (END_OF_RECORD, END_OF_FILE, OBJECT_CARD)
_PRINTER_CONTROLS = "\0\b\v\x1a\x7f"


class Fault(NamedTuple):
    """A loss that leaves the rest readable. It is not damage if a sound medium can show it too."""

    message: str
    card: int | None = None
    column: int | None = None
    is_damage: bool = True


def label(file: str, member: str) -> str:
    """How messages name a member, and how `--unit` and `diff` do."""
    return f"{file}({member})" if member else file


def file_and_member(path: str) -> tuple[str, str | None]:
    """Splits `reel.tap(file-2)`, unless a file has that very name."""
    if path.endswith(")") and not os.path.exists(path):
        for k in (k for k, character in enumerate(path) if character == "("):
            if os.path.isfile(path[:k]):
                return path[:k], path[k + 1 : -1]
    return path, None


@dataclass(frozen=True)
class Member:
    """`name` is a safe relative path with / in it, and is empty for a plain file.

    A tape or a card image has `lines`, one for each record; `guessed` says that nothing but their look gave
    their length. With `has_cdc_records`, a mark follows each CDC record, whose first line may be its name.
    `refusal` says why a member cannot be read at all, and `refused_for` which kind of cause that is.
    `second_choice` says why the member yields to any other, unless the user names it.
    """

    name: str
    data: bytes = field(repr=False)
    form: str = ""
    lines: list[str] | None = field(default=None, repr=False)
    guessed: bool = False
    faults: tuple[Fault, ...] = ()
    refusal: str = ""
    file: str = ""
    refused_for: Literal["damage", "form", "binary"] = "damage"
    second_choice: str = ""
    new_form: NewForm | None = None
    has_cdc_records: bool = False

    @property
    def place(self) -> Place:
        return Place(label(self.file, self.name))

    @property
    def is_empty(self) -> bool:
        return not (self.data or self.lines or self.refusal)

    @property
    def is_damaged(self) -> bool:
        is_lost = bool(self.refusal) and self.refused_for == "damage"
        return is_lost or any(fault.is_damage for fault in self.faults)

    @cached_property
    def damage(self) -> tuple[Diagnostic, ...]:
        faults = self.faults
        if len(faults) > MOST_FAULTS:
            faults = (*faults[:MOST_FAULTS], Fault("there is more damage, which is not listed"), faults[-1])
        return tuple(Diagnostic("warning", self._place_of(f), f.message, is_loss=True) for f in faults)

    def _place_of(self, fault: Fault) -> Place:
        if not (fault.card and fault.column and self.lines and fault.card <= len(self.lines)):
            return Place(self.place.file, fault.card)
        return Place(
            self.place.file, fault.card, "", self.lines[fault.card - 1], (fault.column, fault.column)
        )

    def characters(self) -> str:
        """As they stand, with LF after each record of a tape or a card image."""
        if self.refusal:
            raise DeckError(self.place, self.refusal)
        if self.lines is None:
            return in_columns(characters(self.data, self.place))
        return in_columns("".join(f"{line}\n" for line in self.lines))

    def printed_text(self, record_length: int | None = None) -> str:
        """For a printout: CR, backspace, NUL and form feed are kept, and each record is a line.

        Raises `DeckError` for a member that is not text.
        """
        lines = self._print_records(_COLOUR.sub("", self.characters()), record_length)
        text = "\n".join(as_printed(lines) if has_machine_control(lines) else lines)
        refuse_binary(text, self.place, _PRINTER_CONTROLS)
        if not text.strip(_PRINTER_CONTROLS + " \t\r\n\f"):
            raise DeckError(self.place, "the file is empty")
        return text

    def _print_records(self, text: str, record_length: int | None) -> list[str]:
        body = text.rstrip("\r\n\x1a")
        if "\n" not in body and "\r" not in body and self.lines is None:
            length = record_length or records.likeliest_length(body, records.PRINT_LENGTHS, len(body))
            return [*records.cut(body, length), ""] if length else [text]
        if self.has_cdc_records:
            return ["" if line in _MARKS else line for line in text.split("\n")]
        return text.split("\n")


def as_new_form(members: Iterable[Member]) -> Iterator[Member]:
    form = NewForm()
    return (replace(member, new_form=form) for member in members)


def binary_member(data: bytes, form: str, faults: Iterable[Fault]) -> Member:
    refusal = "these are binary records, or records in an unknown code"
    return Member("", data, form, faults=tuple(faults), refusal=refusal, refused_for="binary")


def unread_member(name: str, form: str, refusal: str) -> Member:
    """Return a member that is sound, but in a form that is not read."""
    return Member(name, b"", form, refusal=refusal, refused_for="form")
