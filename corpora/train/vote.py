"""Fit the shipped profile: python -m corpora.train.vote CORPUS WORK [--ablate]

WORK is that of train_print_model.py. With --ablate nothing is written: each kind of evidence is left out in
turn, and the loss is measured on real documents that the fit did not see.
"""

import argparse
import gc
import random
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from corpora.train.held_out_pages import held_out_pages
from ocrfuse.align.columns import keys_of
from ocrfuse.model import Glyph
from ocrfuse.training.calibration.examples import TrainingExample, comparable
from ocrfuse.training.calibration.fitting import fit_profile, label
from ocrfuse.training.transcribed import TranscribedPage
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import SHIPPED

FAMILIES = ["tesseract", "rapidocr", "crnn"]
# One of each row is drawn for every page. The early checkpoint stands for a less suitable kraken model.
LINEUPS = [
    ["tesseract rapidocr crnn"],
    ["tesseract rapidocr early"] * 3 + ["tesseract rapidocr crnn early"],
    ["tesseract crnn", "tesseract early"],
    ["tesseract rapidocr"] * 3
    + ["rapidocr crnn", "rapidocr early", "tesseract", "rapidocr", "crnn", "early"],
]
# Generated pages flatter the print model and the word list; real typescripts are few.
WEIGHTS = {"generated": 0.6, "fr-early": 0.7, "fr-19c": 2.0, "fr-typed": 2.0}


@cache
def _lexicon(*languages: str) -> Lexicon:
    return Lexicon(languages)


def examples_from(language: str, page: TranscribedPage) -> Iterator[TrainingExample]:
    rng = random.Random(page.name)
    document = page.name.partition("/")[0]
    weight = next(weight for kind, weight in WEIGHTS.items() if document.startswith(kind))
    group = page.name if document == "generated" else document
    if document.startswith("fr-19c"):
        page = _without_doubtful_ends(page)
    variants = [(page.of(rng.choice(row).split()), 1.0) for row in LINEUPS]
    variants.append(
        (_disguised(rng, page.of(rng.choice(LINEUPS[rng.choice([0, 0, 1, 1, 2, 3])]).split())), 0.7)
    )
    variants.append((_disguised(rng, page.of(rng.choice(LINEUPS[1]).split())), 0.5))
    for variant, share in variants:
        lexicon = _lexicon() if rng.random() < 0.08 else _lexicon(language)
        # Else the worst scans, which hold most of the disputes, would set the rules for ordinary ones.
        columns = variant.columns()
        disputed = sum(len(keys_of(column)) > 1 for line in columns for column in line)
        share *= (0.03 / (0.01 + disputed / (sum(map(len, columns)) + 1))) ** 0.5
        yield TrainingExample(
            group, columns, variant.comparable_truths(), variant.voters, lexicon, weight * share
        )


def _without_doubtful_ends(page: TranscribedPage) -> TranscribedPage:
    """This transcription keeps specks at the lines' ends as full stops, hyphens and brackets."""
    truths = []
    for readings, truth in zip(page.glyphs, page.truths, strict=True):
        texts = [truth or "", *("".join(glyph.text for glyph in glyphs) for glyphs in readings)]
        ends = {(text[:1], text[-1:]) for text in map(comparable, texts)}
        truths.append(truth if len(ends) == 1 else None)
    return replace(page, truths=truths)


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
            )
            for g in glyphs
            if g.text
        ]

    voters = [
        voter if step is None else replace(voter, family="", alphabet=None)
        for voter, step in zip(page.voters, steps, strict=True)
    ]
    return replace(page, voters=voters, glyphs=[list(map(coarse, line, steps)) for line in page.glyphs])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--ablate", action="store_true")
    arguments = parser.parse_args()
    gc.disable()  # millions of cells, and none of them garbage
    labelled = [
        label(example, FAMILIES)
        for item in held_out_pages(arguments.corpus, arguments.work)
        for example in examples_from(*item)
    ]
    if arguments.ablate:
        from corpora.train.ablation import ablate

        ablate(labelled)
    else:
        SHIPPED.write_bytes(fit_profile(labelled).as_json())
