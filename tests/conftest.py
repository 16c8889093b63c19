from pathlib import Path

import pytest

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"


@pytest.fixture
def reference():
    """The folder of public networks with known answers, which is not part of the project."""
    if not REFERENCE.is_dir():
        pytest.skip("the reference data is not in ../shared/reference")
    return REFERENCE
