"""Undoes perspective and the bends of the paper, so that the later stages see a flat page."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrfuse.layout.bend import Bend
from ocrfuse.layout.warp import Points
from ocrfuse.model import Page
from ocrfuse.pipeline.page.engines import PageEngines, PageImage
from ocrfuse.pipeline.page.prepare import UprightPage

MAX_LEFT = 0.7  # of the bend; a smaller gain may be chance
MIN_FOUND = 0.95  # of the lines' whole length; not of their number, since pieces join on the flat page
MAX_GROWTH = 6  # in area
MAX_SIDE = 32766  # pixels, which is OpenCV's limit


def flatten(upright: UprightPage, given: Page | None, engines: PageEngines) -> UprightPage:
    """The same page, unless it is clearly bent and its lines are all found again, and straighter."""
    if given:
        return upright
    height, width = upright.image.pixels.shape
    bend = Bend.of(lines := engines.find_lines(upright.image))
    if not bend or (severity := bend.severity()) < 1 or not (warp := bend.warp((width, height))):
        return upright
    if (
        max(*warp.flat_size, width, height) > MAX_SIDE
        or np.prod(warp.flat_size) > MAX_GROWTH * width * height
    ):
        return upright
    image = PageImage(warp.flat_image(upright.image.pixels))
    left = Bend.of(found := engines.find_lines(image))
    before = _length([np.array(line.baseline) for line in lines if line.baseline])
    after = _length([warp.to_bent(np.array(line.baseline)) for line in found if line.baseline])
    if not left or left.severity() > MAX_LEFT * severity or after < MIN_FOUND * before:
        return upright
    return replace(
        upright,
        image=image,
        transform=replace(upright.transform, warp=warp),
        scan=warp.flat_image(upright.scan),
        colour=None if upright.colour is None else warp.flat_image(upright.colour),
    )


def _length(paths: Sequence[Points]) -> float:
    return sum(float(np.hypot(*np.diff(path, axis=0).T).sum()) for path in paths)
