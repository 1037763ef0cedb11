"""What users wrote for a release keeps working, and what they stored with it still opens.

The fixtures were written by the releases that they are named after. Never make them anew.
`release-0.1` is a run of one drawn page, its glyph classes, and in review one correction and another that
was undone. `release-0.3` is a run of a METS file with a small profile of version 2: a labelled page (layout
XML 3) with a corrected word and role (journal 2), and a table (layout XML 2).
These tests use the public surface only.
"""

import io
import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest
from PIL import Image

import ocrfuse

RELEASE = Path(__file__).with_name("fixtures") / "release-0.1"
PLACEHOLDER = '"/collection/'  # stands in the stored JSON for the folder's absolute path
CORRECTED = "The millhouse stands by the river\nand the miller sleeps there\n"


def working_copy(source, folder):
    for path in filter(Path.is_file, source.rglob("*")):
        data = path.read_bytes()
        if path.suffix == ".json":
            data = data.replace(PLACEHOLDER.encode(), f'"{folder}/'.encode())
        (copy := folder / path.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(data)
    return folder


@pytest.fixture
def folder(tmp_path):
    return working_copy(RELEASE, tmp_path / "copy")


def run_program(folder):
    """In a process of its own, which finds the plugin that lies beside it."""
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": path}
    done = subprocess.run([sys.executable, "program.py"], cwd=folder, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@contextmanager
def review(output):
    """Yields a function that gets a route of `ocrfuse review`."""
    command = [sys.executable, "-m", "ocrfuse", "review", "--no-browser", output.name]
    with subprocess.Popen(command, cwd=output.parent, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())
            assert address, "review did not start"

            def get(route):
                with build_opener(ProxyHandler({})).open(address[0] + route, timeout=60) as answer:
                    is_json = answer.headers.get_content_type() == "application/json"
                    return json.load(answer) if is_json else answer.read()

            yield get
        finally:
            server.terminate()
            server.communicate()
    assert server.returncode == 0


def check_review(output, words, scan):
    """Its one correction is the second of these words. Returns the glyph classes."""
    with review(output) as get:
        run, page = get("/api/run"), get("/api/pages/0")
        assert (run["pages"][0]["corrections"], run["unplaced"]) == (1, [])
        assert [word["text"] for word in page["words"][:3]] == words
        assert [word["checked"] for word in page["words"][:3]] == [False, True, False]
        with Image.open(scan) as original:
            assert Image.open(io.BytesIO(get("/api/pages/0/scan"))).size == original.size
        classes = get("/api/classes")["classes"]
        assert len(get("/api/classes/0")["members"]) == classes[0]["size"]
    return classes


def test_a_stored_run_opens_in_review_with_its_correction_and_its_glyph_classes(folder):
    classes = check_review(folder / "output", ["The", "millhouse", "stands"], folder / "scans/p1.png")
    assert (len(classes), classes[0]["label"], classes[0]["size"]) == (16, "e", 9)
    assert (folder / "output/p1.txt").read_text() == CORRECTED


def test_the_correction_survives_running_the_job_again(folder, monkeypatch):
    monkeypatch.chdir(folder)
    (folder / "output/p1.txt").unlink()  # so that the page is not skipped
    report = ocrfuse.run(config="job.yaml")
    assert [(page.name, page.status) for page in report.pages] == [("p1", "done")]
    assert (folder / "output/p1.txt").read_text() == CORRECTED


def test_a_program_and_a_plugin_keep_working(folder):
    run_program(folder)


def test_a_run_of_release_0_3_opens_whole_and_is_run_again_with_its_profile(tmp_path, monkeypatch):
    monkeypatch.chdir(working_copy(RELEASE.with_name("release-0.3"), tmp_path))

    def check_files():
        text, table = (ocrfuse.read(f"output/book/000{number}.layout.xml").pages[0] for number in (1, 2))
        assert (text.label, text.blocks[0].role, text.text + "\n") == ("xiv", "footnote", CORRECTED)
        cells = {
            (block.cell.row, block.cell.column): block.lines[0].text for block in table.blocks if block.cell
        }
        assert (len(cells), cells[0, 1], cells[2, 2]) == (9, "Rye", "96")

    check_files()
    with review(tmp_path / "output") as get:
        run, text, table = get("/api/run"), get("/api/pages/0"), get("/api/pages/1")
    assert ([page["corrections"] for page in run["pages"]], run["unplaced"]) == ([2, 0], [])
    assert (text["blocks"][0]["role"], text["words"][1]["text"]) == ("footnote", "millhouse")
    assert [len(row) for row in table["blocks"][0]["rows"]] == [3, 3, 3]
    report = ocrfuse.run(config="job.yaml", force=True)
    assert (report.exit_code, report.counts["done"]) == (0, 2)
    check_files()


def test_the_reference_run_and_program_of_release_0_3(shared, tmp_path):
    folder = working_copy(shared / "released/2a1f897", tmp_path / "copy")
    assert check_review(folder / "out", ["The", "barge", "left"], folder / "scans/p1.jpg")
    run_program(folder)


def test_the_reference_run_and_program_of_release_0_1(shared, tmp_path):
    folder = working_copy(shared / "released/880f0fa", tmp_path / "copy")
    classes = check_review(folder / "out", ["LE", "MOULINET", "DES"], folder / "scans/p1.jpg")
    assert (len(classes), classes[0]["size"]) == (122, 185)
    run_program(folder)
