"""The checks that can refuse a deck whose listing agrees.

A change is proved if results that are not echoes fit much worse without it, and with every near rival to it.
"""

from collections.abc import Iterator
from decimal import Decimal

from mrca.cards.splicing import field_text
from mrca.compare.comparison import EchoedField
from mrca.foundation.diagnostics import Place
from mrca.numerals.glyphs import squeezed
from mrca.numerals.numbers import value_of
from mrca.numerals.readings import reading
from mrca.programs.rebuilding import typed_numbers
from mrca.recovery.checks import rivals
from mrca.recovery.checks.answer import LEAD_WITH_AN_ECHO, LEAD_WITHOUT, Answer, Remarks
from mrca.recovery.drafts import mutations
from mrca.recovery.drafts.changes import changes
from mrca.recovery.drafts.draft import Draft
from mrca.recovery.drafts.fields import punched_value, where
from mrca.recovery.evaluator import Attempt

_NEIGHBOURS = 5  # values on each side of one that was illegible, for which rivals are looked for
_LOST_LETTERS = 2  # OCR misreads the characters of a term or a title, but seldom drops so many
_NEAR_LINES = 8  # a table further from the run than this, beyond its headings, is taken for another job's
_MOSTLY = 2 / 3


def other_deck(answer: Answer) -> Remarks:
    if not answer.is_rebuilt and not answer.keeps_its_data:
        yield (
            answer.whole_deck,
            "most of a variable would have to change: this is another deck's printout; omit --deck",
        )


def echo_only(answer: Answer) -> Remarks:
    for tried in answer.changes:
        if not tried.is_confirmed:
            yield tried.change.place, "no result confirms this change, other than an echo"


def other_order(answer: Answer) -> Remarks:
    for change, _, _, is_echoed, is_confirmed in answer.changes:
        is_blind = (
            change.reorders and not is_echoed and answer.draft not in mutations.in_sequence(answer.draft)
        )
        if is_blind and is_confirmed and answer.close_rival(rivals.rival_orders(answer.draft, change.cards)):
            yield change.place, "the results fit another order of these cards as well"


def _uncertain_data(answer: Answer) -> Iterator[Place]:
    """Yield the data that were changed, or rebuilt from a scan. A faithful echo needs no further proof."""
    scan = answer.evaluator.scan
    yield from (
        datum.place for datum in answer.changed_data if scan or where(datum.place) not in answer.echoed
    )
    if answer.is_rebuilt and scan:
        yield from answer.units


def _has_a_close_neighbour(answer: Answer, place: Place) -> bool:
    lead = answer.lead_over_neighbours(place)
    needed = LEAD_WITH_AN_ECHO if where(place) in answer.echoed else answer.blind_lead
    return lead is not None and lead < needed


def neighbouring_value(answer: Answer) -> Remarks:
    for place in _uncertain_data(answer):
        if _has_a_close_neighbour(answer, place):
            yield place, f"the results fit a neighbour of {field_text(place)} about as well"


def wide_allowance(answer: Answer) -> Remarks:
    """Where figures agree only within an allowance, even the data that were not changed need proof."""
    attempt = answer.attempt
    if not attempt.needs_an_allowance:
        return
    echoed_exactly = {
        where(figure.source)
        for figure, text, *_ in attempt.settled
        if figure.source and attempt.value_shown(figure, text) == punched_value(figure.source)
    }
    others = (place for place in answer.units if where(place) not in echoed_exactly)
    if place := next((place for place in others if _has_a_close_neighbour(answer, place)), None):
        hidden = f"a unit in the last digit of a datum, such as this {field_text(place)}"
        yield place, f"some figures agree only within an allowance, which could hide {hidden}"


def _rival_slip(answer: Answer, place: Place, old: Decimal | None) -> Draft | None:
    """Return a deck that fits as well with the old value here, or a near one if that was illegible."""
    steps = range(-_NEIGHBOURS, _NEIGHBOURS + 1)
    near = [(punched_value(place) or 0) + step * answer.units[place] for step in steps]
    values = near if old is None else [old]
    return answer.close_rival(d for v in values for d in rivals.rival_slips(answer.sensitivities, place, v))


def other_slip(answer: Answer) -> Remarks:
    """A changed datum that only results vouch for must fit better than slips on other cards would."""
    for change, place, old in answer.changed_data:
        is_inferred = where(place) not in answer.echoed and answer.lead_over_neighbours(place) is not None
        if is_inferred and (rival := _rival_slip(answer, place, old)):
            instead = " and ".join(
                f"card {other.place.card}: {other.description}"
                for other in changes(rival)
                if other.cards and rival.slots[other.cards[0]] != answer.draft.slots[other.cards[0]]
            )
            yield change.place, f"the results fit as well with, instead, {instead}"


def negatable_variables(answer: Answer) -> Iterator[tuple[Place, bool]]:
    """Yield each variable whose other sign fits a scan about as well, and whether the scan prefers that sign.

    A variable's sign may show in a single coefficient, whose minus a scan can lose or gain.
    """
    attempt, figures = answer.attempt, answer.attempt.deck.listing.by_key
    if answer.is_rebuilt or not answer.evaluator.scan:
        return
    negative = {key: f for key, f in figures.items() if f in attempt.results and (value_of(f.text) or 0) < 0}
    kept = sum(reading(f.text, attempt.results[f]).sign == "minus" for f in negative.values())
    echoes = {key: f.text for key, f in figures.items() if f.source and where(f.source) in answer.echoed}
    for table in attempt.tables:
        for texts in map(answer.evaluator.texts, mutations.whole_columns(answer.draft, table, [Decimal(-1)])):
            lead = attempt.loss_of_fit(texts)
            if lead is not None and lead < LEAD_WITHOUT and echoes.items() <= texts.items():
                # A scan that keeps most minus signs would have shown ours.
                loses_a_minus = any(not texts.get(key, "-").startswith("-") for key in negative)
                yield table[0][0].named(""), lead < 0 or (loses_a_minus and kept >= _MOSTLY * len(negative))


def other_sign(answer: Answer) -> Remarks:
    message = "the scan fits the other sign for one whole variable better; look at the paper"
    return ((place, message) for place, is_preferred in negatable_variables(answer) if is_preferred)


def _is_no_misreading(answer: Answer, field: EchoedField) -> bool:
    """Tell whether more speaks for an echo that contradicts its card than one slip of OCR would."""
    attempt = answer.attempt
    echoes = [m for m in attempt.settled if m.figure.source and where(m.figure.source) == where(field.place)]
    if not all(match.figure in attempt.figures.differing_figures for match in echoes):
        return False
    if field.worded:
        return all(len(squeezed(m.figure.text)) - len(squeezed(m.text)) >= _LOST_LETTERS for m in echoes)
    readings = {other.archived for other in attempt.figures.echoed_otherwise if other.place == field.place}
    is_repeated = len(echoes) > 1 and len(readings) == 1
    is_lower = field.archived.isdigit() and int(field.archived) < (value_of(field.deck) or 0)
    results_differ = any(match.figure.kind == "result" for match in attempt.figures.doubtful)
    return (
        is_repeated
        or (is_lower and attempt.absent_runs > 0)  # the field may count the runs
        or (answer.is_rebuilt and "." in field.archived and results_differ)
    )


def option_echo(answer: Answer) -> Remarks:
    """`diff` may pass a control card's echo as noise. That must not make a wrong card proved."""
    data = set(map(where, answer.units))
    for field in answer.attempt.figures.echoed_otherwise:
        if where(field.place) not in data and _is_no_misreading(answer, field):
            yield field.place, f"the printout seems to echo {field.archived} here"


def _has_a_table_beside_the_run(attempt: Attempt) -> bool:
    """Tell whether rows of figures stand near the run, although every figure of ours has been found."""
    comparison = attempt.comparison
    pairs, texts = comparison.alignment.pairs, comparison.alignment.printout.texts
    first, last = pairs[0][1], pairs[-1][1]
    beside = (j for j in comparison.other_lines if 0 < max(first - j, j - last) <= _NEAR_LINES)
    return not comparison.tally.unseen and any(len(typed_numbers(texts[j])) > 1 for j in beside)


def further_runs(answer: Answer) -> Remarks:
    if answer.attempt.comparison.adjoins_more_output or _has_a_table_beside_the_run(answer.attempt):
        cause = "they cannot be read" if answer.is_rebuilt else "their cards are lost"
        advice = "if they are another job's, leave their pages out"
        yield answer.whole_deck, f"the printout has more runs than this deck makes, and {cause}; {advice}"
