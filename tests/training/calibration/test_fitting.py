import json
import random
from dataclasses import replace

import numpy as np
import pytest

from ocrfuse.align.columns import to_columns
from ocrfuse.model import Line
from ocrfuse.model.errors import InputError
from ocrfuse.quality.confidences import auroc, calibration_error
from ocrfuse.training.calibration.examples import TrainingExample
from ocrfuse.training.calibration.fitting import count_precision, fit_profile, label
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


def test_an_engine_without_confidences_gets_them_from_its_confusions():
    profile = replace(shipped_profile(), precision=count_precision([example(0)], ["bad"]))
    eight, one = PageVote(Auto(), Lexicon([]), profile).rated(reading("81", None), Voter("bad"))
    assert eight.confidence < 0.8
    assert one.confidence > 0.95


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_profile_saved_again_by_an_editor_loads(tmp_path, encoding):
    (tmp_path / "p").write_text(shipped_profile().as_json().decode(), encoding=encoding)
    assert np.array_equal(load_profile(tmp_path / "p").chooser.hidden, shipped_profile().chooser.hidden)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "newer"),
        ({"format": "x"}, "not a profile"),
        ({"rater": {"hidden": [[[1]]]}}, "damaged"),
    ],
)
def test_a_bad_profile_is_refused_by_name(tmp_path, change, cause):
    (tmp_path / "p.json").write_text(json.dumps(json.loads(shipped_profile().as_json()) | change))
    with pytest.raises(InputError, match=f"p.json.*{cause}"):
        load_profile(tmp_path / "p.json")


def test_the_shipped_networks_take_the_features_of_profile_version_1():
    """Users' profiles hold weights for exactly these; other features need a new version and a migration."""
    assert shipped_profile().chooser.hidden.shape[1] == 75
    assert shipped_profile().rater.hidden.shape[1] == 48


def test_a_profile_that_names_no_families_has_those_of_release_0_1(tmp_path):
    stored = json.loads(shipped_profile().as_json())
    del stored["families"]
    (tmp_path / "p.json").write_text(json.dumps(stored))
    assert load_profile(tmp_path / "p.json").families == ["tesseract", "rapidocr", "crnn"]


def test_measures():
    assert auroc([0.9, 0.8, 0.8, 0.1], [True, True, False, False]) == 0.875
    assert calibration_error([0.95, 0.95, 0.25, 0.25], [1, 1, 1, 0]) == pytest.approx(0.15)
