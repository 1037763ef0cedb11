"""Reads pages that have ground truth, for calibration and adaptation."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from ocrfuse.align.columns import Column, to_columns
from ocrfuse.config.job import Job
from ocrfuse.config.lineup import checked_lineup
from ocrfuse.layout.matching.common_layout import gather
from ocrfuse.layout.matching.registration import has_geometry, is_same_page, register
from ocrfuse.model import Glyph
from ocrfuse.model.conventions import written_line
from ocrfuse.model.errors import EngineError, InputError
from ocrfuse.pipeline.batch.inputs import find_sources
from ocrfuse.pipeline.batch.plan import OcrFiles, OcrPage, plan, read_ocr_page
from ocrfuse.pipeline.batch.worker import PageWorker
from ocrfuse.pipeline.page.readings import Evidence
from ocrfuse.runfolder.store import Store
from ocrfuse.training.calibration.examples import comparable
from ocrfuse.vote.column import Voter

# A true line that is further than this from every reading is not the line that they read.
MAX_DISTANCE = 0.45

Warn = Callable[[str], None]


@dataclass
class TranscribedPage:
    name: str
    voters: list[Voter]
    glyphs: list[list[list[Glyph]]]  # by line, then by voter
    truths: list[str | None]  # by line; None where the truth lacks it
    seconds: dict[str, float]  # by engine

    def of(self, names: Sequence[str]) -> "TranscribedPage":
        chosen = [index for index, voter in enumerate(self.voters) if voter.name in names]
        glyphs = [[line[index] for index in chosen] for line in self.glyphs]
        return replace(self, voters=[self.voters[index] for index in chosen], glyphs=glyphs)

    def columns(self) -> list[list[Column]]:
        return [to_columns(line) for line in self.glyphs]

    def comparable_truths(self) -> list[str | None]:
        return [truth and comparable(truth) for truth in self.truths]


def read_with_truth(
    job: Job, truth: Path | None, warn: Warn, *, only_transcribed: bool
) -> Iterator[tuple[TranscribedPage, Evidence]]:
    """A scan's truth is the file of its name in `truth` or, without that folder, its `.gt.*` file."""
    sources = find_sources(job.pages, job.output)
    by_path = {source.path: source for source in sources}
    folders = {
        folder: OcrFiles(folder, len(sources), transcriptions=True)
        for folder in ([truth] if truth else {s.path.parent for s in sources})
    }
    seats = checked_lineup(job)
    with Store(job.output), closing(PageWorker(job, seats, together=False)) as worker:
        for task in plan(job, sources):
            file = folders[truth or task.path.parent].find(by_path[task.path], task.name, task.index)
            if file and not truth and ".gt." not in file.path.name.lower():
                file = None
            try:
                if task.problem or (only_transcribed and not file):
                    raise InputError(task.problem or f"{task.path}: it has no ground truth")
                evidence, failures = worker.read(task)
                if failures:
                    raise EngineError("; ".join(f"{name}: {cause}" for name, cause in failures.items()))
                truths = _true_lines(evidence, file)
            except (InputError, EngineError) as error:
                warn(f"left out: {task.report(error).error}")
                continue
            glyphs = [evidence.of_line(line) for line in evidence.page.lines]
            yield TranscribedPage(task.name, evidence.voters, glyphs, truths, evidence.seconds), evidence


def _true_lines(evidence: Evidence, file: OcrPage | None) -> list[str | None]:
    if file is None:
        return [None] * len(evidence.page.lines)
    page = read_ocr_page(file)
    if not is_same_page(page.text, evidence.page.text):
        raise InputError(f"{file.path} is not the same page")
    if has_geometry(page):
        register(page, evidence.page)
    dealt = gather(evidence.page, page, add_lines=False)
    truths: list[str | None] = []
    for line in evidence.page.lines:
        text, *readings = (
            "".join(g.text for g in glyphs) for glyphs in [dealt[id(line)], *evidence.of_line(line)]
        )
        nearest = min(
            Levenshtein.normalized_distance(comparable(text), comparable(reading)) for reading in readings
        )
        truths.append(
            written_line(text) if text.strip() and (nearest <= MAX_DISTANCE or len(text) < 4) else None
        )
    return truths
