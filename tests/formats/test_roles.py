import pytest
from lxml import etree, html
from markdown_it import MarkdownIt

from ocrfuse.config.job import Job
from ocrfuse.export.delivery import write_delivery
from ocrfuse.formats import read, render
from ocrfuse.formats.layout import SCHEMA
from ocrfuse.formats.reading import parse_transcript
from ocrfuse.formats.running_text import role_of
from ocrfuse.formats.tei import render_tei
from ocrfuse.model import Block, Box, Document, Line, Medium, Page, Region, Role, Word
from ocrfuse.runfolder.corrections.blocks import give_role
from ocrfuse.runfolder.corrections.items import items_of
from tests.formats.test_round_trips import SCHEMAS
from tests.schemas import assert_valid

CONTENT = [
    (Role.HEADING, "Rivers", 1),
    (Role.HEADING, "Floods", 3),
    (Role.PARAGRAPH, "The water rose", None),
    (Role.ADVERTISEMENT, "buy our boots", None),
    (None, "", None),
    (Role.LABEL, "depth", None),
    (Role.LABEL, "year", None),
    (Role.CAPTION, "Fig. 1", None),
    (Role.PARAGRAPH, "by this much", None),
    (Role.FORMULA, "", None),
    (Role.PARAGRAPH, "where it could.", None),
    (Role.HEADING, "Stores", 2),
    (Role.LIST_ITEM, "• salt and", None),
    (Role.LIST_ITEM, "pepper", None),
    (Role.LIST_ITEM, "b) oil", None),
    (Role.MUSIC, "", None),
]


def sample():
    blocks = []
    for row, (role, text, level) in enumerate(CONTENT):
        box = Box(10, 50 * row, 400, 50 * row + 40)
        words = [
            Word(w, box=Box(10 + 90 * n, box.top, 90 + 90 * n, box.bottom))
            for n, w in enumerate(text.split())
        ]
        blocks.append(Block([Line(words, box=box)] if words else [], box=box, role=role, level=level))
    blocks[4].medium = Medium.IMAGE
    regions = [Region(blocks[:4]), Region(blocks[4:8], role=Role.ILLUSTRATION), Region(blocks[8:])]
    return Document([Page(regions, width=500, height=900)])


def content(document):
    return [(role_of(b), " ".join(o.text for o in b.lines), b.level) for b in document.pages[0].blocks]


@pytest.mark.parametrize("format", ["layout", "alto", "alto3", "alto2", "page", "hocr"])
def test_roles_and_levels_are_read_back(load, format):
    copy = load(render(sample(), format))
    assert content(copy) == CONTENT
    assert render(copy, "md") == render(sample(), "md") or format == "page"  # which has no groups


def test_the_files_are_valid(shared):
    assert_valid(render(sample(), "layout"), SCHEMA)
    for format, schema in SCHEMAS.items():
        assert_valid(render(sample(), format), shared / "schemas" / schema)


def test_only_a_level_needs_version_4_of_layout_xml():
    document = sample()
    assert b'version="4"' in render(document, "layout")
    del document.pages[0].regions[::2]
    assert b'version="1"' in render(document, "layout")


def test_page_has_regions_of_their_kinds():
    root = etree.fromstring(render(sample(), "page"))
    for path in ("{*}MathsRegion", "{*}MusicRegion", "{*}AdvertRegion/{*}TextRegion/{*}TextLine"):
        assert len(root.findall(f"{{*}}Page/{path}")) == 1


def test_the_bnf_has_its_types(tmp_path):
    write_delivery("a", [sample()], Job(), tmp_path / "a")
    copy = read(tmp_path / "a/00000001.xml")
    types = [block.role for block in copy.pages[0].blocks if block.role]
    assert types == ["titre1", "titre3", "advertisement", "formula", "titre2", "musicScore"]
    typed = (Role.HEADING, Role.ADVERTISEMENT, Role.FORMULA, Role.MUSIC)
    assert [one for one in content(copy) if one[0]] == [one for one in CONTENT if one[0] in typed]


def test_markdown_keeps_the_asides_out_of_the_running_text():
    assert render(sample(), "md").decode().split("\n\n") == [
        "# Rivers",
        "### Floods",
        "The water rose by this much",
        "> buy our boots",
        "> depth year",
        "*Fig. 1*",
        r"*\[formula\]*",
        "where it could.",
        "## Stores",
        "- salt and pepper\n- b) oil",
        "*\\[music\\]*\n",
    ]


def test_levels_and_lists_are_read_from_markdown_and_html():
    text = "### Stores\n\n- salt\n- oil\n\nAnd\n\n1. one\n2. two\n"
    for source, suffix in (
        (text, ".md"),
        (html.tostring(html.fromstring(MarkdownIt().render(text))).decode(), ".html"),
    ):
        assert render(parse_transcript(source, suffix).document, "md").decode() == text


def test_tei_nests_its_divisions_and_keeps_lists_and_figures():
    def outline(element):
        return etree.QName(element).localname, *(
            [element.text] if not len(element) else map(outline, element)
        )

    body = etree.fromstring(render_tei("t", "en", sample().pages)).find(".//{*}body")
    floods = (
        ("head", "Floods"),
        ("p", "The water rose by this much"),
        ("figure", ("p", "buy our boots")),
        ("figure", ("label", "depth"), ("label", "year"), ("head", "Fig. 1")),
        ("figure", ("formula", None)),
        ("p", "where it could."),
    )
    items = ("list", ("item", "• salt and pepper"), ("item", "b) oil"))
    stores = ("head", "Stores"), items, ("figure", ("notatedMusic", None))
    assert outline(body) == (
        "body",
        ("div", ("pb", None), ("head", "Rivers"), ("div", *floods), ("div", *stores)),
    )


def test_a_corrected_role_leaves_labels_with_their_picture_and_a_level_to_headings():
    page = sample().pages[0]
    for number, role in (5, Role.PARAGRAPH), (5, Role.LABEL), (1, Role.LIST_ITEM), (0, Role.HEADING):
        assert give_role(page, items_of(page)[number], role)
    [figure] = [region for region in page.regions if region.role == Role.ILLUSTRATION]
    assert [block.role for block in figure.blocks] == [None, Role.LABEL, Role.LABEL, Role.CAPTION]
    assert [block.level for block in page.blocks[:2]] == [1, None]
