"""Has each layout model in turn say what the page's parts are, and assembles the page from its answer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ocrfuse.layout.assemble import assemble
from ocrfuse.layout.base import LayoutInput, LayoutModel
from ocrfuse.model import Page, Region
from ocrfuse.model.errors import EngineError, plugin_failure
from ocrfuse.model.geometry import union
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.page.readings import PageReadings


def analyse_layout(
    page: Page, readings: PageReadings, models: Sequence[LayoutModel[Any]], colour: Pixels | None = None
) -> tuple[Page, PageReadings]:
    """A model that fails leaves the page as it was, and is named among the failures."""
    # If all the lines came from existing OCR, their words may have no boxes to judge by.
    if not (ink := readings.segmentation.ink) or (
        readings.lines and not any(o.image for o in readings.lines)
    ):
        return page, readings
    for model in models:
        pixels = ink.pixels
        if model.wants_colour:
            pixels = np.dstack([ink.scan] * 3) if colour is None else colour
        try:
            with plugin_failure("the layout model"):
                page = assemble(
                    page, model.analyse(LayoutInput(pixels, page, ink)), is_ordered=model.gives_order
                )
        except EngineError as error:
            readings = replace(readings, failures=readings.failures | {model.name: str(error)})
    quarters = readings.segmentation.transform.quarters
    heads = [region for region in page.regions if _heads_the_scan(region, page, quarters)]
    return replace(
        page, regions=heads + [r for r in page.regions if not any(r is h for h in heads)]
    ), readings


def _heads_the_scan(region: Region, page: Page, quarters: int) -> bool:
    """Whether it is upright on the scan and above the rest, as the running title over a sideways table."""
    if (
        not (quarters % 4 and region.blocks and (box := region.box))
        or ((region.blocks[0].rotation or 0) / 90 + quarters) % 4
    ):
        return False
    rest = union(line.box for block in page.blocks if not block.rotation for line in block.lines)
    return (
        rest is not None
        and [box.left >= rest.right, box.top >= rest.bottom, box.right <= rest.left][quarters - 1]
    )
