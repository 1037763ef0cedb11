"""Which characters are misread, and as what."""

import unicodedata
from collections import Counter
from dataclasses import dataclass, field

from ocrfuse.quality.evaluation.comparison import Comparison
from ocrfuse.quality.evaluation.edits import cut

CLASSES = (
    "ascii_lowercase",
    "ascii_uppercase",
    "other_lowercase",
    "other_uppercase",
    "uncased_letters",
    "digits",
    "spaces",
    "punctuation",
    "symbols",
)
# A longer difference is lost or invented text, not one shape taken for another.
_LONGEST_CONFUSION = 4


@dataclass(slots=True)
class CharacterTally:
    seen: Counter[str] = field(default_factory=Counter)
    missed: Counter[str] = field(default_factory=Counter)
    confusions: Counter[tuple[str, str]] = field(default_factory=Counter)  # (truth, output)

    def add(self, comparison: Comparison) -> None:
        self.seen.update(comparison.truth.clusters)
        for edit in comparison.edits:
            if edit.same:
                continue
            expected = cut(comparison.truth.clusters, edit.truth)
            self.missed.update(expected)
            if edit.errors <= _LONGEST_CONFUSION:
                found = cut(comparison.output.clusters, edit.output)
                self.confusions["".join(expected), "".join(found)] += 1


def class_of(cluster: str) -> str:
    category = unicodedata.category(cluster[0])
    if category in ("Ll", "Lu"):
        return ("ascii_" if cluster.isascii() else "other_") + (
            "lowercase" if category == "Ll" else "uppercase"
        )
    if cluster.isspace():
        return "spaces"
    return {"L": "uncased_letters", "N": "digits", "P": "punctuation"}.get(category[0], "symbols")
