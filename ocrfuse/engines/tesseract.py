"""Tesseract, through its library where that is found, and else through pytesseract and the program."""

import os
import re
import shlex
import shutil
import struct
import subprocess
import tempfile
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import cv2
import numpy as np
from PIL import Image
from pydantic import Field

from ocrfuse.engines.base import AnyEngine, Engine, EngineOptions
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.engines.requirements import install_command
from ocrfuse.engines.rereading import is_doubtful, reread
from ocrfuse.engines.tesseract_hocr import parse_pages
from ocrfuse.engines.tesseract_library import TesseractLibrary, load_library
from ocrfuse.engines.tesseract_script import detect_scripts
from ocrfuse.ink.components import components
from ocrfuse.model import Alternative, Box, Glyph, Line
from ocrfuse.model.errors import EngineError, SetupError
from ocrfuse.model.languages import letters_by_script, scripts, special_code, three_letters
from ocrfuse.model.pixels import Pixels

BORDER = 8  # Tesseract misreads letters that touch the image's edge
SINGLE_LINE = 7
OLDEST = (4, 1)  # the first to give the boxes of characters
# Where a language's model is not named by its ISO 639-2 code; the first that is installed serves.
_MODELS = {
    "de-Latf": ["frk", "deu_latf"],
    "zh-Hans": ["chi_sim"],
    "zh-Hant": ["chi_tra"],
    "nb": ["nor"],
    "sr-Latn": ["srp_latn"],
}
_LSTM_ALPHABET = 21  # its place in a traineddata file's table of parts


class TesseractOptions(EngineOptions):
    model: str | None = Field(default=None, pattern=r"^[\w/]+(\+[\w/]+)*$")
    """Tesseract's own model names, such as `frk` or `fra+lat`. By default they follow the languages."""

    tessdata: Path | None = None
    """The folder of the models, if not the system's."""

    psm: int = Field(default=3, ge=1, le=13)
    """The page segmentation mode, when Tesseract finds the lines."""

    variables: dict[str, str | int | float] = Field(default_factory=dict)
    """Further Tesseract variables, as `-c` takes them."""

    library: bool = True
    """Keep the models loaded in Tesseract's shared library, if it is found. If false, run the program."""


class Tesseract(Engine[TesseractOptions]):
    name = "tesseract"
    cost = 4
    Options = TesseractOptions

    def check(self) -> str:
        if not shutil.which("tesseract"):
            fix = install_command(apt="tesseract-ocr", brew="tesseract")
            raise SetupError(f"the tesseract program is not installed. Run: {fix}")
        version = _version()
        folder, installed = self._installed
        if missing := [model for model in self._models if model not in installed]:
            packages = " ".join(f"tesseract-ocr-{model.replace('_', '-').lower()}" for model in missing)
            fix = install_command(apt=packages, brew="tesseract-lang")
            raise SetupError(f"{folder} has no model for {', '.join(missing)}. Run: {fix}")
        return version

    def load(self) -> None:
        # Its threads cost more than they gain, and stall when several pages run at once.
        os.environ["OMP_THREAD_LIMIT"] = "1"

    def alphabet(self) -> frozenset[str] | None:
        try:
            files = [Path(self._installed[0], f"{model}.traineddata") for model in self._models]
            return frozenset(character for file in files for character in _alphabet_of(file))
        except (OSError, ValueError, IndexError, struct.error):
            return None

    def find_lines(self, page: Pixels) -> list[Line]:
        lines = [line for line in self.read_page(page) if line.words]
        return [Line(box=line.box, polygon=line.polygon, baseline=line.baseline) for line in lines]

    def read_page(self, page: Pixels) -> list[Line]:
        return self._recognise([page], self.options.psm)[0]

    def read_lines(self, lines: Sequence[Pixels]) -> list[list[Glyph]]:
        """Outside the Latin script few other engines can check it, so it checks itself."""
        readings = self._read_once(lines)
        again = [at for at, reading in enumerate(readings) if not _is_latin(reading) and is_doubtful(reading)]
        improved = reread(self._read_once, [lines[at] for at in again], [readings[at] for at in again])
        for at, reading in zip(again, improved, strict=True):
            readings[at] = reading
        return readings

    def detect_scripts(self, lines: Sequence[Pixels]) -> list[str | None]:
        if "osd" not in self._installed[1]:
            return [None] * len(lines)
        return detect_scripts([_isolated(line) for line in lines], self._tessdata)

    def _read_once(self, lines: Sequence[Pixels]) -> list[list[Glyph]]:
        if not lines:
            return []
        # Arabic sets its own marks at the very top and bottom of a line.
        prepare = _bordered if "Arab" in scripts(self.languages) else _isolated
        pages = self._recognise([prepare(line) for line in lines], SINGLE_LINE)
        return [_line_glyphs(found, line) for found, line in zip(pages, lines, strict=True)]

    def _recognise(self, images: list[Pixels], psm: int) -> list[list[Line]]:
        hocr = self._library.hocr(images, psm) if self._library else self._run_program(images, psm)
        return parse_pages(hocr, len(images))

    def _run_program(self, images: list[Pixels], psm: int) -> bytes:
        """One process for all the images, as a multi-page TIFF."""
        import pytesseract

        arguments = [*self._tessdata, "--psm", str(psm)]
        arguments += [part for key, value in self._variables.items() for part in ("-c", f"{key}={value}")]
        with tempfile.TemporaryDirectory(prefix="ocrfuse-") as folder:
            first, *others = map(Image.fromarray, images)
            first.save(path := f"{folder}/lines.tif", save_all=True, append_images=others)
            try:
                hocr: bytes = pytesseract.image_to_pdf_or_hocr(
                    path, "+".join(self._models), shlex.join(arguments), extension="hocr"
                )
            except pytesseract.TesseractError as error:
                raise EngineError(f"exit status {error.status}: {error.message[-200:]}") from None
        return hocr

    @cached_property
    def _library(self) -> TesseractLibrary | None:
        if not self.options.library:
            return None
        return load_library(_version(), self._installed[0], "+".join(self._models), self._variables)

    @property
    def _variables(self) -> dict[str, str | int | float]:
        # Trying a doubtful line again as white on black doubles its cost; pages arrive as black on white.
        return {
            "hocr_char_boxes": 1,
            "lstm_choice_mode": 2,
            "tessedit_do_invert": 0,
            **self.options.variables,
        }

    @property
    def _tessdata(self) -> list[str]:
        return ["--tessdata-dir", str(self.options.tessdata)] if self.options.tessdata else []

    @cached_property
    def _installed(self) -> tuple[str, list[str]]:
        heading, *models = _ask(*self._tessdata, "--list-langs").splitlines() or [""]
        # Tesseract 4 names its folder only when it misses a model there.
        folder = re.search('"(.*)"', heading) or re.search(
            "data file (.*)absent", _ask(*self._tessdata, "--print-parameters", "-l", "absent")
        )
        return folder[1] if folder else "tessdata", models

    @cached_property
    def _models(self) -> list[str]:
        if self.options.model:
            return self.options.model.split("+")
        choices = [special_code(tag, _MODELS) or [three_letters(tag)] for tag in self.languages]
        models = [next((name for name in names if name in self._installed[1]), names[0]) for names in choices]
        return list(dict.fromkeys(models))


def _ask(*arguments: str) -> str:
    answer = subprocess.run(["tesseract", *arguments], capture_output=True, text=True, check=False)
    return answer.stdout or answer.stderr


def _version() -> str:
    answer = _ask("--version")
    if not (found := re.search(r"^tesseract (v?(\d+)\.(\d+)\S*)", answer, re.MULTILINE)):
        raise SetupError(f"the tesseract program does not run: {answer.strip()[-200:]}")
    if (int(found[2]), int(found[3])) < OLDEST:
        raise SetupError(
            f"Tesseract {found[1]} gives no boxes for characters. Install 4.1 or later, "
            "or do without it: --engines rapidocr,crnn"
        )
    return found[1]


def _is_latin(reading: Sequence[Glyph]) -> bool:
    return letters_by_script(glyph.text for glyph in reading).keys() <= {"Latn"}


def _alphabet_of(traineddata: Path) -> str:
    with traineddata.open("rb") as file:
        (count,) = struct.unpack("<i", file.read(4))
        file.seek(struct.unpack(f"<{count}q", file.read(8 * count))[_LSTM_ALPHABET])
        entries = [file.readline().decode().split(" ")[0] for _ in range(int(file.readline()))]
    return " " + "".join(entries[3:])  # the first three are Tesseract's own markers


def _bordered(line: Pixels) -> Pixels:
    return np.pad(line, BORDER, constant_values=int(np.median(line[::4, ::4])))


def _isolated(line: Pixels) -> Pixels:
    """Erase what the neighbouring lines reach in with, which Tesseract would read as accents."""
    _, ink = cv2.threshold(line, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    labels, stats = components(ink)
    top, bottom = stats[:, cv2.CC_STAT_TOP], stats[:, cv2.CC_STAT_TOP] + stats[:, cv2.CC_STAT_HEIGHT]
    height = len(line)
    foreign = ((top == 0) & (bottom < 0.16 * height)) | ((bottom == height) & (top > 0.72 * height))
    erased = cv2.dilate(foreign.astype(np.uint8)[labels], np.ones((3, 3), np.uint8))
    return _bordered(np.where(erased, int(np.median(line[::4, ::4])), line).astype(np.uint8))


def _line_glyphs(found: list[Line], image: Pixels) -> list[Glyph]:
    height, width = image.shape
    glyphs: list[Glyph] = []
    for word in (word for line in found for word in line.words):
        for glyph in word.glyphs:
            if glyph.box:
                left, right = (min(max(x - BORDER, 0), width) for x in (glyph.box.left, glyph.box.right))
                glyph.box = Box(left, 0, right, height)
        if glyphs:
            # Tesseract rates no space: it is as sure as the letters on either side.
            confidence = min(glyphs[-1].confidence or 0, word.glyphs[0].confidence or 0)
            glyphs.append(Glyph(" ", [Alternative("", (1 - confidence) / 2)], confidence=confidence))
        glyphs += word.glyphs
    return glyphs


@hookimpl
def ocrfuse_engines() -> list[type[AnyEngine]]:
    return [Tesseract]
