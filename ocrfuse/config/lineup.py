"""Who takes part in a run: each engine under its name, and whether it finds the lines, votes, or both."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ocrfuse.config.job import Job
from ocrfuse.config.plugins import plugins
from ocrfuse.engines.base import AnyEngine, EngineOptions, can
from ocrfuse.layout.base import Stage
from ocrfuse.model.errors import SetupError, UsageError
from ocrfuse.model.languages import script_name, scripts
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import load_profile, shipped_profile
from ocrfuse.vote.page import PageVote

PDF_TEXT = "pdf-text"  # the voter that `vote_with_pdf` adds
_NAME = re.compile(r"\w[\w-]*")


@dataclass(frozen=True)
class LineupEntry:
    name: str
    engine: str
    votes: bool = True
    version: str = ""

    def make(self, job: Job) -> AnyEngine:
        kind = plugins().engine(self.engine)
        return kind(kind.Options(**job.set.get(self.name, {})), job.first_languages, job.device)

    def can(self, ability: str) -> bool:
        return can(plugins().engine(self.engine), ability)


def lineup_of(job: Job) -> list[LineupEntry]:
    """Sorted by name, so that nothing depends on the order of `--engines`."""
    lineup: dict[str, LineupEntry] = {}
    for entry in job.engines:
        name, _, engine = (part.strip() for part in entry.partition("="))
        if not _NAME.fullmatch(name):
            raise UsageError(f"{entry!r} should be ENGINE or NAME=ENGINE, in letters, digits, - and _")
        if name in lineup:
            raise UsageError(
                f"{name} is named twice; for a second vote write: {name},second={engine or name}"
            )
        lineup[name] = LineupEntry(name, engine or name)
    if not job.layout_from:
        lineup.setdefault(job.segmenter, LineupEntry(job.segmenter, job.segmenter, votes=False))
    return [lineup[name] for name in sorted(lineup)]


def checked_lineup(job: Job) -> list[LineupEntry]:
    """Report at once everything that is missing.

    An engine that reads none of the languages' scripts does not vote.
    """
    lineup, problems = [], []
    for entry in lineup_of(job):
        if entry.votes and not (any(map(entry.can, ("read_lines", "read_page", "transcribe")))):
            raise UsageError(f"{entry.engine} cannot read; use it with: --segmenter {entry.engine}")
        if entry.name == job.segmenter and not (entry.can("find_lines") or entry.can("read_page")):
            raise UsageError(f"{entry.engine} cannot find lines; choose another --segmenter")
        try:
            engine = entry.make(job)
            entry = replace(entry, version=engine.check())
            if not entry.votes or any(map(engine.reads, scripts(job.first_languages))):
                lineup.append(entry)
            elif entry.name == job.segmenter and not job.layout_from:
                lineup.append(replace(entry, votes=False))
        except SetupError as error:
            problems.append(f"{entry.name}: {error}")
    for stage in stages_of(job):
        try:
            stage.check()
        except SetupError as error:
            problems.append(f"{stage.name}: {error}")
    if not (problems or any(entry.votes for entry in lineup)):
        names = " and ".join(entry.name for entry in lineup_of(job) if entry.votes)
        problems.append(
            f"{names} cannot read {_script_names(job.first_languages)}. Add tesseract to --engines"
        )
    if problems:
        raise SetupError("\n".join(problems))
    if (voters := [entry for entry in lineup if entry.votes]) and all(e.can("transcribe") for e in voters):
        name = voters[0].name
        raise UsageError(f"{name} needs an engine to check it against, as in: --engines tesseract,{name}")
    return lineup


def who_sat_out(job: Job, lineup: Sequence[LineupEntry]) -> list[str]:
    """A note on the engines that `checked_lineup` left out of the vote, if there are any."""
    voters = {entry.name for entry in lineup if entry.votes}
    if not (absent := [entry.name for entry in lineup_of(job) if entry.votes and entry.name not in voters]):
        return []
    note = f"{' and '.join(absent)} cannot read {_script_names(job.lang)} and sat out the vote"
    return [
        note + f"; {job.segmenter} still found the lines" * (job.segmenter in absent and not job.layout_from)
    ]


def _script_names(languages: Sequence[str]) -> str:
    return f"the {' or '.join(sorted(map(script_name, scripts(languages))))} script"


def make_vote(job: Job) -> PageVote:
    if job.is_auto:
        raise UsageError("only `ocrfuse run` can find the language: give it with --lang, such as fr")
    profile = load_profile(job.profile) if job.profile else shipped_profile()
    return PageVote(plugins().strategy(job.strategy)(), Lexicon(job.lang), profile)


def stages_of(job: Job) -> list[Stage[Any]]:
    """Its preprocessors, and then its layout models."""
    kinds = [*map(plugins().preprocessor, job.preprocess), *map(plugins().layout_model, job.layout_models)]
    return [kind(kind.Options(**job.set.get(kind.name, {})), job.first_languages) for kind in kinds]


def wants_colour(job: Job) -> bool:
    return any(plugins().layout_model(name).wants_colour for name in job.layout_models)


def file_voter(name: str, job: Job) -> Voter:
    return Voter(name, weight=EngineOptions(**job.set.get(name, {})).weight)


def source_names(paths: Sequence[Path]) -> list[str]:
    """A short, distinct name for each file or folder of existing OCR, under which it votes."""
    for part in (
        lambda path: path.name if path.is_dir() else path.name.partition(".")[0],
        lambda path: path.parent.name,
        lambda path: path.name.partition(".")[2].removesuffix(".xml"),
    ):
        names = [re.sub(r"[^\w-]+", "-", part(path.resolve())) for path in paths]
        if all(names) and len(set(names)) == len(names):
            return names
    return [f"source-{number}" for number in range(1, len(paths) + 1)]
