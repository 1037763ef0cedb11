"""Tells French from English, and both from other languages, by their commonest words."""

from collections import Counter

from ocrfuse.quality.detection.word_list import runs

# The other languages are here so that they are not taken for French or English.
_COMMON_WORDS = {
    "fr": "le la les de des du un une et est que qui il ne pas pour dans en au ce par sur se vous je à l d",
    "en": "the of and to a in is that it was for with as his he be by at on not this which from had you i",
    "de": "der die das und den von zu mit ist des sich nicht ein eine auf für dem im in an auch es er sie",
    "es": "el la los las de del y que en un una por con para es se no su al lo como a",
    "it": "il la le di del della e che in un una per con non è si da gli dei i a l nel più",
    "nl": "de het een van en in is dat op te zijn met voor niet aan er die ook als",
    "pt": "o a os as de do da dos das e que em um uma para com não se por no na",
    "la": "et in est non ad ut cum quod qui quae sed de ex per si ab enim aut vel hoc esse nec sunt",
}
_SHORT_TEXT = 20  # words: so few may be common in no language, or in the wrong one by chance
_LEAST_SHARE = 0.05


def guess_language(text: str) -> str | None:
    """`fr` or `en`; None if the text is in neither."""
    counts = Counter(runs(text))
    del counts["0"]
    hits = {
        language: sum(counts[word] for word in words.split()) for language, words in _COMMON_WORDS.items()
    }
    best = "fr" if hits["fr"] > hits["en"] else "en"
    if counts.total() < _SHORT_TEXT:
        return best
    foreign = max(hits.values()) > hits[best] or hits[best] < _LEAST_SHARE * counts.total()
    return None if foreign else best
