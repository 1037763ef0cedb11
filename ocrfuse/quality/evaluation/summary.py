"""The figures of an evaluation. These classes' fields are the keys of `ocrfuse eval --json`."""

import json
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, dataclass

from ocrfuse.quality.evaluation.characters import CLASSES, CharacterTally, class_of
from ocrfuse.quality.evaluation.comparison import Counts, ratio
from ocrfuse.quality.evaluation.intervals import Interval, ratio_interval
from ocrfuse.quality.evaluation.rejection import RejectRates
from ocrfuse.quality.evaluation.scoring import OutputScore, Problem
from ocrfuse.quality.evaluation.segmentation import KINDS

JSON_VERSION = 1  # raised when a key goes or changes its meaning
_CONFUSIONS = 50

# Each measure's part and whole.
_MEASURES: dict[str, Callable[[Counts], tuple[int, int]]] = {
    "cer": lambda counts: (counts.character_errors, counts.characters),
    "wer": lambda counts: (counts.word_errors, counts.words),
    "cer_as_written": lambda counts: (counts.character_errors_as_written, counts.characters),
    "wer_as_written": lambda counts: (counts.word_errors_as_written, counts.words),
    "extra": lambda counts: (counts.extra_characters, counts.characters),
    "word_accuracy": lambda counts: (counts.words_right, counts.words),
}


@dataclass(frozen=True, slots=True)
class Share:
    count: int
    total: int
    rate: float | None


@dataclass(frozen=True, slots=True)
class PooledShare(Share):
    interval: Interval | None


@dataclass(frozen=True, slots=True)
class Gain:
    """The share of the rival's character errors that are gone; negative if there are more."""

    over: str
    rate: float | None
    interval: Interval | None


@dataclass(frozen=True, slots=True)
class Confusion:
    truth: str
    output: str
    count: int


@dataclass(frozen=True, slots=True)
class OutputSummary:
    name: str
    path: str
    pooled: dict[str, PooledShare]
    gain: Gain | None
    pages: dict[str, dict[str, Share]]
    classes: dict[str, Share]  # the share read right
    characters: dict[str, Share]
    confusions: list[Confusion]
    rates: RejectRates | None
    reject_curve: list[RejectRates]
    segmentation: dict[str, int | None]


@dataclass(frozen=True, slots=True)
class Summary:
    truth: str
    profile: str
    outputs: list[OutputSummary]
    problems: list[Problem]

    def to_json(self) -> str:
        return json.dumps({"version": JSON_VERSION, **asdict(self)}, indent=1)


def summarise(scores: list[OutputScore], reject_below: float) -> list[OutputSummary]:
    return [
        OutputSummary(
            name=score.output.name,
            path=str(score.output.path),
            pooled={
                name: _pool(list(map(measure, score.pages.values()))) for name, measure in _MEASURES.items()
            },
            gain=_gain(score, _rivals(score, scores)),
            pages={page: _measure(counts) for page, counts in score.pages.items()},
            classes=_by_class(score.characters),
            characters=_accuracies(score.characters.seen, score.characters.missed),
            confusions=[
                Confusion(*pair, n) for pair, n in score.characters.confusions.most_common(_CONFUSIONS)
            ],
            rates=score.rejects.rates(reject_below),
            reject_curve=score.rejects.curve(),
            segmentation={kind: score.segmentation.get(kind) for kind in KINDS},
        )
        for score in scores
    ]


def _share(count: int, total: int) -> Share:
    return Share(count, total, ratio(count, total))


def _measure(counts: Counts) -> dict[str, Share]:
    return {name: _share(*measure(counts)) for name, measure in _MEASURES.items()}


def _pool(pages: list[tuple[int, int]]) -> PooledShare:
    parts, wholes = zip(*pages, strict=True)
    interval = ratio_interval(parts, wholes)
    if interval and all(part <= whole for part, whole in pages):
        interval = interval[0], min(interval[1], 1.0)
    return PooledShare(sum(parts), sum(wholes), ratio(sum(parts), sum(wholes)), interval)


def _rivals(score: OutputScore, scores: list[OutputScore]) -> list[OutputScore]:
    """An output's own engines; for a first output without any, all the others."""
    engines = [other for other in scores if other.output in score.output.engines]
    return engines or (scores[1:] if score is scores[0] else [])


def _gain(score: OutputScore, rivals: list[OutputScore]) -> Gain | None:
    if not rivals:
        return None
    best = min(rivals, key=lambda rival: rival.total.character_errors)
    ours, theirs = ([page.character_errors for page in each.pages.values()] for each in (score, best))
    left, interval = ratio(sum(ours), sum(theirs)), ratio_interval(ours, theirs)
    return Gain(
        best.output.name,
        None if left is None else 1 - left,
        None if interval is None else (1 - interval[1], 1 - interval[0]),
    )


def _accuracies(seen: Counter[str], missed: Counter[str]) -> dict[str, Share]:
    return {key: _share(total - missed[key], total) for key, total in seen.most_common()}


def _by_class(tally: CharacterTally) -> dict[str, Share]:
    seen, missed = Counter[str](), Counter[str]()
    for cluster, total in tally.seen.items():
        seen[class_of(cluster)] += total
        missed[class_of(cluster)] += tally.missed[cluster]
    accuracies = _accuracies(seen, missed)
    return {name: accuracies[name] for name in CLASSES if name in accuracies}
