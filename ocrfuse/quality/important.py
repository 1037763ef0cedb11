"""The words that an operator should correct first (BnF, 6.2.1)."""

from ocrfuse.model import Block, Font, Line, Page, Role, Word


def important_words(page: Page) -> list[bool]:
    """Parallel to `page.words`: capitalised, bold or italic, or in a heading."""
    flags: list[bool] = []
    first_half = False
    for block in page.blocks:
        for line in block.lines:
            for word in line.words:
                part = word.hyphenation.part if word.hyphenation else None
                flags.append(_stands_out(word, line, block) or (part == 2 and first_half))
                if part == 1:
                    first_half = flags[-1]
    return flags


def _stands_out(word: Word, line: Line, block: Block) -> bool:
    if not any(map(str.isalpha, word.text)):
        return False
    font = word.font or line.font or block.font or Font()
    # A capital anywhere, for a name may follow an elision: d'Alembert.
    has_capital = any(map(str.isupper, word.text))
    return has_capital or font.bold or font.italic or font.small_caps or block.role == Role.HEADING
