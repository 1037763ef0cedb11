"""Reads each page of the truth and of the outputs, and adds up what the comparisons find."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from ocrfuse.formats import read
from ocrfuse.model import Page
from ocrfuse.quality.evaluation.characters import CharacterTally
from ocrfuse.quality.evaluation.comparison import Counts, compare
from ocrfuse.quality.evaluation.diffs import PageDiff, page_diff
from ocrfuse.quality.evaluation.pairing import Output
from ocrfuse.quality.evaluation.profiles import NormalisationProfile
from ocrfuse.quality.evaluation.rejection import RejectTally
from ocrfuse.quality.evaluation.segmentation import segmentation_errors


@dataclass(frozen=True, slots=True)
class Problem:
    kind: str  # missing, unpaired, empty or page_count
    path: str
    message: str


@dataclass(slots=True)
class OutputScore:
    """One output's results. Every score of an evaluation has the same pages, in the same order."""

    output: Output
    pages: dict[str, Counts] = field(default_factory=dict)
    characters: CharacterTally = field(default_factory=CharacterTally)
    rejects: RejectTally = field(default_factory=RejectTally)
    segmentation: Counter[str] = field(default_factory=Counter)
    diffs: dict[str, PageDiff] = field(default_factory=dict)

    @property
    def total(self) -> Counts:
        return sum(self.pages.values(), Counts())

    def add(self, name: str, truth: Page, page: Page, profile: NormalisationProfile, keep_diff: bool) -> None:
        comparison = compare(truth, page, profile)
        self.pages[name] = comparison.counts
        self.characters.add(comparison)
        self.rejects.add(comparison)
        self.segmentation.update(segmentation_errors(truth, page, comparison))
        if keep_diff:
            self.diffs[name] = page_diff(comparison)


def score_outputs(
    truths: dict[str, Path], outputs: list[Output], profile: NormalisationProfile, *, keep_diffs: bool = False
) -> tuple[list[OutputScore], list[Problem]]:
    """A score for each output, followed by those of its engines."""
    scores = [OutputScore(each) for output in outputs for each in (output, *output.engines)]
    problems = [
        Problem("unpaired", str(file), "the truth has no page of this name; not scored")
        for score in scores
        for name, file in score.output.files.items()
        if name not in truths
    ]
    for name, file in truths.items():
        expected = _read_pages(file, problems) or [Page()]
        for score in scores:
            found = _facing_pages(score.output, name, len(expected), problems)
            for number, (truth, page) in enumerate(zip(expected, found, strict=True), 1):
                score.add(f"{name}#{number}" if len(expected) > 1 else name, truth, page, profile, keep_diffs)
    return scores, problems


def _read_pages(file: Path, problems: list[Problem]) -> list[Page]:
    # No format accepts a file of no bytes, but engines that find no text do leave them.
    pages = [] if file.is_file() and not file.stat().st_size else read(file).pages
    if not any(line.text.strip() for page in pages for line in page.lines):
        problems.append(Problem("empty", str(file), "holds no text; scored as a blank page"))
    return pages


def _facing_pages(output: Output, name: str, count: int, problems: list[Problem]) -> list[Page]:
    """Exactly `count` pages."""
    if name not in output.files:
        problems.append(Problem("missing", str(output.path), f"has no page {name}; scored as all wrong"))
        return [Page()] * count
    pages = _read_pages(output.files[name], problems)
    if pages and len(pages) != count:
        message = f"has {len(pages)} page(s) and its truth has {count}; they are paired in order"
        if len(pages) > count:
            message += ", and the rest joined to the last"
            pages[count - 1 :] = [Page([region for page in pages[count - 1 :] for region in page.regions])]
        problems.append(Problem("page_count", str(output.files[name]), message))
    return pages + [Page()] * (count - len(pages))
