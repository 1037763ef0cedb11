"""Measures `ocrfuse check`, beside a plain word list, on OCR texts that have ground truth."""

import json
import time
from pathlib import Path

import click
import numpy as np

from corpora.train.error_detector.labels import score, wrong_tokens
from ocrfuse.formats.words import tokens
from ocrfuse.model import Block, Line, Page, Region, Word
from ocrfuse.quality.detection import THRESHOLD
from ocrfuse.quality.detection.characters import folded
from ocrfuse.quality.detection.detector import error_probabilities
from ocrfuse.quality.detection.language import guess_language
from ocrfuse.quality.detection.word_list import LANGUAGES, WordList, runs

_DICTIONARIES = {"fr": Path("/usr/share/dict/french"), "en": Path("/usr/share/dict/british-english")}


@click.command()
@click.argument("postocr", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(postocr: Path) -> None:
    """POSTOCR holds HIPE-OCRepair's *_fr.jsonl and *_en.jsonl."""
    for language in LANGUAGES:
        records = [
            json.loads(line)
            for file in sorted(postocr.glob(f"*_{language}.jsonl"))
            for line in file.read_bytes().splitlines()
        ]
        if not records:
            raise click.ClickException(f"{postocr} holds no *_{language}.jsonl")
        readings, truths = (
            [tokens(record[side]["transcription_unit"]) for record in records]
            for side in ("ocr_hypothesis", "ground_truth")
        )
        _report(language, readings, truths)


def _report(language: str, readings: list[list[str]], truths: list[list[str]]) -> None:
    wrong = np.concatenate(list(map(wrong_tokens, readings, truths)))
    pages = [Page([Region([Block([Line(list(map(Word, reading)))])])]) for reading in readings]
    started = time.process_time()
    error_probabilities(Page([Region([Block([Line([Word("a")])])])]), language)
    loaded = time.process_time()
    found = np.concatenate([error_probabilities(page, language) for page in pages])
    milliseconds = (time.process_time() - loaded) / len(wrong) * 1e6
    guessed = sum(guess_language(page.text) == language for page in pages)
    print(f"{language}: {len(wrong)} tokens, {wrong.mean():.1%} wrong, mean probability {found.mean():.1%}")
    print(f"  language guessed right for {guessed} of {len(pages)} texts")
    print(f"  CPU: {loaded - started:.1f} s to load, then {milliseconds:.0f} ms for 1,000 tokens")

    spelt = [[run for run in runs(folded(token)) if run != "0"] for reading in readings for token in reading]
    word_list = WordList(language)
    dictionary = set(runs(_DICTIONARIES[language].read_text(encoding="utf-8")))
    for name, flagged in {
        "check": found >= THRESHOLD,
        "not in wordfreq": np.array([any(word_list.zipf(run) < 0.5 for run in token) for token in spelt]),
        "not in the dictionary": np.array([not dictionary.issuperset(token) for token in spelt]),
    }.items():
        precision, recall, f_measure = score(flagged, wrong)
        print(f"  {name}: precision {precision:.3f}, recall {recall:.3f}, F {f_measure:.3f}")


if __name__ == "__main__":
    main()
