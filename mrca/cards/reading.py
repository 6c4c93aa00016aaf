"""What a program's reader is given."""

from typing import Final

from mrca.cards.deck import Deck
from mrca.cards.hopper import Hopper, Trace
from mrca.cards.options import Options
from mrca.cards.replies import Replies, RepliesOnFile
from mrca.cards.units import load_unit
from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.media.member import file_and_member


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
