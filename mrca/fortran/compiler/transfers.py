"""READ, WRITE, ENCODE, DECODE and the positioning of a unit; and DATA, whose list is like that of a READ."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, lru_cache, partial
from itertools import chain, islice
from typing import TypeAlias

from mrca.formats import Format, FormatError
from mrca.fortran.compiler.calls import Calls
from mrca.fortran.runtime.formatted import (
    BadDataError,
    Element,
    FormattedRead,
    FormattedWrite,
    ProgramFormat,
    read_group,
    write_group,
)
from mrca.fortran.runtime.process import Process, Step
from mrca.fortran.runtime.storage import BoundsFault, EndOfFile, Fault, Stop, Variable
from mrca.fortran.runtime.units import Unit
from mrca.fortran.syntax import tree
from mrca.fortran.syntax.statements import LITERAL, SourceError
from mrca.fortran.syntax.tree import Constant, ImpliedDo, InitialValues, ListItem, Name, Type
from mrca.foundation import limits
from mrca.foundation.diagnostics import printable
from mrca.machines.machine import Value

Items: TypeAlias = Callable[[], Iterator[Element]]
_STATEMENT_COST, _ITEM_COST = 60, 8
_LONGEST_FORMAT = 400  # the most words of an array that are taken as a FORMAT
_CHARACTERS_A_VALUE = 8  # what an unformatted value counts for, against the limit on written characters


@lru_cache(maxsize=64)
def _parsed(text: str) -> Format:
    try:
        return Format(text, "program")
    except FormatError as error:
        raise Fault(f'bad FORMAT "{printable(" ".join(text.split())[:80])}": {error}') from None


def _in_parts(items: Items) -> Iterator[Element]:
    """A complex number is read and written as two reals."""
    for item in items():
        if not (part := item.variable.type.part):
            yield item
            continue
        variable, address = item
        variable.check_room(address)
        for k, function in enumerate(("REAL", "AIMAG")):
            name = f"{function}({variable.element_name(address)})"
            yield Element(replace(variable, name=name, type=part, shape=()), address + k * part.words)


class _StoredRecords(Unit):
    """What a DECODE reads. A record is taken from storage only when the FORMAT comes to it."""

    def __init__(self, texts: Iterator[str], process: Process) -> None:
        super().__init__("the text in storage", process.report)
        self._texts = texts

    def read(self) -> str:
        return next(self._texts)


class Transfers:
    def __init__(self, calls: Calls) -> None:
        self.calls, self.expressions, self.names = calls, calls.expressions, calls.names
        self.process, self.memory = self.names.process, self.names.memory
        self.formats = {label: ProgramFormat(form, {}) for label, form in self.names.routine.formats.items()}

    def items(self, nodes: list[tree.ListItem], are_set: bool) -> Items:
        """Compile a list. Each item is found only when it is due, since it may depend on an earlier one."""
        parts = [self._part(node, are_set) for node in nodes]
        return lambda: chain.from_iterable(part() for part in parts)

    def _part(self, node: tree.ListItem, is_set: bool) -> Items:
        if isinstance(node, tree.ImpliedDo):
            return self._implied_do(node, is_set)
        if isinstance(node, tree.Operation) and node.operator == "(":
            return self._part(node.operands[0], is_set)
        if isinstance(node, tree.Name) and self.calls.is_stored(node):
            variable = self.names.variable(node)
            if node.arguments is None:
                return partial(self._whole, variable)
            address = self.expressions.address(node)
            return lambda: iter([Element(variable, address())])
        if is_set:
            raise SourceError("this must be a variable, an array or an element", node.span)
        return self._computed(node)

    def _whole(self, variable: Variable) -> Iterator[Element]:
        addresses = variable.addresses()
        if addresses and addresses[-1] >= variable.high:
            raise BoundsFault(f"{variable.declaration} is larger than what was passed for it")
        self.process.spend(_ITEM_COST * len(addresses))
        return (Element(variable, address) for address in addresses)

    def _computed(self, node: tree.Expression) -> Items:
        code = self.expressions.code(node)
        kind = {Type.HOLLERITH: Type.REAL, Type.BITS: Type.INTEGER}.get(code.type, code.type)
        get = self.expressions.as_stored(code, kind, node)
        variable = self.names.process.new_variable(
            self.names.statement.text[slice(*node.span)].replace(LITERAL, "text"), kind
        )

        def evaluated() -> Iterator[Element]:
            self.process.store(variable, variable.address, get())
            yield Element(variable, variable.address)

        return evaluated

    def _implied_do(self, node: tree.ImpliedDo, are_set: bool) -> Items:
        before = self.names.cost
        inner, cost = self.items(node.items, are_set), self.names.cost - before
        start = self.expressions.loop_start(node.control)
        store = self.names.storing(self.names.variable(node.control.variable))

        def repeated() -> Iterator[Element]:
            address, first, last, step = start()
            values = range(first, last + (1 if step > 0 else -1), step)
            if not values and self.process.dialect.one_trip:
                values = range(first, first + 1)
            for value in values:
                self.process.spend(_ITEM_COST + cost)
                store(address, value)
                yield from inner()
                if not self.process.dialect.keeps_last_index:
                    store(address, value + step)

        return repeated

    def _unit(self, node: tree.Expression | str) -> Callable[[], Unit | None]:
        units = self.process.units
        number = (lambda: node) if isinstance(node, str) else self.expressions.whole(node)
        return lambda: units.unit(number())

    def _format(self, node: tree.Label | tree.Name) -> Callable[[], ProgramFormat]:
        if isinstance(node, tree.Label):
            if node.number not in self.formats:
                raise SourceError(f"there is no FORMAT with the label {node.number}", node.span)
            return lambda: self.formats[node.number]
        variable, address = self._start_of(node)

        def from_storage() -> ProgramFormat:
            addresses = variable.addresses_from(address())[: _LONGEST_FORMAT * variable.type.per_word]
            return ProgramFormat(_parsed(self._text_in(variable, addresses) or " "), {})

        return from_storage

    def _start_of(self, node: tree.Name) -> tuple[Variable, Callable[[], int]]:
        """Compile where a stretch of text starts: at a variable, an array or an element."""
        variable = self.names.variable(node)
        if variable.type.part:
            raise SourceError("a FORMAT or a record in a COMPLEX variable is not supported", node.span)
        return variable, self.expressions.address(node) if node.arguments else lambda: variable.address

    def _text_in(self, variable: Variable, addresses: range) -> str:
        """Return the characters in these elements. One that holds a number or was never set has none."""
        self.process.spend(_ITEM_COST * len(addresses))
        held, words = (self.process.fetch(variable, at) for at in addresses), self.process.dialect.words
        return "".join(
            words.characters_of(word, variable.type) for word in held if word and isinstance(word, int)
        )

    def _in_storage(self, node: tree.Transfer, storage: tree.InStorage, following: int) -> Step:
        """Compile an ENCODE or a DECODE. Each record starts in a new element."""
        work, length = self._work(node), self.expressions.whole(storage.length)
        variable, start = self._start_of(storage.start)
        process, words = self.process, self.process.dialect.words

        def records() -> Iterator[range]:
            if not 1 <= length() <= limits.LINE_LENGTH:
                raise Fault(
                    f"the length of a record is {length()}, but must be from 1 to {limits.LINE_LENGTH:,}"
                )
            addresses, count = variable.addresses_from(start()), -(-length() // words.room(variable.type))
            yield from (addresses[k : k + count] for k in range(0, len(addresses), count))
            raise BoundsFault(f"the records go past the end of {variable.declaration}")

        def decode() -> int:
            characters = partial(words.characters_of, kind=variable.type)
            texts = (
                "".join(characters(process.fetch(variable, at)) for at in record) for record in records()
            )
            work(_StoredRecords((text[: length()] for text in texts), process))
            return following

        def encode() -> int:
            unit = Unit(variable.name, process.report)
            work(unit)
            for line, record in zip(map(str, unit.records), records(), strict=False):
                if len(line.rstrip()) > min(length(), len(record) * words.room(variable.type)):
                    raise BoundsFault(
                        f"a record of {len(line)} characters does not fit what this ENCODE fills"
                    )
                for address, word in zip(
                    record, words.texts(line.ljust(length()), variable.type), strict=False
                ):
                    process.store(variable, address, word)
            return following

        return decode if node.reads else encode

    def _work(self, node: tree.Transfer) -> Callable[[Unit | None], None]:
        process, place, form = self.process, self.names.statement.place(), node.format
        if isinstance(form, tree.Name) and form.name in self.names.scope.namelists:
            if node.items:
                raise SourceError("a NAMELIST is read and written without a list", form.span)
            group = {name.name: self.names.variable(name) for name in self.names.scope.namelists[form.name]}
            if any(variable.type.part for variable in group.values()):
                raise SourceError("a COMPLEX variable in a NAMELIST is not supported", form.span)
            if node.reads:
                return lambda unit: read_group(process, self._readable(unit), form.name, group)
            return lambda unit: write_group(process, unit, form.name, group, place)
        items = partial(_in_parts, self.items(node.items, node.reads))
        if form is None:
            return partial(self._read_words if node.reads else self._write_words, items)
        find = self._format(form)
        if node.reads:
            return lambda unit: FormattedRead(process, find(), place, self._readable(unit)).follow(items())
        return lambda unit: FormattedWrite(process, find(), place, unit).write(items())

    def _write_words(self, items: Items, unit: Unit | None) -> None:
        if unit is None:
            raise Fault("the printer cannot be written on without a FORMAT")
        record = []
        for variable, address in items():
            self.process.units.count_written(_CHARACTERS_A_VALUE)
            record += [
                self.process.fetch(variable, address),
                *self.memory[address + 1 : address + variable.type.words],
            ]
        self.process.units.count_written(0)
        unit.write(record)

    def _read_words(self, items: Items, unit: Unit | None) -> None:
        record, at = self._readable(unit).read(), 0
        if isinstance(record, str):
            raise Fault("this READ has no FORMAT, but the record is a card or a line")
        for variable, address in items():
            if at + variable.type.words > len(record):
                raise Fault(f"the record ends before {variable.element_name(address)}")
            self.process.store(variable, address, record[at])
            at += variable.type.words

    def transfer(self, node: tree.Transfer, following: int, exits: dict[str, int]) -> Step:
        """`exits` has the step to go to at the end of a file ("END"), and on a bad field ("ERR")."""
        self.names.cost += _STATEMENT_COST
        if isinstance(node.unit, tree.InStorage):
            return self._in_storage(node, node.unit, following)
        unit, work = self._unit(node.unit), self._work(node)

        def step() -> int:
            try:
                if "END" in exits:
                    self._readable(unit()).pass_final_blank_lines()
                work(unit())
            except EndOfFile:
                if "END" in exits:
                    return exits["END"]
                if self.process.units.stops_after_last_card and unit() is self.process.units.reader:
                    raise Stop from None
                raise
            except BadDataError:
                if "ERR" not in exits:
                    raise
                return exits["ERR"]
            return following

        return step

    def positioning(self, node: tree.Positioning, following: int) -> Step:
        find = self._unit(node.unit)

        def step() -> int:
            if (unit := find()) and node.word == "ENDFILE":
                self.process.units.count_written(_CHARACTERS_A_VALUE)
                unit.write(None)
            elif unit and node.word == "REWIND":
                unit.move_to(0)
            elif unit:
                unit.backspace()
            return following

        return step

    def _readable(self, unit: Unit | None) -> Unit:
        if unit is None:
            raise Fault("this unit is the printer, and cannot be read")
        self.process.units.last_read = unit
        return unit


# DATA, and the values that a type statement gives.


def set_initial_values(data: InitialValues, transfers: Transfers) -> None:
    names = transfers.names
    # The variable of an implied DO exists only within the DATA statement.
    counters = _counters(data.items, names.routine.dummies)
    with names.hidden_by([names.process.new_variable(name, Type.INTEGER) for name in counters]):
        items = deque(islice(transfers.items(data.items, are_set=True)(), limits.STORAGE_WORDS))
    spare = len(items) - sum(count for count, _ in data.values)
    for count, constant in data.values:
        value_for = cache(partial(_initial_word, constant, transfers))
        for _ in range(min(count, len(items))):
            if not items:
                break
            item = items.popleft()
            if (
                constant.type is Type.HOLLERITH
                and constant.letter == "H"
                and item.variable.shape
                and (spare > 0 or not items)
            ):
                spare -= _spread(constant, item, items, transfers)
            else:
                names.process.store(item.variable, item.address, value_for(item.variable.type))
    if spare < 0:
        names.remark(None, "there are more values than variables, and the last ones are not used")()
    elif items:
        name = items[0].variable.element_name(items[0].address)
        names.remark(None, f"there are fewer values than variables, so from {name} on they start as zero")()


def _initial_word(constant: Constant, transfers: Transfers, kind: Type) -> Value:
    words, value = transfers.process.dialect.words, constant.value
    if constant.type is Type.BITS and kind is Type.DOUBLE and isinstance(value, int):
        return words.of_bits(value, kind.words)
    return transfers.expressions.stored_value(constant, kind)()


def _spread(text: Constant, first: Element, items: deque[Element], transfers: Transfers) -> int:
    """Let a long text fill the elements after `first`. Take those from `items`, and return their count."""
    variable, before = first.variable, len(items)
    words = transfers.process.dialect.words.texts(str(text.value), variable.type)
    addresses = range(first.address, variable.end, variable.type.words)
    if any(word.characters.strip() for word in words[len(addresses) :]):
        message = f"the text is longer than {variable.declaration} holds; --machine chooses another word"
        transfers.names.remark(text.span, message)()
    for address, word in zip(addresses, words, strict=False):
        transfers.process.store(variable, address, word)
        if items and items[0].address == address:
            items.popleft()
    return before - len(items)


def _counters(items: list[ListItem], dummies: list[str]) -> Iterator[str]:
    """Yield the variables of a DATA list's implied DOs, and refuse a list that names a dummy argument."""
    for item in items:
        if isinstance(item, ImpliedDo):
            yield item.control.variable.name
            yield from _counters(item.items, dummies)
        elif isinstance(item, Name) and item.name in dummies:
            raise SourceError(f"{item.name} is an argument, so it cannot be given a first value", item.span)
