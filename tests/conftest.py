from pathlib import Path

import cv2
import pytest
from hypothesis import settings

from mission.warm_up import warm_up

SHARED = Path(__file__).parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
cv2.setNumThreads(1)


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("needs the recordings, the canyon and the referee in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def compiled():
    """For tests that start the program, and wait for it only so long."""
    warm_up()


@pytest.fixture
def write(tmp_path):
    def write(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write
