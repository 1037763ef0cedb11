"""HEIC and AVIF, as phones write them."""

import sys

import numpy as np
import pikepdf
import pytest
from PIL import ExifTags, Image

from ocrfuse.formats.images import count_pages, load_scan
from ocrfuse.formats.pdf.picture import add_picture
from ocrfuse.model.errors import InputError
from tests.bench import drawn

pillow_heif = pytest.importorskip("pillow_heif")
both = pytest.mark.parametrize("suffix", [".heic", ".avif"])


def save(image, path, **options):
    pillow_heif.register_heif_opener()
    image.convert("RGB").save(path, quality=90, **options)
    return path


def difference(scan, image):
    return np.abs(scan.pixels.astype(int) - np.asarray(image)).mean()


@both
def test_a_photograph_is_turned_once_for_reading_and_in_the_pdf(tmp_path, suffix):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    path = save(drawn(3).rotate(90, expand=True), tmp_path / f"p{suffix}", exif=exif.tobytes())
    assert difference(load_scan(path), drawn(3)) < 1
    with pikepdf.new() as pdf:
        *_, width, height = add_picture(pdf, path, 0)[0].mediabox
        assert width / height == 3


def test_each_image_of_a_heic_file_is_a_page(tmp_path):
    path = save(drawn(1), tmp_path / "p.heic", save_all=True, append_images=[drawn(8)], primary_index=1)
    assert count_pages(path) == 2
    assert max(difference(load_scan(path, n), drawn(bars)) for n, bars in enumerate([1, 8])) < 1


@both
@pytest.mark.parametrize("kept", [40, -20])
def test_a_file_that_is_cut_short_is_named(tmp_path, suffix, kept):
    path = save(drawn(3), tmp_path / f"p{suffix}")
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match=f"p{suffix}: .*damaged"):
        load_scan(path)


def test_without_the_library_heic_says_how_to_get_it_and_avif_is_read(tmp_path, monkeypatch):
    heic, avif = (save(drawn(3), tmp_path / name) for name in ("p.heic", "p.avif"))
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    assert difference(load_scan(avif), drawn(3)) < 1
    with pytest.raises(InputError, match=r'p.heic: .*pip install "\.\[heic\]"'):
        load_scan(heic)
