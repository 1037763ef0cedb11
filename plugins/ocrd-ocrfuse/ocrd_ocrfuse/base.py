"""What both processors do with their parameters, and with ocrfuse's results."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from ocrd import Processor
from ocrd_models.ocrd_page import MetadataItemType, OcrdPage, PageType, parseString

import ocrfuse


class OcrfuseProcessor(Processor):
    def settings(self) -> dict[str, Any]:
        """The keyword arguments of an ocrfuse call."""
        given = dict(self.parameter or {})
        settings = given["settings"] | {key: given[key] for key in ("lang", "engines") if given.get(key)}
        if given["config"]:
            # Pages are processed from within the workspace's folder.
            settings["config"] = Path(self.resolve_resource(given["config"])).absolute()
        return settings

    def as_page(self, document: ocrfuse.Document, pcgts: OcrdPage) -> PageType:
        """The document in OCR-D's objects. Its steps and warnings go into the metadata of `pcgts`."""
        level = (self.parameter or {})["textequiv_level"]
        result = parseString(ocrfuse.render(document, "page", glyphs=level == "glyph"), silence=True)
        known = {(item.name, item.value) for item in pcgts.Metadata.MetadataItem}
        pcgts.Metadata.MetadataItem += [
            item for item in result.Metadata.MetadataItem if (item.name, item.value) not in known
        ]
        _record(document.warnings, pcgts)  # ocrfuse has logged them
        if level == "line":
            for line in result.Page.get_AllTextLines():
                line.Word = []
        return result.Page

    def warn(self, message: str, pcgts: OcrdPage) -> None:
        self.logger.warning("%s", message)
        _record([message], pcgts)


def _record(warnings: Sequence[str], pcgts: OcrdPage) -> None:
    for warning in warnings:
        pcgts.Metadata.add_MetadataItem(MetadataItemType(type_="other", name="warning", value=warning))


@contextmanager
def plain_errors() -> Iterator[None]:
    """A message without a traceback, for what a user can mend."""
    try:
        yield
    except ocrfuse.OcrfuseError as error:
        raise click.ClickException(str(error)) from None
