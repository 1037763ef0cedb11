"""What each kind of evidence is worth: refit without it, and measure on real documents left out."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from corpora.train.held_out_pages import GENERATED
from ocrfuse.quality.confidences import auroc
from ocrfuse.training.calibration import descent
from ocrfuse.training.calibration.descent import (
    FeatureRows,
    Slopes,
    choice_slopes,
    correctness_slopes,
    descend,
)
from ocrfuse.training.calibration.examples import LabelledExample
from ocrfuse.training.calibration.fitting import choice_examples, examine, word_examples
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
            [item for item in examined if item[0].example.group not in half],
            [item for item in examined if item[0].example.group in half],
        )
        for half in halves
    ]
    choices = [(choice_examples(a), choice_examples(b)) for a, b in splits]
    _table("wrong choices", choices, choice_slopes, _wrong_share)
    words = []
    for (training, unseen), (examples, _) in zip(splits, choices, strict=True):
        chooser = descend(examples, choice_slopes)
        words.append((word_examples(training, chooser), word_examples(unseen, chooser)))
    _table("AUROC of WC", words, correctness_slopes, lambda scorer, e: auroc(scorer(e.features), e.right))


def _table(
    title: str,
    splits: Sequence[tuple[FeatureRows, FeatureRows]],
    slopes: Slopes,
    measure: Callable[[Scorer, FeatureRows], float],
) -> None:
    print(f"| Left out | {title} |\n|---|---|")
    kinds = sorted({name.partition(".")[0] for name in splits[0][0].features})
    for kind in ["nothing", *kinds]:
        figures = [measure(descend(_without(kind, seen), slopes), unseen) for seen, unseen in splits]
        print(f"| {kind} | {np.mean(figures):.4f} |", flush=True)


def _without(kind: str, examples: FeatureRows) -> FeatureRows:
    kept = {name: values for name, values in examples.features.items() if not name.startswith(f"{kind}.")}
    return replace(examples, features=kept)


def _wrong_share(scorer: Scorer, examples: FeatureRows) -> float:
    scores, starts = scorer(examples.features), np.cumsum(examples.sizes) - examples.sizes
    won = np.maximum.reduceat(np.where(examples.right, scores, -np.inf), starts) == np.maximum.reduceat(
        scores, starts
    )
    return 1 - float(np.average(won, weights=examples.weights))
