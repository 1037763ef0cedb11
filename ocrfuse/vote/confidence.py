"""A word's probability of being right, as the confidence that is written for it."""

MAX_CONFIDENCE = 0.99  # 1.0 is kept for what a person has checked
# Above this the scale is halved. Cutting it off instead would make most words tie, and lose their ranking.
_KNEE = 2 * MAX_CONFIDENCE - 1


def as_confidence(probability: float) -> float:
    return round(min(probability, (probability + _KNEE) / 2), 4)
