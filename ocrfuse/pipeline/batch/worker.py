"""From a task to the files of its page. A worker loads its engines once, and writes nothing but the cache."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from ocrfuse import formats
from ocrfuse.config.job import Job
from ocrfuse.config.lineup import PDF_TEXT, LineupEntry, file_voter, wants_colour
from ocrfuse.config.tools import make_tools
from ocrfuse.files.scan_paths import moved, path_from
from ocrfuse.formats.scans import as_png, load_scan
from ocrfuse.isolation.memory import return_freed_memory
from ocrfuse.layout.base import Preprocessor
from ocrfuse.model import Document, Page, Step
from ocrfuse.model.errors import EngineError, InputError
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.pipeline.page.engine_pool import EnginePool
from ocrfuse.pipeline.page.engines import PageEngines, describe_failures
from ocrfuse.pipeline.page.from_files import read_files
from ocrfuse.pipeline.page.inputs import OcrPage, PageInput
from ocrfuse.pipeline.page.process import page_from, process_page
from ocrfuse.pipeline.page.readings import PageReadings
from ocrfuse.runfolder.results import PageResult, page_files, tally
from ocrfuse.runfolder.store import open_cache


class Worker:
    """What `run` and `fuse` do alike with a page, once it is voted."""

    def __init__(self, job: Job) -> None:
        self.job, self.tools = job, make_tools(job, for_scans=isinstance(self, ScanWorker))
        settings = {key: getattr(job, key) for key in ("strategy", "lang", "keep_long_s", "fast", "thorough")}
        settings |= {"profile": job.profile.name} if job.profile else {}
        self._vote_step = Step("alignment and vote", "ocrfuse", version("ocrfuse"), json.dumps(settings))

    def process(self, task: Task) -> PageResult:
        started = time.monotonic()
        try:
            result = self._process(task)
        except (InputError, EngineError) as error:
            result = PageResult(task.report(error))
        result.report.seconds = round(time.monotonic() - started, 2)
        return result

    def _process(self, task: Task) -> PageResult:
        raise NotImplementedError

    def _result(
        self, task: Task, read: Sequence[tuple[Page, PageReadings]], steps: list[Step], missing: str | None
    ) -> PageResult:
        """`missing` says which voters had no part in the page, and why."""
        report, pages = task.report(), [page for page, _ in read]
        voters = sorted({name for page in pages for name in (page.source or "").split(",") if name})
        for _, readings in read:
            report.reliability |= readings.reliability
            report.agreement |= readings.agreement
            report.dropped |= readings.dropped
            report.not_text += readings.not_text
            report.left_out += readings.left_out
            if readings.layout_confidence is not None:
                report.layout_confidence = round(readings.layout_confidence, 3)
        report.engines, report.languages = voters, list(self.job.lang)
        if missing:
            report.status, report.exit_code = "degraded", EngineError.exit_code
            report.error = f"{task.path}: {missing}"
        existing = [Step(f"existing reading: {name}") for name in task.existing if name in voters]
        document = Document(pages, [*steps, *existing, self._vote_step])
        tally(report, document, self.job)
        return PageResult(report, page_files(document, task.name, self.job))


class FileWorker(Worker):
    """Its voters are OCR files."""

    def _process(self, task: Task) -> PageResult:
        files = {file_voter(name, self.job): file.path for name, file in task.existing.items() if file}
        read = [page_from(readings, self.tools) for readings in read_files(files)]
        for page, _ in read:
            page.image = moved(page.image, files.values(), (self.job.output / task.name).parent)
        lacking = ", ".join(name for name, file in task.existing.items() if not file)
        missing = lacking and f"no file for this page in {lacking}"
        return self._result(task, read, [], missing)


class ScanWorker(Worker):
    """Its voters are engines that read the scan, and any OCR files that there are of it."""

    def __init__(self, job: Job, lineup: Sequence[LineupEntry], concurrent: bool = False) -> None:
        self._pool = EnginePool(job, lineup, concurrent=concurrent)  # first, while this process is small
        super().__init__(job)
        self._cache = open_cache(job.output, refresh=job.force)
        self._steps = {entry.name: self._engine_step(entry) for entry in lineup}
        for stage in (*self.tools.preprocessors, *self.tools.layout_models):
            if release := stage.check():  # the built-in ones are part of ocrfuse, and have none
                work = "preprocessing" if isinstance(stage, Preprocessor) else "layout analysis"
                self._steps[stage.name] = Step(work, stage.name, release)
        self.seconds: Mapping[str, float] = {}  # by engine: its reading of the last page
        self._tokens: Mapping[str, int] = {}
        self.language_was_clear = False  # on the last page

    def notes(self) -> list[str]:
        return self._pool.notes + [
            f"{a} has the same weights as {b}, so they cast one vote"
            for a, b in self._pool.duplicates.items()
        ]

    def close(self) -> None:
        self._pool.close()

    def read(self, task: Task) -> tuple[Page, PageReadings]:
        layout = task.layout.read() if task.layout else None
        if task.layout and layout and not any(line.box for line in layout.lines) and layout.words:
            raise InputError(f"{task.layout.path}: its lines have no coordinates")
        existing = {file_voter(name, self.job): file for name, file in task.existing.items()}
        scan = load_scan(task.path, task.index, colour=wants_colour(self.job))
        given = PageInput(scan, task.path.name, task.number, layout, existing, task.agreement)
        return_freed_memory()  # the decoder's, before line detection takes the most
        engines = PageEngines(self._pool, self._cache)
        self.seconds, self._tokens = engines.seconds, engines.tokens
        page, readings = process_page(given, engines, self.tools)
        page.image = self._scan_path(task, self.job.output)
        return page, readings

    def _scan_path(self, task: Task, results: Path) -> str:
        scan = self.job.output / f"{task.name}.png" if self.job.keep_images else task.path
        return path_from((results / task.name).parent, scan)

    def _process(self, task: Task) -> PageResult:
        if self.job.vote_with_pdf and (own := OcrPage(task.path, task.index)).is_pdf and own.read().words:
            task = replace(task, existing={**task.existing, PDF_TEXT: own})
        page, readings = self.read(task)
        page.label = task.label or page.label
        steps = [step for name, step in self._steps.items() if name not in readings.failures]
        result = self._result(task, [(page, readings)], steps, describe_failures(readings.failures))
        result.report.suggested_languages = readings.language.better
        result.report.tokens = dict(self._tokens)
        result.report.foreign_words = readings.language.foreign_words
        self.language_was_clear = readings.language.is_clear
        if self.job.keep_images:
            result.files[f"{task.name}.png"] = as_png(load_scan(task.path, task.index))
        for voter in result.report.engines if self.job.keep_engines else ():
            alto = self._own_reading(task, readings, voter)
            duplicates = [name for name, same in self._pool.duplicates.items() if same == voter]
            result.files |= {f"engines/{name}/{task.name}.alto.xml": alto for name in (voter, *duplicates)}
        return result

    def _own_reading(self, task: Task, readings: PageReadings, voter: str) -> bytes:
        page, _ = page_from(readings.only([voter]), self.tools)
        page.image = self._scan_path(task, self.job.output / "engines" / voter)
        steps = [step for name, step in self._steps.items() if name in (voter, self.job.segmenter)]
        return formats.render(Document([page], steps), "alto", glyphs=self.job.glyphs)

    def _engine_step(self, entry: LineupEntry) -> Step:
        finds = entry.name == self.job.segmenter and not self.job.layout_from
        work = " and ".join(["line detection"] * finds + ["recognition"] * entry.votes)
        options = entry.make(self.job).options.model_dump(exclude_none=True)
        # A model is named without its folder, which is nobody else's business.
        settings = json.dumps(options, default=lambda path: getattr(path, "name", str(path)))
        return Step(f"{work}: {entry.name}", entry.engine, entry.version, settings)
