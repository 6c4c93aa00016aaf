"""A deck whose listing agrees with the printout, and the measurements of it that several checks share."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache, cached_property
from math import inf, log10
from typing import NamedTuple, TypeAlias

import numpy as np

from mrca.cards import splicing
from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.cards.splicing import field_text
from mrca.compare.runnable import Draft, moved_by, punched_value
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import Place
from mrca.numerals.numbers import mantissa_digits, value_of
from mrca.recovery import mutations
from mrca.recovery.changes import Change, changes
from mrca.recovery.decoding import Sensitivities
from mrca.recovery.evaluator import Attempt, Evaluator
from mrca.recovery.mutations import column_units, where

Remarks: TypeAlias = Iterator[tuple[Place, str]]

LEAD_WITH_AN_ECHO, LEAD_WITHOUT = 1, 4  # a change must beat a rival by this many digits of fit
_FAR = 100  # if moving a datum by this many units moves no result, then none depends on it
_LEAST_KEPT = 2 / 3  # this share of a damaged deck's cards, and of its data, must have stayed


class TriedChange(NamedTuple):
    change: Change
    undone: Attempt | None  # the deck without it
    cards: set[int]  # the numbers, in the draft, of the cards that it touches
    is_echoed: bool
    is_confirmed: bool


class ChangedDatum(NamedTuple):
    change: Change
    place: Place
    old: Decimal | None  # None if it was illegible or lost


class Answer:
    """`echoes` has a figure that echoes each field. `echoed` has the fields whose echo bears them out."""

    def __init__(self, evaluator: Evaluator, attempt: Attempt, is_rebuilt: bool) -> None:
        self.evaluator, self.is_rebuilt = evaluator, is_rebuilt
        self.attempt, self.draft = attempt, attempt.draft
        self.whole_deck = Place(attempt.draft.original.name)
        doubtful = {figure for figure, *_ in attempt.figures.doubtful}
        self.echoes = {where(figure.source): figure for figure, *_ in attempt.settled if figure.source}
        self.echoed = {where(f.source) for f, *_ in attempt.settled if f.source and f not in doubtful}
        self.units = {place: unit for table in attempt.tables for place, unit in column_units(table)}
        # The more decks were tried, the likelier it is that one of them fits by luck.
        self.blind_lead = LEAD_WITHOUT + log10(evaluator.tried)
        self.lead_over_neighbours = cache(self._lead_over_neighbours)

    def lead_over(self, rival: Draft | None) -> float | None:
        """Return by how many digits a rival fits worse, or None if it prints the very same results."""
        return self.attempt.loss_of_fit(self.evaluator.texts(rival))

    def close_rival(self, drafts: Iterable[Draft | None]) -> Draft | None:
        return next(
            (rival for rival in drafts if rival and (self.lead_over(rival) or 0) < LEAD_WITHOUT), None
        )

    def _lead_over_neighbours(self, place: Place) -> float | None:
        """Return the lead over a datum one unit higher or lower, or None if no result depends on it."""

        def lead(units: int) -> float | None:
            text = moved_by(place, units, self.units[place])
            rival = self.draft.with_fields({place: text}) if text else None
            return self.lead_over(rival) if rival else inf  # a value that does not fit the field is no rival

        above, below = lead(1), lead(-1)
        return None if above is None and below is None and lead(_FAR) is None else min(above or 0, below or 0)

    @cached_property
    def sensitivities(self) -> Sensitivities:
        return Sensitivities(self.evaluator, self.attempt)

    @cached_property
    def keeps_its_data(self) -> bool:
        """Whether most of the data, and half of each variable, have digits that the damaged deck had."""
        draft, cards = self.draft, self.draft.original.whole_cards
        numbers = {
            mantissa_digits(text) for card in cards for text in re.findall(r"[0-9.]+", card[:TEXT_COLUMNS])
        }

        def is_kept(place: Place) -> bool:
            origin = draft.slots[draft.index_of(place)].origin
            digits = mantissa_digits(field_text(place).replace("D", "E"))
            return digits in numbers or (origin is not None and digits in cards[origin].replace(".", ""))

        columns = [list(map(is_kept, column)) for column in self.attempt.columns]
        return (
            sum(slot.origin is not None for slot in draft.slots) >= _LEAST_KEPT * len(cards)
            and sum(map(sum, columns)) >= _LEAST_KEPT * sum(map(len, columns))
            and all(2 * sum(column) >= len(column) for column in columns)
        )

    def _tried(self, change: Change) -> TriedChange:
        undone, lead = self.evaluator.attempt(change.undone), self.attempt.fit
        if undone and undone.sound:
            # A doubled card may add a run and spoil none, so figures that the printout lacks count too.
            surplus = 0 if undone.is_same else undone.deck.listing.count() - self.attempt.deck.listing.count()
            lead += max(0, surplus) - undone.fit
        cards = {self.draft.original.first_line + index for index in change.cards}
        is_echoed = any(card in cards for card, _ in self.echoed)
        # Moving a row moves its results with it and gains no fit, so its echo has to confirm the move.
        is_shown_move = change.reorders and is_echoed and not (undone and undone.is_same)
        needed = LEAD_WITH_AN_ECHO if is_echoed or not self.evaluator.scan else LEAD_WITHOUT
        return TriedChange(change, undone, cards, is_echoed, is_shown_move or lead >= needed)

    @cached_property
    def changes(self) -> list[TriedChange]:
        """The changes to a damaged deck, each tested by undoing it. Another deck's printout gives none."""
        if self.is_rebuilt or not self.keeps_its_data:
            return []
        return list(map(self._tried, changes(self.draft)))

    @cached_property
    def changed_data(self) -> list[ChangedDatum]:
        """The data that the confirmed changes have altered or brought in."""
        found, ours = [], self.attempt.data
        for change, undone, cards, _, is_confirmed in self.changes:
            if change.reorders or not is_confirmed:
                continue
            earlier = (
                dict(zip(ours, undone.data, strict=True)) if undone and len(undone.data) == len(ours) else {}
            )
            for place in self.units:
                old = earlier.get(place)
                if place.card in cards and (old is None or field_text(old) != field_text(place)):
                    found.append(ChangedDatum(change, place, punched_value(old) if old else None))
        return found


# Other changes to a deck that would give the very results that ours gives.
#
# A printout that does not echo its data may depend on them through a few sums only. Where the x are round
# numbers, a slip on one card then has the same effect as another on a second card, or as two slips together.

_NEAR = 1e-3  # a rival's effect must equal that of our change to within this share


def _slips_in_units(place: Place, unit: Decimal) -> set[int]:
    text, old = field_text(place), punched_value(place) or 0
    values = (value_of(other) for other in (*splicing.digit_slips(text), *splicing.gross_slips(text)))
    return {int((value - old) / unit) for value in values if value is not None} - {0}


def _alone(slopes: Array, effect: Array) -> Iterator[dict[int, float]]:
    """Yield each step of one datum that has this effect."""
    for k, column in enumerate(slopes.T):
        step = round(float(column @ effect / (column @ column))) if column.any() else 0
        if step and np.linalg.norm(step * column - effect) < _NEAR * np.linalg.norm(effect):
            yield {k: step}


def _in_pairs(sensitivities: Sensitivities, effect: Array) -> list[dict[int, float]]:
    """Return pairs of slips that together have this effect.

    The slips are sorted by their share of the effect, so that a binary search finds each one's partners.
    """
    slopes, size = sensitivities.slopes, float(np.linalg.norm(effect))
    steps = [
        (k, step) for k, field in enumerate(sensitivities.fields) for step in sorted(_slips_in_units(*field))
    ]
    along = effect @ slopes / size**2
    entries = sorted((along[k] * step, k, step) for k, step in steps if slopes[:, k].any())
    shares = np.array([share for share, _, _ in entries])
    fields, sizes = (np.array([entry[part] for entry in entries], dtype=int) for part in (1, 2))
    found = []
    for share, k, step in entries:
        others = slice(*np.searchsorted(shares, [1 - share - _NEAR, 1 - share + _NEAR]))
        rest = (effect - slopes[:, k] * step)[:, None] - slopes[:, fields[others]] * sizes[others]
        for residual, other, other_step in zip(
            np.linalg.norm(rest, axis=0), fields[others], sizes[others], strict=True
        ):
            if other > k and residual < _NEAR * size:
                found.append((residual, k, step, int(other), int(other_step)))
    return [{k: a, other: b} for _, k, a, other, b in sorted(found)]


def rival_slips(sensitivities: Sensitivities, place: Place, old: Decimal) -> Iterator[Draft | None]:
    """Yield drafts in which a datum has its `old` value, and one or two others make up for it."""
    own = next(k for k, (field, _) in enumerate(sensitivities.fields) if where(field) == where(place))
    step = float(((punched_value(place) or 0) - old) / sensitivities.fields[own][1])
    effect = sensitivities.slopes[:, own] * step
    if effect.any():
        for steps in (*_alone(sensitivities.slopes, effect), *_in_pairs(sensitivities, effect)):
            if own not in steps:
                yield sensitivities.changed({own: -step, **steps})


def rival_orders(draft: Draft, cards: tuple[int, ...]) -> Iterator[Draft]:
    """Yield drafts that have one of the moved cards in any other place."""
    for index in cards:
        for to in range(len(draft.slots)):
            for rival in (mutations.moved(draft, index, to), mutations.exchanged(draft, index, to)):
                if rival.cards != draft.cards:
                    yield rival
