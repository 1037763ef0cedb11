"""What a caller may pass as an image, as something that a worker can read."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ocrfuse.formats.images import Scan, as_scan, check_size
from ocrfuse.model.errors import InputError, OutputError, UsageError

AnyImage = Image.Image | NDArray[Any] | bytes | bytearray | memoryview | str | os.PathLike[str]
UNNAMED = Path("<image>")  # in messages

_PDF_HEADER_WITHIN = 1024  # bytes


@contextmanager
def scan_or_file(image: AnyImage, *, colour: bool = False) -> Iterator[tuple[Scan | Path, Path]]:
    """With the name that it has in messages. Files are decoded in the worker, where a decoder may crash."""
    if isinstance(image, str | os.PathLike):
        yield Path(image).absolute(), Path(image)
    elif isinstance(image, bytes | bytearray | memoryview):
        with _as_file(bytes(image)) as path:
            yield path, UNNAMED
    elif isinstance(image, Image.Image | np.ndarray):
        yield _scan_of(image if isinstance(image, Image.Image) else _image_of(image), colour), UNNAMED
    else:
        raise UsageError(f"give a PIL image, a NumPy array, bytes or a path, not {type(image).__name__}")


@contextmanager
def temporary_folder() -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(prefix="ocrfuse-") as folder:
            yield Path(folder)
    except TimeoutError:  # the caller's own, from an alarm
        raise
    except OSError as error:
        raise OutputError(f"cannot write a temporary file: {error.strerror or error}") from None


@contextmanager
def _as_file(data: bytes) -> Iterator[Path]:
    with temporary_folder() as folder:
        path = folder / ("scan.pdf" if b"%PDF-" in data[:_PDF_HEADER_WITHIN] else "scan")
        path.write_bytes(data)
        yield path


def _image_of(array: NDArray[Any]) -> Image.Image:
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[:, :, 0]
    if array.dtype.kind not in "buif" or not (array.ndim == 2 or array.shape[2:] in ((3,), (4,))):
        raise InputError(
            f"{UNNAMED}: an array should be rows by columns of numbers, in 1, 3 or 4 channels; "
            f"this one is {array.dtype} with the shape {array.shape}"
        )
    if array.dtype != np.uint8 and array.size:
        values = array.astype(np.float32)
        if not np.isfinite(values).all() or values.min() < 0:
            raise InputError(f"{UNNAMED}: the array holds values that are negative or not finite")
        # White may be 1, 255, 4095 or 65535, and opacity has a scale of its own.
        array = (values * (255 / np.maximum(_brightest(values), 1e-9))).round()
    return Image.fromarray(array.astype(np.uint8, copy=False))


def _brightest(values: NDArray[np.float32]) -> NDArray[np.float32]:
    if values.shape[2:] == (4,):
        return np.array([values[:, :, :3].max()] * 3 + [values[:, :, 3].max()])
    return np.array(values.max())


def _scan_of(image: Image.Image, colour: bool) -> Scan:
    """The pixels are taken as they lie, whatever EXIF says, so that the boxes fit the caller's image."""
    if not (image.width and image.height):
        raise InputError(f"{UNNAMED}: it has no pixels")
    check_size(UNNAMED, *image.size)
    try:
        return as_scan(image, colour=colour)
    except (OSError, SyntaxError, ValueError, EOFError, TypeError) as error:
        # Pillow decodes a file only now.
        raise InputError(f"{UNNAMED}: its pixels cannot be read ({error})") from None
