import os
from pathlib import Path

import pytest
from hypothesis import settings

from mrca.__main__ import tune_process

tune_process()
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Start with the tests of recovery, which are the longest, so that no core is left idle at the end."""
    items.sort(key=lambda item: item.path.parent.name != "recovery")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Pages that the tests read stay out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MRCA_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def reference():
    """The folder with manuals/ and strd/, which are not part of the project."""
    folder = os.environ.get("MRCA_REFERENCE_DATA")
    if not folder:
        pytest.skip("MRCA_REFERENCE_DATA is not set")
    return Path(folder).resolve()
