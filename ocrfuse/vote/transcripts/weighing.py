"""How likely a transcript is to be right where it differs from the voted words.

Its reliability is learnt on the page, from the words that the engines are sure of. The voted words'
confidences are probabilities under any profile, so nothing here depends on the profile's weights.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import regex
from rapidfuzz.distance import Levenshtein

from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.transcripts.comparison import WordSpan, key_of

SURE_WORD, LIKELY_WORD = 0.9, 0.8  # confidences; such words test a transcript
SETTLED_WORD = 0.95  # no transcript changes a word that has this
PRIOR_RELIABILITY, PRIOR_WORDS = 0.85, 8  # before any word is seen, and the words that this counts for
PRIOR_FEW = 3  # the same, for the kinds of word of which a page has few
_LEAST = 0.01  # probabilities count as no nearer than this to 0 or 1
# What OCR makes of specks, rules and lost spaces: odd signs, and signs, capitals or figures in a word.
_MISSHAPEN = regex.compile(
    r"[|<>{}~^\\=]|''|'[?\"]|\"'|\w[\[\](!?;]\w|\p{Ll}{2}\p{Lu}|\p{Ll}\d|\d\p{Lu}\p{Ll}|\d/\p{L}|\d{5}|^'\s"
)

# Two logistic regressions, by `python -m corpora.train.transcripts`. For each feature of a difference,
# its weight in the odds that the transcript is right, and in the odds that the voted words are.
WEIGHTS = {
    "bias": (-3.51, 0.48),
    "confidence": (-0.41, 0.85),
    "reliability": (0.48, -0.26),
    "reliability where hard": (0.21, -0.08),
    "echoes": (-0.05, -0.01),
    "garbles": (-0.54, 0.71),
    "line likeness": (0.89, -0.64),
    "likeness": (2.68, -2.15),
    "an engine agrees": (1.93, -0.65),
    "an engine is nearer": (-1.57, 1.18),
    "an engine that it echoes is nearer": (-4.05, 1.77),
    "engines agree": (-0.85, 0.62),
    "theirs is no word": (-1.12, 0.7),
    "ours is no word": (0.63, -0.73),
    "only adds": (-1.47, 3.52),
    "only removes": (1.95, -0.87),
    "same letters": (0.27, -0.03),
}
# The same for a word on which they agree: the bias, and the weights of confidence and reliability.
AGREED = (-0.06, 1.05, 0.45)


class Reliability(NamedTuple):
    """What a page shows of a transcript, with no truth. What the transcript skips does not count."""

    overall: float  # the share of the vote's sure words that it has too
    where_hard: float  # the same, of those that an engine misread
    # Of its differences from the vote. One more OCR program has many of both kinds, and a good model few.
    echoes: float  # the share that are one and the same engine's reading
    garbles: float  # the share that are no word


def reliability_of(stretches: Sequence[WordSpan], lexicon: Lexicon) -> Reliability:
    tested = [(stretch, confidence_of(stretch)) for stretch in stretches if stretch.words and stretch.theirs]
    sure = [stretch.agrees for stretch, confidence in tested if confidence >= SURE_WORD]
    hard = [s.agrees for s, confidence in tested if confidence >= LIKELY_WORD and len(set(s.readings)) > 1]
    others = [stretch for stretch, _ in tested if not stretch.agrees]
    echoes = Counter(
        engine for s in others for engine, read in enumerate(s.readings) if key_of(read) == key_of(s.theirs)
    )
    garbles = sum(_is_garbled(key_of(stretch.theirs), lexicon) for stretch in others)
    overall = (sum(sure) + PRIOR_RELIABILITY * PRIOR_WORDS) / (len(sure) + PRIOR_WORDS)
    return Reliability(
        overall,
        (sum(hard) + overall * PRIOR_RELIABILITY * PRIOR_FEW) / (len(hard) + PRIOR_FEW),
        *((count + 1) / (len(others) + PRIOR_FEW) for count in (max(echoes.values(), default=0), garbles)),
    )


def confidence_of(stretch: WordSpan) -> float:
    """That the voted words are all right. That nothing is there is as likely as not."""
    return math.prod(word.confidence or 0 for word in stretch.words) if stretch.words else 0.5


def likeness_of(line: Sequence[WordSpan]) -> float:
    pairs = [pair for stretch in line for pair in stretch.pairs]
    return sum(pair.agrees for pair in pairs) / max(len(pairs), 1)


def features(
    stretch: WordSpan, reliability: Reliability, line_likeness: float, lexicon: Lexicon
) -> list[float]:
    """In the order of `WEIGHTS`."""
    ours, theirs, *readings = map(key_of, (stretch.ours, stretch.theirs, *stretch.readings))
    edits = Levenshtein.distance(ours, theirs)
    nearest = min((Levenshtein.distance(reading, theirs) for reading in readings), default=edits)
    nearer = max(1 - nearest / max(edits, 1), 0)
    letters = ["".join(filter(str.isalnum, text)).lower() for text in (ours, theirs)]
    return [
        1,
        logit(confidence_of(stretch)),
        *map(logit, reliability),
        line_likeness,
        Levenshtein.normalized_similarity(ours, theirs),
        theirs in readings,
        nearer,
        nearer * reliability.echoes,
        len(readings) > 1 and set(readings) == {ours},
        _is_garbled(theirs, lexicon),
        _is_garbled(ours, lexicon),
        not ours,
        not theirs,
        letters[0] == letters[1],
    ]


def _is_garbled(text: str, lexicon: Lexicon) -> bool:
    return lexicon.judge(text).alien > 0 or _MISSHAPEN.search(text) is not None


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
