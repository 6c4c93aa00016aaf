"""Look for the deck that made the printout: by the evidence first, and by brute force last.

Every step is taken in a fixed order and none looks at the clock, so a search that finishes always ends alike.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple

from mrca.cards.splicing import field_text
from mrca.compare.glyphs import squeezed
from mrca.foundation.diagnostics import Place
from mrca.recovery import rows, slips, stand_ins
from mrca.recovery.bench import Attempt, Bench, agreeing_digits
from mrca.recovery.decoding import MOST_FIELDS, Sensitivities
from mrca.recovery.drafts import Draft
from mrca.recovery.echoing import following_the_echo, through_transformations
from mrca.recovery.fields import numbers_on, outliers, spelled_like, where

_MOST_STARTS = 3  # ways of making a broken deck run that are followed up
_MOST_ROUNDS = 8
_MOST_OPTIONS = 40  # numbers
_MOST_DOUBLES = 3  # repeated cards that are taken out before anything else is tried
_COLUMN_FACTORS = (Decimal(-1), Decimal("1E1"), Decimal("1E-1"))
_NEARLY_WHOLE = 0.1  # of a datum's last digit
_LUCK = 10  # digits
_CLEAR_GAIN = 1.3  # in the share of the printout's digits that a deck accounts for


class Choice(NamedTuple):
    """A field that the printout does not echo, and the values that it may well have had."""

    label: str
    place: Place
    values: tuple[str, ...]
    run: str  # how the names of the runs that it bears on start


def _start_of(number: str) -> str:
    return "".join(filter(str.isdigit, number)).lstrip("0")[:5]


def _cards_in_doubt(attempt: Attempt) -> int:
    return len({s.figure.source.card for s in attempt.comparison.doubtful if s.figure.source})


class Search:
    """`answer` is set, and the search ends, once a draft's listing is the printout."""

    def __init__(self, bench: Bench, choices: Sequence[Choice], spares: Callable[[], Sequence[str]]) -> None:
        """`spares` gives the cards of a deck rebuilt from the printout alone."""
        self._bench, self._choices, self._spares = bench, choices, spares
        self._suspects: list[Place] = []  # the data, the likeliest to be wrong first
        self.answer: Attempt | None = None

    def run(self, draft: Draft) -> None:
        for attempt in self._attempts(draft):
            if attempt.is_same:
                self.answer = attempt
                self.answer = self._tidied(attempt)
                return

    def _attempts(self, draft: Draft) -> Iterator[Attempt]:
        first = self._bench.attempt(draft)
        if first and not first.subject.sound:
            first = self._made_legible(self._with_its_format_mended(first))
        runs = first is not None and first.subject.sound
        starts = (
            [first]
            if first and runs and (first.draft == draft or first.is_same)
            else self._made_to_run(draft, first)
        )
        improved = []
        for start in starts:
            yield start
            improved.append(self._by_evidence(start))
            yield improved[-1]
        if starts:  # in case the steps before it have misled the echo
            yield self._following_the_echo(starts[0])
        for start in improved[:1] if runs else ():
            yield from self._by_options(start)
        yield from self._with_a_spare_card([draft, *(start.draft for start in improved[:1])])
        for start in improved[:1]:
            yield from self._by_results(start)
            if start.comparison.collation.pairs:
                yield from self._by_force(start)
        if not runs:
            yield from self._hits(draft, self._blind_slips(draft, []))

    def _made_legible(self, broken: Attempt) -> Attempt:
        """It may have failed on a field that is no number, or on a datum that it had echoed."""
        legible = self._bench.attempt(stand_ins.for_illegible_fields(broken.draft, broken.errors))
        if not (legible and legible.subject.sound) and broken.subject.program.name.startswith("regres"):
            legible = self._with_values_filled_in(broken.draft)
        if legible and legible.subject.sound:
            return legible if legible.is_same else self._by_evidence(legible)
        return broken if broken.subject.sound else self._following_the_echo(broken)

    def _with_values_filled_in(self, draft: Draft) -> Attempt | None:
        fewest = (
            next((other for other in drafts if self._bench.shared_stems(other) >= 0), None)
            for drafts in stand_ins.for_missing_values(draft)
        )
        attempts = filter(None, map(self._bench.attempt, fewest))
        return max(attempts, key=lambda attempt: (attempt.agreeing_echoes, attempt.fit), default=None)

    def _with_a_spare_card(self, drafts: list[Draft]) -> Iterator[Attempt]:
        self._bench.task = "putting in a lost card"
        spares = self._spares()
        for draft in dict.fromkeys(drafts):
            yield from self._hits(draft, stand_ins.with_a_spare_card(draft, spares))

    def _by_options(self, start: Attempt) -> Iterator[Attempt]:
        """Where every datum is echoed as it stands, the fault is on another card."""
        data = {where(place) for table in start.tables for row in table for place in row}
        echoed = {where(s.figure.source) for s in start.comparison.sightings if s.figure.source}
        echoed -= {where(s.figure.source) for s in start.comparison.doubtful if s.figure.source}
        if not data or not data <= echoed:
            return
        self._bench.task = "trying the options"
        draft = start.draft
        numbers = (place for k in range(len(draft.slots)) for place in numbers_on(draft, k))
        ends = {(card, columns[1]) for card, columns in echoed if columns}
        data_cards = {card for card, _ in data}
        options = [
            p
            for p in numbers
            if p.card not in data_cards and p.columns and (p.card, p.columns[1]) not in ends
        ]
        for slip in (slips.gross_slips, slips.digit_slips) if len(options) <= _MOST_OPTIONS else ():
            variants = (slips.field_variants(draft, place, slip(field_text(place))) for place in options)
            yield from self._hits(draft, chain.from_iterable(variants))

    def _best(self, attempt: Attempt, drafts: Iterable[Draft | None]) -> Attempt:
        """The first that is the printout's; or else the one that fits best, which may be `attempt`."""
        for other in filter(None, map(self._bench.attempt, drafts)):
            if other.rank > attempt.rank or (other.rank == attempt.rank and other.is_same > attempt.is_same):
                attempt = other
                if attempt.comparison.judgement.verdict == "same" and not attempt.comparison.differing:
                    break
        return attempt

    def _made_to_run(self, draft: Draft, echoed: Attempt | None) -> list[Attempt]:
        """A lost, doubled or misplaced card mostly leaves a deck that cannot be read at all."""
        self._bench.task = "making the deck run"
        cards = range(len(draft.slots))
        in_turn = (
            chain(slips.in_sequence(draft), slips.doubled_cards(draft)),
            chain(slips.neighbours_exchanged(draft), *(slips.card_slips(draft, k) for k in cards)),
            (slips.with_card_twice(draft, k) for k in cards),
            (
                variant
                for k in cards
                for place in numbers_on(draft, k)
                if field_text(place).isdigit() and len(field_text(place)) < 4
                for variant in slips.field_variants(draft, place, slips.digit_slips(field_text(place)))
            ),
        )
        found = [echoed] if echoed and echoed.subject.sound else []
        for drafts in in_turn:
            ranked = sorted(((self._bench.shared_stems(d), d) for d in drafts), key=lambda entry: -entry[0])
            found += filter(
                None, (self._bench.attempt(d) for stems, d in ranked[:_MOST_STARTS] if stems >= 0)
            )
            if any(attempt.is_same for attempt in found):
                break
        return sorted(found, key=lambda attempt: (not attempt.is_same, -attempt.fit, -attempt.agreeing))[
            :_MOST_STARTS
        ]

    def _clearly_better(self, attempt: Attempt, drafts: Iterable[Draft | None]) -> Attempt:
        """For changes that no echo points at, which might bring a few digits by luck."""
        other = self._best(attempt, drafts)
        return (
            other
            if (other.is_same and not attempt.is_same) or other.fit > _CLEAR_GAIN * attempt.fit + _LUCK
            else attempt
        )

    def _with_rows_as_printed(self, attempt: Attempt) -> Attempt:
        """Each arrangement is judged after the echo has filled its stand-ins."""
        arranged = filter(None, map(self._bench.attempt, rows.as_printed(attempt)))
        promising = (o for o in arranged if o.subject.sound and o.agreeing_echoes >= attempt.agreeing_echoes)
        filled = [self._following_the_echo(other) for other in promising]
        return max([attempt, *filled], key=lambda other: other.rank)

    def _following_the_echo(self, attempt: Attempt) -> Attempt:
        attempt = following_the_echo(self._bench, attempt)
        return self._best(attempt, [through_transformations(self._bench, attempt)])

    def _with_its_format_mended(self, attempt: Attempt) -> Attempt:
        """Before the echo has every card punched again to suit a wrong FORMAT."""
        rows = max(map(len, attempt.tables), default=0)
        if attempt.subject.sound and attempt.agreeing_echoes > rows >= 2 * _cards_in_doubt(attempt):
            return attempt
        stems = self._bench.shared_stems(attempt.draft)
        drafts = (
            d for d in slips.format_slips(attempt.draft) if self._bench.shared_stems(d) >= max(stems, 0)
        )
        other = self._clearly_better(attempt, drafts)
        return other if other.is_same or 0 < _cards_in_doubt(other) < rows / 4 else attempt

    def _with_choices_made(self, attempt: Attempt) -> Attempt:
        for choice in self._choices:
            if not any(
                s.figure.run.startswith(choice.run)
                for s in attempt.comparison.doubtful
                if s.figure.kind == "result"
            ):
                continue
            draft = attempt.draft
            place = draft.place(draft.index_of(choice.place), choice.place.columns or (1, 1))
            place = place if draft.fixed_columns else place.at(1, len(place.text))
            other = self._best(attempt, slips.field_variants(draft, place, choice.values))
            # While the data are still wrong, any change brings a few digits by luck.
            if other.fit > attempt.fit + max(_LUCK, len(attempt.results) / 4) or (
                other.is_same and other.fit > attempt.fit
            ):
                attempt = other
        return attempt

    def _with_a_column_mended(self, attempt: Attempt) -> Attempt:
        """The digits of most results are then right already, and only their signs or sizes are not."""
        wrong = [(s.figure.text, s.text) for s in attempt.comparison.differing if s.figure.kind == "result"]
        alike = (
            pair for pair in wrong if len(_start_of(pair[0])) > 3 and len(set(map(_start_of, pair))) == 1
        )
        if all(agreeing_digits(ours, squeezed(theirs)) for ours, theirs in alike):
            return attempt
        drafts = (slips.whole_columns(attempt.draft, table, _COLUMN_FACTORS) for table in attempt.tables)
        stems = self._bench.shared_stems(attempt.draft)
        return self._clearly_better(
            attempt, (d for d in chain(*drafts) if 2 * self._bench.shared_stems(d) > stems)
        )

    def _on_its_machine(self, attempt: Attempt) -> Attempt:
        if self._bench.options.machine or not attempt.comparison.differing:
            return attempt
        other = self._best(attempt, slips.other_machines(attempt.draft, attempt.subject.machine))
        is_exact = other.comparison.judgement.verdict == "same" and other.fit >= attempt.fit + 3
        return other if is_exact or other.fit > _CLEAR_GAIN * attempt.fit + _LUCK else attempt

    def _by_evidence(self, attempt: Attempt) -> Attempt:
        self._bench.task = "following the echo"
        steps: tuple[Callable[[Attempt], Attempt], ...] = (
            lambda a: self._clearly_better(a, slips.twin_program(a.draft, a.subject.program.name)),
            lambda a: self._clearly_better(a, chain(slips.in_sequence(a.draft), rows.without_repeats(a))),
            lambda a: self._clearly_better(a, islice(slips.doubled_cards(a.draft), _MOST_DOUBLES)),
            self._with_its_format_mended,
            self._with_rows_as_printed,
            self._following_the_echo,
            self._with_choices_made,
            self._on_its_machine,
            self._with_a_column_mended,
        )
        for _ in range(_MOST_ROUNDS):
            before = attempt
            for step in steps:
                attempt = step(attempt)
                if attempt.comparison.judgement.verdict == "same" and attempt is not before:
                    return attempt
            if attempt.rank <= before.rank:
                break
        return attempt

    def _tidied(self, attempt: Attempt) -> Attempt:
        """`same` leaves room for a machine that fits still better, or for a datum whose echo was right."""
        for step in (self._with_choices_made, self._on_its_machine, self._following_the_echo):
            other = step(attempt)
            if other.fit > attempt.fit + 2 and other.is_same:
                attempt = other
        return attempt

    def _sensitivities(self, attempt: Attempt) -> Sensitivities | None:
        fields = sum(len(row) for table in attempt.tables for row in table)
        return Sensitivities(self._bench, attempt) if 0 < fields <= MOST_FIELDS and attempt.results else None

    def _by_results(self, start: Attempt) -> Iterator[Attempt]:
        self._bench.task = "working back from the results"
        sensitivities = self._sensitivities(start)
        if sensitivities is None:
            return
        ranking = sensitivities.likeliest_first()
        self._suspects = [sensitivities.fields[k][0] for k in ranking]
        for k in ranking[:3]:
            yield from filter(None, [self._bench.attempt(sensitivities.followed(k))])
        if len(start.results) > len(ranking) / 2:
            yield from self._all_at_once(start, sensitivities)
            yield from self._whole_errors_first(sensitivities)
        for k in ranking[3:]:
            yield from filter(None, [self._bench.attempt(sensitivities.followed(k))])

    def _all_at_once(self, attempt: Attempt, sensitivities: Sensitivities) -> Iterator[Attempt]:
        """Newton's method on all data. At each step, see whether they are right once they are rounded."""
        units = [unit for _, unit in sensitivities.fields]
        tamed = self._without_outliers(attempt)
        if tamed is not attempt:
            sensitivities = Sensitivities(self._bench, tamed, units)
        for _ in range(_MOST_ROUNDS):
            errors = sensitivities.sparsest()
            for finer in (0, 1, 2):  # the data may have had more digits than the deck or the echo
                if rounded := self._bench.attempt(sensitivities.changed(errors, finer)):
                    yield rounded
                    if not finer and rounded.fit > _CLEAR_GAIN * attempt.fit:
                        attempt = self._on_its_machine(self._with_choices_made(rounded))
                        yield attempt
            nearer = self._bench.attempt(sensitivities.nearer(errors))
            if nearer is None:
                break
            yield nearer
            sensitivities = Sensitivities(self._bench, nearer, units)
        yield self._with_choices_made(self._bench.fittest or attempt)

    def _whole_errors_first(self, sensitivities: Sensitivities) -> Iterator[Attempt]:
        """A misread result can lead Newton's method astray, but the true errors still come out whole."""
        errors = sensitivities.sparsest()
        whole = {k: error for k, error in errors.items() if abs(error - round(error)) < _NEARLY_WHOLE}
        partly_mended = self._bench.attempt(sensitivities.changed(whole))
        if partly_mended and (again := self._sensitivities(partly_mended)):
            for k in again.likeliest_first()[:3]:
                yield from filter(None, [self._bench.attempt(again.followed(k))])

    def _without_outliers(self, attempt: Attempt) -> Attempt:
        """One wild value spoils every result beyond what a step of Newton's can mend."""
        for place, values in [outlier for table in attempt.tables for outlier in outliers(table)]:
            texts = (spelled_like(place, value) for value in values)
            if (
                attempt.draft.fixed_columns
                or attempt.draft.slots[attempt.draft.index_of(place)].text == place.text
            ):
                attempt = self._best(attempt, slips.field_variants(attempt.draft, place, texts))
        return attempt

    def _blind_slips(self, draft: Draft, suspects: list[Place]) -> Iterator[Draft]:
        """Every single slip, the cheap and the common ones first."""
        cards = range(len(draft.slots))
        data_cards = {place.card for place in suspects}
        others = [place for k in cards for place in numbers_on(draft, k) if place.card not in data_cards]

        def variants(places: list[Place], slip: Callable[[str], Iterator[str]]) -> Iterator[Draft]:
            return (
                d for place in places for d in slips.field_variants(draft, place, slip(field_text(place)))
            )

        yield from slips.doubled_cards(draft)
        yield from variants([*suspects, *others], slips.gross_slips)
        yield from slips.neighbours_exchanged(draft)
        yield from variants([*suspects[:4], *others, *suspects[4:]], slips.digit_slips)
        yield from (variant for k in cards for variant in slips.card_slips(draft, k))
        yield from (slips.without_card(draft, k) for k in cards)
        yield from slips.other_orders(draft)
        yield from variants([*suspects, *others], slips.length_slips)

    def _hits(self, draft: Draft, drafts: Iterable[Draft]) -> Iterator[Attempt]:
        """Those that share more with the printout than any before them."""
        most = self._bench.shared_stems(draft)
        for other in drafts:
            stems = self._bench.shared_stems(other)
            if stems > most and (attempt := self._bench.attempt(other)):
                most = stems
                yield attempt

    def _by_force(self, start: Attempt) -> Iterator[Attempt]:
        self._bench.task = "trying every slip"
        for hit in self._hits(start.draft, self._blind_slips(start.draft, self._suspects)):
            yield hit
            if hit.fit > _CLEAR_GAIN * start.fit + _LUCK:
                yield self._by_evidence(hit)
