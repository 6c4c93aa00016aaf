"""The parts of NWC's two programs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mrca.printer.records import captions_in
from mrca.programs.contract import Keypunch, Profile, Program, Tables
from mrca.programs.nwc import basic_listing, dialogue, engine, listing, reader, rebuild
from mrca.programs.nwc.job import Job, Result

if TYPE_CHECKING:
    from mrca.programs.contract import Plot
    from mrca.programs.review import Auditor, Review

# What `diff` and `recover` need to know of NWC's two programs.

PROFILE: Profile[Job] = Profile(
    captions=captions_in(listing),
    signatures=(rebuild.INITIAL, rebuild.VARIABLES),
    data_fields=lambda job: job.data.observations.fields(),
    rebuild=rebuild.rebuilt,
)
BASIC_PROFILE = PROFILE._replace(captions=basic_listing.CAPTIONS)


def _review(job: Job, audit: "Auditor[Job, Result]") -> "Review | None":
    from mrca.programs.nwc.errata import review

    return review(job, audit)


def _plots(result: Result) -> "Iterator[Plot]":
    from mrca.programs.nwc.tables import plots

    return plots(result)


def _tables() -> Tables[Job, Result]:
    from mrca.programs.nwc import tables

    return tables


def _profile() -> Profile[Job]:

    return PROFILE


def _keypunch() -> Keypunch:
    from mrca.programs.nwc import punch

    return punch


def _basic_profile() -> Profile[Job]:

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
