import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from lxml import html

from ocrfuse.cli import main
from ocrfuse.quality.evaluation import PROFILES

FIRST = "the ferry left at six\nwith barley in her hold"
SECOND = "nobody saw the yellow fog"


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"truth/p1.gt.txt": FIRST, "truth/p2.gt.txt": SECOND})
    write({"out/p1.txt": FIRST.replace("six", "slx"), "out/p2.txt": SECOND})


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def write_misread(folder, letter):
    write({f"{folder}/p1.txt": FIRST.replace(letter, "#"), f"{folder}/p2.txt": SECOND.replace(letter, "#")})


def run(*arguments, truth="truth"):
    return CliRunner().invoke(main, ["eval", "--truth", truth, *arguments], catch_exceptions=False)


def figures(*arguments, truth="truth"):
    return json.loads(run(*arguments, "--json", truth=truth).stdout)


def test_tables():
    result = run("out", "--pages")
    rows = [line.split() for line in result.stdout.splitlines()]
    assert (result.exit_code, result.stderr) == (0, "")
    assert ["CER", "1.43%"] in rows
    assert ["1", "i", "→", "l", "×1"] in rows
    assert ["p1", "2.22%", "10.00%", "2.22%", "10.00%", "0.00%"] in rows


def test_the_keys_of_the_json():
    summary = figures("out")
    (output,) = summary["outputs"]
    assert (list(summary), summary["version"]) == (["version", "truth", "profile", "outputs", "problems"], 1)
    assert list(output) == [
        *("name", "path", "pooled", "gain", "pages", "classes", "characters", "confusions"),
        *("rates", "reject_curve", "segmentation"),
    ]
    assert list(output["pooled"]) == [
        "cer",
        "wer",
        "cer_as_written",
        "wer_as_written",
        "extra",
        "word_accuracy",
    ]
    assert list(output["pooled"]["cer"]) == ["count", "total", "rate", "interval"]
    assert output["pages"]["p1"]["wer"] == {"count": 1, "total": 10, "rate": 0.1}
    assert output["characters"]["i"] == {"count": 2, "total": 3, "rate": 2 / 3}
    assert output["segmentation"]["horizontal_merges"] is None


def test_kept_engines_are_scored_and_the_gain_is_over_the_best():
    write_misread("out/engines/poor", "e")
    write_misread("out/engines/fair", "f")
    outputs = figures("out")["outputs"]
    assert [output["name"] for output in outputs] == ["out", "out/fair", "out/poor"]
    assert (outputs[0]["gain"]["over"], outputs[0]["gain"]["rate"]) == ("out/fair", pytest.approx(2 / 3))
    assert "out has 66.7% fewer character errors than out/fair" in run("out").stdout


def test_the_first_output_is_set_against_the_best_of_the_others():
    write_misread("poor", "e")
    write_misread("fair", "f")
    assert "fair has 200.0% more character errors than out" in run("fair", "poor", "out").stdout


def test_a_perfect_rival_leaves_no_gain():
    assert "truth, which has no character errors" in run("out", "truth").stdout


def test_transcriptions_and_ocr_may_share_a_folder():
    write({"truth/p1.txt": FIRST.replace("six", "slx"), "truth/p2.txt": SECOND})
    assert figures("truth")["outputs"][0]["pooled"]["cer"]["count"] == 1


@pytest.mark.parametrize(
    ("truth", "output"),
    [("truth/p1.gt.txt", "other.txt"), ("truth/p1.gt.txt", "out"), ("truth", "out/p1.txt")],
)
def test_a_file_selects_its_page(truth, output):
    write({"other.txt": FIRST.replace("six", "slx")})
    summary = figures(output, truth=truth)
    assert {name: page["cer"]["count"] for name, page in summary["outputs"][0]["pages"].items()} == {"p1": 1}
    assert summary["problems"] == []


def test_missing_unpaired_and_empty_files_are_reported_and_lost_pages_count():
    write({"partial/p1.txt": "", "partial/p9.txt": "stray"})
    result = run("partial", "--json", "--html", "report.html")
    summary = json.loads(result.stdout)
    assert [problem["kind"] for problem in summary["problems"]] == ["unpaired", "empty", "missing"]
    assert summary["outputs"][0]["pooled"]["cer"]["rate"] == 1
    assert result.stderr.count("warning: partial") == 3
    assert len(html.parse("report.html").xpath("//details[contains(@class, 'problems')]//li")) == 3


def test_a_blank_truth_has_no_rates():
    write({"blank.txt": "\n"})
    result = run("out/p1.txt", "--html", "report.html", truth="blank.txt")
    assert ["CER", "–"] in [line.split() for line in result.stdout.splitlines()]
    assert "blank.txt: holds no text" in result.stderr


def test_documents_of_several_pages():
    write({"book.txt": f"{FIRST}\f{SECOND}", "whole.txt": f"{FIRST}\n{SECOND}", "short.txt": FIRST})
    summary = figures("short.txt", truth="book.txt")
    assert [page["cer"]["rate"] for page in summary["outputs"][0]["pages"].values()] == [0, 1]
    assert summary["problems"][0]["kind"] == "page_count"
    assert figures("book.txt", truth="whole.txt")["outputs"][0]["pooled"]["cer"]["rate"] == 0


def test_confidences_give_a_curve_and_obey_the_threshold():
    strings = '<String CONTENT="yellow" WC="0.9"/><String CONTENT="f0g" WC="0.6"/>'
    page = f"<Page><PrintSpace><TextBlock><TextLine>{strings}</TextLine></TextBlock></PrintSpace></Page>"
    write({"a.xml": f"<alto><Layout>{page}</Layout></alto>", "a.txt": "yellow fog"})
    (output,) = figures("a.xml", "--reject-below", "0.7", "--html", "report.html", truth="a.txt")["outputs"]
    assert (output["rates"]["error"], output["rates"]["reject"]) == (0, 0.4)
    assert len(html.parse("report.html").xpath("//polyline")) == 1


def test_the_report_sets_differences_side_by_side():
    write_misread("fair", "x")
    run("out", "fair", "--html", "report.html")
    (row,) = html.parse("report.html").xpath("//table[@class='diff']/tbody/tr[not(@class)]")
    assert row.xpath("td/span[@class='characters']/ins/text()") == ["l", "#"]
    assert row.xpath("td/span[@class='words']/ins/text()") == ["slx", "si#"]


def test_users_text_stays_text():
    name, text = "[red]<img src=x>\x1b[2J", "<script>alert(1)</script> [/b] fog"
    write(
        {f"{name}/{name}.txt": text.replace("fog", "f\x1bg"), f"t/{name}.gt.txt": text, "t/\x1b.gt.txt": "a"}
    )
    result = run(name, "--pages", "--html", "report.html", truth="t")
    assert "[red]<img src=x>\\x1b[2J" in result.stdout
    assert "\x1b" not in result.output
    report = html.parse("report.html").getroot()
    assert report.xpath("//script | //*[@src or @href]") == []
    assert text in report.text_content()


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["nowhere"], 4, "nowhere: no such file or folder"),
        (["broken"], 4, "p1.xml"),
        (["images"], 4, "images: the folder holds no OCR"),
        (["unrelated"], 4, "unrelated: no page has the name"),
        (["out", "./out"], 2, "given twice"),
        (["out", "--profile", "lax"], 2, "choose from lenient, strict"),
        (["out", "--reject-below", "nan"], 2, "from 0 to 1"),
        (["out", "--html", "out/p1.txt"], 2, "ends in .html"),
        (["out", "--html", "out/p1.txt/report.html"], 5, "cannot be written"),
    ],
)
def test_bad_input_gets_a_message(arguments, code, message):
    write({"broken/p1.xml": "<alto><Layout>", "images/p1.jpg": "", "unrelated/q.txt": "fog"})
    result = run(*arguments)
    assert result.exit_code == code
    assert message in result.stderr


def test_the_help_names_every_profile():
    assert all(name in run("--help").stdout for name in PROFILES)
