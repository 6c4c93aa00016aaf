"""The parts of DA-MRCA, put together as `contract.Program` asks."""

from mrca.printer.records import captions_in
from mrca.programs.contract import Profile, Program
from mrca.programs.damrca import engine, errata, formats, listing, punch, reader, rebuild, tables
from mrca.programs.damrca.job import Job, Result

_PROFILE: Profile[Job] = Profile(
    captions=tuple(captions_in(formats)),
    signatures=(
        rebuild.SUMS,
        "RESIDUAL OR ERROR SUM OF SQUARES",
        "INPUT DATA DESCRIPTION -CARD TYPE 2",
    ),
    data_fields=lambda job: job.observations.fields() if job.observations else [],
    rebuild=lambda printout, scan, _: rebuild.rebuilt(printout, scan),
)


DA_MRCA: Program[Job, Result] = Program(
    name="da-mrca",
    machine="IBM 7030",
    read=reader.read,
    solve=engine.solve,
    listing=listing.blocks,
    review=errata.review,
    plots=tables.plots,
    tables=tables,
    profile=_PROFILE,
    keypunch=punch,
)
