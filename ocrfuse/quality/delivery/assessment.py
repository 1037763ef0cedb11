"""Marks the words of a document's pages, and takes their indicators (7.2.3)."""

from collections import Counter
from functools import cache
from statistics import fmean

from ocrfuse.formats.bnf import WordMarks
from ocrfuse.formats.bnf.conventions import block_type, engine_confidence
from ocrfuse.model import Block, Page, Role, Word
from ocrfuse.model.conventions import compared
from ocrfuse.model.tree import OPERATOR
from ocrfuse.quality.delivery.rates import DeliveryRates, is_disqualified
from ocrfuse.quality.important import important_words
from ocrfuse.vote.learned.lexicon import Lexicon

_COUNTS = (
    "DISQUALIFIED_BLOCKS",
    "DISQUALIFIED_STRINGS",
    "TOTAL_STRINGS",
    "TOTAL_CHARS",
    "CORRECTED_STRINGS",
    "CORRECTED_CHARS",
    "DECIDED_STRINGS",
    "DECIDED_CHARS",
)


def mark_words(page: Page, illegible_below: float) -> list[WordMarks]:
    """Parallel to `page.words`. It also puts confidences on the BnF's scale, and types illegible blocks."""
    important = iter(important_words(page))
    marks = []
    for block in page.blocks:
        words = _words(block)
        for word in words:
            word.confidence = 1.0 if word.source == OPERATOR else engine_confidence(word.confidence)
        is_poor = words and fmean(word.confidence or 0 for word in words) < illegible_below
        if is_poor and not is_disqualified(block_type(block), None):
            block.role = Role.ILLEGIBLE
        for word in words:
            # The words of an illegible block need no mark of their own (6.3.2).
            illegible = block.role != Role.ILLEGIBLE and (word.confidence or 0) < illegible_below
            marks.append(WordMarks(next(important), illegible, _in_dictionary(word, block.language)))
    return marks


def page_indicators(page: Page, marks: list[WordMarks], document: DeliveryRates) -> list[str]:
    """A line for each indicator of a marked page. Its words are also added to the `document`'s rates."""
    rates, counts, remaining = DeliveryRates(), Counter[str](), iter(marks)
    for block in page.blocks:
        is_out = bool(block.lines) and is_disqualified(block_type(block), block.language)
        counts["DISQUALIFIED_BLOCKS"] += is_out
        for word in _words(block):
            disqualified = next(remaining).illegible or is_out
            counts["DISQUALIFIED_STRINGS"] += disqualified
            raw, kinds = word.confidence or 0, ["TOTAL"]
            if word.source == OPERATOR:
                former = word.alternatives[0] if word.alternatives else None
                raw = engine_confidence(former.confidence if former else 0)
                kinds.append("DECIDED" if former and former.text == word.text else "CORRECTED")
            for kind in kinds:
                counts.update({f"{kind}_STRINGS": 1, f"{kind}_CHARS": len(word.text)})
            for total in (rates, document):
                total.add(word.text, raw, word.confidence or 0, disqualified=disqualified)
    values = {name: str(counts[name]) for name in _COUNTS}
    if rates.rated.words:
        values |= {"RAW_RATE": f"{rates.raw:.3f}", "CORRECTED_RATE": f"{rates.corrected:.3f}"}
    return [f"[{name}]{{{value}}}" for name, value in values.items()]


def _words(block: Block) -> list[Word]:
    return [word for line in block.lines for word in line.words]


@cache
def _lexicon(language: str) -> Lexicon:
    return Lexicon([language])


def _in_dictionary(word: Word, language: str | None) -> bool | None:
    """None where there are no letters, or no word list for the language."""
    text = (word.hyphenation.whole if word.hyphenation else None) or word.text
    found = _lexicon(language or "fr").judge(compared(text))
    return not found.unlisted if found.letters else None
