"""Try the data that `decoding` works out from the results: one at a time, and all at once."""

from collections.abc import Iterator

from mrca.foundation.diagnostics import Place
from mrca.recovery import slips
from mrca.recovery.bench import Attempt, Bench
from mrca.recovery.decoding import MOST_FIELDS, Sensitivities
from mrca.recovery.evidence import MOST_ROUNDS, Evidence
from mrca.recovery.fields import outliers, spelled_like
from mrca.recovery.trying import CLEAR_GAIN, best_of, is_clear_gain

_MOST_ERRORS = 12
_NEARLY_WHOLE = 0.1  # of a datum's last digit


class Inference:
    def __init__(self, bench: Bench, evidence: Evidence) -> None:
        self._bench, self._evidence = bench, evidence
        self.suspects: list[Place] = []  # the data, the likeliest to be wrong first

    def _sensitivities(self, attempt: Attempt) -> Sensitivities | None:
        fields = sum(len(row) for table in attempt.tables for row in table)
        return Sensitivities(self._bench, attempt) if 0 < fields <= MOST_FIELDS and attempt.results else None

    def attempts(self, start: Attempt) -> Iterator[Attempt]:
        self._bench.task = "working back from the results"
        sensitivities = self._sensitivities(start)
        if sensitivities is None:
            return
        ranking = sensitivities.likeliest_first()
        self.suspects = [sensitivities.fields[k][0] for k in ranking]
        for k in ranking[:3]:
            yield from filter(None, [self._bench.attempt(sensitivities.followed(k))])
        if len(start.results) > len(ranking) / 2:
            yield from self._plain_errors_first(start, sensitivities)
            yield from self._all_at_once(start, sensitivities)
            yield from self._whole_errors_first(sensitivities)
        for k in ranking[3:]:
            yield from filter(None, [self._bench.attempt(sensitivities.followed(k))])

    def _plain_errors_first(self, attempt: Attempt, sensitivities: Sensitivities) -> Iterator[Attempt]:
        """Some errors show by themselves, as in a product column. Without them the rest show better."""
        start, kept = attempt, dict[int, float]()
        errors = sorted(sensitivities.sparsest().items(), key=lambda entry: -abs(entry[1]))
        for k, error in errors[:_MOST_ERRORS]:
            other = self._bench.attempt(sensitivities.changed({**kept, k: error}))
            if other and other.agreeing > attempt.agreeing + 1:
                attempt, kept[k] = other, error
        yield attempt
        if attempt is not start and (again := self._sensitivities(attempt)):
            for k in again.likeliest_first()[:3]:
                if other := self._bench.attempt(again.followed(k)):
                    yield self._evidence.by_evidence(other) if is_clear_gain(other, attempt) else other

    def _all_at_once(self, attempt: Attempt, sensitivities: Sensitivities) -> Iterator[Attempt]:
        """Newton's method on all data. At each step, see whether they are right once they are rounded."""
        units = [unit for _, unit in sensitivities.fields]
        tamed = self._without_outliers(attempt)
        if tamed is not attempt:
            sensitivities = Sensitivities(self._bench, tamed, units)
        for _ in range(MOST_ROUNDS):
            errors = sensitivities.sparsest()
            for finer in (0, 1, 2):  # the data may have had more digits than the deck or the echo
                if rounded := self._bench.attempt(sensitivities.changed(errors, finer)):
                    yield rounded
                    if not finer and rounded.fit > CLEAR_GAIN * attempt.fit:
                        attempt = self._evidence.on_its_machine(self._evidence.with_choices_made(rounded))
                        yield attempt
            nearer = self._bench.attempt(sensitivities.nearer(errors))
            if nearer is None:
                break
            yield nearer
            sensitivities = Sensitivities(self._bench, nearer, units)
        yield self._evidence.with_choices_made(self._bench.fittest or attempt)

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
                attempt = best_of(self._bench, attempt, slips.field_variants(attempt.draft, place, texts))
        return attempt
