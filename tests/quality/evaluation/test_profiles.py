import pytest

from ocrfuse.quality.evaluation import PROFILES, compare
from tests.quality.evaluation.pages import page_of


def counts(truth, output, profile):
    return compare(page_of(*truth.split("\n")), page_of(*output.split("\n")), PROFILES[profile]).counts


@pytest.mark.parametrize(
    ("truth", "output"),
    [
        ("eſt", "est"),
        ("l’eau „so“", 'l\'eau "so"'),
        ("ra¬\nre — vu", "ra-\nre - vu"),
        ("cœur ﬁn", "coeur fin"),
        ("«oui; non!»", "« oui ; non ! »"),
        ("schoͤn", "schön"),
        ("M^me _ici_", "Mme ici"),
    ],
)
def test_conventions_are_errors_only_when_strict(truth, output):
    assert counts(truth, output, "lenient").character_errors == 0
    assert counts(truth, output, "strict").character_errors > 0


@pytest.mark.parametrize("profile", PROFILES)
def test_unicode_forms_never_differ(profile):
    assert counts("\u00e9t\u00e9", "e\u0301te\u0301", profile).character_errors == 0


def test_lenient_still_counts_case_accents_and_f_for_long_s():
    assert counts("Été eſt", "éte eft", "lenient").character_errors == 3


@pytest.mark.parametrize(
    ("output", "right"),
    [
        ("l'ete de 1974. A PARIS !", 4),
        ("L'été de l914, à Paris", 4),
        ("L'été de 1914, à Par!s", 3),
        ("L'été de 1914, à Pamz", 3),
    ],
)
def test_bnf_counts_words_and_ignores_case_accents_digits_and_punctuation(output, right):
    found = counts("L’été de 1914, à Paris", output, "bnf")
    assert (found.words_right, found.words) == (right, 4)


def test_dinglehopper_counts_line_breaks_and_unicode_words():
    found = counts("l’eau, 3.5 m\npeut-être !", "l'eau; 3.5 m peut-être !", "dinglehopper")
    assert (found.character_errors_as_written, found.word_errors_as_written, found.words) == (2, 0, 5)
