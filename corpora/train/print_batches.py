"""What the print model is shown: real and generated lines, worn and batched."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import torch

from corpora.generator.alphabet import spelled
from corpora.generator.editions import random_edition
from corpora.generator.flaws import with_flaws
from corpora.generator.lines import random_cell, random_line
from corpora.train.print_network import CLASSES, HEIGHT
from corpora.train.real_lines import RealLine
from corpora.train.trainer import of_like_width
from ocrfuse.model.pixels import Pixels
from ocrfuse.training import Sample
from ocrfuse.training.batches import as_batch, ctc_loss
from ocrfuse.training.wear import reframe, wear

REAL_SHARE, CELL_SHARE = 0.38, 0.17  # of all lines; the rest are generated text
LONGEST_GENERATED = 48  # characters
COLUMNS_A_BATCH = 16000
WORST_WITH_FLAWS = 0.75  # an edition's severity; a worse one would become illegible
# How often a line is shown, by its kind. Kinds with many like lines get less, the hardest get more.
WEIGHT_OF_KIND = {
    "fr-early": 1.1,
    "fr-early-ocr17": 0.8,
    "fr-19c": 5.0,
    "de-fraktur-archiscribe": 2.0,
    "de-fraktur-bavarian": 2.0,
    "de-fraktur": 4.5,
    "fr-gothic": 4.5,
    "la-early": 4.5,
    "cs-typed": 5.0,
    "fr-typed": 7.0,
    "de-typed": 4.0,
    "en-books": 6.0,
    "grc-commentaries": 2.4,
}
USUAL_WEIGHT = 3.0
IMPOSSIBLE = -1e4  # as a logit

Merged = tuple[str, ...]


@dataclass(frozen=True)
class PrintBatch:
    images: torch.Tensor
    texts: list[str]
    merged: list[Merged]  # see RealLine

    def loss(self, logits: torch.Tensor) -> torch.Tensor:
        """Where a transcriber merged two letters, either is right: the model must not learn to modernise."""
        texts = list(self.texts)
        rows, sources, targets = [], [], []
        for row, pairs in enumerate(self.merged):
            for source, target in map(tuple, pairs):
                texts[row] = texts[row].replace(source, target)
                rows.append(row)
                sources.append(CLASSES[source])
                targets.append(CLASSES[target])
        if rows:
            either = torch.logaddexp(logits[rows, sources], logits[rows, targets])
            logits = logits.clone()
            logits[rows, targets] = either
            logits[rows, sources] = IMPOSSIBLE
        return ctc_loss(logits, texts, CLASSES)


def _worn(rng: random.Random, image: Pixels) -> Pixels:
    if rng.random() < 0.5:
        return reframe(rng, with_flaws(rng, image), HEIGHT)
    return wear(rng, reframe(rng, image, HEIGHT))


class LineSource:
    def __init__(self, lines: Sequence[RealLine]) -> None:
        self._lines = [line for line in lines if not line.is_set_aside]
        self._weights = list(accumulate(WEIGHT_OF_KIND.get(line.kind, USUAL_WEIGHT) for line in self._lines))

    def draw(self, rng: random.Random, count: int) -> list[tuple[Sample, Merged]]:
        real = rng.choices(self._lines, cum_weights=self._weights, k=round(count * REAL_SHARE))
        drawn = [((_worn(rng, line.image), line.text), line.merged) for line in real]
        for number in range(count - len(real)):
            edition = random_edition(rng)
            if number < count * CELL_SHARE:
                image, text = random_cell(rng, edition)
            else:
                image, text = random_line(rng, edition, rng.randint(4, LONGEST_GENERATED))
            if not edition.office and edition.severity < WORST_WITH_FLAWS:
                image = with_flaws(rng, image)
            drawn.append(((reframe(rng, image, HEIGHT), spelled(text)), ()))
        return drawn

    def batches(self, rng: random.Random, count: int) -> list[PrintBatch]:
        samples, merged = zip(*self.draw(rng, count), strict=True)
        batches = []
        for group in of_like_width(rng, [image for image, _ in samples], COLUMNS_A_BATCH):
            batch = as_batch([samples[index] for index in group])
            batches.append(PrintBatch(batch.images, batch.texts, [merged[index] for index in group]))
        return batches
