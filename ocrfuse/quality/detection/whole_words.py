"""A page's words as the detector judges them: the halves of a broken word are one."""

from dataclasses import dataclass

from ocrfuse.model import Area, Page, Word
from ocrfuse.quality.detection.characters import folded
from ocrfuse.quality.detection.word_list import WordList, runs

_COMMON = 3.0  # a Zipf value


@dataclass
class WholeWord:
    text: str  # folded
    places: list[int]  # in `page.words`


def whole_words(page: Page, word_list: WordList) -> list[WholeWord]:
    """A half whose other half is on another page is left out, unless the file gives the whole word."""
    words: list[WholeWord] = []
    # A break in the body carries on in the body, whatever the margins hold in between.
    broken: dict[Area, WholeWord] = {}
    printed = page.words
    place = 0
    for region in page.regions:
        for line in (line for block in region.blocks for line in block.lines):
            for word in line.words:
                text, whole = folded(word.text), broken.pop(region.area, None)
                if whole and text[0].isalpha():
                    whole.text = _joined(whole.text, text, word_list)
                    whole.places.append(place)
                else:
                    words.append(whole := WholeWord(text, [place]))
                if word is line.words[-1] and _is_broken(word):
                    broken[region.area] = whole
                place += 1

    unfinished = {whole.places[-1] for whole in broken.values()}
    judged = []
    for whole in words:
        mark = printed[whole.places[0]].hyphenation
        if whole.places[-1] in unfinished or (mark and mark.part == 2 and len(whole.places) == 1):
            if not (mark and mark.whole):
                continue
            whole.text = folded(mark.whole)
        judged.append(whole)
    return judged


def _is_broken(word: Word) -> bool:
    text = folded(word.text)
    return bool(word.hyphenation and word.hyphenation.part == 1) or (
        text[-1] == "-" and text[-2:-1].isalpha()
    )


def _joined(first: str, second: str, word_list: WordList) -> str:
    """The hyphen stays in a compound, such as peut-être or Saint-Denis."""
    stem = first.rstrip("-=")
    left, right = "".join(runs(stem)[-1:]), runs(second)[0]
    rarer = min(word_list.zipf(left), word_list.zipf(right))
    named = second[0].isupper() and stem[-1:].islower()
    compound = named or (rarer >= _COMMON and word_list.zipf(left + right) < rarer - _COMMON)
    return stem + "-" * compound + second
