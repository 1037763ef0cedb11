"""One page's way, from top to bottom. Each stage has the module of its name, and changes no argument."""

from ocrfuse.config.tools import Tools
from ocrfuse.model import Page
from ocrfuse.pipeline.page.account_for_ink import account_for_ink
from ocrfuse.pipeline.page.analyse_layout import analyse_layout
from ocrfuse.pipeline.page.check_language import check_language
from ocrfuse.pipeline.page.correct import correct
from ocrfuse.pipeline.page.engines import PageEngines
from ocrfuse.pipeline.page.find_lines import find_lines
from ocrfuse.pipeline.page.finish import finish
from ocrfuse.pipeline.page.flatten import flatten
from ocrfuse.pipeline.page.inputs import PageInput
from ocrfuse.pipeline.page.keep_text import keep_text
from ocrfuse.pipeline.page.prepare import prepare
from ocrfuse.pipeline.page.read import read
from ocrfuse.pipeline.page.readings import PageReadings
from ocrfuse.pipeline.page.recover import recover
from ocrfuse.pipeline.page.transcribe import transcribe
from ocrfuse.pipeline.page.vote import vote, with_styles


def process_page(given: PageInput, engines: PageEngines, tools: Tools) -> tuple[Page, PageReadings]:
    """The finished page in the scan's coordinates, and the readings that it was voted from."""
    upright = prepare(given, tools.preprocessors, engines)
    upright = flatten(upright, given.layout, engines)
    found = find_lines(upright, given.layout, engines, tools.writing)
    readings = read(upright, found, given.existing, engines, tools.cascade)
    if revised := recover(upright, readings, engines, tools.writing):
        readings = read(upright, revised, given.existing, engines, tools.cascade)
    voted = vote(readings, tools.vote)
    voted = keep_text(voted, tools.vote.lexicon)
    voted = check_language(voted, upright.image, engines, tools.vote.lexicon)
    voted = transcribe(voted, upright.image, engines)
    voted = correct(voted, tools.vote.lexicon, given.agreement)
    voted = with_styles(voted, upright.image.pixels)
    page = account_for_ink(voted, tools.writing)
    page, readings = analyse_layout(
        page, voted.readings, tools.layout_models, tools.vote.lexicon, upright.colour
    )
    return finish(page, readings.segmentation, tools.job), readings


def page_from(readings: PageReadings, tools: Tools) -> tuple[Page, PageReadings]:
    """The stages that ask no engine: for OCR files, and for one engine's own reading."""
    voted = keep_text(vote(readings, tools.vote), tools.vote.lexicon)
    page = account_for_ink(voted, tools.writing)
    page, readings = analyse_layout(page, voted.readings, tools.layout_models, tools.vote.lexicon)
    return finish(page, readings.segmentation, tools.job), readings
