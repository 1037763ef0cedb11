"""How likely a transcript is to be right where it differs from the voted words.

The voted words' confidences are probabilities under any profile, so nothing here depends on the profile's
weights.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from ocrfuse.vote.learned.lexicon import Lexicon, tokens
from ocrfuse.vote.transcripts.comparison import WordSpan, count_letters, key_of
from ocrfuse.vote.transcripts.reliability import Reliability, is_garbled

MAX_RARER = 4  # powers of ten; one reading counts as no rarer than this beside the other
_LEAST = 0.01  # probabilities count as no nearer than this to 0 or 1

# Two logistic regressions, by `python -m corpora.train.transcripts`. For each feature of a difference,
# its weight in the odds that the transcript is right, and in the odds that the voted words are.
WEIGHTS = {
    "bias": (-2.38, -2.13),
    "confidence": (-0.25, 0.9),
    "reliability": (0.22, -0.11),
    "reliability where hard": (0.46, -0.27),
    "echoes": (0.16, -0.22),
    "garbles": (-0.72, 0.77),
    "line likeness": (0.88, 0.06),
    "likeness": (2.44, 0.57),
    "an engine agrees": (0.17, 0.84),
    "an engine is nearer": (0.36, -0.7),
    "an engine that it echoes is nearer": (-3.46, 1.11),
    "engines agree": (-0.21, -0.44),
    "theirs is no word": (-0.88, 0.3),
    "ours is no word": (0.01, -0.95),
    "only adds": (1.8, 3.72),
    "only removes": (4.28, -1.55),
    "same letters": (-0.03, 0.07),
    "the engines' support for what it changes": (-0.59, -0.54),
    "the vote's confidence in what it changes": (-0.22, 0.2),
    "changes nothing but adds": (-1.63, 0.76),
    "theirs is rarer": (-0.9, 0.36),
    "ours is rarer": (0.6, -0.55),
    "theirs is elsewhere on the page": (1.15, -0.55),
    "ours is elsewhere on the page": (-0.29, 0.71),
    "its length fits the ink better": (4.97, -2.38),
}
# The same for a word on which they agree: the bias, and the weights of confidence and reliability.
AGREED = (0.15, 1.09, 0.71)


class TranscriptEvidence(NamedTuple):
    """What is known of a transcript and its page, beyond any one line."""

    reliability: Reliability
    lexicon: Lexicon
    agreed: frozenset[str]  # the words that both readings have in some place


def agreed_words(spans: Sequence[WordSpan]) -> frozenset[str]:
    return frozenset(token for span in spans if span.agrees for token in tokens(key_of(span.ours)))


def likeness_of(line: Sequence[WordSpan]) -> float:
    pairs = [pair for stretch in line for pair in stretch.pairs]
    return sum(pair.agrees for pair in pairs) / max(len(pairs), 1)


def features(span: WordSpan, line_likeness: float, page: TranscriptEvidence) -> list[float]:
    """In the order of `WEIGHTS`."""
    ours, theirs, *readings = map(key_of, (span.ours, span.theirs, *span.readings))
    edits = Levenshtein.distance(ours, theirs)
    nearest = min((Levenshtein.distance(reading, theirs) for reading in readings), default=edits)
    nearer = max(1 - nearest / max(edits, 1), 0)
    letters = ["".join(filter(str.isalnum, text)).lower() for text in (ours, theirs)]
    changed = [pair for pair in span.pairs if pair.ours and not pair.agrees]
    rarer = page.lexicon.judge(theirs).cost - page.lexicon.judge(ours).cost if all(letters) else 0
    own, other = (set(tokens(text)) for text in (ours, theirs))
    return [
        1,
        logit(span.confidence),
        *map(logit, page.reliability),
        line_likeness,
        Levenshtein.normalized_similarity(ours, theirs),
        theirs in readings,
        nearer,
        nearer * page.reliability.echoes,
        len(readings) > 1 and set(readings) == {ours},
        is_garbled(theirs, page.lexicon),
        is_garbled(ours, page.lexicon),
        not ours,
        not theirs,
        letters[0] == letters[1],
        max((pair.support for pair in changed), default=0),
        logit(max((pair.ours.confidence or 0 for pair in changed if pair.ours), default=0.5)),
        not changed,
        min(max(rarer / MAX_RARER, 0), 1),
        min(max(-rarer / MAX_RARER, 0), 1),
        bool(other - own) and other <= page.agreed,
        bool(own - other) and own <= page.agreed,
        _misfit(ours, span.ink) - _misfit(theirs, span.ink),
    ]


def _misfit(text: str, ink: float | None) -> float:
    return 0 if ink is None else min(abs(math.log((count_letters(text) + 1) / (ink + 1))), 1)


def chances(row: Sequence[float]) -> tuple[float, float]:
    """From a difference's features: that the transcript is right, and that the voted words are."""
    theirs, ours = (
        _sigmoid(sum(value * weights[side] for value, weights in zip(row, WEIGHTS.values(), strict=True)))
        for side in (0, 1)
    )
    total = max(theirs + ours, 1)
    return theirs / total, ours / total


def chance_if_agreed(confidence: float, reliability: Reliability) -> float:
    bias, own, other = AGREED
    return max(_sigmoid(bias + own * logit(confidence) + other * logit(reliability.where_hard)), confidence)


def logit(probability: float) -> float:
    probability = min(max(probability, _LEAST), 1 - _LEAST)
    return math.log(probability / (1 - probability))


def _sigmoid(value: float) -> float:
    return 1 / (1 + math.exp(-value))
