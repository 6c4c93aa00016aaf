"""The parts of NWC's FORTRAN and BASIC programs, put together as `contract.Program` asks."""

from mrca.printer.records import captions_in
from mrca.programs.contract import Profile, Program
from mrca.programs.nwc import basic_listing, dialogue, engine, errata, listing, punch, reader, rebuild, tables
from mrca.programs.nwc.job import Job, Result

_PROFILE: Profile[Job] = Profile(
    captions=tuple(captions_in(listing)),
    signatures=(rebuild.INITIAL, rebuild.VARIABLES),
    data_fields=lambda job: job.data.observations.fields(),
    rebuild=rebuild.rebuilt,
)


NWC: Program[Job, Result] = Program(
    name="nwc",
    machine="UNIVAC 1110",
    read=reader.read,
    solve=engine.solve,
    listing=listing.blocks,
    review=errata.review,
    plots=tables.plots,
    tables=tables,
    profile=_PROFILE,
    keypunch=punch,
)
NWC_BASIC = NWC._replace(
    name="nwc-basic",
    machine="HP 9830A",
    read=dialogue.read,
    listing=basic_listing.blocks,
    fixed_columns=False,
    in_fortran=False,
    drops_zeros=True,
    profile=_PROFILE._replace(captions=basic_listing.CAPTIONS),
)
