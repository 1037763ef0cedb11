"""Runs an ONNX network on one CPU thread."""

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
# OpenVINO would keep 5,000 kernels of each kind, made anew for each input shape: hundreds of megabytes over
# a long run. Lines come in few shapes, and pages in any. With no kernel kept its results differ slightly.
_KERNELS_KEPT, _FOR_LINES, _FOR_PAGES = "CPU_RUNTIME_CACHE_CAPACITY", 600, 1
# oneDNN, beneath it, keeps 1,024 of its own. This many take 50 MB less, and 4% more of the networks' time.
_SPARE_KERNELS = "400"
# In pixels. Working memory is kept, as taking it anew adds half to the time, but not that of a freak input.
_USUAL_LINE, _USUAL_PAGE = 48 * 1600, 1100**2

notes: set[str] = set()  # for the run's report, on the networks that this process has compiled


def compile_network(model: bytes, runtime: Runtime = "auto", *, large: bool = False) -> Network:
    """`auto` takes OpenVINO where it is installed: it is about twice as fast on a CPU with bf16.

    A `large` network takes pages, and any other lines.
    """
    if runtime == "auto" and importlib.util.find_spec("openvino"):
        try:
            return _with_openvino(model, large)
        except (ImportError, OSError, RuntimeError, AttributeError) as error:
            cause = " ".join(str(error).split())[-150:]
            notes.add(f"OpenVINO did not load ({cause}), so the slower ONNX Runtime took its place")
    return _with_onnxruntime(model, large)


def _with_onnxruntime(model: bytes, large: bool) -> Network:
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
    kernels = {_KERNELS_KEPT: _FOR_PAGES if large else _FOR_LINES}
    try:
        network = core.compile_model(core.read_model(model), "CPU", settings | kernels)
    except RuntimeError:  # the setting is not in OpenVINO's public API, so a release may drop it
        network = core.compile_model(core.read_model(model), "CPU", settings)
    request = network.create_infer_request()

    def run(batch: Floats) -> Floats:
        result: Floats = request.infer(batch, share_inputs=True)[0]
        if batch.size > (_USUAL_PAGE if large else _USUAL_LINE):
            network.release_memory()
        return result

    return run
