"""Fits the language model, then the two classifiers together."""

import random
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy
from torch.nn.utils.rnn import pad_sequence

from corpora.train.error_detector.examples import PASSAGE_WORDS, Passage
from corpora.train.error_detector.network import Classifier, LanguageModel
from ocrfuse.engines.runtime import Floats
from ocrfuse.quality.detection.characters import SPACE

LANGUAGE_MODEL_STEPS, WINDOW, EPOCHS, BATCH = 2000, 64, 2, 32
CHARACTER_WEIGHT = 2.0  # of the loss over characters, beside that over words
CHECKPOINT_STEPS = 500
_PADDED_TO = 8  # few shapes, so that PyTorch can reuse its kernels


def fit_language_model(text: NDArray[np.uint8], checkpoint: Path) -> LanguageModel:
    model = LanguageModel()

    def loss(step: int) -> Tensor:
        starts = np.random.default_rng(step).integers(len(text) - WINDOW, size=(BATCH, 1))
        codes = torch.from_numpy(text[starts + np.arange(WINDOW + 1)]).long()
        return cross_entropy(model(codes[:, :-1]).flatten(0, 1).float(), codes[:, 1:].flatten())

    _descend(model, loss, LANGUAGE_MODEL_STEPS, 0.012, checkpoint)
    return model


def fit_classifier(
    passages: Sequence[Passage], language_model: LanguageModel, checkpoint: Path
) -> Classifier:
    model, rng = Classifier(), random.Random(0)
    batches = list(_batches(sorted(passages, key=lambda passage: len(passage.codes))))
    order = [index for _ in range(EPOCHS) for index in rng.sample(range(len(batches)), len(batches))]
    inputs: dict[int, tuple[Tensor, ...]] = {}

    def loss(step: int) -> Tensor:
        batch = batches[index := order[step]]
        if index not in inputs:
            inputs[index] = _inputs(batch, language_model)
        characters, words = model(*inputs[index])
        wrong_characters = _padded([passage.wrong_characters for passage in batch]).float()
        wrong_words = torch.from_numpy(np.stack([passage.wrong_words for passage in batch])).float()
        over_characters = binary_cross_entropy_with_logits(characters, wrong_characters)
        return binary_cross_entropy_with_logits(words, wrong_words) + CHARACTER_WEIGHT * over_characters

    _descend(model, loss, len(order), 0.008, checkpoint)
    return model


def predict(passages: Sequence[Passage], language_model: LanguageModel, classifier: Classifier) -> Floats:
    with torch.no_grad():
        logits = [classifier(*_inputs(batch, language_model))[1] for batch in _batches(passages)]
    probabilities: Floats = torch.cat(logits).sigmoid().flatten().numpy()
    return probabilities


def _batches(passages: Sequence[Passage]) -> Iterator[Sequence[Passage]]:
    return (passages[start : start + BATCH] for start in range(0, len(passages), BATCH))


def _padded(rows: Sequence[NDArray[np.generic]]) -> Tensor:
    """With zeros, which as codes are spaces."""
    padded = pad_sequence([torch.tensor(row) for row in rows], batch_first=True)
    return nn.functional.pad(padded, (0, -padded.shape[1] % _PADDED_TO))


def _inputs(batch: Sequence[Passage], language_model: LanguageModel) -> tuple[Tensor, ...]:
    codes = _padded([passage.codes for passage in batch]).long()
    spaces = np.stack([np.flatnonzero(passage.codes == SPACE)[: PASSAGE_WORDS + 1] for passage in batch])
    evidence = np.stack([passage.evidence for passage in batch])
    with torch.no_grad():
        return codes, language_model.surprise(codes), torch.from_numpy(spaces), torch.from_numpy(evidence)


def _descend(
    model: nn.Module, loss: Callable[[int], Tensor], steps: int, rate: float, checkpoint: Path
) -> None:
    """Carries on from the checkpoint, if there is one."""
    optimiser = torch.optim.AdamW(model.parameters(), rate, betas=(0.9, 0.98), fused=True)
    done, losses = 0, []
    if checkpoint.exists():
        done, weights, moments = torch.load(checkpoint)
        model.load_state_dict(weights)
        optimiser.load_state_dict(moments)
    for step in range(done, steps):
        optimiser.param_groups[0]["lr"] = rate * min((step + 1) / 50, 1, 1.5 * (1 - step / steps))
        with torch.autocast("cpu", torch.bfloat16, enabled=torch.ops.mkldnn._is_mkldnn_bf16_supported()):
            value = loss(step)
        optimiser.zero_grad()
        value.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimiser.step()
        losses.append(value.item())
        if (step + 1) % CHECKPOINT_STEPS == 0 or step + 1 == steps:
            torch.save((step + 1, model.state_dict(), optimiser.state_dict()), checkpoint)
            print(f"{checkpoint.stem}: step {step + 1} of {steps}, loss {np.mean(losses):.4f}", flush=True)
            losses.clear()
