import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.bench import bench
from tests.server import server

__all__ = ["bench", "server"]

settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("quick")

# htrmopo reads these when it is imported. No client speaks this scheme, so no test can reach the real
# model repository.
os.environ["MODEL_REPO_OAI_URL"] = os.environ["MODEL_REPO_URL"] = "offline://"

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """What an earlier state of the code left in the user's cache must not stand in for this one's work."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party reference data, which is kept beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the reference data (../shared) is absent")
    return SHARED
