"""A deck that has been run, and can be run again: on another machine, or with other values."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.cards.splicing import with_fields, with_observation
from mrca.compare.listings import DeckListing
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.machines.machine import Machine, Value

_MOST_COUNTS = 3  # numbers that are tried as the count of the observations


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
        literals = [text for job in self.jobs for text in self.program.profile.literals(job)]
        self.listing = DeckListing(parts, name, self.program, deck.name, literals)
        self.sound = not report.errors

    def with_functions(self, disturb: Callable[[Machine, Value], Value]) -> DeckListing:
        return RunnableDeck(self.deck, self.options, Report(), disturb=disturb).listing

    def on_machine(self, machine: str) -> "RunnableDeck | None":
        return runnable(self.deck, replace(self.options, machine=machine))

    def in_program(self, program: str) -> "RunnableDeck | None":
        return runnable(self.deck, replace(self.options, program=program))

    def data_sets(self) -> Iterator[list[list[Place]]]:
        """Yield the data of each job: for each observation, the fields of its values."""
        return map(self.program.profile.data_fields, self.jobs)

    def _with_cards(self, change: Callable[[list[str]], list[str] | None]) -> "RunnableDeck | None":
        """Run the deck with its cards changed. Return None if the change fails, or the deck cannot run."""
        cards, whole_cards = change(self.deck.cards), change(self.deck.whole_cards)
        if cards is None or whole_cards is None:
            return None
        return runnable(replace(self.deck, cards=cards, numbered_cards=whole_cards), self.options)

    def with_fields(self, texts: Mapping[Place, str]) -> "RunnableDeck | None":
        return self._with_cards(
            lambda cards: with_fields(self.deck, cards, texts, self.program.fixed_columns)
        )

    def with_observation(self, field: Place, copies: int) -> Iterator["RunnableDeck"]:
        """Run the deck with none or two of the observation that has this field.

        Some programs are told how many there are. So each number that could be that count is changed in turn.
        """
        deck, fixed_columns = self.deck, self.program.fixed_columns
        found = ((rows, row) for rows in self.data_sets() for row in rows if _overlaps(field, row))
        rows, row = next(found, ([], []))
        with_data = {place.card for one in rows for place in one}
        counts = [
            {deck.place(k).at(count.start() + 1, count.end()): f"{len(rows) + copies - 1:{len(count[0])}}"}
            for k, card in enumerate(deck.cards)
            for count in re.finditer(rf"(?<![0-9.]) ?{len(rows)}(?![0-9.])", card)
            if deck.first_line + k not in with_data
        ]

        def changed(count: Mapping[Place, str], cards: list[str]) -> list[str] | None:
            counted = with_fields(deck, cards, count, fixed_columns)
            return counted and with_observation(deck, counted, row, copies, fixed_columns)

        for count in [*counts[:_MOST_COUNTS], {}]:
            if row and (other := self._with_cards(partial(changed, count))):
                yield other


def _overlaps(field: Place, row: list[Place]) -> bool:
    first, last = field.columns or (0, 0)
    on_the_card = (place.columns for place in row if (place.file, place.card) == (field.file, field.card))
    return any(columns and columns[0] <= last and first <= columns[1] for columns in on_the_card)


def runnable(deck: Deck, options: Options, report: Report | None = None) -> RunnableDeck | None:
    """Run a deck, or return None if no program takes it."""
    try:
        return RunnableDeck(deck, options, report or Report())
    except DeckError:
        return None
