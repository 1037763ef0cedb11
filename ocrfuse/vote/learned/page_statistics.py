"""What a whole page shows before any dispute is settled: its vocabulary, and how each engine fares on it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ocrfuse.align.columns import Column
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned import shapes
from ocrfuse.vote.learned.forms import is_old_spelling
from ocrfuse.vote.learned.lexicon import Lexicon, tokens
from ocrfuse.vote.learned.ngrams import Ngrams, count_ngrams

OTHER = "other"  # the family of a voter that the profile does not know
OLD_SHARE = 0.005  # of the characters are ſ, or of the words are spelt the old way, on an early page


def doubt(confidence: float) -> float:
    """From -1 (sure) to 0."""
    return math.log10(1.001 - confidence) / 3


@dataclass(slots=True)
class LineView:
    columns: Sequence[Column]
    keys: list[str]  # the winners so far
    disputed: list[int]
    rows: list[list[str]]  # each voter's keys; the winner's where it abstains


def view_line(columns: Sequence[Column]) -> LineView:
    """Disputes are settled for now by the summed confidences."""
    keys, disputed = [], []
    for position, column in enumerate(columns):
        support: dict[str, float] = {}
        for cell in column:
            if cell:
                support[cell.key] = support.get(cell.key, 0) + cell.confidence
        if len(support) > 1:
            disputed.append(position)
            keys.append(max(sorted(support), key=lambda key: round(support[key], 6)))
        else:
            keys += support
    rows = [
        [cell.key if cell else key for cell, key in zip(row, keys, strict=True)]
        for row in zip(*columns, strict=True)
    ]
    return LineView(columns, keys, disputed, rows)


@dataclass(frozen=True, slots=True)
class VoterStatistics:
    """How one voter fares on the page."""

    alien: float  # how much more of its text is no word than the best voter's
    lone: float  # how much more often it stands against the others than the best voter
    doubt: float  # its mean
    rated: bool  # whether its confidences vary at all


class PageStatistics:
    def __init__(
        self,
        lines: Sequence[Sequence[Column]],
        voters: Sequence[Voter],
        lexicon: Lexicon,
        families: Sequence[str],
    ) -> None:
        """`families` are those that the profile knows."""
        self.lines, self.voters, self.lexicon = [view_line(line) for line in lines], voters, lexicon
        self.known_families = families
        self.family_names = [voter.family if voter.family in families else OTHER for voter in voters]
        self.families = [[*families, OTHER].index(name) for name in self.family_names]
        self.vocabulary: Counter[str] = Counter()  # of the words that nobody disputes
        self.said: list[Counter[str]] = [Counter() for _ in voters]
        self.opposed: Counter[tuple[int, str, str]] = Counter()  # a voter, what it said, what another did
        self.contested: Counter[str] = Counter()
        self.lone_in_line: list[list[int]] = []  # for each voter, the disputes in which it stands alone
        agreed = []
        lone = [0] * len(voters)
        for line in self.lines:
            marked, own = list(line.keys), [0] * len(voters)
            for position in line.disputed:
                marked[position] = "\0"
                keys = [cell.key if cell else None for cell in line.columns[position]]
                seen = {key for key in keys if key is not None}
                self.contested.update(seen)
                for index, key in enumerate(keys):
                    if key is not None:
                        self.opposed.update((index, key, other) for other in seen if other != key)
                        own[index] += keys.count(key) == 1
            self.lone_in_line.append(own)
            lone = [a + b for a, b in zip(lone, own, strict=True)]
            agreed.append("".join(marked))
            self.vocabulary.update(tokens(" ".join(w for w in "".join(marked).split() if "\0" not in w)))
            for counts, row in zip(self.said, line.rows, strict=False):
                counts.update(row)
        # Of the undisputed text: whether this printer sets a space after a comma, or this typist I for 1.
        text = shapes.EDGE.join(["", *agreed, ""])
        self.letters, self.shapes = (
            Ngrams(count_ngrams(form, 3), 3) for form in (text, shapes.shape_of(text))
        )
        size = sum(len(line.keys) for line in self.lines)
        self.dispute_rate = (sum(len(line.disputed) for line in self.lines) + 1) / (size + 50)
        aliens = [self._alien_share(index) for index in range(len(voters))]
        self.alien = min(aliens, default=0)
        self.by_voter = [
            VoterStatistics(
                math.log(alien / self.alien),
                math.log((count + 3) / (min(lone) + 3)),
                *self._confidences(index),
            )
            for index, (alien, count) in enumerate(zip(aliens, lone, strict=True))
        ]

    @cached_property
    def is_early(self) -> bool:
        """Whether u and v, and i and j, may stand for each other on this page."""
        columns = [column for line in self.lines for column in line.columns]
        long_s = sum(cell.text == "ſ" for column in columns for cell in column if cell)
        old = sum(count for token, count in self.vocabulary.items() if is_old_spelling(token, self.lexicon))
        return long_s > OLD_SHARE * len(columns) or old > OLD_SHARE * self.vocabulary.total()

    def _alien_share(self, index: int) -> float:
        judged = [
            self.lexicon.judge(word)
            for line in self.lines
            if line.rows
            for word in "".join(line.rows[index]).split()
        ]
        return (sum(word.alien for word in judged) + 10) / (sum(word.letters for word in judged) + 100)

    def _confidences(self, index: int) -> tuple[float, bool]:
        cells = (column[index] for line in self.lines for column in line.columns[::3])
        counts = Counter(cell.confidence for cell in cells if cell and len(cell.key) == 1)
        return sum(doubt(value) * count for value, count in counts.items()) / max(counts.total(), 1), len(
            counts
        ) > 1

    def beside(self, number: int, start: int, end: int, size: int) -> tuple[str, str]:
        """So many characters on each side of these columns, running on into the lines above and below."""
        keys, reach = self.lines[number].keys, size + 2
        before, after = "".join(keys[max(start - reach, 0) : start]), "".join(keys[end : end + reach])
        if start < size:
            before = "".join(self.lines[number - 1].keys[-reach:] if number else []) + shapes.EDGE + before
        if end > len(keys) - size:
            following = self.lines[number + 1 : number + 2]
            after += shapes.EDGE + "".join(key for line in following for key in line.keys[:reach])
        return before[-size:], after[:size]

    def around(self, number: int, start: int, end: int, keys: Sequence[str]) -> tuple[str, str]:
        """The rest of the word on each side of these columns, across a line's end if it is broken there."""
        left, right = start, end
        while left and keys[left - 1] != " ":
            left -= 1
        while right < len(keys) and keys[right] != " ":
            right += 1
        before, after = "".join(keys[left:start]), "".join(keys[end:right])
        if not left and number and (above := "".join(self.lines[number - 1].keys[-30:])).endswith("-"):
            before = above.rpartition(" ")[2][:-1] + _BREAK + before
        if right == len(keys) and number + 1 < len(self.lines):
            after += _NEXT_LINE + "".join(self.lines[number + 1].keys[:30]).partition(" ")[0]
        return before, after


_BREAK, _NEXT_LINE = "\u200b", "\n"


def whole_words(text: str) -> str:
    """Mend the breaks in what `PageStatistics.around` gives; drop the next line's word if it is whole."""
    own, _, following = text.replace(_BREAK, "").partition(_NEXT_LINE)
    return own[:-1] + following if own.endswith("-") else own
