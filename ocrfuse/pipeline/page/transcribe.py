"""Asks the engines that only transcribe. They come after the vote, which shows where they are needed."""

import re
from dataclasses import replace

from ocrfuse.formats.reading import parse_transcript
from ocrfuse.model import Page
from ocrfuse.model.errors import InputError
from ocrfuse.pipeline.page.engines import PageEngines, PageImage
from ocrfuse.pipeline.page.readings import PageTranscript
from ocrfuse.pipeline.page.vote import VotedLine, VotedPage

UNSURE_WORD = 0.8  # a confidence; a line with such a word is worth a request
UNSURE_PAGE = 0.02  # the share of its words that are expected to be wrong
_LAST_WORD = re.compile(r"(?<!\S)\S{1,40}\Z")


def transcribe(voted: VotedPage, image: PageImage, engines: PageEngines) -> VotedPage:
    """The page with their transcripts among its readings."""
    old = voted.readings
    readings = replace(
        old, transcripts=[*old.transcripts], left_out=[*old.left_out], failures={**old.failures}
    )
    for engine in engines.pool.transcribers:
        images, lines = [image], None
        if engine.sends == "unsure-lines":
            unsure = [line for line in voted.lines if _is_unsure(line)]
            images = [PageImage(line.image.pixels) for line in unsure if line.image]
            lines = [line.line.box for line in unsure]
        elif engine.sends == "unsure-pages" and _is_sure(voted):
            images = []
        page = Page()
        try:
            for reply in filter(None, (engines.transcribe(engine, each) for each in images)):
                # The last word of a reply that was stopped may be half of one.
                source = parse_transcript(
                    _LAST_WORD.sub("", reply.text) if reply.is_cut_short else reply.text
                )
                page.regions += [region for part in source.document.pages for region in part.regions]
                readings.leave_out(engine.name, "loop", source.loops.get(0, []))
                if reply.is_cut_short:
                    readings.leave_out(engine.name, "cut short", ["all after the limit of max_tokens"])
        except InputError as error:
            readings.failures[engine.name] = f"its reply cannot be read: {error}"
        if engine.name in engines.failures:
            readings.failures[engine.name] = engines.failures[engine.name]
        elif images and engine.name not in readings.failures:
            readings.transcripts.append(PageTranscript(engine.voter, page, lines))
    return replace(voted, readings=readings)


def _is_unsure(line: VotedLine) -> bool:
    return min((word.confidence or 0 for word in line.words), default=0) < UNSURE_WORD


def _is_sure(page: VotedPage) -> bool:
    """A line in which nothing was read counts as a wrong word."""
    doubts = [1 - (word.confidence or 0) for line in page.lines for word in line.words]
    doubts += [1 for line in page.lines if not line.words]
    return sum(doubts) <= UNSURE_PAGE * len(doubts)
