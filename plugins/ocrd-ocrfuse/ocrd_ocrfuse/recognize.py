"""`ocrd-ocrfuse-recognize`."""

from collections.abc import Sequence
from typing import Any

import click
from ocrd import OcrdPageResult
from ocrd.decorators import ocrd_cli_options, ocrd_cli_wrap_processor
from ocrd_models.ocrd_page import (
    BaselineType,
    CoordsType,
    OcrdPage,
    PageType,
    PcGtsType,
    TextLineType,
    TextRegionType,
    to_xml,
)
from ocrd_utils import points_from_polygon, polygon_from_points, transform_coordinates
from PIL.Image import Image

import ocrfuse
from ocrd_ocrfuse import grafting
from ocrd_ocrfuse.base import OcrfuseProcessor, plain_errors
from ocrd_ocrfuse.outlines import Frame, Segment

_MAX_SKEW = 45  # degrees; a region that is turned further from its page is read from an image of its own


class Recognize(OcrfuseProcessor):
    """Recognise text by a vote of several OCR engines."""

    @property
    def executable(self) -> str:
        return "ocrd-ocrfuse-recognize"

    def setup(self) -> None:
        self._recogniser = ocrfuse.Recogniser(**self.settings())

    def shutdown(self) -> None:
        if hasattr(self, "_recogniser"):
            self._recogniser.close()

    def process_page_pcgts(self, *input_pcgts: OcrdPage | None, page_id: str | None = None) -> OcrdPageResult:
        """Read the page's cropped and deskewed image, keeping what segmentation it has.

        Existing lines get new text and words. Text regions without lines get lines, and tables without
        cells get cells. A page with neither text regions nor tables gets its whole layout.
        """
        (pcgts,), parameter = input_pcgts, self.parameter or {}
        assert pcgts
        page, unwanted = pcgts.Page, parameter["feature_filter"]
        if parameter["overwrite_segments"]:
            grafting.remove_regions(page, page.get_AllRegions(depth=1))
        image, frame, _ = self.workspace.image_from_page(page, page_id, feature_filter=unwanted)
        if not (regions := page.get_AllRegions(["Text", "Table"])):
            grafting.add_regions(page, self._read(image, pcgts), frame)
        level_lines: list[TextLineType] = []
        for region in regions:
            lines = getattr(region, "TextLine", [])
            if lines and not _is_turned(region, frame):
                level_lines += lines
            elif lines or not region.TextRegion:
                crop, place = self.workspace.image_from_segment(region, image, frame, feature_filter=unwanted)
                self._read_region(region, crop, place, pcgts)
        if level_lines:
            self._read_lines(level_lines, image, frame, pcgts)
        grafting.join_texts(page)
        return OcrdPageResult(pcgts)

    def _read(self, image: Image, pcgts: OcrdPage, layout: ocrfuse.Document | None = None) -> PageType:
        return self.as_page(self._recogniser.recognise(image, layout=layout), pcgts)

    def _read_region(self, region: Segment, image: Image, frame: Frame, pcgts: OcrdPage) -> None:
        is_text = isinstance(region, TextRegionType)
        if is_text and region.TextLine:
            self._read_lines(region.TextLine, image, frame, pcgts)
            return
        found = self._read(image, pcgts)
        (grafting.add_lines if is_text else grafting.add_cells)(region, found, frame)
        if not found.get_AllTextLines():
            self.warn(f"no text was found in the region {region.id}", pcgts)

    def _read_lines(self, lines: Sequence[TextLineType], image: Image, frame: Frame, pcgts: OcrdPage) -> None:
        readings = self._read(image, pcgts, _layout(lines, image, frame)).get_AllTextLines()
        for line, reading in zip(lines, readings, strict=True):
            if grafting.text_of(reading):
                grafting.give_text(line, reading, frame)
            else:
                self.warn(f"nothing was read in the line {line.id}, which stays as it was", pcgts)


def _is_turned(region: Segment, frame: Frame) -> bool:
    """PAGE counts its angles clockwise, and a frame counter-clockwise."""
    if region.orientation is None:
        return False
    return bool(abs((region.orientation + frame["angle"] + 180) % 360 - 180) > _MAX_SKEW)


def _layout(lines: Sequence[TextLineType], image: Image, frame: Frame) -> ocrfuse.Document:
    """The lines alone, in the coordinates of the image."""

    def moved(points: str) -> str:
        return str(
            points_from_polygon(
                transform_coordinates(polygon_from_points(points), frame["transform"]).round()
            )
        )

    copies = [
        TextLineType(
            Coords=CoordsType(points=moved(line.Coords.points)),
            Baseline=line.Baseline and BaselineType(points=moved(line.Baseline.points)),
        )
        for line in lines
    ]
    page = PageType(
        imageWidth=image.width, imageHeight=image.height, TextRegion=[TextRegionType(TextLine=copies)]
    )
    return ocrfuse.read(to_xml(PcGtsType(Page=page)).encode())


@click.command()
@ocrd_cli_options
def main(*arguments: Any, **options: Any) -> None:
    with plain_errors():
        ocrd_cli_wrap_processor(Recognize, *arguments, **options)
