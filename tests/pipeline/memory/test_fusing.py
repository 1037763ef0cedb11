from copy import deepcopy

import pytest

import ocrfuse

TEXT = "The miller opened the sluice before dawn\nand the wheel began to turn in the cold water"
OTHER = "Seven ships were lying at anchor in the bay\nwhile their crews slept under canvas awnings"


def documents(**texts):
    return {name: ocrfuse.read(text.encode()) for name, text in texts.items()}


def test_each_error_is_outvoted_and_the_sources_stay_as_they_were():
    sources = documents(a=TEXT.replace("miller", "mi1ler"), b=TEXT.replace("wheel", "whecl"), c=TEXT)
    before = deepcopy(sources)
    assert ocrfuse.fuse_documents(sources).text == TEXT
    assert sources == before


def test_a_source_is_weighed_under_its_name():
    sources = documents(a=TEXT, b=TEXT.replace("cold", "bold"))
    for name in sources:
        fused = ocrfuse.fuse_documents(sources, strategy="majority", set={name: {"weight": 3}})
        assert fused.text == sources[name].text


def test_a_source_that_is_dropped_is_named():
    (warning,) = ocrfuse.fuse_documents(documents(a=TEXT, b=TEXT, stray=OTHER)).warnings
    assert warning.startswith("stray was dropped")


def test_a_source_that_lacks_the_page_is_named():
    fused = ocrfuse.fuse_documents({"a": None, **documents(b=TEXT)})
    assert (fused.text, fused.warnings) == (TEXT, ["a vote was lost: no file for this page in a"])


@pytest.mark.parametrize(
    ("sources", "cause"),
    [
        (documents(a=TEXT, b=OTHER), "^a and b are not the same page"),
        ({"../a": ocrfuse.Document()}, "in letters"),
        ({"a": "a.xml"}, "should name a Document"),
        ([], "by name"),
    ],
)
def test_what_cannot_be_fused_is_refused(sources, cause):
    with pytest.raises(ocrfuse.OcrfuseError, match=cause):
        ocrfuse.fuse_documents(sources)
