"""Cuts the loops out of a text: a model that loses its place repeats itself until it is stopped."""

import re
from collections.abc import Callable

import numpy as np

MAX_REPEATS = 50  # no page has anything so often in a row
MAX_PERIOD = 400  # words
KEPT_WORDS = 50  # of a loop, or one turn if that is longer: a column of ditto marks starts like a loop
MAX_RUN = 20_000  # words; no page has so many in rows that are all alike
KEPT_COUNTING = 5000  # words of a loop that counts, which may begin as a real table
_FIGURES = re.compile(r"\d+")
_LONG_WORD = re.compile(r"(?<!\S)\S{1000,}")
_LOOP_IN_WORD = re.compile(rf"(.{{1,40}}?)\1{{{MAX_REPEATS},}}+")
_WORD = re.compile(r"\s*+\S+|\s+")


def without_loops(text: str) -> tuple[str, list[str]]:
    """The text, and a description of each loop. It takes a second or two for a million words."""
    loops: list[str] = []

    def cut(turn: str, repeats: int) -> str:
        if any(map(str.isalnum, turn)):
            loops.append(f"{' '.join(turn.split())} ({repeats:,} times)")
        return turn

    text = _LONG_WORD.sub(
        lambda word: _LOOP_IN_WORD.sub(lambda m: cut(m[1], len(m[0]) // len(m[1])), word[0]), text
    )
    words = _without_runs(_WORD.findall(text), cut, is_counting=False)
    if len(words) > MAX_RUN:
        words = _without_runs(words, cut, is_counting=True)
    return "".join(words), loops


def _without_runs(words: list[str], cut: Callable[[str, int], str], *, is_counting: bool) -> list[str]:
    """A loop that `is_counting` has other figures at each turn. So has a table, which is far shorter."""
    numbers: dict[str, int] = {}
    keys = (_FIGURES.sub("0", word) for word in words) if is_counting else words
    codes = np.array([numbers.setdefault(key.strip(), len(numbers)) for key in keys], np.int32)
    places = np.arange(len(words))
    for period in range(1, MAX_PERIOD + 1):
        least = MAX_RUN if is_counting else MAX_REPEATS * period
        if len(codes) <= least:
            break
        same = codes[period:] == codes[:-period]
        if np.count_nonzero(same) < least:
            continue
        runs = np.flatnonzero(np.diff(same, prepend=False, append=False)).reshape(-1, 2)
        kept = np.ones(len(codes), bool)
        for start, end in runs[runs[:, 1] - runs[:, 0] >= least].tolist():
            turn = "".join(words[place] for place in places[start : start + period])
            # Empty cells and leader dots do come in long rows.
            if any(map(str.isalnum, turn)) or end - start > MAX_RUN:
                cut(turn, (end - start) // period + 1)
                count = KEPT_COUNTING if is_counting else KEPT_WORDS
                kept[start + max(count // period, 1) * period : end + period] = False
        codes, places = codes[kept], places[kept]
    return [words[place] for place in places.tolist()]
