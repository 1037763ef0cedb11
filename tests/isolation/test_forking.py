"""The command forks its workers and their engines. The other tests' process has threads, so it cannot."""

import sys
from pathlib import Path

import pytest

from tests.bench import wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


def test_forked_engines_fail_alone(bench):
    bench.pages(4)
    bench.plan({"moody.read": {1: "segfault", 3: "hang"}})
    run = bench.start("-m", "ocrfuse", *bench.arguments(engines="steady,moody", timeout=3, jobs=1))
    run.communicate()
    statuses = [page["status"] for page in bench.report()["pages"]]
    assert (run.returncode, statuses) == (6, ["degraded", "done", "degraded", "done"])
    wait_for(lambda: not bench.survivors())


def test_a_forked_engine_ends_when_the_command_is_killed(bench):
    bench.pages(1)
    bench.plan({"moody.read": {1: "hang"}})
    run = bench.start("-m", "ocrfuse", *bench.arguments(engines="steady,moody", jobs=1))
    wait_for(lambda: bench.calls("hang"))
    engine, command = bench.calls("hang")[0]["pid"], run.pid
    assert Path(f"/proc/{engine}/cmdline").read_bytes() == Path(f"/proc/{command}/cmdline").read_bytes()
    run.kill()
    wait_for(lambda: not bench.survivors())
