"""RapidOCR's two networks, rewritten to give the same answers for less work."""

from pathlib import Path
from typing import Any

import numpy as np
import onnx
import regex
from onnx import helper, numpy_helper


def recogniser(path: Path, allowed: str) -> tuple[bytes, list[str]]:
    """Keeps only the output classes that the languages can need: faster, and no stray ideographs."""
    model = _for_grey(path)
    characters = next(entry.value for entry in model.metadata_props if entry.key == "character")
    labels = ["", *characters.splitlines(), " "]
    pattern = regex.compile(allowed)
    keep = [index for index, label in enumerate(labels) if not label or pattern.match(label)]
    for tensor in model.graph.initializer:
        if tensor.dims[-1:] == [len(labels)]:
            _set(tensor, numpy_helper.to_array(tensor)[..., keep])
    model.graph.output[0].type.tensor_type.shape.dim[-1].dim_value = len(keep)
    return model.SerializeToString(), [labels[index] for index in keep]


def detector(path: Path) -> bytes:
    """Its last two layers each double the map's size, which is slow. Here channels stand for those pixels.

    A transposed convolution whose stride is its size is a 1 by 1 convolution with a channel for each place.
    """
    model = _for_grey(path)
    graph = model.graph
    tensors = {tensor.name: tensor for tensor in graph.initializer}
    start = next(at for at, node in enumerate(graph.node) if node.op_type == "ConvTranspose")
    first, first_bias, second, second_bias = (
        numpy_helper.to_array(tensors.pop(name))
        for node in graph.node[start:]
        for name in node.input
        if name in tensors
    )
    # The last layer's channel for the pixel (2a + c, 2b + d) reads the first layer's channels for (a, b).
    places = np.einsum("ae,bf,icd->acbdefi", np.eye(2), np.eye(2), second[:, 0]).reshape(16, -1)
    weights = {
        "head.1": first.transpose(2, 3, 1, 0).reshape(-1, len(first), 1, 1),
        "head.1.bias": np.tile(first_bias.ravel(), 4),
        "head.2": places[..., None, None],
        "head.2.bias": np.tile(second_bias.ravel(), 16),
    }
    head = [
        helper.make_node("Conv", [graph.node[start].input[0], "head.1", "head.1.bias"], ["head.a"]),
        helper.make_node("Relu", ["head.a"], ["head.b"]),
        helper.make_node("Conv", ["head.b", "head.2", "head.2.bias"], ["head.c"]),
        helper.make_node("Sigmoid", ["head.c"], ["head.d"]),
        helper.make_node("DepthToSpace", ["head.d"], [graph.output[0].name], blocksize=4),
    ]
    constants = [numpy_helper.from_array(value.astype(np.float32), name) for name, value in weights.items()]
    nodes, constants = [*graph.node[:start], *head], [*tensors.values(), *constants]
    graph.CopyFrom(helper.make_graph(nodes, graph.name, graph.input, graph.output, constants))
    serialised: bytes = model.SerializeToString()
    return serialised


def _for_grey(path: Path) -> Any:
    """With one input channel in place of three equal ones."""
    model = onnx.load(path)
    graph = model.graph
    (filters,) = (tensor for tensor in graph.initializer if tensor.name == graph.node[0].input[1])
    _set(filters, numpy_helper.to_array(filters).sum(axis=1, keepdims=True))
    graph.input[0].type.tensor_type.shape.dim[1].dim_value = 1
    del graph.value_info[:]
    return model


def _set(tensor: Any, value: Any) -> None:
    tensor.CopyFrom(numpy_helper.from_array(value, tensor.name))
