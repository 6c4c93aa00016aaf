"""Take a draft through the passes, until its listing agrees with the printout.

The passes have a fixed order and none looks at the clock, so a search that finishes always ends alike.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from mrca.cards.splicing import field_text
from mrca.compare.runnable import Draft
from mrca.foundation.diagnostics import Place
from mrca.programs.rebuilding import Guess
from mrca.recovery.changes import Change, changes
from mrca.recovery.decoding import MOST_FIELDS, Sensitivities
from mrca.recovery.evaluator import LUCK, Attempt, Evaluator

MOST_ROUNDS = 8  # the most rounds of the mending passes, and the most of Newton's steps
_MOST_STARTS = 3  # of the ways to make a broken deck run, only this many are followed up

# A step returns a better attempt, or the one that it was given.
Step: TypeAlias = Callable[["Search", Attempt], Attempt]


class Passes(NamedTuple):
    """The passes by name, in the five stages of a search."""

    filling: dict[str, Step]  # for a deck with errors, in turn until it has none
    restarting: dict[str, Callable[[Draft], Iterable[Draft]]]  # if filling does not bring agreement
    mending: dict[str, Step]  # in rounds, for as long as the score rises
    exploring: dict[str, Callable[["Search"], Iterable[Attempt]]]  # in turn, until an attempt agrees
    finishing: dict[str, Step]  # once each, on the attempt that agrees


class Search:
    def __init__(
        self,
        passes: Passes,
        evaluator: Evaluator,
        draft: Draft,
        guesses: Sequence[Guess],
        spare_cards: Callable[[], Sequence[str]] | None,
    ) -> None:
        """A draft that was rebuilt from the printout comes with the `guesses` that rebuilding made.

        A damaged one comes with `spare_cards`, which rebuilds a deck from which lost cards can be taken.
        """
        self._passes, self.evaluator, self.draft = passes, evaluator, draft
        self.guesses, self.spare_cards, self.is_rebuilt = guesses, spare_cards, spare_cards is None
        self.start: Attempt | None = None  # the likeliest draft that runs
        self.mended: Attempt | None = None  # what the mending passes made of it
        self.answer: Attempt | None = None
        self.trail: dict[str, None] = {}  # the passes that have handed on a new draft, in order
        self._authors: dict[tuple[Place, str], str] = {}

    def run(self) -> None:
        self.answer = next((a for a in self._attempts() if a.is_same and not self._is_a_step_back(a)), None)
        if self.answer:
            for name, step in self._passes.finishing.items():
                self.answer = self._apply(name, step, self.answer)

    @cached_property
    def sensitivities(self) -> Sensitivities | None:
        """How the results of the mended attempt move with its data, unless it has too many of those."""
        mended = self.mended
        is_feasible = mended and mended.results and 0 < len(mended.data) <= MOST_FIELDS
        return Sensitivities(self.evaluator, mended) if mended and is_feasible else None

    def author(self, change: Change) -> str | None:
        """Return the first pass that handed on a draft with this change."""
        return self._authors.get((change.place, change.description))

    def mend(self, attempt: Attempt, names: Iterable[str]) -> Attempt:
        """Apply these mending passes once each, stopping if one of them brings agreement."""
        given = attempt
        for name in names:
            attempt = self._apply(name, self._passes.mending[name], attempt)
            if attempt is not given and attempt.comparison.verdict == "same":
                break
        return attempt

    def mend_fully(self, attempt: Attempt) -> Attempt:
        for _ in range(MOST_ROUNDS):
            before, attempt = attempt, self.mend(attempt, self._passes.mending)
            if attempt.score <= before.score or attempt.comparison.verdict == "same":
                break
        return attempt

    def _credit(self, name: str, attempt: Attempt) -> Attempt:
        self.trail[name] = None
        for change in changes(attempt.draft):
            self._authors.setdefault((change.place, change.description), name)
        return attempt

    def _apply(self, name: str, step: Step, attempt: Attempt) -> Attempt:
        outer, self.evaluator.current_pass = self.evaluator.current_pass, name
        result = step(self, attempt)
        self.evaluator.current_pass = outer
        return result if result is attempt else self._credit(name, result)

    def _attempts(self) -> Iterator[Attempt]:
        for start in self._starts():
            yield start
            mended = self.mend_fully(start)
            self.start, self.mended = self.start or start, self.mended or mended
            yield mended
        for name, explore in self._passes.exploring.items():
            self.evaluator.current_pass = name
            yield from (self._credit(name, attempt) for attempt in explore(self) if attempt is not self.start)

    def _starts(self) -> list[Attempt]:
        """Return drafts that run, the likeliest first. There is only one if the deck runs as it is."""
        evaluator, first = self.evaluator, self.evaluator.attempt(self.draft)
        if first and first.sound:
            return [first]
        for name, step in self._passes.filling.items():
            if first and not first.sound:
                first = self._apply(name, step, first)
        if first and first.sound and not first.is_same:
            first = self.mend_fully(first)
        found = [first] if first and first.sound else []
        for name, mutate in self._passes.restarting.items():
            if any(attempt.is_same for attempt in found):
                break
            evaluator.current_pass = name
            ranked = sorted(
                ((evaluator.estimate(d), d) for d in mutate(self.draft)), key=lambda pair: -pair[0]
            )
            drafts = (draft for estimate, draft in ranked[:_MOST_STARTS] if estimate >= 0)
            found += (self._credit(name, attempt) for attempt in evaluator.attempts(drafts))
        return sorted(found, key=lambda attempt: (attempt.is_same, attempt.score), reverse=True)[
            :_MOST_STARTS
        ]

    def _is_a_step_back(self, attempt: Attempt) -> bool:
        """Tell whether an attempt has lost figures that agreed at first, or has changed a title that did."""
        if (first := self.evaluator.first) and attempt.agreeing < first.agreeing - LUCK:
            return True
        damaged = None if self.is_rebuilt else self.evaluator.attempt(self.draft)
        if damaged is None:
            return False
        agreed = {(f.run, f.label) for f, text, *_ in damaged.figures.shown if text == f.text}
        words = (f for f, *_ in attempt.figures.differing if f.kind == "echo" and f.worded)
        return any(
            (f.run, f.label) in agreed and f.source and _is_changed(attempt.draft, f.source) for f in words
        )


def _is_changed(draft: Draft, field: Place) -> bool:
    origin = draft.slots[draft.index_of(field)].origin if field.file == draft.original.name else None
    return origin is not None and field_text(field) not in draft.original.whole_cards[origin]
