"""Differences between transcribers that are not errors, beyond those of the `lenient` profile."""

from dataclasses import replace

import regex

from ocrfuse.model import Page, Word
from ocrfuse.quality.evaluation import PROFILES, NormalisationProfile

_LENIENT = PROFILES["lenient"]
# Arabic's short vowels and stretching stroke, and the invisible marks of direction and joining.
_OPTIONAL = regex.compile("[\u064b-\u0652\u0670\u0640\u200b-\u200f\u202a-\u202e]")
_ARABIC_DIGIT = regex.compile(r"(?=\p{Arabic})\d")
# Persian forms of Arabic letters, Yiddish ligatures and Hebrew punctuation.
_VARIANTS = str.maketrans(dict(zip("یکװױײ־׳״", ["ي", "ك", "וו", "וי", "יי", "-", "'", '"'], strict=True)))
_UNSPACED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}ー、。「-】]")


def fold(word: str) -> str:
    plain = _ARABIC_DIGIT.sub(lambda digit: str(int(digit[0])), _OPTIONAL.sub("", word))
    return _LENIENT.fold(plain.translate(_VARIANTS))


_AS_CASED = replace(_LENIENT, fold=fold, no_space_before=_LENIENT.no_space_before | set("،؛؟।॥"))
_IN_CAPITALS = replace(_AS_CASED, fold=lambda word: fold(word).upper())


def profile_for(truth: Page) -> NormalisationProfile:
    """A truth in plain text that is all in capitals says nothing of case."""
    is_plain = not any(line.box for line in truth.lines)
    return _IN_CAPITALS if is_plain and truth.text.isupper() else _AS_CASED


def close_optional_spaces(page: Page) -> None:
    """Chinese and Japanese may have a space beside a Latin word or a figure, but not between their own."""
    for line in page.lines:
        words: list[Word] = []
        for word in line.words:
            if words and bool(_UNSPACED.match(words[-1].text[-1:])) != bool(_UNSPACED.match(word.text)):
                last = words.pop()
                word = Word(last.text + word.text, confidence=(last.confidence or 0) * (word.confidence or 0))
            words.append(word)
        line.words = words
