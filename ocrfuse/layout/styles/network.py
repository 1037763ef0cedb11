"""The network that tells bold, italics and small capitals. `corpora/train/styles.py` trains it."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

WEIGHTS = Path(__file__).parents[2] / "data" / "styles.npz"
STYLES = "bold", "italic", "small_caps"  # fields of `Font`
Array = Any  # numpy's, or in training PyTorch's


@cache
def shipped_weights() -> dict[str, NDArray[np.float32]]:
    with np.load(WEIGHTS) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}


def style_scores(weights: Mapping[str, Array], features: Array, lines: Array) -> Array:
    """The log odds of each of STYLES for each word of a page. `lines[i, j]` is word j's share of line i.

    Each word is summed up in a few numbers, and judged with those of its neighbours, its line and its page.
    """

    def layer(name: str, values: Array) -> Array:
        return values @ weights[name] + weights[f"{name}_bias"]

    def beside(values: Array, step: int) -> Array:
        return values[(np.arange(len(values)) + step).clip(0, len(values) - 1)]

    standard = ((features - weights["mean"]) / weights["spread"]).clip(-5, 5)
    words = layer("summary", layer("input", standard).clip(min=0)).clip(min=0)
    by_line = lines @ words
    around = by_line @ weights["line"] + (beside(by_line, -1) + beside(by_line, 1)) @ weights["next_lines"]
    hidden = (
        layer("own", words)
        + beside(words, -1) @ weights["before"]
        + beside(words, 1) @ weights["after"]
        + (beside(words, -2) + beside(words, 2)) @ weights["further"]
        + around[lines.argmax(0)]
        + words.mean(0) @ weights["page"]
    )
    return layer("output", hidden.clip(min=0))


def line_shares(line_numbers: NDArray[np.intp]) -> NDArray[np.float32]:
    """The `lines` of `style_scores`, from the number of each word's line."""
    members = np.unique(line_numbers)[:, None] == line_numbers
    shares: NDArray[np.float32] = (members / members.sum(axis=1, keepdims=True)).astype(np.float32)
    return shares
