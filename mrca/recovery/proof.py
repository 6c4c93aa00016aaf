"""Decide whether a deck whose listing is the printout can be trusted to be the deck that made it.

A change is confirmed if results that are not echoes agree much worse without it, and with every near rival to
it. What no result depends on cannot be confirmed; `unconfirmed` names it.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from math import inf, log10

from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.cards.splicing import field_text
from mrca.compare.causes import mendings
from mrca.compare.numbers import value_of
from mrca.compare.readings import reading
from mrca.compare.sheets import Key
from mrca.foundation.diagnostics import Place
from mrca.recovery import rivals, slips
from mrca.recovery.bench import Attempt, Bench, loss_of_fit, seen_results
from mrca.recovery.changes import Change, changes
from mrca.recovery.decoding import Sensitivities
from mrca.recovery.drafts import Draft
from mrca.recovery.fields import column_units, punched_value, spelled_like, where

_LEAD_WITH_AN_ECHO, _LEAD_WITHOUT = 1, 4  # digits; the second grows with the number of decks tried
_DECISIVE = 20  # digits; results that turn so sharply on a value cannot fit its other neighbour either
_LEAST_KEPT = 2 / 3  # of a damaged deck's data
_NEIGHBOURS = 5  # on each side of a value that was illegible
_MOST_CHECKED_SINGLY = 400


@dataclass
class Proof:
    """`changes` has each with the figures that agree without it. Any of the `doubts` spoils the proof."""

    changes: list[tuple[Change, int]] = field(default_factory=list)
    unconfirmed: list[tuple[Place, str]] = field(default_factory=list)
    doubts: list[tuple[Place, str]] = field(default_factory=list)


def _digits(number: str) -> str:
    return re.split("[ED]", number)[0].replace(".", "").strip("-+0")


def _keeps_its_data(answer: Attempt) -> bool:
    """Most of the damaged deck's, and half of each variable. A value may have moved, or changed its size."""
    draft, cards = answer.draft, answer.draft.original.whole_cards
    numbers = {_digits(number) for card in cards for number in re.findall(r"[0-9.]+", card[:TEXT_COLUMNS])}

    def is_kept(place: Place) -> bool:
        origin, digits = draft.slots[draft.index_of(place)].origin, _digits(field_text(place))
        return digits in numbers or (origin is not None and digits in cards[origin].replace(".", ""))

    columns = [list(map(is_kept, column)) for table in answer.tables for column in zip(*table, strict=False)]
    return (
        sum(slot.origin is not None for slot in draft.slots) >= _LEAST_KEPT * len(cards)
        and sum(map(sum, columns)) >= _LEAST_KEPT * sum(map(len, columns))
        and all(2 * sum(column) >= len(column) for column in columns)
    )


class Examiner:
    def __init__(self, bench: Bench, answer: Attempt, proof: Proof) -> None:
        self._bench, self._answer, self._proof = bench, answer, proof
        self._draft, self._seen = answer.draft, seen_results(answer)
        differing = {sighting.figure for sighting in answer.comparison.doubtful}
        echoes = (
            s.figure for s in answer.comparison.sightings if s.figure.source and s.figure not in differing
        )
        self._echoed = {where(figure.source): figure for figure in echoes if figure.source}
        self._units = {
            where(place): (place, unit) for table in answer.tables for place, unit in column_units(table)
        }
        self._blind_lead = _LEAD_WITHOUT + log10(bench.tried)

    def _loss_with(self, place: Place, change: Decimal) -> float | None:
        """A value that does not fit the field is no rival."""
        text = spelled_like(place, (punched_value(place) or 0) + change)
        rival = self._draft.with_fields({place: text})
        return loss_of_fit(self._seen, self._bench.figures(rival)) if rival else inf

    def _check_value(self, place: Place, unit: Decimal) -> bool:
        """False if no result depends on it. A faithful echo needs no results to rule its neighbours out."""
        losses = [self._loss_with(place, unit)]
        if (losses[0] or 0) < _DECISIVE:
            losses.append(self._loss_with(place, -unit))
        if losses == [None, None] and self._loss_with(place, 100 * unit) is None:
            return False
        is_echoed = where(place) in self._echoed
        if is_echoed and not self._bench.scan:
            return True
        if min(loss or 0 for loss in losses) < (_LEAD_WITH_AN_ECHO if is_echoed else self._blind_lead):
            self._proof.doubts.append(
                (place, f"the results fit a neighbour of {field_text(place)} about as well")
            )
        return True

    @cached_property
    def _sensitivities(self) -> Sensitivities:
        return Sensitivities(self._bench, self._answer)

    def _earlier(self, undone: Attempt | None, place: Place) -> Place | None:
        """The same datum without the change. None if the change brought it in, or made the deck run."""
        ours, earlier = (
            [field for table in attempt.tables for row in table for field in row] if attempt else []
            for attempt in (self._answer, undone)
        )
        return earlier[ours.index(place)] if len(ours) == len(earlier) else None

    def _rival_among(self, drafts: Iterable[Draft | None]) -> Draft | None:
        """The first over which ours has no clear lead."""
        losses = ((rival, loss_of_fit(self._seen, self._bench.figures(rival))) for rival in drafts if rival)
        return next((rival for rival, loss in losses if (loss or 0) < _LEAD_WITHOUT), None)

    def _lead_over(self, undone: Attempt | None) -> float:
        if undone is None or not undone.subject.sound:
            return self._answer.fit
        # A doubled card may add a run, and spoil none.
        surplus = 0 if undone.is_same else undone.subject.sheet.count() - self._answer.subject.sheet.count()
        return self._answer.fit - undone.fit + max(0, surplus)

    def _check_filled_in(self, place: Place, unit: Decimal) -> None:
        """A value that was illegible rests on the others' being right, which few results cannot show."""
        others = (
            rival
            for step in range(-_NEIGHBOURS, _NEIGHBOURS + 1)
            for rival in rivals.rival_slips(
                self._sensitivities, place, (punched_value(place) or 0) + step * unit
            )
        )
        if self._rival_among(others):
            message = (
                f"the results fit another value than {field_text(place)} as well, if another card has a slip"
            )
            self._proof.doubts.append((place, message))

    def _check_datum(self, change: Change, earlier: Place | None, place: Place, unit: Decimal) -> None:
        if not self._check_value(place, unit):
            message = f"no result depends on {field_text(place)}; it is as echoed"
            self._proof.unconfirmed.append((place, message))
            return
        if where(place) in self._echoed:
            return
        old = punched_value(earlier) if earlier else None
        if old is None:
            self._check_filled_in(place, unit)
        elif rival := self._rival_among(rivals.rival_slips(self._sensitivities, place, old)):
            instead = " and ".join(
                f"card {other.place.card}: {other.description}"
                for other in changes(rival)
                if other.cards and rival.slots[other.cards[0]] != self._draft.slots[other.cards[0]]
            )
            self._proof.doubts.append((change.place, f"the results fit as well with, instead, {instead}"))

    def _check_change(self, change: Change, undone: Attempt | None) -> None:
        cards = {self._draft.original.first_line + index for index in change.cards}
        is_echoed = any(card in cards for card, _ in self._echoed)
        if change.reorders and is_echoed and not (undone and undone.is_same):
            return  # the results of each row stand beside its echo, wherever the row is
        if self._lead_over(undone) < (
            _LEAD_WITH_AN_ECHO if is_echoed or not self._bench.scan else _LEAD_WITHOUT
        ):
            self._proof.doubts.append((change.place, "no result confirms this change, other than an echo"))
            return
        if change.reorders:
            by_number = self._draft in slips.in_sequence(self._draft)
            if not (is_echoed or by_number) and self._rival_among(
                rivals.rival_orders(self._answer, change.cards)
            ):
                self._proof.doubts.append(
                    (change.place, "the results fit another order of these cards as well")
                )
            return
        data = [(place, unit) for place, unit in self._units.values() if place.card in cards]
        for place, unit in data:
            earlier = self._earlier(undone, place)
            if earlier is None or field_text(earlier) != field_text(place):
                self._check_datum(change, earlier, place, unit)
        if cards and not (is_echoed or data) and self._draft.slots[change.cards[0]].origin is None:
            message = (
                "the printout does not show this card, so its wording or its place may have been another"
            )
            self._proof.unconfirmed.append((change.place, message))
        elif cards and not (is_echoed or data):
            message = "this is not echoed, and other values may give the same results"
            self._proof.unconfirmed.append((change.place, message))

    def _has_other_echoes(self, figures: dict[Key, str]) -> bool:
        by_key = self._answer.subject.sheet.by_key.items()
        return any(
            f.source and where(f.source) in self._echoed and figures.get(key) != f.text for key, f in by_key
        )

    def _check_signs(self) -> None:
        """A variable's sign may show in a single coefficient, whose minus a scan can lose or gain."""
        if not self._bench.scan:
            return
        signs = {
            key: reading(ours, theirs).sign for key, (ours, theirs) in self._seen.items() if value_of(ours)
        }
        negative = {key for key in signs if self._seen[key][0].startswith("-")}
        shows_minus = 3 * sum(signs[key] == "minus" for key in negative) >= 2 * len(negative)
        for table in self._answer.tables:
            for rival in slips.whole_columns(self._draft, table, [Decimal(-1)]):
                figures = self._bench.figures(rival)
                loss = loss_of_fit(self._seen, figures)
                if loss is None or loss >= _LEAD_WITHOUT or self._has_other_echoes(figures):
                    continue
                turned = [key for key in negative if not figures.get(key, "-").startswith("-")]
                if loss < 0 or (turned and shows_minus):
                    message = "the scan fits the other sign for one whole variable better; look at the paper"
                    self._proof.doubts.append((table[0][0].named(""), message))
                else:
                    message = "the scan hardly shows the sign of one whole variable"
                    self._proof.unconfirmed.append((table[0][0].named(""), message))

    def examine_changes(self) -> None:
        self._check_signs()
        if not _keeps_its_data(self._answer):
            message = "most of a variable would have to change: this is another deck's printout; omit --deck"
            self._proof.doubts.append((Place(self._draft.original.name), message))
            return
        for change in changes(self._draft):
            undone = self._bench.attempt(change.undone)
            self._proof.changes.append((change, undone.agreeing if undone else 0))
            self._check_change(change, undone)

    def _check_options(self) -> None:
        """An option that contradicts its echo must be borne out by every result, with nothing allowed for."""
        comparison = self._answer.comparison
        if not any(sighting.figure.kind == "result" for sighting in comparison.doubtful):
            return
        for change in mendings(comparison.collation, comparison.differing, self._bench.scan):
            if where(change.place) not in self._units and not change.worded and "." in change.archived:
                self._proof.doubts.append(
                    (change.place, f"the printout seems to echo {change.archived} here")
                )

    def examine_data(self) -> None:
        """Of a rebuilt deck. A faithful echo needs no check."""
        self._check_options()
        columns = [column for table in self._answer.tables for column in zip(*table, strict=False)]
        for column in columns if self._bench.scan else ():
            fields = [self._units[where(place)] for place in column if where(place) in self._units]
            for place, unit in fields if len(self._units) <= _MOST_CHECKED_SINGLY else fields[:1]:
                if not self._check_value(place, unit):
                    break
