"""Makes a PDF page of a scan. JPEG, JPEG 2000 and Group 4 data go in as they are, the rest without loss."""

import io
import struct
from pathlib import Path
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name
from PIL import ExifTags, Image, ImageOps

from ocrfuse.formats.images import as_pixels, check_size, open_image, page_frames
from ocrfuse.formats.pdf.pages import POINTS_AN_INCH

ASSUMED_DPI = 300
MAX_POINTS = 14_400  # viewers show no larger page

_Tag = ExifTags.Base
_SPACES = {"1": Name.DeviceGray, "L": Name.DeviceGray, "RGB": Name.DeviceRGB, "CMYK": Name.DeviceCMYK}
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
# By EXIF orientation: where the stored image goes in the page's unit square.
_ORIENTED = {
    2: "-1 0 0 1 1 0",
    3: "-1 0 0 -1 1 1",
    4: "1 0 0 -1 0 1",
    5: "0 -1 -1 0 1 1",
    6: "0 -1 1 0 0 1",
    7: "0 1 1 0 0 0",
    8: "0 1 -1 0 1 0",
}
_UPRIGHT = "1 0 0 1 0 0"


def add_picture(pdf: pikepdf.Pdf, path: Path, index: int, *, pdfa: bool = False) -> tuple[pikepdf.Page, int]:
    """The new last page, and the bytes that it holds."""
    with open_image(path) as image:
        image.seek(page_frames(image)[index])
        check_size(path, *image.size)
        dpi = [float(value) if value > 1 else ASSUMED_DPI for value in image.info.get("dpi", (0, 0))]
        orientation = image.getexif().get(_Tag.Orientation, 1)
        turned = orientation in (5, 6, 7, 8)
        # PDF/A has one profile for a file's colours, and its validator cannot check JPEG 2000.
        is_unfit = pdfa and (image.mode == "CMYK" or image.format == "JPEG2000")
        strips = [] if is_unfit else _untouched(pdf, path, image)
        if not strips:
            ImageOps.exif_transpose(image, in_place=True)
            strips, orientation = [_lossless(pdf, image)], 1
    columns, rows = int(strips[0].Width), sum(int(strip.Height) for strip in strips)
    pixels = (rows, columns) if turned and orientation != 1 else (columns, rows)
    size = [POINTS_AN_INCH * n / per for n, per in zip(pixels, dpi[::-1] if turned else dpi, strict=True)]
    width, height = (max(side * min(MAX_POINTS / max(size), 1), 3) for side in size)

    pdf_page = pdf.add_blank_page(page_size=(min(width, MAX_POINTS), min(height, MAX_POINTS)))
    content, below = (
        f"q {width:.6f} 0 0 {height:.6f} 0 0 cm {_ORIENTED.get(orientation, _UPRIGHT)} cm\n",
        rows,
    )
    for number, strip in enumerate(strips):
        name = pdf_page.add_resource(strip, Name.XObject, Name(f"/Scan{number}"))
        below -= int(strip.Height)
        content += f"q 1 0 0 {int(strip.Height) / rows:.9f} 0 {below / rows:.9f} cm {name} Do Q\n"
    pdf_page.obj.Contents = pdf.make_stream(f"{content}Q\n".encode())
    return pdf_page, sum(len(strip.read_raw_bytes()) for strip in strips)


def _untouched(pdf: pikepdf.Pdf, path: Path, image: Image.Image) -> list[pikepdf.Stream]:
    if image.format in ("JPEG", "MPO") and image.mode in _SPACES:
        # Adobe's programs store CMYK inverted.
        decode = {"Decode": [1, 0] * 4} if image.mode == "CMYK" and "adobe" in image.info else {}
        space = _colour_space(pdf, image)
        entries = {"Filter": Name.DCTDecode, "ColorSpace": space, "BitsPerComponent": 8, **decode}
        return [_image(pdf, path.read_bytes(), image.size, **entries)]
    if image.format == "JPEG2000" and image.mode in _SPACES:
        space = _colour_space(pdf, image)
        return [_image(pdf, path.read_bytes(), image.size, Filter=Name.JPXDecode, ColorSpace=space)]
    if image.info.get("compression") == "group4" and _Tag.StripOffsets in image.getexif():
        return _fax_strips(pdf, path, image)
    return []


def _fax_strips(pdf: pikepdf.Pdf, path: Path, image: Any) -> list[pikepdf.Stream]:
    """Each strip of a TIFF is coded by itself, so each becomes an image."""
    tags, strips = image.tag_v2, []
    width, height = tags[_Tag.ImageWidth], tags[_Tag.ImageLength]
    step = tags.get(_Tag.RowsPerStrip, height)
    places = zip(range(0, height, step), tags[_Tag.StripOffsets], tags[_Tag.StripByteCounts], strict=True)
    with path.open("rb") as file:
        for top, offset, length in places:
            file.seek(offset)
            data = file.read(length).translate(_REVERSED_BITS if tags.get(_Tag.FillOrder) == 2 else None)
            rows, inverted = min(step, height - top), tags.get(_Tag.PhotometricInterpretation) == 1
            strip = _image(pdf, data, (width, rows), ColorSpace=Name.DeviceGray, BitsPerComponent=1)
            strip.Filter = Name.CCITTFaxDecode
            strip.DecodeParms = Dictionary(K=-1, Columns=width, Rows=rows, BlackIs1=inverted)
            strips.append(strip)
    return strips


def _lossless(pdf: pikepdf.Pdf, image: Image.Image) -> pikepdf.Stream:
    """PNG's compressed data is valid in a PDF, and smaller than plain deflation."""
    if image.mode.startswith(("I", "F", "LAB")):
        image = Image.fromarray(as_pixels(image))
    elif image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    if image.mode not in ("1", "L", "RGB"):
        image = image.convert("RGB")
        image.info.pop("icc_profile", None)
    image.save(png := io.BytesIO(), "PNG", compress_level=4)
    png.seek(8)
    chunks = []
    while head := png.read(8):
        length, kind = struct.unpack(">I4s", head)
        chunks += [png.read(length + 4)[:-4]] * (kind == b"IDAT")
    bits, colours = 1 if image.mode == "1" else 8, len(image.getbands())
    stream = _image(
        pdf, b"".join(chunks), image.size, ColorSpace=_colour_space(pdf, image), BitsPerComponent=bits
    )
    stream.Filter = Name.FlateDecode
    stream.DecodeParms = Dictionary(Predictor=15, Colors=colours, BitsPerComponent=bits, Columns=image.width)
    return stream


def _colour_space(pdf: pikepdf.Pdf, image: Image.Image) -> pikepdf.Object:
    profile = image.info.get("icc_profile") or b""
    # Files often keep the profile of the colours that they had before a conversion.
    if profile[16:20].strip().decode("latin-1") != {"L": "GRAY"}.get(image.mode, image.mode):
        return _SPACES[image.mode]
    return Array([Name.ICCBased, pdf.make_stream(profile, N=len(image.getbands()))])


def _image(pdf: pikepdf.Pdf, data: bytes, size: tuple[int, int], **entries: Any) -> pikepdf.Stream:
    return pdf.make_stream(
        data, Type=Name.XObject, Subtype=Name.Image, Width=size[0], Height=size[1], **entries
    )
