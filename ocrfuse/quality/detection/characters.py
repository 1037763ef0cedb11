"""The characters that the network tells apart, and the form of its input."""

import string
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ocrfuse.model.conventions import compared

# The order is the trained network's.
ALPHABET = " " + string.ascii_letters + string.digits + string.punctuation + "àâäçéèêëîïôöùûüÀÂÇÉÈÊÎÔ«»°§£"
SPACE = 0
OTHER_LETTER, OTHER_SIGN = len(ALPHABET), len(ALPHABET) + 1
CODES = len(ALPHABET) + 2
LONGEST_WORD = 60


def folded(word: str) -> str:
    """Without the differences that are conventions: long s, ligatures, the shapes of quotes and dashes."""
    return "".join(compared(word).split())[:LONGEST_WORD] or "\ufffd"


def encode(words: Sequence[str]) -> NDArray[np.uint8]:
    """A code for each character of these folded words, with a space on both sides of each word."""
    return np.frombuffer(bytes(map(_code, f" {' '.join(words)} ")), np.uint8)


@cache
def _code(character: str) -> int:
    if character in ALPHABET:
        return ALPHABET.index(character)
    return OTHER_LETTER if character.isalpha() else OTHER_SIGN
