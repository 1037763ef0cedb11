"""The engines of one worker, reading one page: find the lines once, then let each read them."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import LineupEntry
from ocrfuse.files.digests import fingerprint
from ocrfuse.formats.images import Scan
from ocrfuse.formats.words import split_words
from ocrfuse.isolation.engine_process import EngineProcess
from ocrfuse.isolation.packing import Packed, unpack_glyphs, unpack_lines
from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.drop_capitals import add_drop_capitals, separate_drop_capitals
from ocrfuse.layout.line_images import cut_line_image
from ocrfuse.layout.matching.common_layout import Dealt
from ocrfuse.layout.matching.registration import register
from ocrfuse.layout.page_ink import page_ink
from ocrfuse.layout.rotation import turn_page, turned_strip
from ocrfuse.layout.rules import long_rules
from ocrfuse.model import Block, Glyph, Line, Page, Region, Word
from ocrfuse.model.errors import EngineError, OcrfuseError
from ocrfuse.model.languages import scripts
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.page.orient import is_sideways, is_upside_down, probes, reads_well, sample_of
from ocrfuse.pipeline.page.readings import Evidence, Sheet
from ocrfuse.runfolder.cache import Cache

# With --fast, a line goes to the next engine if the chance that it is all right is below this.
SURE_LINE = 0.7
_RIGHT_TO_LEFT = {"Arab", "Hebr", "Syrc", "Thaa"}


class Crew:
    def __init__(
        self, job: Job, seats: Sequence[LineupEntry], cache: Cache, *, together: bool = False
    ) -> None:
        """`together` lets the engines read at the same time, for when there are cores to spare."""
        self.job, self.cache, self.together = job, cache, together
        self.hosts = {seat.name: EngineProcess(seat, job) for seat in seats}
        self.voters: list[EngineProcess] = []
        self.twins: dict[str, str] = {}  # those who do not vote, as another has the same weights
        for host in self.hosts.values():
            host.wait_until_loaded()
        for host in sorted(self.hosts.values(), key=lambda host: host.cost):
            twin = next(
                (other for other in self.voters if host.identity and other.identity == host.identity), None
            )
            if host.seat.votes and twin:
                self.twins[host.seat.name] = twin.seat.name
            elif host.seat.votes:
                self.voters.append(host)

    def close(self) -> None:
        for host in self.hosts.values():
            host.close()

    def read(self, scan: Scan, layout: Page | None = None) -> tuple[Evidence, dict[str, str]]:
        """The readings, and for each engine that failed, why."""
        sitting = _Sitting(self, scan)
        if layout:
            register(layout, sitting.empty_page())
            evidence = sitting.read_layout(layout)
            evidence.keeps_lines = True
        else:
            evidence = self._read_upright(sitting)
        page = evidence.page
        for line in page.lines:
            # Whole-page readings are matched to the lines with the help of a first text. Its words
            # are spread from left to right, so the page must still be upright.
            surest = max(
                evidence.of_line(line), key=lambda glyphs: sum(g.confidence or 0 for g in glyphs), default=[]
            )
            line.words = _rough_words(surest, line)
        if quarters := sitting.quarters:
            turn_page(page, quarters)
            evidence.strips = {key: turned_strip(strip, quarters) for key, strip in evidence.strips.items()}
        for host in self.voters:
            if (
                not host.seat.can("read_lines")
                and (lines := sitting.whole_page(host, "read_page")) is not None
            ):
                reading = replace(sitting.empty_page(), regions=[Region([Block(lines)])])
                turn_page(reading, quarters)
                evidence.add_page(host.voter, reading)
        if not evidence.readings:
            raise EngineError(sitting.summary)
        return evidence, sitting.failures

    def _read_upright(self, sitting: "_Sitting") -> Evidence:
        """An upright page that reads well costs nothing more. A turned one has its lines found again."""
        lines = sitting.find_lines()
        if is_sideways(lines):
            sitting.turn(1)
            lines = sitting.find_lines()
            if not sitting.is_upside_down(sample_of(lines)):
                return sitting.read_found(lines)
        else:
            evidence = sitting.read_found(lines)
            sample = sample_of(evidence.page.lines)
            readings = ([dealt.get(id(line), []) for line in sample] for dealt in evidence.readings.values())
            if reads_well(next(readings, [])) or not sitting.is_upside_down(sample):
                return evidence
        sitting.turn(2)
        return sitting.read_found(sitting.find_lines())


class _Sitting:
    """The questions about one page."""

    def __init__(self, crew: Crew, scan: Scan) -> None:
        self._crew, self._dpi = crew, scan.dpi
        self.quarters = 0  # by which the scan is turned from what the engines see, counter-clockwise
        self.failures: dict[str, str] = {}
        self.seconds: dict[str, float] = {}
        self._look_at(scan.pixels)

    def _look_at(self, pixels: Pixels) -> None:
        self._pixels = pixels
        self._image = fingerprint(
            hashlib.sha256(pixels.data if pixels.flags.c_contiguous else pixels.tobytes()).hexdigest(),
            pixels.shape,
        )

    def turn(self, quarters: int) -> None:
        """Clockwise."""
        self.quarters += quarters
        self._look_at(np.ascontiguousarray(np.rot90(self._pixels, -quarters)))

    def empty_page(self) -> Page:
        height, width = self._pixels.shape
        return Page(width=width, height=height, dpi=self._dpi)

    def read_found(self, lines: list[Line]) -> Evidence:
        page, ink = self.empty_page(), page_ink(self._pixels)
        lines, initials = separate_drop_capitals(lines, ink)
        right_to_left = bool(scripts(self._crew.job.lang[:1]) & _RIGHT_TO_LEFT)
        page.regions = arrange(lines, long_rules(ink, lines), right_to_left=right_to_left)
        sheet = Sheet(ink, add_drop_capitals(page, initials), self._crew.job.lang, self.quarters)
        return replace(self.read_layout(page), sheet=sheet)

    def read_layout(self, page: Page) -> Evidence:
        strips = {id(line): cut_line_image(self._pixels, line) for line in page.lines if line.box}
        evidence = Evidence(page, strips=strips, seconds=self.seconds)
        self.read_lines(evidence)
        return evidence

    def is_upside_down(self, sample: list[Line]) -> bool:
        hosts = [host for host in self._crew.voters if sample and host.seat.can("read_lines")]
        strips = probes(self._pixels, sample)
        return is_upside_down(self._probe(host, strips) for host in hosts)

    def _probe(self, host: EngineProcess, strips: list[Pixels]) -> list[list[Glyph]]:
        key = fingerprint(self._image, host.key, "probe", [strip.shape for strip in strips])
        if (packed := self._crew.cache.get(key)) is None:
            seconds = dict(self.seconds)
            if not self._ask(host, "read_lines", strips) or (packed := self._answer(host)) is None:
                return []
            self.seconds.update(seconds)
            self._crew.cache.put(key, packed)
        return [unpack_glyphs(reading) for reading in packed]

    @property
    def summary(self) -> str:
        return "; ".join(f"{name}: {cause}" for name, cause in self.failures.items())

    def find_lines(self) -> list[Line]:
        """If the segmenter fails, any other engine that can stands in."""
        hosts = self._crew.hosts
        for host in sorted(hosts.values(), key=lambda host: host is not hosts[self._crew.job.segmenter]):
            method = next(
                (ability for ability in ("find_lines", "read_page") if host.seat.can(ability)), None
            )
            if method and (lines := self.whole_page(host, method)) is not None:
                return [line for line in lines if line.box and line.box.width > 0 and line.box.height > 0]
        raise EngineError(self.summary)

    def whole_page(self, host: EngineProcess, method: str) -> list[Line] | None:
        key = fingerprint(self._image, host.key, method)
        if (packed := self._crew.cache.get(key)) is None:
            if not self._ask(host, method, self._pixels) or (packed := self._answer(host)) is None:
                return None
            self._crew.cache.put(key, packed)
        return unpack_lines(packed)

    def read_lines(self, evidence: Evidence) -> None:
        hosts = [host for host in self._crew.voters if host.seat.can("read_lines")]
        wanted = list(evidence.strips)
        if self._crew.job.fast and hosts:
            self._read_by([cheapest := hosts.pop(0)], wanted, evidence)
            first = evidence.readings.get(cheapest.voter, {})
            wanted = [key for key in wanted if not _is_sure(first.get(key, []))]
        for group in [hosts] if self._crew.together else [[host] for host in hosts]:
            self._read_by(group, wanted, evidence)

    def _read_by(self, hosts: Sequence[EngineProcess], wanted: Sequence[int], evidence: Evidence) -> None:
        lines = {id(line): line for line in evidence.page.lines}
        places = {
            key: fingerprint(lines[key].polygon or lines[key].box, lines[key].baseline)[:12] for key in wanted
        }
        questions = []
        for host in hosts:
            entry = fingerprint(self._image, host.key, "read_lines")
            known: dict[str, Packed] = self._crew.cache.get(entry) or {}
            missing = [key for key in wanted if places[key] not in known]
            if not missing or self._ask(host, "read_lines", [evidence.strips[key].pixels for key in missing]):
                questions.append((host, entry, known, missing))
        answers = [self._answer(host) if missing else [] for host, _, _, missing in questions]
        for (host, entry, known, missing), answer in zip(questions, answers, strict=True):
            if answer:
                known.update(zip((places[key] for key in missing), answer, strict=True))
                self._crew.cache.put(entry, known)
            if answer is not None:
                dealt: Dealt = {key: unpack_glyphs(known[places[key]]) for key in wanted}
                evidence.readings[host.voter] = dealt

    def _ask(self, host: EngineProcess, method: str, argument: object) -> bool:
        if host.seat.name not in self.failures:
            try:
                host.ask(method, argument)
            except OcrfuseError as error:
                self.failures[host.seat.name] = str(error)
        return host.seat.name not in self.failures

    def _answer(self, host: EngineProcess) -> Packed | None:
        try:
            packed, seconds = host.answer()
        except OcrfuseError as error:
            self.failures[host.seat.name] = str(error)
            return None
        self.seconds[host.seat.name] = seconds  # its reading, where it also found the lines
        return packed


def _rough_words(glyphs: Sequence[Glyph], line: Line) -> list[Word]:
    return split_words(Word("".join(glyph.text for glyph in glyphs), box=line.box))


def _is_sure(glyphs: Sequence[Glyph]) -> bool:
    chance = math.prod(glyph.confidence or 0 for glyph in glyphs)
    return any(glyph.text for glyph in glyphs) and chance >= SURE_LINE
