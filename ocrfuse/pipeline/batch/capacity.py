"""The cores and memory that this process may use: in a container or a SLURM job, not the whole machine's."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import psutil

PROCESS = Path("/proc/self")
_MEBIBYTE = 2**20  # SLURM's unit


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([usable, *_cgroup_cores(), *_slurm_cores()])


def free_bytes() -> int:
    return max(min([psutil.virtual_memory().available, *_cgroup_bytes(), *_slurm_bytes()]), 0)


def _cgroup_cores() -> Iterator[int]:
    for group in _cgroups("cpu"):
        match _numbers(group, "cpu.max") or _numbers(group, "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period] if quota > 0 and period > 0:  # version 1 writes -1 for no limit
                yield math.ceil(quota / period)


def _cgroup_bytes() -> Iterator[int]:
    """Each limit, less what its group holds already. The kernel gives cached files up when it must."""
    for group in _cgroups("memory"):
        stat = {key: int(n) for key, n in re.findall(r"^(\w+) (\d+)$", _text(group / "memory.stat"), re.M)}
        cached = sum(
            stat.get(f"total_{kind}", stat.get(kind, 0)) for kind in ("active_file", "inactive_file")
        )
        used = max(sum(_numbers(group, "memory.current", "memory.usage_in_bytes")) - cached, 0)
        limits = _numbers(group, "memory.max", "memory.high", "memory.limit_in_bytes")
        # In version 1, this tells of the groups above a container, which it cannot see.
        limits += [stat[key] for key in stat.keys() & {"hierarchical_memory_limit"}]
        yield from (limit - used for limit in limits)


def _cgroups(controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of those above it, whose limits all apply."""
    own: dict[str, PurePosixPath] = {}  # by controller; version 2 names none
    for names, path in re.findall(r"^\d+:([^:\n]*):(.+)$", _text(PROCESS / "cgroup"), re.M):
        own |= dict.fromkeys(names.split(","), PurePosixPath(path))
    mounts = r"^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S* (\S+)$"
    for root, point, kind, options in re.findall(mounts, _text(PROCESS / "mountinfo"), re.M):
        if kind == "cgroup" and controller not in options.split(","):
            continue
        if (path := own.get(controller if kind == "cgroup" else "")) is None:
            continue
        # A container may have just its own group mounted, and still be told the host's name for it.
        root = _unescaped(root)
        inner = path.relative_to(root) if path.is_relative_to(root) else PurePosixPath()
        yield from (Path(_unescaped(point), part) for part in (inner, *inner.parents))


def _slurm_cores() -> Iterator[int]:
    """Not every cluster enforces an allocation with control groups."""
    if count := _variable("SLURM_CPUS_PER_TASK"):
        yield count
    if count := _variable("SLURM_CPUS_ON_NODE"):
        yield max(count // _slurm_tasks(), 1)


def _slurm_bytes() -> Iterator[int]:
    if size := _variable("SLURM_MEM_PER_NODE"):  # 0 stands for all of it
        yield size * _MEBIBYTE // _slurm_tasks()
    if size := _variable("SLURM_MEM_PER_CPU"):
        yield size * _MEBIBYTE * min(_slurm_cores(), default=1)


def _slurm_tasks() -> int:
    """Those that `srun` has started on a node, which share its allocation. It is written as `4(x2),3`."""
    counts = re.findall(r"(?:^|,)([0-9]+)", os.environ.get("SLURM_STEP_TASKS_PER_NODE", ""))
    return max([1, *map(int, counts)])


def _variable(name: str) -> int:
    value = os.environ.get(name, "")
    return int(value) if value.isdecimal() else 0


def _numbers(group: Path, *names: str) -> list[int]:
    """Those in the files that exist. `max`, which means no limit, is left out."""
    return [int(number) for name in names for number in re.findall(r"-?[0-9]+", _text(group / name))]


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), path)


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""
