"""Who takes part in a run: each engine under its name, and whether it finds the lines, votes, or both."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ocrfuse.config.job import Job
from ocrfuse.config.plugins import plugins
from ocrfuse.engines.base import AnyEngine, can
from ocrfuse.model.errors import SetupError, UsageError

_NAME = re.compile(r"\w[\w-]*")


@dataclass(frozen=True)
class LineupEntry:
    name: str
    engine: str
    votes: bool = True
    version: str = ""

    def make(self, job: Job) -> AnyEngine:
        kind = plugins().engine(self.engine)
        return kind(kind.Options(**job.set.get(self.name, {})), job.lang, job.device)

    def can(self, ability: str) -> bool:
        return can(plugins().engine(self.engine), ability)


def lineup_of(job: Job) -> list[LineupEntry]:
    """Sorted by name, so that nothing depends on the order of `--engines`."""
    seats: dict[str, LineupEntry] = {}
    for entry in job.engines:
        name, _, engine = (part.strip() for part in entry.partition("="))
        if not _NAME.fullmatch(name):
            raise UsageError(f"{entry!r} should be ENGINE or NAME=ENGINE, in letters, digits, - and _")
        if name in seats:
            raise UsageError(
                f"{name} is named twice; for a second vote write: {name},second={engine or name}"
            )
        seats[name] = LineupEntry(name, engine or name)
    if not job.layout_from:
        seats.setdefault(job.segmenter, LineupEntry(job.segmenter, job.segmenter, votes=False))
    return [seats[name] for name in sorted(seats)]


def checked_lineup(job: Job) -> list[LineupEntry]:
    """Report at once everything that is missing."""
    seats, problems = [], []
    for seat in lineup_of(job):
        if seat.votes and not (seat.can("read_lines") or seat.can("read_page")):
            raise UsageError(f"{seat.engine} cannot read; use it with: --segmenter {seat.engine}")
        if seat.name == job.segmenter and not (seat.can("find_lines") or seat.can("read_page")):
            raise UsageError(f"{seat.engine} cannot find lines; choose another --segmenter")
        try:
            seats.append(replace(seat, version=seat.make(job).check()))
        except SetupError as error:
            problems.append(f"{seat.name}: {error}")
    if problems:
        raise SetupError("\n".join(problems))
    return seats


def source_names(paths: Sequence[Path]) -> list[str]:
    """A short, distinct name for each file or folder of existing OCR, under which it votes."""
    for part in (
        lambda path: path.name if path.is_dir() else path.name.partition(".")[0],
        lambda path: path.parent.name,
        lambda path: path.name.partition(".")[2].removesuffix(".xml"),
    ):
        names = [re.sub(r"[^\w-]+", "-", part(path.resolve())) for path in paths]
        if all(names) and len(set(names)) == len(names):
            return names
    return [f"source-{number}" for number in range(1, len(paths) + 1)]
