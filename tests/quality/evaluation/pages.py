"""Builds small pages for the evaluation's tests."""

from ocrfuse.model import Block, Line, Page, Region, Word

PROSE = [
    "The ferry left the northern quay at six,",
    "with forty sacks of barley in her hold.",
    "Nobody on board had looked at the glass,",
    "and by noon a yellow fog hid both banks.",
    "Two boys kept watch from the coil of rope",
    "until a bell answered them out of the mist.",
]


def line_of(text, box=None, confidence=None):
    return Line([Word(word, confidence=confidence) for word in text.split()], box=box)


def page_of(*lines):
    lines = [line_of(line) if isinstance(line, str) else line for line in lines]
    return Page([Region([Block(lines)])])
