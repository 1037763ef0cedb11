"""Marks the words that are broken at a line's end."""

from collections.abc import Sequence

from ocrfuse.model import Area, Block, Hyphenation, Line, Page, Role, Word

_ASIDES = (Role.MARGINAL_NOTE, Role.CAPTION, Role.LABEL, Role.ADVERTISEMENT)
_MARGINS = (
    Role.PAGE_NUMBER,
    Role.RUNNING_TITLE,
    Role.SIGNATURE,
    Role.CATCHWORD,
)  # in the body of a two-page spread
_CLOSING = ",.;:!?»)]\"'"
_OPENING = "«([\"'"


def mark_hyphenation(page: Page) -> None:
    """A broken word continues in the next line of the body, in whichever block or column that is.

    In a footnote it continues in the footnotes; in any other aside or a cell, in the same block.
    """
    blocks = [block for region in page.regions if region.area == Area.BODY for block in region.blocks]
    _mark(
        [b for b in blocks if b.role not in (*_ASIDES, *_MARGINS, Role.FOOTNOTE) and not b.cell], runs_on=True
    )
    _mark([block for block in blocks if block.role == Role.FOOTNOTE])
    for block in blocks:
        if block.role in _ASIDES or block.cell:
            _mark([block])


def _mark(blocks: Sequence[Block], *, runs_on: bool = False) -> None:
    """With `runs_on`, a break in the last line is taken to continue on the next page."""
    lines = [line for block in blocks for line in block.lines if line.words]
    for index, line in enumerate(lines):
        first = line.words[-1]
        if _is_broken(first) and not first.hyphenation:
            second = _continuation(first, lines[index + 1 : index + 2])
            if second:
                whole = (first.text[:-1] + second.text).lstrip(_OPENING).rstrip(_CLOSING)
                first.hyphenation, second.hyphenation = Hyphenation(1, whole), Hyphenation(2, whole)
            elif runs_on and line is lines[-1]:
                first.hyphenation = Hyphenation(1)


def _is_broken(word: Word) -> bool:
    return word.text.endswith("-") and word.text[-2:-1].isalpha()


def _continuation(first: Word, following: Sequence[Line]) -> Word | None:
    """After lower case, a capital starts a new word, as in Saint-Denis."""
    if not following:
        return None
    second = following[0].words[0]
    start = second.text[:1]
    return second if start.isalpha() and (not start.isupper() or first.text[-2].isupper()) else None
