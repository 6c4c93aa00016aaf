"""The program's cards. Its data are read only when it runs."""

from collections.abc import Iterator

from mrca.cards.reading import Reading
from mrca.fortran.runtime.dialects import dialect_of
from mrca.fortran.syntax.routines import MAIN
from mrca.foundation.diagnostics import Place, counted
from mrca.machines.catalogue import machine_named
from mrca.programs.fortran.engine import loaded
from mrca.programs.fortran.job import Job
from mrca.programs.source_runs import Original, job_program, with_consequence


def read(original: Original | None, reading: Reading) -> Iterator[Job]:
    """`original` is given if the source is that of a built-in program."""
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
        loaded(job, machine_named(machine), report)
        for routine in program.routines.values():
            reading.trace.append(
                (routine.place, [f"{routine.name}: {counted(len(routine.body), 'statement')}"])
            )
    yield job


def _warn_of_unused_routines(job: Job) -> None:
    used = job.program.called_by(MAIN, job.library)
    for routine in job.program.routines.values():
        for error in routine.report.of("error")[:1] if routine not in used else ():
            job.reading.report.add(
                with_consequence(error, f"{routine.name} is left out, and the run does without it")
            )
