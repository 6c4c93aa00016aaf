"""The parts of LSTSQR-1, put together as `contract.Program` asks."""

from mrca.printer.records import captions_in
from mrca.programs.contract import Profile, Program
from mrca.programs.lstsqr import engine, errata, listing, punch, reader, tables
from mrca.programs.lstsqr.job import Job, Result
from mrca.programs.lstsqr.rebuild import rebuilt

_PROFILE: Profile[Job] = Profile(
    captions=tuple(captions_in(listing)),
    signatures=("DATA POINTS WERE USED TO FIT THE EQUATION", "AVERAGE SQUARED REGRESSION ERROR"),
    data_fields=lambda job: job.points.fields() if job.points else [],
    rebuild=lambda printout, scan, _: rebuilt(printout, scan),
    column_options=r"(?:(?<=^IND ..)|(?<=^DEP ..))[-0-9 ]+",  # a variable's transformation and power
)


LSTSQR: Program[Job, Result] = Program(
    name="lstsqr",
    machine="CDC 6400",
    read=reader.read,
    solve=engine.solve,
    listing=listing.blocks,
    review=errata.review,
    plots=tables.plots,
    tables=tables,
    profile=_PROFILE,
    keypunch=punch,
)
