"""Words of each language, from wordfreq, Debian's dictionaries and Tesseract's word lists."""

import random
import re
import subprocess
import tempfile
import unicodedata
from functools import cache
from itertools import accumulate
from pathlib import Path

import regex
from wordfreq import get_frequency_dict

from corpora.generator.alphabet import LETTERS, MARKS
from ocrfuse.model.languages import scripts

_DICTIONARIES = {"fr": "french", "en": "british-english", "de": "ngerman"}
# wordfreq has neither of these. Tesseract's lists have no frequencies, so the commonest words are added.
_CLASSICAL = {
    "la": ("lat", "et in est non ad ut cum quod qui quae sed de ex per si ab enim aut vel hoc esse nec"),
    "grc": (
        "grc",
        "καὶ δὲ τὸ τοῦ τῶν τὴν τῆς ὁ ἡ ἐν γὰρ τὸν τὰ μὲν τῷ τῇ οὐ οὐκ ὡς εἰς πρὸς ἂν ἢ οἱ δ' ἀλλ'",
    ),
}
_RARE_LETTERS = {
    "Latn": "ħŋþðđœøċġŵẁõīėįųķļņģőűİĦŊÞĐŁØŒÆŻŠŽČŘŐÅÉÈÀÖÜÑȘȚ",
    "Grek": "ϊϋᾳῃῳῥΞΨΖΘΦ",
    "Cyrl": "ёїўђћљњџѕґєѳЁЙЇЂЋЉЊЏҐЄЩЪЫЬЭЮЯЦЖФѢѲ",
}
_MOST_WORDS = 90_000
_ONE_LETTER_WORD = 1e-3  # a single letter that is rarer than this is no word


@cache
def script_of(language: str) -> str:
    return "Grek" if language == "grc" else min(scripts([language]))


@cache
def vocabulary(language: str) -> tuple[list[str], list[float]]:
    """Words and their cumulative weights, which are flattened so that rare words get their turn."""
    weights = _classical_words(language) if language in _CLASSICAL else _living_words(language)
    allowed = frozenset(LETTERS[script_of(language)] + MARKS + "'")
    words = [word for word in weights if allowed.issuperset(unicodedata.normalize("NFD", word))]
    return words, list(accumulate(map(weights.__getitem__, words)))


def random_words(rng: random.Random, language: str, count: int = 1) -> list[str]:
    forms, weights = vocabulary(language)
    return rng.choices(forms, cum_weights=weights, k=count)


def all_letters(script: str) -> str:
    """Those that the word lists seldom show come more than once."""
    return LETTERS[script] + 2 * _RARE_LETTERS[script]


def _living_words(language: str) -> dict[str, float]:
    spelling = {}
    if language in _DICTIONARIES:
        listed = Path("/usr/share/dict", _DICTIONARIES[language]).read_text(encoding="utf-8").split()
        spelling = {word.casefold(): word for word in sorted(listed)}
    weights = {}
    frequencies = get_frequency_dict(language, "best" if spelling else "small")
    for word, frequency in list(frequencies.items())[:_MOST_WORDS]:
        if len(word) == 1 and frequency < _ONE_LETTER_WORD:
            continue
        if not spelling:
            weights[re.sub(r"σ\b", "ς", word)] = frequency**0.75  # wordfreq folds the final sigma
        elif known := spelling.get(word.replace("œ", "oe")):
            weights[word if "œ" in word else known] = frequency**0.85
        else:  # what a dictionary lacks is mostly names
            weights[word.capitalize()] = 0.4 * frequency**0.85
    return weights


def _classical_words(language: str) -> dict[str, float]:
    code, particles = _CLASSICAL[language]
    listed = (unicodedata.normalize("NFC", word) for word in _tesseract_words(code))
    weights = {word: 1 / len(word) ** 2 for word in listed if regex.fullmatch(r"\p{L}\p{Ll}+", word)}
    return weights | dict.fromkeys(particles.split(), sum(weights.values()) / 60)


def _tesseract_words(code: str) -> list[str]:
    model = next(Path("/usr/share/tesseract-ocr").glob(f"*/tessdata/{code}.traineddata"))
    with tempfile.TemporaryDirectory() as folder:
        for command in (
            ["combine_tessdata", "-u", str(model), "x."],
            ["dawg2wordlist", "x.lstm-unicharset", "x.lstm-word-dawg", "words"],
        ):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        words = sorted(Path(folder, "words").read_text(encoding="utf-8").split())
    return words[:: len(words) // _MOST_WORDS + 1]
