"""The steps between the vote and a finished page, for a page whose lines ocrfuse found itself."""

from ocrfuse.layout.drop_capitals import DropCapital, begin_with, letter_of
from ocrfuse.layout.rotation import turn_page
from ocrfuse.layout.structure.analysis import analyse_structure
from ocrfuse.model import Page, Word
from ocrfuse.pipeline.page.readings import Sheet
from ocrfuse.vote.learned.lexicon import Lexicon


def join_initials(sheet: Sheet, read: dict[int, list[Word]], lexicon: Lexicon) -> list[DropCapital]:
    """Move each drop capital to the words of its line. Returns those that could not be read."""
    unread = []
    for initial in sheet.initials:
        letter, words = letter_of(read[id(initial.letter)]), read.get(id(initial.line))
        if letter and words:
            read[id(initial.line)] = begin_with(letter, words, lambda text: lexicon.judge(text).cost)
        else:
            unread.append(initial)
        read[id(initial.letter)] = []
    return unread


def finish(page: Page, sheet: Sheet, unread: list[DropCapital]) -> None:
    turn_page(page, -sheet.quarters)
    initials, ornate = ([initial.ink for initial in group] for group in (sheet.initials, unread))
    analyse_structure(page, sheet.ink, sheet.languages, initials, ornate)
    turn_page(page, sheet.quarters)
    for block in page.blocks if sheet.quarters else ():
        block.rotation = 90 * sheet.quarters
