"""Whole runs on METS files and IIIF manifests, against a server on loopback."""

import json
import re
from pathlib import Path

import pikepdf
import pytest
from PIL import Image

import ocrfuse
from ocrfuse.config.loading import build_job
from ocrfuse.model.errors import InputError
from ocrfuse.pipeline.batch import fetching
from ocrfuse.pipeline.batch.fetching import Fetcher
from ocrfuse.pipeline.batch.manifests import _wanted_name, find_inputs
from tests.bench import drawn, statuses
from tests.review.runs import opened
from tests.server import answer, canvas2, canvas3, division, manifest2, manifest3, mets, png

HOSTILE = '../../x <b>"&'


def load(path):
    return json.loads(path.read_bytes())


def test_a_manifest_keeps_its_order_and_labels_and_a_lost_page_fails_alone(bench, server, monkeypatch):
    monkeypatch.setattr("ocrfuse.formats.pdf.searchable.BYTES_A_PART", 1)
    service = {"@id": f"{server.url}/i", "profile": "http://iiif.io/api/image/2/level1.json"}
    canvases = [
        canvas2(f"{server.url}/c1", "xiv", {"@id": "small.png", "service": service}, (480, 240)),
        canvas2(f"{server.url}/c2", "missing", None),
        canvas2(f"{server.url}/c3", HOSTILE, {"@id": "1.png"}),
    ]
    server.routes = {
        "/book//manifest": answer(302, Location="/real/manifest"),
        "/real/manifest": manifest2(*canvases, attribution="The library"),
        "/i/full/max/0/default.jpg": [answer(503), png(3)],
        "/real/1.png": b"<html>Please sign in",
    }
    settings = {"format": "txt,alto,page,hocr,pdf,tei,bnf,iiif", "iiif_base": "https://ocr.example/"}
    address = f"{server.url}/book//manifest"
    report = bench.run(address, **settings)
    assert (statuses(report), report.exit_code, bench.text("book/0001")) == (
        ["done", "failed"],
        4,
        "page three",
    )
    assert report.pages[1].error.startswith(
        f"book/0003 ({HOSTILE}): {server.url}/real/1.png: the file is not an"
    )
    assert list(report.passed_over) == ["book/0002", f"{server.url}/i/full/full/0/default.jpg"]
    assert not (bench.out / "book.pdf").exists()

    server.routes["/real/1.png"], server.requests = png(1), []
    report = bench.run(address, **settings)
    assert (statuses(report), server.asked[2:]) == (["skipped", "done"], ["/real/1.png"])
    labels = ["xiv", HOSTILE]
    assert [(page["label"], page["url"]) for page in bench.report()["pages"]] == [
        ("xiv", f"{server.url}/i/full/max/0/default.jpg"),
        (HOSTILE, f"{server.url}/real/1.png"),
    ]
    for file in ("book/0003.alto.xml", "book/0003.page.xml", "book/0003.hocr", "book.bnf/00000002.xml"):
        assert ocrfuse.read(bench.out / file).pages[0].label == HOSTILE
    with pikepdf.open(bench.out / "book.pdf") as pdf:
        assert [page.label for page in pdf.pages] == labels
    assert re.search('A book.*n="xiv".*page three.*page one', (bench.out / "book.tei.xml").read_text(), re.S)
    assert 'ORDERLABEL="xiv"' in (bench.out / "book.bnf/manifest.xml").read_text()
    assert {path.name for path in bench.out.parent.iterdir()} == {"site", "out"}

    manifest = load(bench.out / "book.iiif/manifest.json")
    assert [canvas["label"]["none"][0] for canvas in manifest["items"]] == labels
    assert manifest["requiredStatement"]["value"] == {"none": ["The library"]}
    canvas = manifest["items"][0]
    assert canvas["items"][0]["items"][0]["body"]["service"][0]["@id"] == service["@id"]
    assert canvas["annotations"][0]["id"] == "https://ocr.example/book.iiif/0001.json"
    [annotation] = load(bench.out / "book.iiif/0001.json")["items"]
    box = ocrfuse.read(bench.out / "book/0001.alto.xml").pages[0].lines[0].box
    target, _, region = annotation["target"].partition("#xywh=")
    assert target == canvas["id"] == f"{server.url}/c1"
    expected = [2 * box.left, 3 * box.top, 2 * box.width, 3 * box.height]
    assert list(map(int, region.split(","))) == pytest.approx(expected, abs=3)

    server.requests = []
    with opened(bench.out) as client:
        word = client.get("/api/pages/0").json["words"][1]
        assert client.get("/api/pages/0/scan").mimetype.startswith("image/")
        client.post("/api/pages/0", json={"changes": [{"box": word["box"], "was": "three", "text": "3"}]})
        assert client.post("/api/finish", json={}).json == {"problems": []}
    assert load(bench.out / "book.iiif/0001.json")["items"][0]["body"]["value"] == "page 3"
    assert (load(bench.out / "book.iiif/manifest.json"), server.asked) == (manifest, [])
    assert ocrfuse.read(bench.out / "book/0001.alto.xml").pages[0].label == "xiv"


@pytest.mark.parametrize("kept", [10, -40])
def test_an_image_of_no_stated_length_that_was_cut_short_is_fetched_again_at_once(bench, server, kept):
    refusal = answer(200, b"<html>Please sign in", Content_Length=None)
    groups = {"MASTER": ["1.png", "2.png"], "MAX": ["small1.png", "small2.png"]}
    server.routes = {
        "/book.xml": mets(groups, division("MASTER1", "MAX1") + division("MASTER2", "MAX2")),
        "/1.png": [answer(200, data, Content_Length=None) for data in (png(1)[:kept], png(1))],
        "/2.png": refusal,
        "/small2.png": png(2),
    }
    assert statuses(bench.run(f"{server.url}/book.xml")) == ["done", "done"]
    assert server.asked[1:] == ["/1.png", "/1.png", "/2.png", "/2.png", "/small2.png"]


def test_a_kept_image_that_was_cut_short_is_fetched_again_by_the_next_run(bench, server):
    server.routes = {
        "/book.xml": mets({"MAX": ["1.png", "2.png"]}, ""),
        "/1.png": [png(1)[:-40], png(1)],
        "/2.png": png(2),
    }
    assert statuses(bench.run(f"{server.url}/book.xml")) == ["failed", "done"]
    server.requests = []
    assert statuses(bench.run(f"{server.url}/book.xml")) == ["done", "skipped"]
    assert (server.asked[1:], bench.text("book/0001")) == (["/1.png"], "page one")


def test_a_local_mets_finds_its_files_however_it_writes_them(bench, server):
    absolute = bench.scan("ws/IMG/é 1.png", 1).as_uri()
    bench.scan("ws/IMG/b.png", 2)
    drawn(3).save(bench.scans / "ws/two.tif", save_all=True, append_images=[drawn(4)])
    server.routes["/5"] = png(5)
    groups = {"MASTER": [absolute, "file://IMG/b.png", "two.tif", "gone.tif"], "MAX": [f"{server.url}/5"]}
    files = [["MASTER1"], ["MASTER2", "MAX1"], ["MASTER3"], ["MASTER3"], ["MASTER4", "MAX1"], ["MASTER4"]]
    (bench.scans / "ws/mets.xml").write_bytes(mets(groups, "".join(division(*names) for names in files)))
    (bench.site / "old").mkdir()
    (bench.site / "old/b.txt").write_text("page two")
    report = bench.run("scans/ws/mets.xml", vote_with="site/old")
    words = [bench.text(page.name).split()[1] for page in report.pages[:5]]
    assert (words, server.asked) == (["one", "two", "three", "four", "five"], ["/5"])
    assert [page.name for page in report.pages if "old" in page.engines] == ["ws/0002"]
    assert report.pages[5].error == "ws/0006: scans/ws/gone.tif: no such file"


def test_a_manifest_from_the_network_reads_no_local_file(bench, server):
    secret = bench.scan("secret.png", 1)
    places = [
        secret.as_uri(),
        f"file:{secret}",
        str(secret),
        "scans/secret.png",
        "../scans/secret.png",
        "/away",
    ]
    server.routes = {
        "/a": manifest3(*(canvas3("c", "1", {"id": place}) for place in [*places, "x:\0\x1b\ud800"])),
        "/b": mets({"MAX": places}, ""),
        "/c": f'<!DOCTYPE m [<!ENTITY e SYSTEM "{secret.as_uri()}">]>'.encode() + mets({"A": ["&e;"]}, ""),
        "/d": answer(302, Location=secret.as_uri()),
        "/away": answer(302, Location=secret.as_uri()),
    }
    report = bench.run([f"{server.url}/{name}" for name in "abcd"])
    assert (statuses(report), bench.calls()) == (["failed"] * 15, [])
    assert all(page.error.isprintable() and page.input != str(secret) for page in report.pages)
    assert "only http and https addresses are fetched" in report.pages[0].error
    with pytest.raises(InputError, match="/e: the server answered 404"):
        bench.run(f"{server.url}/e")


def test_a_manifest_from_another_machine_reaches_no_server_on_this_one(bench, server, monkeypatch):
    server.routes = {"/a": manifest3(canvas3("c", "1", {"id": "1.png"})), "/1.png": png(1)}
    verdicts = iter([True, False])  # as if the address given had redirected to another machine
    monkeypatch.setattr(fetching, "is_near", lambda host: next(verdicts))
    assert "may not lead to this machine" in bench.run(f"{server.url}/a").pages[0].error
    assert server.asked == ["/a"]


def test_local_scans_get_a_manifest_and_images_that_a_browser_shows(bench):
    original = bench.scan("a b/1.jpg", 1)
    drawn(2).convert("RGB").save(bench.scans / "a b/2.tif")
    report = bench.run(format="iiif", output=bench.scans)
    folder = bench.scans / "a b.iiif"
    canvas = load(folder / "manifest.json")["items"][1]
    assert canvas["items"][0]["items"][0]["body"]["id"] == "http://localhost:8000/a%20b.iiif/0002.jpg"
    assert "--iiif-base" in report.notes[-1]
    assert (folder / "0001.jpg").read_bytes() == original.read_bytes()
    with Image.open(folder / "0002.jpg") as image:
        assert (image.format, image.size) == ("JPEG", (canvas["width"], canvas["height"]))
    report = bench.run(format="iiif", output=bench.scans, iiif_base="https://ocr.example")
    assert statuses(report) == ["skipped"] * 2
    assert load(folder / "0002.json")["items"][0]["target"].startswith("https://ocr.example/a%20b.iiif/")


@pytest.mark.parametrize(
    ("pages", "documents", "passed_over"),
    [
        ("ws/mets.xml", ["ws"], []),
        ("ws/IMG ws/mets.xml", [], ["ws/mets.xml"]),
        ("ws/cover.png ws/mets.xml ws/notes.json", [], ["ws/mets.xml"]),
        ("ws/mets.xml ws/other ws/notes.json", ["ws"], []),
        ("ws/mets.xml ws/notes.json", ["ws", "notes"], []),
        ("ws/mets.xml more/ws", ["ws-2"], []),
    ],
)
def test_a_manifest_among_other_arguments(bench, monkeypatch, pages, documents, passed_over):
    for name in ("ws/IMG/1.png", "ws/cover.png", "ws/other/2.png", "more/ws/3.png"):
        bench.scan(name, 1)
    monkeypatch.chdir(bench.scans)
    Path("ws/mets.xml").write_bytes(mets({"A": ["IMG/1.png"]}, ""))
    Path("ws/notes.json").write_text("{")
    job = build_job({"pages": pages.split()})
    _, manifests = find_inputs(job, Fetcher(job), passed := {})
    assert ([manifest.name for manifest in manifests], list(passed)) == (documents, passed_over)


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("iiif/ark:/12148/bpt6k1/manifest.json", "bpt6k1"),
        ("dc/PPN123.mets.xml", "PPN123"),
        ("oai?verb=GetRecord&identifier=oai:x:42&metadataPrefix=mets", "oai-x-42"),
        ("%2E%2E%2F%2E%2E/manifest", "library-example"),
    ],
)
def test_a_document_is_named_after_its_address(address, name):
    assert _wanted_name(f"https://library.example/{address}") == name


def test_a_job_file_keeps_an_address_as_it_is(tmp_path):
    (tmp_path / "job.yaml").write_text("pages:\n- scans\n- https://library.example/a//b/?c=d\n")
    assert build_job({}, tmp_path / "job.yaml").pages == [
        tmp_path / "scans",
        "https://library.example/a//b/?c=d",
    ]
