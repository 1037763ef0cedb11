"""A real scheduler and real worker processes, all on loopback."""

import json
import subprocess

import psutil
import pytest

from ocrfuse.model.errors import SetupError
from ocrfuse.pipeline.batch import cluster
from tests.bench import PATIENCE, results, wait_for

pytest.importorskip("distributed")

LOOPBACK = "--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"


def dask(bench, *arguments):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return bench.start("-m", "dask", *arguments, *LOOPBACK, cwd=bench.site, **quiet)


def test_a_run_outlives_a_worker_and_says_when_the_scheduler_is_lost(bench, monkeypatch):
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(bench.site))
    bench.pages(8)
    bench.scan("z/p.png", 9)
    bench.run(output="local", format="alto,pdf")
    (bench.site / "calls").write_text("")
    file = bench.site / "scheduler.json"
    scheduler = dask(bench, "scheduler", "--port=0", f"--scheduler-file={file}")
    wait_for(lambda: file.exists() and file.read_text().endswith("}"))
    address = json.loads(file.read_text())["address"]
    workers = [dask(bench, "worker", address, "--nthreads=1", "--no-nanny") for _ in range(2)]
    command = "-m", "ocrfuse", *bench.arguments(scheduler=address, jobs=3, format="alto,pdf", output="out")

    bench.plan({"steady.read": {2: "hang"}})
    run = bench.start(*command)
    wait_for(lambda: bench.calls("hang") and len(bench.calls("steady.load")) == 2)
    wait_for((bench.out / "z.pdf").exists)
    assert not (bench.out / "scans.pdf").exists()
    bench.plan({})
    stuck = psutil.Process(bench.calls("hang")[0]["parent"]).ppid()
    next(worker for worker in workers if worker.pid == stuck).kill()
    assert (run.communicate(timeout=PATIENCE)[1], run.returncode) == ("", 0)
    assert results(bench.out) == results(bench.out.with_name("local"))
    assert bench.read().count(2) == 2
    wait_for(lambda: not bench.survivors())

    bench.plan({"steady.read": dict.fromkeys(range(1, 9), "hang")})
    run = bench.start(*command, "--force")
    wait_for(lambda: len(bench.calls("hang")) == 2)
    scheduler.kill()
    errors = run.communicate(timeout=PATIENCE)[1]
    assert (errors, run.returncode) == (
        f"error: lost the scheduler at {address}; run the same command to carry on\n",
        3,
    )


def test_an_address_that_is_none(bench, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    bench.pages(1)
    with pytest.raises(SetupError, match="no Dask scheduler answers"):
        bench.run(scheduler="nonsense://127.0.0.1")
