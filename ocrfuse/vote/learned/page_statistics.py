"""What a whole page shows before any dispute is settled: its vocabulary, and how each engine fares on it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from operator import countOf

import numpy as np

from ocrfuse.align.columns import Column, keys_of
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned import shapes
from ocrfuse.vote.learned.features import doubt
from ocrfuse.vote.learned.forms import is_old_spelling
from ocrfuse.vote.learned.lexicon import Lexicon, tokens
from ocrfuse.vote.learned.ngrams import Ngrams, count_ngrams

OTHER = "other"  # the family of a voter that the profile does not know
OLD_SHARE = 0.005  # of the characters are ſ, or of the words are spelt the old way, on an early page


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
        if len(chosen := keys_of(column)) > 1:
            disputed.append(position)
            support = {key: sum([c.confidence for c in column if c and c.key == key]) for key in chosen}
            keys.append(max(sorted(support), key=lambda key: round(support[key], 6)))
        else:
            keys += chosen
    rows = [
        [cell.key if cell else key for cell, key in zip(row, keys, strict=True)]
        for row in zip(*columns, strict=True)
    ]
    return LineView(columns, keys, disputed, rows)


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
        self.families = [voter.family if voter.family in families else OTHER for voter in voters]
        members = np.array(self.families, str)[:, None] == [*families, OTHER]
        self.family_shares = members / members.sum(axis=0).clip(1)  # by voter, then by family
        self.said = [Counter(chain(*(o.rows[at] for o in self.lines if o.rows))) for at in range(len(voters))]
        self.opposed: Counter[tuple[int, str, str]] = Counter()  # a voter, what it said, what another did
        self.contested: Counter[str] = Counter()
        self.lone_in_line = np.zeros((len(lines), len(voters)))  # the disputes in which a voter stands alone
        agreed = []
        for line, lone in zip(self.lines, self.lone_in_line, strict=True):
            marked = list(line.keys)
            for position in line.disputed:
                marked[position] = "\0"
                keys = {index: cell.key for index, cell in enumerate(line.columns[position]) if cell}
                self.contested.update(seen := set(keys.values()))
                for index, key in keys.items():
                    lone[index] += countOf(keys.values(), key) == 1
                    for other in seen - {key}:
                        self.opposed[index, key, other] += 1
            agreed.append("".join(marked))
        # Of the undisputed text: whether this printer sets a space after a comma, or this typist I for 1.
        text = shapes.EDGE.join(["", *agreed, ""])
        self.vocabulary = Counter(tokens(" ".join([word for word in text.split() if "\0" not in word])))
        self.letters, self.shapes = (
            Ngrams(count_ngrams(form, 3), 3) for form in (text, shapes.shape_of(text))
        )
        # For each voter: how much more of its text is no word, and how much more often it stands alone,
        # than the best voter; its mean doubt; and whether its confidences are all the same.
        aliens = np.array([*map(self._alien_share, range(len(voters)))])
        lone = self.lone_in_line.sum(axis=0) + 3
        self.aliens, self.lone = (np.log(each / each.min(initial=np.inf)) for each in (aliens, lone))
        self.doubts, self.unrated = np.reshape([*map(self._confidences, range(len(voters)))], (-1, 2)).T
        size, disputes = sum(len(o.keys) for o in self.lines), sum(len(o.disputed) for o in self.lines)
        self.is_early = self._is_early()
        # These are the same for every candidate and every word.
        self.features = {
            "page.disputes": math.log10((disputes + 1) / (size + 50)) + 1.5,
            "page.alien": math.log10(aliens.min(initial=1)) + 1,
            "language.no_list": lexicon.empty,
            "forms.early": self.is_early,
        }

    def _is_early(self) -> bool:
        """Whether u and v, and i and j, may stand for each other on this page."""
        columns = [column for line in self.lines for column in line.columns]
        long_s = [cell.text for column in columns for cell in column if cell].count("ſ")
        old = (count for token, count in self.vocabulary.items() if is_old_spelling(token, self.lexicon))
        return long_s > OLD_SHARE * len(columns) or sum(old) > OLD_SHARE * self.vocabulary.total()

    def _alien_share(self, index: int) -> float:
        text = " ".join(["".join(line.rows[index]) for line in self.lines if line.rows])
        judged = list(map(self.lexicon.judge, text.split()))
        return (sum([word.alien for word in judged]) + 10) / (sum([word.letters for word in judged]) + 100)

    def _confidences(self, index: int) -> tuple[float, bool]:
        cells = [column[index] for line in self.lines for column in line.columns[::3]]
        values = [cell.confidence for cell in cells if cell and len(cell.key) == 1]
        return doubt(np.array(values)).sum() / max(len(values), 1), len(set(values)) < 2

    def occurrences(self, text: str) -> int:
        """How often the rarest of its words stands undisputed on the page."""
        return min([self.vocabulary[token] for token in tokens(text)], default=0)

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
