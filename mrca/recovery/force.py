"""Try slips in turn: first where they are likeliest, and last everywhere."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from mrca.cards.splicing import field_text
from mrca.compare.causes import mendings
from mrca.foundation.diagnostics import Place
from mrca.recovery import slips, stand_ins
from mrca.recovery.bench import Attempt, Bench
from mrca.recovery.drafts import Draft
from mrca.recovery.fields import numbers_on, where
from mrca.recovery.trying import hits

_MOST_READINGS, _MOST_SUSPECTS = 40, 3
_MOST_OPTIONS = 40  # numbers


def in_echoed_fields(bench: Bench, start: Attempt) -> Iterator[Attempt]:
    """A scan may misread the very echo that points at the fault: try its other echoes, then every slip."""
    bench.task = "trying the fields that are echoed otherwise"
    readings = mendings(start.comparison.collation, start.comparison.differing, bench.scan)[:_MOST_READINGS]
    drafts = (start.draft.with_fields({one.place: one.punched}) for one in readings if one.punched)
    yield from hits(bench, start.draft, filter(None, drafts))
    doubtful = (s.figure for s in start.comparison.doubtful if not s.figure.worded)
    places = dict.fromkeys(figure.source for figure in doubtful if figure.kind == "echo" and figure.source)
    for place in list(places)[:_MOST_SUSPECTS] if bench.scan else ():
        variants = slips.field_variants(start.draft, place, slips.digit_slips(field_text(place)))
        yield from hits(bench, start.draft, variants)


def in_options(bench: Bench, start: Attempt) -> Iterator[Attempt]:
    """Where every datum is echoed as it stands, the fault is on another card."""
    data = {where(place) for table in start.tables for row in table for place in row}
    echoed = {where(s.figure.source) for s in start.comparison.sightings if s.figure.source}
    echoed -= {where(s.figure.source) for s in start.comparison.doubtful if s.figure.source}
    if not data or not data <= echoed:
        return
    bench.task = "trying the options"
    draft = start.draft
    numbers = (place for k in range(len(draft.slots)) for place in numbers_on(draft, k))
    ends = {(card, columns[1]) for card, columns in echoed if columns}
    data_cards = {card for card, _ in data}
    options = [
        p for p in numbers if p.card not in data_cards and p.columns and (p.card, p.columns[1]) not in ends
    ]
    for slip in (slips.digit_slips, slips.gross_slips) if len(options) <= _MOST_OPTIONS else ():
        variants = (slips.field_variants(draft, place, slip(field_text(place))) for place in options)
        yield from hits(bench, draft, chain.from_iterable(variants))


def with_a_spare_card(bench: Bench, draft: Draft, spares: Sequence[str]) -> Iterator[Attempt]:
    bench.task = "putting in a lost card"
    return hits(bench, draft, stand_ins.with_a_spare_card(draft, spares))


def _blind_slips(draft: Draft, suspects: list[Place]) -> Iterator[Draft]:
    """Every single slip, the cheap and the common ones first."""
    cards = range(len(draft.slots))
    data_cards = {place.card for place in suspects}
    others = [place for k in cards for place in numbers_on(draft, k) if place.card not in data_cards]

    def variants(places: list[Place], slip: Callable[[str], Iterator[str]]) -> Iterator[Draft]:
        return (d for place in places for d in slips.field_variants(draft, place, slip(field_text(place))))

    yield from slips.doubled_cards(draft)
    yield from variants([*suspects, *others], slips.gross_slips)
    yield from slips.neighbours_exchanged(draft)
    yield from variants([*suspects[:4], *others, *suspects[4:]], slips.digit_slips)
    yield from (variant for k in cards for variant in slips.card_slips(draft, k))
    yield from (slips.without_card(draft, k) for k in cards)
    yield from slips.other_orders(draft)
    yield from variants([*suspects, *others], slips.length_slips)


def everywhere(bench: Bench, draft: Draft, suspects: list[Place]) -> Iterator[Attempt]:
    bench.task = "trying every slip"
    return hits(bench, draft, _blind_slips(draft, suspects))
