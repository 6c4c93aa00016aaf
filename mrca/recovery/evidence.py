"""Mend a deck where the printout points: at an echo, a table, a FORMAT, a machine or a whole variable."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple

from mrca.compare.glyphs import squeezed
from mrca.foundation.diagnostics import Place
from mrca.recovery import rows, slips
from mrca.recovery.bench import Attempt, Bench, agreeing_digits
from mrca.recovery.echoing import following_the_echo, through_transformations
from mrca.recovery.trying import LUCK, best_of, clearly_better, is_clear_gain

MOST_ROUNDS = 8
_MOST_DOUBLES = 3  # repeated cards that are taken out before anything else is tried
_COLUMN_FACTORS = (Decimal(-1), Decimal("1E1"), Decimal("1E-1"))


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


def _in_place(attempt: Attempt) -> int:
    """The agreeing figures that stand on their own lines."""
    differing = {sighting.figure for sighting in attempt.comparison.differing}
    return attempt.agreeing - sum(sighting.figure not in differing for sighting in attempt.comparison.loose)


class Evidence:
    """Each step gives a better attempt, or the one that it was given."""

    def __init__(self, bench: Bench, choices: Sequence[Choice]) -> None:
        self._bench, self._choices = bench, choices

    def _with_rows_as_printed(self, attempt: Attempt) -> Attempt:
        """Each arrangement is judged after the echo has filled its stand-ins."""
        arranged = filter(None, map(self._bench.attempt, rows.as_printed(attempt)))
        promising = (o for o in arranged if o.subject.sound and o.agreeing_echoes >= attempt.agreeing_echoes)
        filled = [self.following_the_echo(other) for other in promising]
        return max([attempt, *filled], key=lambda other: (other.is_same, other.rank))

    def following_the_echo(self, attempt: Attempt) -> Attempt:
        attempt = following_the_echo(self._bench, attempt)
        return best_of(self._bench, attempt, [through_transformations(self._bench, attempt)])

    def with_its_format_mended(self, attempt: Attempt) -> Attempt:
        """Before the echo has every card punched again to suit a wrong FORMAT."""
        rows = max(map(len, attempt.tables), default=0)
        if attempt.subject.sound and attempt.agreeing_echoes > rows >= 2 * _cards_in_doubt(attempt):
            return attempt
        stems = self._bench.shared_stems(attempt.draft)
        drafts = (
            d for d in slips.format_slips(attempt.draft) if self._bench.shared_stems(d) >= max(stems, 0)
        )
        other = clearly_better(self._bench, attempt, drafts)
        return other if other.is_same or 0 < _cards_in_doubt(other) < rows / 4 else attempt

    def with_choices_made(self, attempt: Attempt) -> Attempt:
        for choice in self._choices:
            if not any(
                s.figure.run.startswith(choice.run)
                for s in attempt.comparison.doubtful
                if s.figure.kind == "result"
            ):
                continue
            draft = attempt.draft
            origins = [slot.origin for slot in draft.slots]  # rows may have come or gone before it
            if draft.index_of(choice.place) not in origins:
                continue
            place = draft.place(origins.index(draft.index_of(choice.place)), choice.place.columns or (1, 1))
            place = place if draft.fixed_columns else place.at(1, len(place.text))
            other = best_of(self._bench, attempt, slips.field_variants(draft, place, choice.values))
            # While the data are still wrong, any change brings a few digits by luck.
            if other.fit > attempt.fit + max(LUCK, len(attempt.results) / 4) or (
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
        return clearly_better(
            self._bench, attempt, (d for d in chain(*drafts) if 2 * self._bench.shared_stems(d) > stems)
        )

    def on_its_machine(self, attempt: Attempt) -> Attempt:
        if self._bench.options.machine or not attempt.comparison.differing:
            return attempt
        other = best_of(self._bench, attempt, slips.other_machines(attempt.draft, attempt.subject.machine))
        is_exact = other.comparison.judgement.verdict == "same" and other.fit >= attempt.fit + 2
        return other if is_exact or is_clear_gain(other, attempt) else attempt

    def by_evidence(self, attempt: Attempt) -> Attempt:
        self._bench.task = "following the echo"
        steps: tuple[Callable[[Attempt], Attempt], ...] = (
            lambda a: clearly_better(self._bench, a, slips.twin_program(a.draft, a.subject.program.name)),
            lambda a: clearly_better(
                self._bench, a, chain(slips.in_sequence(a.draft), rows.without_repeats(a))
            ),
            lambda a: clearly_better(self._bench, a, islice(slips.doubled_cards(a.draft), _MOST_DOUBLES)),
            self.with_its_format_mended,
            self._with_rows_as_printed,
            self.following_the_echo,
            self.with_choices_made,
            self.on_its_machine,
            self._with_a_column_mended,
        )
        for _ in range(MOST_ROUNDS):
            before = attempt
            for step in steps:
                attempt = step(attempt)
                if attempt.comparison.judgement.verdict == "same" and attempt is not before:
                    return attempt
            if attempt.rank <= before.rank:
                break
        return attempt

    def tidied(self, attempt: Attempt) -> Attempt:
        """`same` leaves room for rows in another order, a machine that fits still better, or a right echo."""
        for other in filter(None, map(self._bench.attempt, rows.as_printed(attempt))):
            if other.is_same and _in_place(other) > _in_place(attempt):
                attempt = other
        for step in (self.with_choices_made, self.on_its_machine, self.following_the_echo):
            other = step(attempt)
            if other.fit > attempt.fit + 2 and other.is_same:
                attempt = other
        return attempt
