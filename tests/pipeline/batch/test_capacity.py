"""The kernel's files are drawn in a folder, as each kind of host shows them."""

import os
from types import SimpleNamespace

import pytest

from ocrfuse.pipeline.batch import capacity

GB = 2**30
MACHINE = 64, 256 * GB
V2 = "30 23 0:26 / {}/v2 rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"
V1 = """33 32 0:30 {root} {{0}}/cpu\\040acct rw - cgroup cgroup rw,cpu,cpuacct
35 32 0:32 {root} {{0}}/cpuset rw - cgroup cgroup rw,cpuset
36 32 0:33 {root} {{0}}/memory rw master:9 - cgroup cgroup rw,memory
42 32 0:39 / {{0}}/unified rw - cgroup2 cgroup2 rw"""
IN_V1 = "4:memory:/jobs/7\n3:cpuset:/\n2:cpu,cpuacct:/jobs/7\n0::/"
UNLIMITED = "9223372036854771712"


@pytest.fixture
def host(tmp_path, monkeypatch):
    monkeypatch.setattr(capacity, "PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(MACHINE[0]), raising=False)
    monkeypatch.setattr(capacity.psutil, "virtual_memory", lambda: SimpleNamespace(available=MACHINE[1]))
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)

    def measure(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n".format(tmp_path))
        return capacity.cores(), capacity.free_bytes()

    return measure


def test_version_2_takes_the_tightest_of_the_nested_groups(host):
    files = {"mountinfo": V2, "cgroup": "0::/a/b/c", "v2/a/b/c/cpu.max": "max 100000"}
    assert host(files | {"v2/a/b/c/memory.max": "max", "v2/other/cpu.max": "1000 100000"}) == MACHINE
    assert host({"v2/a/cpu.max": "250000 100000", "v2/a/b/cpu.max": "800000 100000"})[0] == 3
    assert host({"v2/a/memory.max": 8 * GB, "v2/a/b/memory.high": 6 * GB})[1] == 6 * GB
    stat = f"anon {4 * GB}\nactive_file {GB}\ninactive_file {2 * GB}"
    assert host({"v2/a/memory.current": 7 * GB, "v2/a/memory.stat": stat})[1] == 4 * GB


def test_a_container_sees_its_own_group_as_the_root(host):
    files = {"mountinfo": V2, "cgroup": "0::/", "v2/cpu.max": "50000 100000", "v2/memory.max": GB}
    assert host(files) == (1, GB)


def test_version_1_takes_the_tightest_of_the_nested_groups(host):
    files = {"mountinfo": V1.format(root="/"), "cgroup": IN_V1}
    files |= {"cpu acct/jobs/7/cpu.cfs_quota_us": -1, "cpu acct/jobs/7/cpu.cfs_period_us": 100000}
    assert host(files | {"memory/jobs/7/memory.limit_in_bytes": UNLIMITED}) == MACHINE
    files = {"cpu acct/jobs/cpu.cfs_quota_us": 200000, "cpu acct/jobs/cpu.cfs_period_us": 50000}
    files |= {"memory/jobs/memory.limit_in_bytes": 8 * GB, "memory/jobs/memory.usage_in_bytes": 3 * GB}
    assert host(files | {"memory/jobs/memory.stat": f"inactive_file 0\ntotal_inactive_file {GB}"}) == (
        4,
        6 * GB,
    )


def test_version_1_in_a_container_that_has_only_its_own_group_mounted(host):
    files = {"mountinfo": V1.format(root="/jobs/7"), "cgroup": IN_V1}
    files |= {"cpu acct/cpu.cfs_quota_us": 200000, "cpu acct/cpu.cfs_period_us": 100000}
    files |= {
        "memory/memory.limit_in_bytes": UNLIMITED,
        "memory/memory.stat": f"hierarchical_memory_limit {GB}",
    }
    assert host(files) == (2, GB)


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ("", MACHINE),
        ("CPUS_PER_TASK=4 CPUS_ON_NODE=8 MEM_PER_CPU=1024", (4, 4 * GB)),
        ("CPUS_ON_NODE=8 MEM_PER_NODE=2048", (8, 2 * GB)),
        ("CPUS_ON_NODE=8 MEM_PER_NODE=8192 STEP_TASKS_PER_NODE=4(x16),3", (2, 2 * GB)),
        ("CPUS_PER_TASK=many CPUS_ON_NODE=128 MEM_PER_NODE=0", MACHINE),
    ],
)
def test_slurm_s_allocation(host, monkeypatch, variables, expected):
    for variable in variables.split():
        monkeypatch.setenv(*f"SLURM_{variable}".split("="))
    assert host({}) == expected
