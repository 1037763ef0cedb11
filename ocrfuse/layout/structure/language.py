"""The language of a text, from its commonest words."""

import re
from collections import Counter
from collections.abc import Sequence

from ocrfuse.model.languages import base_language

_COMMON = {
    "de": "der die das und ist nicht den dem des ein eine zu von mit sich auf für im auch sie es in daß wird "
    "so an als er aus bei nach was man war",
    "en": "the and of to that is was with for his it he as by not which this be are from a in i on an at had "
    "but you me so or her she they have no",
    "es": "el la los las de que y en un una por con para del se su es no al lo como más a le",
    "fr": "le la les de des du et est que qui un une en dans pour par pas ne se ce il je vous au sur à a l "
    "d qu n s on son sa ses ou plus nous mon me ma si non y vn vne mais bien tout elle c i  ie lui luy tu te",
    "it": "il la di che e è per non un una del della con si le gli nel da più sono in a i l ma se mi al io",
    "la": "et in est non ad ut vt cum quod qui quae quæ sed ex per ab esse sunt hoc enim de si nec aut atque "
    "quam etiam vel a me te se tibi mihi",
    "nl": "de het een van en dat is niet op te zijn met voor die aan ook hij in er als",
    "pt": "o a os as de que e do da em um uma não para com por dos das se ao no na mais",
}
_WORDS = {language: frozenset(words.split()) for language, words in _COMMON.items()}
_TOKEN = re.compile(r"[^\W\d_]+")
# By how many different words another language must lead, if the user named it and if not. Languages
# share short words, so a lead of one proves nothing.
LEAD_IF_NAMED, LEAD = 2, 3


def language_of(text: str, expected: str, named: Sequence[str]) -> str:
    """`expected`, unless the text clearly has more common words of another language.

    `named` are the languages that the user gave.
    """
    tags = {base_language(tag): tag for tag in reversed([expected, *named])}
    if (own := base_language(expected)) not in _WORDS:
        return expected
    tokens = set(_TOKEN.findall(text.lower().replace("ſ", "s")))
    scores = Counter({language: len(tokens & words) for language, words in _WORDS.items()})
    best = max(scores, key=lambda language: (scores[language], language in tags))
    is_clear = scores[best] - scores[own] >= (LEAD_IF_NAMED if best in tags else LEAD)
    return tags.get(best, best) if is_clear else expected
