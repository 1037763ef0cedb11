"""A graph network, in which each item attends to its neighbours. `corpora/train/layout` trains it."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path

import numpy as np

from ocrfuse.layout.learned.graph import Array, Graph

FOLDER = Path(__file__).parents[2] / "data"
Weights = Mapping[str, Array]


@cache
def shipped_weights(name: str) -> Weights:
    with np.load(FOLDER / f"layout-{name}.npz") as stored:
        return {key: stored[key].astype(np.float32) for key in stored.files if stored[key].dtype.kind == "f"}


def scores(
    weights: Weights, graph: Graph, page_mean: Callable[[Array], Array] = lambda nodes: nodes.mean(0)
) -> tuple[Array, Array]:
    """Log odds for each item, and for each item and each of its neighbours."""

    def layer(name: str, values: Array) -> Array:
        return values @ weights[name] + weights[f"{name}_bias"]

    def normalised(values: Array) -> Array:
        return values * ((values * values).mean(-1)[..., None] + 1e-5) ** -0.5

    def paired(name: str, nodes: Array, edges: Array) -> Array:
        ends = layer(f"{name}_own", nodes)[:, None] + (nodes @ weights[f"{name}_other"])[graph.neighbours]
        return (edges @ weights[f"{name}_edge"] + ends).clip(min=0)

    nodes = layer("node", layer("node_input", graph.nodes).clip(min=0))
    edges = layer("edge_input", graph.edges).clip(min=0)
    for step in range(sum(name.endswith("_attention") for name in weights)):
        messages = paired(str(step), normal := normalised(nodes), edges)
        edges = edges + messages / 2
        logits = messages @ weights[f"{step}_attention"]
        # The limit does the work of subtracting the maximum, which numpy and PyTorch spell differently.
        attention = np.e ** logits.clip(-20, 20)
        heard = ((attention / attention.sum(1)[:, None]).swapaxes(1, 2) @ messages).reshape(len(nodes), -1)
        hidden = layer(f"{step}_heard", heard) + normal @ weights[f"{step}_self"]
        hidden = hidden + page_mean(normal) @ weights[f"{step}_page"]
        nodes = nodes + hidden.clip(min=0) @ weights[f"{step}_update"]
    nodes = normalised(nodes)
    return layer("node_output", nodes), layer("edge_output", paired("last", nodes, edges))


def log_softmax(logits: Array) -> Array:
    return logits - np.logaddexp.reduce(logits, axis=-1, keepdims=True)
