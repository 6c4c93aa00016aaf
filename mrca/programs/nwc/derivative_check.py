"""The derivatives that a user wrote into the source, held against the true ones.

Both are worked out at the initial estimates, and at a point beside them, since a round estimate
such as 1 can hide a missing factor.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mrca.foundation.diagnostics import DeckError
from mrca.machines.ieee import IEEE
from mrca.machines.precise import PRECISE
from mrca.programs.nwc.equations import OwnEquation, with_true_derivatives
from mrca.programs.nwc.estimates import ASIDE, beside, estimates_text
from mrca.programs.nwc.job import Job
from mrca.programs.nwc.model import Model

_TOLERANCE = 1e-4  # lets a constant such as .4343 pass
_ROUND_OFF = 1e-10  # of the derivative's largest value


def wrong_derivatives(job: Job) -> Iterator[str]:
    """Yield a sentence for each derivative that is wrong."""
    if not (job.sound and isinstance(job.equation, OwnEquation)):
        return
    start = np.array(job.start, dtype=float)
    true_job = replace(job, equation=with_true_derivatives(job.equation))
    sentences: dict[int, str] = {}
    for theta in (start, beside(start)):
        with suppress(DeckError, ArithmeticError), PRECISE.running():
            point = PRECISE.each(PRECISE.number, theta.astype(object))
            written, true = (Model(one, PRECISE).at(point).astype(float) for one in (job, true_job))
            for k in range(1, len(true)):
                sizes = np.abs(true[k])
                excess = np.abs(written[k] - true[k]) - _TOLERANCE * sizes - _ROUND_OFF * sizes.max()
                if excess[worst := int(excess.argmax())] > 0 and k not in sentences:
                    sentences[k] = (
                        f"DFZ(I,{k}) in the job's source is not the derivative with respect to THETA({k}): "
                        f"for observation {worst + 1} at {estimates_text(theta)} it gives "
                        f"{written[k, worst]:.6g}, where the derivative is {true[k, worst]:.6g}"
                    )
    yield from (sentences[k] for k in sorted(sentences))


def why_no_derivatives(job: Job) -> str | None:
    """Say why differences cannot give the true derivatives. FUNCT must depend on THETA and X alone."""
    if not isinstance(job.equation, OwnEquation):
        return None
    with suppress(DeckError, ArithmeticError), IEEE.running():
        start, funct = np.array(job.start, dtype=float), job.equation.bind(IEEE, Model(job, IEEE).table)
        first = funct.at(start)[0]
        funct.at(start * (1 + ASIDE))
        if funct.changed:
            return f"FUNCT changes {funct.changed[0]}"
        if not np.array_equal(first, funct.at(start)[0]):
            return "FUNCT's values depend on its earlier calls"
    return None
