"""Letters that two scripts print alike. No engine can tell them apart, but their neighbours can."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ocrfuse.engines.homoglyphs import SCRIPTS, twin_in
from ocrfuse.model import Glyph
from ocrfuse.model.languages import letters_by_script, script_of

_ROMAN_NUMERAL = re.compile("[CIMX]+")


def in_one_script(words: Sequence[list[Glyph]]) -> list[list[Glyph]]:
    """A word takes the script of its unmistakable letters; one without any, that of the words around it."""
    texts = ["".join(glyph.text for glyph in word) for word in words]
    present = letters_by_script(texts).keys() & set(SCRIPTS)
    if len(present) < 2:
        return list(words)
    shown = [_scripts_shown(text, present) for text in texts]
    result = []
    for index, (word, text, own) in enumerate(zip(words, texts, shown, strict=True)):
        if not own and not _ROMAN_NUMERAL.fullmatch(text.strip(" .,;:()")):
            before, after = (next(filter(None, side), set()) for side in (shown[:index][::-1], shown[index:]))
            own = before | after
        if len(own) == 1 and all(script_of(twin_in(letter, *own)) in (None, *own) for letter in text):
            word = [replace(glyph, text=twin_in(glyph.text, *own)) for glyph in word]
        result.append(word)
    return result


def _scripts_shown(text: str, present: set[str]) -> set[str]:
    """The scripts of those letters that look like none of another script in the line."""
    return {
        script
        for letter in text
        if (script := script_of(letter))
        and all(twin_in(letter, other) == letter for other in present - {script})
    }
