"""READ and WRITE through a FORMAT."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from mrca.cards.fields import Field, FieldError, PointWatch, read_number
from mrca.cards.formats import DATA_KINDS, Edit, Format
from mrca.fortran.runtime.arithmetic import Text
from mrca.fortran.runtime.process import Datum, Process
from mrca.fortran.runtime.storage import Fault, LimitFault, Variable, message_of
from mrca.fortran.runtime.units import OutputLine, Unit
from mrca.fortran.syntax.tree import Type
from mrca.foundation import limits
from mrca.foundation.decimals import compose
from mrca.foundation.diagnostics import DeckError, Place
from mrca.machines.machine import Value
from mrca.printer.editing import integer
from mrca.printer.listing import Mark, echo_of

FIELD_COST = 200  # operations that take as long as editing one value
_EDIT_COST = 6
_FIELDS = {Type.INTEGER: "IGA", Type.LOGICAL: "LGA", Type.REAL: "FEDGA", Type.DOUBLE: "FEDGA"}
# A column of data is what one field of one READ takes from card after card, for as long as the job runs.
_COLUMNS: WeakKeyDictionary[Process, dict[tuple[int | None, int, Field], PointWatch]] = WeakKeyDictionary()


class Item(NamedTuple):
    variable: Variable
    address: int


class ProgramFormat(NamedTuple):
    """A READ replaces a FORMAT's literals with the card's text. `titles` has those, by their offsets."""

    format: Format
    titles: dict[int, str]


class _Transfer(ABC):
    def __init__(self, process: Process, form: ProgramFormat, place: Place) -> None:
        self.process, self.form, self.place = process, form, place
        self.arithmetic, self.words = process.arithmetic, process.dialect.words
        self.column = self.scale = 0

    @abstractmethod
    def next_record(self) -> None: ...

    @abstractmethod
    def literal(self, edit: Edit) -> None: ...

    @abstractmethod
    def field(self, edit: Edit, item: Item) -> None: ...

    def follow(self, items: Iterator[Item]) -> None:
        """Go through the FORMAT until a field, or its end, finds no item left."""
        item, has_field = next(items, None), False
        for edit in self.form.format.steps():
            self.process.spend(_EDIT_COST)
            if edit is None:
                continue
            if edit.kind not in DATA_KINDS + "$":
                self._control(edit)
            elif item is None:
                return
            elif edit.kind != "$":
                self._checked_field(edit, item)
                item, has_field = next(items, None), True
            elif has_field:
                self._control(edit)
                has_field = False
            else:
                raise Fault(f"the FORMAT has no field for {item.variable.element_name(item.address)}")

    def _control(self, edit: Edit) -> None:
        if edit.kind in "/$":
            self.next_record()
            self.column = 0
        elif edit.kind == "P":
            self.scale = edit.size
        elif edit.kind == "H":
            self.literal(edit)
            self.column += edit.size
        else:
            self.column = edit.size - 1 if edit.kind == "T" else self.column + edit.size

    def _checked_field(self, edit: Edit, item: Item) -> None:
        self.process.spend(FIELD_COST)
        if edit.kind not in _FIELDS[item.variable.type]:
            name, kind = item.variable.element_name(item.address), item.variable.type.value
            raise Fault(f"{name} is {kind}, but meets the field {edit.kind}{edit.size} of the FORMAT")
        self.field(edit, item)
        self.column += edit.size


class FormattedWrite(_Transfer):
    def __init__(self, process: Process, form: ProgramFormat, place: Place, unit: Unit | None) -> None:
        super().__init__(process, form, place)
        self.unit, self.line = unit, OutputLine("", [])

    def write(self, items: Iterator[Item]) -> None:
        self.follow(items)
        self.next_record()

    def next_record(self) -> None:
        write_line(self.process, self.unit, self.line, self.place)
        self.line = OutputLine("", [])

    def _put(self, text: str) -> None:
        if self.column + len(text) > limits.LINE_LENGTH:
            raise LimitFault(f"a line is longer than the limit of {limits.LINE_LENGTH:,} characters")
        old = self.line.text
        new = old[: self.column].ljust(self.column) + text + old[self.column + len(text) :]
        self.line = OutputLine(new, self.line.marks)

    def literal(self, edit: Edit) -> None:
        self._put(self.form.titles.get(edit.offset, edit.text))

    def field(self, edit: Edit, item: Item) -> None:
        text = self._spelled(edit, item)
        self._put(text)
        if not self.column and self.unit is None and edit.kind != "A" and text[0] != " ":
            message = (
                "a number starts in the line's first position, which the printer took as its carriage control"
            )
            self.process.report.warn(self.place, message)
        start = max(1, self.column)
        if width := self.column + len(text) - start:
            is_worded = edit.kind == "A" or item.variable.type is Type.LOGICAL
            self.line.marks.append(mark_of(self.process, item, self.place, start, width, is_worded))

    def _spelled(self, edit: Edit, item: Item) -> str:
        word, kind = self.process.memory[item.address], item.variable.type
        if edit.kind == "A":
            if word and not isinstance(word, int):
                name = item.variable.element_name(item.address)
                raise Fault(f"{name} holds a real number, and printing its bits as text is not supported")
            characters = self.words.characters_of(word or 0).ljust(self.words.room(kind))
            return characters[: edit.size].rjust(edit.size)
        return spelled(self.process, item, edit, self.scale)


def spelled(process: Process, item: Item, edit: Edit, scale: int) -> str:
    kind, arithmetic = item.variable.type, process.arithmetic
    word = process.value_at(item.address, kind, item.variable.name)
    if kind is Type.LOGICAL:
        return ("T" if word else "F").rjust(edit.size)
    if kind is Type.INTEGER:
        return integer(int(word), edit.size)
    return process.dialect.spelling.spelled(arithmetic.machines[kind].plain(word), edit, scale)


def mark_of(process: Process, item: Item, place: Place, start: int, width: int, is_worded: bool) -> Mark:
    """Label a figure with its variable and the card of its WRITE."""
    datum = process.datum_at(item.address)
    label = f"{item.variable.element_name(item.address)} at card {place.card}"
    return Mark(0, start, width, is_worded, echo_of(label, datum.place if datum else None))


def write_line(process: Process, unit: Unit | None, line: OutputLine, place: Place) -> None:
    process.units.count_written(len(line.text))
    if unit is None:
        process.units.print(line, process.dialect.controls)
    else:
        unit.write(line.text)
        unit.unread_writing = place


class BadDataError(DeckError):
    """A field that cannot be read, which ERR= catches."""


class FormattedRead(_Transfer):
    def __init__(self, process: Process, form: ProgramFormat, place: Place, unit: Unit) -> None:
        super().__init__(process, form, place)
        self.unit = unit
        self.next_record()

    def next_record(self) -> None:
        record = self.unit.read()
        if not isinstance(record, str):
            raise Fault(f"this record of {self.unit.name} was written without a FORMAT")
        self.record, self.card = record, self.unit.last_card()

    def _punched(self, width: int) -> str:
        return self.record[self.column : self.column + width].ljust(width)

    def literal(self, edit: Edit) -> None:
        self.form.titles[edit.offset] = self._punched(edit.size)

    def field(self, edit: Edit, item: Item) -> None:
        """A field of a scratch file has no card, so messages about it point at the READ."""
        kind = item.variable.type
        place = self.card.at(self.column + 1, self.column + edit.size) if self.card else self.place
        try:
            if edit.kind == "A":
                datum = Datum(self._text(edit, item), None, place)
            elif kind is Type.LOGICAL:
                datum = Datum(self._truth(edit), None, place)
            else:
                datum = self._number(edit, kind, place)
        except (FieldError, Fault, ArithmeticError) as error:
            name = item.variable.element_name(item.address)
            raise BadDataError(
                place, f"{message_of(error)} (for {name}, in the READ at card {self.place.card})"
            ) from None
        if self.card:
            self.process.store_datum(item.variable, item.address, datum)
        else:
            self.process.memory[item.address] = datum.value

    def _text(self, edit: Edit, item: Item) -> Text:
        kind = item.variable.type
        characters, room = self._punched(edit.size), self.words.room(kind)
        if characters[:-room].strip():
            message = (
                f"{item.variable.name} holds {room} characters on this machine, so A{edit.size} loses some"
            )
            self.process.report.warn(self.place, f"{message}; --machine chooses another word")
        return self.words.text(characters[-room:], kind)

    def _truth(self, edit: Edit) -> Value:
        letter = self._punched(edit.size).lstrip(" .")[:1].upper()
        if letter not in "TF":
            raise FieldError("a logical field must start with T or F")
        return letter == "T"

    def _number(self, edit: Edit, kind: Type, place: Place) -> Datum:
        letter = "I" if kind is Type.INTEGER else "F"
        field = Field(self.column, edit.size, letter, max(0, edit.decimals), self.scale)
        digits, exponent, warning = read_number(self.record, field, self.process.dialect.loose_exponent)
        if warning and self.card:
            self.process.report.warn(place, warning)
        if self.card and kind is not Type.INTEGER and field.decimals:
            self._watch_of(edit, field).see(self.record, lambda: place)
        number = compose(digits, exponent)
        return Datum(self.arithmetic.constant(number, kind), number, place)

    def _watch_of(self, edit: Edit, field: Field) -> PointWatch:
        columns, key = _COLUMNS.setdefault(self.process, {}), (self.place.card, edit.offset, field)
        if key not in columns:
            columns[key] = PointWatch(field, self.process.report, self.process.dialect.loose_exponent)
        return columns[key]
