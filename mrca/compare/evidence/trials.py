"""Test a possible cause of the differences by running the deck with it: another machine, or another value.

A rival is our deck with one such change. Where its results differ from ours, the printout takes a side. If
it sides with the rival, the change is the cause; if with us, an echo that differs was only misread.
"""

import re
from collections.abc import Iterable
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from mrca.cards.options import MACHINES
from mrca.cards.splicing import field_text
from mrca.compare.evidence.echoes import EchoedField
from mrca.compare.evidence.figures import Figures
from mrca.compare.findings import Suspect
from mrca.foundation.diagnostics import Place
from mrca.numerals.glyphs import DIGITS, visible_distance
from mrca.numerals.numbers import in_notation_of, moved_by, value_of

if TYPE_CHECKING:
    from mrca.compare.runnable import RunnableDeck

_MOST_SUSPECTS, MOST_TRIALS = 100, 12  # fields that are mended together; and those of them also tried alone
MOST_CARDS = 2000  # a longer deck takes too long to run again and again
_MOST_DATA = 40  # data that are tried to see whether an allowance hides them
_SECANT_STEPS = 6
_CODES = re.compile("(?:[0-9] *){1,3}")
_CLEAR_LEAD = 4  # characters; a few misreadings could give a rival a smaller lead


class Rival(NamedTuple):
    """Our deck with one change. `votes` counts the results that side with it, and `against` those with us.

    `lead` is the number of characters by which it fits the printout better than we do. `gain` is the
    number of figures of any kind that side with it, less those that side with us.
    """

    deck: "RunnableDeck"
    votes: int
    against: int
    lead: int
    gain: int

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
    shown, leads, gain = {match.figure: match.text for match in figures.shown}, [], 0
    for key, figure in ours.listing.by_key.items():
        other = rival.listing.by_key[key].text if key in rival.listing.by_key else ""
        if other == figure.text or figure not in shown:
            continue
        from_ours, from_rival = (_distance(text, shown[figure]) for text in (figure.text, other))
        if min(from_ours, from_rival) <= len(figure.text) // 4:
            gain += (from_rival < from_ours) - (from_ours < from_rival)
            leads += [from_ours - from_rival] if figure.kind == "result" and other else []
    return Rival(rival, sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads), sum(leads), gain)


def _distance(ours: str, theirs: str) -> int:
    """Count the characters in which two figures differ, whatever their notation."""
    return min(visible_distance(ours, text) for text in {theirs, in_notation_of(ours, theirs)})


def favoured_machines(deck: "RunnableDeck", figures: Figures) -> list[Rival]:
    """Return the other machines that the results side with, the best first."""
    if len(deck.deck.cards) > MOST_CARDS or not any(m.figure.kind == "result" for m in figures.differing):
        return []
    others = (deck.on_machine(name) for name in MACHINES if name not in (deck.machine, "precise"))
    rivals = (_voted(deck, other, figures) for other in others if other)
    return sorted((rival for rival in rivals if rival.is_favoured), key=lambda rival: -rival.lead)


def other_version(deck: "RunnableDeck") -> "RunnableDeck | None":
    """Run the deck through the other version of its program, if there is one."""
    can_try = deck.program.variant and len(deck.deck.cards) <= MOST_CARDS
    return deck.in_program(deck.program.variant) if can_try else None


def tried_together(deck: "RunnableDeck", figures: Figures, fields: Iterable[EchoedField]) -> Rival | None:
    other = deck.with_fields({field.place: field.punched for field in fields if field.punched is not None})
    return _voted(deck, other, figures) if other else None


def _solved(deck: "RunnableDeck", figures: Figures, field: EchoedField) -> EchoedField:
    """Find what to punch where the printout shows only a function of a datum, such as its logarithm.

    This is the secant method, in units of the datum's last digit.
    """
    match = next(match for match in figures.differing if match.figure.source == field.place)
    key = next(key for key, figure in deck.listing.by_key.items() if figure == match.figure)
    target, last_value, last_units, units = value_of(match.text), value_of(match.figure.text), 0, 1
    for _ in range(_SECANT_STEPS):
        text = moved_by(field.deck, units)
        other = deck.with_fields({field.place: text}) if text else None
        value = value_of(other.listing.by_key[key].text) if other and key in other.listing.by_key else None
        if text is None or target is None or value is None or last_value is None or value == last_value:
            break
        if not (step := round((target - value) * (units - last_units) / (value - last_value))):
            return field._replace(archived=text, punched=text)
        last_value, last_units, units = value, units, units + step
    return field


def _with_each_code(deck: "RunnableDeck", figures: Figures, field: EchoedField) -> Trial:
    """Find what to punch where the printout has words for a code, such as a function's name."""
    old = field.deck
    codes = (old[:k] + digit + old[k + 1 :] for k in range(len(old)) if old[k] in DIGITS for digit in DIGITS)
    fields = (field._replace(punched=code) for code in codes if code != old)
    trials = (Trial(one, tried_together(deck, figures, [one])) for one in fields)
    return max(trials, key=lambda trial: trial.rival.gain if trial.rival else 0)


def _tried(deck: "RunnableDeck", figures: Figures, field: EchoedField) -> Trial:
    if field.punched is None and field.worded and _CODES.fullmatch(field.deck):
        return _with_each_code(deck, figures, field)
    if field.punched is None and not field.worded:
        field = _solved(deck, figures, field)
    return Trial(field, None if field.punched is None else tried_together(deck, figures, [field]))


def tried_fields(deck: "RunnableDeck", figures: Figures) -> list[Trial]:
    """Try each field that is echoed otherwise. The confirmed ones come first, and the refuted ones last."""
    fields = figures.echoed_otherwise[:_MOST_SUSPECTS]
    most = MOST_TRIALS if len(deck.deck.cards) <= MOST_CARDS else 1
    trials = [_tried(deck, figures, field) for field in fields[:most]]
    trials += [Trial(field, None) for field in fields[most:]]
    trials.sort(key=lambda t: (t.refuted, -t.rival.lead if t.rival and t.confirmed else 0))
    best: dict[Place, Trial] = {}
    for trial in trials:  # a scan may read two echoes of one field in two ways
        best.setdefault(trial.field.place, trial)
    return list(best.values())


def hidden_datum(deck: "RunnableDeck", figures: Figures) -> Place | None:
    """Return a datum whose last digit could be one off, with all that it changes inside our allowances.

    A datum that the printout echoes exactly needs no trial. Of very many others, a sample is tried.
    """
    if not figures.allowed_figures or any(figures.allowances.tolerance):
        return None
    echoes = [match.figure for match in figures.shown if match.figure.kind == "echo" and match.figure.source]
    exact = [f.source for f in echoes if f not in figures.allowed_figures and f.source]
    rounded = [f.source for f in echoes if f in figures.allowed_figures and f.source]
    data = [place for rows in deck.data_sets() for row in rows for place in row]
    pinned = {(place.file, place.card, column) for place in exact for column in _columns(place)}
    unseen = [p for p in dict.fromkeys([*rounded, *data]) if (p.file, p.card, _columns(p)[-1]) not in pinned]
    most = max(2, min(_MOST_DATA, MOST_CARDS * MOST_TRIALS // (len(deck.deck.cards) + 1)))
    for place, units in product(unseen[:: -(-len(unseen) // most) or 1], (1, -1)):
        text = moved_by(field_text(place), units)
        other = deck.with_fields({place: text}) if text else None
        if other and _would_pass(deck, other, figures):
            return place
    return None


def _columns(place: Place) -> range:
    first, last = place.columns or (1, len(place.text))
    return range(first, max(first, last) + 1)


def _would_pass(ours: "RunnableDeck", rival: "RunnableDeck", figures: Figures) -> bool:
    """Tell whether the rival prints something else where the printout shows it, but is allowed for too."""
    cover, shown = figures.allowances.cover, {match.figure: match.text for match in figures.shown}
    others, passes = rival.listing.by_key, []
    for key, figure in ours.listing.by_key.items():
        other = others[key].text if key in others else ""
        if figure in shown and other != figure.text:
            theirs = shown[figure] if cover(figure, shown[figure]) else figure.text  # if OCR has spoilt it
            passes.append(bool(other) and not figure.worded and cover(figure, theirs, instead=other))
    return bool(passes) and all(passes)
