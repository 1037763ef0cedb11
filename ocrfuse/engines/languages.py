"""One list of languages for every engine: BCP 47 tags, which each engine translates to its own codes."""

from collections.abc import Iterable

import langcodes

from ocrfuse.model.errors import UsageError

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
        if not langcodes.tag_is_valid(tag):
            raise UsageError(f"unknown language {code!r}: give an ISO 639 code, such as fr, fra or fr,en")
        tags.append(langcodes.standardize_tag(tag))
    return list(dict.fromkeys(tags))


def base_language(tag: str) -> str:
    return tag.partition("-")[0]


def three_letters(tag: str) -> str:
    return langcodes.Language.get(tag).to_alpha3()


def scripts(tags: Iterable[str]) -> set[str]:
    """The scripts of these languages, as names that a regular expression's `\\p{Script=...}` takes."""
    codes = {langcodes.Language.get(tag).maximize().script or "Latn" for tag in tags}
    return {script for code in codes for script in _SCRIPTS_OF.get(code, [code])}
