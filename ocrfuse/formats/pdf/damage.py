"""Finds the images of a PDF page that are missing, cut short or do not decode.

PDFium leaves such an image out, or fills it up, and says nothing.
"""

import io
import random
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from pikepdf import Array, Dictionary, Name, Stream
from PIL.JpegImagePlugin import JpegImageFile

from ocrfuse.formats.images import check_size
from ocrfuse.formats.pdf import viewer
from ocrfuse.formats.pdf.resources import is_form, resource
from ocrfuse.model.errors import InputError
from ocrfuse.model.pixels import Pixels

_CUT, _UNDECODABLE = "is cut short", "does not decode"
_CODECS = {"/DCTDecode", "/DCT", "/JPXDecode", "/CCITTFaxDecode", "/CCF", "/JBIG2Decode"}
_HIDING = {"/Mask", "/SMask", "/SMaskInData", "/OC"}  # entries by which an image may paint nothing
_COMPONENTS = {"/DeviceRGB": 3, "/CalRGB": 3, "/Lab": 3, "/DeviceCMYK": 4}
_END_OF_IMAGE = b"\xff\xd9"  # in JPEG and in JPEG 2000
_END_OF_FAX = re.compile("0{11}1[01]?0{11,}1")  # two ends of line
_NOISE = bytes(random.Random(0).choices(range(255), k=256))  # without 255, which starts a marker
_COMPARED_AT, _LARGEST_JPEG = 1000, 65_500  # in pixels
_SMALLEST_SEGMENT, _UNKNOWN_LENGTH = 11, 0xFFFFFFFF  # in JBIG2


def check_images(path: Path, pdf: pikepdf.Pdf, index: int) -> None:
    """Raise unless every image that the page draws is whole."""
    page = pdf.pages[index]
    try:
        with warnings.catch_warnings(action="ignore"):
            images = list(_images(pdf, page, [page.obj.get(Name.Resources)], set()))
    except (pikepdf.PdfError, RuntimeError):
        raise InputError(f"{path}: page {index + 1} is damaged: its content {_UNDECODABLE}") from None
    for image in images:
        fault = _fault(path, image) if isinstance(image, Stream) else "is missing"
        if fault:
            raise InputError(f"{path}: page {index + 1} is damaged: an image in it {fault}")


def _images(pdf: pikepdf.Pdf, content: Any, scopes: list[Any], seen: set[Any]) -> Iterator[pikepdf.Object]:
    """Each image that is drawn, and its masks, in which a layered scan keeps its text.

    An empty dictionary stands for one that is missing.
    """
    for stream in _listed(content if isinstance(content, Stream) else content.obj.get(Name.Contents)):
        if isinstance(stream, Stream):
            stream.read_bytes(pikepdf.StreamDecodeLevel.specialized)  # the parser would pass over a failure
    try:
        steps = pikepdf.parse_content_stream(content, "Do BI ID EI")
    except (pikepdf.PdfError, TypeError):  # viewers show damaged content that pikepdf cannot parse
        return
    for step in steps:
        if isinstance(step, pikepdf.ContentStreamInlineImage):
            yield _as_stream(pdf, step.iimage, scopes[0])
            continue
        found = (resource(scope, Name.XObject, name) for scope in scopes for name in step.operands)
        drawn = next((one for one in found if isinstance(one, Stream)), None)
        if drawn is None:
            yield Dictionary()
        elif drawn.objgen not in seen:
            seen.add(drawn.objgen)
            if is_form(drawn):
                yield from _images(pdf, drawn, [drawn.get(Name.Resources), *scopes], seen)
            elif drawn.get(Name.Subtype) == Name.Image:
                parts = drawn, drawn.get(Name.Mask), drawn.get(Name.SMask)
                yield from (part for part in parts if isinstance(part, Stream))


def _as_stream(pdf: pikepdf.Pdf, inline: pikepdf.PdfInlineImage, resources: object) -> Stream:
    data = inline.unparse().partition(b"\nID\n")[2].removesuffix(b"EI")  # older pikepdf has no other way
    image = pdf.make_stream(data, inline.obj)
    spaces = resources.get(Name.ColorSpace) if isinstance(resources, Dictionary) else None
    if isinstance(spaces, Dictionary) and isinstance(name := image.get(Name.ColorSpace), Name):
        image.ColorSpace = spaces.get(name, name)
    return image


def _fault(path: Path, image: Stream) -> str | None:
    try:
        width, height = int(image.Width), int(image.Height)
        check_size(path, width, height)
        filters = _listed(image.get(Name.Filter))
        if filters and str(filters[-1]) in _CODECS:
            with pikepdf.new() as alone:
                return _CodedImage(alone, image).fault()
        bits = _components(image) * int(image.get(Name.BitsPerComponent, 1))
        size = len(image.read_bytes(pikepdf.StreamDecodeLevel.specialized))
        # Some writers drop the last few bytes, so only a missing row counts.
        return _CUT if width * height and size <= (height - 1) * ((width * bits + 7) // 8) else None
    except (pikepdf.PdfError, RuntimeError, AttributeError, LookupError, TypeError, ValueError):
        return _UNDECODABLE


class _CodedImage:
    """An image in JPEG, JPEG 2000, fax or JBIG2 coding, copied to an empty PDF for PDFium to draw."""

    def __init__(self, alone: pikepdf.Pdf, image: Stream) -> None:
        self._pdf, self._image = alone, (copy := alone.copy_foreign(image))
        self._width, self._height = int(copy.Width), int(copy.Height)
        *wrappers, codec = _listed(copy.Filter)
        settings = _listed(copy.get(Name.DecodeParms)) + [None] * (len(wrappers) + 1)
        wrapped = alone.make_stream(copy.read_raw_bytes(), Filter=wrappers)
        if wrappers:
            wrapped.DecodeParms = settings[: len(wrappers)]
        self._data = wrapped.read_bytes(pikepdf.StreamDecodeLevel.specialized)
        self._codec, self._settings = codec, settings[len(wrappers)]
        for key in _HIDING & copy.keys():
            del copy[key]
        if copy.get(Name.ImageMask) is True:  # a blank stencil paints nothing
            copy.ImageMask, copy.ColorSpace, copy.BitsPerComponent = False, Name.DeviceGray, 1
        copy.Subtype = Name.Image
        page = alone.add_blank_page(page_size=(9, 9)).obj
        page.Resources = Dictionary(XObject=Dictionary(Image=copy))
        page.Contents = alone.make_stream(b"9 0 0 9 0 0 cm /Image Do")

    def fault(self) -> str | None:
        if self._is_cut():
            return _CUT
        # JPEG 2000 is quicker to draw small, but fails if it lacks so coarse a level.
        heights = self._height // 16 + 1, self._height
        decodes = any(self._draw(self._data, 1, height)[..., 3].any() for height in heights)
        return None if decodes and not _breaks_off(self._data) else _UNDECODABLE

    def _is_cut(self) -> bool:
        data, end = self._data, b""
        if self._codec == Name.JBIG2Decode:
            return _ends_within_a_segment(data)
        if self._codec in (Name.CCITTFaxDecode, Name.CCF):
            has_end = bool(_END_OF_FAX.search("".join(f"{byte:08b}" for byte in data.rstrip(b"\0")[-16:])))
        else:
            # A thumbnail may have an end of its own, before the last start of a tile or a scan.
            start, end = b"\xff\x90" if self._codec == Name.JPXDecode else b"\xff\xda", _END_OF_IMAGE
            has_end = data.rfind(end) > data.rfind(start)
        # Data that lacks its end marker may yet be whole. Then what follows it makes no difference.
        width = min(self._width, _COMPARED_AT)
        pictures = (self._draw(data + more + end, width, self._height) for more in (_NOISE, _NOISE[::-1]))
        return not has_end and not np.array_equal(next(pictures), next(pictures))

    def _draw(self, data: bytes, width: int, height: int) -> Pixels:
        """The image with this data, on a transparent background."""
        self._image.write(data, filter=self._codec, decode_parms=self._settings)
        self._pdf.save(file := io.BytesIO(), compress_streams=False)
        with (
            viewer.opened(file) as shown,
            closing(pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGRA)) as bitmap,
        ):
            raw.FPDF_RenderPageBitmap(bitmap, shown[0], 0, 0, width, height, 0, 0)
            return np.asarray(bitmap.to_numpy())


def _breaks_off(data: bytes) -> bool:
    """Whether it is a JPEG that Pillow would refuse for damage in its middle."""
    try:
        image = JpegImageFile(io.BytesIO(data + _END_OF_IMAGE))
    except (OSError, SyntaxError):  # another codec, or a header that only a PDF allows
        return False
    if image.height > _LARGEST_JPEG:  # some scanners give the true height only in the PDF
        return False
    image.draft("L", (1, 1))
    try:
        image.load()
    except OSError:
        return True
    return False


def _ends_within_a_segment(data: bytes) -> bool:
    """JBIG2 data is a row of segments, whose headers give their lengths (ITU-T T.88, 7.2)."""
    at = 0
    while len(data) - at >= _SMALLEST_SEGMENT:
        number, flags, referred = int.from_bytes(data[at : at + 4]), data[at + 4], data[at + 5] >> 5
        if referred == 7:  # the long form
            referred = int.from_bytes(data[at + 5 : at + 9]) & 0x1FFFFFFF
            at += 4 + referred // 8
        at += 6 + referred * (1 if number <= 256 else 2 if number <= 65536 else 4) + (4 if flags & 64 else 1)
        if (length := int.from_bytes(data[at : at + 4])) == _UNKNOWN_LENGTH:
            return False
        at += 4 + length
    return at == 0 or at > len(data) or bool(data[at:].strip(b"\0\r\n "))


def _components(image: Stream) -> int:
    family, *details = _listed(image.get(Name.ColorSpace)) or [None]
    if family == Name.ICCBased:
        return int(details[0].get(Name.N, 1))
    return len(details[0]) if family == Name.DeviceN else _COMPONENTS.get(str(family), 1)


def _listed(value: object) -> list[Any]:
    return list(value) if isinstance(value, Array) else [] if value is None else [value]
