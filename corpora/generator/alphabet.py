"""The print model's classes. A mark is a class of its own, so that all letters and languages share it."""

import string
import unicodedata

from ocrfuse.model.conventions import written_line

LETTERS = {
    "Latn": string.ascii_letters + "æœßſøðþđħıłŋÆŒØÞĐĦŁŊ",
    "Grek": "αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
    "Cyrl": "абвгдежзиклмнопрстуфхцчшщъыьэюяєіґђјљњћџѕѣѳАБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯЄІҐЂЈЉЊЋЏЅѢѲ",
}
MARKS = (
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0309\u030a\u030b\u030c"
    "\u0313\u0314\u031b\u0323\u0326\u0327\u0328\u0342\u0345\u0365\u036c"
)
SIGNS = string.punctuation.replace("`", "") + "§¶«»°£€¥¢—–†‡•·©®™№‰±×÷≤≥≈≠→√∞½¼¾¿¡"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
ABBREVIATION_SIGNS = "⁊ꝰꝑꝓꝯꝗꝙ"  # of early print
ALPHABET = "".join(
    sorted(
        " " + "".join(LETTERS.values()) + MARKS + string.digits + SIGNS + SUPERSCRIPTS + ABBREVIATION_SIGNS
    )
)

_KNOWN = frozenset(ALPHABET)
# Most transcriptions write the small e over a Fraktur vowel as an umlaut, so all are made to.
_VARIANTS = str.maketrans("\u0364ꝛ⁋✝●º᾽᾿", "\u0308r¶†•°''")


def spelled(text: str) -> str:
    """`text` in the model's classes, as far as they reach: `1ᵉʳ été` gives `1er e´te´`."""
    decomposed = unicodedata.normalize("NFD", written_line(text).translate(_VARIANTS))
    return "".join(c if c in _KNOWN else unicodedata.normalize("NFKD", c) for c in decomposed)


def can_spell(text: str) -> bool:
    return _KNOWN.issuperset(spelled(text))
