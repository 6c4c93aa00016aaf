"""Test a possible cause of the differences by running the deck with it: another machine, or another value.

A rival is our deck with one such change. Where its results differ from ours, the printout takes a side. If
it sides with the rival, the change is the cause; if with us, an echo that differs was only misread.
The module ends with `Evidence`, which holds what the reruns have found, and the rules' tests that read it.
"""

import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import partial
from itertools import product
from typing import NamedTuple, TypeAlias

from mrca.compare.evidence.figures import EchoedField, Figures
from mrca.compare.evidence.scans import Scan
from mrca.compare.findings import Suspect, Verdict
from mrca.compare.listings import OurFigure
from mrca.compare.runnable import RunnableDeck, Texts, moved_by
from mrca.foundation.diagnostics import Place
from mrca.machines.machine import Machine, Value
from mrca.numerals.glyphs import DIGITS, count_digits, visible_distance
from mrca.numerals.numbers import in_notation_of, last_place, value_of

# Measure how far results could move if the original's library functions, which are lost, were a unit off.

_NUDGINGS = 8  # one run nudges all values up, one nudges all down, and the others choose at random
_FIRST_NUDGINGS = 3  # after this many, the others are made only if they could change the verdict
_FURTHER_MOVE = 10  # the others are taken to move no result more than this many times as far
_ANY_MOVE = Decimal("1E+999")  # more than any two printed numbers differ by
_MARGIN = 4  # a library could be more than a unit off, and eight runs do not show the worst case
_FEWEST_DIGITS = 4  # a BASIC number counts as printed to this many, even if its zeros were dropped
_TOO_WIDE = Decimal("0.01")  # with an allowance of this share of a result, other data would pass too
_EXACT = Context(prec=60)  # more digits than any machine has
_MODERN_MACHINES = ("ieee", "precise")


def _nudged(trial: int, machine: Machine, value: Value) -> Value:
    """Move a function's value to the machine's next number up or down, or leave it."""
    exact = machine.to_decimal(value)
    # The same argument must give the same result, so the direction follows from the value.
    direction = (1, -1)[trial] if trial < 2 else zlib.crc32(f"{trial} {exact}".encode()) % 3 - 1
    if not direction:
        return value
    for sixteenths in (1, 2, 4, 6, 8, 12, 16, 24, 32):
        step = Decimal(direction * sixteenths * machine.epsilon / 16)
        if (moved := machine.number(_EXACT.fma(exact, step, exact))) != value:
            return moved
    return value


Sensitivities: TypeAlias = Mapping[OurFigure, Decimal]  # how far each result may differ


def _moves(deck: RunnableDeck, trials: Sequence[Texts]) -> dict[OurFigure, Decimal]:
    """Return the most that each result has moved in the trials."""
    moves = {}
    for key, figure in deck.listing.by_key.items():
        if figure.kind == "result" and not figure.worded and (ours := value_of(figure.text)) is not None:
            others = (value_of(trial[key]) for trial in trials if key in trial)
            moves[figure] = max((abs(v - ours) for v in others if v is not None), default=Decimal(0))
    return moves


def any_results(deck: RunnableDeck) -> Sensitivities:
    """Return allowances with which every number that is a result agrees, whatever its value."""
    return dict.fromkeys(_moves(deck, ()), _ANY_MOVE)


def allowances_for_functions(
    deck: RunnableDeck, verdict_with: Callable[[Sensitivities], Verdict]
) -> Sensitivities:
    """Return how far each result may differ. It is empty if no lost function could change the verdict."""
    if not deck.functions or deck.machine in _MODERN_MACHINES:
        return {}
    trials: list[Texts] = []
    allowances: Sensitivities = {}
    widest = any_results(deck)
    for nudgings in (range(_FIRST_NUDGINGS), range(_FIRST_NUDGINGS, _NUDGINGS)):
        # A `same` gets every nudging, since the full allowances may turn out too wide to trust.
        if verdict_with(allowances) == verdict_with(widest) != "same":
            break
        for trial in deck.trying("the lost functions a unit off", nudgings):
            trials.append(deck.with_functions(partial(_nudged, trial)).texts())
        allowances = _allowances(deck, trials)
        widest = {figure: _FURTHER_MOVE * allowance for figure, allowance in allowances.items()}
    return allowances


def _allowances(deck: RunnableDeck, trials: Sequence[Texts]) -> Sensitivities:
    moves = _moves(deck, trials)
    moved_runs, allowances = {figure.run for figure, move in moves.items() if move}, {}
    for figure, move in moves.items():
        value = value_of(figure.text) or move
        # A figure that no trial moved may still lie so near a rounding boundary that the true library did.
        if move or (value and figure.run in moved_runs and "." in figure.text):
            unit = last_place(value)
            if deck.program.drops_zeros:
                unit = min(unit, abs(value).scaleb(-_FEWEST_DIGITS))
            allowances[figure] = _MARGIN * move + unit
    return allowances


def first_vague_run(allowances: Sensitivities, runs: Iterable[str]) -> str | None:
    """Return the first of these runs in which most allowances are too wide."""
    wide = defaultdict(list)
    for figure, allowance in allowances.items():
        wide[figure.run].append(allowance > _TOO_WIDE * abs(value_of(figure.text) or Decimal(0)))
    return next((run for run in runs if 2 * sum(wide[run]) > len(wide[run])), None)


# Run rivals, and let the results vote.

_MOST_SUSPECTS = 100  # at most this many fields are mended together
MOST_TRIALS = 12  # at most this many fields, or rows, are mended one at a time
_MOST_CARDS = 2000  # a longer deck takes too long to run again and again
_MOST_DATA = 40  # at most this many data are changed to see whether an allowance would hide that
_SECANT_STEPS = 6
_CODES = re.compile("(?:[0-9] *){1,3}")
_CLEAR_LEAD = 4  # a few misreadings could give a rival a lead of fewer characters than this


class Rival(NamedTuple):
    """Our deck with one change. `votes` counts the results that side with it, and `against` those with us.

    `lead` is the number of characters by which it fits the printout better than we do. `gain` is the
    number of figures of any kind that side with it, less those that side with us.
    """

    deck: RunnableDeck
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


def _voted(ours: RunnableDeck, rival: RunnableDeck, figures: Figures) -> Rival:
    """Count the votes. A result votes if the printout has either text, to within a quarter of its length.

    The vote asks which of two decks the printout shows, and so ignores figures that resemble neither.
    `recover` asks instead how near a deck has come while it is still wrong, and has its own `Score` for that.
    """
    shown, leads, gain = {match.figure: match.text for match in figures.shown}, [], 0
    for figure, other in ours.printed_otherwise(rival.texts()).items():
        if figure not in shown:
            continue
        from_ours, from_rival = (_distance(text, shown[figure]) for text in (figure.text, other))
        if min(from_ours, from_rival) <= len(figure.text) // 4:
            gain += (from_rival < from_ours) - (from_ours < from_rival)
            if figure.kind == "result" and other:
                leads.append(from_ours - from_rival)
    return Rival(rival, sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads), sum(leads), gain)


def _distance(ours: str, theirs: str) -> int:
    """Count the characters in which two figures differ, whatever their notation."""
    return min(visible_distance(ours, text) for text in {theirs, in_notation_of(ours, theirs)})


def favoured_machines(deck: RunnableDeck, figures: Figures) -> list[Rival]:
    """Return the other machines that the results side with, the best first."""
    if len(deck.deck.cards) > _MOST_CARDS or not any(m.figure.kind == "result" for m in figures.differing):
        return []
    others = map(deck.on_machine, deck.trying("other machines", deck.other_machines()))
    rivals = (_voted(deck, other, figures) for other in others if other)
    return sorted((rival for rival in rivals if rival.is_favoured), key=lambda rival: -rival.lead)


def other_version(deck: RunnableDeck) -> RunnableDeck | None:
    """Run the deck through the other version of its program, if there is one."""
    can_try = deck.program.variant and len(deck.deck.cards) <= _MOST_CARDS
    return deck.in_program(deck.program.variant) if can_try else None


def tried_together(deck: RunnableDeck, figures: Figures, fields: Iterable[EchoedField]) -> Rival | None:
    other = deck.with_fields({field.place: field.punched for field in fields if field.punched is not None})
    return _voted(deck, other, figures) if other else None


def _solved(deck: RunnableDeck, figures: Figures, field: EchoedField) -> EchoedField:
    """Find what to punch where the printout shows only a function of a datum, such as its logarithm.

    This is the secant method, in units of the datum's last digit.
    """
    match = next(match for match in figures.differing if match.figure.source == field.place)
    key = next(key for key, figure in deck.listing.by_key.items() if figure == match.figure)
    target, last_value, last_units, units = value_of(match.text), value_of(match.figure.text), 0, 1
    for _ in range(_SECANT_STEPS):
        text = moved_by(field.place, units)
        other = deck.with_fields({field.place: text}) if text else None
        value = value_of(other.texts().get(key, "")) if other else None
        if text is None or target is None or value is None or last_value is None or value == last_value:
            break
        if not (step := round((target - value) * (units - last_units) / (value - last_value))):
            return field._replace(archived=text, punched=text)
        last_value, last_units, units = value, units, units + step
    return field


def _with_each_code(deck: RunnableDeck, figures: Figures, field: EchoedField) -> Trial:
    """Find what to punch where the printout has words for a code, such as a function's name."""
    old = field.deck
    codes = (old[:k] + digit + old[k + 1 :] for k in range(len(old)) if old[k] in DIGITS for digit in DIGITS)
    fields = (field._replace(punched=code) for code in codes if code != old)
    trials = (Trial(one, tried_together(deck, figures, [one])) for one in fields)
    return max(trials, key=lambda trial: trial.rival.gain if trial.rival else 0)


def _tried(deck: RunnableDeck, figures: Figures, field: EchoedField) -> Trial:
    if field.punched is None and field.worded and _CODES.fullmatch(field.deck):
        return _with_each_code(deck, figures, field)
    if field.punched is None and not field.worded:
        field = _solved(deck, figures, field)
    return Trial(field, None if field.punched is None else tried_together(deck, figures, [field]))


def tried_fields(deck: RunnableDeck, figures: Figures) -> list[Trial]:
    """Try each field that is echoed otherwise. The confirmed ones come first, and the refuted ones last."""
    fields = figures.echoed_otherwise[:_MOST_SUSPECTS]
    most = MOST_TRIALS if len(deck.deck.cards) <= _MOST_CARDS else 1
    trials = [_tried(deck, figures, field) for field in deck.trying("mended cards", fields[:most])]
    trials += [Trial(field, None) for field in fields[most:]]
    trials.sort(key=lambda t: (t.refuted, -t.rival.lead if t.rival and t.confirmed else 0))
    best: dict[Place, Trial] = {}
    for trial in trials:  # a scan may read two echoes of one field in two ways
        best.setdefault(trial.field.place, trial)
    return list(best.values())


def hidden_datum(deck: RunnableDeck, figures: Figures) -> Place | None:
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
    most = max(2, min(_MOST_DATA, _MOST_CARDS * MOST_TRIALS // (len(deck.deck.cards) + 1)))
    slips = list(product(unseen[:: -(-len(unseen) // most) or 1], (1, -1)))
    for place, units in deck.trying("whether an allowance hides a wrong digit", slips):
        text = moved_by(place, units)
        other = deck.with_fields({place: text}) if text else None
        if other and _would_pass(deck, other, figures):
            return place
    return None


def _columns(place: Place) -> range:
    first, last = place.columns or (1, len(place.text))
    return range(first, max(first, last) + 1)


def _would_pass(ours: RunnableDeck, rival: RunnableDeck, figures: Figures) -> bool:
    """Tell whether the rival prints something else where the printout shows it, but is allowed for too."""
    cover, shown = figures.allowances.cover, {match.figure: match.text for match in figures.shown}
    passes = []
    for figure, other in ours.printed_otherwise(rival.texts()).items():
        if figure in shown:
            theirs = shown[figure] if cover(figure, shown[figure]) else figure.text  # OCR may have spoilt it
            passes.append(bool(other) and not figure.worded and cover(figure, theirs, instead=other))
    return bool(passes) and all(passes)


@dataclass(frozen=True)
class Evidence:
    """All that the rules can see. `figures` is always there, and `diagnose` fills in what else it finds."""

    figures: Figures
    pages_reordered: bool = False
    agrees_unordered: bool = False  # the scan differs with its pages put in order, but not as it came
    agreeing_excerpt: int | None = None  # the first line of a part of another run, which agrees
    lost_functions: str = ""  # their names, if the figures agree only with an allowance for them
    vague_run: str | None = None  # a run that needs that allowance, and gets too much to mean anything
    hidden_datum: Place | None = None  # a datum whose last digit an allowance could hide
    other_version: str = ""  # a clause that names the program or version which made the printout
    machine: Rival | None = None  # another machine, on which the deck's listing agrees
    nearer_machine: tuple[str, int] | None = None  # one that only fits far better, and the figures that agree
    stop: str = ""  # a clause on why the original stopped early, if our listing was compared only that far
    departure: str = ""  # a clause on why the original may have gone another way at the first difference
    trials: Sequence[Trial] = ()  # of the fields that are echoed otherwise, the likeliest first
    trials_agree: bool = False  # with all of those fields changed, the whole listing agrees
    row_agrees: int | None = None  # a card of data; with it taken out or doubled, the listing agrees
    deck_has_errors: bool = False


# The tests of the rules that read what running the deck again has shown.

_CARDS_NAMED = 4  # the verdict's line names at most this many cards, and otherwise counts them
_UNLIKELY = 0.1  # fewer expected misreadings than this do not explain an echo


def other_machine(evidence: Evidence) -> str | None:
    return machine_favoured(evidence) if evidence.machine and evidence.machine.has_won else None


def machine_favoured(evidence: Evidence) -> str | None:
    return evidence.machine and evidence.machine.deck.machine


def _first_card(evidence: Evidence) -> str:
    return str(evidence.trials[0].field.place.card)


def one_field(evidence: Evidence) -> str | None:
    return _first_card(evidence) if evidence.trials_agree and len(evidence.trials) == 1 else None


def several_fields(evidence: Evidence) -> str | None:
    if not evidence.trials_agree:
        return None
    *others, last = sorted({trial.field.place.card or 0 for trial in evidence.trials})
    if not others or len(others) >= _CARDS_NAMED:
        return f"{len(evidence.trials)} fields of " + (
            f"{len(others) + 1} cards" if others else f"card {last}"
        )
    return f"{len(evidence.trials)} fields of cards {', '.join(map(str, others))} and {last}"


def nothing_printed(evidence: Evidence) -> bool:
    """The deck's errors have left too little of its listing to hold against the printout."""
    return evidence.deck_has_errors and not evidence.figures.compared


def allowance_too_wide(evidence: Evidence) -> str | None:
    if not (datum := evidence.hidden_datum):
        return None
    names = evidence.lost_functions
    allowance = f"the lost library function {names}" if names else "the printout's shorter numbers"
    return f"{allowance}, which could hide a wrong last digit in card {datum.card}"


def field_favoured(evidence: Evidence) -> str | None:
    rival = evidence.trials[0].rival if evidence.trials else None
    return _first_card(evidence) if rival and (rival.has_won or (rival.votes and not rival.against)) else None


def echo_differs(evidence: Evidence) -> str | None:
    """The scan misreads too seldom to explain the fields that are echoed otherwise."""
    scan = evidence.figures
    if not evidence.trials or not isinstance(scan, Scan):
        return None
    # Wrong data that were never fitted raise the measured rate, so take the results' own rate if it is lower.
    digits = sum(count_digits(figure.text) for figure in scan.matches if figure.kind == "result")
    rate = min(scan.noise.rate, (sum(figure.kind == "result" for figure in scan.flawed) + 1) / (digits + 1))
    # About a third of the echoed digits can be misread without a result's giving it away.
    exposed = sum(len(figure.text.strip("0")) for figure in scan.matches if figure.kind == "echo") / 3
    return _first_card(evidence) if rate * exposed < _UNLIKELY * len(evidence.trials) else None
