"""The parts of `--program fortran`. It is no regression, so it has no audit and no tables."""

from collections.abc import Iterable
from functools import partial
from typing import NoReturn

from mrca.printer.blocks import Parts, Section
from mrca.programs.contract import Profile, Program
from mrca.programs.fortran import engine, reader
from mrca.programs.fortran.job import Job
from mrca.programs.fortran.results import Result
from mrca.programs.source_runs import Original


def _listing(results: Iterable[Result]) -> Parts:
    for result in results:
        yield Section("the run")
        yield from result.blocks


def _rebuild(*_: object) -> NoReturn:
    from mrca.programs.rebuilding import RebuildError

    raise RebuildError("recover needs one of the regression programs, and not --program fortran")


def _profile() -> Profile[Job]:
    return Profile(captions=(), signatures=(), data_fields=lambda _: [], rebuild=_rebuild)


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
