import json
from dataclasses import replace

import cv2
import numpy as np
import pytest

from ocrfuse.align.columns import to_columns
from ocrfuse.ink.line import LineInk
from ocrfuse.model import Box, Line
from ocrfuse.model.errors import InputError
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.disputes import find_disputes
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.page_statistics import PageStatistics
from ocrfuse.vote.learned.profile import known_features, load_profile, shipped_profile
from ocrfuse.vote.page import PageVote
from ocrfuse.vote.strategies.auto import Auto
from tests.readings import reading

ASCII = frozenset(map(chr, range(32, 127)))
VOTERS = [Voter("a", "tesseract"), Voter("b", "rapidocr"), Voter("c", "crnn", alphabet=ASCII), Voter("d")]
LINES = [
    [
        "The café sold 10 cakes,",
        "The cafe sold lO cakes,",
        "The cafe so ld 10 cakes.",
        "Tbe café sold 10 cakes,",
    ],
    [
        "and the modern one more",
        "and tbe modem one more",
        "and the modern onemore",
        "anD the modern one rnore",
    ],
]
# By version: the inputs of the two networks, and the confidences that release 0.3 gave under `by_position`.
RELEASED = {
    1: ((75, 48), [0.4391, 0.4322, 0.3657, 0.3254, 0.22, 0.5778, 0.336, 0.4159, 0.4004, 0.4982, 0.5138]),
    2: ((108, 64), [0.497, 0.4631, 0.3625, 0.3223, 0.2461, 0.4572, 0.3654, 0.4513, 0.4303, 0.4857]),
}


def drawn_page():
    """The columns of `LINES`, and their images, in which each character is a bar as tall as its code says."""
    columns, images = [], []
    for texts in LINES:
        readings = [reading(text, 0.99 - at / 10, {at: (0.5, {"x": 0.3})}) for at, text in enumerate(texts)]
        for glyphs in readings:
            for at, glyph in enumerate(glyphs):
                glyph.box = Box(20 * at + 10, 0, 20 * at + 24, 64)
        pixels = np.full((64, 520), 255, np.uint8)
        for at, character in enumerate(texts[0]):
            if character != " ":
                cv2.rectangle(pixels, (20 * at + 10, 10 + ord(character) % 20), (20 * at + 24, 46), 0, -1)
        columns.append(to_columns(readings))
        images.append(LineInk(pixels))
    return columns, VOTERS, images


def by_position(inputs):
    """A network as versions 1 and 2 stored it, in which every input has weights of its own."""
    shapes = {"hidden": (1, inputs, 4), "bias": (1, 1, 4), "output": (1, 4, 1), "direct": (1, inputs, 1)}
    return {
        name: (np.sin(np.arange(np.prod(shape)) ** 2).reshape(shape) / 4).tolist()
        for name, shape in shapes.items()
    }


def old_profile(version):
    chooser, rater = map(by_position, RELEASED[version][0])
    tables = {"confusions": {"crnn": {"e\té": [9, 10]}}, "shapes": {"": 9, "a": 5}, "precision": {}}
    return {
        "format": "ocrfuse-profile",
        "version": version,
        "about": {},
        "chooser": chooser,
        "rater": rater,
    } | tables


def loaded(tmp_path, stored):
    (tmp_path / "p.json").write_text(json.dumps(stored))
    return load_profile(tmp_path / "p.json")


def confidences(profile):
    lines = PageVote(Auto(), Lexicon(["en"]), profile).decide(*drawn_page())
    return [word.confidence for words in lines for word in words]


@pytest.mark.parametrize("version", RELEASED)
def test_an_older_profile_votes_as_it_did_and_is_saved_with_its_features_named(tmp_path, version):
    profile = loaded(tmp_path, old_profile(version))
    assert confidences(profile) == pytest.approx(RELEASED[version][1], abs=2e-4)
    saved = json.loads(profile.as_json())
    assert (saved["version"], saved["chooser"]["features"][0]) == (3, "votes.share")
    assert confidences(loaded(tmp_path, saved)) == pytest.approx(RELEASED[version][1], abs=1e-3)


def test_a_profile_that_names_no_families_has_those_of_release_0_1(tmp_path):
    assert loaded(tmp_path, old_profile(1)).families == ["tesseract", "rapidocr", "crnn"]


@pytest.mark.parametrize("release", ["880f0fa", "2a1f897"])
def test_a_released_profile_still_outvotes_each_engines_errors(shared, release):
    vote = PageVote(Auto(), Lexicon(["fr"]), load_profile(shared / "released" / release / "house.json"))
    texts = ["le chal noir dort", "le chat uoir dort", "le chat noir dorl"]
    (words,) = vote.decide([to_columns(list(map(reading, texts)))], [Voter(name) for name in "abc"])
    assert Line(words).text == "le chat noir dort"


def test_the_order_of_the_features_does_not_matter():
    shipped = shipped_profile()
    chooser, rater = (
        replace(own, features=own.features[::-1], hidden=own.hidden[:, ::-1], direct=own.direct[:, ::-1])
        for own in (shipped.chooser, shipped.rater)
    )
    backwards = replace(shipped, chooser=chooser, rater=rater)
    assert confidences(backwards) == pytest.approx(confidences(shipped), abs=2e-4)


def test_the_features_that_are_computed_are_those_that_are_listed_and_shipped():
    """A feature that a page lacks counts as zero, so a misspelt name would otherwise go unnoticed."""
    shipped, (columns, voters, images) = shipped_profile(), drawn_page()
    vote = PageVote(Auto(), Lexicon(["en"]), shipped)
    statistics = PageStatistics(columns, voters, vote.lexicon, shipped.families)
    evidence = vote.examine(statistics, find_disputes(statistics), images)
    for network, features in ("chooser", evidence.features), ("rater", vote.words_and_features(evidence)[1]):
        assert sorted(features) == sorted(known_features(network))
        assert sorted(features) == sorted(getattr(shipped, network).features)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_profile_saved_again_by_an_editor_loads(tmp_path, encoding):
    (tmp_path / "p").write_text(shipped_profile().as_json().decode(), encoding=encoding)
    assert np.array_equal(load_profile(tmp_path / "p").chooser.hidden, shipped_profile().chooser.hidden)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 4}, "newer"),
        ({"version": 2}, "damaged"),
        ({"version": "3"}, "damaged"),
        ({"format": "x"}, "not a profile"),
        ({"rater": {"hidden": [[[1]]]}}, "damaged"),
        ({"rater": by_position(1) | {"features": ["votes.unheard_of"]}}, "'votes.unheard_of' of a newer"),
        ({"rater": by_position(2) | {"features": ["votes.share"]}}, "damaged"),
        ({"rater": by_position(1) | {"features": [1]}}, "damaged"),
    ],
)
def test_a_bad_profile_is_refused_by_name(tmp_path, change, cause):
    with pytest.raises(InputError, match=f"p.json.*{cause}"):
        loaded(tmp_path, json.loads(shipped_profile().as_json()) | change)


def test_an_older_profile_with_the_inputs_of_another_version_is_refused(tmp_path):
    with pytest.raises(InputError, match="damaged"):
        loaded(tmp_path, old_profile(2) | {"version": 1})
