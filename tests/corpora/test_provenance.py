import csv
import re

import pytest

from corpora.train.manifest import MANIFEST, differing_files, manifest_of
from corpora.train.provenance import DATA, NAME, corpus_name, record, records_in, ship
from ocrfuse.files.digests import digest


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "train/fr").mkdir(parents=True)
    for name in "a.jpg", "a.gt.xml", "b.png", "b.gt.xml":
        (tmp_path / "train/fr" / name).write_text(name)
    rows = ["train/fr a book owner/name 0123abc data/1.tif", "train/fr b book", "test/fr c other"]
    (tmp_path / "pages.tsv").write_text("\n".join(rows).replace(" ", "\t"))
    return tmp_path


def test_each_shipped_file_is_the_one_whose_making_is_recorded():
    records = records_in(DATA)
    shipped = {path.name: digest(path) for path in DATA.glob("[!.]*") if path.name != NAME}
    assert {name: made["sha256"] for name, made in records.items()} == shipped
    assert all(made[key] for made in records.values() for key in ("command", "commit", "data", "steps"))


def test_the_manifest_gives_each_pages_origin_and_lists_no_test_page():
    rows = list(csv.DictReader(MANIFEST.read_text(encoding="utf-8").splitlines(), delimiter="\t"))
    assert {row["file"].partition("/")[0] for row in rows} == {"train", "lines"}
    for row in rows:
        if row["file"].startswith("train/"):
            assert re.fullmatch(r"\S+/\S+ [0-9a-f]{12,} .+", "{repository} {commit} {path}".format(**row))


def test_a_changed_truth_is_noticed_and_an_unknown_origin_is_called_so(corpus):
    before = manifest_of(corpus)
    origins = [row.split("\t")[2:5] for row in before.splitlines()[1:]]
    assert origins == [["owner/name", "0123abc", "data/1.tif"], ["unknown"] * 3]
    (corpus / "train/fr/b.gt.xml").write_text("corrected")
    assert differing_files(before, manifest_of(corpus)) == ["train/fr/b.png"]


def test_a_model_is_shipped_with_its_record_and_not_without(corpus):
    (model := corpus / "model.npz").write_text("weights")
    (data := corpus / "data").mkdir()
    record(model, "train", corpus_name(corpus), 5, start=corpus / "pages.tsv", other=None)
    ship(model, data)
    made = records_in(data)["model.npz"]
    assert (made["sha256"], made["steps"], list(made["inputs"])) == (digest(data / model.name), 5, ["start"])
    assert made["data"].startswith("an unlisted manifest")
    model.write_text("trained further")
    with pytest.raises(SystemExit, match="no record"):
        ship(model, data)
