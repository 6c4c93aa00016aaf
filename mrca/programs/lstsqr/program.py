"""LSTSQR-1's parts."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mrca.printer.records import captions_in
from mrca.programs.contract import Keypunch, Profile, Program, Tables
from mrca.programs.lstsqr import engine, listing, reader
from mrca.programs.lstsqr.job import Job, Result
from mrca.programs.lstsqr.rebuild import rebuilt

if TYPE_CHECKING:
    from mrca.programs.contract import Plot
    from mrca.programs.review import Auditor, Review

# What `diff` and `recover` need to know of LSTSQR-1.

PROFILE: Profile[Job] = Profile(
    captions=captions_in(listing),
    signatures=("DATA POINTS WERE USED TO FIT THE EQUATION", "AVERAGE SQUARED REGRESSION ERROR"),
    data_fields=lambda job: job.points.fields() if job.points else [],
    rebuild=lambda printout, scan, _: rebuilt(printout, scan),
    column_options=r"(?:(?<=^IND ..)|(?<=^DEP ..))[-0-9 ]+",  # a variable's transformation and power
)


def _review(job: Job, audit: "Auditor[Job, Result]") -> "Review | None":
    from mrca.programs.lstsqr.errata import review

    return review(job, audit)


def _plots(result: Result) -> "Iterator[Plot]":
    from mrca.programs.lstsqr.tables import plots

    return plots(result)


def _tables() -> Tables[Job, Result]:
    from mrca.programs.lstsqr import tables

    return tables


def _profile() -> Profile[Job]:

    return PROFILE


def _keypunch() -> Keypunch:
    from mrca.programs.lstsqr import punch

    return punch


LSTSQR: Program[Job, Result] = Program(
    "lstsqr",
    "CDC 6400",
    reader.read,
    engine.solve,
    listing.blocks,
    _review,
    _plots,
    _tables,
    _profile,
    _keypunch,
)
