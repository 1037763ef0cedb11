"""Measure a print model by its vote: python -m corpora.train.measure CORPUS WORK [--model FILE]

The pages are those that the model never saw, so two models can be compared without the test sets.
WORK keeps the engines' readings, as it does for `corpora.train.vote`.
"""

import argparse
import gc
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from corpora.benchmarks.scoring import print_table
from corpora.train.cascade import cascaded
from corpora.train.held_out_pages import GENERATED, HeldOutPage, held_out_pages
from corpora.train.vote import usable_truths
from ocrfuse.engines.weights import PRINT_MODEL
from ocrfuse.training.calibration.examples import comparable, right_words
from ocrfuse.training.transcribed import TranscribedPage
from ocrfuse.vote.cascade import DEFAULT
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import Profile, shipped_profile
from ocrfuse.vote.page import PageVote
from ocrfuse.vote.strategies.auto import Auto

RUNS = "thorough", "default"
SURE = 10_000


def count(page: TranscribedPage, truths: Sequence[str | None], vote: PageVote) -> Counter[str]:
    """`sure` is the sum of the words' confidences, in parts of `SURE`."""
    voted = vote.decide([vote.align(line, page.voters) for line in page.glyphs], page.voters, page.images)
    counts: Counter[str] = Counter()
    for words, truth in zip(voted, truths, strict=True):
        if truth:
            counts.update(
                characters=len(truth),
                errors=Levenshtein.distance(comparable(" ".join(word.text for word in words)), truth),
                words=len(words),
                right=sum(right_words(words, truth)),
                sure=round(SURE * sum(word.confidence or 0 for word in words)),
            )
    return counts


def measure(pages: Sequence[HeldOutPage], profile: Profile) -> dict[str, list[str]]:
    votes = {tag: PageVote(Auto(), Lexicon([tag]), profile) for tag in {held.language for held in pages}}
    totals: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for held in pages:
        vote, truths = votes[held.language], usable_truths(held)
        alone = ("".join(glyph.text for glyph in glyphs) for (glyphs,) in held.page.of(["crnn"]).glyphs)
        errors = sum(Levenshtein.distance(comparable(a), b) for a, b in zip(alone, truths, strict=True) if b)
        variants = held.page, cascaded(held.page, vote.lexicon, DEFAULT)
        for run, page in zip(RUNS, variants, strict=True):
            counts = count(page, truths, vote) + Counter(alone=errors)
            for row in (held.kind, "all generated" if held.kind in GENERATED else "all real"):
                totals[row][run].update(counts)
    return {row: _figures(*runs.values()) for row, runs in sorted(totals.items())}


def _figures(*runs: Counter[str]) -> list[str]:
    errors = [runs[0]["alone"], *(run["errors"] for run in runs)]
    return [f"{100 * count / runs[0]['characters']:.3f}" for count in errors] + [
        f"{100 * words / run['words']:.1f}" for run in runs for words in (run["sure"] / SURE, run["right"])
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--model", type=Path, default=PRINT_MODEL)
    arguments = parser.parse_args()
    gc.disable()  # millions of cells, and none of them garbage
    pages = held_out_pages(arguments.corpus, arguments.work, {"crnn": arguments.model})
    columns = [f"CER, {run}" for run in ("crnn", *RUNS)]
    columns += [f"{figure}, {run}" for run in RUNS for figure in ("Mean WC", "Words right")]
    print_table("%", columns, measure(pages, shipped_profile()))
