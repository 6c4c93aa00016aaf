"""LSTSQR-1's command cards and data."""

from collections.abc import Iterator
from typing import NamedTuple

from mrca.cards.fields import CardLayout, FieldError, card_layout, read_number
from mrca.cards.hopper import Card, Hopper, Rows
from mrca.cards.reading import Reading
from mrca.foundation.diagnostics import DeckError, Place, counted
from mrca.programs.lstsqr.job import Job, Settings, Variable
from mrca.programs.recognition import is_command

_KEYWORDS = ("DEG", "IND", "DEP", "TLE", "ONE", "TWO", "FMT", "ZRO", "LST", "NEW", "OLD")
_CARD_READER, _AUXILIARY_FILES = 5, range(9, 14)
_TEXT_COLUMN = 41


class _Records(NamedTuple):
    """The card images of the last NEW, which OLD reads again."""

    source: Hopper
    start: int
    end: int


def read(reading: Reading) -> Iterator[Job]:
    return _Reader(reading).jobs()


def _keyword(card: str) -> str:
    return card[:3].upper().ljust(3)


class _Reader:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.cards, self.report = reading, reading.cards, reading.report
        self.settings = Settings()
        self.layout: CardLayout | None = card_layout("(2E13.0)", "FF")
        self.records: _Records | None = None
        self.sources: dict[str, Place] = {}
        # Options carry over, so a bad card spoils every data set until a good one replaces it.
        self.spoiled: dict[str, Card] = {}

    def jobs(self) -> Iterator[Job]:
        pending = None
        while not self.cards.exhausted:
            keyword = _keyword(self.cards.deck.cards[self.cards.position])
            card = self.cards.take(f"{keyword} card" if keyword in _KEYWORDS else "command card")
            if keyword not in _KEYWORDS:
                yield self.invalid(card)
            elif keyword in ("NEW", "OLD"):
                yield self.data_set(card, keyword)
            else:
                errors = self.report.errors
                self.command(card, keyword)
                self.spoiled.pop(keyword, None)
                if self.report.errors > errors:
                    self.spoiled[keyword] = card
                pending = pending or card
                continue
            pending = None
        if pending:
            self.report.error(pending.place, "the deck ends with no NEW or OLD card after these commands")

    def invalid(self, card: Card) -> Job:
        found = f'"{card.text[:3]}" is not a keyword' if card.text[:3].strip() else "the keyword is blank"
        card.error(1, 3, f"{found}; as in the original, the cards up to the next END are skipped")
        cards = self.cards.deck.cards
        ends = (k for k in range(self.cards.position, self.cards.end) if _keyword(cards[k]) == "END")
        self.cards.position = next(ends, self.cards.end - 1) + 1
        return Job(card.place, self.settings, invalid_keyword=card.text[:3].ljust(3))

    def command(self, card: Card, keyword: str) -> None:
        settings = self.settings
        if keyword == "DEG":
            settings = settings._replace(degree=self.option(card, "D", 5, 1, range(1, 10), settings.degree))
            self.expect_blank(card, 5, 5)
        elif keyword == "IND":
            settings = settings._replace(independent=self.variable(card, "I", settings.independent))
        elif keyword == "DEP":
            settings = settings._replace(dependent=self.variable(card, "D", settings.dependent))
        elif keyword == "ZRO":
            settings = settings._replace(through_origin=self.logical(card, "ZERO"))
        elif keyword == "LST":
            settings = settings._replace(list_points=self.logical(card, "LIST"))
        elif keyword == "FMT":
            text = card.format_text("TEXT", _TEXT_COLUMN)
            self.expect_blank(card, _TEXT_COLUMN, 80)
            self.layout = card.layout(text.ljust(40), "FF", _TEXT_COLUMN)
        else:
            text, (one, two) = card.string("TEXT", _TEXT_COLUMN, 40), settings.names
            self.expect_blank(card, _TEXT_COLUMN, 80)
            if keyword == "TLE":
                settings = settings._replace(title=text)
            else:
                settings = settings._replace(names=(text, two) if keyword == "ONE" else (one, text))
        self.settings = settings
        columns = [place.columns for place in card.sources.values() if place.columns]
        self.sources = {**self.sources, keyword: card.place.at(columns[0][0], columns[-1][1])}

    def expect_blank(self, card: Card, first: int, last: int) -> None:
        why = (
            f"this card's field is in column {first}"
            if first == last
            else f"its text starts in column {first}"
        )
        card.expect_blank(4, first - 1, why)
        card.expect_blank(last + 1, 12, why)

    def option(self, card: Card, name: str, first: int, width: int, allowed: range, previous: int) -> int:
        errors = self.report.errors
        value = card.integer(name, first, width)
        if value in allowed:
            return value
        if errors == self.report.errors:
            message = f"{name} is {value}, not from {allowed[0]} to {allowed[-1]}, so it stays {previous}"
            card.warn(first, width, message)
        return previous

    def variable(self, card: Card, letter: str, previous: Variable) -> Variable:
        variable = Variable(
            self.option(card, f"{letter}K", 5, 1, range(1, 3), previous.number),
            self.option(card, f"{letter}N", 7, 1, range(1, 10), previous.transformation),
            self.option(card, f"{letter}P", 9, 2, range(-9, 10), previous.power),
        )
        if not card.text[8:10].strip():
            card.warn(9, 2, "a blank power is 0, which makes the variable a constant")
        for column in (4, 6, 8, 11):
            card.expect_blank(column, column, "the fields are in columns 5, 7 and 9-10")
        return variable

    def logical(self, card: Card, name: str) -> bool:
        letter = card.string(name, 12, 1).upper()
        if letter not in ("T", "F", ""):
            card.error(12, 1, f'"{letter}" is neither T nor F')
        elif not letter:
            card.warn(12, 1, "the column is blank, which is read as F")
        return letter == "T"

    def data_set(self, card: Card, keyword: str) -> Job:
        try:
            if keyword == "NEW":
                self.records = None
                self.records = self.new_records(card)
            if self.records is None:
                raise DeckError(
                    card.place.at(1, 3), "there are no data from an earlier NEW card to use again"
                )
            if self.spoiled:
                bad = next(iter(self.spoiled.values()))
                raise DeckError(card.place, f"this data set is not run, because of card {bad.place.card}")
        except DeckError as error:
            self.report.add(error.diagnostic)
            return Job(card.place, self.settings)
        assert self.layout
        errors = self.report.errors
        points = self.points(self.records, self.layout)
        return Job(
            card.place.named("data set"),
            self.settings,
            points if errors == self.report.errors else None,
            self.sources,
        )

    def new_records(self, card: Card) -> _Records:
        # The original read one column, which cannot name the files 10 to 13 that its manual offers.
        errors = self.report.errors
        unit = card.integer("FILE", 5, 2 if card.text[5:6].strip() else 1) or _CARD_READER
        card.expect_blank(4, 4, "the file number is in column 5")
        card.expect_blank(7, 12, "the file number is in column 5")
        if errors < self.report.errors or unit not in (_CARD_READER, *_AUXILIARY_FILES):
            raise DeckError(
                card.place.at(5, 6), "the data must be on file 5, the cards, or on a file from 9 to 13"
            )
        source = self.cards if unit == _CARD_READER else self.reading.unit(unit, card.place.at(5, 6))
        cards, start = source.deck.cards, source.position
        for index in range(start, source.end):
            if _keyword(cards[index]) == "END":
                source.position = index + 1
                if source is self.cards:
                    source.check_length(index, "END card")
                return _Records(source, start, index)
            if (
                source is self.cards
                and is_command(cards[index])
                and not self.holds_data(source.deck.whole_cards[index])
            ):
                place = source.deck.place(index, "command card").at(1, 3)
                self.report.error(
                    place, "an END card is missing before this card; the data are taken to end here"
                )
                source.position = index
                return _Records(source, start, index)
        if source is self.cards:
            self.report.add(source.cut_short("more data or an END card").diagnostic)
        source.position = len(cards)
        return _Records(source, start, max(start, source.end))

    def holds_data(self, card: str) -> bool:
        """Tell whether the FORMAT reads this card as data. It may skip a label that starts like a keyword."""
        try:
            return self.layout is not None and all(read_number(card, f)[0] for f in self.layout.fields)
        except FieldError:
            return False

    def points(self, records: _Records, layout: CardLayout) -> Rows:
        source, start, end = records
        count, extra = divmod(end - start, layout.records)
        if extra:
            message = f"the data end inside point {count + 1}, after {extra} of its {layout.records} cards"
            self.report.error(source.deck.place(end - 1), message)
        elif count and layout.records > 1:
            message = (
                f"the FORMAT takes {layout.records} cards for each point, but the original counted each "
                f"card as a point, and so ran out of data; mrca reads {counted(count, 'point')}"
            )
            self.report.warn(self.sources["FMT"], message)
        return source.rows(start, count, layout, ("VAR1", "VAR2"), "data point {}")
