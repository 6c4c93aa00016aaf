"""Passes that guess where no echo points: make a broken deck run, solve for data, or try every slip."""

from collections.abc import Iterable, Iterator
from itertools import islice, product

from mrca.cards.splicing import digit_slips, field_text, gross_slips, length_slips
from mrca.compare.runnable import Draft, spelled_like
from mrca.foundation.diagnostics import Place
from mrca.recovery import mutations
from mrca.recovery.decoding import Sensitivities
from mrca.recovery.evaluator import CLEAR_GAIN, Attempt
from mrca.recovery.mutations import field_variants, outliers
from mrca.recovery.passes.echoing import ECHO_PASSES
from mrca.recovery.search import MOST_ROUNDS, Search

# Passes for a deck that is too damaged to be read. They make it run, so that it has a listing to compare.


def stand_in(search: Search, broken: Attempt) -> Attempt:
    legible = search.evaluator.attempt(mutations.for_illegible_fields(broken.draft, broken.errors))
    return legible if legible and legible.sound else broken


def missing_values(search: Search, broken: Attempt) -> Attempt:
    """At each place in a NAMELIST, put in the fewest values with which it can be read, and keep the best."""
    evaluator, program = search.evaluator, broken.deck.program
    if program.fixed_columns or not program.in_fortran:
        return broken
    fewest = (
        next((draft for draft in drafts if evaluator.estimate(draft) >= 0), None)
        for drafts in mutations.for_missing_values(broken.draft)
    )
    return max(evaluator.attempts(fewest), key=lambda one: (one.agreeing_echoes, one.fit), default=broken)


def sorted_or_single(draft: Draft) -> Iterator[Draft]:
    yield from mutations.in_sequence(draft)
    yield from mutations.doubled_cards(draft)


def card_repeated(draft: Draft) -> Iterator[Draft]:
    """Repeat a card as a stand-in for a lost one, which the echo may then fill."""
    return (draft.with_new_card(k + 1, card) for k, card in enumerate(draft.cards))


# Passes that try the data which `decoding` works out from the results: one at a time, and all at once.

_LIKELIEST_VALUES = 3  # this many data are solved for singly before all are changed at once
_NEARLY_WHOLE = 0.1  # a true error lies this near to a whole number of units


def _followed(search: Search, sensitivities: Sensitivities | None) -> Iterable[Attempt]:
    if sensitivities is None:
        return ()
    return search.evaluator.attempts(
        map(sensitivities.followed, sensitivities.likeliest_first()[:_LIKELIEST_VALUES])
    )


def likeliest_data(search: Search) -> Iterable[Attempt]:
    return _followed(search, search.sensitivities)


def _is_solvable(attempt: Attempt, sensitivities: Sensitivities) -> bool:
    """Tell whether the results are enough to solve for the data: more than half as many."""
    return 2 * len(attempt.results) > len(sensitivities.fields)


def _without_outliers(search: Search, attempt: Attempt) -> Attempt:
    """Try ordinary values in place of each outlier, since Newton's method cannot mend so large an error."""
    for place, values in [outlier for table in attempt.tables for outlier in outliers(table)]:
        draft, texts = attempt.draft, (spelled_like(place, value) for value in values)
        if draft.fixed_columns or draft.slots[draft.index_of(place)].text == place.text:
            attempt = search.evaluator.best(attempt, field_variants(draft, place, texts))
    return attempt


def newton(search: Search) -> Iterator[Attempt]:
    """Take Newton's steps on all data, and see at each whether they are right once they are rounded."""
    evaluator = search.evaluator
    attempt, sensitivities = search.mended, search.sensitivities
    if not (attempt and sensitivities and _is_solvable(attempt, sensitivities)):
        return
    units = [unit for _, unit in sensitivities.fields]
    if (tamed := _without_outliers(search, attempt)) is not attempt:
        sensitivities = Sensitivities(evaluator, tamed, units)
    for _ in range(MOST_ROUNDS):
        errors = sensitivities.sparsest()
        if rounded := evaluator.attempt(sensitivities.changed(errors)):
            yield rounded
            if rounded.fit > CLEAR_GAIN * attempt.fit:
                yield (attempt := search.mend(rounded, ["guesses", "machine"]))
        # The data may have had more digits than the deck or the echo.
        yield from evaluator.attempts(sensitivities.changed(errors, finer) for finer in (1, 2))
        if not (nearer := evaluator.attempt(sensitivities.nearer(errors))):
            break
        yield nearer
        sensitivities = Sensitivities(evaluator, nearer, units)
    yield search.mend(evaluator.fittest or attempt, ["guesses"])


def whole_errors(search: Search) -> Iterator[Attempt]:
    """A misread result can lead Newton's method astray, but the true errors still come out whole."""
    attempt, sensitivities = search.mended, search.sensitivities
    if not (attempt and sensitivities and _is_solvable(attempt, sensitivities)):
        return
    errors = sensitivities.sparsest()
    whole = {k: error for k, error in errors.items() if abs(error - round(error)) < _NEARLY_WHOLE}
    if (partly := search.evaluator.attempt(sensitivities.changed(whole))) and partly.data and partly.results:
        yield from _followed(search, Sensitivities(search.evaluator, partly))


# Passes that try one change after another: a lost or a surplus card, and every slip.

_LIKELIEST = 4  # the digits of this many data are tried before those of the control cards
_MOST_SURPLUS = 4  # at most this many adjacent cards are taken out at once
_MOST_COUNTS = 3  # at most this many earlier cards are tried as the count that included a surplus card


def _promising(search: Search, draft: Draft, drafts: Iterable[Draft]) -> Iterator[Attempt]:
    """Score only the drafts whose estimate beats that of `draft` and of all before them."""
    most = search.evaluator.estimate(draft)
    for other in drafts:
        if (estimate := search.evaluator.estimate(other)) > most and (
            attempt := search.evaluator.attempt(other)
        ):
            most = estimate
            yield attempt


def afresh(search: Search) -> Iterator[Attempt]:
    """One mending pass may gain digits by luck and mislead the next, so try two of them alone."""
    if search.start and not search.is_rebuilt:
        yield search.mend(search.start, ["machine"])
        yield search.mend(search.start, ECHO_PASSES)


def spare_card(search: Search) -> Iterator[Attempt]:
    if search.spare_cards:
        spares = search.spare_cards()
        for draft in dict.fromkeys([search.draft, search.mended.draft if search.mended else search.draft]):
            yield from _promising(search, draft, mutations.with_a_spare_card(draft, spares))


def _with_fewer_cards(attempt: Attempt) -> Iterator[Draft]:
    """Yield drafts without a few adjacent control cards, with and without a correction to their count.

    The count is taken from the echo; or it is a number that stands alone on an earlier card, less one.
    """
    draft, data = attempt.draft, set(map(attempt.draft.index_of, attempt.data))
    echoes = attempt.figures.echoed_otherwise
    as_echoed = draft.with_fields({f.place: f.punched for f in echoes if f.punched and not f.worded})
    controls = [k for k in reversed(range(len(draft.slots))) if k not in data]
    for length, first in product(range(1, _MOST_SURPLUS + 1), controls):
        if not set(range(first, first + length)) <= set(controls):
            continue
        drafts = [draft, as_echoed]
        if length == 1:
            counts = (k for k in controls if k < first and draft.slots[k].text.strip().isdigit())
            places = (place for k in islice(counts, _MOST_COUNTS) for place in draft.numbers_on(k))
            drafts += (draft.with_fields({place: str(int(field_text(place)) - 1)}) for place in places)
        for other in dict.fromkeys(filter(None, drafts)):
            yield other.with_slots((*other.slots[:first], *other.slots[first + length :]))


def surplus_cards(search: Search) -> Iterator[Attempt]:
    """Take out the cards of a run or a term that the printout lacks. What it does show must stay."""
    evaluator, mended = search.evaluator, search.mended
    if mended and (mended.absent_runs or (mended.comparison.tally.unseen and not mended.figures.has_noise)):
        least = evaluator.estimate(mended.draft)
        drafts = (draft for draft in _with_fewer_cards(mended) if evaluator.estimate(draft) >= least)
        yield from (a for a in evaluator.attempts(drafts) if a.figures.compared >= mended.figures.compared)


def _single_slips(draft: Draft, suspects: list[Place]) -> Iterator[Draft]:
    """Yield every single slip, the cheap and the common ones first."""
    cards, data_cards = range(len(draft.slots)), {place.card for place in suspects}
    others = [place for k in cards for place in draft.numbers_on(k) if place.card not in data_cards]
    yield from mutations.doubled_cards(draft)
    yield from mutations.field_slips(draft, [*suspects, *others], gross_slips)
    yield from mutations.neighbours_exchanged(draft)
    yield from mutations.field_slips(
        draft, [*suspects[:_LIKELIEST], *others, *suspects[_LIKELIEST:]], digit_slips
    )
    yield from (other for k in cards for other in mutations.card_slips(draft, k))
    yield from map(draft.without_card, cards)
    yield from mutations.other_orders(draft)
    yield from mutations.field_slips(draft, [*suspects, *others], length_slips)


def every_slip(search: Search) -> Iterator[Attempt]:
    if (mended := search.mended) and mended.comparison.alignment.pairs:
        ranked = search.sensitivities
        suspects = [ranked.fields[k][0] for k in ranked.likeliest_first()] if ranked else []
        for attempt in _promising(search, mended.draft, _single_slips(mended.draft, suspects)):
            yield attempt
            if attempt.fits_clearly_better(mended):
                yield search.mend_fully(attempt)


def every_slip_unmended(search: Search) -> Iterator[Attempt]:
    """The change that made a broken deck run may have been the wrong one, so go back to the deck as given."""
    if not search.start or search.start.draft != search.draft:
        yield from _promising(search, search.draft, _single_slips(search.draft, []))
