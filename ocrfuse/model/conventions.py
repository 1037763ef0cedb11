"""Engines and transcribers write the same print in different ways. These are not disagreements.

`written` gives the one convention that ocrfuse writes; `compared` folds further, for voting only.
"""

import re
import unicodedata
from functools import lru_cache

from ocrfuse.model.text import without_accents

NO_SPACE_BEFORE = frozenset(",.;:!?»)")
NO_SPACE_AFTER = frozenset("«(")

_WRITTEN = str.maketrans(
    dict.fromkeys("’‘ʼ`´′‛᾽᾿", "'")
    | dict.fromkeys("“”„‟″", '"')
    | dict.fromkeys("¬⸗‐‑−\u00ad", "-")
    | {"‚": ",", "―": "—", "…": "...", "ﬅ": "ſt"}
    | {ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄﬆ"}
)
_COMPARED = str.maketrans({"œ": "oe", "Œ": "OE", "æ": "ae", "Æ": "AE", "–": "-", "—": "-", "º": "°"})
_BEFORE, _AFTER = (re.escape("".join(marks)) for marks in (NO_SPACE_BEFORE, NO_SPACE_AFTER))
_LOOSE_SPACE = re.compile(f" (?=[{_BEFORE}])|(?<=[{_AFTER}]) ")


@lru_cache(maxsize=4096)
def written(text: str) -> str:
    # A mark that stands on a space is a speck.
    return (
        " "
        if text[:1].isspace() and without_accents(text).isspace()
        else unicodedata.normalize("NFC", text.translate(_WRITTEN))
    )


@lru_cache(maxsize=4096)
def compared(text: str) -> str:
    folded = unicodedata.normalize("NFKC", written(text).translate(_COMPARED))
    # A lone accent such as ¨ decomposes to a space and a mark.
    return written(text) if folded.startswith(" ") else folded


def written_line(text: str) -> str:
    """A whole line in the written convention: single spaces, and none between a word and its punctuation."""
    return _LOOSE_SPACE.sub("", " ".join(written(text).split()))
