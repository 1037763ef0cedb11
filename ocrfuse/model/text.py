"""Facts about text that every layer needs."""

import unicodedata

import regex

HYPHENS = "-¬⸗‐‑\u00ad"
MIN_LETTERS = 3  # fewer are read in any stray mark

_CLUSTER = regex.compile(r"\X")
_JOINS_ITS_NEIGHBOUR = regex.compile(r"[^\x20-\x7e\xa0-\u02ff\u2010-\u2027]")


def graphemes(text: str) -> list[str]:
    """Split into what a reader calls characters: `oͤ` is one."""
    return _CLUSTER.findall(text) if _JOINS_ITS_NEIGHBOUR.search(text) else list(text)


def letter_count(text: str) -> int:
    return sum(map(str.isalpha, text))


def without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
