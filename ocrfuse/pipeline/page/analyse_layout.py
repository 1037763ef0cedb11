"""Has each layout model in turn say what the page's parts are, and assembles the page from its answer."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ocrfuse.layout.assemble import assemble
from ocrfuse.layout.base import LayoutInput, LayoutModel
from ocrfuse.layout.learned.opinions import OrderOpinion
from ocrfuse.layout.learned.prediction import Evidence
from ocrfuse.model import Page, Region, Role
from ocrfuse.model.errors import EngineError, plugin_failure
from ocrfuse.model.geometry import union
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.page.is_text import Reason
from ocrfuse.pipeline.page.readings import PageReadings
from ocrfuse.vote.learned.lexicon import Lexicon

# The log odds that another order of the page gives to each of its choices.
TRANSCRIPT_ORDER = 15  # a model that writes out a page nearly always has the order right
FILE_ORDER = 4  # another program's, or a layout plugin's


def analyse_layout(
    page: Page,
    readings: PageReadings,
    models: Sequence[LayoutModel[Any]],
    lexicon: Lexicon,
    colour: Pixels | None = None,
) -> tuple[Page, PageReadings]:
    """A model that fails leaves the page as it was, and is named among the failures."""
    # If all the lines came from existing OCR, their words may have no boxes to judge by.
    if not (ink := readings.segmentation.ink) or (
        readings.lines and not any(o.image for o in readings.lines)
    ):
        return page, readings
    orders = [OrderOpinion(text, FILE_ORDER) for text in readings.orders]
    followed = (
        own for own in readings.transcripts if own.voter.name not in readings.dropped and not own.lines
    )
    orders += [OrderOpinion(transcript.page.text, TRANSCRIPT_ORDER) for transcript in followed]
    evidence = Evidence(lexicon.lists, orders)
    for model in models:
        pixels = ink.pixels
        if model.wants_colour:
            pixels = np.dstack([ink.scan] * 3) if colour is None else colour
        try:
            with plugin_failure("the layout model"):
                found = model.analyse(LayoutInput(pixels, page, ink, evidence))
                page = assemble(page, found, is_ordered=model.gives_order)
        except EngineError as error:
            readings = replace(readings, failures=readings.failures | {model.name: str(error)})
        else:
            if model.gives_order:
                evidence = replace(evidence, first_order=2 * FILE_ORDER)
                readings = replace(readings, layout_confidence=_confidence(found))
    page, readings = _without_formulas(page, readings)
    quarters = readings.segmentation.transform.quarters
    heads = [region for region in page.regions if _heads_the_scan(region, page, quarters)]
    return replace(
        page, regions=heads + [r for r in page.regions if not any(r is h for h in heads)]
    ), readings


def _confidence(found: Sequence[Region]) -> float | None:
    """Only a model that groups the lines itself says how likely its order is."""
    known = [region.confidence for region in found if region.confidence is not None]
    return math.prod(known) if known and Page(list(found)).lines else None


def _without_formulas(page: Page, readings: PageReadings) -> tuple[Page, PageReadings]:
    """What engines read in a formula is no text. The block stays, as a picture."""
    if not (lines := [line for block in page.blocks if block.role == Role.FORMULA for line in block.lines]):
        return page, readings
    regions = [
        replace(region, blocks=[replace(b, lines=[]) if b.role == Role.FORMULA else b for b in region.blocks])
        for region in page.regions
    ]
    return replace(page, regions=regions), readings.without(lines, [Reason.FORMULA] * len(lines))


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
