"""One file of a container, or a plain file itself."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from mrca.foundation.diagnostics import DeckError, Diagnostic, Place
from mrca.media import records
from mrca.media.encodings import characters, refuse_binary

MOST_FAULTS = 100  # that are listed for one member
_COLOUR = re.compile("\x1b\\[[0-9;]*[mK]")  # as a captured terminal has them
_PRINTER_CONTROLS = "\0\b\v\x1a\x7f"


class Fault(NamedTuple):
    """Damage that leaves the rest readable."""

    message: str
    card: int | None = None
    column: int | None = None


def label(file: str, member: str) -> str:
    """How messages name a member, and how `--unit` does."""
    return f"{file}({member})" if member else file


@dataclass(frozen=True)
class Member:
    """`name` is a safe relative path with / in it, and is empty for a plain file.

    A tape or a card image has `lines`, one for each record; `guessed` says that nothing but their look gave
    their length. `refusal` says why a member cannot be read at all.
    """

    name: str
    data: bytes = field(repr=False)
    form: str = ""
    lines: list[str] | None = field(default=None, repr=False)
    guessed: bool = False
    faults: tuple[Fault, ...] = ()
    refusal: str = ""
    file: str = ""

    @property
    def place(self) -> Place:
        return Place(label(self.file, self.name))

    @cached_property
    def damage(self) -> tuple[Diagnostic, ...]:
        faults = self.faults
        if len(faults) > MOST_FAULTS:
            faults = (*faults[:MOST_FAULTS], Fault("there is more damage, which is not listed"), faults[-1])
        return tuple(Diagnostic("warning", self._place_of(fault), fault.message) for fault in faults)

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
            return characters(self.data, self.place)
        return "".join(f"{line}\n" for line in self.lines)

    def printed_text(self, record_length: int | None = None) -> str:
        """For a printout: CR, backspace, NUL and form feed are kept, and each record is a line.

        Raises `DeckError` for a member that is not text.
        """
        text = _COLOUR.sub("", self.characters())
        refuse_binary(text, self.place, _PRINTER_CONTROLS)
        if not text.strip(_PRINTER_CONTROLS + " \t\r\n\f"):
            raise DeckError(self.place, "the file is empty")
        body = text.rstrip("\r\n\x1a")
        if "\n" in body or "\r" in body:
            return text
        length = record_length or records.likeliest_length(body, records.PRINT_LENGTHS, len(body))
        return "".join(f"{line}\n" for line in records.cut(body, length)) if length else text
