"""RapidOCR: the PP-OCR detector and recogniser in its wheel.

The two networks are run directly. RapidOCR's own pipeline hides the probabilities, shrinks dense
pages, drops doubtful lines and boxes a curved line in a rectangle.
"""

import importlib.metadata
from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

import cv2
import numpy as np
from pydantic import Field

from ocrfuse.engines import ctc
from ocrfuse.engines.base import AnyEngine, Engine, EngineOptions
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.engines.requirements import package_version
from ocrfuse.engines.runtime import Floats, Network, Runtime, compile_network
from ocrfuse.engines.text_map import Ridge, find_ridges, trace_lines
from ocrfuse.files.digests import stamp
from ocrfuse.files.prepared import code_digest, prepared
from ocrfuse.model import Glyph, Line
from ocrfuse.model.errors import SetupError
from ocrfuse.model.languages import scripts
from ocrfuse.model.pixels import Pixels

# The detector's first look at a page, and its largest, as the side of a square of the same area.
FIRST_SIDE, LARGEST_SIDE = 1024, 2560
# Ridges thinner than the first figure run into each other: look again, large enough for the second.
THIN_RIDGE, GOOD_RIDGE = 5.0, 7.0
LINE_HEIGHT = 48
WIDTH_STEP = 128  # the runtime keeps kernels for each width, which take 20 ms to make and 5 MB
# It has Greek letters for formulas, but drops half the letters of Greek words.
KNOWN_SCRIPTS = {"Latn", "Hani", "Hira", "Kana"}
_LEVELS = np.linspace(-1, 1, 256, dtype=np.float32)
_CHARACTERS = {
    "european": r"[\x20-\u017f\p{Script=Grek}\u0218-\u021b\u1e00-\u1eff\u2010-\u20bf\u2116\u2153-\u215e]",
    "all": r"[\s\S]",
}


class RapidOCROptions(EngineOptions):
    detector_size: int | None = Field(default=None, ge=320, le=4096)
    """The page's long side, in pixels, as the detector sees it. By default it follows the text's size."""

    runtime: Runtime = "auto"
    """`onnxruntime` gives the same results on every CPU; `auto` prefers OpenVINO, which is faster."""


class RapidOCR(Engine[RapidOCROptions]):
    name = "rapidocr"
    cost = 3
    Options = RapidOCROptions

    def check(self) -> str:
        version = package_version("rapidocr")
        if not (_model_path("det").is_file() and _model_path("rec").is_file()):
            raise SetupError('its wheel lacks the PP-OCRv6 models. Run: pip install "rapidocr==3.10.*"')
        return version

    def load(self) -> None:
        model = prepared("rapidocr-detector", _build_detector, key=_origin("det"))
        self._detector = compile_network(model, self.options.runtime, large=True)

    def reads(self, script: str) -> bool:
        return script in KNOWN_SCRIPTS

    def alphabet(self) -> frozenset[str]:
        return frozenset(self._recogniser[1])

    def find_lines(self, page: Pixels) -> list[Line]:
        side = (page.shape[0] * page.shape[1]) ** 0.5
        if self.options.detector_size:
            ridges, scales = self._detect(page, self.options.detector_size / max(page.shape))
            return trace_lines(ridges, *scales)
        zoom = min(FIRST_SIDE / side, 1.5)
        ridges, scales = self._detect(page, zoom)
        if not ridges and side > LARGEST_SIDE:
            ridges, scales = self._detect(page, LARGEST_SIDE / side)
        elif ridges and (thickness := _usual_thickness(ridges)) < THIN_RIDGE:
            ridges, scales = self._detect(page, min(zoom * GOOD_RIDGE / thickness, LARGEST_SIDE / side))
        return trace_lines(ridges, *scales)

    def read_lines(self, lines: Sequence[Pixels]) -> list[list[Glyph]]:
        # Each change of width costs the runtime a little.
        widest_first = sorted(range(len(lines)), key=lambda index: -_scaled_width(lines[index]))
        readings = {index: self._read_line(lines[index]) for index in widest_first}
        return [readings[index] for index in range(len(lines))]

    def _read_line(self, line: Pixels) -> list[Glyph]:
        network, labels = self._recogniser
        width = _scaled_width(line)
        scaled = cv2.resize(line, (width, LINE_HEIGHT), interpolation=cv2.INTER_AREA)
        batch = np.pad(_as_input(scaled), [(0, 0), (0, 0), (0, 0), (0, -width % WIDTH_STEP)])
        frames = network(batch)[0]
        step = batch.shape[3] / len(frames) * line.shape[1] / width
        return ctc.decode(frames, labels, left=0, step=step, size=line.shape)

    def _detect(self, page: Pixels, zoom: float) -> tuple[list[Ridge], tuple[float, float]]:
        height, width = (max(round(extent * zoom / 32), 1) * 32 for extent in page.shape)
        scaled = cv2.resize(
            page, (width, height), interpolation=cv2.INTER_AREA if zoom < 1 else cv2.INTER_CUBIC
        )
        ridges = find_ridges(self._detector(_as_input(scaled))[0, 0])
        return ridges, (page.shape[1] / width, page.shape[0] / height)

    # It loads at its first use, as many runs need the detector alone.
    @cached_property
    def _recogniser(self) -> tuple[Network, list[str]]:
        kind = "all" if "Hani" in scripts(self.languages) else "european"
        model, labels = prepared(f"rapidocr-{kind}", partial(_build_recogniser, kind), key=_origin("rec"))
        return compile_network(model, self.options.runtime), labels


def _model_path(task: str) -> Path:
    relative = f"rapidocr/models/PP-OCRv6_{task}_small.onnx"
    return Path(str(importlib.metadata.distribution("rapidocr").locate_file(relative)))


def _scaled_width(line: Pixels) -> int:
    width: int = round(line.shape[1] * LINE_HEIGHT / line.shape[0])
    return max(width, 8)


def _as_input(image: Pixels) -> Floats:
    return np.asarray(cv2.LUT(image, _LEVELS), np.float32)[None, None]


def _usual_thickness(ridges: list[Ridge]) -> float:
    """The median over the length of all text, so that specks do not count."""
    return float(np.median(np.repeat([r.thickness for r in ridges], [round(r.length) for r in ridges])))


def _origin(task: str) -> list[str]:
    """What a prepared network depends on. Hashing the file would take longer than loading it."""
    return [code_digest(__file__), str(stamp(_model_path(task))), *map(package_version, ("rapidocr", "onnx"))]


def _build_detector() -> bytes:
    from ocrfuse.engines.rapidocr_networks import detector  # importing onnx takes a second

    return detector(_model_path("det"))


def _build_recogniser(kind: str) -> tuple[bytes, list[str]]:
    from ocrfuse.engines.rapidocr_networks import recogniser

    return recogniser(_model_path("rec"), _CHARACTERS[kind])


@hookimpl
def ocrfuse_engines() -> list[type[AnyEngine]]:
    return [RapidOCR]
