"""FORTRAN G's error monitor, which printed a message for a fault of arithmetic, and went on."""

from collections import Counter
from collections.abc import Callable, Collection
from functools import partial

from mrca.formats import Edit
from mrca.fortran.runtime.arithmetic import Arithmetic
from mrca.fortran.runtime.spelling import FORTRAN_G
from mrca.fortran.runtime.storage import Fault
from mrca.fortran.runtime.words import Words
from mrca.fortran.syntax.statements import Statement
from mrca.fortran.syntax.tree import Type
from mrca.foundation.diagnostics import Report
from mrca.machines.hexadecimal import Long, Register
from mrca.machines.ibm360 import FortranG
from mrca.machines.ibm_library import DIVIDE_CHECK, OVERFLOW, UNDERFLOW, ZERO_BASE, Library, Trouble
from mrca.machines.machine import Binary, Machine, Value, by_squaring
from mrca.printer.listing import Block

_TIMES_PRINTED, _TIMES_TO_END = 5, 10
_ARGUMENT_EDITS = {False: Edit("E", 14, 7, 0), True: Edit("D", 23, 16, 0)}
# G followed the first three with a status word and a register, and every message with a traceback.
_MESSAGES = {
    207: "IBCOM - PROGRAM INTERRUPT (P) -   OVERFLOW",
    208: "IBCOM - PROGRAM INTERRUPT (P) -  UNDERFLOW",
    209: "IBCOM - PROGRAM INTERRUPT (P) - DIVIDE CHECK",
    241: "FIXPI INTEGER BASE=0,INTEGER EXPONENT={x:11}, LE 0",
    242: "FRXPI REAL*4 BASE=0.0, INTEGER EXPONENT={x:11}, LE 0",
    243: "FDXPI REAL*8 BASE=0.0, INTEGER EXPONENT={x:11}, LE 0",
    244: "FRXPR REAL*4 BASE=0.0, REAL*4 EXPONENT={x}, LE 0",
    245: "FDXPD REAL*8 BASE=0.0, REAL*8 EXPONENT={x}, LE 0",
    251: "SQRT NEGATIVE ARGUMENT={x}",
    252: "EXP ARG={x}, GT 174.673",
    253: "ALOG-ALOG10 ARG={x} LE ZERO",
    254: "SIN-COS /ARG/=/{x}(HEX={word:08X})/, GE PI*2**18",
    255: "ATAN2 ARGUMENTS=0.0",
    257: "ARSIN-ARCOS /ARG/=/{x}/ GT 1",
    258: "TAN-COTAN /ARG/=/{x}(HEX={word:08X})/, GE PI*2**18",
    259: "TAN-COTAN /ARG/=/{x}(HEX={word:08X})/, APPROACHES SINGULARITY",
    261: "DSQRT NEGATIVE ARGUMENT={x}",
    262: "DEXP ARG={x}, GT 174.673",
    263: "DLOG-DLOG10 ARG={x} LE ZERO",
    264: "DSIN-DCOS /ARG/=/{x}(HEX={word:016X})/, GE PI*2**50",
    265: "DATAN2 ARGUMENTS=0.0",
    267: "DARSIN-DARCOS /ARG/=/{x}/, GT 1",
    268: "DTAN-DCOTAN /ARG/=/{x}(HEX={word:016X})/ GE PI*2**50",
    269: "DTAN-DCOTAN /ARG/=/{x}(HEX={word:016X})/ APPROACHES SINGULARITY",
}


def _message(trouble: Trouble) -> str:
    wording, argument = f"0IHC{trouble.number}I {_MESSAGES[trouble.number]}", trouble.argument
    if not isinstance(argument, Register):
        return wording.format(x=argument)
    is_double = isinstance(argument, Long)
    spelled = FORTRAN_G.spelled(argument.decimal(), _ARGUMENT_EDITS[is_double], 0, is_double)
    return wording.format(x=spelled, word=argument.word)


class Monitor:
    """Counts one run's faults. `emit` takes the lines that it prints."""

    def __init__(self, emit: Callable[[Block], None], report: Report) -> None:
        self._emit, self._report = emit, report
        self._counts: Counter[int] = Counter()
        self._warned: set[tuple[Statement, str]] = set()
        self._untested: dict[int, Trouble] = {}  # by number, with the latest last

    def take_last(self, troubles: Collection[Trouble]) -> Trouble | None:
        """Return the latest of these faults that has happened, and forget them all."""
        happened = [trouble for trouble in self._untested.values() if trouble in troubles]
        for trouble in happened:
            del self._untested[trouble.number]
        return happened[-1] if happened else None

    def _print(self, *lines: str) -> None:
        for line in lines:
            self._emit(Block(line, is_fault_message=True))

    def note(self, statement: Statement, trouble: Trouble) -> None:
        self._untested.pop(trouble.number, None)
        self._untested[trouble.number] = trouble
        self._counts[trouble.number] += 1
        count = self._counts[trouble.number]
        if count >= _TIMES_TO_END and trouble is not UNDERFLOW:
            self._print(
                f"0IHC900I EXECUTION TERMINATING DUE TO ERROR COUNT FOR ERROR NUMBER {trouble.number:4}"
            )
            self.summarise()
            raise Fault(f"{trouble.cause}; FORTRAN G ended a job at its tenth fault of one kind")
        if count <= _TIMES_PRINTED:
            self._print(_message(trouble), "0STANDARD FIXUP TAKEN , EXECUTION CONTINUING")
        if (statement, trouble.cause) not in self._warned:
            self._warned.add((statement, trouble.cause))
            self._report.warn(statement.place(), f"{trouble.cause}; the run goes on with FORTRAN G's value")

    def summarise(self) -> None:
        if self._counts:
            rows = (f"0{number:37}{count:15}" for number, count in sorted(self._counts.items(), reverse=True))
            self._print("1SUMMARY OF ERRORS FOR THIS JOB   ERROR NUMBER   NUMBER OF ERRORS", *rows)


class MonitoredArithmetic(Arithmetic):
    """The 360's arithmetic for one statement. It tells `note` of each fault, and then takes G's value."""

    def __init__(self, machine: Machine, words: Words, note: Callable[[Trouble], None]) -> None:
        super().__init__(machine, words)
        self._note, self._library = note, Library(note)

    def _machine(self, kind: Type) -> FortranG:
        machine = self.machines[kind]
        assert isinstance(machine, FortranG)
        return machine

    def _overflow(self, machine: FortranG, is_negative: bool) -> Value:
        self._note(OVERFLOW)
        largest = machine.from_register(machine.register.largest())
        return -largest if is_negative else largest

    def _zero(self, machine: FortranG, is_exact: bool) -> Value:
        if not is_exact:
            self._note(UNDERFLOW)
        return machine.zero

    def real_operations(self, kind: Type) -> tuple[Binary, Binary, Binary]:
        machine, note = self._machine(kind), self._note
        add, mul, div = machine.scalar_operations()
        overflow, zero = partial(self._overflow, machine), partial(self._zero, machine)

        def checked_add(a: Value, b: Value) -> Value:
            try:
                return add(a, b) or zero(a == -b)
            except OverflowError:
                return overflow(a < 0)

        def checked_mul(a: Value, b: Value) -> Value:
            try:
                return mul(a, b) or zero(not a or not b)
            except OverflowError:
                return overflow((a < 0) != (b < 0))

        def checked_div(a: Value, b: Value) -> Value:
            if not b:
                note(DIVIDE_CHECK)
                return a
            try:
                return div(a, b) or zero(not a)
            except OverflowError:
                return overflow((a < 0) != (b < 0))

        return checked_add, checked_mul, checked_div

    def _integer_power(self, on_overflow: Callable[[], None]) -> Binary:
        unchecked = super().whole_power(Type.INTEGER, on_overflow)

        def power(base: int, exponent: int) -> Value:
            if base or exponent > 0:
                return unchecked(base, exponent)
            self._note(Trouble(241, ZERO_BASE, exponent))
            return 0

        return power

    def whole_power(self, kind: Type, on_overflow: Callable[[], None]) -> Binary:
        if kind is Type.INTEGER:
            return self._integer_power(on_overflow)
        machine, (_, mul, div) = self._machine(kind), self.real_operations(kind)

        def power(base: Value, exponent: int) -> Value:
            if not base:
                return machine.call(partial(self._library.power_of_zero, exponent=exponent), base)
            product = by_squaring(mul, base, abs(exponent)) if exponent else machine.one
            return div(machine.one, product) if exponent < 0 else product

        return power

    def constant_power(self, kind: Type) -> Binary:
        """G compiled X**6 as the square of the cube."""
        power = self.whole_power(kind, lambda: None)
        return lambda base, exponent: power(power(base, 3), 2) if exponent == 6 else power(base, exponent)

    def function(self, name: str, kind: Type) -> Callable[..., Value]:
        if name != "sqrt" and name not in self.machine.known_functions:
            return super().function(name, kind)
        return partial(self._machine(kind).call, getattr(self._library, name))
