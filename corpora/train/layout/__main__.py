"""Train the layout model: python -m corpora.train.layout CORPUS PAGES WORK

PAGES holds what `python -m corpora.generator.browser` has written. An interrupted run carries on where it
was. The results are layout-grouping.npz and layout-order.npz in WORK.
"""

import argparse
import json
from pathlib import Path

import cv2
import numpy as np
import torch

from corpora.benchmarks.scoring import print_table
from corpora.train.layout.examples import REAL, LayoutExample, examples, real_scans
from corpora.train.layout.fitting import blocks_of, fit, grouping_loss, new_weights, ordering_loss
from corpora.train.layout.measure import COLUMNS, figures, fit_confidence, outcome
from corpora.train.layout.reading import imitate_pages, read_pages
from corpora.train.layout.variation import varied
from corpora.train.provenance import corpus_name, record
from ocrfuse.layout.learned.grouping import LEVELS, ROLES, piece_graph
from ocrfuse.layout.learned.ordering import block_graph

GROUPING_LAYERS, ORDER_LAYERS = 5, 4
STEPS = {"grouping": (5000, 8000), "order": (4000, 6000)}  # at which the rounds end
VARIANTS = 3  # of each page set aside, on which the confidence is fitted


def train(pages: list[LayoutExample], work: Path) -> dict[str, dict[str, np.ndarray]]:
    torch.manual_seed(0)
    trained_on, first = [page for page in pages if not page.is_set_aside], pages[0]
    trained_on += [page for page in trained_on if page.kind == REAL]  # they are few, so they count twice
    start = new_weights(piece_graph(first.items, first.sources), GROUPING_LAYERS, len(ROLES) + LEVELS)
    grouping = fit(start, grouping_loss, trained_on, STEPS["grouping"], work / "grouping")
    blocks, roles, _ = blocks_of(grouping, first)
    start = new_weights(block_graph(first.items, first.texts, blocks, roles, bool), ORDER_LAYERS, 1)
    order = fit(start, ordering_loss(grouping), trained_on, STEPS["order"], work / "order")
    weights, rng = {"grouping": grouping, "order": order}, np.random.default_rng(0)
    set_aside = [page for page in pages if page.is_set_aside]
    outcomes = [outcome(page, weights.__getitem__) for page in set_aside]
    print_table("Pages set aside", COLUMNS, figures(outcomes))
    outcomes += [outcome(varied(rng, page), weights.__getitem__) for page in set_aside * VARIANTS]
    order["confidence"] = fit_confidence(outcomes)
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for folder in "corpus", "pages", "work":
        parser.add_argument(folder, type=Path)
    parser.add_argument("--read", type=int, help="read only so many generated pages, and imitate the others")
    arguments = parser.parse_args()
    corpus, work, generated = arguments.corpus, arguments.work, sorted(arguments.pages.glob("*.json"))
    scans = [(json.loads(path.read_bytes())["language"], path.with_suffix(".jpg")) for path in generated]
    read_pages(
        [(language, scan) for language, scan, _ in real_scans(corpus)] + scans[: arguments.read],
        work / "read",
    )
    imitate_pages([scan for _, scan in scans[arguments.read or len(scans) :]], work / "imitated")
    pages = list(examples(corpus, arguments.pages, [work / "read", work / "imitated"]))
    for name, weights in train(pages, work).items():
        path = work / f"layout-{name}.npz"
        np.savez_compressed(path, **{key: value.astype(np.float16) for key, value in weights.items()})  # type: ignore[arg-type]
        read = len(scans[: arguments.read])
        data = f"{corpus_name(corpus)}; {len(scans)} generated pages, of which {read} were read"
        record(path, "python -m corpora.train.layout CORPUS PAGES WORK", data, STEPS[name][-1])


if __name__ == "__main__":
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    main()
