import pytest
from hypothesis import given
from hypothesis import strategies as st

import ocrfuse
from ocrfuse.formats.loops import without_loops
from ocrfuse.formats.reading import parse_transcript, read_source
from ocrfuse.model import CellRole

MARKDOWN = """```markdown
# The *Harbour* Book

Seven **boats** came in,
<illegible> & went<br>out. ![A ship](ship.png)

3. third
7. seventh

| Name | Rank |
|---|
| Smith | Private | absent |
```
"""
LINES = ["The Harbour Book", "Seven boats came in,", "<illegible> & went", "out.", "3. third", "7. seventh"]
LINES += ["Name", "Rank", "Smith", "Private", "absent"]


@pytest.mark.parametrize("name", ["p.md", "p.txt", "p.html"])
def test_markdown_is_structure_under_any_name(tmp_path, name):
    (tmp_path / name).write_text(MARKDOWN)
    page = read_source(tmp_path / name).document.pages[0]
    assert page.text.splitlines() == LINES
    assert page.blocks[0].role == "heading"
    assert [word.text for word in page.words if word.font and word.font.bold] == ["boats"]
    assert page.blocks[-1].cell == CellRole(1, 2)


def test_html_gives_lines_and_cells(tmp_path):
    (path := tmp_path / "p.html").write_text(
        "<html><head><title>x</title><style>p {}</style></head><body><p>M<sup>r</sup> Hay &amp;\n son<br>Ltd"
        "<ol start=4><li>four</ol><table><tr><th rowspan=2>a<td>b<tr><td>c</table></body></html>"
    )
    page = ocrfuse.read(path).pages[0]
    assert page.text.splitlines() == ["Mr Hay & son", "Ltd", "4. four", "a", "b", "c"]
    assert page.blocks[-1].cell == CellRole(1, 1)


@pytest.mark.parametrize("answer", ["Dear Sir", "```\nDear Sir\n```", "<html><body><p>Dear Sir</p>"])
def test_a_models_reasoning_is_not_its_answer(answer):
    reasoning = "<think>It may be\nDear Sin, or"
    assert parse_transcript(f"{reasoning}</think>\n\n{answer}").document.text == "Dear Sir"
    assert not parse_transcript(reasoning).document.text


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_reasoning_may_have_only_its_closing_tag_on_any_page(line_end):
    reply = "It may be\nDear Sin, or\n</think>\n\nDear Sir".replace("\n", line_end)
    pages = parse_transcript(f"Yours\f{reply}\f{reply}").document.pages
    assert [page.text for page in pages] == ["Yours", "Dear Sir", "Dear Sir"]


@pytest.mark.parametrize(
    "text", ["It ends with </think> and a line feed.", "As in\n<think>\nHm.\n</think>\nYes."]
)
def test_a_page_that_speaks_of_those_tags_keeps_its_text(text):
    assert parse_transcript(text).document.text == text


def test_plain_text_keeps_its_signs():
    text = "- 12 -\n* See note 3 * 4\n1. a_b | c"
    assert parse_transcript(text).document.text == text


@given(st.lists(st.text("abé1", min_size=1, max_size=5), min_size=1, max_size=30), st.sampled_from("*_"))
def test_no_word_is_lost_to_markup(words, sign):
    marked = "\n".join(f"| {sign}{word}{sign} |" if len(word) % 2 else f"## {word}" for word in words)
    assert parse_transcript(marked, ".md").document.text.split() == words


@pytest.mark.parametrize("turn", ["and so on\n", "one line\nand another\n", "la ", "ha"])
def test_a_loop_is_cut_and_what_follows_is_kept(turn):
    text, loops = without_loops(f"The start. {turn * 5000} The end.")
    assert text.startswith(f"The start. {turn.strip()}") and text.endswith("The end.") and len(text) < 300
    assert len(loops) == 1 and "5,000 times" in loops[0]


def test_a_loop_that_counts_is_cut_and_a_long_table_is_not():
    table, loop = ("".join(f"{row}. Paid {row * 7} francs\n" for row in range(rows)) for rows in (1000, 6000))
    assert without_loops(table) == (table, [])
    text, loops = without_loops(f"{loop}The end.")
    assert text.startswith(table) and text.endswith("The end.") and len(text) < len(loop) / 4
    assert loops == ["0. Paid 0 francs (6,000 times)"]


def test_a_column_of_ditto_marks_is_no_loop():
    assert without_loops("do.\n" * 40) == ("do.\n" * 40, [])
