"""Text reduced to cases, digits and punctuation, whose patterns hold across languages."""

from functools import lru_cache

ORDER = 4
EDGE = "\n"


@lru_cache(maxsize=1024)
def _shape(character: str) -> str:
    if character.isalpha():
        return "A" if character.isupper() else "a"
    return "0" if character.isdigit() else character if character in " \n\0.,;:!?'\"-()«»&" else "#"


_ASCII = "".join(_shape(chr(code)) for code in range(128))


def shape_of(text: str) -> str:
    return text.translate(_ASCII) if text.isascii() else "".join(map(_shape, text))
