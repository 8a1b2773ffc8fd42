import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of other people's data, which is not part of the project."""
    folder = os.environ.get("BURSTBENCH_REFERENCE_DATA")
    if not folder:
        pytest.skip("BURSTBENCH_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder)
