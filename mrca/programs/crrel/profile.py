"""What `diff` and `recover` need to know of CRREL's program."""

import re

from mrca.foundation.diagnostics import Place
from mrca.programs.contract import Profile
from mrca.programs.crrel import listing
from mrca.programs.crrel.job import Job, Regression
from mrca.programs.rebuilding import refusing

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
