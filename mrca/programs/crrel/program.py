"""The parts of CRREL's program, put together as `contract.Program` asks."""

import re

from mrca.foundation.diagnostics import Place
from mrca.programs.contract import Profile, Program
from mrca.programs.crrel import engine, errata, listing, reader, tables
from mrca.programs.crrel.job import Job, Regression, Result
from mrca.programs.rebuilding import refusing

_VALUE = re.compile(r"[^, ](?:[^,]*[^, ])?")  # what stands between two commas


def _data_fields(job: Job) -> list[list[Place]]:
    """Return the values of each observation as it was first keyed, even if the editor changed one later."""
    if not isinstance(job, Regression):
        return []
    replies = [observation.place.named("") for _, observation in job.observations]
    return [
        [reply.at(value.start() + 1, value.end()) for value in _VALUE.finditer(reply.text)]
        for reply in replies
    ]


_PROFILE: Profile[Job] = Profile(
    captions=listing.CAPTIONS,
    signatures=("GOODNESS-OF FIT IS", "FX=A*"),
    data_fields=_data_fields,
    rebuild=refusing("this is a printout of CRREL's program, which prints no data with its fit"),
)


CRREL: Program[Job, Result] = Program(
    name="crrel",
    machine="HP 9845B",
    read=reader.read,
    solve=engine.solve,
    listing=listing.blocks,
    review=errata.review,
    plots=tables.plots,
    tables=tables,
    profile=_PROFILE,
    screen=listing.screen,
    fixed_columns=False,
    in_fortran=False,
    drops_zeros=True,
    coefficient_labels="[a-z]",
)
