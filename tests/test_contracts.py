"""The built-in plugins pass the conformance tests, and faulty ones fail them. For engines, see `engines/`."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from ocrfuse.config.job import Job
from ocrfuse.export.documents import write_document
from ocrfuse.formats.builtin import BUILT_IN, needs_scans
from ocrfuse.layout.builtin import BuiltinLayout, Polarity
from ocrfuse.plugin import Block, Box, CellRole, Format, LayoutModel, PluginOptions, Preprocessor, Region
from ocrfuse.runfolder.documents import StoredDocument, StoredPage
from ocrfuse.runfolder.report import PageReport
from ocrfuse.runfolder.results import page_files
from ocrfuse.runfolder.store import Store
from ocrfuse.testing import FormatContract, LayoutModelContract, PreprocessorContract
from tests.formats.test_pdf_text import needs_pdfa


class TestPolarity(PreprocessorContract):
    preprocessor = Polarity


class TestBuiltinLayout(LayoutModelContract):
    layout_model = BuiltinLayout


class TestBuiltInFormats(FormatContract):
    @pytest.fixture(
        autouse=True, params=[pytest.param(name, marks=[needs_pdfa] * (name == "pdfa")) for name in BUILT_IN]
    )
    def each_format(self, request, tmp_path):
        self.format, self.folder = BUILT_IN[request.param], tmp_path
        self.has_all_words = request.param != "csv"  # it has only the tables

    def render(self, document):
        """Those that need the scans are made from a run's folder."""
        if self.format.render is not needs_scans:
            return super().render(document)
        job, pages = Job(output=self.folder / "out", format=self.format.name, force=True), []
        with Store(job.output) as store:
            for number, page in enumerate(document.pages):
                page = replace(page, width=page.width or 640, height=page.height or 480)  # as its scan is
                Image.new("L", (page.width, page.height), 255).save(scan := self.folder / f"{number}.png")
                files = page_files(replace(document, pages=[page]), scan.stem, job)
                store.save(PageReport(scan.stem, str(scan), "book"), "", files)
                pages.append(StoredPage(scan.stem, scan))
            report = write_document(store, StoredDocument("book", pages, job))
        assert report.error is None
        made = job.output / report.outputs[0]
        return b"".join(map(lasting_content, sorted(made.iterdir()) if made.is_dir() else [made]))


def lasting_content(file):
    """A PDF also says when it was made."""
    if file.suffix != ".pdf":
        return file.read_bytes()
    import pypdfium2

    with pypdfium2.PdfDocument(file) as pdf:
        return "\f".join(page.get_textpage().get_text_bounded() for page in pdf).encode()


def contract_of(base, attribute, kind, **members):
    contract = type("Contract", (base,), {attribute: type("Faulty", (kind,), {"name": "faulty"} | members)})
    contract.setup_class()
    return contract()


@pytest.mark.parametrize(
    ("process", "complaint"),
    [
        (lambda page: page[::2, ::2], "keep the size"),
        (lambda page: page / 255, "8-bit grey"),
        (lambda page: np.roll(page, 4, axis=1), "in its place"),
        (lambda page: 255 - page, "stay dark"),
        (lambda page: np.full_like(page, 255), "stay dark"),
        (lambda page: np.minimum(page, 250, out=page), "must not change"),
    ],
)
def test_a_faulty_preprocessor_fails(process, complaint):
    contract = contract_of(PreprocessorContract, "preprocessor", Preprocessor, process=staticmethod(process))
    with pytest.raises(AssertionError, match=complaint):
        contract.test_handles_print()


def test_a_preprocessor_that_blackens_blank_paper_fails():
    stretch = staticmethod(lambda page: page - page.min())
    contract = contract_of(PreprocessorContract, "preprocessor", Preprocessor, process=stretch)
    contract.test_handles_print()
    with pytest.raises(AssertionError, match="stay light"):
        contract.test_handles_blank_paper()


BOX = Box(10, 10, 90, 90)


@pytest.mark.parametrize(
    ("analyse", "complaint"),
    [
        (lambda given: [Region(role="heading")], "needs a box"),
        (lambda given: [Region(box=Box(90, 10, 10, 90))], "needs a box"),
        (lambda given: [Region([Block(cell=CellRole(0, 0))], box=BOX)], "needs a box"),
        (lambda given: [Region(box=Box(0, 0, 9000, 90))], "outside the page"),
        (lambda given: [Region(box=BOX, role="Title")], "not a Role"),
        (lambda given: [Region(box=BOX, confidence=80)], "not a probability"),
        (lambda given: [Region([Block(given.page.lines[1:])], box=BOX)], "each word once"),
        (lambda given: given.page.regions * 2, "each word once"),
        (lambda given: [given.page.regions.pop()], "must not change"),
        (lambda given: given.pixels.fill(0) or [], "must not change"),
    ],
)
def test_a_faulty_layout_model_fails(analyse, complaint):
    contract = contract_of(LayoutModelContract, "layout_model", LayoutModel, analyse=staticmethod(analyse))
    with pytest.raises(AssertionError, match=complaint):
        contract.test_handles_print()


def test_a_stage_needs_an_entry_point_a_version_and_defaults():
    class NeedsKey(PluginOptions):
        key: str

    contract = contract_of(LayoutModelContract, "layout_model", LayoutModel)
    with pytest.raises(AssertionError, match="no entry point"):
        contract.test_is_registered()
    contract.layout_model.Options = NeedsKey
    with pytest.raises(AssertionError, match="key needs a default"):
        contract.test_describes_itself()
    with pytest.raises(AssertionError, match="must return a version"):
        contract_of(
            PreprocessorContract, "preprocessor", Preprocessor, check=lambda _: 1
        ).test_describes_itself()


COUNTER = itertools.count()


@pytest.mark.parametrize(
    ("render", "complaint"),
    [
        (lambda document: document.text, "must give bytes"),
        (lambda document: document.pages.pop().text.encode(), "must not change"),
        (lambda document: f"{next(COUNTER)} {document.text}".encode(), "the same bytes"),
        (lambda document: document.pages[0].text.encode(), "not in the file"),
        (lambda document: document.text.rpartition(" ")[0].encode(), "not in the file"),
    ],
)
def test_a_faulty_format_fails(render, complaint):
    contract = FormatContract()
    contract.format = Format("faulty", ".faulty", render, per_document=True)
    with pytest.raises(AssertionError, match=complaint):
        contract.test_holds_the_words()


@pytest.mark.parametrize(
    ("render", "error"),
    [
        (lambda document: document.text.encode("latin-1"), UnicodeEncodeError),
        (lambda document: document.pages[0].lines[0].text.encode(), IndexError),
        (lambda document: bytes(int(word.box.top) for word in document.pages[0].words), AttributeError),
    ],
)
def test_a_format_for_ordinary_pages_only_fails(render, error):
    contract = FormatContract()
    contract.format = Format("faulty", ".faulty", render)
    with pytest.raises(error):
        contract.test_handles_any_page()


def test_a_format_cannot_take_a_built_in_name():
    contract = FormatContract()
    contract.format = Format("alto", ".mine", bytes)
    with pytest.raises(AssertionError, match="free name"):
        contract.test_is_registered()
