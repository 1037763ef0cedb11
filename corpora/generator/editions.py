"""Random editions: a language, a face that has its letters, and a way to set and print them."""

import random
from dataclasses import dataclass

from corpora.generator.faces import faces
from corpora.generator.typeset import LineStyle
from corpora.generator.words import script_of

# Latin, Fraktur and typescript have many real lines as well. Cyrillic and office print have none.
LANGUAGE_SHARES = (
    {"en": 31, "fr": 19, "de": 5, "la": 1.5, "cs": 5, "sk": 2, "vi": 7, "pl": 2, "ro": 1.5, "tr": 1.2}
    | dict.fromkeys(["es", "pt", "hu", "lt", "lv", "is", "da"], 1)
    | dict.fromkeys(["it", "sv", "fi", "nl", "sh", "sl", "ca"], 0.35)
    | {"ru": 14, "uk": 1.8, "bg": 0.7, "mk": 1, "grc": 6, "el": 2}
)
OFFICE_SHARES = {"en": 0.68, "la": 0, "grc": 0, "ru": 0.2}
OFFICE_SHARE = 0.45  # of the other languages
OFFICE_FAMILIES = {"sans": 56, "modern": 31, "italic": 7, "typewriter": 4, "didone": 2}
BOOK_FAMILIES = {"old-style": 20, "didone": 24, "modern": 17, "italic": 14, "typewriter": 16, "sans": 8}
MORE_FAMILIES = {
    "de": {"fraktur": 25},
    "grc": {"greek": 60, "typewriter": 0},
    "ru": {"didone": 45, "modern": 35},
}
EARLY_SHARES = {"old-style": 0.4, "italic": 0.3, "fraktur": 1, "didone": 0.06}
# A face that has these has the rest of the language's letters.
_TELLING_LETTERS = {
    "vi": "ệữ",
    "grc": "ἄῷ",
    "el": "άω",
    "ro": "șă",
    "ru": "жя",
    "uk": "єґ",
    "bg": "жя",
    "mk": "љѓ",
}
_WESTERN = frozenset(["en", "fr", "de", "la", "es", "pt", "it", "nl", "da", "sv", "fi", "ca", "is"])


@dataclass(frozen=True)
class Edition:
    """What the lines of one book have in common."""

    language: str
    style: LineStyle
    severity: float
    office: bool = False  # set by a computer, and full of figures


def _draw(rng: random.Random, shares: dict[str, float]) -> str:
    return rng.choices(list(shares), list(shares.values()))[0]


def random_edition(rng: random.Random, language: str | None = None) -> Edition:
    language = language or _draw(rng, LANGUAGE_SHARES)
    office = rng.random() < OFFICE_SHARES.get(language, OFFICE_SHARE)
    letters = _TELLING_LETTERS.get(language, "a" if language in _WESTERN else "řłőė")
    shares = OFFICE_FAMILIES if office else BOOK_FAMILIES | MORE_FAMILIES.get(language, {})
    family = _draw(rng, {family: share for family, share in shares.items() if faces(family, letters)})
    face, typed = rng.choice(faces(family, letters)), family == "typewriter"
    other_face = rng.choice(faces("italic", letters)) if not typed and rng.random() < 0.1 else None
    if office:
        style = LineStyle(
            face,
            other_face,
            typed=typed,
            old_figures=rng.random() < 0.12,
            small_capitals=rng.random() < 0.15,
            space=rng.uniform(0.2, rng.choice([0.3, 0.6])),
            tracking=rng.uniform(-0.025, 0.025),
            straight_quotes=rng.random() < 0.4,
            ligatures=rng.random() < 0.3,
        )
        return Edition(language, style, rng.random() * 0.6, office=True)
    if script_of(language) == "Cyrl":
        early = language == "ru" and face.has("ѣ") and rng.random() < 0.4
    else:
        early = language in ("fr", "en", "de", "la") and face.has("ſ")
        early &= rng.random() < EARLY_SHARES.get(family, 0)
    letter_spaced = rng.random() < 0.04 and not typed
    style = LineStyle(
        face,
        other_face,
        typed=typed,
        early=early,
        old_figures=rng.random() < 0.5,
        small_capitals=not typed and rng.random() < 0.5,
        space=(rng.uniform(0.15, 0.4) if early else rng.uniform(0.17, 0.55)) + 0.35 * letter_spaced,
        tracking=(rng.uniform(-0.08, 0.02) if typed else rng.uniform(-0.02, 0.04)) + 0.16 * letter_spaced,
        space_before_marks=rng.choice([0, 0.6]) if typed else rng.choice([0, 0.1, 0.2, 0.3]),
        wobble=rng.uniform(0, 1.3 if typed or early else 0.6),
        uneven_ink=rng.uniform(0, 0.6 if typed else 0.25),
    )
    return Edition(language, style, rng.random() ** (0.6 if typed else 0.9))
