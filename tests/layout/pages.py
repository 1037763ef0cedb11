"""Drawn lines and pages for the layout tests."""

import math

import numpy as np

from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.page_ink import page_ink
from ocrfuse.layout.structure.analysis import analyse_structure
from ocrfuse.model import Line, Page
from ocrfuse.model.geometry import box_around, corners
from tests.readings import set_line

PROSE = "il y avait dans la ville un homme qui ne sortait pas de chez"


def paper():
    return np.full((1000, 800), 255, np.uint8)


def line(text, left, top, size=20, confidence=0.95):
    made = set_line(text, left, top, size)
    for node in (made, *made.words):
        node.confidence = confidence
    return made


def turn(made, skew):
    """Skews a line of `line` about the page's corner."""
    cos, sin = math.cos(skew), math.sin(skew)

    def turned(points):
        return [(x * cos - y * sin, x * sin + y * cos) for x, y in points]

    box = made.box
    made.polygon = turned(corners(box))
    made.baseline = turned((x, box.top + 0.75 * box.height) for x in (box.left, box.right))
    for node in (made, *made.words):
        node.box = box_around(turned(corners(node.box)))


def prose(top, count):
    return [line(PROSE, 100, top + 24 * row) for row in range(count)]


def structured(lines, pixels=None, dpi=None, width=800):
    page = Page(arrange(lines), width=width, height=1000, dpi=dpi)
    analyse_structure(page, page_ink(paper() if pixels is None else pixels), ["fr"])
    return page


def detected(name, left, top, width, height=24, degrees=0):
    """A detected line on a page that is turned by `degrees`."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def turned(*points):
        return [(x * cos - y * sin + 500, x * sin + y * cos + 500) for x, y in points]

    right, bottom, base = left + width, top + height, top + 0.73 * height
    polygon = turned((left, top), (right, top), (right, bottom), (left, bottom))
    return Line(
        id=name, polygon=polygon, baseline=turned((left, base), (right, base)), box=box_around(polygon)
    )


def column(name, left, top, count, **more):
    return [detected(f"{name}{row}", left, top + 26 * row, 400, **more) for row in range(count)]
