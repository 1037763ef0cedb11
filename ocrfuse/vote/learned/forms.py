"""Forms of words that no word list describes: addresses, mixed case and old spellings."""

import re

from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.shapes import shape_of

# A web or mail address, or a time of day, with any punctuation around it.
_ADDRESS = re.compile(
    r"\W*(?:(?:[a-z]+://|www\.)\S*[\w/]|[\w.+-]+@[\w-]+(?:\.[\w-]+)+|\d\d?(?::\d\d){1,2})\W*", re.ASCII
)
_ODD_CASE = re.compile("aA|AAa")
_FIGURE_IN_WORD = re.compile("[aA]0|0[aA]")
# Until the 17th century, v opened a word and u stood inside it, and i served for j.
_OLD_LETTERS = re.compile(r"^v(?=[^aeiouyéèr])|(?<=[aeiou])u(?=[aeio])|^i(?=[aeou])")
_MODERN = {"v": "u", "u": "v", "i": "j"}
_TWINS = str.maketrans("vjVJ", "uiUI")
MODERN_GAIN = 2  # a word is in the old spelling if the modern one is 10 to this power times as common


def is_address(text: str) -> bool:
    return bool(_ADDRESS.fullmatch(text))


def oddities(text: str) -> tuple[int, int]:
    """How often the case changes oddly, and how often a figure touches a letter."""
    shape = shape_of(text)
    return len(_ODD_CASE.findall(shape)), len(_FIGURE_IN_WORD.findall(shape))


def is_old_spelling(token: str, lexicon: Lexicon) -> bool:
    modern = _OLD_LETTERS.sub(lambda match: _MODERN[match[0]], token)
    return modern != token and lexicon.judge(token).cost - lexicon.judge(modern).cost > MODERN_GAIN


def old_letters_merged(text: str) -> str:
    return text.translate(_TWINS)
