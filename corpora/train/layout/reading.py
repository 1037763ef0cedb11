"""Reads pages as a run does, as far as the layout model, and keeps what that is given."""

import pickle
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from corpora.train.layout.imitation import imitated
from ocrfuse.config.lineup import checked_lineup
from ocrfuse.config.loading import build_job
from ocrfuse.engines.base import PluginOptions
from ocrfuse.files.atomic import write_atomically
from ocrfuse.ink.page import PageInk
from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.base import LayoutInput, LayoutModel
from ocrfuse.layout.learned.pieces import Piece, pieces_of
from ocrfuse.layout.transform import Transform
from ocrfuse.model import Page, Region, Role
from ocrfuse.model.errors import OcrfuseError
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.pipeline.batch.worker import ScanWorker
from ocrfuse.runfolder.store import Store


@dataclass(frozen=True)
class ReadPage:
    pieces: list[Piece]
    ruling: Ruling
    size: tuple[int, int]


class _Recorder(LayoutModel[PluginOptions]):
    name = "recorder"
    given: LayoutInput | None = None

    def analyse(self, given: LayoutInput) -> list[Region]:
        self.given = given
        return []


def read_pages(scans: Sequence[tuple[str, Path]], kept: Path) -> None:
    """Each scan comes with its language. Only the print model reads, since that is quicker."""
    waiting = sorted((language, scan) for language, scan in scans if not _path(kept, scan).exists())
    for language, own in groupby(waiting, lambda pair: pair[0]):
        for scan, page in _read([scan for _, scan in own], language):
            _keep(kept, scan, page)


def imitate_pages(scans: Sequence[Path], kept: Path) -> None:
    for scan in (scan for scan in scans if not _path(kept, scan).exists()):
        _keep(kept, scan, _as_given(*imitated(scan)))


def _keep(kept: Path, scan: Path, page: ReadPage | None) -> None:
    write_atomically(_path(kept, scan), zlib.compress(pickle.dumps(page), 1))


def kept_page(folders: Sequence[Path], scan: Path) -> ReadPage | None:
    """None if it has not been read, or was turned or flattened, so that its truth does not fit."""
    paths = (path for folder in folders if (path := _path(folder, scan)).exists())
    return next(filter(None, (pickle.loads(zlib.decompress(path.read_bytes())) for path in paths)), None)


def _path(kept: Path, scan: Path) -> Path:
    return kept / scan.parent.name / f"{scan.stem}.pickle"


def _read(scans: Sequence[Path], language: str) -> Iterator[tuple[Path, ReadPage | None]]:
    with TemporaryDirectory() as folder:
        job = build_job({"pages": scans[:1], "lang": language, "output": folder, "engines": ["crnn"]})
        with Store(job.output), closing(ScanWorker(job, checked_lineup(job))) as worker:
            for scan in scans:
                recorder = _Recorder(PluginOptions(), [language])
                worker.tools = replace(worker.tools, layout_models=[recorder])
                is_upright = False
                with suppress(OcrfuseError):
                    _, readings = worker.read(Task(scan.stem, scan, scan.stem))
                    is_upright = readings.segmentation.transform == Transform()
                given = recorder.given
                yield scan, _as_given(given.page, given.ink) if given and is_upright else None


def _as_given(page: Page, ink: PageInk) -> ReadPage | None:
    blocks = [block for block in page.blocks if not block.rotation]
    if not (lines := [line for block in blocks for line in block.lines]):
        return None
    figures = [block for block in blocks if not block.lines and block.role != Role.RULE]
    pieces = pieces_of(lines, figures, ink)
    for word in (word for line in lines for word in line.words):
        word.glyphs, word.alternatives = [], []
    return ReadPage(pieces, ink.ruling, (ink.pixels.shape[1], ink.pixels.shape[0]))
