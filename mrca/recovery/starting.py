"""Make a deck run that is too damaged to be read, so that it has a listing to compare."""

from itertools import chain

from mrca.cards.splicing import field_text
from mrca.recovery import slips, stand_ins
from mrca.recovery.bench import Attempt, Bench
from mrca.recovery.drafts import Draft
from mrca.recovery.evidence import Evidence
from mrca.recovery.fields import numbers_on

_MOST_STARTS = 3  # ways of making a broken deck run that are followed up


def _with_values_filled_in(bench: Bench, draft: Draft) -> Attempt | None:
    fewest = (
        next((other for other in drafts if bench.shared_stems(other) >= 0), None)
        for drafts in stand_ins.for_missing_values(draft)
    )
    attempts = filter(None, map(bench.attempt, fewest))
    return max(attempts, key=lambda attempt: (attempt.agreeing_echoes, attempt.fit), default=None)


def _made_legible(bench: Bench, evidence: Evidence, broken: Attempt) -> Attempt:
    """It may have failed on a field that is no number, or on a datum that it had echoed."""
    legible = bench.attempt(stand_ins.for_illegible_fields(broken.draft, broken.errors))
    if not (legible and legible.subject.sound) and broken.subject.program.name.startswith("regres"):
        legible = _with_values_filled_in(bench, broken.draft)
    if legible and legible.subject.sound:
        return legible if legible.is_same else evidence.by_evidence(legible)
    return broken if broken.subject.sound else evidence.following_the_echo(broken)


def _made_to_run(bench: Bench, draft: Draft, echoed: Attempt | None) -> list[Attempt]:
    """A lost, doubled or misplaced card mostly leaves a deck that cannot be read at all."""
    bench.task = "making the deck run"
    cards = range(len(draft.slots))
    in_turn = (
        chain(slips.in_sequence(draft), slips.doubled_cards(draft)),
        chain(slips.neighbours_exchanged(draft), *(slips.card_slips(draft, k) for k in cards)),
        (slips.with_card_twice(draft, k) for k in cards),
        (
            variant
            for k in cards
            for place in numbers_on(draft, k)
            if field_text(place).isdigit() and len(field_text(place)) < 4
            for variant in slips.field_variants(draft, place, slips.digit_slips(field_text(place)))
        ),
    )
    found = [echoed] if echoed and echoed.subject.sound else []
    for drafts in in_turn:
        ranked = sorted(((bench.shared_stems(d), d) for d in drafts), key=lambda entry: -entry[0])
        found += filter(None, (bench.attempt(d) for stems, d in ranked[:_MOST_STARTS] if stems >= 0))
        if any(attempt.is_same for attempt in found):
            break
    return sorted(found, key=lambda attempt: (not attempt.is_same, -attempt.fit, -attempt.agreeing))[
        :_MOST_STARTS
    ]


def starts(bench: Bench, evidence: Evidence, draft: Draft) -> list[Attempt]:
    """The likeliest first. There is only one if the deck runs as it is."""
    first = bench.attempt(draft)
    if first and not first.subject.sound:
        first = _made_legible(bench, evidence, evidence.with_its_format_mended(first))
    if first and first.subject.sound and (first.draft == draft or first.is_same):
        return [first]
    return _made_to_run(bench, draft, first)
