"""Reads one image after another, with the engines kept loaded."""

import weakref
from pathlib import Path
from typing import Any, Self

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import checked_lineup, wants_colour
from ocrfuse.formats.images import Scan
from ocrfuse.isolation.remote import Remote
from ocrfuse.model import Document, Page
from ocrfuse.model.errors import EngineError, InputError, UsageError
from ocrfuse.pipeline.batch.capacity import cores
from ocrfuse.pipeline.batch.pool import LocalPool, patience
from ocrfuse.pipeline.memory.images import AnyImage, scan_or_file
from ocrfuse.pipeline.memory.results import checked, document_of, memory_job
from ocrfuse.pipeline.memory.worker import ImageWorker
from ocrfuse.runfolder.results import PageResult
from ocrfuse.vote.learned.profile import load_profile


class Recogniser:
    """The settings are the keys of a configuration file, and win over `config`.

    They are checked at once, and the engines load with the first image. Threads and forked processes
    may share one recogniser.
    """

    def __init__(self, *, config: str | Path | None = None, **settings: Any) -> None:
        self.__setstate__(memory_job(settings, config))

    def __getstate__(self) -> Job:
        return self._job

    def __setstate__(self, job: Job) -> None:
        if job.profile:
            load_profile(job.profile)
        self._job, self._workers = job, LocalPool(job, checked_lineup(job), ImageWorker)
        self._close = weakref.finalize(self, self._workers.close)

    def recognise(self, image: AnyImage, *, layout: Document | None = None) -> Document:
        """Every page of the image. With `layout`, the engines read its lines, and no others are sought."""
        with scan_or_file(image, colour=wants_colour(self._job)) as (source, name):
            try:
                # A caller who sets `jobs` has shared out the cores already.
                with self._workers.lent(concurrent=not self._job.jobs and cores() > 1) as worker:
                    results = self._read(worker, source, name, layout)
            except (InputError, EngineError) as error:
                cause = str(error).removeprefix(f"{source}: ").removeprefix(f"{name}: ")
                raise type(error)(f"{name}: {cause}") from None
        return document_of(results)

    def close(self) -> None:
        """Stop the engines. This also happens when the recogniser is collected, and when Python exits."""
        self._close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _read(
        self, worker: Remote, source: Scan | Path, name: Path, layout: Document | None
    ) -> list[PageResult]:
        limit = patience(self._job)
        count = worker.call("count_pages", source, timeout=limit) if isinstance(source, Path) else 1
        return [
            checked(worker.call("process", source, name, index, lines, timeout=limit))
            for index, lines in enumerate(_pages_of(layout, count))
        ]


def _pages_of(layout: Document | None, count: int) -> list[Page | None]:
    if layout is None:
        return [None] * count
    if not isinstance(layout, Document):
        raise UsageError("the layout should be a Document, as ocrfuse.read returns")
    if len(layout.pages) != count:
        raise InputError(
            f"the numbers of pages differ: the image has {count}, the layout {len(layout.pages)}"
        )
    if any(page.words and not any(line.box for line in page.lines) for page in layout.pages):
        raise InputError("the layout's lines have no coordinates")
    return [*layout.pages]
