"""A page's logical text, as TEI, Markdown and CSV want it: without its line breaks and running titles."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ocrfuse.formats import bnf, page
from ocrfuse.model import Area, Block, Font, Medium, Region, Role, Word
from ocrfuse.model.roles import FURNITURE

_ASIDES = {Role.FOOTNOTE, Role.MARGINAL_NOTE, Role.CAPTION, Role.LABEL, Role.ADVERTISEMENT, *FURNITURE}
_ROLE_OF_TYPE = {
    **{kind: role for role, kind in (page.TYPE_OF_ROLE["TextRegion"] | bnf.TYPE_OF_ROLE).items()},
    **{kind.removesuffix("Region").lower(): role for role, kind in page.REGION_OF_ROLE.items()},
    **{f"titre{level}": Role.HEADING for level in range(1, 10)},
    "footnote-continued": Role.FOOTNOTE,
}
_SENTENCE_ENDS = tuple('.!?:»"')
_MARKER = re.compile(r"\W|\(?(\d{1,3}|\w|[ivx]{2,4})[.)]")
_PLAIN = Font()

Span = tuple[str, Font]  # text in one style; the font has no family or size


def role_of(block: Block) -> str | None:
    """In ocrfuse's own words, also for a block that was read from PAGE or from the BnF's ALTO."""
    return _ROLE_OF_TYPE.get(block.role or "", block.role)


def is_running_text(region: Region, block: Block) -> bool:
    """Whether a block is of the text that is read on from column to column and from page to page."""
    aside = region.role == Role.ILLUSTRATION or role_of(block) in _ASIDES
    is_cell = region.medium == Medium.TABLE and block.cell is not None
    return region.area == Area.BODY and not (aside or is_cell) and any(line.words for line in block.lines)


def words_of(block: Block) -> list[Word]:
    """Each with its own font, or else that of its line or block."""
    return [
        word if word.font or not (font := line.font or block.font) else replace(word, font=font)
        for line in block.lines
        for word in line.words
    ]


def are_halves(first: Word, second: Word) -> bool:
    parts = [word.hyphenation.part if word.hyphenation else None for word in (first, second)]
    return parts == [1, 2] and not first.text[-1:].isalnum()


def runs_on(last: Word, first: Word) -> bool:
    """Whether the paragraph that ends with one word goes on with the other."""
    return are_halves(last, first) or (first.text[:1].islower() and not last.text.endswith(_SENTENCE_ENDS))


def has_marker(words: Sequence[Word]) -> bool:
    """Whether they begin with a bullet, or with a number such as `2.`, `b)` or `(iv)`."""
    return bool(_MARKER.fullmatch(words[0].text))


def starts_item(words: Sequence[Word], after_marker: bool) -> bool:
    """In a list with markers, a block that lacks one may be the rest of an item, in the next column."""
    return has_marker(words) or not after_marker


def plain_text(words: Sequence[Word]) -> str:
    """With broken words mended."""
    return "".join(text for text, _ in spans(words))


def spans(words: Sequence[Word]) -> list[Span]:
    """The text by style, with broken words mended. A space has a style only if both its neighbours have."""
    pieces: list[Span] = []
    for index, word in enumerate(words):
        own = list(_pieces(word))
        if index and are_halves(words[index - 1], word):
            pieces[-1] = pieces[-1][0][:-1], pieces[-1][1]
            own = [(text, pieces[-1][1]) for text, _ in own[:1]] + own[1:]
        elif index:
            pieces.append((" ", own[0][1] if own[0][1] == pieces[-1][1] else _PLAIN))
        pieces += own
    return [("".join(text for text, _ in run), font) for font, run in groupby(pieces, lambda piece: piece[1])]


def _pieces(word: Word) -> Iterator[Span]:
    """Part of a word may be raised or lowered, as a footnote's call is."""
    font = replace(word.font, family=None, size=None) if word.font else _PLAIN
    if not any(glyph.font for glyph in word.glyphs):
        yield word.text, font
        return
    for glyph in word.glyphs:
        own = glyph.font or font
        yield glyph.text, replace(font, superscript=own.superscript, subscript=own.subscript)
