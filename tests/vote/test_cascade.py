import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.config.loading import build_job
from ocrfuse.config.tools import make_tools
from ocrfuse.ink.line import LineInk
from ocrfuse.vote.cascade import DEFAULT, FAST, Cascade, shipped_gate
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.line_features import first_features, second_features
from tests.readings import reading

CHEAP, MIDDLE, DEAR = VOTERS = [Voter(name) for name in ("cheap", "middle", "dear")]
TEXT = "the house stood at the end of the road and we went there"
LEXICON = Lexicon(["en"])
LINES = 30


def sure(text=TEXT):
    return reading(text, 1.0)


def doubtful():
    return reading(TEXT.replace("house", "hcusc"), 0.99, {5: (0.5, {"o": 0.4}), 8: (0.5, {"e": 0.4})})


def asked(pages, effort=DEFAULT, voters=VOTERS):
    """The lines that each voter is given. `pages` has each voter's readings, or None if it fails."""
    count = max(len(lines or ()) for lines in pages)
    images = [LineInk(np.full((32, 600), 255 - at, np.uint8)) for at in range(count)]
    readings, found = dict(zip(voters, pages, strict=True)), {voter: set() for voter in voters}

    def read(chosen, lines):
        for voter in chosen:
            found[voter] |= set(lines)
        return {voter: [readings[voter][at] for at in lines] for voter in chosen if readings[voter]}

    Cascade(shipped_gate(), LEXICON, effort).read(voters, images, read)
    return [found[voter] for voter in voters]


@pytest.mark.parametrize("effort", [DEFAULT, FAST])
def test_the_dearer_engines_read_the_doubtful_line_and_a_sample(effort):
    cheap, middle, _ = asked([[doubtful(), *[sure()] * (LINES - 1)], *[[sure()] * LINES] * 2], effort)
    assert len(cheap) == LINES
    assert 0 in middle
    assert 1 < len(middle) < LINES / 4


def test_an_engine_that_is_sure_and_wrong_is_caught_by_the_sample():
    wrong = sure(TEXT.replace("road", "read"))
    assert asked([[wrong] * LINES, *[[sure()] * LINES] * 2]) == [set(range(LINES))] * 3


def test_one_slip_in_the_sample_costs_only_a_larger_sample():
    right = [sure()] * LINES
    sampled = asked([right] * 3)[1]
    slipped = [sure(TEXT.replace("road", "read")) if at == min(sampled) else sure() for at in range(LINES)]
    assert len(sampled) < len(asked([slipped, right, right])[1]) < LINES / 2


def test_a_line_in_which_the_first_sees_nothing_goes_to_every_engine():
    lines = [[], *[sure()] * (LINES - 1)]
    assert all(0 in found for found in asked([lines] * 3, FAST))


def test_the_next_engine_leads_when_the_first_fails():
    _, middle, dear = asked([None, *[[sure()] * LINES] * 2])
    assert len(middle) == LINES
    assert 0 < len(dear) < LINES / 4


def test_the_doubtful_lines_go_past_an_engine_that_fails():
    assert 0 in asked([[doubtful(), *[sure()] * (LINES - 1)], None, [sure()] * LINES])[2]


def test_an_engine_that_lacks_the_script_does_not_lead():
    voters = [Voter("greek", scripts=frozenset({"Grek"})), DEAR]
    assert asked([[sure()] * LINES] * 2, voters=voters) == [set(range(LINES))] * 2


LINE = st.builds(reading, st.text("ab .é", max_size=12), st.none() | st.floats(0, 1))


@given(st.lists(st.tuples(LINE, LINE, LINE), min_size=1, max_size=6))
def test_every_line_is_read_and_a_page_always_goes_the_same_way(lines):
    pages = [list(page) for page in zip(*lines, strict=True)]
    found = asked(pages)
    assert found[0] == set(range(len(lines)))
    assert found[1]
    assert found == asked(pages)


@pytest.mark.parametrize(
    ("settings", "effort"),
    [
        ({}, DEFAULT),
        ({"fast": True}, FAST),
        ({"thorough": True}, None),
        ({"keep_engines": True}, None),
        ({"engines": "tesseract,crnn"}, None),
        ({"engines": "tesseract,crnn", "thorough": False}, DEFAULT),
        ({"engines": "tesseract,crnn", "fast": True}, FAST),
        ({"keep_engines": True, "fast": True}, FAST),
    ],
)
def test_the_settings_choose_the_effort(settings, effort):
    cascade = make_tools(build_job(settings)).cascade
    assert (cascade and cascade.effort) == effort


def test_the_gate_has_weights_for_exactly_the_features_that_are_computed():
    (first,) = first_features([doubtful()], [LineInk(np.full((32, 600), 255, np.uint8))], LEXICON)
    (second,) = second_features([(doubtful(), sure())], MIDDLE)
    assert sorted(first | second) == sorted(shipped_gate().features)
