"""Gives clean prose what pages have and dictionaries lack: names, figures, capitals, spacing habits."""

import random
import re
from functools import cache

from wordfreq import top_n_list

from corpora.generator.text import write_words

_TITLES = {
    "fr": ["M.", "M.", "MM.", "Mme", "de", "de", "à", "rue", "Saint-", "le sieur"],
    "en": ["Mr.", "Mr.", "Mrs.", "Sir", "Lord", "of", "at", "and", "Messrs.", "St."],
}
_SPACINGS = [
    (0.4, re.compile(r"(?<=\S)(?=[;:!?](?: |$))")),
    (0.6, re.compile(r"(?<=\S)(?=»)|(?<=«)(?=\S)")),
    (0.08, re.compile(r"(?<=\S)(?=, )")),
]


def respaced(rng: random.Random, *texts: str) -> list[list[str]]:
    """The words of texts that have no space before punctuation, all given the same habit."""
    for chance, pattern in _SPACINGS:
        if rng.random() < chance:
            texts = tuple(pattern.sub(" ", text) for text in texts)
    return [text.split() for text in texts]


def enliven(rng: random.Random, words: list[str], language: str) -> list[str]:
    cast = [_name(rng, language) for _ in range(rng.randint(3, 25))]
    extras = rng.choice([0.01, 0.02, 0.04, 0.1])
    enlivened: list[str] = []
    capitals = 0
    for word in words:
        if rng.random() < extras:
            enlivened += _extra(rng, language, cast).split()
        if rng.random() < 0.003:
            capitals = rng.randint(1, 6)
        if capitals:
            word, capitals = word.upper(), capitals - 1
        elif len(word) > 4 and rng.random() < extras:
            word = word[0].upper() + word[1:]
        enlivened.append(word)
    return enlivened


def _extra(rng: random.Random, language: str, cast: list[str]) -> str:
    kind = rng.random()
    if kind < 0.55:
        title = rng.choice([*_TITLES[language], *[""] * 8, f"{rng.choice('ABCDEFGHJLMPRSTW')}."])
        name = rng.choice(cast) + rng.choice(["", "", "", ",", ",", ".", "'s" if language == "en" else ""])
        return f"{title} {name}".replace("- ", "-")
    if kind < 0.75:
        figure = str(rng.choice([rng.randint(1, 31), rng.randint(1, 999), rng.randint(1500, 1950)]))
        units = [" fr.", " h.", "e", ",000"] if language == "fr" else ["s.", "d.", "l.", "th", ",000"]
        return figure + rng.choice(["", "", "", "", "", ",", ".", *units])
    if kind < 0.85:
        marks = rng.choice(["«»", "()", "«»"] if language == "fr" else ['""', "()", '""', "''"])
        return rng.choice(["-", marks[0] + " ".join(write_words(rng, language, 1)) + marks[1]])
    return " ".join(write_words(rng, rng.choice([language, language, "la", "fr", "en"]), 1))


def _name(rng: random.Random, language: str) -> str:
    """A rare word, or two halves of such words: many real names are in no list."""
    first, second = rng.choices(_rare_words(language), k=2)
    return (first if rng.random() < 0.75 else first[: len(first) // 2 + 1] + second[-4:]).capitalize()


@cache
def _rare_words(language: str) -> list[str]:
    return [word for word in top_n_list(language, 150_000)[5000:] if word.isalpha() and 4 < len(word) < 11]
