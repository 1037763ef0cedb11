"""Nothing here is fetched: the readers only work out addresses."""

import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.formats.manifests import reading
from ocrfuse.formats.manifests.annotations import AnnotatedManifest
from ocrfuse.formats.manifests.listing import Canvas
from ocrfuse.formats.manifests.reading import read_manifest
from ocrfuse.model import Block, Box, Line, Page, Region, Word
from ocrfuse.model.errors import InputError
from tests.server import canvas2, canvas3, division, manifest2, manifest3, mets

HOST = "https://library.example"
API = "http://iiif.io/api/image"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns"
SERVICE = {"id": f"{HOST}/i", "type": "ImageService3", "profile": "level1"}
PLAIN = {"id": "a.jpg", "type": "Image"}


def read(manifest, address="", **options):
    data = manifest if isinstance(manifest, bytes) else json.dumps(manifest).encode()
    return read_manifest(data, address, **options)


def pages(manifest, **options):
    return [(page.label, *page.locations) for page in read(manifest, **options).pages]


def test_a_library_s_mets_gives_its_largest_images_in_the_physical_order():
    groups = {use: [f"{use}/{n}" for n in (1, 2, 3)] for use in ("THUMBS", "DEFAULT", "MAX", "MIN")}
    structure = [
        division("THUMBS1", "DEFAULT1", "MAX1", "FULLTEXT1", ORDER=10, ORDERLABEL=" - "),
        division("THUMBS2", "DEFAULT2", ORDER=2, ORDERLABEL="xiv", LABEL="Title page"),
        division("THUMBS3", "MIN3", ORDER=3, LABEL="Plate"),
    ]
    data = mets(groups | {"FULLTEXT": ["1.xml"]}, '<m:fptr FILEID="MAX3"/>' + "".join(structure))
    assert pages(data) == [("xiv", "DEFAULT/2"), ("Plate",), (None, "MAX/1", "DEFAULT/1")]
    assert pages(data, file_group="THUMBS") == [
        ("xiv", "THUMBS/2"),
        ("Plate", "THUMBS/3"),
        (None, "THUMBS/1"),
    ]
    assert pages(b"<OAI-PMH><metadata>" + data + b"</metadata></OAI-PMH>") == pages(data)
    assert pages(data.decode().encode("utf-16")) == pages(data)
    with pytest.raises(InputError, match=r"no images in a file group 'FULLTEXT'.*'THUMBS', 'DEFAULT'"):
        read(data, file_group="FULLTEXT")


def test_mets_2_is_read_as_mets_1_is():
    data = b"""<mets xmlns="http://www.loc.gov/METS/v2"><mdSec>
        <mdGrp USE="RIGHTS"><md><mdWrap><xmlData><title>Terms</title></xmlData></mdWrap></md></mdGrp>
        <md USE="DESCRIPTIVE"><mdWrap><xmlData><title xmlns="urn:dc">A book</title></xmlData></mdWrap></md>
      </mdSec><fileSec><fileGrp USE="MAX">
        <file ID="A"><FLocat LOCTYPE="URL" LOCREF="a.tif"/></file>
        <file ID="B"><FLocat LOCTYPE="SYSTEM" LOCREF="b.tif"/></file>
      </fileGrp></fileSec><structSec><structMap TYPE="PHYSICAL"><div>
        <div TYPE="page" ORDER="2" ORDERLABEL="ii"><fptr FILEID="A"/></div>
        <div TYPE="page" ORDER="1" ORDERLABEL="i"><fptr FILEID="B"/></div>
      </div></structMap></structSec></mets>"""
    assert (pages(data), read(data).title) == ([("i", "b.tif"), ("ii", "a.tif")], "A book")


def test_an_ocrd_workspace_gives_its_scans_and_not_what_was_made_from_them():
    groups = {"OCR-D-IMG-BIN": ["bin.png"], "OCR-D-SEG": ["p.xml", "line.png"], "OCR-D-IMG": ["scan.tif"]}
    assert pages(mets(groups, division("OCR-D-IMG-BIN1", "OCR-D-SEG2", "OCR-D-IMG1"))) == [(None, "scan.tif")]


@pytest.mark.parametrize(
    "structure",
    [
        "",
        division("A1", "A2"),
        f'<m:div TYPE="gathering">{division("A1")}</m:div>{division("A2")}',
        "".join(f'<m:div><m:fptr><m:par><m:area FILEID="A{n}"/></m:par></m:fptr></m:div>' for n in (1, 2)),
        "".join(f'<m:div TYPE="PAGE"><m:div><m:fptr FILEID="A{n}"/></m:div></m:div>' for n in (1, 2)),
    ],
)
def test_other_structures_lose_no_image(structure):
    assert pages(mets({"A": ["1.png", "2.png"]}, structure)) == [(None, "1.png"), (None, "2.png")]


@pytest.mark.parametrize(
    ("body", "locations"),
    [
        (PLAIN, "b/a.jpg"),
        (PLAIN | {"service": [{"type": "AuthCookieService1"}, SERVICE]}, "i/full/max/0/default.jpg b/a.jpg"),
        (
            {"service": {"@id": f"{HOST}/i/info.json", "profile": [f"{API}/2/level0.json", {}]}},
            "i/full/full/0/default.jpg i/full/max/0/default.jpg",
        ),
        ({"service": {"@id": "/i/", "@context": f"{API}/1/context.json"}}, "i/full/full/0/native.jpg"),
        ({"type": "Choice", "items": [PLAIN, {"id": "infrared.jpg"}]}, "b/a.jpg"),
        ({"@type": "oa:Choice", "item": [{"@id": "infrared.jpg"}], "default": PLAIN}, "b/a.jpg"),
        ({"@type": "oa:Choice", "item": [PLAIN], "default": "rdf:nil"}, "b/a.jpg"),
        ({"@type": "oa:Choice", "item": [PLAIN], "default": {"@id": f"{RDF}#nil"}}, "b/a.jpg"),
        (
            {
                "type": "SpecificResource",
                "source": PLAIN | {"service": [SERVICE]},
                "selector": {"type": "ImageApiSelector", "region": "1,2,3,4", "rotation": "90"},
            },
            "i/1,2,3,4/max/90/default.jpg",
        ),
    ],
)
def test_both_versions_ask_for_all_the_pixels(body, locations):
    expected = [("1r", *(f"{HOST}/{location}" for location in locations.split()))]
    label = [{"@value": "1r", "@language": "en"}]
    for manifest in manifest3(canvas3("c", "1r", body)), manifest2(canvas2("c", label, body)):
        assert pages(manifest, address=f"{HOST}/b/manifest") == expected


def test_each_part_of_a_canvas_is_a_page_and_other_views_are_not():
    canvas = canvas2(f"{HOST}/c", "1", PLAIN, (200, 100))
    canvas["images"] += [
        {"resource": {"@id": "infrared.jpg"}, "on": f"{HOST}/c#xywh=0,0,200,100"},
        {"resource": {"@id": "slip.jpg"}, "on": f"{HOST}/c#xywh=percent:50,10,25,20"},
    ]
    found = [(page.locations, page.canvas.region) for page in read(manifest2(canvas)).pages]
    assert found == [(("a.jpg",), None), (("slip.jpg",), (100, 10, 50, 20))]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"@type": "sc:Collection"}, "a IIIF collection"),
        ({"protocol": API}, "not a IIIF manifest"),
        (manifest3(canvas3("c", "1", {"id": "a.mp3", "type": "Sound"})), "lists no page images"),
        (manifest3(*[canvas3("c", "1", PLAIN)] * 3), "more than the limit of 2 pages"),
        (b'{"type": "Manifest", "items": [', "malformed JSON"),
        (b'{"a":' * 10**5, "nested too deeply"),
        (b"<!DOCTYPE html><p>Please sign in", "a web page"),
        (b"%PDF-1.7", "a PDF, not a METS file"),
        (b"<alto/>", "neither"),
        (mets({}, '<m:div><m:mptr x:href="v1.xml"/></m:div>'), "several volumes"),
        (b'<!DOCTYPE m [<!ENTITY e SYSTEM "secret.txt">]>' + mets({"A": ["&e;"]}, ""), "entities"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, message, monkeypatch):
    monkeypatch.setattr(reading, "MAX_PAGES", 2)
    with pytest.raises(InputError, match=message):
        read(data)


def places(node):
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from places(node[key])


@given(st.randoms(use_true_random=True))
def test_any_value_in_any_place_is_read_or_refused(random):
    odd = [
        None,
        0,
        -1,
        1e308,
        10**400,
        True,
        "",
        "\ud800\0",
        "http://[",
        [],
        [[1]],
        {},
        {"a": None},
        {"@value": {}},
    ]
    body = {"source": PLAIN | {"service": [SERVICE], "width": 1, "height": 1}, "selector": {"region": "full"}}
    about = {"metadata": [{"label": "a", "value": "b"}], "license": "c", "attribution": "d"}
    for image in body, body["source"]:
        for whole in manifest3(canvas3("c", "1", image)), manifest2(canvas2("c", "1", image), **about):
            manifest = json.loads(json.dumps(whole))
            for node, key in random.sample(list(places(manifest)), 2):
                node[key] = random.choice(odd)
            with suppress(InputError):
                for page in read(manifest, HOST).pages:
                    assert all(isinstance(location, str) for location in page.locations)
                    assert (page.label or "").isprintable()


@pytest.mark.parametrize(
    ("canvas", "fragment"),
    [
        (Canvas(None, None), "100,20,200,30"),
        (Canvas("c", (3000, 1000)), "300,40,600,60"),
        (Canvas("c", (3000, 1000), (1000, 500, 500, 250)), "1050,510,100,15"),
    ],
)
def test_annotations_are_in_the_canvas_s_coordinates(canvas, fragment):
    line = Line([Word('"&c.<'), Word("é")], box=Box(100, 20, 300, 50))
    page = Page([Region([Block([line])])], width=1000, height=500)
    [item] = json.loads(AnnotatedManifest(HOST, "book", {}).add("0001", page, canvas, "fr"))["items"]
    assert item["target"].endswith(f"#xywh={fragment}")
    assert (item["body"]["value"], item["body"]["language"]) == ('"&c.< é', "fr")


CC_BY, IN_COPYRIGHT = "creativecommons.org/licenses/by/4.0/", "rightsstatements.org/vocab/InC/1.0/"


@pytest.mark.parametrize(
    ("given", "rights", "others"),
    [
        ([f"http://{CC_BY}"], CC_BY, []),
        ([f"https://{CC_BY}deed.fr"], CC_BY, []),
        (["https://rightsstatements.org/page/InC/1.0/?language=en"], IN_COPYRIGHT, []),
        ([f"{HOST}/terms"], None, [f"{HOST}/terms"]),
        (
            ["Free to all", f"https://{CC_BY[:-1]}", f"http://{IN_COPYRIGHT}"],
            CC_BY,
            ["Free to all", f"http://{IN_COPYRIGHT}"],
        ),
    ],
)
def test_rights_holds_only_what_presentation_3_allows_and_other_terms_are_kept(given, rights, others):
    row = {"label": {"none": ["Date"]}, "value": {"none": ["1851"]}}
    manifests = [manifest2(canvas2("c", "1", PLAIN), license=given, metadata=[row])]
    manifests += [manifest3(canvas3("c", "1", PLAIN), rights=given[0], metadata=[row])] * (len(given) == 1)
    for manifest in manifests:
        written = json.loads(AnnotatedManifest(HOST, "book", read(manifest).about).render())
        assert written.get("rights") == (rights and f"http://{rights}")
        assert [text for row in written["metadata"] for text in row["value"]["none"]] == ["1851", *others]


def test_text_that_a_viewer_would_take_for_markup_is_escaped():
    page = Page([Region([Block([Line([Word("<sic>")]), Line([Word("&para;")])])])])
    items = json.loads(AnnotatedManifest(HOST, "book", {}).add("1", page, Canvas(None, None), "en"))["items"]
    assert [(item["body"]["format"], item["body"]["value"]) for item in items] == [
        ("text/html", "<span>&lt;sic&gt;</span>"),
        ("text/html", "<span>&amp;para;</span>"),
    ]
