import random

from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.layout.matching.by_geometry import match_by_geometry
from tests.layout.matching.layouts import joined, matched_texts, prose, two_columns


@given(st.integers(0, 1000))
def test_words_find_their_lines_across_splits_merges_and_any_order(seed):
    rng, texts = random.Random(seed), prose(seed)
    lines, sources = two_columns(texts), []
    for left, right in zip(lines[:6], lines[6:], strict=True):
        row = left.words + right.words
        cuts = [0, *sorted(rng.sample(range(1, 10), rng.randint(0, 3))), 10]
        sources += [joined(row[a:b]) for a, b in zip(cuts, cuts[1:], strict=False)]  # noqa: RUF007
    rng.shuffle(sources)
    match = match_by_geometry(lines, sources)
    assert (matched_texts(match), match.left_over) == (texts, [])
