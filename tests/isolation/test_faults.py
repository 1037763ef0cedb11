"""An engine that misbehaves costs only its own vote, on that page."""

import importlib
import os
import signal
from contextlib import closing

import pytest

import ocrfuse
from ocrfuse.isolation.remote import Remote
from ocrfuse.model.errors import EngineError
from tests.bench import PATIENCE, drawn, is_alive, statuses, wait_for

CAUSES = {
    "raise": "ZeroDivisionError",
    "segfault": "crashed (Segmentation fault",
    "killed": "lack of memory",
    "memory": "MemoryError",
    "exit": "gave up",
    "none": "TypeError",
    "too few": "0 readings for 1 lines",
    "nan": "not a probability",
}


def test_each_fault_degrades_one_page_and_the_next_run_asks_only_for_what_is_missing(bench):
    bench.pages(9)
    bench.plan({"moody.read": dict(enumerate(CAUSES, 1))})
    report = bench.run(engines="steady,moody")
    assert statuses(report) == ["degraded"] * 8 + ["done"]
    for page, cause in zip(report.pages, CAUSES.values(), strict=False):
        assert f"{page.name}.png: moody: " in page.error
        assert cause in page.error
        assert page.engines == ["steady"]
    assert (report.exit_code, bench.text("p2")) == (6, "page two")

    bench.plan({})
    report = bench.run(engines="steady,moody")
    assert statuses(report) == ["done"] * 8 + ["skipped"]
    assert {tuple(page.engines) for page in report.pages} == {("moody", "steady")}
    assert bench.read("steady") == list(range(1, 10))
    assert bench.survivors() == []


def test_a_hung_engine_is_ended_with_its_children(bench):
    bench.pages(2)
    bench.plan({"moody.read": {1: "hang"}})
    report = bench.run(engines="steady,moody", timeout=3)
    assert statuses(report) == ["degraded", "done"]
    assert "moody: no answer in 3 s" in report.pages[0].error
    wait_for(lambda: not bench.survivors())


def test_another_engine_stands_in_for_the_segmenter_and_a_page_fails_only_when_all_do(bench):
    bench.pages(4)
    bench.plan(
        {"moody.find": {1: "raise", 2: "raise"}, "steady.find": {2: "raise"}, "steady.read": {3: "raise"}}
    )
    report = bench.run(segmenter="moody")
    assert statuses(report) == ["degraded", "failed", "failed", "done"]
    assert sorted(path.name for path in bench.out.glob("*.txt")) == ["p1.txt", "p4.txt"]
    assert (bench.text("p1"), report.exit_code) == ("page one", 6)


def test_the_death_of_a_page_worker_costs_one_page(bench):
    bench.pages(2)
    bench.plan({"steady.read": {1: "kill worker"}})
    report = bench.run()
    assert statuses(report) == ["failed", "done"]
    assert "p1.png: killed" in report.pages[0].error
    wait_for(lambda: not bench.survivors())


def test_an_engine_that_keeps_growing_starts_afresh_and_loses_no_vote(bench):
    bench.pages(9)
    bench.plan({"moody.read": {7: "leak", 8: "leak"}})
    report = bench.run(engines="steady,moody")
    assert [(page.status, page.engines) for page in report.pages] == [("done", ["moody", "steady"])] * 9
    first, second = (call["pid"] for call in bench.calls("moody.load"))
    assert [call["pid"] for call in bench.calls("moody.read")] == [first] * 8 + [second]
    assert len(bench.calls("steady.load")) == 1
    assert bench.survivors() == []


def test_an_engine_that_freezes_between_requests_is_ended_though_it_takes_no_input():
    remote, page = Remote(importlib.import_module, "os"), bytes(10**6)  # more than a pipe holds
    with closing(remote):
        os.kill(frozen := remote.call("getpid"), signal.SIGSTOP)
        with pytest.raises(EngineError, match=r"no answer in 0\.3 s"):
            remote.call("fspath", page, timeout=0.3)
        assert not is_alive(frozen)
        assert remote.call("fspath", page, timeout=PATIENCE) == page


def test_an_engine_that_froze_while_idle_loses_its_vote_on_one_page(bench):
    page = drawn(1).resize((2400, 800))
    with ocrfuse.Recogniser(engines="steady", segmenter="moody", strategy="average", timeout=3) as recogniser:
        assert not recogniser.recognise(page).warnings
        os.kill(bench.calls("moody.load")[0]["pid"], signal.SIGSTOP)
        assert "moody: no answer in 3 s" in " ".join(recogniser.recognise(page).warnings)
        assert not recogniser.recognise(page).warnings
