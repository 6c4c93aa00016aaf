"""The parts of the two REGRES programs, put together as `contract.Program` asks."""

from mrca.foundation.diagnostics import Place
from mrca.printer.records import captions_in
from mrca.programs.contract import Profile, Program
from mrca.programs.rebuilding import refusing
from mrca.programs.regres import engine, errata, listing, punch, reader, tables
from mrca.programs.regres.job import Job, Result


def _without_repeat_count(place: Place) -> Place:
    first, last = place.columns or (1, 0)
    star = place.text.find("*", first - 1, last)
    return place.at(star + 2, last) if star >= 0 else place


_PROFILE: Profile[Job] = Profile(
    captions=tuple(captions_in(listing)),
    signatures=("MAXIMUM PERCENT ERROR=", "MULTIPLE CORRELATION COEFFICIENT="),
    data_fields=lambda job: [
        list(map(_without_repeat_count, row)) for row in job.points.fields() if job.place not in row
    ],
    rebuild=refusing("this is a printout of REGRES, which prints no independent variable"),
)


REGRES: Program[Job, Result] = Program(
    name="regres",
    machine="UNIVAC 1108",
    read=reader.read,
    solve=engine.solve,
    listing=listing.blocks,
    review=errata.review,
    plots=tables.plots,
    tables=tables,
    profile=_PROFILE,
    keypunch=punch,
    fixed_columns=False,
    coefficient_labels="coefficient [0-9]+",
    variant="regres-cross",
)
REGRES_CROSS = REGRES._replace(name="regres-cross", variant="regres")
