"""The profile's spelling, block types and confidence scale."""

from dataclasses import replace

import regex

from ocrfuse.formats.bnf import MISSING_TEXT, TYPE_OF_ROLE
from ocrfuse.formats.bnf.arrangement import cut_around_others
from ocrfuse.formats.running_text import role_of
from ocrfuse.model import Block, Line, Medium, Page, Role, Word
from ocrfuse.model.conventions import written

HIGHEST_CONFIDENCE = 0.99  # only a word that an operator checked may have 1 (6.2)

_SIGNS = {"-": "–", "‒": "–", "--": "—", "---": "—"} | dict.fromkeys("●▪■∙", "•")
DISQUALIFIED_TYPES = {"table", "advertisement", "scriptFonts", "textStamped", Role.ILLEGIBLE, MISSING_TEXT}
_PICTURE_TYPES = {"formula", "musicScore", "musicalNotation", "map", "nonLatinScript"}
_GRAPHIC_TYPES = {"stamp", "dropCap", "transition", "note", "footnote", "manuscript"}
_TITLE_TYPE = regex.compile(r"titre\d")
_READ_SCRIPT = regex.compile(r"[\p{Latin}\p{Greek}]")


def conform(page: Page, language: str) -> None:
    """Rewrite the page as it is delivered. `language` is that of the blocks that state none."""
    for region in page.regions:
        region.blocks = [b for b in region.blocks if b.lines or not b.cell]  # an empty cell is no picture
        for block in region.blocks:
            block.medium = Medium.TABLE if region.medium == Medium.TABLE else block.medium
            block.language = block.language or language
            _conform_block(block)
        region.blocks = [b for b in region.blocks if b.lines or b.is_unread or b.medium != Medium.TEXT]
    cut_around_others(page)


def block_type(block: Block) -> str | None:
    """Its TYPE (5.10). A role that is one already, from a layout in this profile, stays."""
    role = TYPE_OF_ROLE.get(own := role_of(block) or "", own)
    if not (block.lines or block.is_unread):
        return (
            role if role in (_GRAPHIC_TYPES if block.medium == Medium.GRAPHIC else _PICTURE_TYPES) else None
        )
    if role in DISQUALIFIED_TYPES:
        return role
    if _TITLE_TYPE.fullmatch(block.role or ""):
        return block.role
    if block.medium == Medium.TABLE:
        return "table"
    return f"titre{block.level or 1}" if role == Role.HEADING else None


def engine_confidence(confidence: float | None) -> float:
    return round(min(max(confidence or 0, 0), HIGHEST_CONFIDENCE), 4)


def _conform_block(block: Block) -> None:
    block.lines = [line for line in block.lines if line.words]
    text = "".join(line.text for line in block.lines)
    if any(map(str.isalpha, text)) and not _READ_SCRIPT.search(text):  # 4.1.2
        block.lines, block.medium, block.role = [], Medium.IMAGE, "nonLatinScript"
    elif not text and block.medium == Medium.TEXT and block.id and block.box and not block.is_unread:
        # A given layout promised text there, and none was read (5.4).
        words = [Word(word, box=block.box, confidence=0) for word in ("[texte", "manquant]")]
        block.lines, block.role = [Line(words, box=block.box)], MISSING_TEXT
    is_german = (block.language or "").partition("-")[0] == "de"
    for line in block.lines:
        for word in line.words:
            _respell(word, keep_eszett=is_german)


def _respell(word: Word, *, keep_eszett: bool) -> None:
    def spelt(text: str) -> str:
        text = written(text).replace("ſ", "s")
        return _SIGNS.get(text, text if keep_eszett else text.replace("ß", "ss"))

    text = spelt(word.text)
    if len(text) != len(word.text):
        word.glyphs = []
    word.text = text
    word.alternatives = [replace(reading, text=spelt(reading.text)) for reading in word.alternatives]
    if word.hyphenation and word.hyphenation.whole:
        word.hyphenation = replace(word.hyphenation, whole=spelt(word.hyphenation.whole))
