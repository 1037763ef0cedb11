"""What each kind of evidence is worth: refit without it, and measure on real documents left out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from corpora.train.held_out_pages import GENERATED
from ocrfuse.quality.confidences import auroc
from ocrfuse.training.calibration import descent
from ocrfuse.training.calibration.descent import FeatureRows
from ocrfuse.training.calibration.examples import LabelledExample
from ocrfuse.training.calibration.fitting import (
    choice_examples,
    examine,
    fit_chooser,
    fit_rater,
    word_examples,
)
from ocrfuse.vote.learned import dispute_rows, word_rows
from ocrfuse.vote.learned.network import Scorer


def ablate(labelled: Sequence[LabelledExample]) -> None:
    descent.MEMBERS = 2  # there are over forty fits to make
    examined = examine(labelled, None)
    real = sorted(
        {item.example.group for item in labelled if not item.example.group.startswith(tuple(GENERATED))}
    )
    halves = [set(real[start::2]) for start in range(2)]
    splits = [
        (
            [item for item in examined if item.labelled.example.group not in half],
            [item for item in examined if item.labelled.example.group in half],
        )
        for half in halves
    ]
    choices = [(choice_examples(a), choice_examples(b)) for a, b in splits]
    _table("wrong choices", dispute_rows.KINDS, choices, fit_chooser, _wrong_share)
    words = []
    for (training, unseen), (examples, _) in zip(splits, choices, strict=True):
        chooser = fit_chooser(examples)
        words.append((word_examples(training, chooser), word_examples(unseen, chooser)))
    _table("AUROC of WC", word_rows.KINDS, words, fit_rater, lambda scorer, e: auroc(scorer(e.rows), e.right))


def _table(
    title: str,
    kinds: Mapping[str, int],
    splits: Sequence[tuple[FeatureRows, FeatureRows]],
    fit: Callable[[FeatureRows], Scorer],
    measure: Callable[[Scorer, FeatureRows], float],
) -> None:
    print(f"| Left out | {title} |\n|---|---|")
    owners = np.repeat(list(kinds), list(kinds.values()))
    for kind in ["nothing", *kinds]:
        figures = [measure(fit(_only(a, owners != kind)), _only(b, owners != kind)) for a, b in splits]
        print(f"| {kind} | {np.mean(figures):.4f} |", flush=True)


def _only(examples: FeatureRows, features: NDArray[np.bool_]) -> FeatureRows:
    return replace(examples, rows=examples.rows[:, features])


def _wrong_share(scorer: Scorer, examples: FeatureRows) -> float:
    scores, starts = scorer(examples.rows), np.cumsum(examples.sizes) - examples.sizes
    won = np.maximum.reduceat(np.where(examples.right, scores, -np.inf), starts) == np.maximum.reduceat(
        scores, starts
    )
    return 1 - float(np.average(won, weights=examples.weights))
