"""How much a word looks like the job's languages, from wordfreq's lists.

The error detector has learnt these costs: after any change, train it again, and fit the vote again.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from importlib.metadata import version
from typing import NamedTuple

import langcodes
import regex

from ocrfuse.files.prepared import code_digest, prepared
from ocrfuse.model.conventions import compared
from ocrfuse.model.languages import base_language, script_of, scripts
from ocrfuse.vote.learned.ngrams import Ngrams, count_ngrams

WORDS, WORDS_FOR_NGRAMS, ORDER = 130_000, 50_000, 4
_UNLISTED = 3.0  # the cost of being in no list, before that of its spelling
_NATIVE_LETTER = 1e-4  # its share of the letters in those words
_TOKEN = re.compile(r"[^\W\d_]+")
# A speck read between two words: an apostrophe that is no elision (l', qu', 's), or a sign.
_ODD_MARK = re.compile(r"(?<=\w\w)(?<!qu)'(?!hui)(?=\w{3})|(?<=\w)[^\w\s'.,;:!?&/()«»\"-](?=\w)")
# wordfreq cuts these languages at an elision, so that l and d rank among their commonest words.
_ELIDING = {"fr", "it", "ca"}
_BARE_CONSONANT = re.compile(r"(?<![\w'-])[cdjlmnst](?![\w'.-])", re.IGNORECASE)
_OLD_LETTERS = str.maketrans("vjy", "uii")
_OLD_ENDINGS = re.compile(r"oi(?=(?:s|t|ent)\b)")
_MARKS = re.compile("[\u0300-\u036f]")

_POINTS = regex.compile(r"[\u0591-\u06ff&&\p{Mn}]", regex.VERSION1)  # the vowels of Hebrew and Arabic
# wordfreq has one list for several languages, or files it under another code.
_LISTED_AS = {"hr": "sh", "bs": "sh", "sr": "sh", "no": "nb", "tl": "fil"}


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
        listed = {tag: table for tag in languages if (table := _tables(base_language(tag)))}
        tables = list(listed.values())
        self._folds = [
            str.casefold if table[3] else _fold(base_language(tag)) for tag, table in listed.items()
        ]
        # Words in a script that was asked for, but that no list covers, are not held against a reading.
        self._unjudged = scripts(languages) - scripts(listed)
        self._costs, self._loose = [table[0] for table in tables], [table[1] for table in tables]
        self._counts = [table[2] for table in tables]
        self._spellings = [Ngrams(counts, ORDER) for counts in self._counts]
        self._elides = any(base_language(tag) in _ELIDING for tag in languages)
        self.languages = tuple(languages)
        self.empty = not tables
        self.judge = lru_cache(maxsize=20_000)(self._judge)

    def lists(self, word: str) -> bool:
        """With accents and old spellings forgiven."""
        return any(_loose(fold(word)) in forms for forms, fold in zip(self._loose, self._folds, strict=True))

    def may_hold(self, letter: str) -> bool:
        """False for a letter that is foreign to the languages, and so more likely a misreading."""
        if self.empty or script_of(letter[:1]) in self._unjudged:
            return True
        pairs = zip(self._counts, self._folds, strict=True)
        return any(counts.get(fold(letter), 0) > _NATIVE_LETTER * counts[""] for counts, fold in pairs)

    def _judge(self, text: str) -> Plausibility:
        cost = spelling = 0.0
        unlisted = alien = letters = 0
        for token in () if self.empty else _TOKEN.findall(text if text.isascii() else _POINTS.sub("", text)):
            if self._unjudged and script_of(token[0]) in self._unjudged:
                continue
            keys = [fold(token) for fold in self._folds]
            own = min([model.cost(f" {key} ") for model, key in zip(self._spellings, keys, strict=True)])
            listed = min([costs.get(key, 9999) for costs, key in zip(self._costs, keys, strict=True)]) / 100
            cost += min(listed, own + _UNLISTED)
            spelling += own
            letters += len(token)
            if listed > 99:
                unlisted += len(token)
                is_known = any(_loose(key) in forms for forms, key in zip(self._loose, keys, strict=True))
                alien += 0 if is_known else len(token)
        cost += _UNLISTED * len(_ODD_MARK.findall(text))
        cost += _UNLISTED * len(_BARE_CONSONANT.findall(text)) if self._elides else 0
        return Plausibility(cost, spelling, unlisted, alien, letters)


def _fold(language: str) -> Callable[[str], str]:
    """As the list's own words were folded: Turkish İ, Arabic vowels, Serbian in the Latin script."""
    from wordfreq.preprocess import preprocess_text

    return partial(preprocess_text, language=langcodes.Language.get(language))


# The cost of each word, its loose forms, the counts of letter n-grams, and whether case is all that is
# folded. It mostly is, and then a run need not import wordfreq.
_Tables = tuple[dict[str, int], set[str], dict[str, int], bool]


@cache
def _tables(language: str) -> _Tables | None:
    key = [code_digest(__file__), version("wordfreq")]
    return prepared(f"lexicon-{language}", lambda: _build(language), key=key)


def _build(language: str) -> _Tables | None:
    import wordfreq
    from wordfreq.language_info import get_language_info

    name = _LISTED_AS.get(language, language)
    # Those that are written without spaces need a word splitter.
    if name not in wordfreq.available_languages() or language in ("zh", "ja"):
        return None
    costs: dict[str, int] = {}  # in hundredths
    for word, frequency in wordfreq.get_frequency_dict(name).items():
        if word.isalpha() and len(costs) < WORDS:
            costs.setdefault(word if word.isascii() else compared(word), round(-100 * math.log10(frequency)))
    wordfreq.get_frequency_dict.cache_clear()
    wordfreq.get_frequency_list.cache_clear()
    info = get_language_info(language)
    # wordfreq also folds ş into the Romanian ș. Not here, where the list must tell the two apart.
    is_plain = not any(info[key] for key in ("remove_marks", "dotless_i", "transliteration"))
    common = " ".join(list(costs)[:WORDS_FOR_NGRAMS])
    return costs, set(_loose(common).split()), count_ngrams(f" {common} ", ORDER), is_plain
