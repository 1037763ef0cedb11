import random
from dataclasses import replace

import pytest

from ocrfuse.align.columns import to_columns
from ocrfuse.model import Line
from ocrfuse.quality.confidences import auroc, calibration_error
from ocrfuse.training.calibration.examples import TrainingExample, label
from ocrfuse.training.calibration.fitting import count_precision, fit_profile
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import load_profile, shipped_profile
from ocrfuse.vote.page import PageVote
from ocrfuse.vote.strategies.auto import Auto
from tests.readings import reading

VOTERS = [Voter("good"), Voter("bad"), Voter("worse")]


def example(seed):
    """Two engines both read half of the 3s as 8, and outvote the third."""
    rng = random.Random(seed)
    truths = [" ".join(str(rng.randrange(100, 999)) for _ in range(6)) for _ in range(12)]
    misread = ["".join("8" if c == "3" and rng.random() < 0.5 else c for c in truth) for truth in truths]
    texts = [[truth, wrong, wrong] for truth, wrong in zip(truths, misread, strict=True)]
    return TrainingExample(
        str(seed),
        [to_columns([reading(text, None) for text in line]) for line in texts],
        truths,
        VOTERS,
        Lexicon([]),
    )


def wrong_lines(profile, page):
    voted = PageVote(Auto(), page.lexicon, profile).decide(page.lines, page.voters)
    return sum(Line(words).text != truth for words, truth in zip(voted, page.truths, strict=True))


def test_a_fitted_profile_learns_who_errs_together_and_survives_its_file(tmp_path):
    fitted = fit_profile(
        [label(example(seed), shipped_profile().families) for seed in range(6)], shipped_profile()
    )
    (tmp_path / "profile").write_bytes(fitted.as_json())
    assert wrong_lines(shipped_profile(), example(99)) > 2
    assert wrong_lines(load_profile(tmp_path / "profile"), example(99)) == 0


def test_a_profile_can_be_fitted_from_nothing():
    fitted = fit_profile([label(example(seed), shipped_profile().families) for seed in range(6)])
    assert wrong_lines(fitted, example(99)) == 0


def test_an_engine_without_confidences_gets_them_from_its_confusions():
    profile = replace(shipped_profile(), precision=count_precision([example(0)], ["bad"]))
    eight, one = PageVote(Auto(), Lexicon([]), profile).rated(reading("81", None), Voter("bad"))
    assert eight.confidence < 0.8
    assert one.confidence > 0.95


def test_measures():
    assert auroc([0.9, 0.8, 0.8, 0.1], [True, True, False, False]) == 0.875
    assert calibration_error([0.95, 0.95, 0.25, 0.25], [1, 1, 1, 0]) == pytest.approx(0.15)
