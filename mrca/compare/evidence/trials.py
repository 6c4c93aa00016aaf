"""Test a possible cause of the differences by running the deck with it: another machine, or another value.

A rival is our deck with one such change. Where its results differ from ours, the printout takes a side. If
it sides with the rival, the change is the cause; if with us, an echo that differs was only misread.
"""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, NamedTuple

from mrca.cards.options import MACHINES
from mrca.compare.align.data_rows import data_echoed
from mrca.compare.align.lines import likeness
from mrca.compare.evidence.echoes import EchoedField
from mrca.compare.evidence.figures import Figures
from mrca.compare.findings import Suspect
from mrca.compare.text.listings import OurListing
from mrca.foundation.diagnostics import Place
from mrca.numerals.glyphs import is_mostly_digits, visible_distance
from mrca.numerals.numbers import count_numbers

if TYPE_CHECKING:
    from mrca.compare.runnable import RunnableDeck

_MOST_SUSPECTS, _MOST_TRIALS = 100, 12  # fields that are named; and those of them that are tried
_MOST_CARDS = 2000  # a longer deck takes too long to run again and again
_MOST_ROWS = 6  # in one place of a copy; where more are missing, a page may be lost
_CLEAR_LEAD = 4  # characters; a few misreadings could give a rival a smaller lead


class Rival(NamedTuple):
    """Our deck with one change. `votes` counts the results that side with it, and `against` those with us.

    `lead` is the number of characters by which it fits the printout better than we do.
    """

    deck: "RunnableDeck"
    votes: int
    against: int
    lead: int

    @property
    def is_favoured(self) -> bool:
        return self.votes > 2 * self.against

    @property
    def has_won(self) -> bool:
        return self.is_favoured and self.lead >= _CLEAR_LEAD

    @property
    def has_lost(self) -> bool:
        return self.against > 2 * self.votes and self.lead < -1


class Trial(NamedTuple):
    """A field that is echoed otherwise, and the deck with the printout's value, if that could be run."""

    field: EchoedField
    rival: Rival | None

    @property
    def confirmed(self) -> bool:
        return self.rival is not None and self.rival.has_won

    @property
    def refuted(self) -> bool:
        return self.rival is not None and self.rival.has_lost

    def suspect(self) -> Suspect:
        place, label, deck, archived, *_ = self.field
        columns = place.columns or (1, max(1, len(place.text)))
        results = None if self.rival is None else 0 if self.refuted else self.rival.votes
        return Suspect(place.card or 0, columns, deck, archived, results, label, place.file, place.text)


def _voted(ours: "RunnableDeck", rival: "RunnableDeck", figures: Figures) -> Rival:
    """Count the votes. A result votes if the printout has either text, to within a quarter of its length."""
    shown, leads = {match.figure: match.text for match in figures.shown}, []
    for key, figure in ours.listing.by_key.items():
        other = rival.listing.by_key.get(key)
        if figure.kind == "result" and other and other.text != figure.text and figure in shown:
            from_ours, from_rival = (visible_distance(one.text, shown[figure]) for one in (figure, other))
            if min(from_ours, from_rival) <= len(figure.text) // 4:
                leads.append(from_ours - from_rival)
    return Rival(rival, sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads), sum(leads))


def favoured_machines(deck: "RunnableDeck", figures: Figures) -> list[Rival]:
    """Return the other machines that the results side with, the best first."""
    if len(deck.deck.cards) > _MOST_CARDS or not any(m.figure.kind == "result" for m in figures.differing):
        return []
    others = (deck.on_machine(name) for name in MACHINES if name not in (deck.machine, "precise"))
    rivals = (_voted(deck, other, figures) for other in others if other)
    return sorted((rival for rival in rivals if rival.is_favoured), key=lambda rival: -rival.lead)


def tried_fields(deck: "RunnableDeck", figures: Figures) -> list[Trial]:
    """Try each field that is echoed otherwise. The confirmed ones come first, and the refuted ones last."""
    trials = []
    for k, field in enumerate(figures.echoed_otherwise[:_MOST_SUSPECTS]):
        can_try = k < _MOST_TRIALS and len(deck.deck.cards) <= _MOST_CARDS
        other = deck.with_field(field.place, field.punched) if can_try and field.punched is not None else None
        trials.append(Trial(field, _voted(deck, other, figures) if other else None))
    trials.sort(key=lambda t: (t.refuted, -t.rival.lead if t.rival and t.confirmed else 0))
    best: dict[Place, Trial] = {}
    for trial in trials:  # a scan may read two echoes of one field in two ways
        best.setdefault(trial.field.place, trial)
    return list(best.values())


def unpaired_cards(figures: Figures) -> Iterator[Suspect]:
    """Yield a card for each row of data that only one side has. A datum's later echoes add nothing."""
    listing, printout = figures.listing, figures.printout
    gaps = list(figures.alignment.gaps())
    first_echoes: dict[Place, int] = {}
    for i in range(len(listing.lines)) if gaps else ():
        for source in data_echoed(listing, i):
            first_echoes.setdefault(source, i)
    rows = {i: source for source, i in reversed(first_echoes.items())}
    named = set()
    for ours, theirs in gaps:
        our_rows = [i for i in ours if i in rows]
        their_rows = [j for j in theirs if is_mostly_digits(printout.keys[j]) and len(printout.keys[j]) > 3]
        if (our_rows and their_rows) or len(our_rows + their_rows) > _MOST_ROWS:
            continue  # illegible rows, or a lost page
        if figures.is_scan and not _is_one_line(figures, ours, theirs):
            continue
        beside = _row_beside(listing, ours, rows)
        found: list[tuple[Place, str | None]] = [(rows[i], None) for i in our_rows]
        for j in their_rows:
            if beside is not None and _is_row_like(figures, beside, j):
                found.append((rows[beside], " ".join(printout.lines[j].text.split())))
        for place, row in found:
            if (place.file, place.card, row) not in named:
                named.add((place.file, place.card, row))
                card, columns = None if row else place.text.strip(), (1, len(place.text))
                yield Suspect(place.card or 0, columns, card, row, None, "", place.file, place.text)


def _is_row_like(figures: Figures, i: int, j: int) -> bool:
    """Tell whether their line looks like our row, or has as many numbers. Zeros make a row look unlike."""
    listing, printout = figures.listing, figures.printout
    has_as_many = count_numbers(printout.texts[j]) == len(listing.numbers_on(i))
    return has_as_many or likeness(listing.keys[i], printout.keys[j]) > 0


def _is_one_line(figures: Figures, ours: range, theirs: range) -> bool:
    """Tell whether a gap has just one line besides headings. A second may be the same row, garbled."""
    listing, printout = figures.listing, figures.printout
    strange = [j for j in theirs if j not in printout.page_tops and printout.keys[j] not in listing.keys]
    return sum(bool(listing.numbers_on(i)) for i in ours) + len(strange) <= 1 or len(ours) + len(theirs) == 1


def _row_beside(listing: OurListing, gap: range, rows: Collection[int]) -> int | None:
    """Return the row of data that follows a gap, or else the one before it. Only headings may lie between."""
    for lines in (range(gap.stop, len(listing.lines)), range(gap.start - 1, -1, -1)):
        nearest = next((i for i in lines if any("." in f.text for f in listing.numbers_on(i))), None)
        if nearest in rows:
            return nearest
    return None
