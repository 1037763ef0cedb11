import json
import random
from dataclasses import replace

import numpy as np
import pytest

from ocrfuse.align.columns import to_columns
from ocrfuse.model import Line
from ocrfuse.model.errors import InputError
from ocrfuse.quality.confidences import auroc, calibration_error
from ocrfuse.training.calibration.examples import TrainingExample, label
from ocrfuse.training.calibration.fitting import count_precision, fit_profile
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned import dispute_rows, word_rows
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import FEATURES, VERSION, load_profile, shipped_profile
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
        ({"version": 3}, "newer"),
        ({"version": 1}, "damaged"),
        ({"format": "x"}, "not a profile"),
        ({"rater": {"hidden": [[[1]]]}}, "damaged"),
    ],
)
def test_a_bad_profile_is_refused_by_name(tmp_path, change, cause):
    (tmp_path / "p.json").write_text(json.dumps(json.loads(shipped_profile().as_json()) | change))
    with pytest.raises(InputError, match=f"p.json.*{cause}"):
        load_profile(tmp_path / "p.json")


def test_the_features_are_those_of_the_profiles_version():
    """Users' profiles hold weights for exactly these; other features need a new version."""
    assert FEATURES[VERSION] == (sum(dispute_rows.KINDS.values()), sum(word_rows.KINDS.values()))


def test_a_profile_of_version_1_gives_the_scores_that_it_gave(tmp_path):
    shipped = shipped_profile()
    chooser, rater = (
        replace(scorer, hidden=scorer.hidden[:, :size], direct=scorer.direct[:, :size])
        for scorer, size in ((shipped.chooser, 75), (shipped.rater, 48))
    )
    stored = json.loads(replace(shipped, chooser=chooser, rater=rater).as_json()) | {"version": 1}
    (tmp_path / "p.json").write_text(json.dumps(stored))
    loaded = load_profile(tmp_path / "p.json")
    for old, new in ((chooser, loaded.chooser), (rater, loaded.rater)):
        rows = np.random.default_rng(0).random((5, new.hidden.shape[1]), dtype=np.float32)
        assert new(rows) == pytest.approx(old(rows[:, : old.hidden.shape[1]]), abs=1e-4)


def test_a_released_profile_still_outvotes_each_engines_errors(shared):
    vote = PageVote(Auto(), Lexicon(["fr"]), load_profile(shared / "released/880f0fa/house.json"))
    texts = ["le chal noir dort", "le chat uoir dort", "le chat noir dorl"]
    (words,) = vote.decide([to_columns(list(map(reading, texts)))], VOTERS)
    assert Line(words).text == "le chat noir dort"


def test_a_profile_that_names_no_families_has_those_of_release_0_1(tmp_path):
    stored = json.loads(shipped_profile().as_json())
    del stored["families"]
    (tmp_path / "p.json").write_text(json.dumps(stored))
    assert load_profile(tmp_path / "p.json").families == ["tesseract", "rapidocr", "crnn"]


def test_measures():
    assert auroc([0.9, 0.8, 0.8, 0.1], [True, True, False, False]) == 0.875
    assert calibration_error([0.95, 0.95, 0.25, 0.25], [1, 1, 1, 0]) == pytest.approx(0.15)
