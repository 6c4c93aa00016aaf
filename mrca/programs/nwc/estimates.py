"""What the checks and messages share in handling a set of estimates."""

import numpy as np

from mrca.foundation.decimals import Array

ASIDE = 0.0137


def beside(theta: Array) -> Array:
    """Return a nearby point, since round or equal estimates can hide a mistake in a formula."""
    point: Array = theta * (1 + ASIDE * np.arange(1, len(theta) + 1))
    return point


def estimates_text(theta: Array) -> str:
    return "THETA = " + ", ".join(f"{float(value):.6g}" for value in theta)
