"""Runs an ONNX network on one CPU thread, with the runtimes' telemetry off."""

import importlib.util
import os
import sys
from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Network = Callable[[Floats], Floats]
Runtime = Literal["auto", "onnxruntime"]


def compile_network(model: bytes, runtime: Runtime = "auto") -> Network:
    """`auto` takes OpenVINO where it is installed: it is about twice as fast on a CPU with bf16."""
    if runtime == "auto" and importlib.util.find_spec("openvino"):
        return _with_openvino(model)
    return _with_onnxruntime(model)


def _with_onnxruntime(model: bytes) -> Network:
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
    name = session.get_inputs()[0].name
    return lambda batch: session.run(None, {name: batch})[0]


def _with_openvino(model: bytes) -> Network:
    # Importing OpenVINO's converter sends a usage event. The package imports well without it.
    sys.modules.setdefault("openvino.tools.ovc", None)  # type: ignore[arg-type]
    import openvino

    core = openvino.Core()
    settings = {"INFERENCE_NUM_THREADS": 1, "ENABLE_CPU_PINNING": False}
    request = core.compile_model(core.read_model(model), "CPU", settings).create_infer_request()
    return lambda batch: request.infer(batch)[0]
