"""Pairs the pages of `ocrfuse fuse`, which had no scans, with the scans that an operator names."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from ocrfuse.config.job import Job
from ocrfuse.model.errors import UsageError
from ocrfuse.pipeline.batch.inputs import find_sources, folded
from ocrfuse.pipeline.batch.plan import Task, plan
from ocrfuse.runfolder.documents import StoredPage


def pair_scans(names: Sequence[str], scans: Path, output: Path) -> dict[str, StoredPage]:
    """A scan has the name that `run` would give its results. Folders count only where names repeat."""
    tasks = list(plan(Job.model_validate({}), find_sources([scans], output)))
    by_path = {folded(task.name): task for task in tasks}
    by_name: dict[str, list[Task]] = {}
    for task in tasks:
        # `p1.jpg` beside `p1.tif` is named `p1-jpg`, and the first page of `book.pdf` may be `book`.
        for key in {_bare(task.name), *[folded(task.path.stem)] * (task.index == 0)}:
            by_name.setdefault(key, []).append(task)
    repeats = Counter(map(_bare, names))

    def scan_of(name: str) -> Task | None:
        if scans.is_file() and len(names) == len(tasks) == 1:
            return tasks[0]
        alike = by_name.get(_bare(name), [])
        is_clear = repeats[_bare(name)] == 1 and len({task.path.parent for task in alike}) == 1
        return by_path.get(folded(name)) or (alike[0] if is_clear else None)

    found = {name: StoredPage(name, scan.path, scan.index) for name in names if (scan := scan_of(name))}
    if not found:
        raise UsageError(f"{scans}: no scan there has the name of a page in {output}, such as {names[0]}")
    return found


def _bare(name: str) -> str:
    return folded(PurePosixPath(name).name)
