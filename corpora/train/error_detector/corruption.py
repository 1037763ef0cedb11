"""Misreads clean text: as the engines did on the held-out pages, and as older engines are known to."""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import accumulate, pairwise
from pathlib import Path

from rapidfuzz.distance import Levenshtein

Confusions = Mapping[str, Mapping[str, float]]  # for a true string, the chance of each misreading

_SPECKS = ".,'-.,'-*^~\"•■|:;!_/<>il1«»"
_LONG_S = re.compile(r"s(?=[a-zé])")
_LONGEST_CONFUSION = 3


def learn_confusions(lines: Iterable[tuple[str, str]]) -> Confusions:
    """From pairs of reading and truth. An insertion is counted with the true character before it."""
    seen: Counter[str] = Counter()
    slips: dict[str, Counter[str]] = defaultdict(Counter)
    for read, true in lines:
        read, true = f" {read}", f" {true}"
        seen.update(true)
        seen.update(map(str.__add__, true, true[1:]))
        blocks = Levenshtein.editops(true, read).as_matching_blocks()
        for before, after in pairwise(blocks):
            back = before.a + before.size == after.a
            meant = true[before.a + before.size - back : after.a]
            got = read[before.b + before.size - back : after.b]
            if meant != got and len(meant) <= 2 and len(got) <= _LONGEST_CONFUSION:
                slips[meant][got] += 1
    # The power keeps one engine's commonest error from crowding out the rest.
    return {
        meant: {got: count**0.8 / (seen[meant] + 300) for got, count in counts.items()}
        for meant, counts in slips.items()
    }


def look_alikes() -> Confusions:
    """Most libraries' OCR is by such engines, and the held-out pages were read by none."""
    confusions = {}
    for line in Path(__file__).with_name("look_alikes.txt").read_text(encoding="utf-8").splitlines()[1:]:
        meant, *slips = line.split()
        confusions[meant] = {slip: slips.count(slip) / len(slips) for slip in slips}
    return confusions


class Corrupter:
    def __init__(self, confusions: Confusions) -> None:
        self._slips = {
            meant: (list(slips), list(accumulate(slips.values()))) for meant, slips in confusions.items()
        }

    def misread(self, rng: random.Random, word: str) -> str:
        """One error in a word that ends with its space, which may be lost."""
        spans = [
            (at, meant)
            for at in range(len(word))
            for meant in dict.fromkeys((word[at], word[at : at + 2]))
            if meant in self._slips
        ]
        if not spans:
            return word
        ((at, meant),) = rng.choices(spans, [self._slips[meant][1][-1] for _, meant in spans])
        slips, weights = self._slips[meant]
        return word[:at] + rng.choices(slips, cum_weights=weights)[0] + word[at + len(meant) :]


def corrupt(rng: random.Random, words: list[str], engines: Corrupter, shapes: Corrupter) -> list[str]:
    """One page, with its own error rate and its own mix of errors."""
    rate = 0.008 * 30 ** rng.random()
    slips = [engines.misread, shapes.misread, _speck, _split, _merge, _lose, _replace]
    weights = [usual * rng.expovariate(1) for usual in (6, 9, 1.5, 1.5, 1, 1, 0.7)]
    long_s = rng.uniform(0.3, 1) if rng.random() < 0.1 else 0
    pieces, smudged = [], False
    for word in words:
        piece = f"{word} "
        if long_s and rng.random() < long_s:
            piece = _LONG_S.sub(lambda _: rng.choice("fffffffffl"), piece)
        # Errors come in bursts, and long words collect more of them.
        chance = rate * (0.4 + 0.12 * len(word)) + 0.1 * smudged
        smudged = False
        while piece and rng.random() < chance:
            piece, smudged, chance = rng.choices(slips, weights)[0](rng, piece), True, 0.25
        pieces.append(piece)
    return "".join(pieces).split()


def _speck(rng: random.Random, word: str) -> str:
    at = rng.choice([0, len(word) - 1, rng.randrange(len(word))])
    speck = rng.choice(_SPECKS)
    return f"{word}{speck} " if rng.random() < 0.3 else word[:at] + speck + word[at:]


def _split(rng: random.Random, word: str) -> str:
    """By a stray space, or by the trace of a line's end."""
    if len(word) < 5:
        return word
    at = rng.randint(2, len(word) - 3)
    return word[:at] + rng.choice([" ", " ", "-", "- "]) + word[at:]


def _merge(rng: random.Random, word: str) -> str:
    return word.rstrip() + rng.choice(["", "", "", "", ".", "-", "'"])


def _lose(rng: random.Random, word: str) -> str:
    at = rng.randrange(len(word))
    return word[:at] + word[at + 1 :]


def _replace(rng: random.Random, word: str) -> str:
    at = rng.randrange(len(word))
    return word[:at] + rng.choice("abcdefghijlmnopqrstuvxyIJMSU" + _SPECKS) + word[at + 1 :]
