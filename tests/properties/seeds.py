"""The seeds of the properties' cases.

A property is a test with `@pytest.mark.parametrize("seed", seeds(n))`, so a failure has its seed in its name.

    MRCA_PROPERTY_CASES=2000 pytest tests/properties                           # a long run
    MRCA_PROPERTY_CASES=2000 MRCA_PROPERTY_SEED=50000 pytest tests/properties  # other cases
    MRCA_PROPERTY_CASES=1 MRCA_PROPERTY_SEED=50317 pytest tests/properties     # the case of one seed
"""

import os


def seeds(quick):
    """Consecutive seeds: `quick` of them, from 0, unless the environment gives their number or the first."""
    first = int(os.environ.get("MRCA_PROPERTY_SEED") or 0)
    return range(first, first + int(os.environ.get("MRCA_PROPERTY_CASES") or quick))
