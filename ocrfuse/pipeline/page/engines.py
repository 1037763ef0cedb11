"""The engines at work on one page. Their answers are cached, and one that fails is not asked again."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ocrfuse.engines.transcriber import Reply
from ocrfuse.files.digests import digest, fingerprint
from ocrfuse.ink.line_image import LineBox, LineImage, cut_line_image
from ocrfuse.isolation.engine_process import EngineProcess
from ocrfuse.isolation.packing import Packed, unpack_glyphs, unpack_lines
from ocrfuse.model import Glyph, Line
from ocrfuse.model.errors import EngineError, OcrfuseError
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.page.engine_pool import EnginePool
from ocrfuse.runfolder.cache import Cache
from ocrfuse.vote.column import Voter


@dataclass(frozen=True)
class PageImage:
    pixels: Pixels
    _cuts: dict[object, LineImage] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def key(self) -> str:
        """What its answers are cached under."""
        return _key_of(self.pixels)

    def cut(self, line: Line, *, erase_rules: bool = True) -> LineImage:
        """Once for each outline: a second layout of the page keeps most lines of the first."""
        key = line.box, tuple(line.polygon), tuple(line.baseline), erase_rules
        if key not in self._cuts:
            self._cuts[key] = cut_line_image(self.pixels, line, erase_rules=erase_rules)
        return self._cuts[key]


def _key_of(pixels: Pixels) -> str:
    return fingerprint(digest(pixels.data if pixels.flags.c_contiguous else pixels.tobytes()), pixels.shape)


class PageEngines:
    def __init__(self, pool: EnginePool, cache: Cache) -> None:
        self.pool, self._cache = pool, cache
        self.failures: dict[str, str] = {}  # by engine: the cause
        self.seconds: dict[str, float] = {}  # by engine: its reading, where that was not in the cache
        self.tokens: Counter[str] = Counter()  # of the replies that were not in the cache
        self._answers: dict[str, Any] = {}  # --force passes over the cache, but need not ask twice

    def find_lines(self, image: PageImage) -> list[Line]:
        for engine in self.pool.segmenters:
            method = "find_lines" if engine.can("find_lines") else "read_page"
            if (packed := self._call(engine, method, image.pixels, image.key, method)) is not None:
                lines = unpack_lines(packed)
                return [line for line in lines if line.box and line.box.width > 0 and line.box.height > 0]
        raise self.error()

    def read_page(self, engine: EngineProcess, image: PageImage) -> list[Line] | None:
        packed = self._call(engine, "read_page", image.pixels, image.key, "read_page")
        return None if packed is None else unpack_lines(packed)

    def transcribe(self, engine: EngineProcess, image: PageImage) -> Reply | None:
        """A reply may have been paid for, so it is cached under no more than what changes it."""
        key = fingerprint(image.key, engine.identity, "transcribe")
        if (packed := self._cached(key)) is not None:
            return Reply(*packed)
        if not self._ask(engine, "transcribe", image.pixels) or not (
            packed := self._answer(engine, timed=False)
        ):
            return None
        self._keep(key, packed)
        reply = Reply(*packed)
        self.tokens.update(prompt=reply.prompt_tokens, completion=reply.completion_tokens)
        return reply

    def probe(self, engine: EngineProcess, image: PageImage, crops: list[Pixels]) -> list[list[Glyph]]:
        """Its readings of some trial crops of the page; none if it fails."""
        packed = self._call(engine, "read_lines", crops, image.key, "probe", [crop.shape for crop in crops])
        return [unpack_glyphs(reading, LineBox) for reading in packed or []]

    def read_lines(
        self, engines: Sequence[EngineProcess], image: PageImage, lines: Sequence[Pixels]
    ) -> dict[Voter, list[list[Glyph]]]:
        """For each of these engines that does not fail, its reading of each line's image."""
        keys = [_key_of(line)[:12] for line in lines]
        crops = dict(zip(keys, lines, strict=True))
        readings = {}
        for group in [engines] if self.pool.concurrent else [[engine] for engine in engines]:
            for voter, known in self._read_together(group, image, crops).items():
                readings[voter] = [unpack_glyphs(known[key], LineBox) for key in keys]
        return readings

    def detect_scripts(self, image: PageImage, crops: list[Pixels]) -> list[str | None]:
        """The script of each crop of the page, where it is clear to the first engine that can tell."""
        for engine in self.pool.script_detectors if crops else ():
            found = self._call(engine, "detect_scripts", crops, image.key, "scripts", [*map(_key_of, crops)])
            if found is not None and len(found) == len(crops):
                return list(found)
        return [None] * len(crops)

    def error(self) -> EngineError:
        return EngineError(describe_failures(self.failures))

    def _read_together(
        self, engines: Sequence[EngineProcess], image: PageImage, crops: dict[str, Pixels]
    ) -> dict[Voter, dict[str, Packed]]:
        """All are asked before any is waited for. An engine has one cache entry for all the page's lines."""
        requests = []
        for engine in engines:
            key = fingerprint(image.key, engine.key, "read_lines")
            known: dict[str, Packed] = self._cached(key) or {}
            missing = [line for line in crops if line not in known]
            if not missing or self._ask(engine, "read_lines", [crops[line] for line in missing]):
                requests.append((engine, key, known, missing))
        readings = {}
        for engine, key, known, missing in requests:
            if missing:
                if (answer := self._answer(engine, timed=True)) is None:
                    continue
                known.update(zip(missing, answer, strict=True))
                self._keep(key, known)
            readings[engine.voter] = known
        return readings

    def _call(
        self, engine: EngineProcess, method: str, argument: object, image: str, *what: Any
    ) -> Packed | None:
        key = fingerprint(image, engine.key, *what)
        packed: Packed | None = self._cached(key)
        if packed is None and self._ask(engine, method, argument):
            packed = self._answer(engine, timed=method == "read_page")
            if packed is not None:
                self._keep(key, packed)
        return packed

    def _cached(self, key: str) -> Any:
        if key not in self._answers:
            self._answers[key] = self._cache.get(key)
        return self._answers[key]

    def _keep(self, key: str, answer: Any) -> None:
        self._answers[key] = answer
        self._cache.put(key, answer)

    def _ask(self, engine: EngineProcess, method: str, argument: object) -> bool:
        if engine.name not in self.failures:
            try:
                engine.ask(method, argument)
            except OcrfuseError as error:
                self.failures[engine.name] = str(error)
        return engine.name not in self.failures

    def _answer(self, engine: EngineProcess, *, timed: bool) -> Packed | None:
        try:
            packed, seconds = engine.answer()
        except OcrfuseError as error:
            self.failures[engine.name] = str(error)
            return None
        if timed:
            self.seconds[engine.name] = self.seconds.get(engine.name, 0) + seconds
        return packed


def describe_failures(failures: dict[str, str]) -> str:
    return "; ".join(f"{name}: {cause}" for name, cause in failures.items())
