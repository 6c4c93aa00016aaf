"""The `run` command: a deck is read into jobs, each job is solved, and the results are listed.

`prepare` returns the `Execution` that does so, and `output.forms.rendered` writes what it yields.
"""

from collections.abc import Generator, Iterable, Iterator
from dataclasses import replace
from typing import Any, Generic, NamedTuple

from mrca.cards.deck import Deck, job_source
from mrca.cards.hopper import Trace
from mrca.cards.options import FORTRAN_MACHINES, Options
from mrca.cards.reading import Reading, Replies
from mrca.execution.detection import choose_program
from mrca.foundation.diagnostics import DeckError, Place, Progress, Report, no_progress
from mrca.machines.catalogue import machine_named
from mrca.printer.listing import Listing
from mrca.programs.context import Context
from mrca.programs.contract import Job, Program, Result


class Execution(NamedTuple, Generic[Job, Result]):
    """One pass of a deck through its program. Every stage is lazy, so one problem is in memory at a time."""

    program: Program[Job, Result]
    reading: Reading
    context: Context

    @property
    def machine(self) -> str:
        """The machine's name, as `--machine` spells it."""
        return self.reading.options.machine or "original"

    @property
    def machine_title(self) -> str:
        return self.reading.options.machine_or(self.program.machine)

    def no_regression(self, command: str) -> DeckError:
        message = f"{command} needs one of the regression programs, and this deck runs its own FORTRAN"
        return DeckError(Place(self.reading.deck.name), message)

    def jobs(self) -> Generator[Job, None, None]:
        yield from self.program.read(self.reading)

    def solve(self, job: Job, context: Context | None = None) -> Result:
        context = context or self.context
        with context.machine.running():
            return self.program.solve(job, context)

    def results(self) -> Iterator[Result]:
        return map(self.solve, self.jobs())

    def listing(self, results: Iterable[Result]) -> Listing:
        return Listing(self.program.listing(results))


def prepare(
    deck: Deck,
    options: Options,
    report: Report,
    progress: Progress = no_progress,
    *,
    rehearsal: bool = False,
    trace: Trace | None = None,
    keyboard: Replies | None = None,
) -> Execution[Any, Any]:
    """Choose the deck's program and machine. The keywords are those of `Reading`."""
    options = options.over(deck.options)
    if both := options.units.keys() & options.devices.keys():
        raise DeckError(Place(deck.name), f"unit {min(both)} is named by both --unit and --device")
    for warning in deck.warnings:
        report.add(warning)
    program, guessed = choose_program(deck, options), options.program is None
    if deck.has_fortran and program.in_fortran:
        from mrca.execution.sources import follow_source  # a plain deck needs no interpreter

        program, options = follow_source(
            deck, options, program, report, may_run=trace is None, progress=progress
        )
    elif deck.source:
        cards = job_source(deck)
        for warning in (*cards.assembler, *cards.corrections):
            report.add(warning)
    if options.machine in FORTRAN_MACHINES and not program.in_fortran:
        raise DeckError(
            Place(deck.name),
            f"{program.name} is a BASIC program of the {program.machine}, and --machine {options.machine} is "
            "for the FORTRAN programs; choose original, ieee or precise",
        )
    reading = Reading(
        deck,
        replace(options, program=program.name),
        report,
        guessed=guessed,
        rehearsal=rehearsal,
        trace=trace,
        keyboard=keyboard,
    )
    machine = machine_named(options.machine_or(program.machine))
    return Execution(program, reading, Context(machine, report, options.clock, progress))
