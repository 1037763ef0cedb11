"""Has the engines read the common lines, and matches whole-page readings and existing OCR to them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from ocrfuse.formats.words import split_words
from ocrfuse.layout.matching.registration import has_geometry, is_same_page, is_transcript
from ocrfuse.model import Block, Glyph, Page, Region, Word
from ocrfuse.model.errors import InputError
from ocrfuse.pipeline.page.engines import PageEngines, PageImage
from ocrfuse.pipeline.page.find_lines import Segmentation
from ocrfuse.pipeline.page.inputs import OcrPage
from ocrfuse.pipeline.page.prepare import UprightPage
from ocrfuse.pipeline.page.readings import LineReadings, PageReadings, PageTranscript
from ocrfuse.vote.cascade import Cascade
from ocrfuse.vote.column import Voter


def read(
    upright: UprightPage,
    segmentation: Segmentation,
    existing: Mapping[Voter, OcrPage | None],
    engines: PageEngines,
    cascade: Cascade | None,
) -> PageReadings:
    segmentation = segmentation.copy()  # its lines get a first text, and a voter may add others
    layout = segmentation.layout
    cut = partial(upright.image.cut, erase_rules=not segmentation.is_fixed)
    lines = [LineReadings(line, cut(line) if line.box else None) for line in layout.lines]
    readings = PageReadings(segmentation, lines)
    _read_lines(readings, upright.image, engines, cascade)
    for line in lines:
        _give_first_text(line, readings.voters)
    for engine in engines.pool.page_readers:
        if (found := engines.read_page(engine, upright.image)) is not None:
            readings.add_page(engine.voter, replace(upright.empty_layout(), regions=[Region([Block(found)])]))
    if not readings.voters:
        raise engines.error()
    readings.failures |= engines.failures
    for voter, file in existing.items():
        try:
            if file is None:
                raise InputError("it has no file for this page")
            page, loops = file.read_as_source()
            readings.leave_out(voter.name, "loop", loops)
            if is_transcript(page):
                readings.transcripts.append(PageTranscript(voter, page))
            else:
                readings.add_page(voter, _onto(page, file, segmentation))
        except InputError as error:
            readings.failures[voter.name] = str(error)
    return readings


def _read_lines(
    readings: PageReadings, image: PageImage, engines: PageEngines, cascade: Cascade | None
) -> None:
    lines = [line for line in readings.lines if line.image]
    crops = [line.image.pixels for line in lines if line.image]
    readers = {engine.voter: engine for engine in engines.pool.line_readers}

    def ask(voters: Sequence[Voter], chosen: Sequence[int]) -> dict[Voter, list[list[Glyph]]]:
        found = engines.read_lines([readers[voter] for voter in voters], image, [crops[at] for at in chosen])
        for voter, glyphs in found.items():
            readings.add_lines(voter, [lines[at] for at in chosen], glyphs)
        return found

    if cascade:
        cascade.read(list(readers), [line.image.ink for line in lines if line.image], ask)
    else:
        ask(list(readers), range(len(lines)))


def _give_first_text(line: LineReadings, voters: Sequence[Voter]) -> None:
    """The surest reading, by which whole-page readings and ground truth find this line."""
    surest = max(line.of(voters), key=lambda glyphs: sum(g.confidence or 0 for g in glyphs), default=[])
    line.line.words = split_words(Word("".join(glyph.text for glyph in surest), box=line.line.box))


def read_onto(file: OcrPage, segmentation: Segmentation) -> Page:
    """A file about the scan, in the coordinates of the layout."""
    return _onto(file.read(), file, segmentation)


def _onto(page: Page, file: OcrPage, segmentation: Segmentation) -> Page:
    if not is_same_page(page.text, segmentation.layout.text):
        raise InputError(f"{file.path} is not the same page")
    if has_geometry(page):
        segmentation.transform.register(page, segmentation.layout)
    return page
