"""The parts of the two REGRES programs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mrca.programs.contract import Keypunch, Profile, Program, Tables
from mrca.programs.regres import engine, listing, reader
from mrca.programs.regres.job import Job
from mrca.programs.regres.results import Result

if TYPE_CHECKING:
    from mrca.charts.plot import Plot
    from mrca.programs.review import Audit, Review


def _review(job: Job, audit: "Audit[Job, Result]") -> "Review | None":
    from mrca.programs.regres.errata import review

    return review(job, audit)


def _plots(result: Result) -> "Iterator[Plot]":
    from mrca.programs.regres.plots import plots

    return plots(result)


def _tables() -> Tables[Job, Result]:
    from mrca.programs.regres import tables

    return tables


def _profile() -> Profile[Job]:
    from mrca.programs.regres.profile import PROFILE

    return PROFILE


def _keypunch() -> Keypunch:
    from mrca.programs.regres import punch

    return punch


REGRES: Program[Job, Result] = Program(
    "regres",
    "UNIVAC 1108",
    reader.read,
    engine.solve,
    listing.blocks,
    _review,
    _plots,
    _tables,
    _profile,
    _keypunch,
    fixed_columns=False,
    coefficient_labels="coefficient [0-9]+",
    variant="regres-cross",
)
REGRES_CROSS = REGRES._replace(name="regres-cross", variant="regres")
