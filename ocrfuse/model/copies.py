"""Copies of the tree, for a stage that changes what it is given. Boxes and outlines are shared."""

from dataclasses import replace

from ocrfuse.model.tree import Block, Line, Page, Word


def copy_word(word: Word, *, glyphs: bool = False) -> Word:
    """Its glyphs are many, so they are shared too unless they are asked for."""
    return replace(word, glyphs=[replace(glyph) for glyph in word.glyphs] if glyphs else [*word.glyphs])


def copy_page(page: Page, *, glyphs: bool = False) -> Page:
    def copy_line(line: Line) -> Line:
        return replace(line, words=[copy_word(word, glyphs=glyphs) for word in line.words])

    def copy_block(block: Block) -> Block:
        return replace(block, lines=list(map(copy_line, block.lines)))

    return replace(page, regions=[replace(r, blocks=list(map(copy_block, r.blocks))) for r in page.regions])
