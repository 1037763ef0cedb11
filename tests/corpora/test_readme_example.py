import pytest

from corpora.readme_example import table_of

TRUTH = "the fog came down"


def test_wrong_words_are_bold_and_stay_text():
    table = table_of(TRUTH, TRUTH, {"one": "the f|g came down", "other": "the fog carne down"})
    assert "| one | the **f\\|g** came down |\n| other | the fog **carne** down |\n" in table


@pytest.mark.parametrize(
    ("voted", "other"), [("the fog carne down", "tho fog came down"), (TRUTH, TRUTH), (TRUTH, "")]
)
def test_a_wrong_vote_or_an_engine_that_is_right_or_silent_makes_no_example(voted, other):
    assert table_of(TRUTH, voted, {"one": "the fog carne down", "other": other}) is None
