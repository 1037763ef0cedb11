"""The transcribed lines of a training corpus: those of its pages, and those that come zipped."""

import pickle
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import cv2
import numpy as np

from corpora.generator.alphabet import can_spell, spelled
from corpora.train.manifest import page_image, training_pages
from corpora.train.truth_lines import truth_samples
from ocrfuse import formats
from ocrfuse.engines.rapidocr import RapidOCR, RapidOCROptions
from ocrfuse.files.atomic import write_atomically
from ocrfuse.formats.images import load_scan
from ocrfuse.ink.line import HEIGHT
from ocrfuse.ink.line_image import stretch_contrast
from ocrfuse.model.pixels import Pixels
from ocrfuse.training import Sample

_SET_ASIDE = (
    "1khm_1659 bpt6k56119308 borrdisc_689809840 btv1b530484089 FaictzJCH_Lyon_1560 BiedBern_873039610 "
    "chiamerk_766680207 dalarie_722029500 herbdulc_715370375 BrenBreu_879249315 e-rara-74397 "
    "emmeprac_85859577X EHRI-ET-JMP001 EHRI-ET-JMP013 EHRI-BF-19380423_SK EHRI-ET-WL1375B307 "
    "EHRI-BF-19381105_DE Dracula The_Turn_of_the_Screw A_RES_44_192-EN resos_de_la_civilizacion "
    "n_m_del_portillo_lima_de 1852_Basel_Rizzello 1886_Bern_Lini 1886_LeLocle_Tesser"
)
# Never trained on: the model is measured and the vote is fitted on these.
SET_ASIDE = frozenset(_SET_ASIDE.split())
# Zipped books, on which the model is measured too.
BOOKS_SET_ASIDE = frozenset(
    {"cu31924087948174", "1834-wienbarg_feldzuege", "bub_gb_srxAAAAAcAAJ", "geistundkrperin00reclgoog"}
)

NOT_PRINT = re.compile(r"~~|[⟦⟧]|\[\[")  # the transcribers' marks for handwriting and deletions

EARLY_KINDS = ("fr-early", "fr-gothic", "la-early", "de-fraktur")
# In the detector's frames, as medians: the rows that hold the middle 70% of the ink, its centre, the margins.
INK_BAND, INK_CENTRE, SIDE_MARGIN = 19 / 64, 34 / 64, 12 / 64
# A character's width, in line heights. Outside this range the image is not the line that was transcribed.
NARROWEST, WIDEST = 0.16, 1.6
LONGEST = 36  # line heights


@dataclass(frozen=True)
class RealLine:
    kind: str
    document: str
    image: Pixels
    text: str  # in the model's classes
    # Pairs of letters that its transcriber did not keep apart: with `ſs`, an `s` may be either.
    merged: tuple[str, ...] = ()

    @property
    def is_set_aside(self) -> bool:
        return self.document in SET_ASIDE | BOOKS_SET_ASIDE


def real_lines(corpus: Path, cache_folder: Path) -> list[RealLine]:
    """From the pages that `corpus/pages.tsv` lists under `train/`, and from `corpus/lines/*.zip`."""
    documents: dict[tuple[str, str], list[Sample]] = defaultdict(list)
    for page in training_pages(corpus):
        kind, name = page["set"].removeprefix("train/"), page["name"]
        cut = partial(_cut_page, corpus / page["set"], name)
        documents[kind, page["document"]] += _kept(cache_folder / f"{kind}-{name}.pickle", cut)
    for archive in sorted(corpus.glob("lines/*.zip")):
        for book, sample in zipped_lines(archive):
            documents[archive.stem, book].append(sample)
    lines = []
    for (kind, document), samples in documents.items():
        merged = merged_letters(" ".join(text for _, text in samples)) if kind.startswith(EARLY_KINDS) else ()
        for image, transcribed in samples:
            text = spelled(_repaired(transcribed, kind))
            if text and not NOT_PRINT.search(text) and can_spell(text) and _fits(image, transcribed):
                lines.append(RealLine(kind, document, image, text, merged))
    return lines


def merged_letters(text: str) -> tuple[str, ...]:
    """Which letters the transcriber of an early print has normalised, judging by a whole document."""
    drops_long_s = text.count("ſ") < 3 * len(re.findall(r"s(?=[a-z])", text))
    drops_v = 50 * text.count("v") < text.count("u")
    # Who writes s for ſ often puts u, v, i and j where they stand today.
    return ("ſs",) * drops_long_s + ("vu", "VU", "ji", "JI") * (drops_long_s or drops_v)


def framed(crop: Pixels) -> Pixels:
    """Give a closely cropped line the margins that the detector would have left."""
    crop = stretch_contrast(crop)
    ink = np.cumsum((crop < 128).sum(axis=1))
    low, centre, high = np.searchsorted(ink, np.array([0.15, 0.5, 0.85]) * ink[-1]).tolist()
    height = round(np.clip((high - low) / INK_BAND, len(crop), 1.5 * len(crop)))
    above = round(np.clip(height * INK_CENTRE - centre, 0, height - len(crop)))
    sides = round(height * SIDE_MARGIN)
    padded = np.pad(crop, [(above, height - len(crop) - above), (sides, sides)], constant_values=255)
    size = round(padded.shape[1] * HEIGHT / len(padded)), HEIGHT
    scaled: Pixels = cv2.resize(padded, size, interpolation=cv2.INTER_AREA)
    return scaled


def _repaired(text: str, kind: str) -> str:
    if kind.startswith("de-fraktur-"):  # one letter serves for I and J, and these books differ over it
        return re.sub("J(?=[bdghlmnrsſt])", "I", text)
    return re.sub("[_^]", "", text)  # markup


def _fits(image: Pixels, text: str) -> bool:
    length = image.shape[1] / len(image)
    return bool(NARROWEST * len(text) < length < min(WIDEST * len(text), LONGEST))


def _kept(path: Path, make: Callable[[], list[Sample]]) -> list[Sample]:
    if not path.exists():
        write_atomically(path, pickle.dumps(make()))
    samples: list[Sample] = pickle.loads(path.read_bytes())
    return samples


@cache
def detector() -> RapidOCR:
    engine = RapidOCR(RapidOCROptions(), ["fr"])
    engine.load()
    return engine


def _cut_page(folder: Path, name: str) -> list[Sample]:
    pixels = load_scan(page_image(folder, name)).pixels
    truth = formats.read(folder / f"{name}.gt.xml").pages[0].lines
    return truth_samples(pixels, truth, detector().find_lines(pixels))


def zipped_lines(path: Path, only_set_aside: bool = False) -> Iterator[tuple[str, Sample]]:
    """The archive holds `BOOK/NAME.gt.txt` beside each image."""
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            is_wanted = not only_set_aside or name.partition("/")[0] in BOOKS_SET_ASIDE
            if is_wanted and name.endswith((".png", ".webp")):
                crop = cv2.imdecode(np.frombuffer(archive.read(name), np.uint8), cv2.IMREAD_GRAYSCALE)
                text = archive.read(f"{name.rpartition('.')[0]}.gt.txt").decode().strip()
                yield name.partition("/")[0], (framed(crop), text)
