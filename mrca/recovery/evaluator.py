"""Run drafts and score them against the printout, within the limits of the search."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from mrca.cards.options import Options
from mrca.compare.comparison import FigureMatch, OurFigure, Printout, allowing_for_lost_functions, compare
from mrca.compare.findings import Tolerance
from mrca.compare.runnable import Draft, RunnableDeck, Table, Texts, runnable
from mrca.foundation.diagnostics import Place, Progress, Report
from mrca.numerals.glyphs import digit_runs, folded, squeezed
from mrca.numerals.numbers import value_of
from mrca.numerals.ocr import BLOT, ocr_number, value_seen
from mrca.recovery.mutations import tables_of

LUCK = 10  # a wrong change may raise the fit by this many digits by chance
CLEAR_GAIN = 1.3  # a change that no echo points at must multiply the fit by this, beyond luck
_COST_OF_A_SLIP = 2.5  # digits that one wrong digit amid right ones takes off a result's fit
_PRICE_OF_A_CHANGE = 2  # in a deck that is not proved, each changed card must make this many figures agree
_NEARLY_SAME = 3.5  # with this fit for each result, a lost function may be all that still differs
_ATTEMPTS_KEPT = 30  # passes often come back to a recent draft


class SearchLimitError(Exception):
    """The search has used up its seconds or its tries."""


class Score(NamedTuple):
    """How good a draft is. Scores compare field by field, and higher is better.

    `fit` counts the agreeing digits of results. Echoes are left out of it, because copying a misread echo
    onto a card would raise it. `agreeing` counts whole figures, echoes included, and only breaks ties.

    The fit grows as wrong data come nearer to the right ones, which is what a search needs. The vote of
    `diff` asks something else: which of two decks the printout shows.
    """

    sound: bool  # the deck runs without errors
    fit: float
    agreeing: int


@lru_cache(maxsize=50_000)
def agreeing_digits(ours: str, theirs: str) -> float:
    """Count the digits that agree before the first wrong one.

    If it gives more, count all agreeing digits instead, less a price for each wrong one, as OCR may slip.
    """
    if not value_of(ours):
        return 0
    seen = ocr_number(ours, theirs)
    if seen.size == "another" or seen.sign == ("none" if ours.startswith("-") else "minus"):
        return 0
    digits = seen.digits[next((k for k, (digit, _) in enumerate(seen.digits) if digit != "0"), 0) :]
    agrees = [b in (a, BLOT) for a, b in digits]
    return max([*agrees, False].index(False), sum(agrees) - _COST_OF_A_SLIP * agrees.count(False))


def _as_far_as_sure(match: FigureMatch, printout: Printout) -> str:
    """Return a figure's text, with a blot for each digit that its ink leaves open. A blot favours no deck."""
    cells = printout.cells(match.line_index)
    if not cells:
        return squeezed(match.text)

    def is_open(column: int, character: str) -> bool:
        cell = cells.get(column)
        return character.isdigit() and not (cell and cell.is_sure and cell.text == character)

    return squeezed("".join(BLOT if is_open(k, c) else c for k, c in enumerate(match.text, match.start)))


def _stems(text: str) -> set[str]:
    return {digits[:length] for digits in digit_runs(text, 4) for length in (4, 6, 8, 10)}


class Attempt:
    """A draft that has been run and compared."""

    def __init__(self, draft: Draft, deck: RunnableDeck, report: Report, evaluator: "Evaluator") -> None:
        self.draft, self.deck, self.errors = draft, deck, report.of("error")
        self._tolerance = evaluator.tolerance
        self.made_by = evaluator.current_pass
        self.comparison = compare(deck.listing, evaluator.printout, evaluator.scan, evaluator.tolerance)
        self.figures = self.comparison.figures
        # The printout's text of each result. A function of one datum counts as an echo.
        self.results = {
            match.figure: _as_far_as_sure(match, self.figures.printout)
            for match in self.figures.shown
            if match.figure.kind == "result" and not match.figure.worded and match.figure.source is None
        }
        self.sound, self.agreeing = deck.sound, self.figures.agreeing
        self.fit = sum(agreeing_digits(figure.text, text) for figure, text in self.results.items())
        self.score = Score(self.sound, self.fit, self.agreeing)

    def fits_better(self, other: "Attempt") -> bool:
        """Compare the scores without their echoes."""
        return (self.sound, self.fit) > (other.sound, other.fit)

    def fits_clearly_better(self, other: "Attempt") -> bool:
        return self.fit > CLEAR_GAIN * other.fit + LUCK

    def loss_of_fit(self, rival: Texts) -> float | None:
        """Return how much lower a rival's fit is, without aligning it anew; None if its results are ours."""
        losses = [
            agreeing_digits(figure.text, self.results[figure]) - agreeing_digits(text, self.results[figure])
            for figure, text in self.deck.printed_otherwise(rival).items()
            if figure in self.results
        ]
        return sum(losses) if losses else None

    def value_shown(self, figure: OurFigure, text: str) -> Decimal | None:
        """Return the value of the printout's text for a figure. A scan's text is read beside ours."""
        return value_seen(figure.text, text) if self.figures.is_scan else value_of(text)

    @cached_property
    def settled(self) -> list[FigureMatch]:
        """The figures that the printout shows, without those that its ink leaves unsettled."""
        return [match for match in self.figures.shown if match.figure not in self.figures.unsettled_figures]

    @property
    def absent_runs(self) -> int:
        coverage = self.comparison.coverage
        return coverage.all_runs - len(coverage.runs) if coverage else 0

    @cached_property
    def agreeing_echoes(self) -> int:
        differing = self.figures.differing_figures
        return sum(bool(m.figure.source) and m.figure not in differing for m in self.figures.shown)

    @cached_property
    def tables(self) -> list[Table]:
        return tables_of(self.deck)

    @cached_property
    def data(self) -> list[Place]:
        return [place for table in self.tables for row in table for place in row]

    @cached_property
    def columns(self) -> list[tuple[Place, ...]]:
        return [column for table in self.tables for column in zip(*table, strict=False)]

    @cached_property
    def is_same(self) -> bool:
        comparison = self.comparison
        if self.fit > _NEARLY_SAME * len(self.results):
            comparison = allowing_for_lost_functions(self.deck, comparison, self._tolerance)
        return comparison.verdict == "same" and self.sound

    @property
    def needs_an_allowance(self) -> bool:
        """Whether it agrees only for a lost function, within a tolerance, or to a copy's fewer digits."""
        is_misreading = self.figures.is_scan and not any(self._tolerance)
        return self.comparison.verdict != "same" or (self.figures.allowed > 0 and not is_misreading)


def _worth_unproved(attempt: Attempt) -> tuple[bool, int]:
    """Rank a deck that is not proved. Its score would favour data that were bent to fit the results."""
    return attempt.sound, attempt.agreeing - _PRICE_OF_A_CHANGE * attempt.draft.changed_cards()


@dataclass
class Evaluator:
    """An evaluator runs and scores the drafts of one search.

    It keeps the `first` attempt, the `fittest`, and the `fallback` to hand over if none is proved.
    """

    printout: Printout
    scan: bool
    tolerance: Tolerance
    options: Options
    seconds: float
    tries: int | None
    progress: Progress
    tried: int = 0
    current_pass: str = "comparing"
    first: Attempt | None = None
    fallback: Attempt | None = None
    fittest: Attempt | None = None
    _started: float = field(default_factory=time.monotonic)
    _attempts: dict[Draft, Attempt] = field(default_factory=dict)

    def _count_a_try(self) -> None:
        elapsed = time.monotonic() - self._started
        if elapsed > self.seconds and self.tried:
            raise SearchLimitError(f"the {self.seconds:g} seconds ran out")
        if self.tried == self.tries:
            raise SearchLimitError(f"the {self.tries} tries ran out")
        self.tried += 1
        self.progress(
            f"{self.current_pass}, {self.tried} decks tried, seconds", int(elapsed), int(self.seconds)
        )

    def attempt(self, draft: Draft | None) -> Attempt | None:
        """Run a draft and compare it. Return None if there is no draft, or no program takes it."""
        if draft is None or not draft.slots:
            return None
        if draft not in self._attempts:
            self._count_a_try()
            deck = runnable(draft.deck(), self.options, report := Report())
            if deck is None:
                return None
            if len(self._attempts) >= _ATTEMPTS_KEPT:
                del self._attempts[next(iter(self._attempts))]
            self._attempts[draft] = attempt = Attempt(draft, deck, report, self)
            self.first = self.first or attempt
            self.fallback = max(self.fallback or attempt, attempt, key=_worth_unproved)
            self.fittest = max(self.fittest or attempt, attempt, key=lambda one: one.score)
        return self._attempts[draft]

    def attempts(self, drafts: Iterable[Draft | None]) -> Iterable[Attempt]:
        return filter(None, map(self.attempt, drafts))

    def best(self, attempt: Attempt, drafts: Iterable[Draft | None]) -> Attempt:
        """Return the highest score among `attempt` and the drafts, stopping at one that agrees exactly."""
        for other in self.attempts(drafts):
            if other.score > attempt.score or (
                other.score == attempt.score and other.is_same and not attempt.is_same
            ):
                attempt = other
                if attempt.comparison.verdict == "same" and not attempt.figures.differing:
                    break
        return attempt

    def clearly_best(self, attempt: Attempt, drafts: Iterable[Draft | None]) -> Attempt:
        """Return the best draft only if it gains more than luck would, for changes that no echo shows."""
        other = self.best(attempt, drafts)
        return (
            other
            if (other.is_same and not attempt.is_same) or other.fits_clearly_better(attempt)
            else attempt
        )

    def _sound_run(self, draft: Draft | None, machine: str | None = None) -> RunnableDeck | None:
        """Run a draft without comparing it. Return None if it has errors."""
        if draft is None or not draft.slots:
            return None
        self._count_a_try()
        options = replace(self.options, machine=machine or self.options.machine)
        deck = runnable(draft.deck(), options, despite_errors=False)
        return deck if deck and deck.sound else None

    def texts(self, draft: Draft | None, machine: str | None = None) -> Texts:
        """Return a draft's figures without comparing them. A deck with errors has none."""
        deck = self._sound_run(draft, machine)
        return deck.texts() if deck else {}

    @cached_property
    def _their_stems(self) -> set[str]:
        return _stems(folded("\n".join(self.printout.texts)))

    def estimate(self, draft: Draft | None) -> int:
        """Guess the fit without aligning, to choose the drafts that are worth a score. Errors give -1.

        It counts the first 4, 6, 8 and 10 digits of our numbers that occur anywhere in the printout.
        """
        deck = self._sound_run(draft)
        return len(_stems(deck.printed_text()) & self._their_stems) if deck else -1
