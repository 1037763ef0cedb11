"""The pages that the layout model is trained on."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from corpora.benchmarks.scoring import language_of
from corpora.train.layout.reading import ReadPage, kept_page
from corpora.train.layout.truth import Labels, TrueLine, generated_truth, labels_of, real_truth
from corpora.train.real_lines import SET_ASIDE, page_image
from ocrfuse.layout.learned.items import Indices, Items, items_of
from ocrfuse.layout.learned.pieces import source_numbers
from ocrfuse.vote.learned.lexicon import Lexicon

ONE_IN = 10  # generated pages is set aside
REAL = "real"
lexicon_of = cache(lambda language: Lexicon([language]))


@dataclass(frozen=True)
class LayoutExample:
    name: str
    kind: str
    language: str
    is_set_aside: bool
    items: Items
    sources: Indices
    texts: list[str]
    labels: Labels

    def only(self, chosen: Indices) -> "LayoutExample":
        texts = [self.texts[at] for at in chosen]
        return replace(
            self,
            items=self.items[chosen],
            sources=self.sources[chosen],
            texts=texts,
            labels=self.labels[chosen],
        )


def real_scans(corpus: Path) -> Iterator[tuple[str, Path, str]]:
    """The language, the scan and the document of each page that `pages.tsv` lists under `train/`."""
    with (corpus / "pages.tsv").open(encoding="utf-8") as table:
        for folder, name, document, *_ in csv.reader(table, delimiter="\t"):
            if folder.startswith("train/"):
                yield language_of(corpus / folder, None), page_image(corpus / folder, name), document


def examples(corpus: Path, generated: Path, kept: Sequence[Path]) -> Iterator[LayoutExample]:
    """Of the pages that have been read, as the first of the `kept` folders has them."""

    def example(page: ReadPage, truth: list[TrueLine], *about: object) -> LayoutExample:
        items, texts = items_of(page.pieces, page.ruling, *page.size), [o.line.text for o in page.pieces]
        return LayoutExample(*about, items, source_numbers(page.pieces), texts, labels_of(page, truth))  # type: ignore[arg-type, call-arg]

    for language, scan, document in real_scans(corpus):
        if page := kept_page(kept, scan):
            truth = real_truth(scan.with_name(f"{scan.stem}.gt.xml"), page.size)
            yield example(page, truth, scan.stem, REAL, language, document in SET_ASIDE)
    for scan in sorted(generated.glob("*.jpg")):
        if page := kept_page(kept, scan):
            truth, kind, language = generated_truth(scan.with_suffix(".json"))
            yield example(page, truth, scan.stem, kind, language, int(scan.stem) % ONE_IN == 0)
