"""Makes a print model compute in 8-bit integers, which takes under half the time."""

import logging
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import onnx
from onnxruntime import quantization
from PIL import Image, ImageDraw, ImageFont

from ocrfuse.engines.line_input import as_network_input
from ocrfuse.engines.runtime import Floats

_TEXT = 'Jumpy WIZARDS vex 1/4 of 207 quick lambs: "Hm?" (£8; 5% & 9*3) - [th, gn].'
# Weights keep 7 bits: with 8, sums overflow on x86 CPUs that lack VNNI.
_WEIGHTS = {"per_channel": True, "reduce_range": True}


def quantised(network: bytes, height: int) -> bytes:
    model = onnx.load_from_string(network)
    for node in model.graph.node:
        node.name = node.output[0]
    logging.disable(logging.WARNING)  # its advice on preparing a model
    try:
        with tempfile.TemporaryDirectory(prefix="ocrfuse-") as folder:
            whole, half, done = (Path(folder, f"{step}.onnx") for step in range(3))
            onnx.save(model, whole)
            quantization.quantize_static(
                whole,
                half,
                _Samples(height),
                quantization.QuantFormat.QOperator,
                op_types_to_quantize=["Conv", "Relu"],
                nodes_to_exclude=[node.name for node in model.graph.node[:2]],  # slower in integers
                activation_type=quantization.QuantType.QUInt8,
                **_WEIGHTS,
            )
            quantization.quantize_dynamic(half, done, op_types_to_quantize=["LSTM", "MatMul"], **_WEIGHTS)
            return done.read_bytes()
    finally:
        logging.disable(logging.NOTSET)


class _Samples(quantization.CalibrationDataReader):
    """Lines of light and heavy type, which show the range of each layer's values."""

    def __init__(self, height: int) -> None:
        self._lines = self._draw(height)

    def get_next(self) -> dict[str, Floats] | None:
        return next(self._lines, None)

    @staticmethod
    def _draw(height: int) -> Iterator[dict[str, Floats]]:
        for size, stroke in [(36, 0), (36, 1), (48, 0), (48, 1), (48, 2), (60, 3)]:
            line, font = Image.new("L", (len(_TEXT) * size // 2, 64), 255), ImageFont.load_default(size)
            ImageDraw.Draw(line).text((8, 46), _TEXT, 0, font, "ls", stroke_width=stroke)
            yield {"line": as_network_input(np.asarray(line), height)}
