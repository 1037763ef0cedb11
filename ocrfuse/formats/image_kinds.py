"""Tells image files by their names and first bytes, those that cannot be read included."""

import re
from pathlib import Path

HEAD_BYTES = 64

_OTHER_SUFFIXES = {
    *(".djv", ".djvu", ".eps", ".exr", ".jb2", ".jbig2", ".jpm", ".jxl", ".jxr", ".pam", ".pcx", ".psb"),
    *(".psd", ".qoi", ".sid", ".tga", ".xcf"),
    # Cameras' raw files
    *(".3fr", ".arw", ".cr2", ".cr3", ".dng", ".iiq", ".nef", ".orf", ".pef", ".raf", ".raw", ".rw2"),
}
_HEIF = rb"....ftyp(?:hei[cxms]|hev[cx]|m[is]f1(?!.*avi[fs]))"
_SIGNATURE = (
    rb"\xff\xd8\xff|\x89PNG|II[*+]\0|MM\0[*+]|GIF8[79]a|RIFF....WEBP|BM....\0{4}|%PDF-|\xff\x4f\xff\x51"
    rb"|\0\0\0\x0c(?:jP  |JXL )|AT&TFORM|8BPS|....ftyp(?:avi[fs]|mif1)|" + _HEIF
)


def is_heif(head: bytes) -> bool:
    return bool(re.match(_HEIF, head, re.DOTALL))


def looks_like_image(path: Path) -> bool:
    if not path.is_file():  # opening a pipe would wait for ever
        return False
    if path.suffix.lower() in _OTHER_SUFFIXES:
        return not path.name.startswith("._")  # macOS's notes on the file of that name
    try:
        with path.open("rb") as file:
            return bool(re.match(_SIGNATURE, file.read(HEAD_BYTES), re.DOTALL))
    except OSError:
        return False
