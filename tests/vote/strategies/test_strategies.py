"""The examples are those of Belaïd and others, table 2."""

import pytest

from ocrfuse.vote.base import Ballot, winner
from ocrfuse.vote.strategies.classical import TRUST, Average, Bayes, Borda, DempsterShafer, Majority

ROWS = [(0.3, 0.1, 0.4, 0.2), (0.3, 0.5, 0.1, 0.2), (0.08, 0.1, 0.3, 0.5), (0.02, 0.04, 0.1, 0.8)]
PROBABILITIES = [
    Ballot(dict(sorted(zip(["4", "9", "17", "21"], row, strict=True), key=lambda c: -c[1]))) for row in ROWS
]


def test_majority():
    ballots = [Ballot({vote: 1.0}) for vote in ["17", "4", "17", "21"]]
    assert Majority().score(ballots) == {"4": 1, "17": 2, "21": 1}
    assert winner(Majority().score(ballots), ballots) == "17"


def test_borda():
    rankings = ["17 4 21 9", "4 21 17 9", "17 21 9 4", "21 17 9 4"]
    ballots = [Ballot(dict.fromkeys(ranking.split(), 0.25)) for ranking in rankings]
    assert Borda().score(ballots) == {"17": 9, "21": 8, "4": 5, "9": 2}


def test_averages():
    # Of the four that the paper prints, only the first is right.
    assert Average().score(PROBABILITIES) == pytest.approx({"4": 0.175, "9": 0.185, "17": 0.225, "21": 0.425})


@pytest.mark.parametrize("strategy", [Average, Bayes, DempsterShafer])
def test_the_probability_rows_elect_21(strategy):
    assert winner(strategy().score(PROBABILITIES), PROBABILITIES) == "21"


def test_dempsters_rule_against_a_sum_by_hand():
    scores = DempsterShafer().score([Ballot({"a": 0.6}), Ballot({"a": 0.2, "b": 0.7})])
    a1, a2, b2 = 0.6 * TRUST, 0.2 * TRUST, 0.7 * TRUST
    assert scores == pytest.approx({"a": a1 * a2 + a1 * (1 - a2 - b2) + (1 - a1) * a2, "b": (1 - a1) * b2})


@pytest.mark.parametrize("strategy", [Borda, Average, Bayes, DempsterShafer])
def test_everyones_second_choice_can_win(strategy):
    ballots = [Ballot({first: 0.5, "e": 0.45}) for first in "cos"]
    assert winner(strategy().score(ballots), ballots) == "e"
