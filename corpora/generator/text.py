"""Lines of French, English, German and Latin, drawn from word lists and the King James Bible."""

import random
import re
import string
import subprocess
import tempfile
from functools import cache
from itertools import accumulate
from pathlib import Path

from wordfreq import get_frequency_dict

LETTERS = string.ascii_letters + "àâäçéèêëîïôöùûüÿáíóúòìñãõẽũæœßſÀÂÄÇÉÈÊËÎÔÖÙÛÜÆŒ"
ALPHABET = "".join(sorted(LETTERS + string.digits + " !\"#$%&'()*+,-./:;=?@[]§«»°£—†"))

_DICTIONARIES = {"fr": "french", "en": "british-english", "de": "ngerman"}
_LATIN_PARTICLES = "et in est non ad ut cum quod qui quae sed de ex per si ab enim aut vel hoc esse nec"
_ABBREVIATIONS = {
    "fr": ["M.", "MM.", "Mme", "etc.", "p.", "t.", "n°", "fr.", "St", "1er", "2e", "art.", "vol.", "Cf."],
    "en": ["Mr.", "Mrs.", "Dr.", "St.", "&c.", "etc.", "p.", "pp.", "No.", "vol.", "1st", "4th", "I", "I"],
    "de": ["Dr.", "Hr.", "Nr.", "z. B.", "u.", "Fr.", "St.", "S."],
    "la": ["cap.", "lib.", "&c.", "S.", "D.", "fol."],
}
_BRACKETS = ["()", "()", "()", "[]", '""', '""', "''"]
_VOWEL = re.compile("[aeiouyéèêàâîôh]", re.IGNORECASE)


@cache
def vocabulary(language: str) -> tuple[list[str], list[float]]:
    """Words and their cumulative weights, which are flattened so that rare words get their turn."""
    if language == "la":
        words = [word for word in _tesseract_words("lat") if word.islower() and set(word) <= set(LETTERS)]
        weights = {word: 1 / len(word) ** 2 for word in words}
        weights |= dict.fromkeys(_LATIN_PARTICLES.split(), sum(weights.values()) / 60)
    else:
        listed = Path("/usr/share/dict", _DICTIONARIES[language]).read_text(encoding="utf-8").split()
        spelling = {word.casefold(): word for word in sorted(listed)}
        weights = {}
        for word, frequency in list(get_frequency_dict(language).items())[:90_000]:
            # What a dictionary lacks is mostly names.
            known = spelling.get(word.replace("œ", "oe"))
            form = (word if "œ" in word else known) if known else word.capitalize()
            if set(form) <= set(LETTERS + "'") and (len(form) > 1 or form in "aày"):
                weights[form] = frequency**0.85 * (1 if known else 0.4)
    return list(weights), list(accumulate(weights.values()))


def _tesseract_words(code: str) -> list[str]:
    model = next(Path("/usr/share/tesseract-ocr").glob(f"*/tessdata/{code}.traineddata"))
    with tempfile.TemporaryDirectory() as folder:
        for command in (
            ["combine_tessdata", "-u", str(model), "x."],
            ["dawg2wordlist", "x.lstm-unicharset", "x.lstm-word-dawg", "words"],
        ):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return sorted(Path(folder, "words").read_text(encoding="utf-8").split())


@cache
def _bible() -> list[str]:
    printed = subprocess.run(["bible", "-f", "Gen1:1-Rev22:21"], check=True, capture_output=True, text=True)
    return [word for verse in printed.stdout.splitlines() for word in verse.split()[1:]]


def write_line(rng: random.Random, language: str, length: int, *, early: bool = False) -> str:
    """About `length` characters, cut from running text as a line would be."""
    words = write_words(rng, language, length // 4 + 3)
    if early:
        words = _archaic(rng, words, language)
    if rng.random() < 0.12 and len(words[0]) > 5:
        words[0] = words[0][rng.randint(2, len(words[0]) - 3) :]
    line = words.pop(0)
    while words and len(line) + len(words[0]) < length:
        line += " " + words.pop(0)
    if words and rng.random() < 0.5 and len(words[0]) > 5 and words[0][:-1].isalpha():
        line += " " + words[0][: rng.randint(2, len(words[0]) - 3)] + "-"
    case = rng.random()
    return line.upper() if case < 0.07 else line.title() if case < 0.09 else line


def write_words(rng: random.Random, language: str, count: int) -> list[str]:
    if language == "en" and rng.random() < 0.2:
        start = rng.randrange(len(_bible()) - count)
        return _bible()[start : start + count]
    forms, weights = vocabulary(language)
    drawn = rng.choices(forms, cum_weights=weights, k=count + 1)
    figures = rng.choice([0.01, 0.01, 0.02, 0.06, 0.3])
    words: list[str] = []
    for word in drawn:
        chance = rng.random()
        if chance < figures:
            word = _number(rng)
        elif chance < figures * 1.4 + 0.005:
            word = rng.choice([*_ABBREVIATIONS[language], rng.choice(string.ascii_uppercase) + "."])
        elif chance > 0.985:
            word = "".join(rng.choices(rng.choice([ALPHABET[1:], string.ascii_letters]), k=rng.randint(1, 5)))
        elif chance > 0.97:
            word += rng.choice("----—/") + rng.choices(forms, cum_weights=weights)[0]
        elif language == "fr" and chance > 0.72 and _VOWEL.match(word):
            word = rng.choice(["l", "l", "l", "d", "d", "qu", "s", "n", "c", "j", "m"]) + "'" + word
        if (words and words[-1][-1] in ".!?" and rng.random() < 0.9) or rng.random() < 0.07:
            word = word[0].upper() + word[1:]
        elif rng.random() < 0.015:
            word = word.upper()
        words.append(_punctuate(rng, word, language))
    return words


def _punctuate(rng: random.Random, word: str, language: str) -> str:
    opening, closing = list(rng.choice(_BRACKETS + ["«»"] * 4 * (language == "fr")))
    chance = rng.random()
    if chance < 0.02:
        word = opening + word
    if 0.008 < chance < 0.032 and rng.random() < 0.6:
        word += closing
    if rng.random() < 0.19:
        word += rng.choices(
            [",", ".", ";", ":", "?", "!", "...", " —", "*"], [50, 28, 7, 6, 3, 3, 1.5, 2, 0.5]
        )[0]
    return word + closing if 0.032 < chance < 0.042 and opening != "(" else word


def _number(rng: random.Random) -> str:
    small, large = rng.randint(0, 99), rng.randint(100, 999)
    roman = rng.choice(["", "", "X", "XX", "XL", "L", "C", "MDC"]) + rng.choice(
        ["I", "II", "III", "IV", "V", "IX"]
    )
    plain = [small, small, small % 10, large, rng.randint(1400, 1999), rng.randint(1400, 1999), roman]
    separator = rng.choice(".,.,- /")
    marked = [f"{small}{separator}{large}", f"({small % 10})", f"{rng.choice('£$§')}{small}", f"{small}°"]
    return str(rng.choice(plain * 2 + marked + [marked[0], f"{small}%"]))


def _archaic(rng: random.Random, words: list[str], language: str) -> list[str]:
    text = " ".join(words)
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
