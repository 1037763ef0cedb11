"""Which engines read which lines: the cheapest reads all, and the others those that they may change."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ocrfuse.ink.line import LineInk
from ocrfuse.model import Glyph
from ocrfuse.model.languages import scripts
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.features import Matrix, as_features
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.line_features import differences, first_features, second_features
from ocrfuse.vote.learned.network import Scorer

SHIPPED = Path(__file__).parents[1] / "data" / "cascade.npz"
OVERHEAD, FULL_LINE = 2.5, 16  # what any line costs to read, and what an ordinary one does, in line heights
SECOND_SAMPLE = 4  # both samples together, in sizes of the first
SURE = 0.05  # the doubt of a character that an engine is sure of

# Has these voters read the lines with these numbers. A voter that fails is missing from the answer.
Read = Callable[[Sequence[Voter], Sequence[int]], Mapping[Voter, Sequence[Sequence[Glyph]]]]


@dataclass(frozen=True)
class Effort:
    least_change: float  # the characters of an ordinary line that another engine must be expected to change
    sample: float  # the share of the sure text that is checked


DEFAULT, FAST = Effort(0.08, 0.05), Effort(0.5, 0.02)


@cache
def shipped_gate() -> Scorer:
    with np.load(SHIPPED) as stored:
        return Scorer(**dict(stored, features=stored["features"].tolist()))


@dataclass(frozen=True)
class Cascade:
    gate: Scorer  # gives the logarithm of the characters that the remaining engines would change
    lexicon: Lexicon
    effort: Effort

    def read(self, voters: Sequence[Voter], images: Sequence[LineInk], read: Read) -> None:
        """`voters` are in order of cost. One that fails leaves its lines to the next."""
        everything = range(len(images))
        if len(voters) < 2 or not (images and self._may_lead(voters[0])):
            read(voters, everything)
            return
        first, *others = voters
        if (own := read([first], everything).get(first)) is None:
            self.read(others, images, read)
            return
        rows = first_features(own, images, self.lexicon)
        costs = np.array(
            [(image.pixels.shape[1] / len(image.pixels) + OVERHEAD) / FULL_LINE for image in images]
        )
        needed = np.log(self.effort.least_change * costs)
        is_blank = [not any(glyph.text.strip() for glyph in glyphs) for glyphs in own]
        is_doubtful = (self.gate(as_features(rows)) > needed) | is_blank
        doubtful = np.flatnonzero(is_doubtful).tolist()
        for voter in others:
            if (answer := read([voter], doubtful).get(voter)) is None:
                continue
            pairs = [(own[at], latest) for at, latest in zip(doubtful, answer, strict=True)]
            seconds = zip(doubtful, second_features(pairs, voter), strict=True)
            scores = self.gate(as_features([rows[at] | second for at, second in seconds]))
            doubtful = [
                at for at, score in zip(doubtful, scores, strict=True) if score > needed[at] or is_blank[at]
            ]
        samples = self._samples(images, costs, ~is_doubtful)
        if all(_is_opposed(own, sample, others, read) for sample in samples):
            read(others, everything)

    def _may_lead(self, voter: Voter) -> bool:
        """It may be sure of the look-alike letters that it reads in a script that it lacks."""
        return voter.scripts is None or scripts(self.lexicon.languages) <= voter.scripts

    def _samples(self, images: Sequence[LineInk], costs: Matrix, is_sure: Sequence[bool]) -> list[list[int]]:
        """At least a line's worth, then a larger one: any engine slips now and then.

        They are drawn by their pixels, so that a page always gives the same.
        """
        sure = sorted(
            np.flatnonzero(is_sure).tolist(), key=lambda at: zlib.crc32(images[at].pixels[::8].tobytes())
        )
        wanted = max(self.effort.sample * costs[sure].sum(), 1)
        first, second = np.searchsorted(np.cumsum(costs[sure]), [wanted, SECOND_SAMPLE * wanted]) + 1
        return [sure[:first], sure[first : max(second, first + 1)] or sure[:first]]


def _is_opposed(
    own: Sequence[Sequence[Glyph]], lines: list[int], others: Sequence[Voter], read: Read
) -> bool:
    """Whether at some place in these lines all the other engines surely read something else."""
    places: dict[int, set[int]] = {}
    for voter in others:
        if lines and (answer := read([voter], lines).get(voter)) is not None:
            for at, glyphs in zip(lines, answer, strict=True):
                sure = {d.position for d in differences(own[at], glyphs, voter) if d.second_doubt < SURE}
                places[at] = places.get(at, sure) & sure
            lines = [at for at in lines if places[at]]
    return any(places.values())
