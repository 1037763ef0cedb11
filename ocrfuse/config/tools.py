"""What a job's pages are processed with, besides the engines. A worker makes these once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import make_vote, stages_of
from ocrfuse.layout.base import LayoutModel, Preprocessor
from ocrfuse.model.writing import WritingSystem, writing_system
from ocrfuse.vote.cascade import DEFAULT, FAST, Cascade, shipped_gate
from ocrfuse.vote.page import PageVote


@dataclass(frozen=True)
class Tools:
    job: Job
    writing: WritingSystem
    vote: PageVote
    cascade: Cascade | None = None  # without one, every engine reads every line
    preprocessors: Sequence[Preprocessor[Any]] = ()
    layout_models: Sequence[LayoutModel[Any]] = ()


def make_tools(job: Job, *, for_scans: bool = True) -> Tools:
    vote, writing = make_vote(job), writing_system(job.lang[0])
    if not for_scans:
        return Tools(job, writing, vote)
    for stage in (stages := stages_of(job)):
        stage.check()
        stage.load()
    cascade = Cascade(shipped_gate(), vote.lexicon, FAST if job.fast else DEFAULT)
    return Tools(
        job,
        writing,
        vote,
        None if job.thorough and not job.fast else cascade,
        [stage for stage in stages if isinstance(stage, Preprocessor)],
        [stage for stage in stages if isinstance(stage, LayoutModel)],
    )
