"""The language of a text: by its script, and within a script by CLD2."""

import re
import unicodedata
from collections.abc import Sequence

import langcodes
import pycld2

from ocrfuse.model.languages import letters_by_script, scripts, usual_language
from ocrfuse.model.text import HYPHENS

# In letters. Fewer than the first are a sign or an initial; fewer than the second are a name or a reference.
SHOWS_SCRIPT, SHOWS_LANGUAGE = 3, 20
LONG_TEXT = 200  # letters; so many are not all names, and only the expected language can object
MAJORITY = 50  # per cent of a text
# CLD2's score. English has borrowed so much that a few French or Latin words pass for it, but score low.
SURELY_ENGLISH = 800
NEAR = 10  # by langcodes' distance: `no` and `nb` are one language
_TAGS = {"iw": "he", "jw": "jv"}
_CODES = {tag: code for code, tag in _TAGS.items()} | {"nb": "no", "grc": "el"}
_KNOWN = {code for name, code in pycld2.LANGUAGES if name in pycld2.DETECTED_LANGUAGES}
_BROKEN_WORD = re.compile(rf"[{HYPHENS}]\s+")
_WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)?")
# The grave, the circumflex and the breathings, which modern Greek has given up, and the share of
# words that must have one.
_POLYTONIC, POLYTONIC_SHARE = re.compile("[\u0300\u0342\u0313\u0314]"), 0.35


def identify(text: str, hint: str | None = None) -> str | None:
    """None if the text does not show its language. The `hint` wins a close call."""
    words = _WORD.findall(unicodedata.normalize("NFKC", _BROKEN_WORD.sub("", text)).lower())
    if sum(map(len, words)) < SHOWS_LANGUAGE:
        return None
    options = {"hintLanguage": code} if hint and (code := _code(hint)) in _KNOWN else {}
    is_reliable, _, ((_, found, share, score), *_) = pycld2.detect(
        " ".join(words), isPlainText=True, **options
    )
    if not is_reliable or share < MAJORITY or found == "un" or found.startswith(("xx", "zz")):
        return None
    if found == "en" and score < SURELY_ENGLISH:
        return None
    return _kind_of_greek(text) if found == "el" else _TAGS.get(found, found)


def language_of(text: str, expected: str, named: Sequence[str]) -> str:
    """`expected`, unless the text is clearly in another language. `named` are those that the user gave."""
    script, letters = max(letters_by_script(text).items(), key=lambda item: item[1], default=("", 0))
    if letters >= SHOWS_SCRIPT and script not in scripts([expected]):
        unnamed = _kind_of_greek(text) if script == "Grek" else usual_language(script) or expected
        expected = next((tag for tag in named if script in scripts([tag])), unnamed)
    found = identify(text, expected) or (identify(text) if letters >= LONG_TEXT else None)
    # A language that CLD2 lacks, such as Middle French, would always seem to be another.
    if _code(expected) not in _KNOWN or not found:
        return expected
    if same := [tag for tag in (expected, *named) if is_same_language(tag, found)]:
        return same[0]
    # Names and references can tip a text into any language, but seldom both its halves into the same.
    words = text.split()
    halves = [identify(" ".join(half)) for half in (words[: len(words) // 2], words[len(words) // 2 :])]
    dissent = [half for half in halves if half and half != found]
    if letters >= LONG_TEXT:
        dissent = [half for half in dissent if is_same_language(half, expected)]
    return expected if dissent else found


def is_same_language(a: str, b: str) -> bool:
    first, second = (langcodes.Language.get(tag).language or "" for tag in (a, b))
    return _code(a) == _code(b) or langcodes.tag_distance(first, second) < NEAR


def _code(tag: str) -> str:
    language = langcodes.Language.get(tag).language or ""
    return _CODES.get(language, language)


def _kind_of_greek(text: str) -> str:
    words = [word for word in unicodedata.normalize("NFD", text).split() if "Grek" in letters_by_script(word)]
    marked = sum(bool(_POLYTONIC.search(word)) for word in words)
    return "grc" if marked >= POLYTONIC_SHARE * len(words) else "el"
