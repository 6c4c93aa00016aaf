"""The parts of the two REGRES programs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mrca.foundation.diagnostics import Place
from mrca.printer.records import captions_in
from mrca.programs.contract import Keypunch, Profile, Program, Tables
from mrca.programs.rebuilding import refusing
from mrca.programs.regres import engine, listing, reader
from mrca.programs.regres.job import Job, Result

if TYPE_CHECKING:
    from mrca.programs.contract import Plot
    from mrca.programs.review import Auditor, Review

# What `diff` and `recover` need to know of the two REGRES programs.


def _without_repeat_count(place: Place) -> Place:
    first, last = place.columns or (1, 0)
    star = place.text.find("*", first - 1, last)
    return place.at(star + 2, last) if star >= 0 else place


PROFILE: Profile[Job] = Profile(
    captions=captions_in(listing),
    signatures=("MAXIMUM PERCENT ERROR=", "MULTIPLE CORRELATION COEFFICIENT="),
    data_fields=lambda job: [
        list(map(_without_repeat_count, row)) for row in job.points.fields() if job.place not in row
    ],
    rebuild=refusing("this is a printout of REGRES, which prints no independent variable"),
)


def _review(job: Job, audit: "Auditor[Job, Result]") -> "Review | None":
    from mrca.programs.regres.errata import review

    return review(job, audit)


def _plots(result: Result) -> "Iterator[Plot]":
    from mrca.programs.regres.tables import plots

    return plots(result)


def _tables() -> Tables[Job, Result]:
    from mrca.programs.regres import tables

    return tables


def _profile() -> Profile[Job]:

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
