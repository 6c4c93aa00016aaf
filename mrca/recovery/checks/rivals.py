"""Other changes to a deck that would give the very results that ours gives.

A printout that does not echo its data may depend on them through a few sums only. Where the x are round
numbers, a slip on one card then has the same effect as another on a second card, or as two slips together.
"""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from mrca.cards import slips
from mrca.cards.splicing import field_text
from mrca.foundation.decimals import Array
from mrca.foundation.diagnostics import Place
from mrca.numerals.numbers import value_of
from mrca.recovery.decoding import Sensitivities
from mrca.recovery.drafts import mutations
from mrca.recovery.drafts.draft import Draft
from mrca.recovery.drafts.fields import punched_value, where

_NEAR = 1e-3  # a rival's effect must equal that of our change to within this share


def _slips_in_units(place: Place, unit: Decimal) -> set[int]:
    text, old = field_text(place), punched_value(place) or 0
    values = (value_of(other) for other in (*slips.digit_slips(text), *slips.gross_slips(text)))
    return {int((value - old) / unit) for value in values if value is not None} - {0}


def _alone(slopes: Array, effect: Array) -> Iterator[dict[int, float]]:
    """Yield each step of one datum that has this effect."""
    for k, column in enumerate(slopes.T):
        step = round(float(column @ effect / (column @ column))) if column.any() else 0
        if step and np.linalg.norm(step * column - effect) < _NEAR * np.linalg.norm(effect):
            yield {k: step}


def _in_pairs(sensitivities: Sensitivities, effect: Array) -> list[dict[int, float]]:
    """Return pairs of slips that have this effect. Sorted by their shares of it, partners are soon found."""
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
