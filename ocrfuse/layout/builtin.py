"""The built-in preprocessor and layout model, as ordinary plugins."""

from ocrfuse.engines.base import PluginOptions
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.layout.base import LayoutInput, LayoutModel, Preprocessor
from ocrfuse.model import Region
from ocrfuse.model.pixels import Pixels
from ocrfuse.model.writing import writing_system


class Polarity(Preprocessor[PluginOptions]):
    name = "polarity"

    def process(self, page: Pixels) -> Pixels:
        from ocrfuse.layout.polarity import dark_on_light

        return dark_on_light(page)


class BuiltinLayout(LayoutModel[PluginOptions]):
    name = "builtin"
    gives_order = True

    def analyse(self, given: LayoutInput) -> list[Region]:
        from ocrfuse.layout.learned.analysis import analyse
        from ocrfuse.layout.learned.prediction import Evidence

        return analyse(given.page, given.ink, writing_system(self.languages[0]), given.evidence or Evidence())


@hookimpl
def ocrfuse_preprocessors() -> list[type[Preprocessor[PluginOptions]]]:
    return [Polarity]


@hookimpl
def ocrfuse_layout_models() -> list[type[LayoutModel[PluginOptions]]]:
    return [BuiltinLayout]
