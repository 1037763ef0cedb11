"""How much a word looks like the job's languages, from wordfreq's lists."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.metadata import version
from typing import NamedTuple

from ocrfuse.files.prepared import prepared
from ocrfuse.model.conventions import compared
from ocrfuse.model.languages import base_language
from ocrfuse.vote.learned.ngrams import Ngrams, count_ngrams

WORDS, WORDS_FOR_NGRAMS, ORDER = 130_000, 50_000, 4
_UNLISTED = 3.0  # the cost of being in no list, before that of its spelling
_NATIVE_LETTER = 40  # occurrences in those words
_TOKEN = re.compile(r"[^\W\d_]+")
# A speck read between two words: an apostrophe that is no elision (l', qu', 's), or a sign.
_ODD_MARK = re.compile(r"(?<=\w\w)(?<!qu)'(?!hui)(?=\w{3})|(?<=\w)[^\w\s'.,;:!?&/()«»\"-](?=\w)")
# wordfreq cuts these languages at an elision, so that l and d rank among their commonest words.
_ELIDING = {"fr", "it", "ca"}
_BARE_CONSONANT = re.compile(r"(?<![\w'-])[cdjlmnst](?![\w'.-])", re.IGNORECASE)
_OLD_LETTERS = str.maketrans("vjy", "uii")
_OLD_ENDINGS = re.compile(r"oi(?=(?:s|t|ent)\b)")
_MARKS = re.compile("[\u0300-\u036f]")


class Plausibility(NamedTuple):
    cost: float  # -log10 of its probability as a run of words
    spelling: float  # the same, as a run of letters
    unlisted: int  # letters in words that no list holds
    alien: int  # the same, even with accents and old spellings forgiven
    letters: int


def tokens(text: str) -> list[str]:
    return _TOKEN.findall(text.lower())


def _loose(text: str) -> str:
    """Early print and typewriters spell otherwise: u for v, oit for ait, no accents."""
    return _OLD_ENDINGS.sub("ai", _MARKS.sub("", unicodedata.normalize("NFD", text))).translate(_OLD_LETTERS)


class Lexicon:
    """Languages that wordfreq lacks are left out. With none left it is `empty`, and finds all texts alike."""

    def __init__(self, languages: Sequence[str]) -> None:
        tables = [table for tag in languages if (table := _tables(base_language(tag)))]
        self._costs, self._loose = [table[0] for table in tables], [table[1] for table in tables]
        self._counts = [table[2] for table in tables]
        self._spellings = [Ngrams(counts, ORDER) for counts in self._counts]
        self._elides = any(base_language(tag) in _ELIDING for tag in languages)
        self.languages = tuple(languages)
        self.empty = not tables
        self.judge = lru_cache(maxsize=20_000)(self._judge)

    def may_hold(self, letter: str) -> bool:
        """False for a letter that is foreign to the languages, and so more likely a misreading."""
        return self.empty or any(counts.get(letter.lower(), 0) > _NATIVE_LETTER for counts in self._counts)

    def _judge(self, text: str) -> Plausibility:
        cost = spelling = 0.0
        unlisted = alien = letters = 0
        for token in () if self.empty else tokens(text):
            own = min([model.cost(f" {token} ") for model in self._spellings])
            listed = min([costs.get(token, 9999) for costs in self._costs]) / 100
            cost += min(listed, own + _UNLISTED)
            spelling += own
            letters += len(token)
            if listed > 99:
                unlisted += len(token)
                loose = _loose(token)
                alien += 0 if any(loose in forms for forms in self._loose) else len(token)
        cost += _UNLISTED * len(_ODD_MARK.findall(text))
        cost += _UNLISTED * len(_BARE_CONSONANT.findall(text)) if self._elides else 0
        return Plausibility(cost, spelling, unlisted, alien, letters)


_Tables = tuple[dict[str, int], set[str], dict[str, int]]


@cache
def _tables(language: str) -> _Tables | None:
    return prepared(f"lexicon-{language}", lambda: _build(language), version("wordfreq"))


def _build(language: str) -> _Tables | None:
    import wordfreq

    # Those that are written without spaces need a word splitter.
    if language not in wordfreq.available_languages() or language in ("zh", "ja"):
        return None
    costs: dict[str, int] = {}  # in hundredths
    for word, frequency in wordfreq.get_frequency_dict(language).items():
        if word.isalpha() and len(costs) < WORDS:
            costs.setdefault(word if word.isascii() else compared(word), round(-100 * math.log10(frequency)))
    wordfreq.get_frequency_dict.cache_clear()
    wordfreq.get_frequency_list.cache_clear()
    if language == "de":  # the list writes ß as ss
        costs |= {word.replace("ss", "ß"): cost + 50 for word, cost in costs.items() if "ss" in word}
    common = " ".join(list(costs)[:WORDS_FOR_NGRAMS])
    return costs, set(_loose(common).split()), count_ngrams(f" {common} ", ORDER)
