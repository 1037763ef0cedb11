"""Whatever ends a run, the same command carries on."""

import os
import resource
import shutil
import signal

import pytest

from ocrfuse.model.errors import OutputError
from tests.bench import PATIENCE, results, statuses, wait_for

FORMATS = "alto,txt,pdf"


def test_kill_and_ctrl_c_leave_whole_files_no_process_and_the_same_results(bench):
    bench.pages(3)
    reference = bench.out.with_name("reference")
    bench.run(format=FORMATS, output=reference)
    expected = results(reference)
    for page, stop, status in [(2, signal.SIGKILL, -9), (3, signal.SIGINT, 130)]:
        bench.plan({"steady.read": {page: "hang"}})
        process = bench.start(
            *["-m", "ocrfuse", *bench.arguments(format=FORMATS)],
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
        )
        wait_for(lambda page=page: len(bench.calls("hang")) == page - 1)
        wait_for(lambda page=page: len(bench.report().get("pages", [])) == page - 1)
        with pytest.raises(OutputError, match="another ocrfuse is writing here"):
            bench.run()
        process.send_signal(stop)
        errors = process.communicate(timeout=PATIENCE)[1]
        assert (process.returncode, errors) == (status, "interrupted\n" * (stop == signal.SIGINT))
        assert bench.report()["state"] == ("stopped" if stop == signal.SIGINT else "running")
        wait_for(lambda: not bench.survivors())
        assert results(bench.out).items() < expected.items()
    bench.plan({})
    assert statuses(bench.run(format=FORMATS)) == ["skipped", "skipped", "done"]
    assert results(bench.out) == expected


def test_a_disk_that_takes_no_more_stops_the_run_with_no_partial_file(bench):
    bench.pages(2)
    # Room for the cache and the records, but not for ALTO. Writes then fail midway, as on a full disk.
    process = bench.start(
        *["-B", "-m", "ocrfuse", *bench.arguments(format="alto")],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1200, 1200)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    errors = process.communicate(timeout=PATIENCE)[1]
    assert errors == f"error: {bench.out}/p1.alto.xml: cannot be written: File too large\n"
    assert (process.returncode, results(bench.out)) == (5, {})
    assert statuses(bench.run(format="alto")) == ["done", "done"]


def test_only_what_changed_is_done_again(bench):
    bench.pages(3)
    bench.run()
    calls = bench.calls()
    assert statuses(bench.run(jobs=2, timeout=50, format="pdf,txt")) == ["skipped"] * 3
    assert bench.calls() == calls, "no engine is even loaded"

    bench.scan("p1.png", 4)
    (bench.out / "p2.txt").unlink()
    assert statuses(bench.run()) == ["done", "done", "skipped"]
    assert (bench.text("p1"), bench.text("p2")) == ("page four", "page two")

    assert statuses(bench.run(strategy="majority", format="hocr")) == ["done"] * 3
    assert bench.read() == [1, 2, 3, 4], "the readings came from the cache"

    assert statuses(bench.run(strategy="majority", format="hocr", force=True)) == ["done"] * 3
    assert bench.read()[4:] == [4, 2, 3]

    bench.run(set={"steady": {"says": "leaf"}})
    assert bench.text("p3") == "leaf three"


def test_a_moved_collection_is_finished_but_a_namesake_of_the_same_size_and_time_is_not(bench):
    first, second = bench.scan("a/p.bmp", 1), bench.scan("b/p.bmp", 2)
    shutil.copystat(first, second)
    bench.run(first)
    assert statuses(bench.run(second)) == ["done"]
    assert bench.text("p") == "page two"
    assert statuses(bench.run(second.parent.rename(bench.scans / "c"))) == ["skipped"]


def test_a_transcripts_reliability_is_learnt_on_the_first_pages_however_they_were_read(bench, monkeypatch):
    monkeypatch.setattr("ocrfuse.pipeline.batch.loop.FIRST_PAGES", 2)
    (model := bench.site / "model").mkdir()
    for scan, number in zip(bench.pages(4), ("one", "two", "three", "four"), strict=True):
        (model / f"{scan.stem}.txt").write_text(f"page {number}")

    def reliabilities(**settings):
        return [page.reliability["model"] for page in bench.run(vote_with=model, **settings).pages]

    first, second, third, fourth = whole = reliabilities(jobs=2)
    assert first == second < third == fourth
    for name in ("p2", "p4"):
        (bench.out / f"{name}.txt").unlink()
    assert reliabilities() == whole
