"""kraken 7: its VGSL and PP-OCR recognition models, and its baseline segmenter."""

import logging
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from ocrfuse.engines import ctc, weights
from ocrfuse.engines.base import AnyEngine, Engine, EngineOptions
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.engines.line_input import read_lines
from ocrfuse.engines.requirements import package_version
from ocrfuse.engines.runtime import Floats
from ocrfuse.files.digests import digest
from ocrfuse.model import Glyph, Line
from ocrfuse.model.errors import SetupError
from ocrfuse.model.geometry import box_around
from ocrfuse.model.pixels import Pixels


class KrakenOptions(EngineOptions):
    model: Path | None = None
    """A recognition model's file or DOI. By default the newest from `kraken get`, else the print model."""


class Kraken(Engine[KrakenOptions]):
    name = "kraken"
    cost = 2
    errs_like = "crnn"
    Options = KrakenOptions

    def check(self) -> str:
        version = package_version("kraken", extra="kraken")
        model = self.options.model
        if model and not model.is_file() and not weights.as_doi(model):
            raise SetupError(
                f"there is no model file {model}. Name one with: --set kraken.model=FILE (or a DOI)"
            )
        return version

    def load(self) -> None:
        import torch

        logging.getLogger("kraken").setLevel(logging.ERROR)
        torch.set_num_threads(1)
        self._choose_model()

    def alphabet(self) -> frozenset[str]:
        return ctc.writable(self._labels)

    def identity(self) -> str:
        return digest(self._path)

    def find_lines(self, page: Pixels) -> list[Line]:
        from kraken.configs import SegmentationInferenceConfig

        config = SegmentationInferenceConfig(accelerator="cpu")
        lines = []
        for found in self._segmenter.predict(Image.fromarray(page), config).lines:
            if found.boundary:
                polygon, baseline = (
                    [(float(x), float(y)) for x, y in path] for path in (found.boundary, found.baseline)
                )
                lines.append(Line(polygon=polygon, baseline=baseline, box=box_around(polygon)))
        return lines

    def read_lines(self, lines: Sequence[Pixels]) -> list[list[Glyph]]:
        # The network is called directly: kraken's `predict` would cut the lines out a second time.
        _, channels, height, _ = self._model.input
        if not self._model.user_metadata.get("full_contrast"):
            # Other people's models learnt from raw scans, whose paper is not white nor their ink black.
            lines = [(line * 0.65 + 45).astype(np.uint8) for line in lines]
        rows = height if height > 1 else channels
        return read_lines(self._probabilities, lines, rows, self._labels, self.languages)

    def _probabilities(self, batch: Floats) -> Floats:
        import torch

        _, channels, height, _ = self._model.input
        # Models from ocropy take a column of pixels as channels.
        batch = batch.transpose(0, 2, 1, 3) if height == 1 else np.repeat(batch, channels, axis=1)
        with torch.inference_mode():
            logits, _ = self._model.nn(torch.from_numpy(batch).to(self.device))
        frames: Floats = logits[0, :, 0].T.softmax(1).cpu().numpy()
        return frames

    def _choose_model(self) -> None:
        if path := self.options.model:
            return self._use(weights.download(doi) if (doi := weights.as_doi(path)) else path)
        for path in weights.installed_models():
            try:
                return self._use(path)
            except SetupError:  # a segmentation model, a broken download, or a kind that is not supported
                continue
        return self._use(weights.PRINT_MODEL)

    def _use(self, path: Path) -> None:
        model = load_recogniser(path)
        self._labels = _labels(model, path)
        self._path, self._model = path, model.to(self.device)

    @cached_property
    def _segmenter(self) -> Any:
        from kraken.tasks import SegmentationTaskModel

        return SegmentationTaskModel.load_model()


def load_recogniser(path: Path) -> Any:
    from kraken.tasks import RecognitionTaskModel

    try:
        return RecognitionTaskModel.load_model(path).net.float().eval()
    except (ValueError, OSError, RuntimeError):
        raise SetupError(
            f"{path} is not a kraken recognition model. Name one with: --set kraken.model=FILE (or a DOI)"
        ) from None


def _labels(model: Any, path: Path) -> list[str]:
    # kraken's plugins may add other kinds, such as those that generate their text.
    count = model.output[1] if hasattr(model, "spec") else getattr(model, "num_classes", None)
    if not (count and model.codec) or any(len(classes) != 1 for classes in model.codec.c2l.values()):
        raise SetupError(f"{path} is not a VGSL or PP-OCR model with one class for each character")
    by_class = {classes[0]: text for text, classes in model.codec.c2l.items()}
    return ["", *(by_class.get(number, "\ufffd") for number in range(1, count))]


@hookimpl
def ocrfuse_engines() -> list[type[AnyEngine]]:
    return [Kraken]
