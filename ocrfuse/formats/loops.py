"""Cuts the loops out of a text: a model that loses its place repeats itself until it is stopped."""

import re

import numpy as np

MAX_REPEATS = 50  # no page has anything so often in a row
MAX_PERIOD = 400  # words
KEPT_WORDS = 50  # of a loop, or one turn if that is longer: a column of ditto marks starts like a loop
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
    words = _WORD.findall(text)
    numbers: dict[str, int] = {}
    codes = np.array([numbers.setdefault(word.strip(), len(numbers)) for word in words], np.int32)
    places = np.arange(len(words))
    for period in range(1, MAX_PERIOD + 1):
        if len(codes) <= MAX_REPEATS * period:
            break
        same = codes[period:] == codes[:-period]
        if np.count_nonzero(same) < MAX_REPEATS * period:
            continue
        runs = np.flatnonzero(np.diff(same, prepend=False, append=False)).reshape(-1, 2)
        kept = np.ones(len(codes), bool)
        for start, end in runs[runs[:, 1] - runs[:, 0] >= MAX_REPEATS * period].tolist():
            turn = "".join(words[place] for place in places[start : start + period])
            # Empty cells and leader dots do come in long rows.
            if any(map(str.isalnum, turn)) or end - start > KEPT_WORDS * MAX_PERIOD:
                cut(turn, (end - start) // period + 1)
                kept[start + max(KEPT_WORDS // period, 1) * period : end + period] = False
        codes, places = codes[kept], places[kept]
    return "".join(words[place] for place in places.tolist()), loops
