"""A document as a folder to publish: a IIIF manifest, each page's annotations, and any local images."""

import shutil
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from PIL import ExifTags, Image, ImageOps

from ocrfuse.formats.builtin import BUILT_IN
from ocrfuse.formats.images import open_image, page_frames
from ocrfuse.formats.manifests.annotations import MANIFEST, AnnotatedManifest
from ocrfuse.formats.manifests.listing import Canvas
from ocrfuse.formats.scans import load_scan
from ocrfuse.runfolder.documents import StoredDocument, StoredPage

MAX_SIDE = 8192  # pixels of an image that is shown without tiles; the canvas keeps the scan's size
QUALITY = 85


def write_iiif(document: StoredDocument, folder: Path) -> None:
    published = quote(document.name + BUILT_IN["iiif"].suffix, errors="surrogateescape")
    base = f"{document.job.iiif_base.rstrip('/')}/{published}"
    manifest = AnnotatedManifest(base, document.title or Path(document.name).name, document.about)
    folder.mkdir()
    for number, (stored, page) in enumerate(zip(document.pages, document.kept_pages(), strict=True), 1):
        name, canvas = f"{number:04}", stored.canvas or Canvas(None, None)
        if not canvas.image:
            width, height = _write_jpeg(stored, folder / f"{name}.jpg")
            image = {"id": f"{base}/{name}.jpg", "type": "Image", "format": "image/jpeg"}
            canvas = replace(canvas, image=image | {"width": width, "height": height})
        (folder / f"{name}.json").write_bytes(manifest.add(name, page, canvas, document.job.lang[0]))
    (folder / MANIFEST).write_bytes(manifest.render())


def _write_jpeg(stored: StoredPage, target: Path) -> tuple[int, int]:
    """Browsers show no TIFF, JPEG 2000 or PDF. Returns the size."""
    picture = None
    if stored.input.suffix.lower() != ".pdf":
        with open_image(stored.input) as image:
            image.seek(page_frames(image)[stored.index])
            is_plain = image.mode in ("L", "RGB") and image.getexif().get(ExifTags.Base.Orientation, 1) == 1
            if image.format == "JPEG" and is_plain and max(image.size) <= MAX_SIDE:
                shutil.copyfile(stored.input, target)
                return image.size
            if image.mode in ("RGB", "RGBA", "P", "CMYK", "YCbCr") and not _is_see_through(image):
                ImageOps.exif_transpose(image, in_place=True)
                picture = image.convert("RGB")
    picture = picture or Image.fromarray(load_scan(stored.input, stored.index).pixels)
    picture.thumbnail((MAX_SIDE, MAX_SIDE))
    picture.save(target, "JPEG", quality=QUALITY)
    return picture.size


def _is_see_through(image: Image.Image) -> bool:
    return image.has_transparency_data and bool(any(image.convert("RGBA").getchannel("A").histogram()[:-1]))
