"""What a program's reader is given: a `Reading`, with the deck's cards or the replies to its prompts.

A dialogue is written once, against `Replies`. From a file, a refused reply is an error; the console's
subclass asks again.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from decimal import Decimal
from typing import Final, TypeVar

from mrca.cards.deck import Deck
from mrca.cards.files import load_unit
from mrca.cards.hopper import Hopper, Trace
from mrca.cards.options import Options
from mrca.foundation import limits
from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.media.member import file_and_member
from mrca.numerals.spelling import BASIC_REPLY

T = TypeVar("T")


class RefusedError(ValueError):
    """The prompt does not take this reply."""


class Replies(ABC):
    """The replies to a program's prompts, one a line."""

    interactive = False
    attended = False  # someone types the replies, and sees what comes of them
    instructions = ""  # help on the current prompts, shown if the operator asks for it
    place: Place  # where the last reply stands

    @abstractmethod
    def ask(self, prompt: str, understand: Callable[[str], T]) -> T:
        """Return the next reply as understood. `understand` raises `RefusedError` if it cannot take it."""

    @abstractmethod
    def upcoming(self, count: int) -> list[str] | None:
        """Return the next replies, or fewer at the end of a file. Return None if they are yet to be typed."""

    @abstractmethod
    def show(self, text: str) -> None:
        """Show what the program wrote on its screen rather than on paper."""

    def confirm(self, warning: str) -> bool:
        """Ask whether to go on despite a warning. The original never asked, so a file always goes on."""
        return True

    def pass_over(self, reply: str) -> None:
        """Record the reply to a prompt that mrca answers for the operator."""
        return

    def preview(self, job: object) -> None:
        """Give notice of the job whose plot the next prompts are about."""
        return

    @property
    def exhausted(self) -> bool:
        return self.upcoming(1) == []

    def number(self, prompt: str) -> Decimal:
        return self.ask(prompt, number)

    def whole(self, prompt: str, least: int, most: int, hint: str = "") -> int:
        return self.ask(prompt, lambda reply: whole(reply, least, most, hint))


class RepliesOnFile(Replies):
    def __init__(self, lines: Hopper) -> None:
        self._lines = lines
        self.place = Place(lines.deck.name)

    def ask(self, prompt: str, understand: Callable[[str], T]) -> T:
        line = self._lines.take_line(f'the reply to "{prompt}"')
        self.place = line.place.at(1, max(1, len(line.text)))
        try:
            understood = understand(line.text.strip())
        except RefusedError as refusal:
            raise DeckError(self.place, str(refusal)) from None
        line.show("reply", line.text.strip())
        return understood

    def upcoming(self, count: int) -> list[str]:
        first = self._lines.position
        return [line.strip() for line in self._lines.deck.cards[first : min(first + count, self._lines.end)]]

    def show(self, text: str) -> None:
        """Do nothing, since replies from a file have no screen."""


def number(reply: str) -> Decimal:
    match = BASIC_REPLY.fullmatch(reply.strip())
    if not match:
        raise RefusedError(f'"{reply.strip()}" is not a number' if reply.strip() else "a number is missing")
    if len(match[0]) > limits.DIGITS or abs(int(match[1] or 0)) > limits.DECIMAL_EXPONENT:
        raise RefusedError("overflow: the number is too large, too small or too long")
    return Decimal(match[0])


def whole(reply: str, least: int, most: int, hint: str = "") -> int:
    value = number(reply)
    if not least <= value <= most or value != int(value):
        reason = f"; {hint}" if hint and value > most else ""
        raise RefusedError(f"{reply.strip()} is not a whole number from {least} to {most}{reason}")
    return int(value)


class Reading:
    """One pass over a deck.

    `guessed` says that the program was detected, not named. In a `rehearsal` no file is written. `trace`
    collects each card with its fields as read. `keyboard` gives the replies in place of the deck.
    """

    def __init__(
        self,
        deck: Deck,
        options: Options,
        report: Report,
        *,
        guessed: bool = False,
        rehearsal: bool = False,
        trace: Trace | None = None,
        keyboard: Replies | None = None,
    ) -> None:
        self.deck: Final = deck
        self.options: Final = options
        self.report: Final = report
        self.guessed: Final = guessed
        self.rehearsal: Final = rehearsal
        self.trace: Final = trace
        self.cards: Final = Hopper(deck, report, trace)
        self.replies: Final = keyboard or RepliesOnFile(self.cards)
        # The files that the result depends on, besides the deck.
        self.files: Final = {file_and_member(path)[0] for path in options.units.values()} - set(deck.units)
        # The stored data that the replies have loaded.
        self.loaded: Final[set[str]] = set()
        # The work of the job's own program, if that has run without reaching a limit.
        self.operations_done = 0
        self._units: dict[int, Hopper] = {}

    def unit(self, number: int, asked_by: Place) -> Hopper:
        """Return a unit's cards. They keep their position from one problem to the next, like a tape."""
        if number not in self._units:
            if number not in self.options.units:
                raise DeckError(
                    asked_by, f"the data are on unit {number}; name its file with --unit {number}=FILE"
                )
            path = self.options.units[number]
            deck = self.deck.units.get(path) or load_unit(path, self.options.record_length)
            for warning in deck.warnings:
                self.report.add(warning)
            self._units[number] = Hopper(deck, self.report, self.trace)
            self._units[number].loose_exponent = self.cards.loose_exponent
        return self._units[number]
