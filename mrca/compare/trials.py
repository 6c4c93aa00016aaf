"""A deck that can be run again: on another machine, with other values, or with its lost functions nudged."""

import zlib
from collections.abc import Mapping
from dataclasses import replace
from decimal import Context, Decimal
from functools import cached_property
from typing import NamedTuple

from mrca.cards.deck import Deck
from mrca.cards.options import Options
from mrca.cards.splicing import spliced
from mrca.compare.numbers import last_place, value_of
from mrca.compare.sheets import LabelledSheet
from mrca.execution.pipeline import prepare
from mrca.foundation.diagnostics import DeckError, Place, Report
from mrca.machines.machine import Machine, Value
from mrca.printer.listing import Figure

_NUDGINGS = 8  # all up, all down, and the rest at random
_MARGIN = 4  # a library was not only one unit off, and eight trials do not show the worst case
_WIDE = Context(prec=60)
_MODERN_MACHINES = ("ieee", "precise")


class Sensitivity(NamedTuple):
    """`reshapes` says that a nudge changed which figures are printed, as by another count of iterations."""

    functions: list[str]
    by_figure: dict[Figure, Decimal]
    reshapes: bool


def _next_number(machine: Machine, value: Value, direction: int) -> Value:
    exact = machine.to_decimal(value)
    for sixteenths in (1, 2, 4, 6, 8, 12, 16, 24, 32):
        moved = machine.number(
            _WIDE.fma(exact, Decimal(direction * sixteenths * machine.epsilon / 16), exact)
        )
        if moved != value:
            return moved
    return value


class Subject:
    def __init__(self, deck: Deck, options: Options, report: Report, name: str = "listing") -> None:
        execution = prepare(deck, options, report, rehearsal=True)
        self.deck, self.options, self.program = deck, execution.reading.options, execution.program
        self.machine, self.files = execution.machine, execution.reading.files
        self._functions: set[str] = set()
        watched = execution.context.machine.disturbed(self._note)
        execution = replace(execution, context=replace(execution.context, machine=watched))
        self.jobs = list(execution.jobs())
        self.sheet = LabelledSheet(execution.listing(map(execution.solve, self.jobs)), name)
        self.sound = not report.errors

    def _note(self, function: str, value: Value) -> Value:
        self._functions.add(function)
        return value

    def variant(self, deck: Deck | None = None, machine: str | None = None) -> "Subject | None":
        """None if it cannot be run."""
        options = replace(self.options, machine=machine or self.options.machine)
        try:
            return Subject(deck or self.deck, options, Report())
        except DeckError:
            return None

    def with_fields(self, texts: Mapping[Place, str]) -> Deck | None:
        """The deck with other text in these fields, or None if one does not fit."""
        cards, whole_cards = list(self.deck.cards), list(self.deck.whole_cards)
        for place in sorted(texts, key=lambda place: place.columns or (0, 0), reverse=True):
            if place.file != self.deck.name or place.card is None or place.columns is None:
                return None
            for version in (cards, whole_cards):
                index = place.card - self.deck.first_line
                card = spliced(version[index], place.columns, texts[place], self.program.fixed_columns)
                if card is None:
                    return None
                version[index] = card
        return replace(self.deck, cards=cards, numbered_cards=whole_cards)

    def _nudged(self, trial: int) -> LabelledSheet:
        execution = prepare(self.deck, self.options, Report(), rehearsal=True)
        machine = execution.context.machine

        def nudge(_: str, value: Value) -> Value:
            # The same argument must give the same result, so the direction follows from the value.
            draw = zlib.crc32(f"{trial} {machine.to_decimal(value)}".encode()) % 3 - 1
            direction = (1, -1)[trial] if trial < 2 else draw
            return _next_number(machine, value, direction) if direction else value

        execution = replace(execution, context=replace(execution.context, machine=machine.disturbed(nudge)))
        return LabelledSheet(execution.listing(execution.results()), "")

    def _last_unit(self, value: Decimal) -> Decimal:
        return min(last_place(value), abs(value) / 10**4) if self.sheet.drops_zeros else last_place(value)

    @cached_property
    def sensitivity(self) -> Sensitivity | None:
        """How far each result may move if the lost functions were a unit off. None if none was used."""
        if not self._functions or self.machine in _MODERN_MACHINES:
            return None
        trials = [self._nudged(trial).by_key for trial in range(_NUDGINGS)]
        moves: dict[Figure, Decimal] = {}
        for key, figure in self.sheet.by_key.items():
            ours = value_of(figure.text)
            if figure.kind == "result" and not figure.worded and ours is not None:
                others = [value_of(trial[key].text) for trial in trials if key in trial]
                moves[figure] = max(
                    (abs(other - ours) for other in others if other is not None), default=Decimal(0)
                )
        disturbed_runs = {figure.run for figure, move in moves.items() if move}
        # A figure that no trial moved may still lie so near a rounding boundary that the true library did.
        by_figure = {
            figure: _MARGIN * move + self._last_unit(value_of(figure.text) or move)
            for figure, move in moves.items()
            if move or (figure.run in disturbed_runs and "." in figure.text and value_of(figure.text))
        }
        reshapes = any(trial.keys() != self.sheet.by_key.keys() for trial in trials)
        return Sensitivity(sorted(self._functions), by_figure, reshapes)
