"""The counts and rates of a page or a document (7.2.3), with the disqualification rules (6.3)."""

from dataclasses import dataclass, field

from ocrfuse.formats.bnf.conventions import DISQUALIFIED_TYPES

_FRENCH = {"fr", "fra", "fre", "french"}


def is_disqualified(kind: str | None, language: str | None) -> bool:
    """Of a block or a word, by its TYPE and its language, which is French unless stated (4.1.1)."""
    return kind in DISQUALIFIED_TYPES or (language or "fr").lower().partition("-")[0] not in _FRENCH


@dataclass
class ConfidenceSums:
    words: int = 0
    raw: float = 0.0  # confidences before any correction
    corrected: float = 0.0

    def add(self, raw: float, corrected: float) -> None:
        self.words += 1
        self.raw += raw
        self.corrected += corrected


@dataclass
class DeliveryRates:
    """Means over words, so that a short page weighs little. Rates are in per cent."""

    every: ConfidenceSums = field(default_factory=ConfidenceSums)
    guaranteed: ConfidenceSums = field(default_factory=ConfidenceSums)
    disqualified_words: int = 0

    def add(self, text: str, raw: float, corrected: float, *, disqualified: bool) -> None:
        self.every.add(raw, corrected)
        self.disqualified_words += disqualified
        # Figures and signs are outside the guarantee (4.1.3).
        if not disqualified and any(map(str.isalpha, text)):
            self.guaranteed.add(raw, corrected)

    @property
    def is_raw_ocr(self) -> bool:
        """With over half of its words disqualified, a document has no guaranteed rate (6.3.3)."""
        return 2 * self.disqualified_words > self.every.words

    @property
    def rated(self) -> ConfidenceSums:
        return self.every if self.is_raw_ocr or not self.guaranteed.words else self.guaranteed

    @property
    def raw(self) -> float | None:
        return 100 * self.rated.raw / self.rated.words if self.rated.words else None

    @property
    def corrected(self) -> float | None:
        return 100 * self.rated.corrected / self.rated.words if self.rated.words else None
