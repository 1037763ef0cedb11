"""Exports a kraken model in safetensors form to ONNX, without PyTorch.

It knows the layers of the print model: convolutions with ReLU, the reshape that folds rows into channels,
bidirectional LSTMs and the output layer.
"""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import onnx
from onnx import helper, numpy_helper
from safetensors import SafetensorError, safe_open

from ocrfuse.model.errors import SetupError

_LAYER = re.compile(r"(?P<kind>\w+)\{(?P<name>\w+)\}(?P<arguments>\S*)")
_GATE_ORDER = [0, 3, 1, 2]  # PyTorch's input, forget, cell, output to ONNX's input, output, forget, cell


@dataclass(frozen=True)
class Exported:
    onnx: bytes  # from (1, 1, height, width) to probabilities, frame by class
    height: int
    labels: list[str]


class _Graph:
    """A chain of operations, each on the result of the last."""

    def __init__(self) -> None:
        self.nodes: list[Any] = []
        self.constants: list[Any] = []
        self.last = "line"

    def add(self, operation: str, *constants: Any, **attributes: Any) -> None:
        output = f"{operation}{len(self.nodes)}"
        names = [f"{output}.{index}" for index in range(len(constants))]
        self.constants += map(numpy_helper.from_array, map(np.asarray, constants), names)
        self.nodes.append(helper.make_node(operation, [self.last, *names], [output], **attributes))
        self.last = output


def export(path: Path) -> Exported:
    try:
        with safe_open(path, "np") as file:
            ((prefix, description),) = json.loads(file.metadata()["kraken_meta"]).items()
            names = file.keys()
            weights = {
                name.removeprefix(f"{prefix}.nn."): file.get_tensor(name).astype(np.float32) for name in names
            }
        shape, *layers = description["vgsl"].strip("[]").split()
        height = int(shape.split(",")[1])
        codec = description["codec"]
        by_class = {
            classes[0]: text
            for text, classes in (json.loads(codec) if isinstance(codec, str) else codec).items()
        }
        graph = _Graph()
        for layer in layers:
            _add_layer(graph, layer, weights)
    except (SafetensorError, OSError, KeyError, TypeError, ValueError):
        raise SetupError(
            f"{path} is neither the print model nor one that `ocrfuse adapt` made from it. "
            f"For other kraken models use: --engines kraken --set kraken.model={path}"
        ) from None
    inputs = [helper.make_tensor_value_info("line", onnx.TensorProto.FLOAT, [1, 1, height, "width"])]
    outputs = [helper.make_tensor_value_info(graph.last, onnx.TensorProto.FLOAT, ["frames", "classes"])]
    model = helper.make_model(
        helper.make_graph(graph.nodes, "crnn", inputs, outputs, graph.constants),
        opset_imports=[helper.make_opsetid("", 17)],
        ir_version=8,
    )
    return Exported(
        model.SerializeToString(), height, ["", *(by_class[number] for number in sorted(by_class))]
    )


def _add_layer(graph: _Graph, layer: str, all_weights: dict[str, Any]) -> None:
    if not (match := _LAYER.fullmatch(layer)):
        raise ValueError(layer)
    weights = {
        key.rpartition(".")[2]: value
        for key, value in all_weights.items()
        if key.startswith(f"{match['name']}.")
    }
    if match["kind"] == "Cr":
        height, width, _, y_stride, x_stride = map(int, match["arguments"].split(","))
        pads = [(height - 1) // 2, (width - 1) // 2] * 2
        graph.add("Conv", weights["weight"], weights["bias"], strides=[y_stride, x_stride], pads=pads)
        graph.add("Relu")
    elif match["kind"] == "S" and match["arguments"] == "1(1x0)1,3":
        graph.add("Transpose", perm=[3, 0, 2, 1])
        graph.add("Reshape", np.array([0, 1, -1], np.int64))
    elif match["kind"] == "Lbx":
        biases = np.hstack([_gates(weights, "bias_ih"), _gates(weights, "bias_hh")])
        recurrent = _gates(weights, "weight_hh")
        size = recurrent.shape[2]
        graph.add(
            "LSTM",
            _gates(weights, "weight_ih"),
            recurrent,
            biases,
            direction="bidirectional",
            hidden_size=size,
        )
        graph.add("Reshape", np.array([0, 1, -1], np.int64))
    elif match["kind"] == "O":
        graph.add("Reshape", np.array([0, -1], np.int64))
        graph.add("Gemm", weights["weight"], weights["bias"], transB=1)
        graph.add("Softmax", axis=1)
    else:
        raise ValueError(layer)


def _gates(weights: dict[str, Any], name: str) -> Any:
    directions = [np.split(weights[f"{name}_l0{suffix}"], 4) for suffix in ("", "_reverse")]
    return np.stack([np.concatenate([gates[index] for index in _GATE_ORDER]) for gates in directions])
