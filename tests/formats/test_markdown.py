import pytest
from cmarkgfm import Options, github_flavored_markdown_to_html
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree, html
from markdown_it import MarkdownIt

import ocrfuse
from ocrfuse.export.page_breaks import join_across_pages
from ocrfuse.formats import render
from ocrfuse.formats.markdown.writer import render_pages
from ocrfuse.formats.reading import parse_transcript
from ocrfuse.formats.tei import render_tei
from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.model import Area, Block, CellRole, Document, Font, Glyph, Line, Medium, Page, Region, Word

STYLES = {"!": Font(bold=True), "/": Font(italic=True), "^": Font(superscript=True)}


def block(*lines, **fields):
    """A word that starts with `!`, `/` or `^` is bold, italic or raised."""

    def word(text):
        return Word(text[1:], font=STYLES[text[0]]) if text[0] in STYLES else Word(text)

    return Block([Line([word(text) for text in line.split()]) for line in lines], **fields)


def page(*blocks):
    mark_hyphenation(made := Page([Region([block]) for block in blocks]))
    return made


def markdown(*pages):
    return render_pages(join_across_pages(pages)).decode()


def test_a_paragraph_runs_on_past_a_footnote_a_running_title_and_the_page():
    text = block("A !very !bold /claim", "was made and for-")
    text.lines[1].words[1] = Word("made1", [*map(Glyph, "made"), Glyph("1", font=Font(superscript=True))])
    first = page(block("!PART !ONE", role="heading"), text, block("1. In 1902.", role="footnote"))
    second = page(
        block("gotten soon."), block("* Not called.", role="footnote"), block("Fig. 2", role="caption")
    )
    second.regions.insert(0, Region([block("THE TITLE", role="running-title")], Area.TOP_MARGIN))
    assert markdown(first, second).split("\n\n") == [
        "## PART ONE",
        "A **very bold** *claim* was made[^1-1] and forgotten soon.",
        "[^1-1]: In 1902.",
        r"> \* Not called.",
        "*Fig. 2*\n",
    ]


def test_lists_keep_their_numbers():
    blocks = block("Bring:", "• salt and", "oil", "• bread"), block("1. One", "2. Two"), block("7. Seven")
    assert markdown(page(*blocks)) == "Bring:\n\n- salt and oil\n- bread\n\n1. One\n2. Two\n\n7\\. Seven\n"


def on_github(text):
    options = Options.CMARK_OPT_FOOTNOTES | Options.CMARK_OPT_UNSAFE
    return html.fromstring(f"<div>{github_flavored_markdown_to_html(text, options)}</div>")


parts = [*"ab1*_|#<>[]()`~\\&;!.-+=$:/^@", "https://", "www.", "https://a.org/", "www.a.org", "&amp;", "%20"]
signs = st.lists(st.sampled_from(parts), min_size=1, max_size=4).map("".join)
fonts = st.sampled_from([None, *STYLES.values(), Font(bold=True, italic=True, underline=True)])


@settings(max_examples=300)
@given(st.lists(st.builds(Word, signs, font=fonts), min_size=1, max_size=4), st.sampled_from(range(4)))
def test_the_pages_own_signs_stay_text(words, place):
    own = Block([Line(words)], role=[None, "heading", "caption"][place % 3])
    own.cell = CellRole(0, 0) if place == 3 else None
    document = Document([Page([Region([own], medium=Medium.TABLE if own.cell else Medium.TEXT)])])
    parser = MarkdownIt().enable(["table", "strikethrough"])
    text = render(document, "md").decode()
    for shown in html.fromstring(f"<div>{parser.render(text)}</div>"), on_github(text):
        is_item = shown.find(".//li") is not None
        assert shown.text_content().split() == own.lines[0].text.split()[is_item:]


@pytest.mark.parametrize(
    "address", ["https://a.org/b", "https://a.org/~b_c_?d&e#f", "www.a.org/b_c", "http://a.org/B_(c)"]
)
@pytest.mark.parametrize("around", ["{}", "({}).", "<{}>", "Look!{}"])
def test_a_web_address_leads_where_it_says_on_github(address, around):
    text = markdown(page(block(printed := f"See {around.format(address)} now")))
    [link] = on_github(text).iterfind(".//a")
    assert (link.text, link.get("href").removeprefix("http://")) == (address, address.removeprefix("http://"))
    assert on_github(text).text_content().strip() == parse_transcript(text, ".md").document.text == printed


def test_a_web_address_that_needs_no_escape_is_written_as_it_is():
    assert markdown(page(block(line := "See https://a.org/b, or www.a.org"))) == f"{line}\n"


@pytest.mark.parametrize(
    ("before", "after"), [("word", "(a)"), ("word!", ""), ("", ":"), ("word", "[a]"), ("https://a.org/b", "")]
)
def test_a_footnotes_call_stays_one_whatever_touches_it(before, after):
    glyphs = [*map(Glyph, before), Glyph("1", font=Font(superscript=True)), *map(Glyph, after)]
    text = Block([Line([Word(f"{before}1{after}", glyphs), Word("on")])])
    shown = on_github(markdown(page(text, block("1. In 1902.", role="footnote"))))
    assert shown.find("p").text_content() == f"{before}1{after} on"
    assert "In 1902." in shown.find("section").text_content()


def test_tei_keeps_styles_across_a_page_break():
    pages = join_across_pages([page(block("/a /bro-")), page(block("/ken !word"))])
    [paragraph] = etree.fromstring(render_tei("t", "en", pages)).iterfind(".//{*}div/{*}p")
    assert "".join(paragraph.itertext()) == "a broken word"
    assert [(hi.get("rend"), hi.text) for hi in paragraph.iter("{*}hi")] == [
        ("italic", "a broken"),
        ("bold", "word"),
    ]


def test_fuse_writes_one_file_for_the_document(tmp_path):
    for source in "ab":
        (tmp_path / source).mkdir()
        for name, text in (("p1", "The harbour board was"), ("p2", "met on Monday.")):
            (tmp_path / source / f"{name}.txt").write_text(text)
    assert ocrfuse.fuse([tmp_path / "a", tmp_path / "b"], output=tmp_path / "out", format="md").exit_code == 0
    assert (tmp_path / "out/a.md").read_text() == "The harbour board was met on Monday.\n"
