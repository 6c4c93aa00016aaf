"""Errors and warnings that point at a file, a card and its columns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

Severity = Literal["error", "warning", "note"]
_WIDEST_QUOTE = 160  # columns of a card that a message shows

# How a long task tells its caller how far it has come.
Progress: TypeAlias = Callable[[str, int, int], None]  # the task, how much is done, and of how much


def no_progress(task: str, done: int, total: int) -> None:
    pass


def printable(text: str) -> str:
    """Spell out whatever a terminal would act on instead of showing."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


@dataclass(frozen=True)
class Place:
    """Cards are numbered by their line in the file, and columns from 1."""

    file: str
    card: int | None = None
    role: str = ""
    text: str = ""
    columns: tuple[int, int] | None = None

    def at(self, first: int, last: int) -> "Place":
        return Place(self.file, self.card, self.role, self.text, (first, last))

    def named(self, role: str) -> "Place":
        """The whole card, in another role."""
        return replace(self, role=role, columns=None)


@dataclass(frozen=True)
class Diagnostic:
    """`is_loss` marks a warning that part of the input was not read, or may have been read wrongly."""

    severity: Severity
    place: Place
    message: str
    is_loss: bool = field(default=False, repr=False, compare=False)

    @property
    def headline(self) -> str:
        place = self.place
        address, subject = place.file, [place.role] if place.role else []
        if place.card is not None:
            address += f":{place.card}"
        if place.columns:
            first, last = place.columns
            address += f":{first}"
            subject.append(f"column {first}" if first == last else f"columns {first}-{last}")
        label = "" if self.severity == "error" else self.severity
        return printable(": ".join(filter(None, [address, label, ", ".join(subject), self.message])))

    def __str__(self) -> str:
        if not self.place.columns:
            return self.headline
        first, last = self.place.columns
        skipped = first - 40 if first > _WIDEST_QUOTE else 0
        quote = printable(self.place.text[skipped : skipped + _WIDEST_QUOTE]).rstrip()
        carets = " " * (first - 1 - skipped) + "^" * min(last - first + 1, _WIDEST_QUOTE)
        return f"{self.headline}\n    {quote}\n    {carets}"


class DeckError(Exception):
    """Input that cannot be read or run. `diagnostic` says where and why."""

    def __init__(self, place: Place, message: str) -> None:
        super().__init__(place, message)
        self.diagnostic = Diagnostic("error", place, message)

    def __str__(self) -> str:
        return str(self.diagnostic)


class WrongFileError(DeckError):
    """A file of one kind was given for another, such as a printout for a deck."""


class Report:
    """Collects diagnostics, and passes each new one on as it arrives."""

    def __init__(self, listener: Callable[[Diagnostic], None] | None = None) -> None:
        self._seen: dict[Diagnostic, None] = {}
        self._listener = listener
        self.errors = 0

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return tuple(self._seen)

    @property
    def status(self) -> int:
        return 2 if self.errors else 0

    @property
    def first_error(self) -> Diagnostic | None:
        return next(iter(self.of("error")), None)

    def of(self, severity: Severity) -> list[Diagnostic]:
        return [diagnostic for diagnostic in self._seen if diagnostic.severity == severity]

    def add(self, diagnostic: Diagnostic) -> None:
        # A repeated error is counted, so that a reader notices it, but shown once.
        self.errors += diagnostic.severity == "error"
        if diagnostic not in self._seen:
            self._seen[diagnostic] = None
            if self._listener:
                self._listener(diagnostic)

    def error(self, place: Place, message: str) -> None:
        self.add(Diagnostic("error", place, message))

    def warn(self, place: Place, message: str) -> None:
        self.add(Diagnostic("warning", place, message))

    def warn_of_loss(self, place: Place, message: str) -> None:
        self.add(Diagnostic("warning", place, message, is_loss=True))

    def note(self, place: Place, message: str) -> None:
        self.add(Diagnostic("note", place, message))
