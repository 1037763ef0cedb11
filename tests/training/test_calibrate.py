import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import ocrfuse
from ocrfuse.cli import main

SAMPLES = Path(__file__).parents[2] / "corpora/samples"


def calibrate(truth, target):
    return CliRunner().invoke(
        main,
        [
            "calibrate",
            "--truth",
            str(truth),
            "-o",
            str(target),
            "--lang",
            "fr,en",
            "--engines",
            "tesseract,crnn",
        ],
    )


def test_a_profile_is_fitted_reported_and_used(tmp_path):
    result = calibrate(SAMPLES, tmp_path / "house.json")
    assert result.exit_code == 0, result.output
    about = json.loads((tmp_path / "house.json").read_bytes())["about"]
    assert sorted(trial["engines"] for trial in about["subsets"]) == [
        ["crnn"],
        ["crnn", "tesseract"],
        ["tesseract"],
    ]
    assert all(trial["seconds"] > 0 for trial in about["subsets"])
    assert about["bnf_coefficient"] == pytest.approx(1, abs=0.1)
    ocrfuse.run(SAMPLES / "en", output=tmp_path / "out", engines="crnn", profile=tmp_path / "house.json")
    assert "house.json" in ocrfuse.read(tmp_path / "out/page.alto.xml").steps[-1].settings


def test_one_page_is_too_few(tmp_path):
    result = calibrate(SAMPLES / "en", tmp_path / "house.json")
    assert (result.exit_code, "at least 2 pages" in result.stderr) == (4, True)


def test_another_file_is_not_overwritten(tmp_path):
    notes = Path(shutil.copy(SAMPLES / "en/page.gt.txt", tmp_path))
    assert calibrate(SAMPLES, notes).exit_code == 5
    assert notes.read_bytes() == (SAMPLES / "en/page.gt.txt").read_bytes()
