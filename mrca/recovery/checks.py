"""Check a deck whose listing agrees with the printout. The two tables at the end list the checks.

A doubt keeps the deck from being proved. A change is proved if results that are not echoes fit much worse
without it, and with every near rival to it. A blind spot only names what the printout cannot confirm.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_DOWN, Decimal

from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.cards.splicing import field_text
from mrca.compare.comparison import EchoedField, OurFigure
from mrca.compare.report import spans
from mrca.compare.runnable import Draft, punched_value, spelled_like
from mrca.foundation.diagnostics import Place, counted
from mrca.numerals.glyphs import squeezed, visible_distance
from mrca.numerals.numbers import last_place, value_of
from mrca.numerals.ocr import ocr_number
from mrca.programs.rebuilding import typed_numbers
from mrca.recovery import mutations
from mrca.recovery.answer import LEAD_WITH_AN_ECHO, LEAD_WITHOUT, Answer, Remarks, rival_orders, rival_slips
from mrca.recovery.changes import changes
from mrca.recovery.evaluator import Attempt
from mrca.recovery.mutations import where

_NEIGHBOURS = 5  # for an illegible datum, rivals are sought among this many values on each side of ours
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
        if is_blind and is_confirmed and answer.close_rival(rival_orders(answer.draft, change.cards)):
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
    return answer.close_rival(d for v in values for d in rival_slips(answer.sensitivities, place, v))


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


def _negatable_variables(answer: Answer) -> Iterator[tuple[Place, bool]]:
    """Yield each variable whose other sign fits a scan about as well, and whether the scan prefers that sign.

    A variable's sign may show in a single coefficient, whose minus a scan can lose or gain.
    """
    attempt, figures = answer.attempt, answer.attempt.deck.listing.by_key
    if answer.is_rebuilt or not answer.evaluator.scan:
        return
    negative = {key: f for key, f in figures.items() if f in attempt.results and (value_of(f.text) or 0) < 0}
    kept = sum(ocr_number(f.text, attempt.results[f]).sign == "minus" for f in negative.values())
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
    return ((place, message) for place, is_preferred in _negatable_variables(answer) if is_preferred)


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
    """Doubt a control card that is echoed otherwise, even where `diff` has taken the echo for noise."""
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


# The blind spots: what could be different in the deck without any change in the printout.

_MOST_CARDS, _MOST_VALUES = 150, 100  # the most control cards, and values of a variable, tried one by one
_SMALLER, _MUCH_SMALLER = Decimal("0.7"), Decimal("0.2")  # factors that keep a value within its field
_REPEAT_COUNT = re.compile(r"(?<=[ ,=])[0-9]{1,4}(?=\*[-+.0-9])")
_LAST_CHARACTER = re.compile(r"[0-9A-Z](?=[^0-9A-Z]*\Z)")


def _would_show(answer: Answer, other: Draft | None) -> bool:
    """Tell whether the printout tells that deck from ours. One that does not run counts as told apart."""
    texts, ours = answer.evaluator.texts(other), answer.attempt.deck
    changed = ours.printed_otherwise(texts)
    return len(texts) != ours.listing.count() or any(m.figure in changed for m in answer.attempt.settled)


def _times(draft: Draft, places: Sequence[Place], factor: Decimal) -> Draft | None:
    """Multiply each field, keeping its decimals. A zero becomes one unit, so that it changes too."""
    texts = {}
    for place in places:
        value = punched_value(place) or Decimal(0)
        text = spelled_like(
            place, (value * factor).quantize(value, ROUND_DOWN) if value else last_place(value)
        )
        if draft.with_fields({place: text}):
            texts[place] = text
    return draft.with_fields(texts)


def _variable(answer: Answer, column: Sequence[Place], number: int) -> Remarks:
    draft, first, echo = answer.draft, column[0], answer.echoes.get(where(column[0]))
    name = re.sub(r" of .*| [0-9]+\Z", "", echo.label) if echo else f"variable {number}"
    values, smaller = counted(len(column), "value"), _times(draft, column, _SMALLER)
    if not _would_show(answer, smaller):
        made_up = ", which are made up" if answer.is_rebuilt else ""
        yield first, f"nothing in the printout depends on {name}, or its {values} from here on{made_up}"
        return
    if answer.lead_over(smaller) is None:
        yield first, f"{name} is never fitted, so its {values} rest on the echo alone"
        return
    unechoed = [place for place in column if where(place) not in answer.echoes]
    if untried := unechoed[_MOST_VALUES:]:
        yield untried[0], f"from here on, the values of {name} were not tried one by one"
    for place in unechoed[:_MOST_VALUES]:
        others = (_times(draft, [place], factor) for factor in (_SMALLER, _MUCH_SMALLER))
        if not any(other == draft or _would_show(answer, other) for other in others):
            yield place, f"nothing in the printout depends on this {field_text(place)}"
    negated = _times(draft, [place for place in column if punched_value(place)], Decimal(-1))
    if negated != draft and not _would_show(answer, negated):
        yield first, f"nothing in the printout shows the signs with which {name} was punched"
    shown = value_of(echo.text) if echo and echo.kind == "echo" else None
    is_cut_short = shown is None or any(
        last_place(shown) >= last_place(punched_value(p) or shown) for p in column
    )
    if answer.is_rebuilt and is_cut_short:
        yield first, f"{name} may have had digits beyond those that the printout shows"


def variables(answer: Answer) -> Remarks:
    for table in answer.attempt.tables:
        for number, column in enumerate(zip(*table, strict=False), 1):
            yield from _variable(answer, column, number)


def row_order(answer: Answer) -> Remarks:
    for first_row, *_ in answer.attempt.tables:
        if answer.echoes.keys().isdisjoint(map(where, first_row)):
            yield (
                first_row[0].named(""),
                "the observations are not echoed, so their order shows in round-off at most",
            )


def faint_sign(answer: Answer) -> Remarks:
    message = "the scan hardly shows the sign of one whole variable"
    return ((place, message) for place, is_preferred in _negatable_variables(answer) if not is_preferred)


def unfitted_change(answer: Answer) -> Remarks:
    for _, place, _ in answer.changed_data:
        if answer.lead_over_neighbours(place) is None:
            yield place, f"no result depends on {field_text(place)}; it is as echoed"


def unechoed_change(answer: Answer) -> Remarks:
    data_cards = {place.card for place in answer.units}
    for change, _, cards, is_echoed, is_confirmed in answer.changes:
        if cards and is_confirmed and not (change.reorders or is_echoed or cards & data_cards):
            if answer.draft.slots[change.cards[0]].origin is None:
                yield (
                    change.place,
                    "the printout does not show this card, so its wording or its place may have been another",
                )
            else:
                yield change.place, "this is not echoed, and other values may give the same results"


def _with_last_character_changed(card: str) -> str | None:
    last = _LAST_CHARACTER.search(card[:TEXT_COLUMNS])
    if not last:
        return None
    other = str((int(last[0]) + 1) % 10) if last[0].isdigit() else "Q" if last[0] != "Q" else "W"
    return card[: last.start()] + other + card[last.end() :]


def idle_cards(answer: Answer) -> Remarks:
    """Name the control cards of a damaged deck on which a slip would change nothing in the printout."""
    if answer.is_rebuilt:
        return
    draft, first = answer.draft, answer.draft.original.first_line
    known = {place.card for place in answer.attempt.data} | {card for card, _ in answer.echoes}
    known |= {(table[-1][-1].card or 0) + 1 for table in answer.attempt.tables}  # any number may end the data
    known |= {first + index for change in changes(draft) for index in change.cards}
    others = [k for k in range(len(draft.slots)) if first + k not in known]
    slips = ((k, _with_last_character_changed(draft.slots[k].text)) for k in others[:_MOST_CARDS])
    idle = [first + k for k, text in slips if text and not _would_show(answer, draft.with_card(k, text))]
    idle += [first + k for k in others[_MOST_CARDS:]]  # too many to try
    if idle:
        cards = "cards" if len(idle) > 1 else "card"
        yield answer.whole_deck, f"a slip on {cards} {spans(idle)} need not show in the printout"


def repeat_count(answer: Answer) -> Remarks:
    if answer.draft.fixed_columns:
        return
    for index, card in enumerate(answer.draft.cards):
        for count in _REPEAT_COUNT.finditer(card):
            place = answer.draft.place(index, (count.start() + 1, count.end()))
            if not _would_show(answer, answer.draft.with_fields({place: str(int(count[0]) + 1)})):
                yield place, "a larger repeat count would print the same"


def scanned_words(answer: Answer) -> Remarks:
    """No result can tell whether a scan has misread a title or a name."""
    if not answer.evaluator.scan:
        return
    firsts: dict[object, OurFigure] = {}
    readings: dict[OurFigure, list[str]] = defaultdict(list)
    for figure, text, *_ in answer.attempt.figures.shown:
        if figure.worded and figure.kind == "echo" and figure.source:
            readings[firsts.setdefault(where(figure.source), figure)].append(" ".join(text.split()))
    for figure, texts in readings.items():
        assert figure.source
        if answer.is_rebuilt and re.search("[A-Z]{2}", field_text(figure.source)):
            yield figure.source, f"the {figure.label} is as the scan was read"
        elif all(visible_distance(text, figure.text) for text in texts):
            yield figure.source, f"the scan has {Counter(texts).most_common(1)[0][0]} for the {figure.label}"


def absent_runs(answer: Answer) -> Remarks:
    if (absent := answer.attempt.absent_runs) and (coverage := answer.attempt.comparison.coverage):
        lacking = f"the printout lacks {absent} of {coverage.all_runs} runs"
        yield answer.whole_deck, f"{lacking}, so their cards may be surplus"


# Every check of a deck whose listing agrees. All of them are made, and each yields places and messages.

# One remark from any of these, and the deck is not proved.
DOUBTS: dict[str, Callable[[Answer], Remarks]] = {
    "other-deck": other_deck,
    "echo-only": echo_only,
    "other-order": other_order,
    "neighbouring-value": neighbouring_value,
    "wide-allowance": wide_allowance,
    "other-slip": other_slip,
    "other-sign": other_sign,
    "option-echo": option_echo,
    "further-runs": further_runs,
}
# These name what the printout cannot confirm. They do not change the exit status.
BLIND_SPOTS: dict[str, Callable[[Answer], Remarks]] = {
    "faint-sign": faint_sign,
    "unfitted-change": unfitted_change,
    "unechoed-change": unechoed_change,
    "variables": variables,
    "unechoed-order": row_order,
    "idle-cards": idle_cards,
    "repeat-count": repeat_count,
    "scanned-words": scanned_words,
    "absent-runs": absent_runs,
}
