"""What the programs share in running a job's own FORTRAN. Only a deck that has some imports this."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from mrca.cards.deck import Deck, JobSource, job_source
from mrca.cards.options import Options
from mrca.cards.reading import Reading
from mrca.fortran.compiler.loader import needed
from mrca.fortran.runtime.dialects import DIALECTS, Dialect
from mrca.fortran.runtime.process import Library, Process, WorkLimit
from mrca.fortran.runtime.units import Units
from mrca.fortran.syntax.routines import MAIN, Routine, Source, read_source
from mrca.foundation import limits
from mrca.foundation.diagnostics import Diagnostic, Place, Report
from mrca.machines.machine import Machine


class JobProgram(NamedTuple):
    """A job's source: its cards, and the routines that they make."""

    cards: JobSource
    source: Source

    @property
    def routines(self) -> dict[str, Routine]:
        return self.source.routines

    @property
    def remarks(self) -> list[Diagnostic]:
        """The warnings about the source that are given even when a built-in program runs in its place."""
        return [*self.cards.corrections, *self.source.remarks]

    def called_by(self, name: str, library: Library | None = None) -> list[Routine]:
        """Return that routine with all that it calls, or nothing if the job lacks it."""
        return needed(self.routines, name, library or {}) if name in self.routines else []

    def without(self, name: str) -> "JobProgram":
        others = {other: routine for other, routine in self.routines.items() if other != name}
        return self._replace(source=replace(self.source, routines=others))

    def mentions(self, name: str) -> bool:
        return any(routine.mentions(name) for routine in self.routines.values())


@dataclass(frozen=True)
class Original:
    """How to recognise and run the original source of a built-in program, when a job brings it along.

    `is_in` tells whether a job has that source, or part of it. `variant_in` names the program, where two
    have nearly the same source. `core` is the routine that does the work, and `users_part` the one that users
    were told to write, which the built-in program runs. `library` has what the site supplied. Whatever the
    machine, the source keeps its site's words and spelling.
    """

    site: str
    is_in: Callable[[JobProgram], bool]
    core: str = MAIN
    users_part: str = ""
    library: Library = field(default_factory=dict)
    one_trip: bool = True
    variant_in: Callable[[Deck], str | None] = lambda _: None

    @property
    def dialect(self) -> Dialect:
        return DIALECTS[self.site]._replace(one_trip=self.one_trip)


@lru_cache(maxsize=4)
def _parsed(compilations: tuple[tuple[Place, ...], ...]) -> Source:
    return read_source(map(list, compilations))


def job_program(deck: Deck) -> JobProgram:
    cards = job_source(deck)
    return JobProgram(cards, _parsed(tuple(map(tuple, cards.compilations))))


def _work_limit(options: Options, is_whole: bool) -> WorkLimit:
    most = limits.OPERATIONS if is_whole and not options.in_batch else limits.BRIEF_OPERATIONS
    if options.no_limits:
        most *= limits.LIFT
    if is_whole and options.rerun_operations:
        return WorkLimit(min(most, options.rerun_operations))
    remedy = "`mrca run` or --no-limits" if is_whole and options.in_batch else "--no-limits"
    return WorkLimit(most, "" if options.no_limits else f"; if it is no endless loop, {remedy} allows more")


def new_process(
    reading: Reading,
    program: JobProgram,
    machine: Machine,
    dialect: Dialect,
    report: Report,
    is_whole: bool = False,
) -> Process:
    """Make a process whose card reader has the deck's data.

    Unless the program `is_whole`, it is the user's part of a built-in one. Such a part is run whenever the
    deck is read, so it is allowed less work.
    """

    def given(number: int) -> Deck | None:
        return (
            reading.unit(number, Place(reading.deck.name)).deck if number in reading.options.units else None
        )

    options, main = reading.options, program.routines.get(MAIN)
    assigned = program.cards.devices | (main.devices if main else {})
    devices = {unit: device for unit, device in assigned.items() if unit not in options.units}
    units = Units(reading.deck, given, {**devices, **options.devices}, report)
    return Process(machine, dialect, units, report, _work_limit(options, is_whole))


def with_consequence(cause: Diagnostic, consequence: str) -> Diagnostic:
    """Turn an error of the source into a warning that says what is done instead."""
    return Diagnostic("warning", cause.place, f"{cause.message}; {consequence}")
