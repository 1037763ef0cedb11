"""ocrfuse as the OCR engine of OCRmyPDF: `ocrmypdf --plugin ocrmypdf_ocrfuse in.pdf out.pdf`."""

import logging
import re
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from lxml import etree
from ocrmypdf import OcrOptions, hookimpl
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine
from ocrmypdf.exceptions import BadArgsError, MissingDependencyError, SubprocessOutputError
from ocrmypdf.hocrtransform.hocr_parser import HocrParser
from ocrmypdf.pluginspec import OcrEngine, OrientationConfidence

import ocrfuse

log = logging.getLogger(__name__)

_ERRORS = {2: BadArgsError, 3: MissingDependencyError}  # by ocrfuse's exit code
_IGNORED = {
    "config": "--tesseract-config",
    "pagesegmode": "--tesseract-pagesegmode",
    "oem": "--tesseract-oem",
    "thresholding": "--tesseract-thresholding",
    "user_words": "--user-words",
    "user_patterns": "--user-patterns",
}


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("ocrfuse", "Several OCR engines read each line, and vote")
    group.add_argument("--ocrfuse-engines", metavar="NAMES", help="The engines that vote, with commas.")
    group.add_argument("--ocrfuse-config", metavar="FILE", help="An ocrfuse job file, for any other setting.")


@hookimpl
def check_options(options: OcrOptions) -> None:
    if _is_chosen(options):
        with _as_ocrmypdf_errors():
            _recogniser(options)
        for name, flag in _IGNORED.items():
            if getattr(options.tesseract, name):
                log.warning("%s has no effect on ocrfuse; set its engines with --ocrfuse-config", flag)


@hookimpl
def get_ocr_engine(options: OcrOptions | None) -> OcrEngine | None:
    return OcrfuseEngine() if options is None or _is_chosen(options) else None


def _is_chosen(options: OcrOptions) -> bool:
    """`--tesseract-timeout 0` is the customary way to ask for no OCR at all."""
    return options.ocr_engine == "auto" and options.tesseract.timeout != 0


class OcrfuseEngine(OcrEngine):
    """Tesseract still judges orientation and skew: it needs no reading of the page for that."""

    @staticmethod
    def version() -> str:
        return version("ocrfuse")

    @staticmethod
    def creator_tag(options: OcrOptions) -> str:
        return str(OcrfuseEngine())

    def __str__(self) -> str:
        return f"ocrfuse {self.version()}"

    @staticmethod
    def languages(options: OcrOptions) -> set[str]:
        """`check_options` has refused those that ocrfuse cannot read."""
        return set(options.languages)

    @staticmethod
    def get_orientation(input_file: Path, options: OcrOptions) -> OrientationConfidence:
        return TesseractOcrEngine.get_orientation(input_file, options)

    @staticmethod
    def get_deskew(input_file: Path, options: OcrOptions) -> float:
        # The skew does not depend on the language, for which Tesseract may have no model.
        installed = TesseractOcrEngine.languages(options)
        language = next((code for code in (*options.languages, "eng") if code in installed), "osd")
        return TesseractOcrEngine.get_deskew(input_file, options.model_copy(update={"languages": [language]}))

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: OcrOptions) -> None:
        with _as_ocrmypdf_errors():
            document = _recogniser(options).recognise(input_file)
        output_hocr.write_bytes(_with_angles_on_lines(ocrfuse.render(document, "hocr")))
        output_text.write_bytes(ocrfuse.render(document, "txt"))

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: OcrOptions) -> None:
        """For `--pdf-renderer sandwich`: the same text layer as the default renderer draws."""
        from ocrmypdf.font import MultiFontManager
        from ocrmypdf.fpdf_renderer import Fpdf2PdfRenderer

        hocr = output_pdf.with_suffix(".hocr")
        OcrfuseEngine.generate_hocr(input_file, hocr, output_text, options)
        page = HocrParser(hocr).parse()
        assert page.dpi, "OCRmyPDF gives each of its images a resolution"
        Fpdf2PdfRenderer(page, page.dpi, MultiFontManager()).render(output_pdf)


def _with_angles_on_lines(hocr: bytes) -> bytes:
    """OCRmyPDF drops an upright line unless the line itself has the angle. It then wants no baseline."""
    root: Any = etree.fromstring(hocr)
    for paragraph in root.iterfind(".//{*}p[@class='ocr_par']"):
        if angle := re.search(r"textangle [\d.-]+", paragraph.get("title", "")):
            for line in paragraph:
                line.set("title", f"{re.sub(r'; baseline [^;]*', '', line.get('title', ''))}; {angle[0]}")
    return etree.tostring(root, encoding="UTF-8", doctype="<!DOCTYPE html>")


def _recogniser(options: OcrOptions) -> ocrfuse.Recogniser:
    settings = {
        "lang": ",".join(options.languages),
        "engines": getattr(options, "ocrfuse_engines", None),
        "jobs": options.jobs,
    }
    if isinstance(settings["engines"], list):
        settings["engines"] = tuple(settings["engines"])
    config = Path(name).absolute() if (name := getattr(options, "ocrfuse_config", None)) else None
    changed = config.stat().st_mtime_ns if config and config.exists() else None
    return _kept(config, changed, **{key: value for key, value in settings.items() if value})


@lru_cache(maxsize=1)
def _kept(config: Path | None, changed: int | None, **settings: Any) -> ocrfuse.Recogniser:
    """A program that calls `ocrmypdf.ocr` again with the same settings finds the engines loaded."""
    return ocrfuse.Recogniser(config=config, **settings)


@contextmanager
def _as_ocrmypdf_errors() -> Iterator[None]:
    try:
        yield
    except ocrfuse.OcrfuseError as error:
        raise _ERRORS.get(error.exit_code, SubprocessOutputError)(f"ocrfuse: {error}") from None
