"""Drawn pages, on which the engines' readings are given, so that their errors are known."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.engines.transcriber import Reply
from ocrfuse.formats.reading import parse_transcript
from ocrfuse.ink.line_image import LineBox, cut_line_image
from ocrfuse.ink.page import PageInk
from ocrfuse.model import Box, Glyph, Line, Word
from ocrfuse.model.geometry import share_inside
from ocrfuse.pipeline.page.correct import correct
from ocrfuse.pipeline.page.engines import PageImage
from ocrfuse.pipeline.page.find_lines import Segmentation
from ocrfuse.pipeline.page.line_ends import with_line_ends
from ocrfuse.pipeline.page.readings import LineReadings, PageReadings, PageTranscript
from ocrfuse.pipeline.page.transcribe import transcribe
from ocrfuse.pipeline.page.vote import vote as vote_on
from ocrfuse.vote.column import Voter
from ocrfuse.vote.transcripts.comparison import compare, keep_clear_letters
from tests.drawing import PROSE, Drawing
from tests.readings import page_of, page_vote, reading, set_line

TRUTH = [*PROSE, "while the keeper was fast asleep vpon", "his narrow bed under the northern tower"]
INVENTED = "The next day all the village came to church"


def read(transcript, *, missed=None, garbled=(), run=None):
    """`garbled` holds a word, and what each engine makes of it."""
    drawing, lines = Drawing(), []
    inks = [drawing.text(text, 120, 80 + 50 * row) for row, text in enumerate(TRUTH)]
    pixels, voters = drawing.pixels, [Voter(name) for name in ("crnn", "rapidocr", "tesseract")]
    for row, (text, ink) in enumerate(zip(TRUTH, inks, strict=True)):
        line = Line(box=Box(ink.left - 8, ink.top - 6, ink.right + 8, ink.bottom + 6))
        lines += [LineReadings(line, image := cut_line_image(pixels, line))] * (row != missed)
        for number, voter in enumerate(voters if row != missed else (), 1):
            glyphs = reading(text, 0.99)
            if garbled and (at := text.find(garbled[0])) >= 0:
                glyphs[at : at + len(garbled[0])] = reading(garbled[number].center(len(garbled[0]), "_"), 0.4)
            step = image.pixels.shape[1] / len(glyphs)
            lines[-1].glyphs[voter] = [
                replace(glyph, box=LineBox(at * step, 0, (at + 1) * step, 64))
                for at, glyph in enumerate(glyphs)
                if glyph.text != "_"
            ]
    layout = page_of([line.line for line in lines], width=900, height=700)
    readings = PageReadings(Segmentation(layout, ink=PageInk(pixels)), lines, voters)
    readings.transcripts = [
        PageTranscript(Voter("model"), parse_transcript("\n".join(transcript)).document.pages[0])
    ]
    vote = page_vote(languages=("en",))
    voted = correct(vote_on(readings, vote), vote.lexicon, run or {})
    return [Line(line.words) for line in voted.lines], voted.readings, inks


def texts(lines):
    return [line.text for line in lines]


def test_it_wins_a_garbled_word_and_does_not_modernise_a_clear_one():
    modern = [line.replace("vpon", "upon") for line in reversed(TRUTH)]
    lines, _, inks = read([" ".join(modern)], garbled=("morning", "rnomiug", "mcrnlnq", "moruiuq"))
    assert texts(lines) == TRUTH
    before, won, after = lines[1].words[:3]
    assert won.source == "model" and 0.5 < won.confidence < 1
    assert before.box.right <= won.box.left < won.box.right <= after.box.left
    assert share_inside(won.box, inks[1]) > 0.9


@pytest.mark.parametrize("word", ["tower", "while"])
def test_it_gives_a_line_the_word_that_the_engines_missed_at_its_end(word):
    lines, readings, inks = read(TRUTH, garbled=(word, "l", "i", "1"))
    assert texts(lines) == TRUTH and not readings.left_out
    assert all(
        share_inside(w.box, ink) > 0.8 for line, ink in zip(lines, inks, strict=True) for w in line.words
    )


def test_it_does_not_complete_a_word_beyond_its_ink():
    lines, readings, _ = read([*TRUTH[:-1], f"{TRUTH[-1]}ing"], garbled=("tower", "towcr", "tover", "tower"))
    assert texts(lines) == TRUTH and readings.left_out[0]["text"].endswith("ing")


@given(st.text("ab -\n", max_size=40), st.sets(st.integers(0, 40)), st.randoms())
def test_lines_grow_only_into_text_that_no_other_has(text, cuts, rng):
    cuts = sorted(cut for cut in cuts if cut <= len(text))
    spans = dict(enumerate(zip(cuts[::2], cuts[1::2], strict=False)))
    grown = with_line_ends(spans, text, lambda *_: rng.random() < 0.5)
    assert all(grown[line][0] <= start and end <= grown[line][1] for line, (start, end) in spans.items())
    ends = [end for line in spans for end in grown[line]]
    assert ends == sorted(ends)


def test_its_record_on_other_pages_decides_whether_it_is_believed_on_a_short_one():
    poor = {"model": {"sure": 900, "sure_agreed": 500, "differences": 500, "garbled": 400}}
    lines, readings, _ = read(TRUTH, missed=2, run=poor)
    assert texts(lines) == TRUTH[:2] + TRUTH[3:] and readings.left_out[0]["text"] == TRUTH[2]


@pytest.mark.parametrize(
    ("transcript", "listed"),
    [
        ([*TRUTH[:2], INVENTED, *TRUTH[2:]], INVENTED),
        ([*TRUTH, *[INVENTED] * 40], INVENTED),
        (["Here is the transcription:", *TRUTH], "Here is"),
        ([TRUTH[0], "[A drawing of a ship]", *TRUTH[1:]], "a ship"),
        ([TRUTH[0].replace("quiet", "quiet old"), *TRUTH[1:3]], "old"),
    ],
)
def test_text_without_ink_is_left_out_and_listed(transcript, listed):
    lines, readings, _ = read(transcript)
    assert texts(lines) == TRUTH and not readings.dropped
    assert any(listed in entry["text"] for entry in readings.left_out)


@pytest.mark.parametrize("transcript", ["I'm sorry, I can't help with that.", "", INVENTED])
def test_a_useless_transcript_is_dropped(transcript):
    lines, readings, _ = read([transcript])
    assert texts(lines) == TRUTH and list(readings.dropped) == ["model"]


def test_a_line_that_no_engine_saw_is_placed_on_its_ink_if_it_fits():
    lines, _, inks = read(TRUTH, missed=2)
    assert texts(lines) == TRUTH
    assert all(share_inside(word.box, inks[2]) > 0.8 and word.confidence <= 0.5 for word in lines[2].words)
    lines, _, _ = read([*TRUTH[:2], INVENTED, INVENTED, *TRUTH[3:]], missed=2)
    assert texts(lines) == TRUTH[:2] + TRUTH[3:]


def test_a_line_with_coordinates_needs_ink_too():
    _, readings, inks = read([], missed=2)
    own = [set_line(TRUTH[2], inks[2].left, inks[2].top, 26), set_line(INVENTED, 120, 600)]
    readings.add_page(Voter("supplier"), page_of(own))
    assert TRUTH[2] in readings.layout.text and INVENTED not in readings.layout.text
    assert readings.left_out[-1] == {"source": "supplier", "reason": "no ink", "text": INVENTED}


@pytest.mark.parametrize(
    ("ours", "theirs", "is_kept"),
    [("&c.", "etc.", True), ("dõt", "dont", True), ("&nd", "and", False), ("mõre", "more", False)],
)
def test_an_abbreviation_is_not_spelt_out_however_unsure(ours, theirs, is_kept):
    glyphs = reading(ours, 0.5)
    keep_clear_letters(spans := compare([Word(ours, glyphs)], theirs, [glyphs]))
    assert [span.is_overruled for span in spans] == [is_kept]


WORDS = st.lists(st.text("abc", min_size=1, max_size=4), max_size=6)


@given(WORDS, WORDS)
def test_the_stretches_hold_each_word_of_both_readings_once(ours, theirs):
    words = [Word(text, [Glyph(letter) for letter in text]) for text in ours]
    stretches = compare(words, " ".join(theirs), [])
    assert [word.text for stretch in stretches for word in stretch.words] == ours
    assert " ".join(stretch.theirs for stretch in stretches).split() == theirs


@pytest.mark.parametrize(
    ("sends", "garbled", "heights"),
    [
        ("pages", False, [700]),
        ("unsure-pages", False, []),
        ("unsure-pages", True, [700]),
        ("unsure-lines", True, [64]),
    ],
)
def test_only_what_is_unsure_is_sent(sends, garbled, heights):
    _, readings, _ = read([], garbled=("morning", "rnomiug", "mcrnlnq", "moruiuq") * garbled)
    vote, sent, readings.transcripts = page_vote(languages=("en",)), [], []
    voted = vote_on(readings, vote)
    for word in (word for line in voted.lines for word in line.words if word.text in " ".join(TRUTH)):
        word.confidence = 0.99
    engines = SimpleNamespace(
        pool=SimpleNamespace(transcribers=[SimpleNamespace(name="vlm", voter=Voter("vlm"), sends=sends)]),
        transcribe=lambda _, image: sent.append(len(image.pixels)) or Reply(TRUTH[1], False, 0, 0),
        failures={},
    )
    voted = transcribe(voted, PageImage(readings.segmentation.ink.pixels), engines)
    assert sent == heights
    voted = correct(voted, vote.lexicon, {})
    assert texts(Line(line.words) for line in voted.lines) == TRUTH
