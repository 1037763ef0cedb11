import io

import pytest
from click.testing import CliRunner
from PIL import Image

from ocrfuse.cli import main
from tests.review.runs import finished_run, fused_run, opened, typeset


def draw(path, *widths):
    path.parent.mkdir(parents=True, exist_ok=True)
    first, *others = (Image.new("L", (width, 60), 255) for width in widths)
    first.save(path, **({"save_all": True, "append_images": others} if others else {}))


def width_or_error(client, number):
    answer = client.get(f"/api/pages/{number}/scan")
    return answer.json["error"] if answer.is_json else Image.open(io.BytesIO(answer.data)).width


def test_scans_pair_by_name_and_never_by_a_name_that_two_pages_share(tmp_path):
    names = ["book-0002", "one/p1", "p2", "p3", "two/p1"]
    out, scans = fused_run(tmp_path, {name: typeset("a cat") for name in names}), tmp_path / "scans"
    draw(scans / "book.tif", 100, 101)
    draw(scans / "one/p1.png", 102)
    draw(scans / "deep/p2.jpg", 103)
    with opened(out, scans) as client:
        numbers = {page["name"]: page["number"] for page in client.get("/api/run").json["pages"]}
        found = [width_or_error(client, numbers[name]) for name in names]
    assert found == [101, 102, 103, f"{scans} has no scan named p3", f"{scans} has no scan named two/p1"]


def test_a_correction_reaches_the_files_and_outlives_fusing_again(tmp_path):
    out = fused_run(tmp_path, {"p1": typeset("tbe cat")}, "hocr", "txt,md")
    draw(scan := tmp_path / "any name.png", 100)
    with opened(out, scan) as client:
        box = client.get("/api/pages/0").json["words"][0]["box"]
        client.post("/api/pages/0", json={"changes": [{"box": box, "was": "tbe", "text": "the"}]})
        assert client.post("/api/finish", json={}).json == {"problems": []}
    assert (out / "p1.md").read_text() == "the cat\n"
    fused_run(tmp_path, {"p1": typeset("tbe rat")}, "hocr", "txt,md")
    assert (out / "p1.txt").read_text() == "the rat\n"


def test_a_folder_that_both_commands_wrote_shows_the_later_ones_page(tmp_path):
    fused_run(tmp_path, {"p1": typeset("a cat"), "p2": typeset("a rat")})
    with opened(finished_run(tmp_path, {"p1": typeset("a cat")})) as client:
        assert [width_or_error(client, number) for number in (0, 1)] == [500, "p2 needs --scans"]
    draw(tmp_path / "scans/p1.png", 100)
    with opened(fused_run(tmp_path, {"p1": typeset("a cat")}), tmp_path / "scans") as client:
        assert width_or_error(client, 0) == 100


def test_a_page_that_states_no_size_has_that_of_its_scan(tmp_path):
    page = typeset("a cat")
    page.width = page.height = None
    draw(scan := tmp_path / "p1.png", 100)
    with opened(fused_run(tmp_path, {"p1": page}), scan) as client:
        view = client.get("/api/pages/0").json
    assert (view["width"], view["height"]) == (100, 60)


@pytest.mark.parametrize(
    ("page", "source", "cause"),
    [(typeset("a cat"), "txt", "no coordinates"), ([typeset("a cat"), typeset("a rat")], "alto", "2 pages")],
)
def test_a_page_that_cannot_be_shown_says_why(tmp_path, page, source, cause):
    draw(scan := tmp_path / "p1.png", 100)
    with opened(fused_run(tmp_path, {"p1": page}, source), scan) as client:
        assert cause in client.get("/api/pages/0").json["error"]


def test_wrong_scans_get_one_line(tmp_path):
    fused = fused_run(tmp_path / "fused", {"p1": typeset("a cat")})
    run = finished_run(tmp_path, {"p1": typeset("a cat")})
    draw(tmp_path / "other/q.png", 100)
    for arguments, cause in [
        (["review", fused], "--scans"),
        (["review", fused, "--scans", tmp_path / "nowhere"], "no such file"),
        (["review", fused, "--scans", tmp_path / "other"], "such as p1"),
        (["review", run, "--scans", tmp_path / "other"], "is for the results of `ocrfuse fuse`"),
        (["glyphs", fused], "had no scans"),
    ]:
        result = CliRunner().invoke(main, list(map(str, arguments)))
        assert result.exit_code in (2, 4) and cause in result.output and result.output.count("\n") == 1
