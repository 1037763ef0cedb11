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

_SET_ASIDE = (
    "1khm_1659 bpt6k56119308 borrdisc_689809840 btv1b530484089 FaictzJCH_Lyon_1560 BiedBern_873039610 "
    "chiamerk_766680207 dalarie_722029500 herbdulc_715370375 BrenBreu_879249315 e-rara-74397 "
    "emmeprac_85859577X EHRI-ET-JMP001 EHRI-ET-JMP013 EHRI-BF-19380423_SK EHRI-ET-WL1375B307 "
    "EHRI-BF-19381105_DE Dracula The_Turn_of_the_Screw A_RES_44_192-EN resos_de_la_civilizacion "
    "n_m_del_portillo_lima_de 1852_Basel_Rizzello 1886_Bern_Lini 1886_LeLocle_Tesser"
)
# Never trained on: the model is measured and the vote is fitted on these.
SET_ASIDE = frozenset(_SET_ASIDE.split())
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


def page_image(folder: Path, name: str) -> Path:
    return next(path for suffix in ("jpg", "webp", "png") if (path := folder / f"{name}.{suffix}").exists())


def real_pages(corpus: Path, cache: Path) -> list[RealPage]:
    """The pages that `corpus/pages.tsv` lists under `train/`."""
    if not cache.exists():
        detector = RapidOCR(RapidOCROptions(), ["fr"])
        pages = []
        for kind, name, document, *_ in csv.reader(
            (corpus / "pages.tsv").read_text().splitlines(), delimiter="\t"
        ):
            if kind.startswith("train/"):
                image = page_image(corpus / kind, name)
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
