"""Latin, Greek and Cyrillic share shapes (o, ο, о), so a network that reads all three may mix them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from functools import cache
from itertools import groupby

from ocrfuse.engines.ctc import choices_of
from ocrfuse.model import Alternative, Glyph
from ocrfuse.model.languages import script_of

SCRIPTS = ("Latn", "Grek", "Cyrl")
# Each shape in those three scripts, with a dash where a script lacks it.
_SHAPES = (
    "AΑА BΒВ C-С EΕЕ HΗН IΙІ J-Ј KΚК MΜМ NΝ- OΟО PΡР S-Ѕ TΤТ XΧХ YΥ- ZΖ- -ΓГ -ΠП -ΦФ "
    "a-а c-с e-е i-і j-ј oοо p-р s-ѕ x-х y-у"
)
_TWINS = {
    letter: {script: twin for script, twin in zip(SCRIPTS, shape, strict=True) if twin != "-"}
    for shape in _SHAPES.split()
    for letter in shape.replace("-", "")
}
_ROMAN_NUMERAL = re.compile("I|X[CIX]+|I[IX]+")
# A letter of another script gives way to an alternative this likely. Else it is meant, as in `μg`.
LIKELY_ALTERNATIVE = 0.05


def one_script_a_word(glyphs: list[Glyph], known: Collection[str], asked: Collection[str]) -> list[Glyph]:
    """`known` are the scripts that the network writes, and `asked` those of the run's languages."""
    candidates = [script for script in SCRIPTS if script in known]
    if len(candidates) < 2:
        return glyphs
    in_line = {_script(glyph.text) for glyph in glyphs if glyph.text and not _has_twin(glyph.text)}
    result = []
    for is_word, run in groupby(glyphs, lambda glyph: not glyph.text or _script(glyph.text) in SCRIPTS):
        word = list(run)
        if is_word and (letters := [glyph.text for glyph in word if glyph.text]):
            script = _choose(letters, candidates, in_line, asked)
            word = [_put_into(script, glyph) for glyph in word]
        result += word
    return result


def _choose(
    letters: list[str], candidates: list[str], in_line: set[str | None], asked: Collection[str]
) -> str:
    if "Latn" in candidates and _ROMAN_NUMERAL.fullmatch("".join(twin_in(c, "Latn") for c in letters)):
        return "Latn"
    as_read = Counter(map(_script, letters))
    if (
        len(as_read) == 1
        and (only := _script(letters[0])) in candidates
        and in_line <= {only, None}
        and only in asked
    ):
        return only

    def rank(script: str) -> tuple[int, bool, bool, int]:
        fitting = sum(_script(twin_in(letter, script)) == script for letter in letters)
        return fitting, script in in_line, script in asked, as_read[script]

    return max(candidates, key=rank)


def _put_into(script: str, glyph: Glyph) -> Glyph:
    if not glyph.alternatives and _script(glyph.text) == script:
        return glyph
    odds: dict[str, float] = {}
    for text, confidence in choices_of(glyph):
        twin = twin_in(text, script)
        odds[twin] = min(odds.get(twin, 0.0) + confidence, 1.0)
    best, ranked = twin_in(glyph.text, script), sorted(odds, key=odds.__getitem__, reverse=True)
    if best:
        fitting = (text for text in ranked if _script(text) == script and odds[text] >= LIKELY_ALTERNATIVE)
        best = next(fitting, best)
    others = [Alternative(text, odds[text]) for text in ranked if text != best]
    return Glyph(best, others, confidence=odds[best], box=glyph.box)


def _script(text: str) -> str | None:
    return script_of(text[0]) if text else None


@cache
def _has_twin(letter: str) -> bool:
    return any(twin_in(letter, script) != letter for script in SCRIPTS)


@cache
def twin_in(letter: str, script: str) -> str:
    """The letter of this shape in `script`, accents and all, or else `letter` itself."""
    decomposed = unicodedata.normalize("NFD", letter)
    base = _TWINS.get(decomposed[:1], {}).get(script)
    twin = unicodedata.normalize("NFC", base + decomposed[1:]) if base else letter
    return twin if len(twin) <= len(letter) else letter
