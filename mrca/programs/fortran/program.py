"""The parts of `--program fortran`. It is no regression, so it has no audit and no tables."""

from collections.abc import Iterable
from functools import partial
from itertools import islice
from typing import NoReturn

from mrca.foundation.diagnostics import Place
from mrca.numerals.numbers import numbers_in
from mrca.printer.blocks import Parts, Section
from mrca.programs.contract import Profile, Program
from mrca.programs.fortran import engine, reader
from mrca.programs.fortran.job import Job
from mrca.programs.fortran.results import Result
from mrca.programs.source_runs import Original

_MOST_EDITS = 500  # of one FORMAT, whose steps repeat for ever


def _listing(results: Iterable[Result]) -> Parts:
    for result in results:
        yield Section("the run")
        yield from result.blocks


def _rebuild(*_: object) -> NoReturn:
    from mrca.programs.rebuilding import RebuildError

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
    edits = (edit for form in formats for edit in islice(form.steps(), _MOST_EDITS))
    return list({edit.text: None for edit in edits if edit and edit.text})


def _profile() -> Profile[Job]:
    return Profile((), (), _data_fields, _rebuild, literals=_literals)


FORTRAN: Program[Job, Result] = Program(
    "fortran",
    "ieee",
    partial(reader.read, None),
    engine.solve,
    _listing,
    None,
    lambda _: iter(()),
    None,
    _profile,
)


def for_job(site: str | None, original: Original | None) -> Program[Job, Result]:
    """Return the program for one job. Its machine is the `original`'s, or else the control cards' `site`."""
    machine = original.site if original else site or FORTRAN.machine
    return FORTRAN._replace(machine=machine, read=partial(reader.read, original))
