"""The transcribed lines of a training corpus, by document."""

import csv
import pickle
import re
from dataclasses import dataclass
from pathlib import Path

from ocrfuse import formats
from ocrfuse.engines.rapidocr import RapidOCR, RapidOCROptions
from ocrfuse.formats.images import load_scan
from ocrfuse.training.truth_lines import Sample, truth_samples

# Never trained on: checkpoints are chosen on these.
SET_ASIDE = frozenset({"1khm_1659", "bpt6k56119308", "btv1b530484089"})
# Trained on only after the partial model is saved, so that the vote can be fitted on its readings of them.
LATE = frozenset(
    {"kovalewsky1893", "33m5_1676", "bpt6k822192", "bpt6k990549b", "bpt6k1281160s"}
    | {"btv1b10581912k", "btv1b53157893j"}
)

NOT_PRINT = re.compile(r"~~|[⟦⟧]|\[\[")  # the transcribers' marks for handwriting and deletions


@dataclass(frozen=True)
class RealPage:
    kind: str
    document: str
    image: Path
    samples: list[Sample]


def real_pages(corpus: Path, cache: Path) -> list[RealPage]:
    """The pages that `corpus/pages.tsv` lists under `train/`."""
    if not cache.exists():
        detector = RapidOCR(RapidOCROptions(), ["fr"])
        pages = []
        for kind, name, document, *_ in csv.reader(
            (corpus / "pages.tsv").read_text().splitlines(), delimiter="\t"
        ):
            if kind.startswith("train/"):
                image = corpus / kind / f"{name}.jpg"
                pixels = load_scan(image).pixels
                truth = formats.read(corpus / kind / f"{name}.gt.xml").pages[0].lines
                samples = [
                    (image, re.sub("[_^]", "", text))
                    for image, text in truth_samples(pixels, truth, detector.find_lines(pixels))
                    if not NOT_PRINT.search(text)
                ]
                pages.append(RealPage(kind.removeprefix("train/"), document, image, samples))
        cache.write_bytes(pickle.dumps(pages))
    loaded: list[RealPage] = pickle.loads(cache.read_bytes())
    return loaded


def with_long_s(page: RealPage) -> list[Sample]:
    """Some transcriptions of early print write ſ as s. In print it stands everywhere but at a word's end."""
    if page.kind != "fr-early" or any("ſ" in text for _, text in page.samples):
        return page.samples
    return [(image, re.sub(r"s(?=\w|-$)", "ſ", text)) for image, text in page.samples]
