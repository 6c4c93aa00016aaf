"""A job that has REGRES's source: how to know it, the library that it calls, and the run of its driver.

The report gave only a subroutine. Each user wrote a main program, the driver, which read the data for it.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from mrca.cards.hopper import Rows
from mrca.cards.reading import Reading
from mrca.fortran.compiler.loader import load
from mrca.fortran.runtime.process import Argument, Datum, Process
from mrca.fortran.runtime.stand_ins import does_nothing
from mrca.fortran.runtime.storage import BoundsFault, EndOfFile, Fault, LimitFault, RunError, Stop, Variable
from mrca.fortran.syntax import tree
from mrca.fortran.syntax.routines import MAIN
from mrca.fortran.syntax.statements import SourceError
from mrca.fortran.syntax.tree import Type
from mrca.foundation import limits
from mrca.foundation.decimals import DecimalTable, spelled
from mrca.foundation.diagnostics import DeckError, Diagnostic, Place, Report
from mrca.machines.catalogue import machine_named
from mrca.programs.recognition import program_in_source
from mrca.programs.regres.job import Dimensions, Job, too_many_terms
from mrca.programs.source_runs import (
    JobProgram,
    Original,
    job_program,
    new_process,
    with_consequence,
)

_DUMMIES = ["Z", "YO", "LN", "N", "IP"]
_WRITE = 1  # IORDWR's code for writing


def _is_in(program: JobProgram) -> bool:
    """Tell the report's REGRES from other people's subroutines of that name."""
    if own := program.routines.get("REGRES"):
        return own.dummies == _DUMMIES or own.mentions("SMALLZ")
    return any("REGRES" in routine.called for routine in program.routines.values())


def _drum(process: Process, arguments: Sequence[Argument]) -> None:
    """IORDWR(CODE,UNIT,SECTOR,ARRAY,WORDS,STATUS). REGRES reads each record from where it wrote it."""
    if len(arguments) != 6:
        raise Fault("IORDWR takes 6 arguments")
    code, number, sector, count = (
        process.value_at(arguments[k].location.address, Type.INTEGER) for k in (0, 1, 2, 4)
    )
    start, _, high = arguments[3].location
    if not 0 <= count <= high - start:
        raise BoundsFault(f"IORDWR is asked for {count} words, which its array does not have")
    process.spend(count // 10)
    drum = process.units.unit(f"drum on unit {number} at sector {sector}")
    assert drum is not None
    drum.move_to(0)
    if code == _WRITE:
        process.units.count_written(count)
        drum.write(process.memory[start : start + count])
    else:
        record = drum.read()[:count]
        process.memory[start : start + len(record)] = record
    process.memory[arguments[5].location.address] = 1


# A DO from 1 to 0 is skipped, as in the built-in program. It arises only for cross products of one variable.
ORIGINAL = Original(
    "univac-1108",
    _is_in,
    core="REGRES",
    users_part=MAIN,
    library={"IORDWR": _drum, **dict.fromkeys(("IDENT", "QUIK3L", "ENDJOB"), does_nothing)},
    one_trip=False,
    variant_in=program_in_source,
)


# Run the job's driver. Each CALL REGRES hands a problem to the built-in program.

_INSTEAD = "so the driver is not followed, and each NAMELIST group is taken as a problem"
# What a call is charged against the run's limit of work: for each value that it passes, and more if no card
# was read for it, so that an endless loop of calls soon ends.
_VALUE_COST = 100
_REPEAT_COST = 50_000


def _bounds_of_z(program: JobProgram, name: str) -> tuple[int | str, ...]:
    """Return how a routine declares its array Z. An adjustable bound is given by its name."""
    routine = program.routines.get(name)
    array = routine.dummies[0] if routine and routine.dummies else "Z"
    if routine and array in routine.scope.arrays:
        with suppress(SourceError):
            return tuple(
                bound.name
                if isinstance(bound, tree.Name) and bound.name in routine.dummies
                else routine.scope.whole(bound)
                for bound in routine.scope.arrays[array].name.arguments or ()
            )
    return ()


def dimensions_in_source(reading: Reading) -> Dimensions | None:
    """Return how the source declares Z, by which the data are read if the driver cannot be followed."""
    program = job_program(reading.deck)
    match _bounds_of_z(program, MAIN), _bounds_of_z(program, "REGRES")[:1]:
        case (int(rows), int(columns)), (stride,):
            return Dimensions(rows, columns, stride if isinstance(stride, int) else None)
        case (int(rows), int(columns)), _:
            return Dimensions(rows, columns, rows)
    return None


def problems(reading: Reading, groups_are_sound: Callable[[], bool]) -> list[Job] | None:
    """Run the driver, and return a problem for each of its calls of REGRES.

    Return None if there is no driver, or, with a warning, if it cannot be followed.
    `groups_are_sound` tells whether the data can be read without the driver.
    """
    program = job_program(reading.deck)
    if not ORIGINAL.is_in(program) or MAIN not in program.routines or program.routines[MAIN].is_empty:
        return None
    driver = _Driver(reading, program, groups_are_sound)
    if obstacle := driver.run():
        reading.report.add(with_consequence(obstacle, _INSTEAD))
        return None
    for diagnostic in driver.report.diagnostics:
        reading.report.add(diagnostic)
    if reading.trace is not None:
        reading.trace.extend(driver.fields_read.items())
    return driver.jobs


class _Value(NamedTuple):
    """A value has a `place` if it is still as it was read. If it was never set, `unset` has its name."""

    number: Decimal
    place: Place | None = None
    unset: str = ""


class _Driver:
    def __init__(self, reading: Reading, program: JobProgram, groups_are_sound: Callable[[], bool]) -> None:
        self.groups_are_sound = groups_are_sound
        self.reading, self.program, self.report = reading, program, Report()
        machine = machine_named(reading.options.machine_or(ORIGINAL.site))
        self.process = new_process(reading, program, machine, ORIGINAL.dialect, self.report)
        self.jobs: list[Job] = []
        self.cards_read = 0  # how many had been read at the last call of REGRES
        self.fields_read: dict[Place, list[str]] = {}
        if reading.trace is not None:
            self.process.on_read = self._show

    def _show(self, name: str, datum: Datum) -> None:
        value = (
            spelled(datum.number)
            if datum.number is not None
            else getattr(datum.value, "characters", datum.value)
        )
        self.fields_read.setdefault(datum.place.named(datum.place.role), []).append(f"{name}={value}")

    def run(self) -> Diagnostic | None:
        """Run the driver. Return why the groups should be read without it, or None if its run counts."""
        routines = self.program.without("REGRES").routines
        if not (main := load(routines, MAIN, self.process, {**ORIGINAL.library, "REGRES": self._call})):
            return self.report.of("error")[0]
        units = self.process.units
        try:
            main.run()
            units.warn_of_unread_cards()
        except DeckError as error:
            if self._gives_way(error):
                return error.diagnostic
            self._report_stop(error)
        units.warn_of_lost_output()
        if self.jobs:
            self.jobs[-1] = replace(self.jobs[-1], printed_after=tuple(units.take_printed()))
        elif not self.report.errors:
            return Diagnostic("error", routines[MAIN].place, "the main program never calls REGRES")
        return None

    def _has_read_more(self) -> bool:
        """Tell whether a card has been read since the last call."""
        return self.cards_read < self.process.units.reader.furthest

    def _gives_way(self, error: DeckError) -> bool:
        """Tell whether to read the NAMELIST groups without the driver, now that it has stopped.

        That is done if it never called REGRES and the groups are sound, unless its arithmetic failed.
        """
        is_arithmetic = isinstance(error, RunError) and isinstance(error.fault, ArithmeticError)
        return not self.jobs and not is_arithmetic and self.groups_are_sound()

    def _report_stop(self, error: DeckError) -> None:
        fault, units = error.fault if isinstance(error, RunError) else None, self.process.units
        is_between_problems = self.jobs and not self._has_read_more()
        if not is_between_problems or not isinstance(fault, Fault) or isinstance(fault, LimitFault):
            self.report.add(error.diagnostic)
        # The end of the cards is how a loop over the problems was ended.
        elif not (isinstance(fault, EndOfFile) and units.last_read is units.reader):
            self.report.add(with_consequence(error.diagnostic, "the rest of the driver is not followed"))
            units.warn_of_unread_cards()

    def _call(self, process: Process, arguments: Sequence[Argument]) -> None:
        if len(arguments) != len(_DUMMIES):
            raise Fault(f"REGRES takes the arguments {', '.join(_DUMMIES)}")
        z, y = arguments[:2]
        count, variables, degree = map(self._count, _DUMMIES[2:], arguments[2:])
        cross_products = self.reading.options.program == "regres-cross"
        if objection := too_many_terms(variables, degree, cross_products):
            raise Fault(objection)
        process.spend(_VALUE_COST * count * (variables + 1) + (0 if self._has_read_more() else _REPEAT_COST))
        place, stride = self._place(), self._stride(z.variable, variables)
        for array in (z.variable, y.variable):
            if array and array.type is Type.DOUBLE:
                message = f"{array.name} is DOUBLE PRECISION, but the built-in REGRES takes it as REAL"
                self.report.warn(place, message)
        try:
            rows = [
                [
                    self._value("YO", y, point),
                    *(self._value("Z", z, point * stride + k) for k in range(variables)),
                ]
                for point in range(count)
            ]
        except BoundsFault as fault:
            raise BoundsFault(f"N={variables} and LN={count}, but {fault}") from None
        data = zip(
            _DUMMIES[2:], (process.datum_at(one.location.address) for one in arguments[2:]), strict=True
        )
        sources = {name: datum.place for name, datum in data if datum}
        points, printed = self._points(rows, place), tuple(process.units.take_printed())
        self.jobs.append(Job(place, cross_products, variables, degree, points, sources, printed))
        self.cards_read = process.units.reader.furthest
        if self._stops():
            raise Stop

    def _stops(self) -> bool:
        """The report's subroutine with cross products ends in STOP, where the other returns."""
        own = self.program.routines.get("REGRES")
        actions = list(own.actions()) if own else []
        return tree.Keyword("STOP") in actions[-2:] and tree.Keyword("RETURN") not in actions

    def _place(self) -> Place:
        """A problem is known by its NAMELIST group, or else by the first card that was read for it."""
        reader, deck = self.process.units.reader, self.reading.deck
        if reader.last_group or self._has_read_more():
            return (reader.last_group or deck.place(self.cards_read)).named("problem")
        return self.jobs[-1].place if self.jobs else self.program.routines[MAIN].place.named("problem")

    def _count(self, name: str, argument: Argument) -> int:
        value: int = self.process.value_at(argument.location.address, Type.INTEGER, name)
        if not 1 <= value <= limits.NAMELIST_VALUES:
            raise Fault(f"{name} is {value}, but must be from 1 to {limits.NAMELIST_VALUES:,}")
        return value

    def _stride(self, z: Variable | None, variables: int) -> int:
        """Return how far apart the subroutine takes the points to be."""
        match _bounds_of_z(self.program, "REGRES"):
            case int(rows), _:
                stride = rows
            case str(), _:
                stride = variables
            case _:
                stride = z.shape[0] if z and z.shape[1:] else variables
        if z and z.shape[1:] and stride != z.shape[0]:
            message = (
                f"the driver declares {z.declaration}, but REGRES takes every {stride} values as a point"
            )
            self.report.warn(self._place(), message)
        if variables > stride:
            raise BoundsFault(f"N={variables}, but the job declares Z({stride},...)")
        return stride

    def _value(self, name: str, array: Argument, index: int) -> _Value:
        variable, process = array.variable or Variable(name, Type.REAL), self.process
        kind = Type.DOUBLE if variable.type is Type.DOUBLE else Type.REAL
        address = array.location.address + index * kind.words
        if address >= array.location.high:
            raise BoundsFault(f"the job declares {variable.declaration}")
        datum, element = process.datum_at(address), variable.element_name(address)
        if datum and datum.number is not None and variable.type is kind:
            return _Value(datum.number, datum.place)
        number = process.arithmetic.machines[kind].to_decimal(process.value_at(address, kind, element))
        return _Value(number, unset=element if type(process.memory[address]) is int else "")

    def _points(self, rows: list[list[_Value]], place: Place) -> Rows:
        """Storage starts as zero, but a whole point that was never set means that values are lacking."""
        for y, *z in rows:
            if all(value.unset for value in z) and (y.unset or z[1:]):
                raise DeckError(place, f"too few values for LN={len(rows)}: {z[0].unset} is missing")
        if unset := next((value.unset for row in rows for value in row if value.unset), ""):
            self.report.warn(place, f"{unset} is never given a value, and counts as zero, as it did")
        table = DecimalTable.of([value.number for row in rows for value in row], len(rows[0]))

        def field_of(row: int, column: int) -> Place:
            punched = rows[row][column].place
            return replace(punched, role=f"observation {row + 1}") if punched else place

        return Rows(table, lambda row: field_of(row, 1), field_of)
