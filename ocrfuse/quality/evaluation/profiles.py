"""Normalisation profiles: which differences between two texts are not errors."""

from collections.abc import Callable
from dataclasses import dataclass
from unicodedata import normalize

import regex

from ocrfuse.model.errors import UsageError
from ocrfuse.model.text import HYPHENS

DASHES = "‒–—―−"

_DIGRAPHS = {"œ": "oe", "Œ": "OE", "æ": "ae", "Æ": "AE"}
_CONVENTIONS = str.maketrans(
    _DIGRAPHS
    | dict.fromkeys("‘’‚‛ʼ`´", "'")
    | dict.fromkeys("“”„‟", '"')
    | dict.fromkeys(HYPHENS + DASHES, "-")
    | dict.fromkeys("_^⟦⟧", "")  # transcribers' marks for underlining, superscripts and deletions
)
_DINGLEHOPPER = str.maketrans(
    {ligature: normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬆĳ"} | {"—": "–", "’": "'", "⸗": "-"}
)
_SMALL_E_UMLAUT = regex.compile("(?<=[aou])\u0364")
_NOT_A_LETTER = regex.compile(r"[^\p{L}\p{Mc}]|ʼ")
_WORD_BOUNDARY = regex.compile(r"\b", regex.WORD | regex.V1)
_WORD_CHARACTER = regex.compile(r"[\p{L}\p{N}\p{Co}]")


@dataclass(frozen=True, slots=True)
class NormalisationProfile:
    name: str
    fold: Callable[[str], str]  # applied to each word
    no_space_before: frozenset[str] = frozenset()
    no_space_after: frozenset[str] = frozenset()
    line_break: str = " "
    words: Callable[[str], list[str]] = str.split  # what the word error rate counts


def _modern_umlauts(word: str) -> str:
    return normalize("NFC", _SMALL_E_UMLAUT.sub("\u0308", word))


def _fold_conventions(word: str) -> str:
    # NFKC takes care of the long s and of the typographic ligatures.
    return _modern_umlauts(normalize("NFKC", word.translate(_CONVENTIONS)))


def _bare_letters(word: str) -> str:
    letters = _NOT_A_LETTER.sub("", normalize("NFKD", word).casefold())
    return normalize("NFC", letters.translate(_CONVENTIONS))


def _fold_like_dinglehopper(word: str) -> str:
    return _modern_umlauts(normalize("NFC", word).translate(_DINGLEHOPPER).replace("==", "–"))


def _unicode_words(text: str) -> list[str]:
    return [piece for piece in _WORD_BOUNDARY.split(text) if _WORD_CHARACTER.search(piece)]


PROFILES = {
    profile.name: profile
    for profile in (
        NormalisationProfile("lenient", _fold_conventions, frozenset(",.;:!?»)"), frozenset("«(")),
        NormalisationProfile("strict", lambda word: normalize("NFC", word)),
        NormalisationProfile("bnf", _bare_letters),
        NormalisationProfile("dinglehopper", _fold_like_dinglehopper, line_break="\n", words=_unicode_words),
    )
}


def profile_named(name: str) -> NormalisationProfile:
    if name not in PROFILES:
        raise UsageError(f"unknown profile {name!r}; choose from {', '.join(PROFILES)}")
    return PROFILES[name]
