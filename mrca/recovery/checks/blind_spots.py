"""The checks that name what a deck could have otherwise, and still print all that the printout shows."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import ROUND_DOWN, Decimal

from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.cards.splicing import field_text
from mrca.compare.report.sentences import spans
from mrca.compare.text.listings import OurFigure
from mrca.foundation.diagnostics import Place, counted
from mrca.numerals.glyphs import visible_distance
from mrca.numerals.numbers import last_place, value_of
from mrca.recovery.checks.answer import Answer, Remarks
from mrca.recovery.checks.proof import negatable_variables
from mrca.recovery.drafts.changes import changes
from mrca.recovery.drafts.draft import Draft
from mrca.recovery.drafts.fields import punched_value, spelled_like, where

_MOST_CARDS, _MOST_VALUES = 150, 100  # control cards, and values of a variable, that are tried one by one
_SMALLER, _MUCH_SMALLER = Decimal("0.7"), Decimal("0.2")  # factors that keep a value within its field
_REPEAT_COUNT = re.compile(r"(?<=[ ,=])[0-9]{1,4}(?=\*[-+.0-9])")
_LAST_CHARACTER = re.compile(r"[0-9A-Z](?=[^0-9A-Z]*\Z)")


def _would_show(answer: Answer, other: Draft | None) -> bool:
    """Tell whether the printout tells that deck from ours. One that does not run counts as told apart."""
    texts, ours = answer.evaluator.texts(other), answer.attempt.deck.listing.by_key
    changed = {figure for key, figure in ours.items() if texts.get(key) != figure.text}
    return len(texts) != len(ours) or any(match.figure in changed for match in answer.attempt.settled)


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
        made_up = ", which are made up" * answer.is_rebuilt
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
    return ((place, message) for place, is_preferred in negatable_variables(answer) if not is_preferred)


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
    draft, first = answer.draft, answer.draft.original.first_line
    known = {place.card for place in answer.attempt.data} | {card for card, _ in answer.echoes}
    known |= {(table[-1][-1].card or 0) + 1 for table in answer.attempt.tables}  # any number may end the data
    known |= {first + index for change in changes(draft) for index in change.cards}
    others = [k for k in range(len(draft.slots)) if first + k not in known and not answer.is_rebuilt]
    slips = ((k, _with_last_character_changed(draft.slots[k].text)) for k in others[:_MOST_CARDS])
    idle = [first + k for k, text in slips if text and not _would_show(answer, draft.with_card(k, text))]
    idle += [first + k for k in others[_MOST_CARDS:]]  # too many to try
    if idle:
        yield (
            answer.whole_deck,
            f"a slip on card{'s' * (len(idle) > 1)} {spans(idle)} need not show in the printout",
        )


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
