"""Passes that mend what the printout points at: a table's rows, a FORMAT, the machine or a whole variable."""

from dataclasses import replace
from decimal import Decimal

from mrca.cards.options import MACHINES
from mrca.numerals.glyphs import significant_digits, squeezed
from mrca.recovery.drafts import mutations
from mrca.recovery.evaluator import LUCK, Attempt, agreeing_digits
from mrca.recovery.passes import rows
from mrca.recovery.passes.echoing import ECHO_PASSES
from mrca.recovery.search import Search

_LEAST_GAIN = 2  # digits of fit that another machine must bring; one misreading could bring fewer
_FACTORS = (Decimal(-1), Decimal("1E1"), Decimal("1E-1"))


def variant(search: Search, attempt: Attempt) -> Attempt:
    other = attempt.deck.program.variant
    return search.evaluator.clearly_best(attempt, [replace(attempt.draft, program=other)] if other else [])


def sequence(search: Search, attempt: Attempt) -> Attempt:
    return search.evaluator.clearly_best(attempt, mutations.in_sequence(attempt.draft))


def _cards_in_doubt(attempt: Attempt) -> int:
    return len({figure.source.card for figure, *_ in attempt.figures.doubtful if figure.source})


def format_digit(search: Search, attempt: Attempt) -> Attempt:
    """If half of the cards seem wrong, suspect the FORMAT, before `echo` changes them all to suit it."""
    evaluator, count = search.evaluator, max(map(len, attempt.tables), default=0)
    if attempt.sound and attempt.agreeing_echoes > count >= 2 * _cards_in_doubt(attempt):
        return attempt
    least = max(evaluator.estimate(attempt.draft), 0)
    drafts = mutations.format_slips(attempt.draft, attempt.deck.program.profile().column_options)
    other = evaluator.clearly_best(attempt, (draft for draft in drafts if evaluator.estimate(draft) >= least))
    return other if other.is_same or 0 < _cards_in_doubt(other) < count / 4 else attempt


def rows_as_printed(search: Search, attempt: Attempt) -> Attempt:
    """Judge each arrangement of the rows after the echo has filled its stand-ins."""
    arranged = search.evaluator.attempts(rows.as_printed(attempt))
    promising = (
        other for other in arranged if other.sound and other.agreeing_echoes >= attempt.agreeing_echoes
    )
    filled = [search.mend(other, ECHO_PASSES) for other in promising]
    return max([attempt, *filled], key=lambda other: (other.is_same, other.score))


def guesses(search: Search, attempt: Attempt) -> Attempt:
    """Try the likely values of each field that rebuilding had to guess, if its run's results differ."""
    for guess in search.guesses:
        draft, origins = attempt.draft, [slot.origin for slot in attempt.draft.slots]
        runs = (figure.run for figure, *_ in attempt.figures.doubtful if figure.kind == "result")
        origin = draft.index_of(guess.place(draft.original))
        if origin not in origins or not any(run.startswith(guess.run) for run in runs):
            continue
        place = draft.place(origins.index(origin), guess.columns)
        place = place if draft.fixed_columns else place.at(1, len(place.text))
        other = search.evaluator.best(attempt, mutations.field_variants(draft, place, guess.values))
        # While the data are still wrong, any change brings a few digits by luck.
        if other.fit > attempt.fit + (0 if other.is_same else max(LUCK, len(attempt.results) / 4)):
            attempt = other
    return attempt


def machine(search: Search, attempt: Attempt) -> Attempt:
    if search.evaluator.options.machine or not attempt.figures.differing:
        return attempt
    drafts = (replace(attempt.draft, machine=name) for name in MACHINES if name != attempt.deck.machine)
    other = search.evaluator.best(attempt, drafts)
    is_exact = other.comparison.verdict == "same" and other.fit >= attempt.fit + _LEAST_GAIN
    return other if is_exact or other.fits_clearly_better(attempt) else attempt


def _differs_in_sign_or_size(ours: str, theirs: str) -> bool:
    start = significant_digits(ours)[:5]
    has_our_digits = len(start) > 3 and start == significant_digits(theirs)[:5]
    return has_our_digits and not agreeing_digits(ours, squeezed(theirs))


def whole_variable(search: Search, attempt: Attempt) -> Attempt:
    """If a result has our digits but another sign or size, try each variable with another sign or unit."""
    evaluator, results = search.evaluator, (m for m in attempt.figures.differing if m.figure.kind == "result")
    if not any(_differs_in_sign_or_size(match.figure.text, match.text) for match in results):
        return attempt
    drafts = (d for table in attempt.tables for d in mutations.whole_columns(attempt.draft, table, _FACTORS))
    least = evaluator.estimate(attempt.draft) / 2
    return evaluator.clearly_best(attempt, (draft for draft in drafts if evaluator.estimate(draft) > least))
