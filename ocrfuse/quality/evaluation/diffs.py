"""Character and word differences, cut at the truth's lines so that outputs can stand side by side."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ocrfuse.quality.evaluation.comparison import Comparison
from ocrfuse.quality.evaluation.edits import align, cut


class DiffPiece(NamedTuple):
    truth: str
    output: str


@dataclass(frozen=True, slots=True)
class LineDiff:
    truth: str
    characters: list[DiffPiece]
    words: list[DiffPiece]

    @property
    def differs(self) -> bool:
        return any(piece.truth != piece.output for piece in self.characters)


@dataclass(frozen=True, slots=True)
class PageDiff:
    lines: list[LineDiff]
    extra_lines: list[str]


def page_diff(comparison: Comparison) -> PageDiff:
    truth, output = comparison.truth.clusters, comparison.output.clusters
    starts = [edit.truth.start for edit in comparison.edits]

    def facing(position: int) -> int:
        """The position in the output that is aligned with one in the truth."""
        edit = comparison.edits[bisect_right(starts, position) - 1]
        return min(edit.output.start + position - edit.truth.start, edit.output.stop)

    cuts = [(line.start, facing(line.start) if line.start else 0) for line in comparison.truth.lines]
    lines = [
        _line_diff(_trimmed(truth[start:end]), _trimmed(output[first:last]))
        for (start, first), (end, last) in pairwise([*cuts, (len(truth), len(output))])
    ]
    return PageDiff(lines, comparison.extra_lines)


def _trimmed(clusters: list[str]) -> list[str]:
    return clusters[:-1] if clusters and clusters[-1].isspace() else clusters


def _line_diff(truth: list[str], output: list[str]) -> LineDiff:
    text = "".join(truth)
    if truth == output:
        return LineDiff(text, [DiffPiece(text, text)], [DiffPiece(text, text)])
    return LineDiff(text, _pieces(truth, output, ""), _pieces(text.split(), "".join(output).split(), " "))


def _pieces(truth: Sequence[str], output: Sequence[str], separator: str) -> list[DiffPiece]:
    return [
        DiffPiece(separator.join(cut(truth, edit.truth)), separator.join(cut(output, edit.output)))
        for edit in align(truth, output)
    ]
