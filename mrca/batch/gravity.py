"""The order in which a batch's decks deserve a look."""

import math

from mrca.batch.rows import SAME_IN_PART, Row

WORST_FIRST = (
    "failed",
    "wrong",
    "different",
    "unreadable",
    "inconclusive",
    "doubtful",
    SAME_IN_PART,
    "no printout",
)


def by_gravity(row: Row) -> list[float]:
    """Return a sort key that puts bad coefficients and changed decisions first.

    Wrong statistics come late, since some programs' formulas spoil them in nearly every run.
    """
    digits = math.inf if row.coefficient_digits is None else row.coefficient_digits
    is_poor = row.coefficients == "doubtful" and row.outcome != "failed"
    words = (row.outcome, row.qualified_verdict)
    return [
        row.coefficients != "wrong",
        row.decisions != "wrong",
        not is_poor,
        digits if is_poor else 0,
        *(word not in words for word in WORST_FIRST[: WORST_FIRST.index("doubtful")]),
        *(word not in (row.audit, *words) for word in WORST_FIRST),
    ]
