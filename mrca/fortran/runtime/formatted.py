"""A running program's READ and WRITE of text, through a FORMAT or as a NAMELIST group."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from mrca.cards.fields import Field, FieldError, PointWatch, read_number
from mrca.cards.namelist import Namelist, NamelistAssignment, NamelistItem
from mrca.formats import FIELDS, NEW_RECORD, Content, Edit, Format, NoFieldError
from mrca.fortran.runtime.process import Datum, Process
from mrca.fortran.runtime.storage import BoundsFault, Fault, LimitFault, RunError, Variable, message_of
from mrca.fortran.runtime.units import OutputLine, Unit
from mrca.fortran.syntax.tree import Type
from mrca.foundation import limits
from mrca.foundation.decimals import compose
from mrca.foundation.diagnostics import DeckError, Place
from mrca.machines.dyadic import MINUS_ZERO
from mrca.machines.machine import Value
from mrca.printer.editing import integer, shortest_6400
from mrca.printer.listing import Mark, echo_of

_FIELD_COST = 200  # editing one value takes about as long as this many operations
_EDIT_COST = 6  # the same for one step through a FORMAT
_CONTENTS: dict[Type, Content] = {
    Type.INTEGER: "integer",
    Type.LOGICAL: "logical",
    Type.REAL: "real",
    Type.DOUBLE: "real",
}


class Element(NamedTuple):
    """A variable, or one element of an array, in the list of a READ or a WRITE."""

    variable: Variable
    address: int

    @property
    def name(self) -> str:
        return self.variable.element_name(self.address)

    def value_in(self, process: Process) -> Value:
        word = process.fetch(self.variable, self.address)
        return process.arithmetic.value_in(word, self.variable.type.full, self.variable.name)


class ProgramFormat(NamedTuple):
    """A READ replaces a FORMAT's literals with the card's text. `titles` has the new texts, by offset."""

    format: Format
    titles: dict[int, str]


def _read_text(process: Process, item: Element, punched: str, read: Place) -> Value:
    kind, words = item.variable.type, process.dialect.words
    room = words.room(kind)
    if punched[:-room].strip():
        message = (
            f"{item.variable.name} holds {room} characters on this machine, so A{len(punched)} loses some"
        )
        process.report.warn(read, f"{message}; --machine chooses another word")
    return words.text(punched[-room:], kind)


def _characters(process: Process, item: Element) -> str:
    words, kind = process.dialect.words, item.variable.type
    characters = words.characters_of(process.fetch(item.variable, item.address), kind)
    return "".join(one if one.isprintable() else " " for one in characters).ljust(words.room(kind))


def _write_text(process: Process, item: Element, width: int) -> str:
    return _characters(process, item)[:width].rjust(width)


def _read_right_text(process: Process, item: Element, punched: str, _: Place) -> Value:
    words = process.dialect.words
    return words.zero_filled(punched[-words.room(Type.INTEGER) :], is_left=False)


def _write_right_text(process: Process, item: Element, width: int) -> str:
    return _characters(process, item)[-width:].rjust(width)


def _read_digits(base: int, process: Process, item: Element, punched: str, _: Place) -> Value:
    """Blanks are zeros, and digits that the variable has no room for are lost from the left."""
    words, kind = process.dialect.words, item.variable.type
    field = re.fullmatch(
        f"([-+]?)([{'0123456789ABCDEF'[:base]}]*)", punched.lstrip().upper().replace(" ", "0")
    )
    if not field:
        raise FieldError(f"this field must have only the digits of base {base}")
    bits = int(field[2] or "0", base) % (1 << words.width(kind))
    return words.of_bits(-bits if field[1] == "-" else bits, kind.words)


def _write_digits(letter: str, process: Process, item: Element, width: int) -> str:
    """Print all the variable's digits, with their leading zeros. A narrow field has the last of them."""
    words, kind = process.dialect.words, item.variable.type
    count = len(format((1 << words.width(kind)) - 1, letter))
    pattern = words.pattern(process.fetch(item.variable, item.address), kind)
    return f"{pattern:0{count}{letter}}"[-width:].rjust(width)


class _WordField(NamedTuple):
    """A field that takes a variable of any type. `read` gets its columns and the READ's card."""

    read: Callable[[Process, Element, str, Place], Value]
    write: Callable[[Process, Element, int], str]


# Each "word" field of `formats.FIELDS` has a row here.
_WORD_FIELDS = {
    "A": _WordField(_read_text, _write_text),
    "R": _WordField(_read_right_text, _write_right_text),
    "O": _WordField(partial(_read_digits, 8), partial(_write_digits, "o")),
    "Z": _WordField(partial(_read_digits, 16), partial(_write_digits, "X")),
}


class _Transfer(ABC):
    """One execution of a READ or a WRITE. `column` and `scale` are those of the edit in hand."""

    def __init__(self, process: Process, form: ProgramFormat, place: Place) -> None:
        self.process, self.form, self.place = process, form, place
        self.column = self.scale = 0

    @abstractmethod
    def next_record(self) -> None: ...

    @abstractmethod
    def literal(self, edit: Edit) -> None: ...

    @abstractmethod
    def field(self, edit: Edit, item: Element) -> None: ...

    def follow(self, items: Iterator[Element]) -> None:
        steps = self.form.format.walk(items, partial(self.process.spend, _EDIT_COST))
        try:
            for edit, item, column, scale in steps:
                self.column, self.scale = column, scale
                if item is not None:
                    self._checked_field(edit, item)
                elif edit.kind == "H":
                    self.literal(edit)
                elif edit.kind in NEW_RECORD:
                    self.next_record()
        except NoFieldError as error:
            variable, address = error.value
            raise Fault(f"the FORMAT has no field for {variable.element_name(address)}") from None

    def _checked_field(self, edit: Edit, item: Element) -> None:
        self.process.spend(_FIELD_COST)
        if (
            edit.kind not in _WORD_FIELDS
            and _CONTENTS[item.variable.type.full] not in FIELDS[edit.kind].contents
        ):
            name, kind = item.name, item.variable.type.value
            raise Fault(f"{name} is {kind}, but meets the field {edit.kind}{edit.size} of the FORMAT")
        self.field(edit, item)


class FormattedWrite(_Transfer):
    def __init__(self, process: Process, form: ProgramFormat, place: Place, unit: Unit | None) -> None:
        super().__init__(process, form, place)
        self.unit, self.line = unit, OutputLine("", [])

    def write(self, items: Iterator[Element]) -> None:
        self.follow(items)
        self.next_record()

    def next_record(self) -> None:
        _write_line(self.process, self.unit, self.line, self.place)
        self.line = OutputLine("", [])

    def _put(self, text: str) -> None:
        if self.column + len(text) > limits.LINE_LENGTH:
            raise LimitFault(f"a line is longer than the limit of {limits.LINE_LENGTH:,} characters")
        old = self.line.text
        new = old[: self.column].ljust(self.column) + text + old[self.column + len(text) :]
        self.line = OutputLine(new, self.line.marks)

    def literal(self, edit: Edit) -> None:
        self._put(self.form.titles.get(edit.offset, edit.text))

    def field(self, edit: Edit, item: Element) -> None:
        if edit.kind in _WORD_FIELDS:
            text = _WORD_FIELDS[edit.kind].write(self.process, item, edit.size)
        else:
            text = _spelled(self.process, item, edit, self.scale)
        self._put(text)
        if not self.column and self.unit is None and edit.kind not in ("A", "R") and text[0] != " ":
            message = (
                "a number starts in the line's first position, which the printer took as its carriage control"
            )
            self.process.report.warn(self.place, message)
        start = max(1, self.column)
        if width := self.column + len(text) - start:
            is_worded = edit.kind in _WORD_FIELDS or item.variable.type.full is Type.LOGICAL
            self.line.marks.append(_mark_of(self.process, item, self.place, start, width, is_worded))


def _spelled(process: Process, item: Element, edit: Edit, scale: int) -> str:
    kind, arithmetic, word = item.variable.type.full, process.arithmetic, item.value_in(process)
    if kind is Type.LOGICAL:
        return ("T" if word else "F").rjust(edit.size)
    if kind is Type.INTEGER:
        return integer(int(word), edit.size)
    spelling = process.dialect.spelling
    is_minus_zero = word is MINUS_ZERO and spelling.has_minus_zero
    value = -0.0 if is_minus_zero else arithmetic.machines[kind].plain(word)
    return spelling.spelled(value, edit, scale, kind is Type.DOUBLE)


def _mark_of(process: Process, item: Element, place: Place, start: int, width: int, is_worded: bool) -> Mark:
    """Label a figure with its variable and the card of its WRITE."""
    datum = process.datum_at(item.address) if item.variable.type.per_word == 1 else None
    label = f"{item.name} at card {place.card}"
    return Mark(0, start, width, is_worded, echo_of(label, datum.place if datum else None))


def _write_line(process: Process, unit: Unit | None, line: OutputLine, place: Place) -> None:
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

    def field(self, edit: Edit, item: Element) -> None:
        kind = item.variable.type.full
        # A field of a scratch file has no card, so messages about it point at the READ.
        place = self.card.at(self.column + 1, self.column + edit.size) if self.card else self.place
        try:
            if edit.kind in _WORD_FIELDS:
                word = _WORD_FIELDS[edit.kind].read(self.process, item, self._punched(edit.size), self.place)
                datum = Datum(word, None, place)
            elif kind is Type.LOGICAL:
                datum = Datum(self._truth(edit), None, place)
            else:
                datum = self._number(edit, kind, place)
        except (FieldError, Fault, ArithmeticError) as error:
            name = item.name
            raise BadDataError(
                place, f"{message_of(error)} (for {name}, in the READ at card {self.place.card})"
            ) from None
        if self.card:
            self.process.store_datum(item.variable, item.address, datum)
        else:
            self.process.store(item.variable, item.address, datum.value)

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
        return Datum(self.process.arithmetic.datum(number, kind), number, place)

    def _watch_of(self, edit: Edit, field: Field) -> PointWatch:
        columns, key = self.process.point_watches, (self.place.card, edit.offset, field)
        if key not in columns:
            columns[key] = PointWatch(field, self.process.report, self.process.dialect.loose_exponent)
        return columns[key]


# READ and WRITE of a NAMELIST group.

_NAMELIST_EDITS = {Type.REAL: Edit("E", 18, 8, 0), Type.DOUBLE: Edit("D", 27, 17, 0)}
_OTHER_NAMELIST_EDIT = Edit("I", 18, 0, 0)
_CDC_NAMELIST_DIGITS = {Type.REAL: 14, Type.DOUBLE: 28}
_VALUES_A_LINE, _NAME_WIDTH, _CDC_LINE_WIDTH = 4, 10, 133


def read_group(process: Process, unit: Unit, name: str, variables: Mapping[str, Variable]) -> None:
    unit.at_end = False
    if not (found := unit.namelist.next_group(name, unit.position)):
        raise unit.ended()
    group, following = found
    unit.move_to(following)
    unit.last_group = group.place
    for assignment in group.assignments or ():
        if assignment.name not in variables:
            message = f"{assignment.name} is an unknown name; the group {name} has {', '.join(variables)}"
            raise BadDataError(assignment.place, message)
        _assign(process, unit.namelist, variables[assignment.name], assignment)


def _out_of_bounds(place: Place, message: str) -> RunError:
    return RunError(place, message, BoundsFault())


def _assign(process: Process, namelist: Namelist, variable: Variable, assignment: NamelistAssignment) -> None:
    shape, subscripts = variable.shape, assignment.subscripts
    index = variable.index_of(subscripts)
    declared = f"the job declares {variable.declaration}" if shape else "it takes one"
    if len(subscripts) > len(shape) or not 0 <= index < variable.count:
        raise _out_of_bounds(assignment.place, f"these subscripts do not fit {variable.name}: {declared}")
    for item in assignment.items:
        process.spend(_FIELD_COST + item.repeat)
        if item.number or item.truth is not None:
            place = namelist.place(item.span)
            addresses = variable.addresses()[index : index + item.repeat]
            if len(addresses) < item.repeat or addresses[-1] >= variable.high:
                raise _out_of_bounds(place, f"too many values for {variable.name}: {declared}")
            datum = _datum(process, item, variable, place)
            for address in addresses:
                process.store_datum(variable, address, datum)
        index += item.repeat


def _datum(process: Process, item: NamelistItem, variable: Variable, place: Place) -> Datum:
    number = compose(*item.number) if item.number else None
    is_fraction = number is not None and variable.type.full is Type.INTEGER and number != int(number)
    if is_fraction or (number is None) != (variable.type.full is Type.LOGICAL):
        raise BadDataError(place, f"{variable.name} is {variable.type.value}, and cannot take this value")
    try:
        value = item.truth if number is None else process.arithmetic.datum(number, variable.type.full)
    except (Fault, ArithmeticError) as error:
        raise BadDataError(place, message_of(error)) from None
    return Datum(value, number, place)


def write_group(
    process: Process, unit: Unit | None, name: str, variables: Mapping[str, Variable], place: Place
) -> None:
    is_cdc = process.dialect.has_cdc_namelist
    if not is_cdc:
        process.report.note(place, "each site laid a NAMELIST out in its own way; this layout is mrca's")
    _write_line(process, unit, OutputLine(f"{'1' if is_cdc else ' '}${name}", []), place)
    for variable in variables.values():
        if variable.addresses().stop > variable.high:
            raise BoundsFault(f"{variable.declaration} is larger than what was passed for it")
        for line in _assignment_lines(process, variable, place):
            _write_line(process, unit, line, place)
    _write_line(process, unit, OutputLine(" $END", []), place)


def _assignment_lines(process: Process, variable: Variable, place: Place) -> Iterator[OutputLine]:
    is_cdc = process.dialect.has_cdc_namelist
    text = f" {variable.name:7} =" if is_cdc else f" {variable.name} =".ljust(_NAME_WIDTH)
    marks: list[Mark] = []
    for address in variable.addresses():
        process.spend(_FIELD_COST)
        item = Element(variable, address)
        edit = _NAMELIST_EDITS.get(variable.type, _OTHER_NAMELIST_EDIT)
        field = " " + _in_cdc_namelist(process, item) if is_cdc else _spelled(process, item, edit, 0)
        if len(text + field) >= _CDC_LINE_WIDTH if is_cdc else len(marks) == _VALUES_A_LINE:
            yield OutputLine(text, marks)
            text, marks = " " * _NAME_WIDTH, []
        marks.append(
            _mark_of(process, item, place, len(text), len(field), variable.type.full is Type.LOGICAL)
        )
        text += field + ","
    yield OutputLine(text, marks)


def _in_cdc_namelist(process: Process, item: Element) -> str:
    kind = item.variable.type
    if kind not in _CDC_NAMELIST_DIGITS:
        return _spelled(process, item, _OTHER_NAMELIST_EDIT._replace(size=20), 0).lstrip()
    value = process.arithmetic.machines[kind].plain(process.value_at(item.address, kind, item.variable.name))
    return shortest_6400(value, _CDC_NAMELIST_DIGITS[kind], _NAMELIST_EDITS[kind].kind)
