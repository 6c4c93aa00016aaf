"""The parts of NWC's two programs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mrca.programs.contract import Keypunch, Profile, Program, Tables
from mrca.programs.nwc import basic_listing, dialogue, engine, listing, reader
from mrca.programs.nwc.job import Job
from mrca.programs.nwc.results import Result

if TYPE_CHECKING:
    from mrca.charts.plot import Plot
    from mrca.programs.review import Audit, Review


def _review(job: Job, audit: "Audit[Job, Result]") -> "Review | None":
    from mrca.programs.nwc.errata import review

    return review(job, audit)


def _plots(result: Result) -> "Iterator[Plot]":
    from mrca.programs.nwc.plots import plots

    return plots(result)


def _tables() -> Tables[Job, Result]:
    from mrca.programs.nwc import tables

    return tables


def _profile() -> Profile[Job]:
    from mrca.programs.nwc.profile import PROFILE

    return PROFILE


def _keypunch() -> Keypunch:
    from mrca.programs.nwc import punch

    return punch


def _basic_profile() -> Profile[Job]:
    from mrca.programs.nwc.profile import BASIC_PROFILE

    return BASIC_PROFILE


NWC: Program[Job, Result] = Program(
    "nwc",
    "UNIVAC 1110",
    reader.read,
    engine.solve,
    listing.blocks,
    _review,
    _plots,
    _tables,
    _profile,
    _keypunch,
)
NWC_BASIC = NWC._replace(
    name="nwc-basic",
    machine="HP 9830A",
    read=dialogue.read,
    listing=basic_listing.blocks,
    fixed_columns=False,
    in_fortran=False,
    drops_zeros=True,
    profile=_basic_profile,
)
