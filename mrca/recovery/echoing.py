"""Take the printout's word for the fields that it echoes, where the results bear it out."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import chain, combinations, islice

from mrca.compare import causes
from mrca.compare.echoes import value_seen
from mrca.compare.numbers import last_place, value_of
from mrca.compare.sheets import Key
from mrca.foundation.decimals import UNROUNDED
from mrca.foundation.diagnostics import Place
from mrca.recovery.bench import Attempt, Bench, loss_of_fit, seen_results
from mrca.recovery.drafts import Draft
from mrca.recovery.fields import column_units, punched_value, spelled_like, where
from mrca.recovery.slips import card_slips

_MOST_SINGLY = 25  # fields that are also tried one by one
_MOST_IN_PAIRS = 12
_SECANT_STEPS = 14


def _echoed(attempt: Attempt, scan: bool) -> dict[Place, str]:
    """For each field that the printout shows otherwise, the likeliest reading."""
    comparison = attempt.comparison
    found: dict[object, tuple[Place, str]] = {}
    for change in causes.mendings(comparison.collation, comparison.differing, scan):
        is_legible = not (scan and change.worded) or any(
            s.figure.source == change.place for s in comparison.doubtful
        )
        if change.punched is not None and is_legible:
            found.setdefault(where(change.place), (change.place, change.punched))
    return dict(found.values())


def _longer_readings(attempt: Attempt) -> Iterator[dict[Place, str]]:
    """A scan's digits beyond those of the deck are mostly noise, and so are left to the results to judge.

    Each is tried alone, and then those of a run together, since one lost digit hides the gain from another.
    """
    echoes = [sighting for sighting in attempt.comparison.differing if sighting.figure.kind == "echo"]
    by_run: dict[str, dict[Place, str]] = defaultdict(dict)
    for figure, text, *_ in echoes[:_MOST_SINGLY]:
        ours, place = value_of(figure.text), figure.source
        punched = punched_value(place) if place and not figure.worded else None
        theirs = value_seen(figure.text, text)
        if place and ours and punched and theirs is not None and abs(punched / ours - 1) < Decimal("1E-5"):
            units = (last_place(punched).scaleb(-digits) for digits in range(4))
            readings = dict.fromkeys(
                theirs.quantize(unit, context=UNROUNDED) for unit in units if unit >= last_place(ours)
            )
            for value in list(readings)[1:]:
                by_run[figure.run].setdefault(place, spelled_like(place, value))
                yield {place: spelled_like(place, value)}
    yield from (texts for texts in by_run.values() if len(texts) > 1)


def _data_borne_out(bench: Bench, attempt: Attempt, readings: dict[Place, str]) -> dict[Place, str]:
    """Of a scan's readings of data, those with which the results agree best.

    The lines stay paired as they are. Pairing them anew for each trial would be slow, and while the data are
    wrong its accidents would outweigh the evidence.
    """
    if not 0 < len(readings) <= _MOST_SINGLY:
        return readings
    seen = seen_results(attempt)

    @cache
    def loss(chosen: frozenset[Place]) -> tuple[float, int]:
        draft = attempt.draft.with_fields({place: readings[place] for place in readings if place in chosen})
        return loss_of_fit(seen, bench.figures(draft)) or 0, len(chosen)

    def improved(kept: frozenset[Place], at_once: int) -> frozenset[Place]:
        for places in combinations(readings, at_once):
            kept = min(kept, kept.symmetric_difference(places), key=loss)
        return kept

    kept = improved(improved(frozenset(), 1), 1)
    if not attempt.is_same:
        kept = min(kept, improved(improved(frozenset(readings), 1), 1), key=loss)
        if len(readings) <= _MOST_IN_PAIRS:  # two misreadings may cancel in the sums
            kept = improved(improved(kept, 2), 1)
    return {place: text for place, text in readings.items() if place in kept}


def _by_shifting(bench: Bench, attempt: Attempt) -> Attempt | None:
    """Where several fields of a card differ, or one is no number, the card may only be shifted."""
    draft = attempt.draft
    sources = (
        sighting.figure.source for sighting in attempt.comparison.doubtful if not sighting.figure.worded
    )
    fields = {where(place): place for place in sources if place and place.file == draft.original.name}
    faults = Counter(draft.index_of(place) for place in fields.values())
    faults.update(draft.index_of(place) for place in fields.values() if punched_value(place) is None)
    for index in (index for index, count in faults.most_common(2) if count > 1):
        stems = bench.shared_stems(draft)
        for shifted in card_slips(draft, index):
            if bench.shared_stems(shifted) > stems and (other := bench.attempt(shifted)) and other.is_same:
                return other
    return None


def following_the_echo(bench: Bench, attempt: Attempt) -> Attempt:
    """Faults hide one another, so all are mended at once; then each is undone if the results allow."""
    if shifted := _by_shifting(bench, attempt):
        return shifted
    texts = _echoed(attempt, bench.scan)
    if not texts and not bench.scan:
        return attempt
    texts = {place: text for place, text in texts.items() if attempt.draft.with_fields({place: text})}
    if bench.scan:
        data = {where(place) for table in attempt.tables for row in table for place in row}
        borne_out = _data_borne_out(
            bench, attempt, {p: text for p, text in texts.items() if where(p) in data}
        )
        texts = {p: text for p, text in texts.items() if p in borne_out or where(p) not in data}
        mended = bench.attempt(attempt.draft.with_fields(borne_out)) if borne_out else None
        if mended and mended.is_same and mended.fit > attempt.fit:
            return mended
        if attempt.is_same:
            return attempt
    best = bench.attempt(attempt.draft.with_fields(texts))
    if best and not bench.scan:
        # An option can change what other echoes show, so that they accuse sound fields.
        alone = (bench.attempt(attempt.draft.with_fields({place: text})) for place, text in texts.items())
        if same := next((o for o in chain([best], islice(alone, _MOST_IN_PAIRS)) if o and o.is_same), None):
            return same
        if best.subject.sound and best.rank > attempt.rank:
            return best
    if best is None or not best.subject.sound:
        best, kept = attempt, {}
    else:
        kept = dict(texts)
    for _ in range(2 if len(texts) <= _MOST_SINGLY else 0):
        for place in texts:
            toggled = {p: text for p, text in texts.items() if (p in kept) != (p == place)}
            other = bench.attempt(attempt.draft.with_fields(toggled))
            if other and (
                other.rank[:2] > best.rank[:2] or (other.rank[:2] == best.rank[:2] and place in kept)
            ):
                best, kept = other, toggled
    best = best if best.rank[:2] > attempt.rank[:2] else attempt
    if bench.scan and not best.is_same:
        longer = (bench.attempt(best.draft.with_fields(texts)) for texts in list(_longer_readings(best)))
        return max([best, *filter(None, longer)], key=lambda other: other.rank[:2])
    return best


def through_transformations(bench: Bench, attempt: Attempt) -> Draft | None:
    """Where the printout shows a function of each datum, such as its logarithm, solve for the datum.

    Each such figure depends on one field, so the secant rule takes its steps for all of them at once.
    """
    units = {where(place): unit for table in attempt.tables for place, unit in column_units(table)}
    theirs = {s.figure: s.text for s in attempt.comparison.doubtful if s.figure.kind == "result"}
    goals: dict[Place, tuple[Key, Decimal]] = {}
    for key, figure in attempt.subject.sheet.by_key.items():
        if figure in theirs and figure.source and where(figure.source) in units and not figure.worded:
            goal = value_seen(figure.text, theirs[figure]) if bench.scan else value_of(theirs[figure])
            if goal is not None and figure.source not in goals:
                goals[figure.source] = key, goal
    points: dict[Place, list[tuple[Decimal, Decimal]]] = {place: [] for place in goals}
    values = {place: punched_value(place) or Decimal(0) for place in goals}
    draft = None
    for _ in range(_SECANT_STEPS if goals else 0):
        moved = attempt.draft.with_fields(
            {place: spelled_like(place, value) for place, value in values.items()}
        )
        figures = bench.figures(moved) if moved != draft else {}
        if not figures:
            break
        draft = moved
        for place, (key, goal) in goals.items():
            if (shown := value_of(figures.get(key, ""))) is not None and shown != goal:
                points[place].append((values[place], shown - goal))
                values[place] = _next_guess(points[place], units[where(place)])
    return draft


def _next_guess(points: list[tuple[Decimal, Decimal]], unit: Decimal) -> Decimal:
    """From the values tried, each with its miss. It keeps its sign, since a logarithm needs that."""
    value, miss = points[-1]
    if len(points) == 1:
        return value + unit * max(1, round(abs(value) / unit / 100))
    earlier, earlier_miss = points[-2]
    step = -miss * (value - earlier) / (miss - earlier_miss) if miss != earlier_miss else 0
    low, high = sorted((value / 4, value * 4))
    return round(min(max(value + step, low), high) / unit) * unit
