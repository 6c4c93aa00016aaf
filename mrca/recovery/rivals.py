"""Other changes to a deck that would give the very results that ours gives.

A printout that does not echo its data may depend on them through a few sums only. Where the x are round
numbers, a slip on one card then has the same effect as another on a second card, or as two slips together.
"""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from mrca.cards.splicing import field_text
from mrca.compare.numbers import value_of
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import Place
from mrca.recovery import slips
from mrca.recovery.bench import Attempt
from mrca.recovery.decoding import Sensitivities
from mrca.recovery.drafts import Draft
from mrca.recovery.fields import punched_value, where

_NEAR = 1e-3  # of the change's own effect
_MOST_PAIRS = 20


def _slips_in_units(place: Place, unit: Decimal) -> set[int]:
    text, old = field_text(place), punched_value(place) or 0
    values = (value_of(other) for other in (*slips.digit_slips(text), *slips.gross_slips(text)))
    return {int((value - old) / unit) for value in values if value is not None} - {0}


def _alone(slopes: Array, effect: Array) -> Iterator[dict[int, float]]:
    """Any other value of one datum."""
    for k, column in enumerate(slopes.T):
        step = round(float(column @ effect / (column @ column))) if column.any() else 0
        if step and np.linalg.norm(step * column - effect) < _NEAR * np.linalg.norm(effect):
            yield {k: step}


def _in_pairs(sensitivities: Sensitivities, effect: Array) -> list[dict[int, float]]:
    """A slip in each of two data. Sorted by their effects along ours, the two of a pair are soon found."""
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
        for miss, other, other_step in zip(
            np.linalg.norm(rest, axis=0), fields[others], sizes[others], strict=True
        ):
            if other > k and miss < _NEAR * size:
                found.append((miss, k, step, int(other), int(other_step)))
    return [{k: a, other: b} for _, k, a, other, b in sorted(found)[:_MOST_PAIRS]]


def rival_slips(sensitivities: Sensitivities, place: Place, old: Decimal) -> Iterator[Draft | None]:
    """Drafts in which the datum at `place` has its `old` value, and one or two others make up for it."""
    own = next(k for k, (field, _) in enumerate(sensitivities.fields) if where(field) == where(place))
    step = float(((punched_value(place) or 0) - old) / sensitivities.fields[own][1])
    effect = sensitivities.slopes[:, own] * step
    if effect.any():
        for steps in (*_alone(sensitivities.slopes, effect), *_in_pairs(sensitivities, effect)):
            if own not in steps:
                yield sensitivities.changed({own: -step, **steps})


def rival_orders(answer: Attempt, cards: tuple[int, ...]) -> Iterator[Draft]:
    """With one of the cards that were moved in any other place."""
    draft = answer.draft
    texts = [slot.text for slot in draft.slots]
    for index in cards[:4]:
        for to in range(len(texts)):
            for rival in (slips.moved(draft, index, to), slips.exchanged(draft, index, to)):
                if [slot.text for slot in rival.slots] != texts:
                    yield rival
