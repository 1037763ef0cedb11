"""A strategy that is given the whole page."""

from collections import Counter

import pytest

from ocrfuse.model import Line
from ocrfuse.model.errors import EngineError
from ocrfuse.plugin import Strategy
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import shipped_profile
from ocrfuse.vote.page import PageVote
from tests.readings import reading

VOTERS = [Voter("a"), Voter("b"), Voter("c")]
LINES = [["the cat", "the cot", "the cat"], ["a dog", "a dog", "a dig"], ["in 1815", "in 1875", "in 1875"]]


def decide(strategy):
    vote = PageVote(strategy, Lexicon(["en"]), shipped_profile())
    return vote.decide([vote.align(list(map(reading, line)), VOTERS) for line in LINES], VOTERS)


class FollowTheBest(Strategy):
    """Believes the engine that stands alone least often on the page's lines of words."""

    name = "follow"

    def decide_page(self, page):
        assert page.languages == ("en",)
        said = [[{b.voter: next(iter(b.choices)) for b in p.ballots} for p in line] for line in page.lines]
        alone = Counter(
            voter
            for line in said[:2]
            for texts in line
            for voter, text in texts.items()
            if list(texts.values()).count(text) == 1
        )
        best = min("abc", key=alone.__getitem__)
        return [[texts[best] for texts in line] for line in said]


def test_other_lines_can_settle_a_dispute():
    assert [Line(words).text for words in decide(FollowTheBest())] == ["the cat", "a dog", "in 1815"]


def test_what_the_engines_agree_on_stands():
    class Shout(Strategy):
        def decide_page(self, page):
            return [[next(iter(p.probabilities)).upper() for p in line] for line in page.lines]

    assert Line(decide(Shout())[0]).text in ("the cAt", "the cOt")


def test_an_answer_of_the_wrong_shape_names_the_strategy():
    class Short(Strategy):
        name = "short"

        def decide_page(self, page):
            return [["x"] for _ in page.lines]

    with pytest.raises(EngineError, match="the strategy short"):
        decide(Short())
