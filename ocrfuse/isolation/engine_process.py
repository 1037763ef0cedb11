"""Each engine runs in a process of its own, where it can hang or crash and cost only its own vote."""

import os
from collections.abc import Sequence
from typing import Any

import psutil

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import LineupEntry
from ocrfuse.engines import runtime
from ocrfuse.engines.base import alphabet_of
from ocrfuse.engines.transcriber import Transcriber
from ocrfuse.files.digests import fingerprint, stamped
from ocrfuse.isolation.packing import Packed, pack_glyphs, pack_lines
from ocrfuse.isolation.remote import Remote
from ocrfuse.model.errors import EngineError, OcrfuseError, SetupError
from ocrfuse.model.languages import scripts, scripts_in
from ocrfuse.model.pixels import Pixels
from ocrfuse.vote.column import Voter

LOADING_TIMEOUT = 1800  # it may have to download a model
# An engine that has grown by so much since its first calls is started afresh: a plugin may leak, and
# many runtimes keep memory for every size of input that they have seen.
_EARLY_CALLS, _MAX_GROWTH = 6, 150 * 10**6


def _cpu_seconds() -> float:
    """With those of the programs that an engine has run."""
    return sum(os.times()[:4])


class _LoadedEngine:
    """The side in the engine's process."""

    def __init__(self, entry: LineupEntry, job: Job) -> None:
        self._entry, self._engine = entry, entry.make(job)
        self._engine.load()

    def describe(self) -> tuple[frozenset[str] | None, frozenset[str] | None, str | None, list[str]]:
        """Its alphabet, the scripts that it reads, its identity, and notes on its loading."""
        engine = self._engine
        characters = engine.alphabet() if self._entry.votes else None
        alphabet = None if characters is None else alphabet_of(characters)
        written = scripts_in(alphabet) if alphabet else scripts(engine.languages)
        read = frozenset(filter(engine.reads, written))
        return (
            alphabet,
            read if alphabet or read != written else None,
            engine.identity(),
            sorted(runtime.notes),
        )

    def timed(self, method: str, argument: Any) -> tuple[Packed, float, int]:
        """The answer, its CPU time, and the bytes that this process now holds."""
        started = _cpu_seconds()
        return getattr(self, method)(argument), _cpu_seconds() - started, psutil.Process().memory_info().rss

    def find_lines(self, page: Pixels) -> Packed:
        return pack_lines(self._engine.find_lines(page))

    def read_page(self, page: Pixels) -> Packed:
        return pack_lines(self._engine.read_page(page))

    def transcribe(self, image: Pixels) -> Packed:
        assert isinstance(self._engine, Transcriber)
        return list(self._engine.transcribe(image))

    def detect_scripts(self, lines: Sequence[Pixels]) -> Packed:
        return list(self._engine.detect_scripts(lines))

    def read_lines(self, lines: Sequence[Pixels]) -> Packed:
        readings = [pack_glyphs(glyphs) for glyphs in self._engine.read_lines(lines)]
        if len(readings) != len(lines):
            raise EngineError(f"gave {len(readings)} readings for {len(lines)} lines")
        return readings


class EngineProcess:
    """The side in the page worker. Loading starts at once, and `wait_until_loaded` must follow."""

    def __init__(self, entry: LineupEntry, job: Job) -> None:
        self.entry, self.name, self._job = entry, entry.name, job
        self.can = entry.can
        self._remote = Remote(_LoadedEngine, entry, job)
        self._remote.ask("describe", timeout=LOADING_TIMEOUT)
        self._early_memory: list[int] = []
        self._loaded = False

    def wait_until_loaded(self) -> None:
        try:
            alphabet, read, self.identity, self.notes = self._remote.answer(LOADING_TIMEOUT)
        except OcrfuseError as error:
            raise SetupError(f"{self.name}: {error}") from None
        self._loaded = True
        engine = self.entry.make(self._job)
        self.cost = engine.cost
        self.sends = engine.options.send if isinstance(engine, Transcriber) else None
        self.voter = Voter(self.name, engine.errs_like or engine.name, engine.options.weight, alphabet, read)
        options = stamped(engine.options)
        del options["weight"]
        self.key = fingerprint(self.entry.engine, self.entry.version, self.identity, options, self._job.lang)

    def ask(self, method: str, argument: Any) -> None:
        if not self._loaded:  # after a failure; loading again must not count against the page's time
            self._remote.call("describe", timeout=LOADING_TIMEOUT)
            self._loaded = True
        self._remote.ask("timed", method, argument, timeout=self._job.timeout)

    def answer(self) -> tuple[Packed, float]:
        try:
            packed, seconds, memory = self._remote.answer(self._job.timeout)
        except OcrfuseError:
            self._loaded = False
            raise
        if len(self._early_memory) < _EARLY_CALLS:
            self._early_memory.append(memory)
        if memory > max(self._early_memory) + _MAX_GROWTH:
            self.close()
            self._loaded, self._early_memory = False, []
        return packed, seconds

    def close(self) -> None:
        self._remote.close(patience=2)
