"""Measures a handwriting model on the writers set aside, alone and in a vote with RapidOCR."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby

import torch
from rapidfuzz.distance import Levenshtein

from corpora.generator.hand import ALPHABET
from corpora.train.hand.batches import framed
from corpora.train.hand.models import HandModel
from corpora.train.hand.real_lines import HandLine
from corpora.train.real_lines import detector
from ocrfuse.engines.line_input import read_line
from ocrfuse.engines.runtime import Floats
from ocrfuse.ink.line import LineInk
from ocrfuse.training.calibration.examples import comparable
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import shipped_profile
from ocrfuse.vote.page import PageVote
from ocrfuse.vote.strategies.auto import Auto

COLUMNS = ["Lines", "The model", "RapidOCR", "Their vote"]
LINES_A_PAGE = 10


@torch.no_grad()
def measure(model: HandModel, lines: Sequence[HandLine]) -> dict[str, list[str]]:
    """The model votes in the print model's place, as the profile knows no other."""

    def network(batch: Floats) -> Floats:
        return model.network.eval()(torch.from_numpy(batch))[0].softmax(0).T.numpy()

    voters = [
        Voter("hand", "crnn", alphabet=frozenset(ALPHABET)),
        Voter("rapidocr", "rapidocr", alphabet=detector().alphabet()),
    ]
    votes = {
        tag: PageVote(Auto(), Lexicon([tag]), shipped_profile()) for tag in {o.source.language for o in lines}
    }
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    set_aside = (line for line in lines if line.is_set_aside)
    for (source, _), group in groupby(set_aside, key=lambda line: (line.source, line.page)):
        page, vote = list(group)[:LINES_A_PAGE], votes[source.language]
        images = [framed(line) for line in page]
        own = [read_line(network, image, model.height, ["", *ALPHABET]) for image in images]
        readings = list(zip(own, detector().read_lines(images), strict=True))
        voted = vote.decide(
            [vote.align(pair, voters) for pair in readings], voters, list(map(LineInk, images))
        )
        for line, pair, words in zip(page, readings, voted, strict=True):
            texts = ["".join(glyph.text for glyph in glyphs) for glyphs in pair]
            texts.append(" ".join(word.text for word in words))
            truth = comparable(line.text)
            errors = (Levenshtein.distance(comparable(text), truth) for text in texts)
            counted = dict(zip(COLUMNS, [1, *errors], strict=True), characters=len(truth))
            counts[source.name].update(counted)
    counts["All"] = sum(counts.values(), Counter[str]())
    return {
        name: [str(own["Lines"]), *(f"{100 * own[column] / own['characters']:.1f}" for column in COLUMNS[1:])]
        for name, own in counts.items()
    }
