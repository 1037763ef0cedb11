"""Trains the network that tells type styles: python -m corpora.train.styles CORPUS WORK

It learns from generated pages, and from real ones in CORPUS/train. WORK keeps the pages' features.
The weights are written to ocrfuse/data/styles.npz.
"""

import argparse
import math
import pickle
import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray

from corpora.train.provenance import corpus_name, record
from corpora.train.style_examples import LabelledPage, generated_pages, real_pages
from ocrfuse.layout.styles.features import Features, describe
from ocrfuse.layout.styles.network import STYLES, WEIGHTS, line_shares, style_scores
from ocrfuse.layout.styles.word_ink import word_inks

GENERATED = 1100  # pages
INPUT, SUMMARY, HIDDEN = 96, 24, 64
EPOCHS, PAGES_A_STEP, RATE, DECAY = 22, 4, 4e-3, 0.1
NOISE = 0.15  # added to the features, in standard deviations
HELD_OUT = 20  # one page in so many


@dataclass
class StyleExamples:
    """The words of one page."""

    features: Features
    lines: NDArray[np.float32]
    labels: NDArray[np.float32]  # a column for each of STYLES; NaN where it is not known


def examples_of(pages: Iterator[LabelledPage]) -> Iterator[StyleExamples]:
    for read, labels in pages:
        if lines := [inks for image, words in read if (inks := word_inks(image, words))]:
            numbers = np.repeat(np.arange(len(lines)), list(map(len, lines)))
            known = np.array([labels(ink.word) for line in lines for ink in line], np.float32)
            yield StyleExamples(describe(lines), line_shares(numbers), known)


def first_weights(features: Features) -> dict[str, torch.Tensor]:
    shapes = {
        "input": (features.shape[1], INPUT),
        "summary": (INPUT, SUMMARY),
        "output": (HIDDEN, len(STYLES)),
    }
    shapes |= dict.fromkeys(
        ["own", "before", "after", "further", "line", "next_lines", "page"], (SUMMARY, HIDDEN)
    )
    weights = {name: torch.randn(shape) * 0.6 / shape[0] ** 0.5 for name, shape in shapes.items()}
    weights |= {
        f"{name}_bias": torch.zeros(shapes[name][1]) for name in ("input", "summary", "own", "output")
    }
    scale = {"mean": torch.tensor(features.mean(axis=0)), "spread": torch.tensor(features.std(axis=0) + 1e-3)}
    return {name: values.requires_grad_() for name, values in weights.items()} | scale


def fit(pages: list[StyleExamples]) -> dict[str, NDArray[np.float32]]:
    weights = first_weights(np.vstack([page.features for page in pages]))
    learned = [values for values in weights.values() if values.requires_grad]
    optimiser = torch.optim.AdamW(learned, RATE, weight_decay=DECAY, fused=True)
    rng = random.Random(0)
    order = [page for _ in range(EPOCHS) for page in rng.sample(pages, len(pages))]
    for start in range(0, len(order), PAGES_A_STEP):
        optimiser.param_groups[0]["lr"] = RATE * min(start / len(pages) + 0.01, 1 - start / len(order))
        optimiser.zero_grad()
        for page in order[start : start + PAGES_A_STEP]:
            features, labels = torch.from_numpy(page.features), torch.from_numpy(page.labels)
            # A whole page is shifted too, as another face or scanner would shift it.
            noise = torch.randn_like(features) + torch.randn(features.shape[1])
            scores = style_scores(
                weights, features + NOISE * weights["spread"] * noise, torch.from_numpy(page.lines)
            )
            torch.nn.functional.binary_cross_entropy_with_logits(
                scores, labels.nan_to_num(), ~labels.isnan(), reduction="sum"
            ).backward()
        torch.nn.utils.clip_grad_norm_(learned, 1)
        optimiser.step()
    return {name: values.detach().numpy() for name, values in weights.items()}


def report(name: str, weights: dict[str, NDArray[np.float32]], pages: list[StyleExamples]) -> None:
    marked = np.vstack([style_scores(weights, page.features, page.lines) > 0 for page in pages])
    labels = np.vstack([page.labels for page in pages])
    for style, said, true in zip(STYLES, marked.T, labels.T, strict=True):
        found, false = said[true == 1], said[true == 0]
        print(f"{name}, {style}: {found.sum()} of {len(found)} found, {false.sum()} of {len(false)} false")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)
    sets = {}
    for name, pages in {
        "generated": generated_pages(GENERATED),
        "real": real_pages(arguments.corpus),
    }.items():
        if not (kept := Path(arguments.work, f"styles-{name}.pickle")).exists():
            kept.parent.mkdir(parents=True, exist_ok=True)
            kept.write_bytes(pickle.dumps([vars(page) for page in examples_of(pages)]))
        sets[name] = [StyleExamples(**page) for page in pickle.loads(kept.read_bytes())]
    training = [page for pages in sets.values() for index, page in enumerate(pages) if index % HELD_OUT]
    np.savez(WEIGHTS, allow_pickle=False, **(weights := fit(training)))
    data = f"{len(sets['real'])} pages of {corpus_name(arguments.corpus)}, and {GENERATED} generated ones"
    steps = math.ceil(EPOCHS * len(training) / PAGES_A_STEP)
    record(WEIGHTS, "python -m corpora.train.styles CORPUS WORK", data, steps)
    for name, examples in sets.items():
        report(f"{name}, held out", weights, examples[::HELD_OUT])


if __name__ == "__main__":
    main()
