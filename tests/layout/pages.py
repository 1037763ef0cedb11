"""Drawn lines and pages for the layout tests."""

import math
from dataclasses import astuple, replace

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ocrfuse.config.job import Job
from ocrfuse.ink.line_image import cut_line_image
from ocrfuse.ink.page import PageInk
from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.builtin import BuiltinLayout
from ocrfuse.layout.frame import Frame
from ocrfuse.layout.transform import Transform
from ocrfuse.model import Block, Line, Page, Region
from ocrfuse.model.geometry import box_around, corners
from ocrfuse.model.writing import writing_system
from ocrfuse.pipeline.page.account_for_ink import account_for_ink
from ocrfuse.pipeline.page.analyse_layout import analyse_layout
from ocrfuse.pipeline.page.engines import PageImage
from ocrfuse.pipeline.page.find_lines import Segmentation, lay_out
from ocrfuse.pipeline.page.finish import finish
from ocrfuse.pipeline.page.keep_text import keep_text
from ocrfuse.pipeline.page.prepare import UprightPage
from ocrfuse.pipeline.page.readings import LineReadings, PageReadings
from ocrfuse.pipeline.page.vote import VotedLine, VotedPage
from ocrfuse.vote.learned.lexicon import Lexicon
from tests.readings import set_line

PROSE = "il y avait dans la ville un homme qui ne sortait pas de chez"


def paper(width=800):
    return np.full((1000, width), 255, np.uint8)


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


def laid_out(lines, pixels, language="fr"):
    upright = UprightPage(PageImage(pixels), Transform(), None, "page.png", 1, pixels)
    return lay_out(upright, lines, PageInk(pixels, lines), writing_system(language))


def printed(lines, pixels):
    """A copy with each word drawn in its box."""
    pixels, font = pixels.copy(), ImageFont.load_default(40)
    for word in (word for made in lines for word in made.words):
        stamp = Image.new("L", (max(round(font.getlength(word.text)), 1), 48), 255)
        ImageDraw.Draw(stamp).text((0, 0), word.text, 0, font)
        left, top, right, bottom = (max(round(edge), 0) for edge in astuple(word.box))
        top, bottom = top + (bottom - top) // 8, bottom - (bottom - top) // 8
        if (area := pixels[top:bottom, left:right]).size:
            np.minimum(area, np.array(stamp.resize(area.shape[::-1], Image.Resampling.BOX)), out=area)
    return pixels


def after_the_vote(
    lines, pixels=None, *, dpi=None, language="fr", is_arranged=True, models=None, transcripts=()
):
    """The page and its readings, as if the vote had given these lines their words."""
    pixels, writing = paper() if pixels is None else pixels, writing_system(language)
    pixels = printed(lines, pixels)
    layout = Page([Region([Block(lines)])], width=pixels.shape[1], height=len(pixels), dpi=dpi)
    if is_arranged:
        framed = (frame := Frame.of(writing)).into(layout)
        layout = frame.back(replace(framed, regions=arrange(framed.lines)))
    read = [LineReadings(o, cut_line_image(pixels, o)) for o in layout.lines]
    readings = PageReadings(
        Segmentation(layout, ink=PageInk(pixels, layout.lines)), read, transcripts=[*transcripts]
    )
    voted = keep_text(
        VotedPage(readings, [VotedLine(o.line, o.image, o.line.words) for o in read], []), Lexicon([])
    )
    models = [BuiltinLayout(BuiltinLayout.Options(), [language])] if models is None else models
    page, readings = analyse_layout(account_for_ink(voted, writing), voted.readings, models, Lexicon([]))
    return finish(page, readings.segmentation, Job(lang=[language])), readings


def structured(lines, pixels=None, **options):
    page, readings = after_the_vote(lines, pixels, **options)
    assert not readings.failures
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
