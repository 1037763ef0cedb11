"""The pages to measure on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from corpora.benchmarks.scoring import find_sets, language_of, scans_of
from ocrfuse import formats


@dataclass(frozen=True)
class Sample:
    """A scan with its ground truth."""

    scan: Path
    text: Path  # the truth of its text
    language: str

    @property
    def set_name(self) -> str:
        return self.scan.parent.name

    @property
    def corpus_name(self) -> str:
        return self.scan.parent.parent.name

    @property
    def name(self) -> str:
        return self.scan.stem

    def beside(self, suffix: str) -> Path:
        return self.scan.with_name(self.name + suffix)


def find_samples(corpora: Sequence[Path], sets: Sequence[str], every: int, lang: str | None) -> list[Sample]:
    """Every Nth page of each of the named sets, or of all sets if none is named."""
    folders = [folder for corpus in corpora for folder in find_sets(corpus.resolve(), None)]
    names = Counter(folder.name for folder in folders)
    if unknown := [name for name in sets if name not in names]:
        raise SystemExit(f"no set is named {unknown[0]}; there are {', '.join(names)}")
    if repeated := [name for name in sets or names if names[name] > 1]:
        raise SystemExit(f"two sets are named {repeated[0]}: rename one")
    samples = []
    for folder in (folder for folder in folders if not sets or folder.name in sets):
        scans = scans_of(folder)
        truths = {formats.page_name(truth): truth for truth in sorted(folder.glob("*.gt.*"))}
        for name, truth in list(truths.items())[::every]:
            if name not in scans:
                raise SystemExit(f"{truth} has no scan beside it")
            samples.append(Sample(scans[name], truth, language_of(folder, lang, name)))
    return samples
