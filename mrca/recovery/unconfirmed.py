"""What a deck could have otherwise, and still print all that the printout shows."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import ROUND_DOWN, Decimal
from typing import TypeAlias

from mrca.cards.sequence_numbers import TEXT_COLUMNS
from mrca.cards.splicing import field_text
from mrca.compare.glyphs import folded, squeezed
from mrca.compare.numbers import last_place, value_of
from mrca.compare.sentences import spans
from mrca.foundation.diagnostics import Place, counted
from mrca.printer.listing import Figure
from mrca.recovery.bench import Attempt, Bench, loss_of_fit, seen_figures, seen_results
from mrca.recovery.changes import changes
from mrca.recovery.drafts import Draft
from mrca.recovery.fields import Table, punched_value, spelled_like, where

Remark: TypeAlias = tuple[Place, str]
_MOST_OTHER_CARDS = 150
_MOST_SINGLY = 100  # values of a variable that is not echoed
_REPEAT_COUNT = re.compile(r"(?<=[ ,=])[0-9]{1,4}(?=\*[-+.0-9])")
_LAST_CHARACTER = re.compile(r"[0-9A-Z](?=[^0-9A-Z]*\Z)")


def _reworded(card: str) -> str | None:
    """With another last letter or digit."""
    last = _LAST_CHARACTER.search(card[:TEXT_COLUMNS])
    if not last:
        return None
    other = str((int(last[0]) + 1) % 10) if last[0].isdigit() else "Q" if last[0] != "Q" else "W"
    return card[: last.start()] + other + card[last.end() :]


class Survey:
    def __init__(self, bench: Bench, answer: Attempt, is_rebuilt: bool) -> None:
        self._bench, self._answer, self._draft, self._is_rebuilt = bench, answer, answer.draft, is_rebuilt
        self._figures, self._results = seen_figures(answer), seen_results(answer)
        shown = (sighting.figure for sighting in answer.comparison.sightings)
        self._echoes: dict[object, Figure] = {
            where(figure.source): figure for figure in shown if figure.source
        }

    def _shows(self, other: Draft | None) -> bool:
        """Whether the printout tells that deck from ours. One that does not run counts as told apart."""
        figures = self._bench.figures(other)
        return len(figures) != self._answer.subject.sheet.count() or any(
            figures.get(key) != text for key, text in self._figures.items()
        )

    def _times(self, places: list[Place], factor: Decimal) -> Draft | None:
        """Each with the decimals that it has. A zero counts as a unit, so that it changes too."""
        texts = {}
        for place in places:
            value = punched_value(place) or Decimal(0)
            text = spelled_like(
                place, (value * factor).quantize(value, ROUND_DOWN) if value else last_place(value)
            )
            if self._draft.with_fields({place: text}):
                texts[place] = text
        return self._draft.with_fields(texts)

    def _of_column(self, column: list[Place], number: int) -> Iterator[Remark]:
        first, echo = column[0], self._echoes.get(where(column[0]))
        name = re.sub(r" of .*| [0-9]+\Z", "", echo.label) if echo else f"variable {number}"
        values = counted(len(column), "value")
        smaller = self._times(column, Decimal("0.7"))
        if not self._shows(smaller):
            made_up = ", which are made up" * self._is_rebuilt
            yield first, f"nothing in the printout depends on {name}, or its {values} from here on{made_up}"
            return
        if loss_of_fit(self._results, self._bench.figures(smaller)) is None:
            yield first, f"{name} is never fitted, so its {values} rest on the echo alone"
            return
        for place in [place for place in column if where(place) not in self._echoes][:_MOST_SINGLY]:
            others = (self._times([place], factor) for factor in (Decimal("0.7"), Decimal("0.2")))
            if not any(other == self._draft or self._shows(other) for other in others):
                yield place, f"nothing in the printout depends on this {field_text(place)}"
        negated = self._times([place for place in column if punched_value(place)], Decimal(-1))
        if negated != self._draft and not self._shows(negated):
            yield first, f"nothing in the printout shows the signs with which {name} was punched"
        shown = value_of(echo.text) if echo and echo.kind == "echo" else None
        if self._is_rebuilt and (
            shown is None or any(last_place(shown) >= last_place(punched_value(p) or shown) for p in column)
        ):
            yield first, f"{name} may have had digits beyond those that the printout shows"

    def _of_table(self, table: Table) -> Iterator[Remark]:
        columns = [list(column) for column in zip(*table, strict=False)]
        for number, column in enumerate(columns, 1):
            yield from self._of_column(column, number)
        if not any(where(column[0]) in self._echoes for column in columns):
            yield (
                table[0][0].named(""),
                "the observations are not echoed, so their order shows in round-off at most",
            )

    def _of_other_cards(self) -> Iterator[Remark]:
        draft = self._draft
        known = {place.card for table in self._answer.tables for row in table for place in row}
        known |= {figure.source.card for figure in self._echoes.values() if figure.source}
        known |= {(table[-1][-1].card or 0) + 1 for table in self._answer.tables}  # many numbers end the data
        known |= {draft.original.first_line + index for change in changes(draft) for index in change.cards}
        idle = []
        others = [k for k in range(len(draft.slots)) if draft.original.first_line + k not in known]
        for index in others[:_MOST_OTHER_CARDS]:
            text = _reworded(draft.slots[index].text)
            if text and not self._shows(draft.with_card(index, text)):
                idle.append(draft.original.first_line + index)
        if idle:
            cards = f"card {idle[0]}" if len(idle) == 1 else f"cards {spans(idle)}"
            yield (
                Place(draft.original.name),
                f"a slip on {cards} need not show in the printout",
            )

    def _of_repeat_counts(self) -> Iterator[Remark]:
        for index, (_, card) in enumerate(self._draft.slots if not self._draft.fixed_columns else ()):
            for count in _REPEAT_COUNT.finditer(card):
                place = self._draft.place(index, (count.start() + 1, count.end()))
                if not self._shows(self._draft.with_fields({place: str(int(count[0]) + 1)})):
                    yield place, "a larger repeat count would print the same"

    def _of_words(self) -> Iterator[Remark]:
        """No result can tell whether a scan has misread a title or a name."""
        readings: dict[Figure, list[str]] = defaultdict(list)
        for figure, text, *_ in self._answer.comparison.sightings if self._bench.scan else ():
            if figure.worded and figure.kind == "echo" and figure.source:
                readings[self._echoes[where(figure.source)]].append(" ".join(text.split()))
        for figure, texts in readings.items():
            is_another = all(folded(squeezed(text)) != folded(squeezed(figure.text)) for text in texts)
            if figure.source and self._is_rebuilt and re.search("[A-Z]{2}", field_text(figure.source)):
                yield figure.source, f"the {figure.label} is as the scan was read"
            elif figure.source and is_another:
                yield (
                    figure.source,
                    f"the scan has {Counter(texts).most_common(1)[0][0]} for the {figure.label}",
                )

    def remarks(self) -> Iterator[Remark]:
        for table in self._answer.tables:
            yield from self._of_table(table)
        if not self._is_rebuilt:
            yield from self._of_other_cards()
            yield from self._of_repeat_counts()
        yield from self._of_words()
        coverage = self._answer.comparison.coverage
        if coverage and (absent := coverage.all_runs - len(coverage.runs)):
            message = (
                f"the printout lacks {absent} of {coverage.all_runs} runs, so their cards may be surplus"
            )
            yield Place(self._draft.original.name), message
