"""Look for what made the printout differ, by trying it: the printout's own data, or another machine.

A rival is our deck with one such change. Where its results differ from ours, the printout takes a side. If
it sides with the rival, the change is the cause; if with us, an echo that differs was only misread.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from mrca.cards.options import MACHINES
from mrca.compare.alignment import likeness
from mrca.compare.collation import Collation, Sighting
from mrca.compare.echoes import Mending, mending
from mrca.compare.findings import Suspect
from mrca.compare.glyphs import edit_distance, folded, squeezed
from mrca.compare.numbers import has_words, value_of
from mrca.compare.sheets import LabelledSheet
from mrca.compare.trials import Subject
from mrca.foundation.diagnostics import Place

_MOST_TRIALS = 12
_MOST_CARDS_TRIED = 2000  # a longer deck takes too long to run again and again
_CLEAR_LEAD = 4  # characters
_NEAR = Decimal("1E-6")  # a value made from one field and this close to ours differs by round-off


class Vote(NamedTuple):
    """How many results side with a rival and with us, and by how many characters the rival fits better."""

    for_rival: int
    for_ours: int
    lead: int

    @property
    def won(self) -> bool:
        return self.lead >= _CLEAR_LEAD and self.leans

    @property
    def leans(self) -> bool:
        """Toward the rival, though it may not have won."""
        return self.for_rival > 2 * self.for_ours

    @property
    def lost(self) -> bool:
        return self.lead < -1 and self.for_ours > 2 * self.for_rival


class Rival(NamedTuple):
    subject: Subject
    vote: Vote


class Trial(NamedTuple):
    """`rival` is None if the change could not be tried."""

    change: Mending
    rival: Rival | None

    @property
    def confirmed(self) -> bool:
        return self.rival is not None and self.rival.vote.won

    @property
    def refuted(self) -> bool:
        return self.rival is not None and self.rival.vote.lost

    def suspect(self) -> Suspect:
        place, label, deck, archived, *_ = self.change
        columns = place.columns or (1, max(1, len(place.text)))
        results = None if self.rival is None else 0 if self.refuted else self.rival.vote.for_rival
        return Suspect(place.card or 0, columns, deck, archived, results, label, place.file, place.text)


def _bare(text: str) -> str:
    return folded(squeezed(text))


def vote(ours: LabelledSheet, rival: LabelledSheet, sightings: Sequence[Sighting]) -> Vote:
    seen = {sighting.figure: sighting.text for sighting in sightings}
    for_rival = for_ours = lead = 0
    for key, figure in ours.by_key.items():
        other = rival.by_key.get(key)
        if figure.kind == "result" and other and other.text != figure.text and seen.get(figure):
            theirs = _bare(seen[figure])
            from_ours, from_rival = (
                edit_distance(_bare(figure.text), theirs),
                edit_distance(_bare(other.text), theirs),
            )
            if min(from_ours, from_rival) <= len(figure.text) // 4:
                for_rival += from_rival < from_ours
                for_ours += from_ours < from_rival
                lead += from_ours - from_rival
    return Vote(for_rival, for_ours, lead)


def can_try(subject: Subject) -> bool:
    return len(subject.deck.cards) <= _MOST_CARDS_TRIED


def rival_machines(subject: Subject, sightings: Sequence[Sighting]) -> Iterator[Rival]:
    """Those that the printout leans to, the best first."""
    variants = (
        subject.variant(machine=name) for name in MACHINES if name not in (subject.machine, "precise")
    )
    rivals = [Rival(v, vote(subject.sheet, v.sheet, sightings)) for v in variants if v]
    return iter(
        sorted(
            (rival for rival in rivals if rival.vote.leans),
            key=lambda rival: -rival.vote.lead,
        )
    )


def mendings(collation: Collation, differing: Sequence[Sighting], scan: bool) -> list[Mending]:
    """One for each field and value, in the order of `differing`."""
    found: dict[tuple[Place, str], Mending] = {}
    for sighting in differing:
        figure, line = sighting.figure, collation.printout.lines[sighting.line].text
        if figure.kind == "result" and not figure.worded:
            ours, theirs = value_of(figure.text), value_of(sighting.text)
            if ours is None or theirs is None or abs(ours - theirs) <= abs(ours) * _NEAR:
                continue
        change = mending(sighting, line[sighting.start : sighting.start + len(sighting.text)], scan)
        if change:
            found.setdefault((change.place, change.archived), change)
    return list(found.values())


def tried(subject: Subject, changes: Sequence[Mending], sightings: Sequence[Sighting]) -> Rival | None:
    if not can_try(subject) or any(change.punched is None for change in changes):
        return None
    deck = subject.with_fields({change.place: change.punched or "" for change in changes})
    variant = subject.variant(deck) if deck else None
    return Rival(variant, vote(subject.sheet, variant.sheet, sightings)) if variant else None


def each_tried(subject: Subject, changes: Sequence[Mending], sightings: Sequence[Sighting]) -> list[Trial]:
    """The likeliest first: what the results confirm, then what they cannot judge, then what they refute."""
    trials = [
        Trial(change, tried(subject, [change], sightings) if k < _MOST_TRIALS else None)
        for k, change in enumerate(changes)
    ]
    trials.sort(key=lambda t: (t.refuted, -t.rival.vote.lead if t.rival and t.confirmed else 0))
    best: dict[Place, Trial] = {}
    for trial in trials:  # a scan may read two echoes of one field in two ways
        best.setdefault(trial.change.place, trial)
    return list(best.values())


def unpaired_cards(collation: Collation) -> Iterator[Suspect]:
    """Where one side has a single row of data more than the other."""
    sheet, printout = collation.sheet, collation.printout
    for ours, theirs in collation.gaps():
        if len(ours) + len(theirs) != 1:
            continue
        beside = [ours.start] if ours else [ours.start, ours.start - 1]
        echoes = [f for i in beside for f in sheet.figures_on(i) if f.kind == "echo" and not f.worded]
        place = echoes[0].source if echoes else None
        if (
            not place
            or not place.card
            or has_words(sheet.keys[echoes[0].line].replace("E", ""))
            or (theirs and likeness(sheet.keys[echoes[0].line], printout.keys[theirs.start]) <= 0)
        ):
            continue
        if ours:
            yield Suspect(
                place.card, (1, len(place.text)), place.text.strip(), None, None, "", place.file, place.text
            )
        else:
            row = " ".join(printout.lines[theirs.start].text.split())
            yield Suspect(place.card, (1, len(place.text)), None, row, None, "", place.file, place.text)
