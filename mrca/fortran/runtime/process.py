"""One run of a program: its storage, its units, and the loop that executes a routine."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import NamedTuple, TypeAlias

from mrca.cards.fields import Field, PointWatch
from mrca.fortran.runtime.arithmetic import Arithmetic
from mrca.fortran.runtime.dialects import Dialect
from mrca.fortran.runtime.monitor import Monitor, MonitoredArithmetic
from mrca.fortran.runtime.storage import Fault, LimitFault, Location, RunError, Stop, Variable, message_of
from mrca.fortran.runtime.units import Units
from mrca.fortran.runtime.words import Text, UnknownBits
from mrca.fortran.syntax.statements import Statement
from mrca.fortran.syntax.tree import Type
from mrca.foundation import limits
from mrca.foundation.diagnostics import Place, Progress, Report, no_progress
from mrca.machines.machine import Machine, Value

# A step does the work of one statement, and returns the index of the next step, or RETURNED.
Step: TypeAlias = Callable[[], int]
RETURNED = -1
_DATA_KEPT = 500_000  # the most values whose cards are remembered
_SLICE = 5_000_000  # the operations between two reports of progress


@dataclass(slots=True)
class Argument:
    """What a call passes. `variable` is None for an expression, and an EXTERNAL name has a `procedure`.

    An INTEGER*2 or a LOGICAL*1 may start at a later `byte` of its word.
    """

    location: Location
    variable: Variable | None = None
    procedure: "Procedure | None" = None
    byte: int = 0

    @classmethod
    def within_word(cls, variable: Variable, address: int) -> "Argument":
        per_word = variable.type.per_word
        location = Location(address // per_word, variable.low // per_word, variable.high // per_word)
        return cls(location, variable, byte=address % per_word * variable.alignment)

    def received_as(self, kind: Type) -> Variable:
        """Return a dummy argument of this type that lies where the actual one does."""
        dummy = Variable("an argument", kind, is_dummy=True)
        dummy.place_at(self.location, self.byte)
        return dummy


Procedure: TypeAlias = Callable[[Sequence[Argument]], Value]
# Routines that are written in Python, such as those of a site's library.
Library: TypeAlias = Mapping[str, Callable[["Process", Sequence[Argument]], Value]]


class Datum(NamedTuple):
    """A `value` that a READ took from `place`. `number` is the number as punched, before any rounding."""

    value: Value
    number: Decimal | None
    place: Place


class WorkLimit(NamedTuple):
    """The `operations` that a run may do. `advice` ends the error of a run that needs more."""

    operations: int
    advice: str = ""


class Process:
    """`operations_left` counts down one slice of the work. When it is below zero, `spend` starts the next."""

    def __init__(
        self, machine: Machine, dialect: Dialect, units: Units, report: Report, limit: WorkLimit
    ) -> None:
        self.dialect, self.units, self.report = dialect, units, report
        self.arithmetic = Arithmetic(machine, dialect.words)
        self.monitor = Monitor(lambda block: units.printed.append(block), report)
        self.memory: list[Value] = []
        self.limit = limit
        self._slice_end = self.operations_left = min(_SLICE, limit.operations)
        self.progress: Progress = no_progress
        self.on_read: Callable[[str, Datum], None] | None = None
        # A column of data is what one field of one READ takes from card after card. Each is watched for
        # missing decimal points. The key is the READ's card, the field's offset in the FORMAT, and the field.
        self.point_watches: dict[tuple[int | None, int, Field], PointWatch] = {}
        self._data: dict[int, Datum] = {}
        self.has_clock = False  # without it, every clock reads zero
        self._warnings: set[str] = set()

    def arithmetic_at(self, statement: Statement) -> Arithmetic:
        """Return the arithmetic for a statement's operators and functions, which may report faults."""
        if not self.dialect.has_monitor:
            return self.arithmetic
        return MonitoredArithmetic(
            self.arithmetic.machine, self.dialect.words, partial(self.monitor.note, statement)
        )

    def warn_once(self, place: Place, message: str) -> None:
        """Give a warning only at the first place that calls for it."""
        if message not in self._warnings:
            self._warnings.add(message)
            self.report.warn(place, message)

    def fetch(self, variable: Variable, address: int) -> Value:
        """Return what a variable of any type holds. For a complex one, that is a pair of words."""
        kind = variable.type
        if kind.part:
            variable.check_room(address)
            return self.memory[address], self.memory[address + kind.part.words]
        if kind.per_word > 1:
            word, index = divmod(address, kind.per_word)
            self._double_at(word, variable)
            return self.dialect.words.piece(self.memory[word], index, kind)
        return self.memory[address]

    def store(self, variable: Variable, address: int, value: Value) -> None:
        kind, words = variable.type, self.dialect.words
        if kind.part:
            variable.check_room(address)
            parts = words.texts(value.characters, kind.part) if isinstance(value, Text) else value
            self.memory[address : address + kind.words : kind.part.words] = parts
            return
        word, index = divmod(address, kind.per_word)
        first = self._double_at(word, variable)
        if kind.per_word > 1:
            value = words.with_piece(self.memory[word], index, kind, value)
        self.memory[word] = value
        if first is not None:
            self._match_words(first, kind, value)

    def _double_at(self, word: int, variable: Variable) -> int | None:
        """If a double has this word, return the address of its first.

        A dummy INTEGER*2 or LOGICAL*1 has no EQUIVALENCE to tell it, but finds a double that holds text.
        The second word of that is filled in here.
        """
        for doubles in variable.doubles:
            if doubles.start <= word < doubles.stop:
                return word - (word - doubles.start) % 2
        if (per_word := variable.type.per_word) == 1:
            return None
        for first in range(
            max(word - 1, variable.low // per_word), min(word + 1, variable.high // per_word - 1)
        ):
            if self.dialect.words.spans_two(self.memory[first]):
                self._match_words(first, Type.DOUBLE, self.memory[first])
                return first
        return None

    def _match_words(self, first: int, stored: Type, value: Value) -> None:
        """Keep the second word of an overlaid double in step with the first, which has the whole value.

        Reals are left as numbers, since they mostly share a double's storage only to save room.
        """
        words = self.dialect.words
        with suppress(UnknownBits):
            if stored is Type.DOUBLE:
                self.memory[first + 1] = words.of_patterns(words.patterns(value, 2)[1])
            elif isinstance(value, int):
                self.memory[first] = words.of_patterns(*map(words.pattern, self.memory[first : first + 2]))

    def argument_value(self, argument: Argument, kind: Type) -> Value:
        dummy = argument.received_as(kind)
        return self.arithmetic.result_in(self.fetch(dummy, dummy.address), kind, dummy.name)

    def allocate(self, words: int) -> Location:
        start = len(self.memory)
        if start + words > limits.STORAGE_WORDS:
            raise LimitFault(
                f"the program needs {start + words:,} words, more than the limit of {limits.STORAGE_WORDS:,}"
            )
        self.memory += [0] * words
        return Location(start, start, start + words)

    def new_variable(self, name: str, kind: Type) -> Variable:
        variable = Variable(name, kind)
        variable.place_at(self.allocate(kind.words))
        return variable

    @property
    def operations_done(self) -> int:
        return self._slice_end - self.operations_left

    def spend(self, operations: int) -> None:
        self.operations_left -= operations
        if self.operations_left < 0:
            done, (most, advice) = self.operations_done, self.limit
            if done > most:
                raise LimitFault(f"the program has reached the limit of {most:,} operations{advice}")
            self._slice_end = min(done + _SLICE, most)
            self.operations_left = self._slice_end - done
            self.progress("millions of operations, out of the limit", done // 10**6, most // 10**6)

    def _key(self, address: int) -> int:
        """Return the key under which the card of the value at this address is remembered.

        For a real that is its object's identity, which follows it through assignments. Python shares the
        objects of integers and zeros, so those are keyed by their address.
        """
        value = self.memory[address]
        return -1 - address if type(value) in (int, bool) or not value else id(value)

    def store_datum(self, variable: Variable, address: int, datum: Datum) -> None:
        self.store(variable, address, datum.value)
        if len(self._data) < _DATA_KEPT and variable.type.per_word == 1:
            self._data[self._key(address)] = datum
        if self.on_read:
            self.on_read(variable.element_name(address), datum)

    def value_at(self, address: int, kind: Type, name: str = "an argument") -> Value:
        word = self.memory[address]
        return (
            word
            if type(word) is type(self.arithmetic.zeros[kind])
            else self.arithmetic.value_in(word, kind, name)
        )

    def datum_at(self, address: int) -> Datum | None:
        """Tell where the value at this address was punched, if it is one that was read."""
        datum = self._data.get(self._key(address))
        return datum if datum and datum.value is self.memory[address] else None


@dataclass(eq=False)
class Subprogram:
    """A compiled routine. `statements` and `costs` have an entry for each step; `labels` index the steps.

    `chosen_return` is the operand of the RETURN that ended it, if that had one. `kept` has storage of their
    own for the plain dummies of a routine with an ENTRY, which keep their values for a call at another entry.
    """

    name: str
    process: Process
    variables: dict[str, Variable] = field(default_factory=dict)
    entries: "dict[str, Entry]" = field(default_factory=dict)
    kept: dict[Variable, Location] = field(default_factory=dict)
    procedures: dict[str, Procedure | None] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    costs: list[int] = field(default_factory=list)
    labels: dict[int, int] = field(default_factory=dict)
    chosen_return: int | str | None = None
    is_active: bool = False

    def variable(self, name: str, kind: Type) -> Variable:
        """Return the variable of that name, which gets its storage now if it has none."""
        if name not in self.variables:
            self.variables[name] = self.process.new_variable(name, kind)
        return self.variables[name]

    def execute(self, at: int = 0) -> None:
        steps, costs, process = self.steps, self.costs, self.process
        self.is_active = True
        try:
            while True:  # with the test here, Python 3.11 would not optimise the loop
                process.operations_left -= costs[at]
                if process.operations_left < 0:
                    process.spend(0)
                if (at := steps[at]()) == RETURNED:
                    return
        except (Fault, ArithmeticError, RecursionError) as fault:
            raise RunError(self.statements[at].place(), message_of(fault), fault) from None
        finally:
            self.is_active = False

    def run(self) -> None:
        """Execute a main program."""
        with self.process.arithmetic.machine.running(), suppress(Stop):
            self.execute()
        self.process.monitor.summarise()


@dataclass(eq=False)
class Entry:
    """A way into a subroutine or a function: its heading, or an ENTRY. `start` indexes its first step.

    A call returns the function's `result`. A subroutine returns which of the CALL's labels to go to, counted
    from 1, or 0 for none; `returns` has the operands of RETURN that choose them. `assigned` are the names
    that the routine assigns to.
    """

    name: str
    subprogram: Subprogram
    dummies: list[Variable]
    fewest_arguments: int
    returns: list[int | str]
    result: Variable | None
    assigned: set[str]
    start: int = 0

    def __call__(self, arguments: Sequence[Argument]) -> Value:
        subprogram, process = self.subprogram, self.subprogram.process
        if subprogram.is_active:
            raise Fault(f"{self.name} is called while it is running, and FORTRAN IV has no recursion")
        if len(arguments) < self.fewest_arguments:
            raise Fault(f"{self.name} takes {len(self.dummies)} arguments, but is given {len(arguments)}")
        for dummy, argument in zip(self.dummies, arguments, strict=False):
            dummy.place_at(argument.location, argument.byte)
            subprogram.procedures[dummy.name] = argument.procedure
        subprogram.chosen_return = None
        subprogram.execute(self.start)
        for dummy, location in subprogram.kept.items():
            value = process.fetch(dummy, dummy.address)
            dummy.place_at(location)
            process.store(dummy, dummy.address, value)
        if self.result:
            return process.fetch(self.result, self.result.address)
        chosen = subprogram.chosen_return
        return self.returns.index(chosen) + 1 if chosen is not None and chosen in self.returns else 0
