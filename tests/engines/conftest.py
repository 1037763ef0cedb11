import os

import pytest
from click.testing import CliRunner

from ocrfuse.cli import main
from ocrfuse.testing import sample_page

# htrmopo reads these when it is imported. No client speaks this scheme, so no test of the
# whole suite can reach the real model repository.
os.environ["MODEL_REPO_OAI_URL"] = os.environ["MODEL_REPO_URL"] = "offline://"


@pytest.fixture(scope="module", autouse=True)
def no_models_of_the_user(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for variable in ("XDG_DATA_HOME", "XDG_CACHE_HOME", "EASYOCR_MODULE_PATH"):
            patch.setenv(variable, str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture
def run(tmp_path):
    """`ocrfuse run` on the sample page, writing to `tmp_path / "out"`."""
    sample_page().save(tmp_path / "page.png")
    start = ["run", str(tmp_path / "page.png"), "-o", str(tmp_path / "out")]
    return lambda *flags: CliRunner().invoke(main, [*start, *map(str, flags)], catch_exceptions=False)
