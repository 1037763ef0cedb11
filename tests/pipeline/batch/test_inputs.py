import os
from pathlib import Path

import pytest

from ocrfuse.config.job import Job
from ocrfuse.model.errors import UsageError
from ocrfuse.pipeline.batch.inputs import find_sources
from ocrfuse.pipeline.batch.plan import plan


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def tasks(files, pages, **settings):
    for file in map(Path, files.split()):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    return list(plan(Job(**settings), find_sources([Path(page) for page in pages.split()], Path("out"))))


@pytest.mark.parametrize(
    ("files", "pages", "names"),
    [
        ("s/p10.png s/p2.JPG s/x/p2.png s/.p.png s/notes.txt", "s", "p2 p10 x/p2"),
        ("a/p.png a/q.png b/p.png", "a b", "a/p a/q b/p"),
        ("a/p.png b/p.png", "a/p.png b/p.png", "a/p b/p"),
        ("s/p.png s/p.jpg", "s", "p-jpg p-png"),
        ("s/a/p.png s/b/p.png s/b/q.jpg", "s/**/*.png", "a/p b/p"),
        ("s[1]/p.png", "s[1]/*.png", "p"),
        ("s/p.png s/p.gt.txt", "s/p.gt.txt s/p.png", "p"),
        ("s/p.png", "s s/p.png s/../s/p.png", "p"),
        ("p.png out/q.png", ".", "p"),
        ("p.png q.pdf s/r.png", "", "p"),
        ("vol.db/p.png s/q.png", "vol.db s", "p q"),
    ],
)
def test_names(files, pages, names):
    assert [task.name for task in tasks(files, pages)] == names.split()


@pytest.mark.parametrize(
    ("files", "pages", "message"),
    [
        ("", "gone.png", "gone.png: no such file"),
        ("s/a.txt", "s", "s: holds no images"),
        ("", "", "no pages"),
        ("s/p.png s/P.png", "s", "would have the same result file"),
    ],
)
def test_refusals(files, pages, message):
    with pytest.raises(UsageError, match=message):
        tasks(files, pages)


def test_a_link_in_a_circle_is_not_followed():
    Path("s").mkdir()
    Path("s/again").symlink_to(".")
    assert [task.name for task in tasks("s/p.png", "s")] == ["p"]


def test_two_folders_of_one_name_are_two_documents():
    found = tasks("a/jpg/1.png a/jpg/2.png b/jpg/3.png", "a/jpg b/jpg")
    assert [(task.document, task.number) for task in found] == [("jpg", 1), ("jpg", 2), ("jpg-2", 1)]


def test_a_bare_name_pairs_only_with_the_one_scan_that_has_it():
    found = tasks("s/a/p.png s/b/p.png s/b/q.png old/p.txt old/q.txt", "s", vote_with="old")
    files = [task.existing["old"] for task in found]
    assert [file and file.path.name for file in files] == [
        None,
        None,
        "q.txt",
    ]


def test_what_looks_like_an_image_and_is_not_read_is_named(bench):
    image = bench.scan("p.png", 1).read_bytes()
    files = {"p.png.bak": image, "sub/0002": image, ".q.png": image, "raw.DNG": b"", "._raw.DNG": b""}
    for name, content in (files | {"._p.png": b"\0\5\x16\7", "notes.doc": b"BMW", "p.txt": b"text"}).items():
        (bench.scans / name).parent.mkdir(exist_ok=True)
        (bench.scans / name).write_bytes(content)
    os.mkfifo(bench.scans / "pipe")
    report = bench.run(["scans", "scans/p.png.bak"])
    assert ([page.name for page in report.pages], report.exit_code) == (["p", "p.png"], 0)
    assert bench.report()["passed_over"] == [
        {"input": "scans/.q.png", "reason": "it is hidden"},
        {"input": "scans/raw.DNG", "reason": ".dng files are not read"},
        {"input": "scans/sub/0002", "reason": "its name has no ending"},
    ]
    assert "scans/raw.DNG (.dng files are not read)" in report.notes[0]
    with pytest.raises(UsageError, match="holds no images; passed over scans/sub/0002"):
        bench.run("scans/sub")
