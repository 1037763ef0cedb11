"""The engines of one worker, reading one page: find the lines once, then let each read them."""

import hashlib
from collections.abc import Sequence

from ocrfuse.engines.languages import scripts
from ocrfuse.formats.images import Scan
from ocrfuse.formats.words import split_words
from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.gathering import Dealt
from ocrfuse.layout.registration import register
from ocrfuse.layout.strips import cut_strip
from ocrfuse.model import Block, Glyph, Line, Page, Region, Word
from ocrfuse.model.errors import EngineError, OcrfuseError
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.cache import Cache, fingerprint
from ocrfuse.pipeline.evidence import Evidence
from ocrfuse.pipeline.hosts import Host
from ocrfuse.pipeline.job import Job
from ocrfuse.pipeline.lineup import Seat
from ocrfuse.pipeline.packing import Packed, unpack_glyphs, unpack_lines

# With --fast, a line goes to the next engine if the chance that it is all right is below this.
SURE_LINE = 0.7
_RIGHT_TO_LEFT = {"Arab", "Hebr", "Syrc", "Thaa"}


class Crew:
    def __init__(self, job: Job, seats: Sequence[Seat], cache: Cache, *, together: bool = False) -> None:
        """`together` lets the engines read at the same time, for when there are cores to spare."""
        self.job, self.cache, self.together = job, cache, together
        self.hosts = {seat.name: Host(seat, job) for seat in seats}
        self.voters: list[Host] = []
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
        sitting = _Sitting(self, scan.pixels)
        height, width = scan.pixels.shape
        page = Page(width=width, height=height, dpi=scan.dpi)
        if layout:
            register(layout, page)
            page = layout
        else:
            page.regions = arrange(
                sitting.find_lines(), right_to_left=bool(scripts(self.job.lang[:1]) & _RIGHT_TO_LEFT)
            )
        strips = {id(line): cut_strip(scan.pixels, line) for line in page.lines if line.box}
        evidence = Evidence(page, strips=strips, seconds=sitting.seconds, keeps_lines=layout is not None)
        sitting.read_lines(evidence)
        for line in page.lines:
            # Whole-page readings are matched to the lines with the help of a first text.
            surest = max(
                evidence.of_line(line), key=lambda glyphs: sum(g.confidence or 0 for g in glyphs), default=[]
            )
            line.words = _rough_words(surest, line)
        for host in self.voters:
            if (
                not host.seat.can("read_lines")
                and (lines := sitting.whole_page(host, "read_page")) is not None
            ):
                evidence.add_page(host.voter, Page([Region([Block(lines)])]))
        if not evidence.readings:
            raise EngineError(sitting.summary)
        return evidence, sitting.failures


class _Sitting:
    """The questions about one page."""

    def __init__(self, crew: Crew, pixels: Pixels) -> None:
        self._crew, self._pixels = crew, pixels
        self._image = fingerprint(
            hashlib.sha256(pixels.data if pixels.flags.c_contiguous else pixels.tobytes()).hexdigest(),
            pixels.shape,
        )
        self.failures: dict[str, str] = {}
        self.seconds: dict[str, float] = {}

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

    def whole_page(self, host: Host, method: str) -> list[Line] | None:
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

    def _read_by(self, hosts: Sequence[Host], wanted: Sequence[int], evidence: Evidence) -> None:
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

    def _ask(self, host: Host, method: str, argument: object) -> bool:
        if host.seat.name not in self.failures:
            try:
                host.ask(method, argument)
            except OcrfuseError as error:
                self.failures[host.seat.name] = str(error)
        return host.seat.name not in self.failures

    def _answer(self, host: Host) -> Packed | None:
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
    chance = 1.0 if any(glyph.text for glyph in glyphs) else 0.0
    for glyph in glyphs:
        chance *= glyph.confidence or 0
    return chance >= SURE_LINE
