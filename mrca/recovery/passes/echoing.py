"""Passes that take the printout's word for the fields that it echoes, where the results bear it out."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import combinations, islice

from mrca.compare.comparison import Key
from mrca.compare.runnable import punched_value, spelled_like
from mrca.foundation.decimals import UNROUNDED
from mrca.foundation.diagnostics import Place
from mrca.numerals.numbers import last_place, value_of
from mrca.numerals.ocr import value_seen
from mrca.recovery.evaluator import Attempt, Evaluator
from mrca.recovery.mutations import card_slips, column_units, where
from mrca.recovery.search import Search

ECHO_PASSES = ("shifted-card", "echo", "longer-echo", "inverse-function")
_MOST_SINGLY, _MOST_IN_PAIRS = 25, 12  # with more fields, trying them one by one, or in pairs, takes too long
_SECANT_STEPS = 14  # the most runs that solving for data from their functions may take
_FIRST_STEP = Decimal("0.01")  # a datum is first moved by this share of itself
_LARGEST_FACTOR = 4  # no later step multiplies or divides it by more than this
_ROUND_OFF = Decimal("1E-5")  # an echo this near to its field shows the datum itself, not a multiple


def shifted_card(search: Search, attempt: Attempt) -> Attempt:
    """Where several fields of a card differ, or one is no number, the card may only be shifted."""
    evaluator, draft = search.evaluator, attempt.draft
    sources = (figure.source for figure, *_ in attempt.figures.doubtful if not figure.worded)
    fields = {where(place): place for place in sources if place and place.file == draft.original.name}
    faults = Counter(draft.index_of(place) for place in fields.values())
    faults.update(draft.index_of(place) for place in fields.values() if punched_value(place) is None)
    for index in (index for index, count in faults.most_common(2) if count > 1):
        least = evaluator.estimate(draft)
        for other in evaluator.attempts(d for d in card_slips(draft, index) if evaluator.estimate(d) > least):
            if other.is_same:
                return other
    return attempt


def _readings(attempt: Attempt) -> dict[Place, str]:
    """Return the likeliest reading of each field that is echoed otherwise, if it fits on its card."""
    doubtful = {figure.source for figure, *_ in attempt.figures.doubtful}
    found: dict[object, tuple[Place, str]] = {}
    for field in attempt.figures.echoed_otherwise:
        if field.punched is not None and (not field.worded or field.place in doubtful):
            found.setdefault(where(field.place), (field.place, field.punched))
    return {place: text for place, text in found.values() if attempt.draft.with_fields({place: text})}


def _data_borne_out(evaluator: Evaluator, attempt: Attempt, readings: dict[Place, str]) -> dict[Place, str]:
    """Return the subset of a scan's readings of data with which the results agree best.

    The lines stay paired as they are. Pairing them anew for each trial would be slow, and while the data are
    wrong its accidents would outweigh the evidence.
    """
    if not 0 < len(readings) <= _MOST_SINGLY:
        return readings

    @cache
    def loss(chosen: frozenset[Place]) -> tuple[float, int]:
        draft = attempt.draft.with_fields({place: readings[place] for place in readings if place in chosen})
        return attempt.loss_of_fit(evaluator.texts(draft)) or 0, len(chosen)

    def improved(kept: frozenset[Place], at_once: int) -> frozenset[Place]:
        """Take or drop so many readings at once wherever that helps, and then each one singly."""
        for places in (*combinations(readings, at_once), *combinations(readings, 1)):
            kept = min(kept, kept.symmetric_difference(places), key=loss)
        return kept

    kept = improved(frozenset(), 1)
    if not attempt.is_same:
        kept = min(kept, improved(frozenset(readings), 1), key=loss)
        if len(readings) <= _MOST_IN_PAIRS:  # two misreadings may cancel in the sums
            kept = improved(kept, 2)
    return {place: text for place, text in readings.items() if place in kept}


def _best_subset(evaluator: Evaluator, attempt: Attempt, readings: dict[Place, str]) -> Attempt:
    """Faults hide one another, so take all readings at once, and then leave out those that do not help."""
    best, kept = evaluator.attempt(attempt.draft.with_fields(readings)), readings
    if best is None or not best.sound:
        best, kept = attempt, {}
    if len(readings) > _MOST_SINGLY:
        return best if best.fits_better(attempt) else attempt
    for place in [*readings, *readings]:  # twice, since a later choice may change an earlier one
        toggled = {p: text for p, text in readings.items() if (p in kept) != (p == place)}
        other = evaluator.attempt(attempt.draft.with_fields(toggled))
        if other and (not best.fits_better(other) if place in kept else other.fits_better(best)):
            best, kept = other, toggled
    return best if best.fits_better(attempt) else attempt


def _sure_echo(evaluator: Evaluator, attempt: Attempt, readings: dict[Place, str]) -> Attempt:
    together = evaluator.attempt(attempt.draft.with_fields(readings))
    if together and not together.is_same:
        # An option can change what other echoes show, so that they accuse sound fields.
        alone = (attempt.draft.with_fields({place: text}) for place, text in readings.items())
        together = next((a for a in evaluator.attempts(islice(alone, _MOST_IN_PAIRS)) if a.is_same), together)
    if together and together.sound and (together.is_same or together.score > attempt.score):
        return together
    return _best_subset(evaluator, attempt, readings)


def _noisy_echo(evaluator: Evaluator, attempt: Attempt, readings: dict[Place, str]) -> Attempt:
    data = set(map(where, attempt.data))
    borne_out = _data_borne_out(
        evaluator, attempt, {p: text for p, text in readings.items() if where(p) in data}
    )
    mended = evaluator.attempt(attempt.draft.with_fields(borne_out)) if borne_out else None
    if mended and mended.is_same and mended.fit > attempt.fit:
        return mended
    plausible = {p: text for p, text in readings.items() if p in borne_out or where(p) not in data}
    return attempt if attempt.is_same else _best_subset(evaluator, attempt, plausible)


def echo(search: Search, attempt: Attempt) -> Attempt:
    follow = _noisy_echo if attempt.figures.has_noise else _sure_echo
    return follow(search.evaluator, attempt, readings) if (readings := _readings(attempt)) else attempt


def _longer_readings(attempt: Attempt) -> Iterator[dict[Place, str]]:
    """Yield each echo with up to three more decimals than its field; and then those of a run together."""
    echoes = [match for match in attempt.figures.differing if match.figure.kind == "echo"]
    by_run: dict[str, dict[Place, str]] = defaultdict(dict)
    for figure, text, *_ in echoes[:_MOST_SINGLY]:
        ours, theirs, place = value_of(figure.text), value_seen(figure.text, text), figure.source
        punched = punched_value(place) if place and not figure.worded else None
        if place and ours and punched and theirs is not None and abs(punched / ours - 1) < _ROUND_OFF:
            units = (last_place(punched).scaleb(-digits) for digits in range(4))
            values = (theirs.quantize(unit, context=UNROUNDED) for unit in units if unit >= last_place(ours))
            for value in list(dict.fromkeys(values))[1:]:
                by_run[figure.run].setdefault(place, spelled_like(place, value))
                yield {place: spelled_like(place, value)}
    yield from (texts for texts in by_run.values() if len(texts) > 1)


def longer_echo(search: Search, attempt: Attempt) -> Attempt:
    """A scan's digits beyond a field's are mostly noise, so `echo` ignores them. This tries them."""
    if not search.evaluator.scan or attempt.is_same:
        return attempt
    longer = search.evaluator.attempts(map(attempt.draft.with_fields, _longer_readings(attempt)))
    return max([attempt, *longer], key=lambda other: (other.sound, other.fit))


def _next_guess(points: list[tuple[Decimal, Decimal]], unit: Decimal) -> Decimal:
    """Take a secant step from the values tried and their residuals. The sign stays, for logarithms."""
    value, residual = points[-1]
    if len(points) == 1:
        return value + unit * max(1, round(_FIRST_STEP * abs(value) / unit))
    earlier, earlier_residual = points[-2]
    step = (
        -residual * (value - earlier) / (residual - earlier_residual) if residual != earlier_residual else 0
    )
    low, high = sorted((value / _LARGEST_FACTOR, value * _LARGEST_FACTOR))
    return round(min(max(value + step, low), high) / unit) * unit


def _functions_of_data(attempt: Attempt) -> dict[Place, tuple[Key, Decimal]]:
    """Return, for each datum, a result that depends on it alone and differs, with the printout's value."""
    theirs = {figure: text for figure, text, *_ in attempt.figures.doubtful if figure.kind == "result"}
    legible = {where(place) for place in attempt.data if punched_value(place) is not None}
    goals: dict[Place, tuple[Key, Decimal]] = {}
    for key, figure in attempt.deck.listing.by_key.items():
        if figure in theirs and figure.source and where(figure.source) in legible and not figure.worded:
            goal = attempt.value_shown(figure, theirs[figure])
            if goal is not None:
                goals.setdefault(figure.source, (key, goal))
    return goals


def inverse_function(search: Search, attempt: Attempt) -> Attempt:
    """Where the printout shows a function of each datum, such as its logarithm, solve for the data."""
    goals, draft = _functions_of_data(attempt), None
    if not goals:
        return attempt
    units = {where(place): unit for table in attempt.tables for place, unit in column_units(table)}
    points: dict[Place, list[tuple[Decimal, Decimal]]] = defaultdict(list)
    values = {place: punched_value(place) or Decimal(0) for place in goals}
    for _ in range(_SECANT_STEPS):
        moved = attempt.draft.with_fields(
            {place: spelled_like(place, value) for place, value in values.items()}
        )
        texts = search.evaluator.texts(moved) if moved != draft else {}
        if not texts:
            break
        draft = moved
        for place, (key, goal) in goals.items():
            if (shown := value_of(texts.get(key, ""))) is not None and shown != goal:
                points[place].append((values[place], shown - goal))
                values[place] = _next_guess(points[place], units[where(place)])
    return search.evaluator.best(attempt, [draft])
