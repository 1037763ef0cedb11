from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance.Levenshtein import distance

from ocrfuse.align.star import align, centre_of

texts = st.lists(st.text("abc ", max_size=12), min_size=1, max_size=6)


def spelt(sequences):
    return [
        [None if at is None else s[at] for at, s in zip(column, sequences, strict=True)]
        for column in align(sequences)
    ]


def test_the_papers_centre_string():
    assert centre_of(["Cette chaîne", "Ces chaînes", "Ce Chêne"]) == 1


def test_what_two_readings_insert_shares_columns():
    assert ["x", "x", None, None, None] in spelt(["abxcd", "abyxcd", "abcd", "abcd", "abcd"])


@given(texts)
def test_every_symbol_stands_once_and_in_order(sequences):
    columns = align(sequences)
    for index, sequence in enumerate(sequences):
        assert [column[index] for column in columns if column[index] is not None] == list(
            range(len(sequence))
        )
    assert all(set(column) != {None} for column in columns)


@given(texts)
def test_each_reading_is_aligned_to_the_centre_at_least_cost(sequences):
    sequences = [sequence for sequence in sequences if sequence] or ["a"]
    centre, columns = centre_of(sequences), spelt(sequences)
    for index, sequence in enumerate(sequences):
        assert sum(column[index] != column[centre] for column in columns) == distance(
            sequence, sequences[centre]
        )


@given(texts)
def test_the_order_of_the_readings_does_not_matter(sequences):
    assert spelt(sequences) == [column[::-1] for column in spelt(sequences[::-1])]
