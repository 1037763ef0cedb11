"""Fine-tunes a kraken recognition model on a few lines."""

import copy
import random
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import torch

from ocrfuse.engines.kraken import load_recogniser
from ocrfuse.training import Sample
from ocrfuse.training.batches import ctc_loss, error_rate, make_batches
from ocrfuse.training.wear import reframe, wear

BATCH, LEARNING_RATE = 8, 2e-4
MIN_TO_LEARN = 3  # a character outside the model's alphabet is added if it occurs this often


@dataclass(frozen=True)
class Tuned:
    model: bytes  # safetensors
    before: float  # CER on the lines set aside
    after: float


def fine_tune(
    start: Path,
    training: Sequence[Sample],
    aside: Sequence[Sample],
    *,
    lines: int,
    device: str,
    tell: Callable[[str], None],
) -> Tuned:
    """Train on `lines` in all, repeats included. The last state is kept: `aside` chooses nothing."""
    torch.manual_seed(0)
    rng, model = random.Random(0), load_recogniser(start)
    height = model.input[2]

    def forward(images: torch.Tensor) -> torch.Tensor:
        return model.nn(images.to(device))[0].squeeze(2)

    model.to(device)
    known = _classes(model)
    before = error_rate(forward, aside, known, height)
    training = [(image, in_classes(text, known)) for image, text in training]
    _extend_alphabet(model, Counter(character for _, text in training for character in text))
    classes = _classes(model.to(device))
    usable = [sample for sample in training if set(sample[1]) <= classes.keys()]
    optimiser = torch.optim.Adam(model.parameters(), LEARNING_RATE)
    rounds = 10
    for number in range(rounds if usable else 0):
        drawn = [
            (wear(rng, reframe(rng, image, height)), text)
            for image, text in rng.choices(usable, k=max(lines // rounds, 1))
        ]
        optimiser.param_groups[0]["lr"] = LEARNING_RATE * min(number + 0.3, 1 - number / rounds)
        model.train()
        for batch in make_batches(rng, drawn, BATCH):
            optimiser.zero_grad()
            ctc_loss(forward(batch.images), batch.texts, classes).backward()
            torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
            optimiser.step()
        tell(f"training: {(number + 1) / rounds:.0%}")
    model.eval()
    return Tuned(_as_bytes(model), before, error_rate(forward, aside, classes, height))


def in_classes(text: str, classes: Collection[str]) -> str:
    """Spell an accented letter as the model does: whole, or as a letter and its marks."""

    def spell(character: str) -> str:
        parts = unicodedata.normalize("NFD", character)
        return parts if character not in classes and all(m in classes for m in parts[1:]) else character

    return "".join(map(spell, text))


def _classes(model: Any) -> dict[str, int]:
    return {character: numbers[0] for character, numbers in model.codec.c2l.items()}


def _extend_alphabet(model: Any, counts: Counter[str]) -> None:
    from kraken.lib.codec import PytorchCodec

    known = model.codec.c2l
    if new := sorted(c for c, count in counts.items() if count >= MIN_TO_LEARN and c not in known):
        codec = known | {character: [number] for number, character in enumerate(new, start=len(known) + 1)}
        model.resize_output(len(codec) + 1)
        model.add_codec(PytorchCodec(codec))
        # kraken 7.1 would store the codec in a form that it cannot load.
        model.user_metadata |= {"vgsl": model.spec, "codec": codec}


def _as_bytes(model: Any) -> bytes:
    from kraken.models import write_safetensors

    with tempfile.TemporaryDirectory(prefix="ocrfuse-") as folder:
        path = Path(folder, "model.safetensors")
        write_safetensors([copy.deepcopy(model).cpu().half()], path)
        return path.read_bytes()
