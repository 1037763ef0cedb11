"""The real processors, with the real engines, in workspaces that `ocrd` makes and validates."""

import json
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ocrd import Resolver
from ocrd_models.ocrd_page import CoordsType, TextLineType, WordType, parse
from ocrd_ocrfuse.outlines import place
from ocrd_utils import MIMETYPE_PAGE, points_from_bbox, points_from_polygon, polygon_from_points
from ocrd_validators.page_validator import PARENT_SLACK, make_poly
from PIL import Image, ImageDraw

import ocrfuse
from ocrfuse.testing import sample_page
from tests.hosts.programs import host

PLUGIN = Path(__file__).parents[1]
PAGE = sample_page(["The miller opened the sluice", "and the wheel began to turn", "under the cold water"])
LINES = PAGE.text.splitlines()
BOXES = [(box.left - 6, box.top - 6, box.right + 6, box.bottom + 6) for _, box in PAGE.lines]
HEIGHT, WIDTH = PAGE.pixels.shape
WHOLE = 10, 10, WIDTH - 10, HEIGHT - 10
SIZE, OFFSET = 1200, (150, 520)  # of a scan, and of the text in it before it is turned
QUICK = ("-P", "engines", "crnn")


class Scan:
    """The text off the centre of a larger scan, turned counter-clockwise, with words outside its border."""

    def __init__(self, angle=0):
        self.angle = angle
        self.image = self._placed(Image.fromarray(PAGE.pixels))
        self.ink = np.array(self.image) < 128
        self.image.paste(Image.fromarray(sample_page(["facing page"]).pixels[30:130]), (400, 0))

    def _placed(self, text):
        image = Image.new("L", (SIZE, SIZE), 255)
        image.paste(text, OFFSET)
        return image.rotate(self.angle, Image.Resampling.BICUBIC, fillcolor=255)

    def coords(self, box):
        corners = np.array(polygon_from_points(points_from_bbox(*map(round, box)))) + OFFSET - SIZE / 2
        cos, sin = np.cos(np.radians(self.angle)), np.sin(np.radians(self.angle))
        return f'<Coords points="{points_from_polygon(corners @ [[cos, -sin], [sin, cos]] + SIZE / 2)}"/>'

    def region(self, texts=(), kind="TextRegion", attributes="", boxes=BOXES):
        lines = "".join(
            f'<TextLine id="l{number}" custom="kept">{self.coords(box)}'
            f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv></TextLine>"
            for number, (text, box) in enumerate(zip(texts, boxes, strict=False))
            if text is not None
        )
        return f'<{kind} id="r" {attributes}>{self.coords(WHOLE)}{lines}</{kind}>'

    def xml(self, content="", *, is_deskewed=True):
        angle = f'orientation="{self.angle}"' * is_deskewed
        return (
            '<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"'
            ' pcGtsId="FILE_ID"><Metadata>'
            "<Creator/><Created>2000-01-01T00:00:00</Created><LastChange>2000-01-01T00:00:00</LastChange>"
            f'</Metadata><Page imageFilename="IMAGE" imageWidth="{SIZE}" imageHeight="{SIZE}" {angle}>'
            f'<Border><Coords points="{points_from_bbox(60, 130, SIZE - 40, SIZE - 20)}"/></Border>'
            f"{content}</Page></PcGts>"
        )


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OCRD_MISSING_OUTPUT", "ABORT")


def make_workspace(images, **groups):
    """Each group has the XML of each page, or None."""
    workspace = Resolver().workspace_from_nothing(".")
    workspace.mets.unique_identifier = "test"
    Path("IMG").mkdir()
    for number, image in enumerate(images):
        image.save(path := f"IMG/{number}.png", dpi=(300, 300))
        files = [("IMG", path, "image/png")]
        for group, pages in groups.items():
            if xml := pages[number]:
                Path(group).mkdir(exist_ok=True)
                xml = xml.replace("IMAGE", path).replace("FILE_ID", f"{group}_p{number}")
                Path(name := f"{group}/{number}.xml").write_text(xml)
                files.append((group, name, MIMETYPE_PAGE if "<PcGts" in xml else "application/alto+xml"))
        for group, name, kind in files:
            ids = {"file_id": f"{group}_p{number}", "page_id": f"p{number}"}
            workspace.add_file(group, local_filename=name, mimetype=kind, **ids)
    workspace.save_mets()


def process(tool, groups, *options):
    """The result's pages, once the workspace is known to be valid."""
    host(f"ocrd-ocrfuse-{tool}", "-I", groups, "-O", "OUT", *options)
    strictly = ("--page-coordinate-consistency", "both", "--page-textequiv-consistency", "strict")
    host("ocrd", "workspace", "validate", *strictly)
    return [parse(path, silence=True).Page for path in sorted(Path("OUT").glob("*.xml"))]


def texts(page):
    return [line.TextEquiv[0].Unicode for line in page.get_AllTextLines(region_order="reading-order")]


def warnings(page):
    return [item.value for item in page.parent_object_.Metadata.MetadataItem if item.name == "warning"]


def assert_words_lie_on(ink, page):
    pen = ImageDraw.Draw(mask := Image.new("1", (SIZE, SIZE)))
    for word in (word for line in page.get_AllTextLines() for word in line.Word):
        pen.polygon(list(map(tuple, polygon_from_points(word.Coords.points))), fill=1)
    covered = np.array(mask)
    assert covered[ink].mean() > 0.98
    assert ink[covered].mean() > 0.15


def test_the_tool_description_is_valid():
    assert 'valid="true"' in host("ocrd", "ocrd-tool", PLUGIN / "ocrd-tool.json", "validate").stdout
    described = json.loads((PLUGIN / "ocrd-tool.json").read_text())
    project = tomllib.loads((PLUGIN / "pyproject.toml").read_text())["project"]
    assert described["version"] == project["version"]
    for name in project["scripts"]:
        assert json.loads(host(name, "--dump-json").stdout)["executable"] == name


def test_bare_images_get_their_layout_and_text_from_the_default_engines():
    make_workspace([Image.fromarray(PAGE.pixels), Image.new("L", (300, 400), 255)])
    page, blank = process("recognize", "IMG", "-P", "textequiv_level", "glyph")
    assert (texts(page), texts(blank)) == (LINES, [])
    assert [glyph.TextEquiv[0].Unicode for glyph in page.get_AllTextLines()[0].Word[0].Glyph] == [*"The"]


@pytest.mark.parametrize("given", ["page", "region", "table", "lines"])
def test_words_lie_on_their_ink_on_cropped_and_turned_pages(given):
    scans = [Scan(angle) for angle in (0, 4, -93, 180)]
    contents = {
        "page": lambda scan: "",
        "region": Scan.region,
        "table": lambda scan: scan.region(kind="TableRegion"),
        "lines": lambda scan: scan.region(["old"] * 3),
    }
    make_workspace([scan.image for scan in scans], SEG=[scan.xml(contents[given](scan)) for scan in scans])
    for scan, page in zip(scans, process("recognize", "SEG", *QUICK), strict=True):
        assert texts(page) == LINES
        assert_words_lie_on(scan.ink, page)
        assert given == "page" or page.get_AllRegions()[0].id == "r"
        if given == "lines":
            kept = [(line.id, line.custom) for line in page.get_AllTextLines()]
            assert kept == [(f"l{number}", "kept") for number in range(3)]


def test_a_region_with_an_angle_of_its_own_is_read_that_way():
    scan = Scan(-90)
    region = scan.region(["old"] * 3, attributes='orientation="-90"')
    make_workspace([scan.image] * 2, SEG=[scan.xml(content, is_deskewed=False) for content in (region, "")])
    for page in process("recognize", "SEG", *QUICK):
        assert texts(page) == LINES
        assert page.TextRegion[0].orientation == -90
        assert_words_lie_on(scan.ink, page)


def test_segments_are_found_anew_when_asked():
    scan = Scan()
    make_workspace([scan.image], SEG=[scan.xml(scan.region(["old"]))])
    options = ("-P", "overwrite_segments", "true", "-P", "textequiv_level", "line")
    (page,) = process("recognize", "SEG", *options, "-P", "settings", '{"engines": "crnn"}')
    assert texts(page) == LINES
    assert not any(line.Word for line in page.get_AllTextLines())


def test_what_is_not_read_is_recorded_and_keeps_its_text():
    scan = Scan()
    blank = Image.new("L", (SIZE, SIZE), 255)
    make_workspace([blank] * 2, SEG=[scan.xml(scan.region(["old"])), scan.xml(scan.region())])
    Path("job.yaml").write_text("engines: crnn\n")
    with_line, with_region = process("recognize", "SEG", "-P", "config", "job.yaml")
    assert texts(with_line) == ["old"]
    assert "nothing was read in the line l0, which stays as it was" in warnings(with_line)
    assert warnings(with_region) == ["no text was found in the region r"]


def test_groups_of_page_and_alto_are_fused():
    scan = Scan()

    def reading(wrong, right, lacks=None):
        lines = [None if at == lacks else line.replace(right, wrong) for at, line in enumerate(LINES)]
        return scan.xml(scan.region(lines))

    alto = ocrfuse.render(ocrfuse.read(reading("c0ld", "cold").encode()), "alto").decode()
    make_workspace(
        [scan.image] * 3,
        A=[reading("mi1ler", "miller"), reading("mi1ler", "miller", lacks=1), reading("", "")],
        B=[reading("whecl", "wheel"), reading("", ""), None],
        C=[alto, alto, None],
    )
    weighed = json.dumps({"set": {"B": {"weight": 1.1}}})
    same_lines, fewer_lines, alone = pages = process("fuse", "A,B,C", "-P", "settings", weighed)
    assert [texts(page) for page in pages] == [LINES] * 3
    assert [line.custom for line in same_lines.get_AllTextLines()] == ["kept"] * 3
    assert fewer_lines.Border and not warnings(same_lines)
    assert warnings(alone) == ["a vote was lost: no file for this page in B, C"]


def test_fusing_keeps_what_it_can_of_the_first_layout():
    scan = Scan()
    picture = f'<GraphicRegion id="g">{scan.coords((0, -200, 300, -100))}</GraphicRegion>'
    around_two = BOXES[0][0], BOXES[0][1], WHOLE[2], BOXES[1][3]
    short = scan.region(LINES[:2]).replace(scan.coords(WHOLE), scan.coords(around_two))
    merged = scan.region([" ".join(LINES)], boxes=[(20, 20, 600, 50)])
    columns = scan.region(LINES, boxes=[(left, 20, left + 180, 50) for left in (20, 220, 420)])
    firsts = scan.region([LINES[0], None, LINES[2]]), short, merged
    make_workspace(
        [scan.image] * 3,
        A=[scan.xml(first + picture) for first in firsts],
        B=[scan.xml(scan.region(LINES))] * 2 + [scan.xml(columns)],
    )
    inside, outside, replaced = pages = process("fuse", "A,B")
    assert [(texts(page), page.GraphicRegion[0].id) for page in pages] == [(LINES, "g")] * 3
    assert [line.id for line in inside.TextRegion[0].TextLine] == ["l0", "r_line0001", "l2"]
    assert warnings(inside) == ["the line r_line0001 was added from another group"]
    assert [line.id for line in outside.get_AllTextLines()] == ["l0", "l1", "region0001_line0001"]
    assert warnings(replaced) == ["the vote chose another group's lines, which replace those of A"]


@pytest.mark.parametrize(("tool", "groups"), [("recognize", "IMG"), ("fuse", "IMG,SEG")])
def test_a_wrong_language_gets_a_message(tool, groups):
    make_workspace([Scan().image], SEG=[Scan().xml()])
    told = host(f"ocrd-ocrfuse-{tool}", "-I", groups, "-O", "OUT", "-P", "lang", "klingon", status=1).stderr
    assert re.search("Error: .*unknown language 'klingon'", told) and "Traceback" not in told


outlines = st.lists(st.tuples(st.integers(0, 60), st.integers(0, 30)), min_size=4, max_size=7)


@settings(derandomize=True, max_examples=500, deadline=None, database=None)
@given(outer=outlines, inner=outlines)
def test_any_outline_is_placed_within_any_valid_parent(outer, inner):
    line = TextLineType(Coords=CoordsType(points=points_from_polygon(outer)))
    word = WordType(Coords=CoordsType(points=points_from_polygon(inner)))
    place(word, line, None)
    if not isinstance(parent := make_poly(outer), str):
        assert make_poly(polygon_from_points(word.Coords.points)).within(parent.buffer(PARENT_SLACK))
