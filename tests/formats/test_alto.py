import pytest
from lxml import etree

from ocrfuse.formats import render
from ocrfuse.model import (
    Alternative,
    Area,
    Block,
    Box,
    Document,
    Font,
    Hyphenation,
    Line,
    Page,
    Region,
    Unit,
    Word,
)
from ocrfuse.model.errors import InputError, OutputError
from tests.formats.samples import ALTO4, alto, rich_document


def written(document, format="alto", **options):
    return etree.fromstring(render(document, format, **options))


@pytest.mark.parametrize(
    ("namespace", "unit"),
    [
        (ALTO4, Unit.PIXEL),
        ("", Unit.MM10),
        ("http://schema.ccs-gmbh.com/ALTO", Unit.MM10),
        ("http://www.loc.gov/standards/alto/alto-v2.0.xsd", Unit.MM10),
    ],
)
def test_any_namespace_is_read_with_its_default_unit(load, namespace, unit):
    string = '<String ID="w" CONTENT="mot" HPOS="158.0" VPOS="2" WIDTH="30" HEIGHT="10" WC="0,5"/>'
    [page] = load(alto(string, namespace=namespace)).pages
    assert page.unit == unit
    assert page.words == [Word("mot", id="w", box=Box(158, 2, 188, 12), confidence=0.5)]


def test_a_stated_unit_is_kept(load):
    head = "<Description><MeasurementUnit> inch1200 </MeasurementUnit></Description>"
    assert load(alto("", head=head)).pages[0].unit == Unit.INCH1200
    with pytest.raises(InputError, match="MeasurementUnit is 'cubit'"):
        load(alto("", head=head.replace("inch1200", "cubit")))


@pytest.mark.parametrize(("text", "lefts"), [("ab cd", [0, 60]), ("אב גד", [60, 0])])
def test_a_line_in_one_string_is_split_in_its_direction(load, text, lefts):
    words = (
        load(alto(f'<String ID="s" CONTENT="{text}" HPOS="0" VPOS="0" WIDTH="100" HEIGHT="9"/>'))
        .pages[0]
        .words
    )
    assert [(word.text, word.box.left, word.box.width) for word in words] == [
        (part, left, 40) for part, left in zip(text.split(), lefts, strict=True)
    ]
    assert [word.id for word in words] == ["s", None]


def test_empty_strings_are_dropped_and_missing_spaces_supplied(load):
    assert load(alto('<String CONTENT="a"/><String CONTENT=""/><String CONTENT="e\u0301"/>')).text == "a é"


@pytest.mark.parametrize(("content", "mark"), [("ma", "-"), ("ma-", "-"), ("ma", "\u00ad"), ("ma", "173")])
def test_a_broken_word_ends_with_one_hyphen(load, content, mark):
    line = f'<String CONTENT="{content}" SUBS_TYPE="HypPart1" SUBS_CONTENT="matin"/><HYP CONTENT="{mark}"/>'
    assert load(alto(line)).pages[0].words == [Word("ma-", hyphenation=Hyphenation(1, "matin"))]


@pytest.mark.parametrize("rating", ['WC="0.9" CC="009"', 'CC="0 0 9"', 'WC="0.95" CC="9 9 0"'])
def test_character_confidences_are_read_whichever_way_they_run(load, rating):
    sure = '<String CONTENT="abcd" WC="1" CC="9999"/>' if "0.95" in rating else ""
    word = load(alto(f'<String CONTENT="abc" {rating}/>{sure}')).pages[0].words[0]
    assert [glyph.confidence for glyph in word.glyphs] == [1, 1, 0]


def test_styles_are_inherited(load):
    head = '<Styles><TextStyle ID="t" FONTFAMILY="Didot" FONTSIZE="9" FONTSTYLE="bold"/></Styles>'
    block = (
        '<TextBlock STYLEREFS="par t"><TextLine><String CONTENT="a" STYLE="italics"/></TextLine></TextBlock>'
    )
    [word] = load(alto("", head=head, blocks=block)).pages[0].words
    assert word.font == Font(family="Didot", size=9, bold=True, italic=True)


@pytest.mark.parametrize(
    ("head", "links", "order"),
    [
        ("", ("", "", ""), "abc"),
        ("", ("c", "", "b"), "acb"),
        ("", ("b", "c", "a"), "abc"),
        (
            '<ReadingOrder><OrderedGroup><ElementRef REF="c b"/></OrderedGroup></ReadingOrder>',
            ("b", "", ""),
            "cba",
        ),
    ],
)
def test_reading_order(load, head, links, order):
    blocks = "".join(
        f'<TextBlock ID="{name}" IDNEXT="{link}"/>' for name, link in zip("abc", links, strict=True)
    )
    assert "".join(block.id for block in load(alto("", head=head, blocks=blocks)).pages[0].blocks) == order


def test_a_bad_number_is_named_with_its_line(load):
    with pytest.raises(InputError, match="line 2: HPOS is 'left'"):
        load(alto('\n<String CONTENT="a" HPOS="left"/>'))


@pytest.mark.parametrize("format", ["alto", "flat-alto", "alto3"])
def test_the_hyphen_stays_in_its_string_and_hyp_does_not_repeat_it(format):
    line = written(rich_document(), format).find(".//{*}TextLine[@ID='l1']")
    assert [etree.QName(part).localname for part in line] == ["Shape", "String", "SP", "String", "HYP"]
    half = line[3].attrib
    assert (half["CONTENT"], half["SUBS_TYPE"], half["SUBS_CONTENT"]) == ("mer-", "HypPart1", "merveille")
    assert (half["WC"], half["CC"], half["WIDTH"]) == ("0.75", "1111", "80")
    assert (line[4].get("CONTENT"), line[4].get("HPOS")) == ("", "240")


def test_glyphs_are_optional_and_clusters_survive_them(load):
    assert written(rich_document()).find(".//{*}Glyph") is None
    words = load(render(rich_document(), "alto", glyphs=True)).pages[0].words
    assert words[0].glyphs[0].alternatives == [Alternative("E", 0.07), Alternative("", 0.02)]
    assert words[3].glyphs == rich_document().pages[0].words[3].glyphs


@pytest.mark.parametrize("format", ["alto", "alto3", "alto2"])
def test_structure_survives(load, format):
    original = rich_document()
    copy = load(render(original, format))
    assert copy.steps == original.steps
    assert [(r.id, r.area, r.role) for r in copy.pages[0].regions] == [
        (r.id, r.area, r.role) for r in original.pages[0].regions
    ]
    assert copy.pages[0].blocks[1].uri == "plate 1.png"
    assert [(w.font, w.hyphenation) for w in copy.pages[0].words] == [
        (w.font, w.hyphenation) for w in original.pages[0].words
    ]


def test_invalid_and_repeated_ids_are_replaced_without_taking_valid_ones():
    words = [Word("a", id=name) for name in ("1 bad", "same", "same", "word_1")]
    root = written(Document([Page([Region([Block([Line(words)])], Area.TOP_MARGIN)])]))
    assert [string.get("ID") for string in root.iter("{*}String")] == ["word_2", "same", "word_3", "word_1"]


def test_pages_in_different_units_are_refused():
    with pytest.raises(OutputError, match="one unit"):
        render(Document([Page(), Page(unit=Unit.MM10)]), "alto")
