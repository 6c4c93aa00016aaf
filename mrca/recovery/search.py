"""Look for the deck that made the printout: by the evidence first, and by brute force last.

Every step is taken in a fixed order and none looks at the clock, so a search that finishes always ends alike.
"""

from collections.abc import Callable, Iterator, Sequence

from mrca.cards.splicing import field_text
from mrca.printer.listing import Figure
from mrca.recovery import force, starting
from mrca.recovery.bench import Attempt, Bench
from mrca.recovery.drafts import Draft
from mrca.recovery.evidence import Choice, Evidence
from mrca.recovery.inference import Inference
from mrca.recovery.trying import LUCK, is_clear_gain


def _is_changed(attempt: Attempt, echo: Figure) -> bool:
    source, draft = echo.source, attempt.draft
    if source is None or source.file != draft.original.name:
        return False
    origin = draft.slots[draft.index_of(source)].origin
    return origin is not None and field_text(source) not in draft.original.whole_cards[origin]


class Search:
    """`answer` is set, and the search ends, once a draft's listing is the printout."""

    def __init__(
        self, bench: Bench, choices: Sequence[Choice], spares: Callable[[], Sequence[str]] | None
    ) -> None:
        """`spares` gives the cards of a deck rebuilt from the printout alone, if ours is not that deck."""
        self._bench, self._evidence, self._spares = bench, Evidence(bench, choices), spares
        self.answer: Attempt | None = None

    def run(self, draft: Draft) -> None:
        for attempt in self._attempts(draft):
            if attempt.is_same and not self._is_a_step_back(attempt, draft):
                self.answer = attempt  # in case the time runs out while it is tidied
                self.answer = self._evidence.tidied(attempt)
                return

    def _is_a_step_back(self, attempt: Attempt, draft: Draft) -> bool:
        """It may pass by leaving out the run in which it differs, or by spoiling a field that agreed."""
        if attempt.agreeing < self._bench.first_agreeing - LUCK:
            return True
        damaged = self._bench.attempt(draft) if self._spares else None
        if damaged is None:
            return False
        as_echoed = {
            (s.figure.run, s.figure.label) for s in damaged.comparison.sightings if s.text == s.figure.text
        }
        differing = (sighting.figure for sighting in attempt.comparison.differing)
        return any(
            f.kind == "echo" and f.worded and (f.run, f.label) in as_echoed and _is_changed(attempt, f)
            for f in differing
        )

    def _attempts(self, draft: Draft) -> Iterator[Attempt]:
        bench, starts = self._bench, starting.starts(self._bench, self._evidence, draft)
        runs = any(start.draft == draft for start in starts)
        improved = []
        for start in starts:
            yield start
            improved.append(self._evidence.by_evidence(start))
            yield improved[-1]
        if self._spares:
            for start in starts[:1]:
                # One step may have misled the next, or have gained a few digits by luck.
                yield self._evidence.on_its_machine(start)
                yield self._evidence.following_the_echo(start)
                yield from force.in_echoed_fields(bench, start)
            yield from force.in_options(bench, improved[0]) if runs else ()
            spares = self._spares()
            for other in dict.fromkeys([draft, *(attempt.draft for attempt in improved[:1])]):
                yield from force.with_a_spare_card(bench, other, spares)
        if starts:
            yield from self._from_the_results(improved[0])
        if not runs:
            yield from force.everywhere(bench, draft, [])

    def _from_the_results(self, improved: Attempt) -> Iterator[Attempt]:
        inference = Inference(self._bench, self._evidence)
        yield from inference.attempts(improved)
        if improved.comparison.collation.pairs:
            for hit in force.everywhere(self._bench, improved.draft, inference.suspects):
                yield hit
                if is_clear_gain(hit, improved):
                    yield self._evidence.by_evidence(hit)
