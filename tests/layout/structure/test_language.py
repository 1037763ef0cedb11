import pytest

from ocrfuse.layout.structure.language import language_of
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
