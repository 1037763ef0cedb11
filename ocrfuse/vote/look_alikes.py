"""Letters that two scripts print alike. No engine can tell them apart, but their neighbours can."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ocrfuse.model import Glyph
from ocrfuse.model.languages import letters_by_script, script_of

_ROWS = {
    "Latn": "ABCEHIKMNOPTXYZacëeiopxy",
    "Cyrl": "АВСЕН КМ ОРТХ  асёе орху",
    "Grek": "ΑΒ ΕΗΙΚΜΝΟΡΤΧΥΖ     ο   ",
}
# For each script: the letters of the others that it has too, and how it writes them.
_AS_IN = {
    script: {
        other: own
        for row in _ROWS.values()
        for other, own in zip(row, letters, strict=True)
        if " " not in (other, own)
    }
    for script, letters in _ROWS.items()
}
_ROMAN_NUMERAL = re.compile("[CIMX]+")


def in_one_script(words: Sequence[list[Glyph]]) -> list[list[Glyph]]:
    """A word takes the script of its unmistakable letters; one without any, that of the words around it."""
    texts = ["".join(glyph.text for glyph in word) for word in words]
    present = letters_by_script(texts).keys() & _ROWS.keys()
    if len(present) < 2:
        return list(words)
    shown = [_scripts_shown(text, present) for text in texts]
    result = []
    for index, (word, text, own) in enumerate(zip(words, texts, shown, strict=True)):
        if not own and not _ROMAN_NUMERAL.fullmatch(text.strip(" .,;:()")):
            before, after = (next(filter(None, side), set()) for side in (shown[:index][::-1], shown[index:]))
            own = before | after
        table = _AS_IN.get(min(own), {}) if len(own) == 1 else {}
        if all(letter in table or script_of(letter) in (None, *own) for letter in text):
            word = [replace(glyph, text=table.get(glyph.text, glyph.text)) for glyph in word]
        result.append(word)
    return result


def _scripts_shown(text: str, present: set[str]) -> set[str]:
    """The scripts of those letters that look like none of another script in the line."""
    return {
        script
        for letter in text
        if (script := script_of(letter)) and not any(letter in _AS_IN[other] for other in present - {script})
    }
