"""Reads pages that have ground truth, for calibration and adaptation."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from ocrfuse.align.columns import Column, to_columns
from ocrfuse.config.job import Job
from ocrfuse.config.lineup import checked_lineup
from ocrfuse.ink.line import LineInk
from ocrfuse.layout.matching.common_layout import match_to_layout
from ocrfuse.model import Glyph, Word
from ocrfuse.model.conventions import written_line
from ocrfuse.model.errors import EngineError, InputError
from ocrfuse.pipeline.batch.inputs import find_sources
from ocrfuse.pipeline.batch.plan import OcrFiles, plan
from ocrfuse.pipeline.batch.worker import ScanWorker
from ocrfuse.pipeline.page.engines import describe_failures
from ocrfuse.pipeline.page.inputs import OcrPage
from ocrfuse.pipeline.page.read import read_onto
from ocrfuse.pipeline.page.readings import PageReadings
from ocrfuse.runfolder.store import Store
from ocrfuse.training.calibration.examples import comparable
from ocrfuse.vote.column import Voter
from ocrfuse.vote.page import PageVote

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
    images: list[LineInk | None]  # by line

    def of(self, names: Sequence[str]) -> "TranscribedPage":
        chosen = [index for index, voter in enumerate(self.voters) if voter.name in names]
        glyphs = [[line[index] for index in chosen] for line in self.glyphs]
        return replace(self, voters=[self.voters[index] for index in chosen], glyphs=glyphs)

    def columns(self, vote: PageVote | None = None) -> list[list[Column]]:
        return [vote.align(line, self.voters) if vote else to_columns(line) for line in self.glyphs]

    def voted(self, vote: PageVote) -> list[list[Word]]:
        return vote.decide(self.columns(vote), self.voters, self.images)

    def comparable_truths(self) -> list[str | None]:
        return [truth and comparable(truth) for truth in self.truths]


def read_with_truth(
    job: Job, truth: Path | None, warn: Warn, *, only_transcribed: bool
) -> Iterator[tuple[TranscribedPage, PageReadings]]:
    """A scan's truth is the file of its name in `truth` or, without that folder, its `.gt.*` file."""
    job = job.model_copy(update={"fast": False, "thorough": True})
    sources = find_sources(job.pages, job.output)
    by_path = {source.path: source for source in sources}
    folders = {
        folder: OcrFiles(folder, len(sources), transcriptions=True)
        for folder in ([truth] if truth else {s.path.parent for s in sources})
    }
    lineup = checked_lineup(job)
    with Store(job.output), closing(ScanWorker(job, lineup, concurrent=False)) as worker:
        for task in plan(job, sources):
            file = folders[truth or task.path.parent].find(by_path[task.path], task.name, task.index)
            if file and not truth and ".gt." not in file.path.name.lower():
                file = None
            try:
                if task.problem or (only_transcribed and not file):
                    raise InputError(task.problem or f"{task.path}: it has no ground truth")
                _, readings = worker.read(task)
                if readings.failures:
                    raise EngineError(describe_failures(readings.failures))
                truths = _true_lines(readings, file)
            except (InputError, EngineError) as error:
                warn(f"left out: {task.report(error).error}")
                continue
            glyphs = [line.of(readings.voters) for line in readings.lines]
            seconds = dict(worker.seconds)
            images = [line.image.ink if line.image else None for line in readings.lines]
            yield TranscribedPage(task.name, readings.voters, glyphs, truths, seconds, images), readings


def _true_lines(readings: PageReadings, file: OcrPage | None) -> list[str | None]:
    if file is None:
        return [None] * len(readings.lines)
    page = read_onto(file, readings.segmentation)
    truths: list[str | None] = []
    for line, true in zip(
        readings.lines, match_to_layout(readings.layout, page, add_lines=False), strict=True
    ):
        text, *read = ("".join(g.text for g in glyphs) for glyphs in [true, *line.of(readings.voters)])
        nearest = min(Levenshtein.normalized_distance(comparable(text), comparable(other)) for other in read)
        truths.append(
            written_line(text) if text.strip() and (nearest <= MAX_DISTANCE or len(text) < 4) else None
        )
    return truths
