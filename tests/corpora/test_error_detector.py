import random

import numpy as np
import pytest

from corpora.train.error_detector.corruption import Corrupter, learn_confusions, look_alikes
from corpora.train.error_detector.labels import score, wrong_tokens


@pytest.mark.parametrize(
    ("reading", "wrong"),
    [
        ("a fine day, sir", []),
        ("a fine day. sir", ["day."]),
        ("a fi ne day, sir", ["fi", "ne"]),
        ("afine day, sir", ["afine"]),
        ("a fine * day, sir", ["*"]),
        ("a day, sir", []),
    ],
)
def test_token_labels(reading, wrong):
    tokens = np.array(reading.split())
    assert list(tokens[wrong_tokens(reading.split(), ["a", "fine", "day,", "sir"])]) == wrong


def test_score():
    assert score(np.array([1, 1, 1, 1, 0], bool), np.array([1, 0, 0, 0, 0], bool)) == (0.25, 1, 0.4)


@pytest.mark.parametrize(
    ("read", "true", "word", "misread"),
    [
        ("a rnan", "a man", "time ", "tirne "),
        ("ofit", "of it", "to ", "to"),
        ("ab out", "about", "cabs ", "cab s "),
    ],
)
def test_learned_confusions_include_splits_and_merges(read, true, word, misread):
    assert Corrupter(learn_confusions([(read, true)])).misread(random.Random(0), word) == misread


def test_look_alikes():
    assert look_alikes()["rn"] == {"m": 1}
