"""How far a transcript can be trusted, learnt with no truth from the words that the engines are sure of."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import regex

from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.transcripts.comparison import WordSpan, key_of

SURE_WORD, LIKELY_WORD = 0.9, 0.8  # confidences; such words test a transcript
PRIOR_RELIABILITY, PRIOR_WORDS = 0.85, 8  # before any word is seen, and the words that this counts for
PRIOR_FEW = 3  # the same, for the kinds of word of which a page has few
RUN_WORDS = 30  # other pages count for no more words of each kind: a model may fail on any one page
# What OCR makes of specks, rules and lost spaces: odd signs, and signs, capitals or figures in a word.
_MISSHAPEN = regex.compile(
    r"[|<>{}~^\\=]|''|'[?\"]|\"'|\w[\[\](!?;]\w|\p{Ll}{2}\p{Lu}|\p{Ll}\d|\d\p{Lu}\p{Ll}|\d/\p{L}|\d{5}|^'\s"
)

# A transcript's words, counted by `agreement_of`. Those of several pages add up.
Agreement = Mapping[str, int]


class Reliability(NamedTuple):
    overall: float  # the share of the vote's sure words that it has too
    where_hard: float  # the same, of those that an engine misread
    # Of its differences from the vote. One more OCR program has many of both kinds, and a good model few.
    echoes: float  # the share that are one and the same engine's reading
    garbles: float  # the share that are no word


def agreement_of(spans: Sequence[WordSpan], lexicon: Lexicon) -> dict[str, int]:
    """What the transcript skips does not count."""
    tested = [span for span in spans if span.words and span.theirs]
    sure = [span.agrees for span in tested if span.confidence >= SURE_WORD]
    hard = [span.agrees for span in tested if span.confidence >= LIKELY_WORD and len(set(span.readings)) > 1]
    others = [span for span in tested if not span.agrees]
    echoes = Counter(
        engine for s in others for engine, read in enumerate(s.readings) if key_of(read) == key_of(s.theirs)
    )
    return {
        "sure": len(sure),
        "sure_agreed": sum(sure),
        "hard": len(hard),
        "hard_agreed": sum(hard),
        "differences": len(others),
        "echoed": max(echoes.values(), default=0),
        "garbled": sum(is_garbled(key_of(span.theirs), lexicon) for span in others),
    }


def reliability_of(page: Agreement, run: Agreement) -> Reliability:
    """`run` is of other pages, and may be empty."""

    def share(part: str, whole: str, prior: float, prior_words: int) -> float:
        weight = RUN_WORDS / max(run.get(whole, 0), RUN_WORDS)
        count, total = (page[key] + weight * run.get(key, 0) for key in (part, whole))
        return (count + prior * prior_words) / (total + prior_words)

    overall = share("sure_agreed", "sure", PRIOR_RELIABILITY, PRIOR_WORDS)
    return Reliability(
        overall,
        share("hard_agreed", "hard", overall * PRIOR_RELIABILITY, PRIOR_FEW),
        *(share(part, "differences", 1 / PRIOR_FEW, PRIOR_FEW) for part in ("echoed", "garbled")),
    )


def is_garbled(text: str, lexicon: Lexicon) -> bool:
    return lexicon.judge(text).alien > 0 or _MISSHAPEN.search(text) is not None
