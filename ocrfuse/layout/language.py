"""The language of a text: by its script, and within a script by CLD3."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version

import gcld3
import langcodes
import regex

from ocrfuse.files.prepared import prepared
from ocrfuse.model.languages import letters_by_script, script_of, scripts, usual_language
from ocrfuse.model.text import HYPHENS

# In letters. Fewer than the first are a sign or an initial; fewer than the second are a name or a reference.
SHOWS_SCRIPT, SHOWS_LANGUAGE = 3, 20
LONG_TEXT = 200  # letters; so many are not all names, and only the expected language can object
# The doubt (one less its probability) that CLD3 may have of a long text. It takes most garbled text for a
# rare language, such as Maltese.
MAX_DOUBT, MAX_DOUBT_IF_RARE = 0.5, 0.0015
# Of a text's words of so many letters or more, this share must be among its language's commonest words.
LONG_WORD, LISTED_SHARE, LISTED_WORDS = 4, 0.05, 10_000
NEAR = 10  # by langcodes' distance: `no` and `nb` are one language
_CODES = {"nb": "no", "grc": "el"}
# CLD3's languages. The rare ones are those in the Latin script, but for Latin, that wordfreq has no list for.
_COMMON = (
    "am ar be bg bn bs ca cs da de el en es fa fi fil fr gu he hi hr hu hy id is it ja ka kk km kn ko ky "
    "la lo lt lv mk ml mn mr ms my ne nl no pa pl ps pt ro ru sd si sk sl sr sv ta te tg th tr uk ur vi "
    "yi zh"
)
_RARE = (
    "af az ceb co cy eo et eu fy ga gd gl ha haw hmn ht ig jv ku lb mg mi mt ny sm sn so sq st su sw "
    "uz xh yo zu"
)
_KNOWN = dict.fromkeys(_COMMON.split(), MAX_DOUBT) | dict.fromkeys(_RARE.split(), MAX_DOUBT_IF_RARE)
_CLD3 = gcld3.NNetLanguageIdentifier(min_num_bytes=0, max_num_bytes=3000)
_WRITTEN_WITH_HAN = {"Hira", "Kana", "Hang"}
_BROKEN_WORD = re.compile(rf"[{HYPHENS}]\s+")
_WORD = regex.compile(r"\p{L}[\p{L}\p{M}]*(?:['’]\p{L}[\p{L}\p{M}]*)?")  # Indic vowel signs are marks
# The grave, the circumflex and the breathings, which modern Greek has given up, and the share of
# words that must have one.
_POLYTONIC, POLYTONIC_SHARE = re.compile("[\u0300\u0342\u0313\u0314]"), 0.35


def identify(text: str) -> str | None:
    """None if the text does not show its language."""
    words = _in_main_script(_WORD.findall(unicodedata.normalize("NFKC", _BROKEN_WORD.sub("", text)).lower()))
    if (letters := sum(map(len, words))) < SHOWS_LANGUAGE:
        return None
    result = _CLD3.FindLanguage(" ".join(words))
    found: str = "he" if result.language == "iw" else result.language
    # The shorter a text is, the more CLD3 overrates its answer.
    if found not in _KNOWN or 1 - result.probability > _KNOWN[found] * min(letters / LONG_TEXT, 1) ** 1.5:
        return None
    if script_of(words[0][0]) == "Latn" and _is_garbled(words, found):
        return None
    return _kind_of_greek(text) if found == "el" else found


def language_of(text: str, expected: str, named: Sequence[str]) -> str:
    """`expected`, unless the text is clearly in another language. `named` are those that the user gave."""
    script, letters = max(letters_by_script(text).items(), key=lambda item: item[1], default=("", 0))
    if letters >= SHOWS_SCRIPT and script not in scripts([expected]):
        unnamed = _kind_of_greek(text) if script == "Grek" else usual_language(script) or expected
        expected = next((tag for tag in named if script in scripts([tag])), unnamed)
    found = identify(text)
    # A language that CLD3 lacks, such as Middle French, would always seem to be another.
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


def _in_main_script(words: list[str]) -> list[str]:
    """CLD3 takes the script of a text's first word for that of the whole."""
    groups: defaultdict[str | None, list[str]] = defaultdict(list)
    for word in words:
        script = script_of(word[0])
        groups["Hani" if script in _WRITTEN_WITH_HAN else script].append(word)
    return max(groups.values(), key=lambda group: sum(map(len, group)), default=[])


def _is_garbled(words: list[str], language: str) -> bool:
    """CLD3 names a language even for random letters, but those make none of its words."""
    listed, long = _listed_words(language), [word for word in words if len(word) >= LONG_WORD]
    return bool(listed) and sum(word in listed for word in long) < LISTED_SHARE * len(long)


@cache
def _listed_words(language: str) -> frozenset[str]:
    """Empty if wordfreq has no list under this code."""

    def build() -> frozenset[str]:
        import wordfreq

        has_list = language in wordfreq.available_languages("small")
        return frozenset(wordfreq.top_n_list(language, LISTED_WORDS, "small") if has_list else ())

    return prepared(f"common-words-{language}", build, key=[str(LISTED_WORDS), version("wordfreq")])


def _code(tag: str) -> str:
    language = langcodes.Language.get(tag).language or ""
    return _CODES.get(language, language)


def _kind_of_greek(text: str) -> str:
    words = [word for word in unicodedata.normalize("NFD", text).split() if "Grek" in letters_by_script(word)]
    marked = sum(bool(_POLYTONIC.search(word)) for word in words)
    return "grc" if marked >= POLYTONIC_SHARE * len(words) else "el"
