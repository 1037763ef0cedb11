"""Trains the error detector. Run it again to carry on from the last checkpoint."""

import pickle
from pathlib import Path

import click
import numpy as np
import torch

from corpora.train.error_detector.examples import TrainingData, prepare
from corpora.train.error_detector.labels import score
from corpora.train.error_detector.network import export
from corpora.train.error_detector.readings import engine_readings
from corpora.train.error_detector.training import (
    EPOCHS,
    LANGUAGE_MODEL_STEPS,
    fit_classifier,
    fit_language_model,
    predict,
)
from corpora.train.provenance import corpus_name, record
from ocrfuse.quality.detection.detector import DATA, NETWORK_FILE, phrases_file
from ocrfuse.quality.detection.word_list import LANGUAGES

THRESHOLDS = (0.2, 0.3, 0.4, 0.5, 0.6)


@click.command()
@click.argument("corpus", type=click.Path(exists=True, path_type=Path))
@click.argument("vote_work", type=click.Path(exists=True, path_type=Path))
@click.argument("work", type=click.Path(path_type=Path))
@click.option("-o", "--output", default=DATA, type=click.Path(exists=True, path_type=Path))
def main(corpus: Path, vote_work: Path, work: Path, output: Path) -> None:
    """VOTE_WORK is the work folder of corpora.train.vote, with the held-out pages' readings."""
    torch.set_num_threads(1)
    torch.manual_seed(0)
    work.mkdir(parents=True, exist_ok=True)
    data = _training_data(corpus, vote_work, work)
    clean = np.concatenate([part.clean for part in data.values()])
    language_model = fit_language_model(clean, work / "language-model.pt")
    passages = [passage for part in data.values() for passage in part.training]
    classifier = fit_classifier(passages, language_model, work / "classifier.pt")

    (output / NETWORK_FILE).write_bytes(export(language_model, classifier))
    command = "python -m corpora.train.error_detector CORPUS VOTE_WORK WORK"
    texts = f"{corpus_name(corpus)}, generated pages, and the texts in docs/credits.md"
    steps = (
        f"{LANGUAGE_MODEL_STEPS} for the language model, then {EPOCHS} passes over {len(passages)} passages"
    )
    record(output / NETWORK_FILE, command, texts, steps)
    print("Held-out F-measure at thresholds", *THRESHOLDS)
    for language, part in data.items():
        (output / phrases_file(language)).write_bytes(part.phrases.bits)
        record(output / phrases_file(language), command, texts, "none: it is counted")
        for kind, held_out in part.held_out.items():
            wrong = np.concatenate([passage.wrong_words for passage in held_out])
            found = predict(held_out, language_model, classifier)
            scores = (f"{score(found >= threshold, wrong).f_measure:.3f}" for threshold in THRESHOLDS)
            print(f"{language}, {kind}: {len(wrong)} tokens, {wrong.mean():.1%} wrong:", *scores)


def _training_data(corpus: Path, vote_work: Path, work: Path) -> dict[str, TrainingData]:
    kept = work / "training-data.pickle"
    if not kept.exists():
        readings = list(engine_readings(corpus, vote_work))
        data = {
            language: prepare(
                language, corpus, work, [each for each in readings if each.language == language]
            )
            for language in LANGUAGES
        }
        kept.write_bytes(pickle.dumps(data))
    loaded: dict[str, TrainingData] = pickle.loads(kept.read_bytes())
    return loaded


if __name__ == "__main__":
    main()
