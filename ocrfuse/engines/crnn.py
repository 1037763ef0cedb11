"""ocrfuse's own print model, run as ONNX: kraken's reading of the same weights, without PyTorch."""

from collections.abc import Sequence
from pathlib import Path

from ocrfuse.engines import weights
from ocrfuse.engines.base import AnyEngine, Engine, EngineOptions
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.engines.languages import scripts
from ocrfuse.engines.line_input import read_line
from ocrfuse.engines.runtime import compile_network
from ocrfuse.model import Glyph
from ocrfuse.model.errors import SetupError
from ocrfuse.model.pixels import Pixels


class CrnnOptions(EngineOptions):
    model: Path | None = None
    """A model that `ocrfuse adapt` wrote. By default the print model in the package."""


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
        if not self.options.model and "Latn" not in scripts(self.languages):
            raise SetupError("it reads the Latin script only. Leave it out with: --engines tesseract")
        return self.identity()[:12]

    def load(self) -> None:
        from ocrfuse.engines.onnx_export import export

        self._model = export(self._path)
        self._network = compile_network(self._model.onnx, "onnxruntime")

    def alphabet(self) -> frozenset[str]:
        return frozenset(self._model.labels)

    def identity(self) -> str:
        return weights.digest(self._path)

    def read_lines(self, lines: Sequence[Pixels]) -> list[list[Glyph]]:
        return [read_line(self._network, line, self._model.height, self._model.labels) for line in lines]


@hookimpl
def ocrfuse_engines() -> list[type[AnyEngine]]:
    return [Crnn]
