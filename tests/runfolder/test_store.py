import gzip
import itertools

import pytest

from ocrfuse.runfolder import store as store_module
from ocrfuse.runfolder.report import PageReport
from ocrfuse.runfolder.store import ForeignFileError, Store


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path) as store:
        yield store


def save(store, content):
    store.save(PageReport("p", "p.png", "d"), content, {"p.a": content.encode(), "sub/p.b": content.encode()})


@pytest.mark.parametrize("writes", range(4))
def test_an_end_between_any_two_writes_leaves_the_page_unfinished_and_its_files_ours(
    store, monkeypatch, writes
):
    save(store, "old")
    count, write = itertools.count(), store_module.write_atomically

    def write_until_killed(*arguments):
        if next(count) == writes:
            raise KeyboardInterrupt
        write(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(store_module, "write_atomically", write_until_killed)
        save(store, "new")
    assert not store.finished("p", "new")
    assert bool(store.finished("p", "old")) == (writes == 0)
    save(store, "third")
    assert store.finished("p", "third").outputs == ["p.a", "sub/p.b"]


def test_an_edited_result_stays_and_so_do_its_fellows(store):
    save(store, "old")
    (store.folder / "sub/p.b").write_text("corrected")
    with pytest.raises(ForeignFileError, match="was changed after ocrfuse wrote it"):
        save(store, "new")
    assert [(store.folder / name).read_text() for name in ("p.a", "sub/p.b")] == ["old", "corrected"]


@pytest.mark.parametrize(
    "obstruct",
    [
        lambda folder: (folder / "p.a").mkdir(),
        lambda folder: (folder / "p.a").symlink_to("nowhere"),
        lambda folder: (folder / "sub").touch(),
    ],
)
def test_something_in_the_way_stops_only_that_page(store, obstruct):
    obstruct(store.folder)
    with pytest.raises(ForeignFileError):
        save(store, "new")
    assert not store.finished("p", "new")


@pytest.mark.parametrize("damage", ["", "[]", '{"version": 1, "recipe": "old"}'])
def test_a_damaged_record_means_only_that_the_page_is_done_again(store, damage):
    save(store, "old")
    next(store.folder.glob(".ocrfuse/records/*/*")).write_text(damage)
    assert not store.finished("p", "old")
    save(store, "old")
    assert store.finished("p", "old")


def test_a_tables_file_goes_with_its_table_unless_someone_changed_it(store):
    files = dict.fromkeys(["p.txt", "p.table1.csv", "p.table2.csv", "p.table3.csv"], b"ours")
    store.save(PageReport("p", "p.png", "d"), "", files, complete=(".csv",))
    (store.folder / "p.table3.csv").write_text("edited")
    (store.folder / "p.table4.csv").write_text("ours")
    store.save(PageReport("p", "p.png", "d"), "", {"p.table1.csv": b"new"}, complete=(".csv",))
    left = sorted(path.name for path in store.folder.glob("p.*"))
    assert left == ["p.table1.csv", "p.table3.csv", "p.table4.csv", "p.txt"]


@pytest.mark.parametrize(
    ("file", "content"),
    [
        ("p.xml", '<?xml version="1.0"?>\n<a b="é"><!-- c --><d/>&amp;</a>'.encode()),
        ("p.json", b'{"a": {"b": [1]}, "c": "d"}'),
        ("p.gz", gzip.compress(b"<a/>")),
        ("p.pdf", b"%PDF-1.4\n%%EOF"),
    ],
)
def test_a_file_that_is_cut_anywhere_is_not_finished(store, file, content):
    store.save(PageReport("p", "p.png", "d"), "", {file: content})
    for size in range(len(content) + 1):
        (store.folder / file).write_bytes(content[:size])
        assert bool(store.finished("p", "")) == (size == len(content))


def test_an_empty_file_that_ocrfuse_never_wrote_stays(store):
    (store.folder / "p.a").touch()
    with pytest.raises(ForeignFileError, match="was not written by ocrfuse"):
        save(store, "new")
