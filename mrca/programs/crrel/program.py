"""The parts of CRREL's program."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from mrca.foundation.diagnostics import Place
from mrca.programs.contract import Profile, Program, Tables
from mrca.programs.crrel import engine, listing, reader
from mrca.programs.crrel.job import Job, Regression, Result
from mrca.programs.rebuilding import refusing

if TYPE_CHECKING:
    from mrca.programs.contract import Plot
    from mrca.programs.review import Auditor, Review

# What `diff` and `recover` need to know of CRREL's program.

_VALUE = re.compile(r"[^, ](?:[^,]*[^, ])?")  # what stands between two commas


def _data_fields(job: Job) -> list[list[Place]]:
    """Return the values of each observation as it was first keyed, even if the editor changed one later."""
    replies = (
        [observation.place.named("") for _, observation in job.observations]
        if isinstance(job, Regression)
        else []
    )
    return [
        [reply.at(value.start() + 1, value.end()) for value in _VALUE.finditer(reply.text)]
        for reply in replies
    ]


PROFILE: Profile[Job] = Profile(
    captions=listing.CAPTIONS,
    signatures=("GOODNESS-OF FIT IS", "FX=A*"),
    data_fields=_data_fields,
    rebuild=refusing("this is a printout of CRREL's program, which prints no data with its fit"),
)


def _review(job: Job, audit: "Auditor[Job, Result]") -> "Review | None":
    from mrca.programs.crrel.errata import review

    return review(job, audit)


def _plots(result: Result) -> "Iterator[Plot]":
    from mrca.programs.crrel.tables import plots

    return plots(result)


def _tables() -> Tables[Job, Result]:
    from mrca.programs.crrel import tables

    return tables


def _profile() -> Profile[Job]:

    return PROFILE


CRREL: Program[Job, Result] = Program(
    "crrel",
    "HP 9845B",
    reader.read,
    engine.solve,
    listing.blocks,
    _review,
    _plots,
    _tables,
    _profile,
    screen=listing.screen,
    fixed_columns=False,
    in_fortran=False,
    drops_zeros=True,
    coefficient_labels="[a-z]",
)
