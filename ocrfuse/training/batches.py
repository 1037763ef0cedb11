"""Batches, loss and error rate for a network that reads lines as kraken's do."""

import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import torch
from rapidfuzz.distance import Levenshtein

from ocrfuse.engines.line_input import PADDING, as_network_input
from ocrfuse.model.conventions import compared, written_line
from ocrfuse.training import Sample

# From images (batch, 1, height, width) to logits (batch, class, frame).
Forward = Callable[[torch.Tensor], torch.Tensor]


@dataclass(frozen=True)
class Batch:
    images: torch.Tensor
    texts: list[str]


def make_batches(rng: random.Random, samples: Sequence[Sample], size: int) -> list[Batch]:
    """Batch samples of one height by width, which wastes the least on padding."""
    by_width = sorted(samples, key=lambda sample: sample[0].shape[1])
    batches = [as_batch(by_width[start : start + size]) for start in range(0, len(by_width), size)]
    rng.shuffle(batches)
    return batches


def as_batch(samples: Sequence[Sample]) -> Batch:
    height, width = max(pixels.shape for pixels, _ in samples)
    # Few distinct widths, since PyTorch prepares its kernels anew for each.
    images = np.zeros((len(samples), 1, height, -(-(width + 2 * PADDING) // 32) * 32), dtype=np.float32)
    for image, (pixels, _) in zip(images, samples, strict=True):
        line = as_network_input(pixels, height)[0]
        image[..., : line.shape[-1]] = line
    return Batch(torch.from_numpy(images), [text for _, text in samples])


def ctc_loss(logits: torch.Tensor, texts: Sequence[str], classes: Mapping[str, int]) -> torch.Tensor:
    """The loss for each character of the batch."""
    targets = torch.tensor([classes[character] for text in texts for character in text], dtype=torch.long)
    frames = logits.float().permute(2, 0, 1).log_softmax(2)
    loss = torch.nn.functional.ctc_loss(
        frames,
        targets,
        [len(frames)] * len(texts),
        [len(text) for text in texts],
        0,
        "sum",
        zero_infinity=True,
    )
    return loss / max(len(targets), 1)


def error_rate(forward: Forward, samples: Sequence[Sample], classes: Mapping[str, int], height: int) -> float:
    labels = {number: character for character, number in classes.items()}
    errors = size = 0
    with torch.no_grad():
        for pixels, truth in samples:
            best = (
                forward(torch.from_numpy(as_network_input(pixels, height)))[0].argmax(0).unique_consecutive()
            )
            text = "".join(labels.get(number, "") for number in best.tolist())
            errors += Levenshtein.distance(compared(written_line(text)), compared(truth))
            size += len(compared(truth))
    return errors / size
