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
# OpenVINO would keep 5,000 kernels, made anew for each input shape: hundreds of megabytes over a long run.
# With none at all its probabilities come out slightly different.
_FEW_KERNELS = {"CPU_RUNTIME_CACHE_CAPACITY": 1}
# oneDNN, beneath it, keeps 1,024 of its own. This many take 50 MB less, and 4% more of the networks' time.
_SPARE_KERNELS = "400"
_USUAL_SIZE = 3 * 48 * 1400  # one freak line must not set the working memory for good


def compile_network(model: bytes, runtime: Runtime = "auto", *, large: bool = False) -> Network:
    """`auto` takes OpenVINO where it is installed: it is about twice as fast on a CPU with bf16.

    A `large` network gives its working memory back after each call. A change of input shape costs a few
    milliseconds, so give inputs of one shape in a row.
    """
    if runtime == "auto" and importlib.util.find_spec("openvino"):
        return _with_openvino(model, large)
    return _with_onnxruntime(model, large)


def _with_onnxruntime(model: bytes, large: bool) -> Network:
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.enable_cpu_mem_arena = not large
    options.enable_mem_pattern = False  # it would keep one for every width of line
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
    name = session.get_inputs()[0].name
    return lambda batch: session.run(None, {name: batch})[0]


def _with_openvino(model: bytes, large: bool) -> Network:
    # Importing OpenVINO's converter sends a usage event. The package imports well without it.
    sys.modules.setdefault("openvino.tools.ovc", None)  # type: ignore[arg-type]
    os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", _SPARE_KERNELS)
    import openvino

    core = openvino.Core()
    settings = {"INFERENCE_NUM_THREADS": 1, "ENABLE_CPU_PINNING": False}
    try:
        network = core.compile_model(core.read_model(model), "CPU", settings | _FEW_KERNELS)
    except RuntimeError:  # the setting is not in OpenVINO's public API, so a release may drop it
        network = core.compile_model(core.read_model(model), "CPU", settings)
    request = network.create_infer_request()

    def run(batch: Floats) -> Floats:
        result: Floats = request.infer(batch, share_inputs=True)[0]
        if large or batch.size > _USUAL_SIZE:
            network.release_memory()
        return result

    return run
