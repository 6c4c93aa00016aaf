"""A member is one file of a tape or an archive, or a plain file itself.

This module has its text, its name and its rank among the others, and finds the length of its records.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, Protocol, TypeVar

from mrca.foundation.diagnostics import DeckError, Diagnostic, Place
from mrca.media.encodings import characters, in_columns, refuse_binary
from mrca.printer.carriage import from_machine_control, has_machine_control

# These lines stand for a job's separator cards and binary cards. Emulators spell them in this way.
END_OF_RECORD, END_OF_FILE, END_OF_INFORMATION = "~eor", "~eof", "~eoi"
OBJECT_CARD = "~bin"
IBM_OBJECT_CARD = re.compile(r"^\x02(?:ESD|TXT|RLD|SYM|END).*", re.MULTILINE)
CDC_JOB_CARD = re.compile(r"/JOB\Z|[A-Z][A-Z0-9]{0,6}(?:[,(]\S*)?[.)](?: |\Z)", re.IGNORECASE)


# The length of records that lie end to end.
#
# Cards and print lines keep their figures in columns. So, of the lengths that divide the text, the true one
# is that by which the text can be shifted with the most punches falling on punches.

# The record lengths that are tried first. The first of each list is the usual one.
CARD_LENGTHS = (80, 84, 72, 81, 82)
PRINT_LENGTHS = (133, 137, 132, 121, *range(122, 132), 134, 135, 136)
_ANY_LENGTH = range(16, 257)
_PUNCHED = b"1" * 32 + b"0" + b"1" * 223  # translates a blank to 0 and any other byte to 1
_CHARACTERS_SAMPLED = 16_000
_MOST_CARDS = 4
_CLEARLY_BETTER = 1.25


def cut(text: str, length: int) -> list[str]:
    return [text[start : start + length] for start in range(0, len(text), length)]


def _alignments(text: str, lengths: Sequence[int]) -> dict[int, float]:
    """For each length, the share of the punches that have another one that far before them."""
    punches = int(b"0" + text[:_CHARACTERS_SAMPLED].encode("ascii", "replace").translate(_PUNCHED), 2)
    return {n: (punches & punches >> n).bit_count() / max(1, (punches >> n).bit_count()) for n in lengths}


def _best_alignment(text: str, length: int) -> float:
    """Try shifts of several records too, since one data point may take several cards of unlike layouts."""
    shifts = range(length, max(length, min(_MOST_CARDS * length, len(text) // 3)) + 1, length)
    return max(_alignments(text, shifts).values())


def likeliest_length(text: str, lengths: Sequence[int], multiple: int) -> int | None:
    """Return the first of the `lengths` that divides `multiple` and aligns nearly as well as the best."""
    alignments = {length: _best_alignment(text, length) for length in lengths if multiple % length == 0}
    best = max(alignments.values(), default=0)
    return next((n for n, alignment in alignments.items() if alignment * _CLEARLY_BETTER >= best), None)


def evident_length(text: str, instead_of: int | None = None) -> int | None:
    """Return an unusual length at which the columns line up, and do so far better than at `instead_of`."""
    lengths = [length for length in _ANY_LENGTH if len(text) % length == 0 and len(text) >= 3 * length]
    if instead_of:
        lengths = [length for length in lengths if instead_of % length and length % instead_of]
    alignments = _alignments(text, lengths)
    needed = max(0.7, 1.5 * _best_alignment(text, instead_of) if instead_of else 0)
    best = max(alignments.values(), default=0)
    return next((n for n, alignment in alignments.items() if alignment >= max(needed, 0.95 * best)), None)


# Which member is taken unasked, and which number each has.
#
# A command that ran a deck in release 1.1.0 must still run that deck. So a member which that release could
# read is preferred to one that it could not, and keeps its number.


class NewForm:
    """Marks the members of one thing that release 1.1.0 listed as a single member, but could not read."""


class Ranked(Protocol):
    @property
    def second_choice(self) -> str: ...

    @property
    def new_form(self) -> NewForm | None: ...


_AnyRanked = TypeVar("_AnyRanked", bound=Ranked)


def rank(item: Ranked) -> int:
    """Return 0 for a member that is preferred, 1 for a new form, and 2 for a second choice."""
    return 2 if item.second_choice else 1 if item.new_form else 0


def preferred(items: Sequence[Ranked], among: Sequence[int]) -> list[int]:
    """Return those of the indices `among` whose items have the best rank."""
    best = min((rank(items[k]) for k in among), default=0)
    return [k for k in among if rank(items[k]) == best]


def in_numbered_order(items: Iterable[_AnyRanked]) -> list[_AnyRanked]:
    """Move to the end every second choice, and all but the first member of each new form."""
    first: list[_AnyRanked] = []
    last: list[_AnyRanked] = []
    seen = set()
    for item in items:
        (last if item.second_choice or item.new_form in seen else first).append(item)
        if item.new_form and not item.second_choice:
            seen.add(item.new_form)
    return first + last


# The member itself.

MOST_FAULTS = 100  # no more faults than this are listed for one member
_COLOUR = re.compile("\x1b\\[[0-9;]*[mK]")  # escape codes in text that was captured from a terminal
_MARKS = (END_OF_RECORD, END_OF_FILE, OBJECT_CARD)
_PRINTER_CONTROLS = "\0\b\v\x1a\x7f"


class RecordFault(NamedTuple):
    """A loss that leaves the rest readable. It is not damage if a sound medium can show it too."""

    message: str
    card: int | None = None
    column: int | None = None
    is_damage: bool = True


def label(file: str, member: str) -> str:
    """Return `file(member)`, which names a member both in messages and on the command line."""
    return f"{file}({member})" if member else file


def file_and_member(path: str) -> tuple[str, str | None]:
    """Split `reel.tap(file-2)`, unless a file has that very name."""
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
    faults: tuple[RecordFault, ...] = ()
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
            faults = (
                *faults[:MOST_FAULTS],
                RecordFault("there is more damage, which is not listed"),
                faults[-1],
            )
        return tuple(Diagnostic("warning", self._place_of(f), f.message, is_loss=True) for f in faults)

    def _place_of(self, fault: RecordFault) -> Place:
        if not (fault.card and fault.column and self.lines and fault.card <= len(self.lines)):
            return Place(self.place.file, fault.card)
        return Place(
            self.place.file, fault.card, "", self.lines[fault.card - 1], (fault.column, fault.column)
        )

    def characters(self) -> str:
        """Return the decoded text with its control characters. Each record of a tape or a card ends in LF."""
        if self.refusal:
            raise DeckError(self.place, self.refusal)
        if self.lines is None:
            return in_columns(characters(self.data, self.place))
        return in_columns("".join(f"{line}\n" for line in self.lines))

    def printed_text(self, record_length: int | None = None) -> str:
        """Return the text as a printout, in which CR, backspace, NUL and form feed are kept.

        Each record is a line. Raises `DeckError` for a member that is not text.
        """
        lines = self._print_records(_COLOUR.sub("", self.characters()), record_length)
        text = "\n".join(from_machine_control(lines) if has_machine_control(lines) else lines)
        refuse_binary(text, self.place, _PRINTER_CONTROLS)
        if not text.strip(_PRINTER_CONTROLS + " \t\r\n\f"):
            raise DeckError(self.place, "the file is empty")
        return text

    def _print_records(self, text: str, record_length: int | None) -> list[str]:
        body = text.rstrip("\r\n\x1a")
        if "\n" not in body and "\r" not in body and self.lines is None:
            length = record_length or likeliest_length(body, PRINT_LENGTHS, len(body))
            return [*cut(body, length), ""] if length else [text]
        if self.has_cdc_records:
            return ["" if line in _MARKS else line for line in text.split("\n")]
        return text.split("\n")


def as_new_form(members: Iterable[Member]) -> Iterator[Member]:
    form = NewForm()
    return (replace(member, new_form=form) for member in members)


def binary_member(data: bytes, form: str, faults: Iterable[RecordFault]) -> Member:
    refusal = "these are binary records, or records in an unknown code"
    return Member("", data, form, faults=tuple(faults), refusal=refusal, refused_for="binary")


def unread_member(name: str, form: str, refusal: str) -> Member:
    """Return a member that is sound, but in a form that is not read."""
    return Member(name, b"", form, refusal=refusal, refused_for="form")


# Members' names: made safe for any file system, and looked up as a user types them.

_UNSAFE = re.compile(r'[<>:"|?*\ufffd]')
_DEVICE = re.compile(r"(?:CON|PRN|AUX|NUL|COM\d|LPT\d)(?:\.|\Z)", re.IGNORECASE)
_LONGEST_PART = 100  # in bytes
_MOST_PARTS = 12


def _safe_part(part: str) -> str:
    part = "".join(c if c.isprintable() else "_" for c in _UNSAFE.sub("_", part))
    part = part.encode()[-_LONGEST_PART:].decode(errors="ignore").strip(". ")
    return f"_{part}" if _DEVICE.match(part) else part


class MemberNames:
    """Hands out relative paths that stay inside their folder, and differ even where case is ignored."""

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}

    def new(self, name: str) -> str:
        parts = list(filter(None, map(_safe_part, re.split(r"[/\\]", name))))
        unique = safe = "/".join(parts[-_MOST_PARTS:]) or "unnamed"
        while unique.casefold() in self._uses:
            self._uses[safe.casefold()] += 1
            unique = f"{safe}-{self._uses[safe.casefold()]}"
        self._uses[unique.casefold()] = 1
        return unique


def joined(outer: str, inner: str) -> str:
    return "/".join(filter(None, [outer, inner]))


def matching(wanted: str, names: Sequence[str]) -> list[int]:
    """Return the indices of the names that the user means by `wanted`.

    That is a whole name; or else a number, from 1; or else a path's start or end, in any case.
    The end may follow a point, so that ONE finds the element LIB.ONE.
    """
    if wanted in names:
        return [names.index(wanted)]
    if wanted.isascii() and wanted.isdigit() and len(wanted) < 10:
        return [int(wanted) - 1] if 1 <= int(wanted) <= len(names) else []
    part = f"/{wanted.casefold().strip('/')}/"
    paths = [f"/{name.casefold()}/" for name in names]
    found = [k for k, path in enumerate(paths) if path.startswith(part) or path.endswith(part)]
    return found or [k for k, path in enumerate(paths) if path.endswith(f".{part[1:]}")]
