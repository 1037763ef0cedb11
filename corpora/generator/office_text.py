"""What offices write: prose with figures, addresses, codes and signs in it, and the cells of tables."""

import random
import re
import string
from functools import cache
from itertools import accumulate
from pathlib import Path

from wordfreq import get_frequency_dict

# In a pattern, 9 is any figure, 8 any but zero, A a capital, a a small letter and w a word.
_FIGURES = (
    "8|89|899|8.9|89.9|0.99|0.999|8,999|89,999|8,999,999|8 999|89,9|8.999|89%|89.9%|-8.9|-0.99|−89.9|+8.9|"
    "(8.9)|(899)|$899|$8,999.99|€89|£8.99|8.9 ± 0.9|89.9±8.9|8/89|1999|2009|2009–19|89-99|8.99*|<0.001|"
    "[8.9, 89.9]|8|89"
)
_ADDRESSES = (
    "https://www.w.org/w/w.html|http://w.gov/w?aa=89&a=8|www.w.com|w@w.org|w.w@w.eu|w_w.pdf|w.w.net/A89|"
    "19:39|8:49|09:19:59|8:8|19/09/2019|2019-09-19|192.169.8.89|v8.9.8|doi:10.8999/w.899|(899) 899-9999"
)
_CODES = (
    "AA|AAA|AAAA|AAA|AAAs|(AAA)|A8|AA-89|AAA/AA|A.A.|U.S.|e.g.,|i.e.,|(a)|(ii)|III|II|8.8.8|8th|No. 89|"
    "et al.|mg/kg|kWh|pH|µg/L|8 x w|89 x 89|89 × 89|89 °C|± 8|§ 89|©|®|½|¼|&|#8|[89]|A + A = A|a = 89|> 89|"
    "< 8|≥ 89|≤ 8|w/w|w-w|w-w|w’s|–|-|—|w—w|w*|A.|D^r|M^r|M^me|S^t|8^th|8^e|w^8|w.^89|m^2"
)
FIGURES, ADDRESSES, CODES = (patterns.split("|") for patterns in (_FIGURES, _ADDRESSES, _CODES))
_EMPTY_CELLS = ["-", "–", "—", "n/a", "N/A", "0", "1", "†", "‡", "#", "*", "x", "X", "Yes", "No", "0.0"]
COMMON_WORDS = 800  # those that patterns draw on
_QUOTES = ["“”", "“”", '""', "‘’", "()", "()", "()"]


@cache
def _vocabulary(language: str) -> tuple[list[str], list[float]]:
    listed = list(get_frequency_dict(language).items())[:60_000]
    # The lists are case-folded, and the weights flattened so that rare words get their turn.
    weights = {re.sub("σ$", "ς", word): frequency**0.85 for word, frequency in listed if word.isalpha()}
    return list(weights), list(accumulate(weights.values()))


@cache
def _legal_prose() -> list[str]:
    files = [Path("/usr/share/common-licenses", name) for name in ("Apache-2.0", "GPL-3", "CC0-1.0")]
    return [word for file in files for word in file.read_text(encoding="utf-8").split()]


def words(rng: random.Random, language: str, count: int) -> list[str]:
    forms, weights = _vocabulary(language)
    return rng.choices(forms, cum_weights=weights, k=count)


def _filled(rng: random.Random, pattern: str, language: str = "en") -> str:
    def fill(match: re.Match[str]) -> str:
        if match[0] == "w":
            return max(rng.choices(_vocabulary(language)[0][:COMMON_WORDS], k=2), key=len)
        choices = {"9": string.digits, "8": string.digits[1:], "A": string.ascii_uppercase}
        return rng.choice(choices.get(match[0], string.ascii_lowercase))

    return re.sub(r"[89]|(?<![N/])A|(?<![a-z])[aw](?![a-z])", fill, pattern)


def cell(rng: random.Random, pattern: str) -> str:
    return rng.choice(_EMPTY_CELLS) if rng.random() < 0.12 else _filled(rng, pattern)


def label(rng: random.Random, language: str) -> list[str]:
    text = " ".join(words(rng, language, rng.randint(1, 3))).capitalize()
    if rng.random() < 0.3:
        text += " " + _filled(rng, rng.choice(CODES), language)
    return (text + "." * rng.choice([0] * 15 + [6])).split()


def line(rng: random.Random, language: str) -> list[str]:
    """More words than a line holds."""
    if language == "en" and rng.random() < 0.2:
        start = rng.randrange(len(_legal_prose()) - 20)
        return _legal_prose()[start : start + 20]
    result = [rng.choice("•••-–")] if rng.random() < 0.08 else []
    special = rng.choice([0.03, 0.15, 0.4]) * (1 if language == "en" else 0.3)
    for word in words(rng, language, 20):
        if rng.random() < special:
            word = _filled(rng, rng.choice(rng.choice([FIGURES, FIGURES, ADDRESSES, CODES, CODES])))
        elif rng.random() < 0.04:  # a name or a term that no list holds
            other = words(rng, language, 1)[0]
            word = (word[:4] + other[len(other) // 3 :]).capitalize()
        elif rng.random() < 0.1 or (result and result[-1].endswith(".")):
            word = word.capitalize()
        if rng.random() < 0.05:
            word = word.join(rng.choice(_QUOTES))
        if rng.random() < 0.14:
            word += rng.choices(",.;:?", [10, 8, 1, 2, 0.3])[0]
        result += word.split()
    return [word.upper() for word in result] if rng.random() < 0.04 else result
