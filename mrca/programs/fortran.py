"""`--program fortran`, which runs a job's own FORTRAN and keeps what it prints.

It is no regression, so it has no audit and no tables.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NamedTuple, NoReturn, TypeAlias

from mrca.cards.reading import Reading
from mrca.fortran.compiler.loader import load
from mrca.fortran.runtime.dialects import Dialect, dialect_of
from mrca.fortran.runtime.process import Library, Subprogram
from mrca.fortran.syntax.routines import MAIN
from mrca.foundation.diagnostics import DeckError, Place, Report, counted
from mrca.foundation.internal import INTERNAL
from mrca.machines.catalogue import machine_named
from mrca.machines.machine import Machine
from mrca.numerals.numbers import numbers_in
from mrca.printer.listing import Block, Parts, Section
from mrca.programs.context import Context
from mrca.programs.contract import Profile, Program
from mrca.programs.rebuilding import RebuildError
from mrca.programs.source_runs import JobProgram, Original, job_program, new_process, with_consequence


@dataclass(frozen=True, eq=False)
class Job:
    """One run of a job's own program. It reads its data only as it runs, so it keeps the `reading`."""

    place: Place
    program: JobProgram
    reading: Reading
    dialect: Dialect
    library: Library


Ending: TypeAlias = Literal["finished", "fault", "refused"]


class PrintedValue(NamedTuple):
    """`line` counts the result's `lines` from 1."""

    label: str
    text: str
    line: int


@dataclass(frozen=True, eq=False)
class Result:
    """What was printed, under the JSON's field names. Each of the `lines` starts with a carriage control."""

    blocks: list[Block] = field(metadata=INTERNAL)
    ending: Ending
    lines: list[str]
    figures: list[PrintedValue]

    @classmethod
    def of(cls, blocks: list[Block], ending: Ending) -> "Result":
        figures = [
            PrintedValue(mark.meaning.label, block.text[mark.start : mark.start + mark.width].strip(), line)
            for line, block in enumerate(blocks, 1)
            for mark in block.marks()
        ]
        return cls(blocks, ending, [block.text for block in blocks], figures)


def _loaded(job: Job, machine: Machine, report: Report) -> Subprogram | None:
    process = new_process(job.reading, job.program, machine, job.dialect, report, is_whole=True)
    return load(job.program.routines, MAIN, process, job.library)


def solve(job: Job, context: Context) -> Result:
    if not (main := _loaded(job, context.machine, context.report)):
        return Result.of([], "refused")
    process, units = main.process, main.process.units
    process.progress, process.has_clock = context.progress, context.clock
    try:
        main.run()
    except DeckError as error:
        context.report.add(error.diagnostic)
        return Result.of(units.printed, "fault")
    finally:
        units.warn_of_lost_output()
        if process.operations_done <= process.limit.operations:
            job.reading.operations_done = process.operations_done
    units.warn_of_unread_cards()
    return Result.of(units.printed, "finished")


def read(original: Original | None, reading: Reading) -> Iterator[Job]:
    """Parse the job's source. `original` is given if that is the source of a built-in program."""
    report, program = reading.report, job_program(reading.deck)
    for remark in (*program.cards.assembler, *program.remarks):
        report.add(remark)
    if MAIN not in program.routines:
        lack = "has no main program" if program.routines else "has no FORTRAN source"
        report.error(Place(reading.deck.name), f"the deck {lack}")
        return
    site = original.site if original else program.cards.site
    machine = reading.options.machine_or(site or "ieee")
    if not site and machine != reading.options.machine:
        message = "no control card names a machine, so the program runs on ieee; --machine chooses another"
        report.note(Place(reading.deck.name), message)
    dialect = original.dialect if original else dialect_of(machine, site)
    job = Job(program.routines[MAIN].place, program, reading, dialect, original.library if original else {})
    _warn_of_unused_routines(job)
    if reading.trace is not None:
        _loaded(job, machine_named(machine), report)
        for routine in program.routines.values():
            reading.trace.append(
                (routine.place, [f"{routine.name}: {counted(len(routine.body), 'statement')}"])
            )
    yield job


def _warn_of_unused_routines(job: Job) -> None:
    used = job.program.called_by(MAIN, job.library)
    for routine in job.program.routines.values():
        if routine not in used and (errors := routine.report.of("error")):
            consequence = f"{routine.name} is left out, and the run does without it"
            job.reading.report.add(with_consequence(errors[0], consequence))


def _listing(results: Iterable[Result]) -> Parts:
    for result in results:
        yield Section("the run")
        yield from result.blocks


def _rebuild(*_: object) -> NoReturn:
    raise RebuildError("recover needs one of the regression programs, and not --program fortran")


def _data_fields(job: Job) -> list[list[Place]]:
    """Take each data card for an observation, and each number on it for a field."""
    deck = job.reading.deck
    return [
        [deck.place(k).at(start + 1, start + len(text)) for text, start in numbers_in(card)]
        for k, card in enumerate(deck.cards)
    ]


def _literals(job: Job) -> list[str]:
    formats = (form for routine in job.program.routines.values() for form in routine.formats.values())
    return list(dict.fromkeys(text for form in formats for text in form.literals if text))


FORTRAN: Program[Job, Result] = Program(
    "fortran",
    "ieee",
    partial(read, None),
    solve,
    _listing,
    None,
    lambda *_: iter(()),
    None,
    Profile((), (), _data_fields, _rebuild, literals=_literals),
)


def for_job(site: str | None, original: Original | None) -> Program[Job, Result]:
    """Return the program for one job. Its machine is the `original`'s, or else the control cards' `site`."""
    machine = original.site if original else site or FORTRAN.machine
    return FORTRAN._replace(machine=machine, read=partial(read, original))
