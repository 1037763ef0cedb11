"""EasyOCR: its recogniser, called directly for the per-character probabilities, and its CRAFT detector."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ocrfuse.engines import ctc
from ocrfuse.engines.base import AnyEngine, Engine, EngineOptions
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.engines.requirements import package_version
from ocrfuse.model import Box, Glyph, Line
from ocrfuse.model.errors import SetupError
from ocrfuse.model.geometry import box_around
from ocrfuse.model.languages import base_language, special_code
from ocrfuse.model.pixels import Pixels

LINE_HEIGHT = 64
_CODES = {"zh-Hans": "ch_sim", "zh-Hant": "ch_tra", "sr": "rs_cyrillic", "sr-Latn": "rs_latin", "nb": "no"}


class EasyOCROptions(EngineOptions):
    weights: Path | None = None
    """The folder of its `.pth` files. By default EasyOCR's own, `~/.EasyOCR/model`. Nothing is downloaded."""


class EasyOCR(Engine[EasyOCROptions]):
    name = "easyocr"
    cost = 30
    Options = EasyOCROptions

    def check(self) -> str:
        version = package_version("easyocr", extra="easyocr")
        if not any(self._folder.glob("*.pth")):
            raise self._no_weights()
        return version

    def load(self) -> None:
        import torch

        torch.set_num_threads(1)
        self._reader = self._open(detector=False)
        self._labels = ["", *self._reader.character]
        self._foreign = [bool(label) and label not in self._reader.lang_char for label in self._labels]

    def alphabet(self) -> frozenset[str]:
        return frozenset(self._reader.lang_char)

    def find_lines(self, page: Pixels) -> list[Line]:
        (level,), (slanted,) = self._detector.detect(page, width_ths=1.0)
        polygons = [[(float(x), float(y)) for x, y in corners] for corners in slanted]
        boxes = [
            Box(float(left), float(top), float(right), float(bottom)) for left, right, top, bottom in level
        ]
        return [Line(box=box) for box in boxes] + [Line(polygon=p, box=box_around(p)) for p in polygons]

    def read_lines(self, lines: Sequence[Pixels]) -> list[list[Glyph]]:
        import torch

        readings = []
        for line in lines:
            width = max(round(line.shape[1] * LINE_HEIGHT / line.shape[0]), LINE_HEIGHT // 2)
            scaled = cv2.resize(line, (width, LINE_HEIGHT)).astype(np.float32) / 127.5 - 1
            with torch.inference_mode():
                logits = self._reader.recognizer(torch.from_numpy(scaled)[None, None].to(self.device), None)[
                    0
                ]
                logits[:, self._foreign] = -torch.inf
                frames = logits.softmax(1).cpu().numpy()
            glyphs = ctc.decode(
                frames, self._labels, left=0, step=line.shape[1] / len(frames), size=line.shape
            )
            readings.append(ctc.logical_order(glyphs))
        return readings

    @property
    def _codes(self) -> list[str]:
        return list(dict.fromkeys(special_code(tag, _CODES) or base_language(tag) for tag in self.languages))

    @property
    def _folder(self) -> Path:
        home = os.environ.get("EASYOCR_MODULE_PATH") or Path.home() / ".EasyOCR"
        return self.options.weights or Path(home, "model")

    @cached_property
    def _detector(self) -> Any:
        return self._open(detector=True)

    def _open(self, *, detector: bool) -> Any:
        import easyocr

        try:
            return easyocr.Reader(
                self._codes,
                gpu=self.device != "cpu" and self.device,
                model_storage_directory=str(self._folder),
                download_enabled=False,  # two processes would race on a first download
                detector=detector,
                recognizer=not detector,
                verbose=False,
            )
        except FileNotFoundError:
            raise self._no_weights() from None
        except ValueError:
            raise SetupError(
                f"it cannot read {', '.join(self._codes)} with one model. Change --lang"
            ) from None

    def _no_weights(self) -> SetupError:
        arguments = f"{self._codes}, model_storage_directory={str(self._folder)!r}"
        return SetupError(
            f"{self._folder} lacks the weights for {', '.join(self._codes)}. Name a folder with "
            f'--set easyocr.weights=FOLDER, or run: python -c "import easyocr; easyocr.Reader({arguments})"'
        )


@hookimpl
def ocrfuse_engines() -> list[type[AnyEngine]]:
    return [EasyOCR]
