"""A deck that has been run, and can be run again: on another machine, or with other values."""

from collections.abc import Callable
from dataclasses import replace

from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.cards.splicing import with_fields
from mrca.compare.text.listings import DeckListing
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.machines.machine import Machine, Value


class RunnableDeck:
    """`functions` names the library functions that the run called. `sound` says that it had no errors."""

    def __init__(
        self,
        deck: Deck,
        options: Options,
        report: Report,
        name: str = "listing",
        disturb: Callable[[Machine, Value], Value] = lambda _, value: value,
    ) -> None:
        """`disturb` may replace each value of a library function."""
        execution = prepare(deck, options, report, rehearsal=True)
        self.deck, self.options, self.program = deck, execution.reading.options, execution.program
        self.machine, self.functions, arithmetic = execution.machine, set[str](), execution.context.machine

        def watch(function: str, value: Value) -> Value:
            self.functions.add(function)
            return disturb(arithmetic, value)

        execution = execution._replace(
            context=execution.context._replace(machine=arithmetic.disturbed(watch))
        )
        self.jobs = list(execution.jobs())
        parts = list(self.program.listing(map(execution.solve, self.jobs)))
        self.listing = DeckListing(parts, name, self.program, deck.name)
        self.sound = not report.errors

    def with_functions(self, disturb: Callable[[Machine, Value], Value]) -> DeckListing:
        return RunnableDeck(self.deck, self.options, Report(), disturb=disturb).listing

    def on_machine(self, machine: str) -> "RunnableDeck | None":
        return runnable(self.deck, replace(self.options, machine=machine))

    def with_field(self, place: Place, text: str) -> "RunnableDeck | None":
        """Run the deck with this text in a field. Return None if it does not fit, or the deck cannot run."""
        cards, whole_cards = (
            with_fields(self.deck, version, {place: text}, self.program.fixed_columns)
            for version in (self.deck.cards, self.deck.whole_cards)
        )
        if cards is None or whole_cards is None:
            return None
        return runnable(replace(self.deck, cards=cards, numbered_cards=whole_cards), self.options)


def runnable(deck: Deck, options: Options, report: Report | None = None) -> RunnableDeck | None:
    """Run a deck, or return None if no program takes it."""
    try:
        return RunnableDeck(deck, options, report or Report())
    except DeckError:
        return None
