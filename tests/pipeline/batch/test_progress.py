"""Documents and the report are written as the run goes, not at its end."""

from types import SimpleNamespace

from ocrfuse.runfolder import report_writer
from ocrfuse.runfolder.report import Report
from tests.bench import drawn, statuses, wait_for

FORMATS = "pdf,tei,md,bnf"


def documents(bench):
    return {path.name for path in bench.out.glob("*.*") if path.name not in (".ocrfuse", "report.json")}


def files_of(*names):
    return {name + suffix for name in names for suffix in (".pdf", ".tei.xml", ".md", ".bnf")}


def test_a_document_waits_for_its_own_pages_and_no_others(bench):
    # The pages of `a` stand on both sides of a subfolder, and `b` ends in a document of its own.
    for number, name in enumerate(["a/1.png", "a/2/p.png", "a/3.png", "b/1.png"], 1):
        bench.scan(name, number)
    drawn(5).save(bench.scans / "b/2.tif", save_all=True, append_images=[drawn(6)])
    bench.plan({"steady.read": {1: "hang"}})
    run = bench.start("-m", "ocrfuse", *bench.arguments(format=FORMATS, jobs=2))
    wait_for(lambda: sum(bool(d["outputs"]) for d in bench.report().get("documents", [])) == 3)
    report = bench.report()
    assert (report["state"], report["counts"]["done"]) == ("running", 5)
    assert [page["name"] for page in report["pages"]] == ["a/2/p", "a/3", "b/1", "b/2-0001", "b/2-0002"]
    assert documents(bench) == files_of("b")
    assert (bench.out / "a/2.md").read_text() == "page two\n"
    run.kill()
    run.wait()

    # On resuming, a document whose pages are all finished does not wait either.
    (bench.out / "b.pdf").unlink()
    run = bench.start("-m", "ocrfuse", *bench.arguments(format=FORMATS))
    wait_for((bench.out / "b.pdf").exists)
    assert documents(bench) == files_of("b")
    run.kill()
    run.wait()

    bench.plan({})
    assert statuses(bench.run(format=FORMATS)) == ["done"] + ["skipped"] * 5
    assert (documents(bench), bench.report()["state"]) == (files_of("a", "b"), "finished")
    assert (bench.out / "a.md").read_text().split() == ["page", "one", "page", "three"]


def test_the_report_takes_a_fixed_share_of_a_run_of_any_length(tmp_path, monkeypatch):
    """On a simulated clock: a page ends every 10 ms, and a write takes 20 microseconds for each."""
    clock = SimpleNamespace(now=0.0, writing=0.0, writes=0)
    monkeypatch.setattr(report_writer, "time", SimpleNamespace(monotonic=lambda: clock.now))

    def save(*_):
        cost = clock.now / 0.01 * 20e-6
        clock.now, clock.writing, clock.writes = clock.now + cost, clock.writing + cost, clock.writes + 1

    def wait(seconds):
        clock.now, writer._is_stale = clock.now + seconds, True
        return clock.now > 100_000 * 0.01

    writer = report_writer.ReportWriter(SimpleNamespace(save=save), lambda: Report(tmp_path))
    monkeypatch.setattr(writer._ended, "wait", wait)
    writer._keep_up()
    assert clock.writes > 30
    assert clock.writing < 0.03 * clock.now
