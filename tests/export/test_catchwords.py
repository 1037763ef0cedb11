from types import SimpleNamespace

import pytest

from ocrfuse.config.job import Job
from ocrfuse.export import makers
from ocrfuse.formats import read, render
from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.model import Area, Document, Page, Region
from tests.formats.test_markdown import block, page


def card(last, text="Printed for the", **fields):
    foot = Region([block(last, **{"role": "catchword"} | fields)], Area.BOTTOM_MARGIN)
    mark_hyphenation(made := Page([Region([block(text)]), foot]))
    return made


def markdown(*pages):
    return render(Document(list(pages)), "md").decode()


@pytest.mark.parametrize("catchword", ["Society", "So-", "ſociety,", "Socicty", "Society of"])
def test_a_catchword_that_the_next_text_bears_out_is_left_out(catchword):
    assert (
        markdown(card(catchword), page(), page(block("Society of Arts")))
        == "Printed for the\n\nSociety of Arts\n"
    )


@pytest.mark.parametrize("following", [[], ["Smith, John"], ["A Society"]])
@pytest.mark.parametrize("role", ["catchword", "catch-word"])
def test_any_other_stays_in_the_text(following, role):
    first = card("Society", role=role)
    assert markdown(first, page(*map(block, following))).startswith("Printed for the\n\nSociety\n")
    assert first.blocks[1].role == role


def test_a_false_catchword_completes_its_word():
    assert markdown(card("ety.", "The Soci-"), page(block("Next"))) == "The Society.\n\nNext\n"


def test_an_operator_has_the_last_word():
    assert markdown(card("Society", source="operator")) == "Printed for the\n"


def test_every_whole_document_keeps_it(tmp_path):
    document = SimpleNamespace(name="cards", title="", job=Job(), kept_pages=lambda: [card("Society")])
    document.kept_layouts = lambda: [Document([card("Society")])]
    for name in ("md", "tei", "bnf"):
        getattr(makers, name)(document, tmp_path / name)
    assert all("Society" in (tmp_path / name).read_text() for name in ("md", "tei"))
    assert {region.area for region in read(tmp_path / "bnf/00000001.xml").pages[0].regions} == {Area.BODY}
