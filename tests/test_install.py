"""The wheel is whole, and works away from the checkout."""

import os
import subprocess
import sys
import zipfile
from importlib.metadata import distributions
from pathlib import Path

import pytest

import ocrfuse
from ocrfuse.testing import sample_page

ROOT = Path(__file__).parents[1]
CONFORMANCE = """
import ocrfuse.testing
from ocrfuse.engines.crnn import Crnn

class TestCrnn(ocrfuse.testing.EngineContract):
    engine = Crnn

def test_origin():
    assert ocrfuse.testing.__file__.startswith({site!r})
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The unpacked wheel."""
    pytest.importorskip("hatchling")
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def python(site, folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(site)}
    answer = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert answer.returncode == 0, answer.stdout + answer.stderr
    return answer.stdout


def package_files(root):
    files = (path.relative_to(root) for path in root.glob("ocrfuse/**/[!.]*") if path.is_file())
    return {file.as_posix() for file in files if "__pycache__" not in file.parts}


def test_the_wheel_holds_every_file_of_the_package_and_nothing_else(site):
    assert package_files(site) == package_files(ROOT)
    assert package_files(site) >= {
        "ocrfuse/data/print.safetensors",
        "ocrfuse/formats/layout.xsd",
        "ocrfuse/py.typed",
        "ocrfuse/quality/evaluation/templates/report.html",
    }
    assert [path.name for path in site.iterdir() if path.suffix != ".dist-info"] == ["ocrfuse"]


def test_pytorch_comes_only_with_an_extra(site):
    (distribution,) = distributions(path=[str(site)])
    base = [requirement for requirement in distribution.requires if "extra ==" not in requirement]
    assert base and not [name for name in base if name.startswith(("torch", "kraken", "easyocr"))]


def test_the_wheel_carries_its_licence_and_the_credits(site):
    (distribution,) = distributions(path=[str(site)])
    assert distribution.metadata["License-Expression"] == "Apache-2.0"
    assert "Apache License" in distribution.read_text("licenses/LICENSE")
    assert "print.safetensors" in distribution.read_text("licenses/docs/credits.md")


def test_the_wheel_reads_a_page_in_an_empty_folder(site, tmp_path):
    page = sample_page()
    page.save(tmp_path / "page.png")
    python(site, tmp_path, "-m", "ocrfuse", "run")
    assert ocrfuse.read(tmp_path / "out/page.alto.xml").text == page.text


def test_the_conformance_test_runs_from_the_wheel(site, tmp_path):
    (tmp_path / "test_mine.py").write_text(CONFORMANCE.format(site=str(site)))
    assert "5 passed" in python(site, tmp_path, "-m", "pytest")
