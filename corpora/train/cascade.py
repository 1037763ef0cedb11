"""Fit the cascade's gate: python -m corpora.train.cascade CORPUS WORK

It learns how many characters of a line the engines that have not yet read it would change. WORK keeps
the engines' readings, as it does for `corpora.train.vote`.
"""

import argparse
import gc
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from operator import or_
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from corpora.train.held_out_pages import HeldOutPage, held_out_pages
from corpora.train.provenance import corpus_name, record
from ocrfuse.engines.weights import PRINT_MODEL
from ocrfuse.model import Glyph
from ocrfuse.training.calibration.descent import FeatureRows, correctness_slopes, descend
from ocrfuse.training.calibration.examples import comparable
from ocrfuse.training.transcribed import TranscribedPage
from ocrfuse.vote.cascade import SHIPPED, Cascade, Effort, shipped_gate
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.features import Row, as_features
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.line_features import first_features, second_features
from ocrfuse.vote.learned.network import Scorer
from ocrfuse.vote.learned.profile import SHIPPED as SHIPPED_PROFILE
from ocrfuse.vote.learned.profile import shipped_profile
from ocrfuse.vote.page import PageVote
from ocrfuse.vote.strategies.auto import Auto

BY_COST = "crnn", "rapidocr", "tesseract"
STEPS, RATE = 1000, 0.01
MAX_CHANGE = 3  # characters; a line that is changed more counts as this


@cache
def _vote(language: str) -> PageVote:
    return PageVote(Auto(), Lexicon([language]), shipped_profile())


def cascaded(page: TranscribedPage, lexicon: Lexicon, effort: Effort) -> TranscribedPage:
    """The page with only the readings that the cascade would have asked for."""
    page = page.of(BY_COST)
    lines = [at for at, image in enumerate(page.images) if image is not None]
    kept: list[list[list[Glyph]]] = [[[] for _ in page.voters] for _ in page.glyphs]

    def read(voters: Sequence[Voter], chosen: Sequence[int]) -> dict[Voter, list[list[Glyph]]]:
        for index in map(page.voters.index, voters):
            for at in chosen:
                kept[lines[at]][index] = page.glyphs[lines[at]][index]
        return {voter: [kept[lines[at]][page.voters.index(voter)] for at in chosen] for voter in voters}

    images = [image for image in page.images if image is not None]
    Cascade(shipped_gate(), lexicon, effort).read(_by_cost(page), images, read)
    return replace(page, glyphs=kept)


def _by_cost(page: TranscribedPage) -> list[Voter]:
    return sorted(page.voters, key=lambda voter: BY_COST.index(voter.name))


def voted_lines(page: TranscribedPage, vote: PageVote) -> list[str]:
    return [comparable(" ".join(word.text for word in words)) for words in page.voted(vote)]


def _examples(held: HeldOutPage) -> Iterator[tuple[Row, int]]:
    """Each line's features before each further engine, and how much of the line was still to change."""
    page, vote, voters = held.page, _vote(held.language), _by_cost(held.page)
    lines = {at: image for at, image in enumerate(page.images) if image is not None}
    first, *later = ([page.glyphs[at][page.voters.index(voter)] for at in lines] for voter in voters)
    own, final = first_features(first, list(lines.values()), vote.lexicon), voted_lines(page, vote)
    for count in range(1, len(voters)):
        if count == 1:
            texts, rows = [comparable("".join(glyph.text for glyph in glyphs)) for glyphs in first], own
        else:
            voted = voted_lines(page.of([voter.name for voter in voters[:count]]), vote)
            second = second_features(list(zip(first, later[count - 2], strict=True)), voters[count - 1])
            texts, rows = [voted[at] for at in lines], list(map(or_, own, second))
        yield from zip(rows, map(Levenshtein.distance, texts, (final[at] for at in lines)), strict=True)


def fit_gate(pages: Sequence[HeldOutPage]) -> Scorer:
    """Each changed line counts as often as it has changes, so the odds are about the changes to expect."""
    rows, counts = zip(*(pair for page in pages for pair in _examples(page)), strict=True)
    changes, sizes = np.array(counts, np.float32), np.ones(len(rows), np.intp)
    examples = FeatureRows(as_features(rows), changes > 0, sizes, changes.clip(1, MAX_CHANGE))
    return descend(examples, correctness_slopes, schedule=(STEPS, RATE))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    gc.disable()  # millions of cells, and none of them garbage
    gate = fit_gate(held_out_pages(arguments.corpus, arguments.work, {"crnn": PRINT_MODEL}))
    np.savez(SHIPPED, **vars(gate))
    data = f"the documents set aside in {corpus_name(arguments.corpus)}, and generated pages"
    command = "python -m corpora.train.cascade CORPUS WORK"
    record(SHIPPED, command, data, STEPS, crnn=PRINT_MODEL, profile=SHIPPED_PROFILE)
