import pytest
from click.testing import CliRunner

from ocrfuse.cli import main
from ocrfuse.testing import sample_page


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
