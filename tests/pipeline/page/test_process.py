"""The stages of a page, with the real engines."""

import copy
import inspect
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

from ocrfuse.config.lineup import checked_lineup
from ocrfuse.config.loading import build_job
from ocrfuse.formats.scans import load_scan
from ocrfuse.model import Page
from ocrfuse.model.errors import UsageError
from ocrfuse.pipeline.batch.inputs import find_sources
from ocrfuse.pipeline.batch.plan import ExistingOcr, file_tasks
from ocrfuse.pipeline.batch.worker import ScanWorker
from ocrfuse.pipeline.page import process
from ocrfuse.pipeline.page.find_lines import Segmentation
from ocrfuse.pipeline.page.readings import PageReadings
from ocrfuse.pipeline.page.vote import VotedPage
from ocrfuse.plugin import LayoutModel, Preprocessor
from ocrfuse.runfolder.store import Store
from tests.drawing import PROSE, Drawing


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    """A worker, and its task: a sideways page with a transcript, and with a row of ornaments."""
    folder = tmp_path_factory.mktemp("stages")
    drawing = Drawing().prose().prose(top=300)
    drawing.text("mmmmmmmmmmmm", 150, 540)
    tinted = Image.merge(
        "RGB", [drawing.image, drawing.image, drawing.image.point(lambda level: level * 0.9)]
    )
    tinted.rotate(90, expand=True).save(folder / "page.png")
    (folder / "page.txt").write_text("\n".join(PROSE * 2))
    job = build_job(
        {"pages": folder / "page.png", "vote_with": folder / "page.txt", "output": folder / "out"}
    )
    with Store(job.output), closing(ScanWorker(job, checked_lineup(job))) as worker:
        (task,) = file_tasks(job, find_sources(job.pages, job.output), ExistingOcr(job, 1), [])
        yield worker, task


def state(value):
    if isinstance(value, VotedPage):
        return state(value.readings), [line.words for line in value.lines], value.figures
    if isinstance(value, PageReadings):
        notes = {name: part for name, part in vars(value).items() if name not in ("segmentation", "lines")}
        return value.layout, [line.glyphs for line in value.lines], notes
    return value.layout if isinstance(value, Segmentation) else value if isinstance(value, Page) else None


def test_no_stage_changes_its_arguments(reader, monkeypatch):
    worker, task = reader
    given = []

    def watched(name, stage):
        def run(*arguments):
            given.extend((name, value, copy.deepcopy(state(value))) for value in arguments)
            return stage(*arguments)

        return run

    for name, stage in inspect.getmembers(process, inspect.isfunction):
        monkeypatch.setattr(process, name, watched(name, stage))
    page, readings = worker.read(task)
    assert page.text.splitlines()[:6] == PROSE * 2 and readings.reliability
    assert len({name for name, *_ in given}) == 14
    assert [name for name, value, before in given if state(value) != before] == []


def test_a_dropped_line_is_reported_with_its_reason_and_its_place_on_the_scan(reader):
    worker, task = reader
    (dropped,) = worker.process(task).report.not_text
    left, top, right, bottom = dropped["box"]
    assert dropped["reason"] == "ornament" and dropped["text"].startswith("mmm")
    assert 540 < left < right < 580 and 400 < top < bottom < 755


def with_tools(reader, monkeypatch, **tools):
    worker, task = reader
    monkeypatch.setattr(worker, "tools", type(worker.tools)(**vars(worker.tools) | tools))
    return worker.process(task).report


def test_a_model_that_wants_colour_gets_the_upright_scan_in_rgb(reader, monkeypatch):
    class Looking(LayoutModel):
        name, wants_colour = "looking", True

        def analyse(self, given):
            seen.append(given.pixels)
            return []

    seen = []
    monkeypatch.setattr("ocrfuse.pipeline.batch.worker.wants_colour", lambda job: True)
    assert (
        with_tools(reader, monkeypatch, layout_models=[Looking(Looking.Options(), ["en"])]).status == "done"
    )
    assert seen[0].shape == (700, 900, 3) and seen[0][0, 0].tolist() == [255, 255, 230]


def test_a_pdf_gives_its_colours_too(tmp_path):
    Image.new("RGB", (200, 100), (250, 240, 120)).save(tmp_path / "page.pdf")
    scan = load_scan(tmp_path / "page.pdf", colour=True)
    assert scan.colour.shape == (*scan.pixels.shape, 3)
    assert np.allclose(scan.colour[50, 50], (250, 240, 120), atol=4)


def test_a_preprocessor_that_changes_the_size_fails_its_page(reader, monkeypatch):
    class Cropping(Preprocessor):
        name = "cropping"

        def process(self, page):
            return page[10:]

    report = with_tools(reader, monkeypatch, preprocessors=[Cropping(Cropping.Options(), ["en"])])
    assert report.status == "failed" and "cropping" in report.error and "same size" in report.error


def test_the_settings_name_installed_plugins():
    assert build_job({"preprocess": "none"}).preprocess == []
    with pytest.raises(UsageError, match="--layout-models: unknown layout model 'bultin'; did you mean"):
        build_job({"layout_models": "bultin"})
