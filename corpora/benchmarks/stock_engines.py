"""Each engine as its own documentation runs it, on one thread, with its models loaded beforehand."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path

from ocrfuse.engines.weights import PRINT_MODEL
from ocrfuse.model.languages import three_letters

# From a scan and its language to its text.
Reader = Callable[[Path, str], str]


def tesseract() -> Reader:
    def read(scan: Path, language: str) -> str:
        command = [
            "tesseract",
            str(scan),
            "-",
            "-l",
            "frk" if language == "de-Latf" else three_letters(language),
        ]
        environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    return read


def rapidocr() -> Reader:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    from rapidocr import RapidOCR

    engine = RapidOCR(
        params={"EngineConfig.onnxruntime.intra_op_num_threads": 1, "Global.log_level": "error"}
    )
    return lambda scan, language: "\n".join(engine(str(scan)).txts or ())


def kraken() -> Reader:
    import torch
    from kraken.configs import RecognitionInferenceConfig, SegmentationInferenceConfig
    from kraken.tasks import RecognitionTaskModel, SegmentationTaskModel
    from PIL import Image

    torch.set_num_threads(1)
    segmenter, recogniser = SegmentationTaskModel.load_model(), RecognitionTaskModel.load_model(PRINT_MODEL)

    def read(scan: Path, language: str) -> str:
        image = Image.open(scan)
        lines = segmenter.predict(image, SegmentationInferenceConfig(accelerator="cpu"))
        config = RecognitionInferenceConfig(accelerator="cpu", num_line_workers=0)
        return "\n".join(record.prediction for record in recogniser.predict(image, lines, config))

    return read
