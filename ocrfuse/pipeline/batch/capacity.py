"""The cores and memory that this process may use, which in a container are fewer than the machine's."""

import math
import os
from pathlib import Path

import psutil

CONTROL_GROUP = Path("/sys/fs/cgroup")


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quota = _limit("cpu.max")
    return min(count, math.ceil(quota[0] / quota[1])) if quota else count


def free_bytes() -> int:
    return min([psutil.virtual_memory().available, *_limit("memory.max")])


def _limit(name: str) -> list[int]:
    try:
        return [int(number) for number in (CONTROL_GROUP / name).read_text().split()]
    except (OSError, ValueError):  # no control group, or "max"
        return []
