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


class Argument(NamedTuple):
    """What a call passes. `variable` is None for an expression, and an EXTERNAL name has a `procedure`."""

    location: Location
    variable: Variable | None = None
    procedure: "Procedure | None" = None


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

    def arithmetic_at(self, statement: Statement) -> Arithmetic:
        """Return the arithmetic for a statement's operators and functions, which may report faults."""
        if not self.dialect.has_monitor:
            return self.arithmetic
        return MonitoredArithmetic(self.dialect.words, partial(self.monitor.note, statement))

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
        self.memory[address] = datum.value
        if len(self._data) < _DATA_KEPT:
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
    """A compiled routine. `statements` and `costs` have an entry for each step; `labels` index the steps."""

    name: str
    process: Process
    variables: dict[str, Variable] = field(default_factory=dict)
    dummies: list[Variable] = field(default_factory=list)
    procedures: dict[str, Procedure | None] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    costs: list[int] = field(default_factory=list)
    labels: dict[int, int] = field(default_factory=dict)
    result: Variable | None = None
    is_active: bool = False

    def variable(self, name: str, kind: Type) -> Variable:
        """Return the variable of that name, which gets its storage now if it has none."""
        if name not in self.variables:
            self.variables[name] = self.process.new_variable(name, kind)
        return self.variables[name]

    def __call__(self, arguments: Sequence[Argument]) -> Value:
        if self.is_active:
            raise Fault(f"{self.name} is called while it is running, and FORTRAN IV has no recursion")
        if len(arguments) < len(self.dummies):
            raise Fault(f"{self.name} takes {len(self.dummies)} arguments, but is given {len(arguments)}")
        for dummy, argument in zip(self.dummies, arguments, strict=False):
            dummy.place_at(argument.location)
            self.procedures[dummy.name] = argument.procedure
        self.execute()
        return self.process.memory[self.result.address] if self.result else 0

    def execute(self, at: int = 0) -> None:
        steps, costs, process = self.steps, self.costs, self.process
        self.is_active = True
        try:
            while at != RETURNED:
                process.operations_left -= costs[at]
                if process.operations_left < 0:
                    process.spend(0)
                at = steps[at]()
        except (Fault, ArithmeticError, RecursionError) as fault:
            raise RunError(self.statements[at].place(), message_of(fault), fault) from None
        finally:
            self.is_active = False

    def run(self) -> None:
        """Execute a main program."""
        with self.process.arithmetic.machine.running(), suppress(Stop):
            self.execute()
        self.process.monitor.summarise()
