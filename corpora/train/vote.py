"""Fit the shipped profile: python -m corpora.train.vote CORPUS WORK [--model FILE] [--weaker FILE] [--ablate]

WORK keeps the engines' readings. With --ablate nothing is written: each kind of evidence is left out in
turn, and the loss is measured on real documents that the fit did not see.
"""

import argparse
import gc
import random
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from corpora.train.cascade import cascaded
from corpora.train.held_out_pages import GENERATED, HeldOutPage, held_out_pages
from corpora.train.provenance import corpus_name, record
from corpora.train.real_lines import NOT_PRINT
from ocrfuse.align.columns import keys_of
from ocrfuse.engines.weights import PRINT_MODEL
from ocrfuse.model import Glyph
from ocrfuse.training.calibration.descent import FROM_NOTHING
from ocrfuse.training.calibration.examples import TrainingExample, comparable, label
from ocrfuse.training.calibration.fitting import fit_profile
from ocrfuse.training.transcribed import TranscribedPage
from ocrfuse.vote.cascade import DEFAULT, FAST
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import SHIPPED
from ocrfuse.vote.scripts import align_by_script

FAMILIES = ["tesseract", "rapidocr", "crnn"]
# One of each row is drawn for every page. Without a weaker model, the print model takes its places.
LINEUPS = [
    ["tesseract rapidocr crnn"],
    ["tesseract rapidocr weaker"] * 3 + ["tesseract rapidocr crnn weaker"],
    ["tesseract crnn"] * 3 + ["tesseract weaker"] + ["tesseract rapidocr"] * 3
    + ["rapidocr crnn", "rapidocr weaker", "tesseract", "rapidocr", "crnn"],
]  # fmt: skip
SHARES = 1.0, 0.6, 0.6
DISGUISED_SHARE = 0.4
# As a run reads the page. A line that only the print model read is one that it was sure of.
CASCADED_SHARE, EFFORTS = 1.0, [DEFAULT] * 4 + [FAST]
# Generated books flatter the print model, and early print would otherwise outweigh all the rest.
WEIGHTS = {"book": 0.8, "fr-gothic": 0.5, "la-early": 0.7, "fr-typed": 2.0, "en-books": 2.0}
LENGTH_SLACK = 3  # characters
WITHOUT_WORD_LIST, WITHOUT_IMAGES = 0.05, 0.15  # shares of the examples


@cache
def _lexicon(*languages: str) -> Lexicon:
    return Lexicon(languages)


def examples_from(held: HeldOutPage) -> Iterator[TrainingExample]:
    page = held.page
    rng = random.Random(f"{held.kind} {page.name}")
    truths = usable_truths(held)
    variants = [(_of(page, rng.choice(row)), share) for row, share in zip(LINEUPS, SHARES, strict=True)]
    variants.append((_disguised(rng, _of(page, rng.choice(rng.choice(LINEUPS)))), DISGUISED_SHARE))
    variants.append((cascaded(page, _lexicon(held.language), rng.choice(EFFORTS)), CASCADED_SHARE))
    for number, (variant, share) in enumerate(variants):
        lexicon = _lexicon() if number and rng.random() < WITHOUT_WORD_LIST else _lexicon(held.language)
        images = () if number and rng.random() < WITHOUT_IMAGES else page.images
        # Else the worst scans, which hold most of the disputes, would set the rules for ordinary ones.
        columns = [align_by_script(line, variant.voters, [held.language]) for line in variant.glyphs]
        disputed = sum(len(keys_of(column)) > 1 for line in columns for column in line)
        share *= (0.03 / (0.01 + disputed / (sum(map(len, columns)) + 1))) ** 0.5
        weight = share * WEIGHTS.get(held.kind, 1)
        yield TrainingExample(held.document, columns, truths, variant.voters, lexicon, weight, images)


def _of(page: TranscribedPage, lineup: str) -> TranscribedPage:
    has_weaker = any(voter.name == "weaker" for voter in page.voters)
    chosen = page.of((lineup if has_weaker else lineup.replace("weaker", "crnn")).split())
    return chosen if chosen.voters else page


def usable_truths(held: HeldOutPage) -> list[str | None]:
    """Without markup; none for handwriting, or where the transcriber cut the line otherwise."""
    truths: list[str | None] = []
    for text, readings in zip(held.page.truths, held.page.glyphs, strict=True):
        truth = comparable(text if held.kind in GENERATED else re.sub("[_^]", "", text)) if text else ""
        lengths = [len(comparable("".join(glyph.text for glyph in glyphs))) for glyphs in readings]
        fits = min(lengths) - LENGTH_SLACK <= len(truth) <= max(lengths) + LENGTH_SLACK
        truths.append(truth if truth and fits and not NOT_PRINT.search(truth) else None)
    return truths


def _disguised(rng: random.Random, page: TranscribedPage) -> TranscribedPage:
    """As unknown plugins and vendors' files look: no known kind, and coarse confidences or none."""
    everyone = rng.random() < 0.6
    steps = [rng.choice([0, 9, 9, 1000]) if everyone or rng.random() < 0.4 else None for _ in page.voters]

    def coarse(glyphs: list[Glyph], step: int | None) -> list[Glyph]:
        if step in (None, 1000):
            return glyphs
        return [
            Glyph(
                g.text,
                confidence=round((g.confidence or 0) * step) / step if step and g.text != " " else None,
                box=g.box,
            )
            for g in glyphs
            if g.text
        ]

    voters = [
        voter if step is None else replace(voter, family="", alphabet=None, scripts=None)
        for voter, step in zip(page.voters, steps, strict=True)
    ]
    return replace(page, voters=voters, glyphs=[list(map(coarse, line, steps)) for line in page.glyphs])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--model", type=Path, default=PRINT_MODEL, help="the print model to fit the vote to")
    parser.add_argument("--weaker", type=Path, help="one that stands for a less suitable kraken model")
    parser.add_argument("--output", type=Path, default=SHIPPED)
    parser.add_argument("--ablate", action="store_true")
    arguments = parser.parse_args()
    gc.disable()  # millions of cells, and none of them garbage
    models = {"crnn": arguments.model} | ({"weaker": arguments.weaker} if arguments.weaker else {})
    pages = held_out_pages(arguments.corpus, arguments.work, models)
    labelled = [label(example, FAMILIES) for page in pages for example in examples_from(page)]
    if arguments.ablate:
        from corpora.train.ablation import ablate

        ablate(labelled)
    else:
        arguments.output.write_bytes(fit_profile(labelled).as_json())
        command = "python -m corpora.train.vote CORPUS WORK" + " --weaker FILE" * bool(arguments.weaker)
        data = f"the documents set aside in {corpus_name(arguments.corpus)}, and generated pages"
        record(arguments.output, command, data, f"{FROM_NOTHING[0]} for each network", **models)
