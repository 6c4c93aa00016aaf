"""Cards taken one after another, as from a card reader.

A bad field is reported and read as zero, so that one pass finds every fault. Readers watch the report's
error count and never compute from a job that had one.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from mrca.cards.deck import Deck
from mrca.cards.fields import (
    CardLayout,
    Field,
    FieldError,
    PointWatch,
    card_layout,
    read_columns,
    read_number,
    spill_warning,
)
from mrca.cards.lines import doubt_about
from mrca.cards.sequence_numbers import TEXT_COLUMNS, format_card
from mrca.cards.unread_text import past_the_card, unread_text
from mrca.formats import FormatError
from mrca.foundation.decimals import Array, DecimalTable, compose, spelled
from mrca.foundation.diagnostics import DeckError, Place, Report, counted
from mrca.media.encodings import CARD_COLUMNS

# Each card that was read, with its fields spelled as NAME=VALUE.
Trace: TypeAlias = list[tuple[Place, list[str]]]

_FIELDS_WORTH_BULK = 300  # fewer fields are quicker to read one by one
_CARDS_AT_ONCE = 2000


class Rows(NamedTuple):
    """Observations, one to a row. `place_of` gives a row's first card, and `field_of` a value's columns."""

    values: DecimalTable
    place_of: Callable[[int], Place]
    field_of: Callable[[int, int], Place]

    def fields(self) -> list[list[Place]]:
        count, width = self.values.digits.shape
        return [[self.field_of(row, column) for column in range(width)] for row in range(count)]


class Card:
    """One card. Its columns count from 1, as in the manuals. A `whole` card keeps its sequence number."""

    def __init__(self, hopper: "Hopper", index: int, role: str, whole: bool = False) -> None:
        self._hopper, self._index, self._role = hopper, index, role
        self._report = hopper.report
        self._shown: list[str] | None = None
        self._columns: dict[str, tuple[int, int]] = {}
        self.text = (hopper.deck.whole_cards if whole else hopper.deck.cards)[index]
        if hopper.trace is not None:
            self._shown = []
            hopper.trace.append((self.place, self._shown))

    @property
    def place(self) -> Place:
        return self._hopper.deck.place(self._index, self._role)

    @property
    def sources(self) -> dict[str, Place]:
        """Where each named field that has been read lies, for the listing's echoes."""
        place = self.place
        return {name: place.at(*columns) for name, columns in self._columns.items()}

    def show(self, name: str, value: object) -> None:
        if self._shown is not None:
            self._shown.append(f"{name}={spelled(value) if isinstance(value, Decimal) else value}")

    def error(self, first: int, width: int, message: str) -> None:
        self._report.error(self.place.at(first, first + width - 1), message)

    def warn(self, first: int, width: int, message: str) -> None:
        self._report.warn(self.place.at(first, first + width - 1), message)

    def mention_sequence_number(self) -> None:
        """Warn that digits in columns 73-80, which a field reaches, were left out as a sequence number."""
        left_out = self.place.text[max(len(self.text), TEXT_COLUMNS) :].strip()
        if left_out.isdigit():
            message = f"{left_out} continues the deck's sequence numbers, so these columns are read as blank"
            self.warn(TEXT_COLUMNS + 1, CARD_COLUMNS - TEXT_COLUMNS, message)

    def number(self, name: str, field: Field) -> tuple[int, int]:
        self._columns[name] = field.start + 1, field.end
        if field.end > TEXT_COLUMNS:
            self.mention_sequence_number()
        try:
            digits, exponent, warning = read_number(self.text, field, self._hopper.loose_exponent)
        except FieldError as error:
            self.error(field.start + 1, field.width, str(error))
            self.show(name, "?")
            return 0, 0
        if warning:
            self.warn(field.start + 1, field.width, warning)
        if self._shown is not None:
            self.show(name, compose(digits, exponent))
        return digits, exponent

    def _lone_number(self, name: str, field: Field) -> tuple[int, int]:
        self._hopper.check_byte_columns(range(self._index, self._index + 1), [field], lambda _: self._role)
        return self.number(name, field)

    def integer(self, name: str, first: int, width: int, allowed: range | None = None) -> int:
        errors = self._report.errors
        value = self._lone_number(name, Field(first - 1, width, "I"))[0]
        if allowed is not None and value not in allowed and errors == self._report.errors:
            self.error(first, width, f"{name} is {value}, but must be from {allowed[0]} to {allowed[-1]}")
        return value

    def real(self, name: str, first: int, width: int, decimals: int = 0) -> Decimal:
        return compose(*self._lone_number(name, Field(first - 1, width, "F", decimals)))

    def string(self, name: str, first: int, width: int) -> str:
        self._columns[name] = first, first + width - 1
        text = self.text[first - 1 : first - 1 + width].rstrip(" ")
        self.show(name, f'"{text}"')
        return text

    def format_text(self, name: str, first: int) -> str:
        """Read the text of a FORMAT, which may run to the card's end."""
        self.text = format_card(self.text)
        return self.string(name, first, CARD_COLUMNS - first + 1)

    def expect_blank(self, first: int, last: int, why: str) -> None:
        """Warn of punches that nothing reads. Columns 73-80 may hold a sequence number."""
        stray = self.text[first - 1 : min(last, TEXT_COLUMNS)]
        if stray.strip(" 0."):
            lead = len(stray) - len(stray.lstrip(" "))
            self.warn(first + lead, len(stray.strip(" ")), f"these columns are not read: {why}")

    def layout(self, text: str, kinds: str, first: int, lead: int = 0) -> CardLayout | None:
        """Parse a FORMAT punched from column `first`, before which the program put `lead` characters."""
        try:
            return card_layout(text, kinds)
        except FormatError as error:
            width = max(1, len(self.text[first - 1 : CARD_COLUMNS]))
            where = "" if error.offset is None else f"; see column {first + max(0, error.offset - lead)}"
            self.error(first, width, f"bad FORMAT: {error}{where}")
            return None


class Hopper:
    """`position` is the index of the next card, and `end` is where the blank lines at the end start."""

    def __init__(self, deck: Deck, report: Report, trace: Trace | None = None) -> None:
        self.deck, self.report, self.trace = deck, report, trace
        self.position = 0
        self.loose_exponent = False
        self.end = len(deck.cards)
        while self.end and not deck.cards[self.end - 1]:
            self.end -= 1

    @property
    def exhausted(self) -> bool:
        """Tell whether only blank lines are left."""
        return self.position >= self.end

    def cut_short(self, role: str) -> DeckError:
        self.position = len(self.deck.cards)
        place = Place(self.deck.name, self.deck.first_line + max(0, self.end - 1))
        return DeckError(place, f"the file ends after this card, where {role} should follow")

    def take(self, role: str, may_be_blank: bool = False) -> Card:
        """Take the next card. With `may_be_blank`, it may be a blank line at the end of the file."""
        card = self.take_line(role, may_be_blank)
        self.check_length(self.position - 1, role)
        return card

    def check_length(self, index: int, role: str) -> None:
        if unread := past_the_card(self.deck.cards[index]):
            self.report.warn_of_loss(
                self.deck.place(index, role).at(unread.first, unread.last), unread.message
            )

    def check_byte_columns(self, indices: range, fields: list[Field], role: Callable[[int], str]) -> None:
        """Warn of the first card whose values depend on whether a column is a byte or a character."""
        deck, doubts = self.deck, []
        if not deck.as_written:
            return
        for row, index in enumerate(indices):
            # `diff` and `recover` try decks with a card added, and those have more cards than lines.
            line = deck.first_line - 1 + index
            written = deck.as_written.get(deck.lines[line]) if line < len(deck.lines) else None
            if written and (doubt := doubt_about(deck.whole_cards[index], written, fields)):
                doubts.append((deck.place(index, role(row)), doubt))
        if doubts:
            place, (field, message) = doubts[0]
            also = f". The same holds for {counted(len(doubts) - 1, 'more card')}" if doubts[1:] else ""
            self.report.warn(place.at(field.start + 1, field.end), message + also)

    def take_line(self, role: str, may_be_blank: bool = False) -> Card:
        """Take the next line whole, with no warning if it is longer than a card."""
        if self.position >= (len(self.deck.cards) if may_be_blank else self.end):
            raise self.cut_short(role)
        self.position += 1
        return Card(self, self.position - 1, role)

    def rows(self, start: int, count: int, layout: CardLayout, names: Sequence[str], role: str) -> Rows:
        """Make `count` READs from card index `start`. `role` has {} where a row's number goes."""

        def place_of(row: int, record: int = 0) -> Place:
            return self.deck.place(start + row * layout.records + record, role.format(row + 1))

        def field_of(row: int, column: int) -> Place:
            field = layout.fields[column]
            return place_of(row, field.record).at(field.start + 1, field.end)

        table = self._table(start, count, layout, names, role)
        self._check_points(self._cards_read(start, count, layout), layout, field_of)
        return Rows(table, place_of, field_of)

    def _cards_read(self, start: int, rows: int, layout: CardLayout) -> list[str]:
        cards = self.deck.whole_cards if _reads_sequence_columns(layout) else self.deck.cards
        return cards[start : start + rows * layout.records]

    def _check_points(
        self, cards: list[str], layout: CardLayout, field_of: Callable[[int, int], Place]
    ) -> None:
        for column, field in enumerate(layout.fields):
            if field.decimals <= 0:
                continue
            own, columns = cards[field.record :: layout.records], slice(field.start, field.end)
            if 0 < sum(["." in card[columns] for card in own]) < len(own):
                watch = PointWatch(field, self.report, self.loose_exponent)
                for row, card in enumerate(own):
                    watch.see(card, partial(field_of, row, column))

    def _table(
        self, start: int, rows: int, layout: CardLayout, names: Sequence[str], role: str
    ) -> DecimalTable:
        whole, cards = _reads_sequence_columns(layout), self._cards_read(start, rows, layout)
        self._check_cards(start, cards, layout, lambda row: role.format(row + 1))
        fields = layout.fields
        read = {(field.record, column) for field in fields for column in range(field.start, field.end)}
        # For each field: whether the column before it, and the column after it, are read by no field.
        unread = [((f.record, f.start - 1) not in read, (f.record, f.end) not in read) for f in fields]

        def read_one(card: Card, k: int) -> tuple[int, int]:
            if any(unread[k]) and (warning := spill_warning(card.text, fields[k], *unread[k])):
                card.warn(fields[k].start + 1, fields[k].width, warning)
            return card.number(names[k], fields[k])

        def card_at(row: int, record: int) -> Card:
            return Card(self, start + row * layout.records + record, role.format(row + 1), whole)

        if self.trace is not None or rows * len(fields) < _FIELDS_WORTH_BULK:
            pairs = []
            for row in range(rows):
                group = [card_at(row, record) for record in range(layout.records)]
                pairs += [read_one(group[field.record], k) for k, field in enumerate(fields)]
            return DecimalTable.of_pairs(pairs, len(fields))
        table, declined = _read_in_bulk(cards, layout, unread)
        places = np.argwhere(declined).tolist()
        rest = DecimalTable.of_pairs([read_one(card_at(row, fields[k].record), k) for row, k in places])
        digits = table.digits.astype(rest.digits.dtype, copy=False)
        digits[declined], table.exponents[declined] = rest.digits, rest.exponents
        return DecimalTable(digits, table.exponents)

    def _check_cards(
        self, start: int, cards: list[str], layout: CardLayout, role: Callable[[int], str]
    ) -> None:
        report = self.report
        last_column = max(field.end for field in layout.fields)
        if cards and last_column > CARD_COLUMNS >= max(map(len, cards)):
            message = f"the FORMAT reads to column {last_column}, past the card; the rest counts as blank"
            report.warn(self.deck.place(start, role(0)), message)
        is_numbered = self.deck.cards[:1] != self.deck.whole_cards[:1]
        if is_numbered and cards and cards[0] != self.deck.cards[start]:
            message = "these columns look like the deck's sequence numbers, but the FORMAT reads them as data"
            report.warn(self.deck.place(start, role(0)).at(TEXT_COLUMNS + 1, CARD_COLUMNS), message)
        for record in sorted({field.record for field in layout.fields}):
            fields = [field for field in layout.fields if field.record == record]
            for unread in unread_text(cards[record :: layout.records], fields, self.deck.length_guessed):
                place = self.deck.place(start + unread.row * layout.records + record, role(unread.row))
                report.warn_of_loss(place.at(unread.first, unread.last), unread.message)
            self.check_byte_columns(range(start + record, start + len(cards), layout.records), fields, role)
        if "" in cards:
            used = {field.record for field in layout.fields}
            for k, text in enumerate(cards):
                if not text and k % layout.records in used:
                    place = self.deck.place(start + k, role(k // layout.records))
                    report.warn(place, "the card is blank, and is read as zeros")


def _reads_sequence_columns(layout: CardLayout) -> bool:
    return max(field.end for field in layout.fields) > TEXT_COLUMNS


def _read_in_bulk(
    cards: list[str], layout: CardLayout, unread: list[tuple[bool, bool]]
) -> tuple[DecimalTable, Array]:
    """Return the plain fields' values, and which fields are left to be read singly, with their warnings."""
    shape = (len(cards) // layout.records, len(layout.fields))
    digits, exponents = np.zeros(shape, dtype=np.int64), np.zeros(shape, dtype=np.int64)
    declined = np.zeros(shape, dtype=bool)
    alike: dict[tuple[int, int], list[int]] = {}
    for k, field in enumerate(layout.fields):
        alike.setdefault((field.record, field.width), []).append(k)
    for (record, _), members in alike.items():
        fields = [layout.fields[k] for k in members]
        width = max(field.end for field in fields) + 2
        lines = cards[record :: layout.records]
        for first in range(0, len(lines), _CARDS_AT_ONCE):
            rows = slice(first, first + _CARDS_AT_ONCE)
            text = "".join([line[: width - 1].ljust(width) for line in lines[rows]])
            block = np.frombuffer(text.encode("ascii", "replace"), dtype=np.uint8).reshape(-1, width)
            digits[rows, members], exponents[rows, members], declined[rows, members] = read_columns(
                block, fields
            )
            # Decline whatever `spill_warning` may have something to say about.
            for k, field in zip(members, fields, strict=True):
                if unread[k][0]:
                    declined[rows, k] |= block[:, field.start - 1] == ord("-")
                if unread[k][1]:
                    declined[rows, k] |= block[:, field.end] == ord("-")
                if unread[k][1] and field.end != TEXT_COLUMNS:
                    declined[rows, k] |= (block[:, field.end] != 32) & (block[:, field.start] == 32)
    return DecimalTable(digits, exponents), declined
