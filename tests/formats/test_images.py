import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import ExifTags, Image, ImageFile, ImageOps

import ocrfuse
from ocrfuse.formats.images import count_pages, load_scan
from ocrfuse.model.errors import InputError
from ocrfuse.testing import sample_page

PAGE = sample_page()
CLEAN = Image.fromarray(PAGE.pixels)
BLACK = Image.new("L", CLEAN.size)


def scaled(top, kind):
    return Image.fromarray((PAGE.pixels * (top / 255)).astype(kind))


def oriented(code):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = code
    return {"exif": exif}


KINDS = {
    "16-bit.png": (scaled(65535, np.uint16), {}),
    "16-bit.tif": (scaled(65535, np.uint16), {}),
    "16-bit.pgm": (scaled(65535, np.uint16), {}),
    "16-bit-big-endian.tif": (scaled(65535, ">u2"), {}),
    "16-bit-negative.tif": (Image.fromarray(65535 - np.asarray(scaled(65535, np.uint16))), {}),
    "12-bit.tif": (scaled(4095, np.uint16), {}),
    "float.tif": (scaled(1, np.float32), {}),
    "rgb.bmp": (CLEAN.convert("RGB"), {}),
    "cmyk.jpg": (CLEAN.convert("CMYK"), {"quality": 95}),
    "cmyk.tif": (CLEAN.convert("CMYK"), {}),
    "lab.tif": (Image.merge("LAB", [CLEAN, BLACK, BLACK]), {}),
    "palette.png": (CLEAN.convert("RGB").quantize(64), {}),
    "palette.gif": (CLEAN.convert("RGB").quantize(64), {}),
    "grey-alpha.png": (Image.merge("LA", [BLACK, ImageOps.invert(CLEAN)]), {}),
    "rgb-alpha.webp": (Image.merge("RGBA", [BLACK] * 3 + [ImageOps.invert(CLEAN)]), {"lossless": True}),
    "group-4.tif": (CLEAN.convert("1", dither=Image.Dither.NONE), {"compression": "group4"}),
    "jpeg-2000.jp2": (CLEAN, {}),
    "exif-3.jpg": (CLEAN.rotate(180), oriented(3) | {"quality": 95}),
    "exif-6.jpg": (CLEAN.rotate(90, expand=True), oriented(6) | {"quality": 95}),
    "exif-6.tif": (CLEAN.rotate(90, expand=True), oriented(6)),
    "exif-8.tif": (CLEAN.rotate(270, expand=True), oriented(8) | {"compression": "tiff_lzw"}),
    "exif-8.png": (CLEAN.rotate(270, expand=True), oriented(8)),
    "white-on-black.png": (ImageOps.invert(CLEAN), {}),
    "Page d'été 1.PNG": (CLEAN, {}),
}


def write(folder, name):
    image, options = KINDS[name]
    folder.mkdir(parents=True, exist_ok=True)
    image.save(folder / name, **options)
    return folder / name


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_gives_the_pixels_of_the_clean_page(tmp_path, name):
    pixels = load_scan(write(tmp_path, name)).pixels
    assert (pixels.dtype, pixels.shape) == (np.uint8, PAGE.pixels.shape)
    # Going to one bit moves an edge pixel by up to half the scale.
    assert np.abs(pixels - PAGE.pixels.astype(int)).max() <= (128 if "group-4" in name else 16)


def test_a_folder_of_awkward_scans_gives_the_clean_text(tmp_path):
    scans, out = tmp_path / "scans", tmp_path / "out"
    for name in ("group-4.tif", "cmyk.jpg", "white-on-black.png", "Page d'été 1.PNG"):
        write(scans / "a", name)
    write(scans / "b", "cmyk.jpg")
    CLEAN.save(scans / "b/book.TIF", save_all=True, append_images=[ImageOps.invert(BLACK)])
    (scans / "b/corrupt.jpg").write_bytes((scans / "b/cmyk.jpg").read_bytes()[:3000])

    report = ocrfuse.run([scans / "a", scans / "b"], engines="tesseract", output=out, jobs=1)

    texts = [ocrfuse.read(path).text for path in out.rglob("*.alto.xml")]
    assert sorted(texts) == ["", *[PAGE.text] * 6]
    (error,) = [page.error for page in report.pages if page.error]
    assert "corrupt.jpg" in error and "\n" not in error
    assert report.exit_code == InputError.exit_code


def test_a_tiffs_pages_are_its_frames_without_the_thumbnails(tmp_path):
    thumbnail, second = CLEAN.reduce(8), CLEAN.crop((0, 0, 300, 200))
    thumbnail.encoderinfo = {"tiffinfo": {ExifTags.Base.NewSubfileType: 1}}
    CLEAN.save(path := tmp_path / "book.tif", save_all=True, append_images=[thumbnail, second])
    assert count_pages(path) == 2
    assert np.array_equal(load_scan(path, 1).pixels, second)


@pytest.mark.parametrize("name", ["page.png", "page.jpg", "page.tif"])
@pytest.mark.parametrize("dpi", [300, None])
def test_resolution_is_given_only_if_known(tmp_path, name, dpi):
    CLEAN.save(tmp_path / name, **({"dpi": (dpi, dpi)} if dpi else {}))
    assert load_scan(tmp_path / name).dpi == dpi


def test_a_page_in_a_wide_dark_surround_is_not_a_negative(tmp_path):
    framed = ImageOps.expand(CLEAN, 400, fill=10)
    framed.save(tmp_path / "page.png")
    assert np.array_equal(load_scan(tmp_path / "page.png").pixels, framed)


@pytest.mark.parametrize(
    ("size", "shade"), [((300, 400), 255), ((300, 400), 0), ((1, 1), 255), ((5000, 1), 90)]
)
def test_a_blank_page_stays_as_it_is(tmp_path, size, shade):
    Image.new("L", size, shade).save(tmp_path / "blank.png")
    assert np.array_equal(load_scan(tmp_path / "blank.png").pixels, np.full(size[::-1], shade))


def test_a_map_past_pillows_own_limit_loads(tmp_path):
    Image.new("1", (20_000, 10_000), 1).save(tmp_path / "map.png", compress_level=1)
    limit = Image.MAX_IMAGE_PIXELS
    assert load_scan(tmp_path / "map.png").pixels.shape == (10_000, 20_000)
    assert limit == Image.MAX_IMAGE_PIXELS


def test_past_the_pixel_limit_nothing_is_decoded(tmp_path, monkeypatch):
    data = bytearray(write(tmp_path, "palette.png").read_bytes())
    data[16:24] = struct.pack(">II", 30_000, 30_000)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    (tmp_path / "huge.png").write_bytes(data)
    monkeypatch.setattr(ImageFile.ImageFile, "load", lambda image: pytest.fail("it was decoded"))
    with pytest.raises(InputError, match="30000 x 30000 pixels is past the limit"):
        load_scan(tmp_path / "huge.png")


@pytest.mark.parametrize("name", ["16-bit.png", "cmyk.jpg", "cmyk.tif", "group-4.tif", "jpeg-2000.jp2"])
def test_a_truncated_file_gives_one_line(tmp_path, name):
    path = write(tmp_path, name)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match=rf"\A.*{name}: .*damaged.*\Z"):
        load_scan(path)


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "No such file"), (b"", "is empty"), (b"<html>", "not an image")]
)
def test_what_is_no_image_is_named_with_the_cause(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "page.png").write_bytes(content)
    for read in (count_pages, load_scan):
        with pytest.raises(InputError, match=rf"page\.png: .*{cause}"):
            read(tmp_path / "page.png")


@given(
    st.sampled_from(["PNG", "JPEG", "TIFF", "JPEG2000", "WEBP"]),
    st.dictionaries(st.integers(0, 140), st.integers(0, 255), min_size=1, max_size=4),
)
def test_a_damaged_header_gives_pixels_or_one_line(tmp_path_factory, kind, damage):
    CLEAN.crop((40, 50, 140, 110)).save(file := io.BytesIO(), kind)
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(bytes(damage.get(place, byte) for place, byte in enumerate(file.getvalue())))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ocrfuse.formats.images.MAX_PIXELS", 10**6)
        try:
            assert load_scan(path).pixels.ndim == 2
        except InputError as error:
            assert str(error).startswith(str(path)) and "\n" not in str(error)
