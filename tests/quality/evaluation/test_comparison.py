import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from ocrfuse.formats import read
from ocrfuse.model import Box, Page
from ocrfuse.quality.evaluation import PROFILES, Counts, Verdict, compare
from ocrfuse.quality.evaluation.diffs import page_diff
from tests.quality.evaluation.pages import PROSE, line_of, page_of

RIGHT, WRONG, UNMATCHED = Verdict
STRICT = PROFILES["strict"]

profiles = st.sampled_from(list(PROFILES.values()))
any_lines = st.lists(st.text("abcé ſ-¬—«»!1\u0364\0", max_size=30) | st.text(max_size=12), max_size=6)
plain_lines = st.lists(st.text("abc .", max_size=30), max_size=8)


def counts(truth, output, profile=PROFILES["lenient"]):
    return compare(page_of(*truth), page_of(*output), profile).counts


def test_counts_are_edit_distances_on_grapheme_clusters():
    found = counts(["schoͤn und gut"], ["schan undgut"], STRICT)
    assert (found.character_errors, found.characters) == (2, 13)
    assert (found.word_errors, found.words, found.words_right) == (3, 3, 0)


def test_counts_pool_by_size():
    pooled = sum([counts(["abcd"], ["abcx"]), counts(["abcdef"], ["abcdef"])], Counts())
    assert (pooled.cer, pooled.wer) == (0.1, 0.5)
    assert Counts().cer is None


def test_misread_lines_in_another_order_cost_only_their_misreadings():
    found = counts(PROSE, [line.replace("b", "h") for line in reversed(PROSE)])
    assert found.character_errors == "".join(PROSE).count("b")
    assert found.character_errors_as_written > 100


def test_a_short_line_does_not_steal_from_a_long_one():
    truth = ["at 6", *PROSE, "the end"]
    output = ["the and", *(line.replace("o", "0") for line in reversed(PROSE)), "at 8"]
    assert counts(truth, output).character_errors == "".join(PROSE).count("o") + 2


def test_lines_cut_into_single_words_find_their_places():
    words = " ".join(PROSE).split()
    random.Random(1).shuffle(words)
    found = counts(PROSE, words)
    assert (found.character_errors, found.extra_characters) == (0, 0)


def test_a_line_that_matches_nothing_is_extra_and_a_lost_line_is_wrong():
    comparison = compare(page_of(*PROSE), page_of(*PROSE[:2], *PROSE[3:], "Scan 0042"))
    assert comparison.counts.character_errors == len(PROSE[2]) + 1
    assert comparison.extra_lines == ["Scan 0042"]
    assert comparison.verdicts[-3:] == [RIGHT, UNMATCHED, UNMATCHED]


def test_a_garbled_line_between_its_neighbours_is_wrong_and_not_extra():
    comparison = compare(page_of(*PROSE), page_of(*PROSE[3:], PROSE[0], "#" * 20 + " " + "%" * 18, PROSE[2]))
    assert comparison.extra_lines == []
    assert comparison.verdicts.count(WRONG) == 2


def test_lines_merged_across_columns_are_not_forgiven():
    merged = [f"{left} {right}" for left, right in zip(PROSE[:3], PROSE[3:], strict=True)]
    assert counts(PROSE, merged).cer > 0.3


def test_a_shuffled_page_of_500_lines_costs_little_more_than_its_misreadings():
    chance = random.Random(2)
    vocabulary = " ".join(PROSE).split()
    truth = [" ".join(chance.choices(vocabulary, k=chance.choice([1, 2, 8, 8, 8]))) for _ in range(500)]
    output = ["".join("#" if chance.random() < 0.04 else c for c in line) for line in truth]
    chance.shuffle(output)
    found = counts(truth, output, STRICT)
    # With so few distinct words, some short lines fit several places equally well.
    assert found.character_errors == pytest.approx("".join(output).count("#"), rel=0.1)


def test_broken_words_are_joined_for_a_truth_in_paragraphs():
    truth = ["A remarkable and well-known ferry—the last—sank."]
    assert counts(truth, ["A remark-", "able and well-", "known ferry—", "the last—sank."]).cer == 0


def test_hyphens_count_where_the_truth_keeps_its_lines():
    assert counts(["a remark-", "able ferry"], ["a remark", "able ferry"]).character_errors == 1
    printed = [line_of(text, Box(0, 0, 9, 9)) for text in ("a remark", "able ferry")]
    assert counts(printed, ["a remark-", "able ferry"]).word_errors == 1


@pytest.mark.parametrize(
    ("truth", "output", "verdicts"),
    [
        ("the old ferry sank", ["the o1d ferry sank"], [RIGHT, WRONG, RIGHT, RIGHT]),
        ("the old ferry sank", ["the old fer ry sank"], [RIGHT, RIGHT, WRONG, WRONG, RIGHT]),
        ("the old ferry sank", ["the ferry sank"], [RIGHT, RIGHT, RIGHT]),
        ("the old ferry sank", ["the old | ferry sank"], [RIGHT, RIGHT, WRONG, RIGHT, RIGHT]),
        ("the ferry sank?", ["the ferry sank !"], [RIGHT, RIGHT, RIGHT, WRONG]),
        ("a remarkable ferry", ["a remark-", "ahle ferry"], [RIGHT, RIGHT, WRONG, RIGHT]),
        ("the old ferry sank", ["the _ old ferry sank"], [RIGHT, UNMATCHED, RIGHT, RIGHT, RIGHT]),
        ("the old ferry sank", ["the old ferry sank p 4 b"], [RIGHT] * 4 + [UNMATCHED] * 3),
    ],
)
def test_verdicts(truth, output, verdicts):
    assert compare(page_of(truth), page_of(*output)).verdicts == verdicts


def test_blank_pages():
    assert compare(page_of(*PROSE), Page()).counts.cer == 1
    assert compare(Page(), page_of("speck")).counts.extra_characters == 5


@given(any_lines, profiles)
def test_a_page_equals_itself(lines, profile):
    comparison = compare(page_of(*lines), page_of(*lines), profile)
    assert comparison.counts.character_errors == comparison.counts.word_errors_as_written == 0
    assert WRONG not in comparison.verdicts


@given(plain_lines, st.randoms())
def test_the_order_of_lines_is_forgiven(lines, chance):
    found = counts(lines, chance.sample(lines, len(lines)))
    assert (found.character_errors, found.word_errors, found.extra_characters) == (0, 0, 0)


@given(plain_lines, plain_lines)
def test_as_written_is_the_plain_edit_distance(truth, output):
    expected, found = " ".join(truth).split(), " ".join(output).split()
    result = counts(truth, output, STRICT)
    assert result.character_errors_as_written == Levenshtein.distance(" ".join(expected), " ".join(found))
    assert result.word_errors_as_written == Levenshtein.distance(expected, found)


@given(any_lines, any_lines, profiles)
def test_any_comparison_is_consistent(truth, output, profile):
    page = page_of(*output)
    comparison = compare(page_of(*truth), page, profile)
    found = comparison.counts
    assert sum(edit.errors for edit in comparison.edits) == found.character_errors
    assert found.character_errors <= found.character_errors_as_written
    assert len(comparison.verdicts) == len(page.words)
    taken = [i for span in comparison.places if span for i in range(*span)]
    assert len(taken) == len(set(taken))
    assert set(taken) <= set(range(found.characters))


@given(plain_lines.filter(lambda lines: "".join(lines).strip()), plain_lines)
def test_a_diff_spells_both_texts(truth, output):
    comparison = compare(page_of(*truth), page_of(*output), STRICT)
    lines = page_diff(comparison).lines
    assert " ".join(line.truth for line in lines) == comparison.truth.text
    for pieces in ([p for line in lines for p in line.characters], [p for line in lines for p in line.words]):
        assert "".join(p.output for p in pieces).replace(" ", "") == comparison.output.text.replace(" ", "")


def test_a_real_newspaper_read_from_its_last_line_to_its_first(shared):
    truth, output = (
        read(shared / f"corpus/test/de-news/nzz_18550817.{kind}.xml") for kind in ("gt", "abbyy")
    )
    forwards = compare(truth.pages[0], output.pages[0]).counts
    backwards = compare(truth.pages[0], page_of(*reversed(output.pages[0].lines))).counts
    assert 0.02 < forwards.cer < 0.025
    assert backwards.cer == pytest.approx(forwards.cer, abs=0.001)
