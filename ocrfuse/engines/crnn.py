"""ocrfuse's own print model, run as ONNX: kraken's reading of the same weights, without PyTorch."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from ocrfuse.engines import ctc, weights
from ocrfuse.engines.base import AnyEngine, Engine, EngineOptions
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.engines.line_input import read_lines
from ocrfuse.engines.requirements import package_version
from ocrfuse.engines.runtime import compile_network
from ocrfuse.files.digests import digest
from ocrfuse.files.prepared import code_digest, prepared
from ocrfuse.model import Glyph
from ocrfuse.model.errors import SetupError
from ocrfuse.model.languages import scripts_in
from ocrfuse.model.pixels import Pixels

_BUILT_WITH = "onnx", "onnxruntime", "pillow"


class CrnnOptions(EngineOptions):
    model: Path | None = None
    """A model that `ocrfuse adapt` wrote. By default the print model in the package."""

    precision: Literal["int8", "float"] = "int8"
    """`float` reads exactly as kraken does with the same model, and takes twice the time."""


class Crnn(Engine[CrnnOptions]):
    name = "crnn"
    cost = 1
    Options = CrnnOptions

    @property
    def _path(self) -> Path:
        return self.options.model or weights.PRINT_MODEL

    def check(self) -> str:
        if not self._path.is_file():
            raise SetupError(
                f"there is no model file {self._path}. To make one, run: ocrfuse adapt PAGES -o MODEL"
            )
        return self.identity()[:12]

    def reads(self, script: str) -> bool:
        characters = weights.characters_of(self._path)
        return characters is None or script in scripts_in(characters)  # `load` explains a bad file

    def load(self) -> None:
        key = [
            code_digest(__file__),
            self.identity(),
            self.options.precision,
            *map(package_version, _BUILT_WITH),
        ]
        onnx, self._height, self._labels = prepared("crnn", self._export, key=key)
        self._network = compile_network(onnx, "onnxruntime")

    def _export(self) -> tuple[bytes, int, list[str]]:
        from ocrfuse.engines.onnx_export import export  # importing onnx takes a second
        from ocrfuse.engines.quantise import quantised

        model = export(self._path)
        onnx = quantised(model.onnx, model.height) if self.options.precision == "int8" else model.onnx
        return onnx, model.height, model.labels

    def alphabet(self) -> frozenset[str]:
        return ctc.writable(self._labels)

    def identity(self) -> str:
        return digest(self._path)

    def read_lines(self, lines: Sequence[Pixels]) -> list[list[Glyph]]:
        return read_lines(self._network, lines, self._height, self._labels, self.languages)


@hookimpl
def ocrfuse_engines() -> list[type[AnyEngine]]:
    return [Crnn]
