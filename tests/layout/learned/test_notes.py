from ocrfuse.layout.hyphens import mark_hyphenation
from tests.layout.pages import PROSE, line, prose, structured


def test_notes_are_blocks_of_their_own_and_break_no_word():
    body = [*prose(100, 10), line(PROSE[:-4] + "mai-", 100, 340)]
    notes = [line(f"({n}) voir plus haut, dans le livre premier", 100, 380 + 18 * n, 15) for n in (1, 2)]
    page = structured([*body, *notes, line("une glose", 10, 150, 14)], dpi=144)
    mark_hyphenation(page)
    assert [block.role for block in page.blocks] == ["paragraph", "footnote", "footnote", "marginal-note"]
    assert [block.font.size for block in page.blocks] == [10, 8, 8, 7]
    assert [(word.text, word.hyphenation.whole) for word in page.words if word.hyphenation] == [
        ("mai-", None)
    ]


def test_outdented_headings_stay_before_their_paragraphs():
    lines = []
    for number, heading in enumerate(["Objet", "Budget", "Travaux", "Divers"]):
        top = 100 + 150 * number
        lines += [line(heading, 10, top), *prose(top + 24 * (number % 2), 3)]
    page = structured(lines)
    assert page.text.split() == [word.text for made in lines for word in made.words]
    assert "marginal-note" not in [block.role for block in page.blocks]


def test_a_note_in_small_type_at_the_start_of_a_paragraph_is_a_note():
    page = structured([*prose(100, 4), line("Des voisins", 10, 250, 14), *prose(250, 4)])
    assert (page.blocks[-1].role, page.lines[-1].text) == ("marginal-note", "Des voisins")


def test_a_form_with_paragraphs_for_answers_is_read_label_by_label():
    lines = [line(PROSE + " lui", 20, 20 + 24 * row) for row in range(3)]
    for number, label in enumerate(["SECTIONS", "SUJETS", "RECOMPENSES"]):
        top = 150 + 150 * number
        answer = [line("un homme qui ne sortait pas", 300, top + 24 * row) for row in range(4)]
        lines += [line(label, 20, top), *answer]
    assert structured(lines).text.splitlines() == [line.text for line in lines]
