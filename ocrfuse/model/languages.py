"""One list of languages for every engine: BCP 47 tags, which each engine translates to its own codes."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

import langcodes

from ocrfuse.model.errors import UsageError

Code = TypeVar("Code")

# Tesseract's codes that are not ISO 639, or that mean something else there.
_TESSERACT_CODES = {"frk": "de-Latf", "deu_latf": "de-Latf", "chi_sim": "zh-Hans", "chi_tra": "zh-Hant"}
# Languages that are written in several scripts at once.
_SCRIPTS_OF = {
    "Jpan": ["Han", "Hiragana", "Katakana"],
    "Kore": ["Hangul", "Han"],
    "Hans": ["Han"],
    "Hant": ["Han"],
    "Latf": ["Latn"],
    "Latg": ["Latn"],
}


def parse_languages(codes: Iterable[str]) -> list[str]:
    """`fr`, `fra` and `fre` all give `fr`."""
    tags = []
    for code in codes:
        tag = _TESSERACT_CODES.get(code.lower(), code)
        if not langcodes.tag_is_valid(tag) or not _names_a_language(tag):
            raise UsageError(f"unknown language {code!r}: give an ISO 639 code, such as fr, fra or fr,en")
        tags.append(langcodes.standardize_tag(tag))
    return list(dict.fromkeys(tags))


def _names_a_language(tag: str) -> bool:
    """`und` and private tags are valid, but no engine has a code for them."""
    return (langcodes.Language.get(tag).language or "").isalpha()


def special_code(tag: str, codes: Mapping[str, Code]) -> Code | None:
    """Look a tag up by language and script, then by language alone: `zh-TW` finds `zh-Hant`."""
    language, script = base_language(tag), langcodes.Language.get(tag).maximize().script
    return codes.get(f"{language}-{script}", codes.get(language))


def base_language(tag: str) -> str:
    return tag.partition("-")[0]


def three_letters(tag: str) -> str:
    return langcodes.Language.get(tag).to_alpha3()


def is_written_right_to_left(tag: str) -> bool:
    from fontTools.unicodedata import script_horizontal_direction

    return any(script_horizontal_direction(script, "LTR") == "RTL" for script in scripts([tag]))


def scripts(tags: Iterable[str]) -> set[str]:
    """The scripts of these languages, as names that a regular expression's `\\p{Script=...}` takes."""
    codes = {langcodes.Language.get(tag).maximize().script or "Latn" for tag in tags}
    return {script for code in codes for script in _SCRIPTS_OF.get(code, [code])}
