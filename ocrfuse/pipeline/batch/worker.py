"""One page from end to end. A worker loads its engines once and writes nothing but the cache."""

import json
import time
from collections.abc import Sequence
from importlib.metadata import version

from ocrfuse import formats
from ocrfuse.config.job import Job
from ocrfuse.config.lineup import LineupEntry
from ocrfuse.config.plugins import plugins
from ocrfuse.engines.base import EngineOptions
from ocrfuse.formats.scans import load_scan
from ocrfuse.isolation.memory import return_freed_memory
from ocrfuse.layout.matching.registration import has_geometry, is_same_page, register
from ocrfuse.model import Document, Page, Step
from ocrfuse.model.errors import EngineError, InputError
from ocrfuse.pipeline.batch.plan import OcrPage, Task, read_ocr_page
from ocrfuse.pipeline.page.engine_pool import Crew
from ocrfuse.pipeline.page.fuse import alone, fuse
from ocrfuse.pipeline.page.readings import Evidence
from ocrfuse.runfolder.results import Result, page_files, tally
from ocrfuse.runfolder.store import open_cache
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import load_profile, shipped_profile
from ocrfuse.vote.page import PageVote


def make_vote(job: Job) -> PageVote:
    profile = load_profile(job.profile) if job.profile else shipped_profile()
    return PageVote(plugins().strategy(job.strategy)(), Lexicon(job.lang), profile)


def file_voter(name: str, job: Job) -> Voter:
    return Voter(name, weight=EngineOptions(**job.set.get(name, {})).weight)


def vote_step(job: Job) -> Step:
    settings = {"strategy": job.strategy, "lang": job.lang, "keep_long_s": job.keep_long_s, "fast": job.fast}
    settings |= {"profile": job.profile.name} if job.profile else {}
    return Step("alignment and vote", "ocrfuse", version("ocrfuse"), json.dumps(settings))


class PageWorker:
    def __init__(self, job: Job, seats: Sequence[LineupEntry], together: bool = False) -> None:
        self._job = job
        self._crew = Crew(job, seats, open_cache(job.output, refresh=job.force), together=together)
        self._jury = make_vote(job)
        self._steps = {seat.name: self._engine_step(seat) for seat in seats}
        self._vote_step = vote_step(job)

    def notes(self) -> list[str]:
        return [
            f"{a} has the same weights as {b}, so they cast one vote" for a, b in self._crew.twins.items()
        ]

    def close(self) -> None:
        self._crew.close()

    def process(self, task: Task) -> Result:
        started = time.monotonic()
        try:
            result = self.conclude(task, *self.read(task))
        except (InputError, EngineError) as error:
            result = Result(task.report(error))
        result.report.seconds = round(time.monotonic() - started, 2)
        return result

    def read(self, task: Task) -> tuple[Evidence, dict[str, str]]:
        """The page's readings, and for each voter that is missing, why."""
        layout = read_ocr_page(task.layout) if task.layout else None
        if task.layout and layout and not any(line.box for line in layout.lines) and layout.words:
            raise InputError(f"{task.layout.path}: its lines have no coordinates")
        scan = load_scan(task.path, task.index)
        return_freed_memory()  # the decoder's, before line detection takes the most
        evidence, failures = self._crew.read(scan, layout)
        evidence.page.image, evidence.page.number = task.path.name, task.number
        for name, companion in task.voters.items():
            try:
                evidence.add_page(file_voter(name, self._job), _existing_reading(companion, evidence.page))
            except InputError as error:
                failures[name] = str(error)
        return evidence, failures

    def conclude(self, task: Task, evidence: Evidence, failures: dict[str, str]) -> Result:
        job = self._job
        page = fuse(evidence, self._jury, keep_long_s=job.keep_long_s)
        report = task.report()
        report.engines = [voter.name for voter in evidence.voters]
        if failures:
            report.status, report.exit_code = "degraded", EngineError.exit_code
            report.error = f"{task.path}: " + "; ".join(
                f"{name}: {cause}" for name, cause in failures.items()
            )
        steps = [step for name, step in self._steps.items() if name not in failures]
        steps += [Step(f"existing reading: {name}") for name in task.voters if name not in failures]
        document = Document([page], [*steps, self._vote_step])
        tally(report, document, job)
        files = page_files(document, task.name, job)
        for voter in evidence.voters if job.keep_engines else ():
            own = fuse(alone(evidence, voter), self._jury, keep_long_s=job.keep_long_s)
            own_steps = [step for name, step in self._steps.items() if name in (voter.name, job.segmenter)]
            alto = formats.render(Document([own], own_steps), "alto", glyphs=job.glyphs)
            twins = [twin for twin, name in self._crew.twins.items() if name == voter.name]
            files |= {f"engines/{name}/{task.name}.alto.xml": alto for name in (voter.name, *twins)}
        return Result(report, files)

    def _engine_step(self, seat: LineupEntry) -> Step:
        finds = seat.name == self._job.segmenter and not self._job.layout_from
        work = " and ".join(["line detection"] * finds + ["recognition"] * seat.votes)
        # A model is named without its folder, which is nobody else's business.
        options = seat.make(self._job).options.model_dump(exclude_none=True)
        return Step(
            f"{work}: {seat.name}",
            seat.engine,
            seat.version,
            json.dumps(options, default=lambda path: getattr(path, "name", str(path))),
        )


def _existing_reading(companion: OcrPage | None, onto: Page) -> Page:
    if companion is None:
        raise InputError("it has no file for this page")
    page = read_ocr_page(companion)
    if not is_same_page(page.text, onto.text):
        raise InputError(f"{companion.path} is not the same page")
    if has_geometry(page):
        register(page, onto)
    return page
