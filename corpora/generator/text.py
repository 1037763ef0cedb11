"""Lines of running text, drawn from word lists and the King James Bible."""

import random
import re
import subprocess
from functools import cache

from corpora.generator.alphabet import LETTERS, SIGNS
from corpora.generator.figures import number, office_word
from corpora.generator.words import all_letters, random_words, script_of
from ocrfuse.model.text import without_accents

_ABBREVIATIONS = {
    "fr": ["M.", "MM.", "Mme", "etc.", "p.", "t.", "n°", "fr.", "St", "1er", "2e", "art.", "vol.", "Cf."],
    "en": ["Mr.", "Mrs.", "Dr.", "St.", "&c.", "etc.", "p.", "pp.", "No.", "vol.", "1st", "4th", "I", "e.g."],
    "de": ["Dr.", "Hr.", "Nr.", "z. B.", "u.", "Fr.", "St.", "S."],
    "la": ["cap.", "lib.", "&c.", "S.", "D.", "fol."],
    "ru": ["г.", "т. д.", "стр.", "№", "руб.", "ст.", "1-го", "2-й"],
    "es": ["¿Qué", "¡Oh", "Sr."],
}
_BRACKETS = ["()", "()", "()", "[]", '""', '""', "''"]
_QUOTES = {"en": [], "fr": ["«»"] * 4, "ru": ["«»", "«»", "„“"] * 2, "de": ["„“"] * 3 + ["»«"]}
_VOWEL = re.compile("[aeiouyéèêàâîôh]", re.IGNORECASE)


@cache
def _bible() -> list[str]:
    printed = subprocess.run(["bible", "-f", "Gen1:1-Rev22:21"], check=True, capture_output=True, text=True)
    return [word for verse in printed.stdout.splitlines() for word in verse.split()[1:]]


def write_line(
    rng: random.Random, language: str, length: int, *, early: bool = False, office: bool = False
) -> str:
    """About `length` characters, cut from running text as a line would be."""
    words = write_words(rng, language, length // 4 + 3, office=office)
    if early:
        words = _archaic(rng, words, language)
    if rng.random() < 0.12 and len(words[0]) > 5:
        words[0] = words[0][rng.randint(2, len(words[0]) - 3) :]
    line = words.pop(0)
    while words and len(line) + len(words[0]) < length:
        line += " " + words.pop(0)
    if words and rng.random() < (0.1 if office else 0.5) and len(words[0]) > 5 and words[0][:-1].isalpha():
        line += " " + words[0][: rng.randint(2, len(words[0]) - 3)] + "-"
    if rng.random() < (0.08 if office else 0.02):
        line = f"{rng.choice('••••–-*' if office else '—')} {line}"
    case = rng.random()
    return _upper(line) if case < 0.08 else line.title() if case < (0.16 if office else 0.1) else line


def write_words(rng: random.Random, language: str, count: int, *, office: bool = False) -> list[str]:
    if language == "en" and not office and rng.random() < 0.2:
        start = rng.randrange(len(_bible()) - count)
        return _bible()[start : start + count]
    figures = rng.choice([0.03, 0.1, 0.2, 0.5] if office else [0.01, 0.01, 0.02, 0.06, 0.3])
    script = script_of(language)
    words: list[str] = []
    for word in random_words(rng, language, count + 1):
        chance = rng.random()
        if chance < figures:
            word = office_word(rng, language) if rng.random() < (0.85 if office else 0.2) else number(rng)
        elif chance < figures * 1.2 + 0.01:
            initial = _upper(rng.choice(LETTERS[script][:24])) + "."
            word = rng.choice([*_ABBREVIATIONS.get(language, []), initial, initial, initial])
        elif chance > (0.985 if language in _ABBREVIATIONS else 0.95):
            characters = SIGNS if office and rng.random() < 0.3 else all_letters(script)
            word = "".join(rng.choices(characters, k=rng.randint(1, 2 if characters is SIGNS else 5)))
        elif chance > 0.965:
            word += rng.choice("-----—–/") + random_words(rng, language)[0]
        elif 0.93 < chance < 0.94 and script != "Latn":
            word = random_words(rng, "en")[0]
        elif language == "fr" and chance > 0.72 and _VOWEL.match(word):
            word = rng.choice(["l", "l", "l", "d", "d", "qu", "s", "n", "c", "j", "m"]) + "'" + word
        if (words and words[-1][-1] in ".!?" and rng.random() < 0.9) or rng.random() < 0.09:
            word = _upper(word[0]) + word[1:]
        elif rng.random() < 0.015:
            word = _upper(word)
        words.append(_punctuate(rng, word, language))
    return words


def _upper(text: str) -> str:
    """Greek in capitals has no accents, and μ as a unit has no capital."""
    if len(text) > 1 and re.search("[α-ω]", text):
        text = without_accents(text)
    return text.upper().replace("ΜG", "μg")


def _punctuate(rng: random.Random, word: str, language: str) -> str:
    opening, closing = list(rng.choice(_BRACKETS + _QUOTES.get(language, ["«»", "„“"])))
    chance = rng.random()
    if chance < 0.02:
        word = opening + word
    if 0.008 < chance < 0.032 and rng.random() < 0.6:
        word += closing
    if rng.random() < 0.19:
        colon = "·" if language == "grc" else ":"
        marks = [",", ".", ";", colon, "?", "!", "...", " —", " –", "*", " " + "." * rng.randint(4, 12)]
        word += rng.choices(marks, [50, 28, 7, 6, 3, 3, 1.5, 2, 1, 0.5, 0.4])[0]
    return word + closing if 0.032 < chance < 0.042 and opening != "(" else word


def _archaic(rng: random.Random, words: list[str], language: str) -> list[str]:
    text = " ".join(words)
    if language == "ru":  # the spelling before 1918
        text = re.sub("и(?=[аеийоуюя])", "і", re.sub(r"(?<=[бвгджзклмнпрстфхцчшщ])\b(?!\.)", "ъ", text))
        old = {"е": "ѣ", "ф": "ѳ", "Е": "Ѣ"}
        return re.sub("[ефЕ]", lambda m: old[m[0]] if rng.random() < 0.22 else m[0], text).split()
    if language == "fr":
        text = re.sub(r"ai(s|t|ent)\b", r"oi\1", text)
        if rng.random() < 0.5:
            text = re.sub(r"(?<=[auo])i\b", "y", text).replace("ê", "es").replace("ô", "os").replace("è", "e")
    if language != "de" and rng.random() < 0.4:
        text = re.sub(r"\bu", "v", text.replace("v", "u").replace("j", "i"))
        tildes = {"a": "ã", "e": "ẽ", "o": "õ", "u": "ũ"}
        text = re.sub(
            "([aeou])[nm](?![aeiou])", lambda m: tildes[m[1]] if rng.random() < 0.15 else m[0], text
        )
    if language == "la":
        text = text.replace("ae", "æ")
    return re.sub(r"s(?=\w)", "ſ", re.sub(r"\bet\b", "&", text)).split()
