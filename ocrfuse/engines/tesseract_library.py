"""Tesseract's shared library, which loads its models once. The program takes ten lines' time to start."""

import contextlib
import ctypes
import shutil
import weakref
from collections.abc import Mapping, Sequence
from ctypes import c_char_p, c_int, c_size_t, c_void_p
from pathlib import Path

import numpy as np

from ocrfuse.model.errors import EngineError
from ocrfuse.model.pixels import Pixels

_DEFAULT_ENGINE_MODE = 3
_STRINGS = ctypes.POINTER(c_char_p)
_VARIABLES = _STRINGS, _STRINGS, c_size_t
# From capi.h: the type of each function's result, then those of its arguments.
_FUNCTIONS = {
    "TessVersion": (c_char_p,),
    "TessBaseAPICreate": (c_void_p,),
    "TessBaseAPIInit4": (c_int, c_void_p, c_char_p, c_char_p, c_int, _STRINGS, c_int, *_VARIABLES, c_int),
    "TessBaseAPISetPageSegMode": (None, c_void_p, c_int),
    "TessBaseAPISetImage": (None, c_void_p, c_void_p, c_int, c_int, c_int, c_int),
    "TessBaseAPIGetHOCRText": (c_void_p, c_void_p, c_int),
    "TessBaseAPIClearAdaptiveClassifier": (None, c_void_p),
    "TessBaseAPIDelete": (None, c_void_p),
    "TessDeleteText": (None, c_void_p),
}


class TesseractLibrary:
    def __init__(self, library: ctypes.CDLL, handle: int) -> None:
        self._library, self._handle = library, handle
        weakref.finalize(self, library.TessBaseAPIDelete, handle)

    def hocr(self, images: Sequence[Pixels], psm: int) -> bytes:
        """With a page for each image, as the program writes it."""
        # A reading must not depend on the pages that this process happened to read before.
        self._library.TessBaseAPIClearAdaptiveClassifier(self._handle)
        self._library.TessBaseAPISetPageSegMode(self._handle, psm)
        pages = [self._page(np.ascontiguousarray(image), number) for number, image in enumerate(images)]
        return b"".join([b"<html><body>", *pages, b"</body></html>"])

    def _page(self, image: Pixels, number: int) -> bytes:
        height, width = image.shape
        self._library.TessBaseAPISetImage(self._handle, image.ctypes.data, width, height, 1, width)
        if not (text := self._library.TessBaseAPIGetHOCRText(self._handle, number)):
            raise EngineError(f"could not read an image of {width} by {height} pixels")
        page = ctypes.string_at(text)
        self._library.TessDeleteText(text)
        return page


def load_library(
    version: str, tessdata: str, model: str, variables: Mapping[str, object]
) -> TesseractLibrary | None:
    """None unless there is a library of the program's version, and it loads the model."""
    if not (library := _find(version)):
        return None
    handle = library.TessBaseAPICreate()
    names, values = (
        (c_char_p * len(variables))(*(str(item).encode() for item in items))
        for items in (variables, variables.values())
    )
    failed = library.TessBaseAPIInit4(
        handle,
        bytes(Path(tessdata)),
        model.encode(),
        _DEFAULT_ENGINE_MODE,
        None,
        0,
        names,
        values,
        len(names),
        0,
    )
    return None if failed else TesseractLibrary(library, handle)


def _find(version: str) -> ctypes.CDLL | None:
    """Beside the program, as Homebrew and conda install it, or else where the system keeps libraries."""
    # Debian names it by the major version, and Fedora by two or three numbers.
    numbers = version.removeprefix("v").split(".")
    versions = [".".join(numbers[:count]) for count in (1, 2, 3)]
    names = [name for v in versions for name in (f"libtesseract.so.{v}", f"libtesseract.{v}.dylib")]
    beside = Path(shutil.which("tesseract") or "").resolve().parent.parent / "lib"
    for path in [*(str(beside / name) for name in names), *names]:
        with contextlib.suppress(OSError, AttributeError):
            library = ctypes.CDLL(path)
            for name, (result, *arguments) in _FUNCTIONS.items():
                function = getattr(library, name)
                function.restype, function.argtypes = result, arguments
            if library.TessVersion().decode() == version:
                return library
    return None
