import subprocess
import sys

import pytest

from ocrfuse.formats.text import read
from ocrfuse.model import Page
from ocrfuse.model.errors import UsageError
from ocrfuse.quality.detection import THRESHOLD
from ocrfuse.quality.detection.detector import DATA, error_probabilities
from ocrfuse.quality.detection.language import guess_language
from ocrfuse.quality.detection.phrases import Phrases

ENGLISH = "The captain came down to the harbour in the morning, and found that his ship had already sailed."
FRENCH = "Le capitaine descendit au port dans la matinée, et il apprit que son navire était déjà parti."


def probabilities(text, language):
    return error_probabilities(read(text).pages[0], language)


def flagged(text, language):
    found = zip(text.split(), probabilities(text, language), strict=True)
    return [word for word, probability in found if probability >= THRESHOLD]


@pytest.mark.parametrize(
    ("language", "text", "true", "misread"),
    [
        ("en", ENGLISH, "morning,", "rnorning,"),
        ("en", ENGLISH, "that", "tbat"),
        ("en", ENGLISH, "came down", "camedown"),
        ("fr", FRENCH, "dans", "daus"),
        ("fr", FRENCH, "descendit", "defcendit"),
        ("fr", FRENCH, "navire", "nav1re"),
    ],
)
def test_only_the_misread_word_is_flagged(language, text, true, misread):
    assert flagged(text, language) == []
    assert flagged(text.replace(true, misread), language) == [misread]


def test_conventions_change_nothing():
    assert probabilities("l’eſprit de la ﬁlle", "fr") == probabilities("l'esprit de la fille", "fr-CA")


def test_the_halves_of_a_broken_word_share_the_probability_of_the_whole():
    whole = probabilities(ENGLISH, "en")
    assert probabilities(ENGLISH.replace("captain", "cap-\ntain"), "en") == [*whole[:2], *whole[1:]]


def test_a_long_page_keeps_each_probability_with_its_word():
    words = ENGLISH.split() * 30
    misread = {199: "captaiu", 200: "carne1", 401: "tbe", 539: "saiied."}
    page = " ".join(misread.get(place, word) for place, word in enumerate(words))
    assert flagged(page, "en") == list(misread.values())


@pytest.mark.parametrize("text", ["a", "-", "¨ ´ …", "漢字 שלום 😀", "x" * 5000, "a-\nb-\nc-\n1", "² ½ ①"])
def test_any_text_gets_a_probability_for_each_word(text):
    found = probabilities(text, "fr")
    assert len(found) == len(text.split())
    assert all(0 <= probability <= 1 for probability in found)


def test_an_empty_page():
    assert error_probabilities(Page(), "en") == []


def test_another_language_is_refused():
    with pytest.raises(UsageError, match="not in 'de'"):
        error_probabilities(Page(), "de")


@pytest.mark.parametrize(
    ("text", "language"),
    [
        (ENGLISH * 2, "en"),
        (FRENCH * 2, "fr"),
        ("la maison", "fr"),
        ("", "en"),
        ("Der Kapitän kam am Morgen in den Hafen, und das Schiff war nicht mehr da. " * 2, None),
        ("El capitán bajó al puerto por la mañana y vio que el barco de su padre no estaba. " * 2, None),
        ("Капитан пришёл утром в порт. " * 5, None),
    ],
)
def test_guessing_the_language(text, language):
    assert guess_language(text) == language


def test_phrases_hold_what_was_put_in():
    phrases = Phrases(Phrases.of(["of the", "été"]).bits)
    assert [phrase in phrases for phrase in ("of the", "été", "the of")] == [True, True, False]


def test_the_shipped_files_are_small():
    assert 0 < sum(file.stat().st_size for file in DATA.glob("errors-*")) < 1_500_000


def test_it_needs_no_pytorch():
    script = "import sys, ocrfuse.quality.detection.suspects; print('torch' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
