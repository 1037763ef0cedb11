import random
import string

import pytest
import wordfreq

from ocrfuse.layout.language import identify, language_of
from tests.layout.pages import PROSE


@pytest.mark.parametrize(
    ("text", "expected"),
    [(PROSE, "fr"), ("Arma virumque", "fr"), ("sed quod non est ex hoc, ut enim ait", "la")],
)
def test_a_block_keeps_the_language_of_its_page_unless_its_words_say_otherwise(text, expected):
    assert language_of(text, "fr", ["fr"]) == expected


@pytest.mark.parametrize(
    ("text", "named", "expected"),
    [
        ("Hunc librum scripsit frater Petrus anno domini millesimo, cuius anima requiescat", "fr", "la"),
        ("Bibliothèque nationale de France, source gallica", "fr", "fr"),
        ("The reader will find all these letters at the end of the book", "fr", "en"),
        ("ἐν ἀρχῇ ἦν", "fr", "grc"),
        ("Οι αναγνώστες μπορούν να δανείζονται βιβλία", "fr", "el"),
        ("добрий день", "fr uk", "uk"),
        ("α", "fr", "fr"),
        ("Die Bibliothek der Stadt ist an jedem Tag geöffnet", "fr de-Latf", "de-Latf"),
        ("Biblioteket er åpent hver dag, men ikke på søndager", "nb", "nb"),
        (PROSE, "frm", "frm"),
        ("\x00\x85\ufffe \ud800" * 20, "fr", "fr"),
    ],
    ids=range(11),
)
def test_the_language_goes_by_script_then_by_words_and_prefers_the_tags_given(text, named, expected):
    assert language_of(text, named.split()[0], named.split()) == expected


def common_words(language, count=60):
    frequencies = wordfreq.get_frequency_dict(language, "small")
    return " ".join(random.Random(0).choices(list(frequencies), list(frequencies.values()), k=count))


@pytest.mark.parametrize("language", ["cs", "de", "fr", "he", "hi", "ja", "ko", "ru", "tr", "uk", "zh"])
@pytest.mark.parametrize("start", ["", "λόγος ", "Page ", "Дозволено "])
def test_a_word_in_another_script_does_not_change_a_texts_language(language, start):
    assert identify(start + common_words(language)) == language


def test_vowel_signs_are_kept_which_tell_marathi_from_hindi():
    assert identify("शहरातील वाचनालय दररोज सकाळी उघडते आणि तेथे अनेक जुनी पुस्तके ठेवलेली आहेत") == "mr"


def test_garbled_text_seldom_shows_a_language():
    rng = random.Random(0)
    texts = ["".join(rng.choices(string.ascii_lowercase + " " * 6, k=300)) for _ in range(100)]
    assert sum(identify(text) is not None for text in texts) <= 10
