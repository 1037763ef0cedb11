"""The engines of one worker, loaded once for all its pages."""

from collections.abc import Sequence

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import LineupEntry
from ocrfuse.isolation.engine_process import EngineProcess


class EnginePool:
    def __init__(self, job: Job, lineup: Sequence[LineupEntry], *, concurrent: bool = False) -> None:
        """`concurrent` lets the engines read at the same time, for when there are cores to spare."""
        self.concurrent = concurrent
        self._engines = [EngineProcess(entry, job) for entry in lineup]
        for engine in self._engines:
            engine.wait_until_loaded()
        self.notes = [f"{engine.name}: {note}" for engine in self._engines for note in engine.notes]
        # The chosen one first: if it fails on a page, another stands in.
        self.segmenters = sorted(
            (engine for engine in self._engines if engine.can("find_lines") or engine.can("read_page")),
            key=lambda engine: engine.name != job.segmenter,
        )
        self.voters: list[EngineProcess] = []  # cheapest first
        self.duplicates: dict[str, str] = {}  # those that do not vote, and the voter with the same weights
        for engine in sorted((e for e in self._engines if e.entry.votes), key=lambda engine: engine.cost):
            if same := [
                other for other in self.voters if engine.identity and other.identity == engine.identity
            ]:
                self.duplicates[engine.name] = same[0].name
            else:
                self.voters.append(engine)
        self.script_detectors = [engine for engine in self._engines if engine.can("detect_scripts")]
        self.line_readers = [engine for engine in self.voters if engine.can("read_lines")]
        self.page_readers = [
            engine for engine in self.voters if not (engine.can("read_lines") or engine.sends)
        ]
        self.transcribers = [engine for engine in self.voters if engine.sends]

    def close(self) -> None:
        for engine in self._engines:
            engine.close()
