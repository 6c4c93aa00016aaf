"""DA-MRCA's parts."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mrca.printer.records import captions_in
from mrca.programs.contract import Keypunch, Profile, Program, Tables
from mrca.programs.damrca import engine, formats, listing, reader, rebuild
from mrca.programs.damrca.job import Job, Result
from mrca.programs.damrca.rebuild import rebuilt

if TYPE_CHECKING:
    from mrca.programs.contract import Plot
    from mrca.programs.review import Auditor, Review

# What `diff` and `recover` need to know of DA-MRCA.

PROFILE: Profile[Job] = Profile(
    captions=captions_in(formats),
    signatures=(
        rebuild.SUMS,
        "RESIDUAL OR ERROR SUM OF SQUARES",
        "INPUT DATA DESCRIPTION -CARD TYPE 2",
    ),
    data_fields=lambda job: job.observations.fields() if job.observations else [],
    rebuild=lambda printout, scan, _: rebuilt(printout, scan),
)


def _review(job: Job, audit: "Auditor[Job, Result]") -> "Review | None":
    from mrca.programs.damrca.errata import review

    return review(job, audit)


def _plots(result: Result) -> "Iterator[Plot]":
    from mrca.programs.damrca.tables import plots

    return plots(result)


def _tables() -> Tables[Job, Result]:
    from mrca.programs.damrca import tables

    return tables


def _profile() -> Profile[Job]:

    return PROFILE


def _keypunch() -> Keypunch:
    from mrca.programs.damrca import punch

    return punch


DA_MRCA: Program[Job, Result] = Program(
    "da-mrca",
    "IBM 7030",
    reader.read,
    engine.solve,
    listing.blocks,
    _review,
    _plots,
    _tables,
    _profile,
    _keypunch,
)
