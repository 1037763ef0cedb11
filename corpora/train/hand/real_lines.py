"""Transcribed lines of handwriting, each cut with room around the frame that the detector would give it."""

import html
import pickle
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from corpora.generator.hand import ROOM, can_write
from corpora.train.hand.sources import HandRepository, matches, sources, transcribed_pages
from corpora.train.real_lines import detector
from ocrfuse import formats
from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import fingerprint
from ocrfuse.ink.line import HEIGHT
from ocrfuse.ink.line_image import LineImage, cut_line_image
from ocrfuse.model import Line
from ocrfuse.model.conventions import written_line
from ocrfuse.model.pixels import Pixels

# A character's width, in frame heights. Outside this range the image is not the line that was transcribed.
NARROWEST, WIDEST = 0.1, 1.6
# What was illegible, supplied by the transcriber, or a signature.
_NOT_AS_WRITTEN = re.compile(r"<>|><|xxx|XXX|[\[\]⟦⟧¥]")
# Marks for raised, underlined and struck letters, and for strokes that fill a line.
_MARKUP = re.compile(r"[\^_<>‸\u0336]|~(?=\w)|(?<= )(\.{4,}|-{3,})(?= |$)")


@dataclass(frozen=True)
class HandLine:
    source: HandRepository
    page: str
    text: str
    jpeg: bytes  # decoded, all lines together would take gigabytes
    outline: NDArray[np.int32]  # what the transcriber drew round the line, in the image's pixels

    @property
    def image(self) -> Pixels:
        return np.asarray(cv2.imdecode(np.frombuffer(self.jpeg, np.uint8), cv2.IMREAD_GRAYSCALE))

    @property
    def is_set_aside(self) -> bool:
        return matches(self.page, self.source.set_aside)


Cut = tuple[str, str, bytes, NDArray[np.int32], float]  # page, transcription, image, outline, length


def hand_lines(clones: Path, cache_folder: Path) -> list[HandLine]:
    lines = []
    for source in sources():
        path = cache_folder / f"{source.name}-{fingerprint(source.commit, source.leave_out)}.pickle"
        if not path.exists():
            cuts = [cut for page in transcribed_pages(source, clones) for cut in _cut_page(*page)]
            write_atomically(path, pickle.dumps(cuts))
        for page, transcribed, jpeg, outline, length in pickle.loads(path.read_bytes()):
            text = as_written(transcribed)
            if text and NARROWEST * len(text) < length < WIDEST * (len(text) + 1):
                lines.append(HandLine(source, page, text, jpeg, outline))
    return lines


def as_written(transcribed: str) -> str | None:
    """The text without the transcribers' markup, or None if it is not simply what the line shows."""
    transcribed = html.unescape(transcribed.strip())  # some files escape twice
    text = written_line(re.sub("=$", "-", _MARKUP.sub("", transcribed)).replace("ſ", "s"))
    return text if can_write(text) and not _NOT_AS_WRITTEN.search(transcribed) else None


def _cut_page(path: str, xml: bytes, image: bytes) -> Iterator[Cut]:
    pixels = cv2.imdecode(np.frombuffer(image, np.uint8), cv2.IMREAD_GRAYSCALE)
    page = formats.read(xml).pages[0]
    if pixels is None or (page.height, page.width) != pixels.shape:
        return
    lines = [
        line for line in page.lines if line.text and len(line.polygon) > 2 and len(set(line.baseline)) > 1
    ]
    found = detector().find_lines(pixels)
    frames = [_frame(line, found) for line in lines]
    if not (known := [frame for frame in frames if frame is not None]):
        return
    usual = np.median(known, axis=0)
    for line, frame in zip(lines, frames, strict=True):
        slack = 0.15 * np.ptp(usual)  # a frame that is far from the page's usual one takes in a neighbour
        top, bottom = usual if frame is None else frame.clip(usual - slack, usual + slack)
        cut = _cut_line(pixels, line, top, bottom)
        jpeg = cv2.imencode(".jpg", cut.pixels, [cv2.IMWRITE_JPEG_QUALITY, 92])[1].tobytes()
        yield path, line.text, jpeg, _in_image(cut, line), cut.pixels.shape[1] / HEIGHT * (1 + 2 * ROOM)


def _frame(line: Line, found: Sequence[Line]) -> NDArray[np.float64] | None:
    """How far below the true baseline the detector puts the line's top and bottom, if it finds the line."""
    outline, baseline = np.array(line.polygon, np.float32), np.array(sorted(line.baseline))
    frames, lengths = [], []
    for other in found:
        top, bottom = np.split(np.array(other.polygon), 2)
        middle = (top + bottom[::-1]) / 2
        centre = middle[len(middle) // 2 - 1 : len(middle) // 2 + 1].mean(axis=0)
        if cv2.pointPolygonTest(outline, centre.tolist(), False) > 0:
            below = centre[1] - np.interp(centre[0], *baseline.T)
            frames.append(below + np.hypot(*(top[0] - bottom[-1])) * np.array([-0.5, 0.5]))
            lengths.append(np.ptp(middle[:, 0]) + 1)
    return np.average(frames, axis=0, weights=lengths) if frames else None


def _cut_line(pixels: Pixels, line: Line, top: float, bottom: float) -> LineImage:
    baseline, room = np.array(line.baseline, float), ROOM * (bottom - top)
    along = (baseline[-1] - baseline[0]) / max(np.hypot(*(baseline[-1] - baseline[0])), 1)
    across = np.array([-along[1], along[0]])
    path = np.vstack([baseline[0] - room * along, baseline, baseline[-1] + room * along])
    polygon = np.vstack([path + (top - room) * across, path[::-1] + (bottom + room) * across])
    return cut_line_image(pixels, Line(polygon=list(map(tuple, polygon)), baseline=list(map(tuple, path))))


def _in_image(cut: LineImage, line: Line) -> NDArray[np.int32]:
    points, along = np.array(line.polygon, float), np.array([cut.down[1], -cut.down[0]])
    columns = np.searchsorted(cut.top_edge @ along, points @ along).clip(0, len(cut.top_edge) - 1)
    rows = (points - cut.top_edge[columns]) @ cut.down / (cut.down @ cut.down) * HEIGHT
    return np.column_stack([columns, rows]).round().astype(np.int32)
