"""What a writing system means for the layout of a page, as data."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from ocrfuse.model.languages import scripts

_WITH_CASE = {"Latn", "Grek", "Cyrl", "Armn", "Copt"}
_WITHOUT_SPACES = {"Hani", "Hira", "Kana", "Thai", "Laoo", "Khmr", "Mymr", "Tibt"}
_SENTENCE_ENDS = '.!?»"'
_MORE_SENTENCE_ENDS = {"Hani": "。！？」", "Arab": "؟۔", "Deva": "।॥", "Beng": "।", "Armn": "։", "Ethi": "።"}


@dataclass(frozen=True)
class WritingSystem:
    direction: Literal["LTR", "RTL"]
    has_spaces: bool  # between words
    has_case: bool
    sentence_ends: tuple[str, ...]


@cache
def writing_system(language: str) -> WritingSystem:
    from fontTools.unicodedata import script_horizontal_direction

    own = scripts([language])
    is_reversed = any(script_horizontal_direction(script, "LTR") == "RTL" for script in own)
    return WritingSystem(
        direction="RTL" if is_reversed else "LTR",
        has_spaces=not own <= _WITHOUT_SPACES,
        has_case=own <= _WITH_CASE,
        sentence_ends=tuple(_SENTENCE_ENDS + "".join(_MORE_SENTENCE_ENDS.get(s, "") for s in sorted(own))),
    )
