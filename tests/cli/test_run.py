import re
import shutil
from pathlib import Path

import pypdfium2
import pytest
from click.testing import CliRunner
from rapidfuzz.distance import Levenshtein

from ocrfuse.cli import _progress, main, run
from ocrfuse.config.job import Job
from ocrfuse.runfolder.report import PageReport, Report

SAMPLE = Path(__file__).parents[2] / "corpora/samples/en"


def invoke(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")
def test_the_default_engines_read_the_sample_into_a_searchable_pdf(tmp_path):
    result = invoke("run", SAMPLE, "--format", "txt,pdf", "-o", tmp_path)
    assert (result.exit_code, result.stderr) == (0, "")
    assert "1 written" in result.stdout
    assert "Whole documents: en.pdf" in result.stdout
    truth, text = (path.read_text().split() for path in (SAMPLE / "page.gt.txt", tmp_path / "page.txt"))
    assert Levenshtein.normalized_distance(" ".join(truth), " ".join(text)) < 0.05
    assert "northern bank" in pypdfium2.PdfDocument(tmp_path / "en.pdf")[0].get_textpage().get_text_range()


def test_ocrfuse_yaml_is_run_and_a_corrupt_image_gets_one_line(bench, capfd):
    bench.pages(1)
    (bench.scans / "p0.png").write_bytes(b"")
    Path("ocrfuse.yaml").write_text("pages: scans\nengines: steady\nsegmenter: steady\nformat: hocr\njobs: 1")
    result = invoke("run", "--format", "txt")
    assert (result.exit_code, result.stderr) == (4, "error: scans/p0.png: the file is empty\n")
    assert "1 written, 1 failed" in result.stdout
    assert (bench.text("p1"), list(bench.out.glob("*.hocr"))) == ("page one", [])
    assert capfd.readouterr() == ("", ""), "the engines' own output is kept quiet"


def test_a_long_run_without_a_terminal_logs_its_progress(bench, monkeypatch):
    bench.pages(1)
    assert invoke(*bench.arguments()).stderr == ""
    monkeypatch.setattr(_progress, "_LOG_EVERY", 0)
    shutil.copy(bench.scans / "p1.png", bench.scans / "p2.png")
    assert re.sub(r"(?m)^\d{4}-\d\d-\d\d \d\d:\d\d ", "TIME ", invoke(*bench.arguments()).stderr) == (
        "TIME 1 of at least 2 pages: 1 already finished\n"
        "TIME 2 of at least 2 pages: 1 written, 1 already finished\n"
    )


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        (["gone.png"], 2, "gone.png: no such file"),
        (["--config", "gone.yaml"], 2, "gone.yaml: No such file"),
        (["--jobs", "0"], 2, "--jobs: jobs cannot be '0'"),
        (["--set", "steady"], 2, "ENGINE.OPTION=VALUE"),
        (["--engines", "absent"], 3, "pip install absent"),
        (["x" * 300], 4, "File name too long"),
        (["-o", "scans/p1.png/out"], 5, "cannot be written"),
    ],
)
def test_exit_codes(bench, flags, code, message):
    bench.pages(1)
    result = invoke(*bench.arguments(), *flags)
    assert (result.exit_code, result.stderr.count("\n")) == (code, 1)
    assert message in result.stderr


def test_flags_and_keys_are_the_same():
    assert {flag.name for flag in run.command.params} - {"config"} == Job.model_fields.keys() - {"version"}


def test_the_summary_names_the_pages_whose_order_is_doubtful_the_least_sure_first():
    confidences = {"sure": 0.5, "unsure": 0.4, "blank": None, "lost": 0.1}
    pages = [
        PageReport(name, name, "book", words=9, estimated_accuracy=0.9, layout_confidence=confidence)
        for name, confidence in confidences.items()
    ]
    assert "The reading order is doubtful on: lost, unsure" in _progress._summary(
        Report(Path("out"), pages), Job()
    )
