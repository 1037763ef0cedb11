"""One list of languages for every engine: BCP 47 tags, which each engine translates to its own codes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from typing import TypeVar

import langcodes

from ocrfuse.model.errors import UsageError

Code = TypeVar("Code")

FRAKTUR = "de-Latf"
# Tesseract's codes that are not ISO 639, or that mean something else there.
_TESSERACT_CODES = {"frk": "de-Latf", "deu_latf": "de-Latf", "chi_sim": "zh-Hans", "chi_tra": "zh-Hant"}
# Languages that are written in several scripts at once.
_SCRIPTS_OF = {
    "Jpan": ["Hani", "Hira", "Kana"],
    "Kore": ["Hang", "Hani"],
    "Hans": ["Hani"],
    "Hant": ["Hani"],
    "Latf": ["Latn"],
    "Latg": ["Latn"],
}
# Where the script that langcodes finds likeliest is not that of printed books.
_WRITTEN_IN = {"grc": "Grek"}
# An alphabet with fewer letters of a script has them as signs (µ, Ω), and cannot spell its words.
LETTERS_OF_A_SCRIPT = 20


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


def scripts(tags: Iterable[str]) -> set[str]:
    """The scripts of these languages, as ISO 15924 codes. Fraktur counts as Latin."""
    codes = {_WRITTEN_IN.get(tag) or langcodes.Language.get(tag).maximize().script or "Latn" for tag in tags}
    return {script for code in codes for script in _SCRIPTS_OF.get(code, [code])}


def usual_language(script: str) -> str | None:
    """The language to try first on a script. Ancient Greek has all the letters of modern Greek, and more."""
    special = {"Grek": "grc", "Hani": "zh"}.get(script)
    language = special or langcodes.Language.make(script=script).maximize().language
    return language if language and script in scripts([language]) else None


@cache
def script_of(character: str) -> str | None:
    """None for what all scripts share: digits, punctuation, signs and accents."""
    if not character.isalpha():
        return None
    if character.isascii():
        return "Latn"
    from fontTools.unicodedata import script

    code: str = script(character)
    return None if code in ("Zyyy", "Zinh") else code


def letters_by_script(text: Iterable[str]) -> Counter[str]:
    return Counter(script for piece in text for character in piece if (script := script_of(character)))


@cache
def scripts_in(alphabet: frozenset[str]) -> frozenset[str]:
    """The scripts whose words can be written with this alphabet."""
    counts = letters_by_script(alphabet)
    return frozenset(script for script, count in counts.items() if count >= LETTERS_OF_A_SCRIPT)


def script_name(code: str) -> str:
    from fontTools.unicodedata import script_name

    return "Fraktur" if code == "Latf" else str(script_name(code, code))
