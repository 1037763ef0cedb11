"""An OCR file names its scan by a path from its own folder, which is where kraken and others look."""

import os
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath


def path_from(folder: Path, scan: Path) -> str:
    # `..` leads out of the real folder, not out of a link to it.
    real = scan.parent.resolve() / scan.name
    try:
        return Path(os.path.relpath(real, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return real.as_posix()


def moved(image: str | None, sources: Iterable[Path], folder: Path) -> str | None:
    """What a file in `folder` calls the scan that one of the `sources` names. If not found, the same."""
    names = (image, file_name(image)) if image else ()
    places = (source.parent / name for source in sources for name in names)
    return next((path_from(folder, scan) for scan in places if os.path.isfile(scan)), image)  # noqa: PTH113


def file_name(image: str) -> str:
    return PureWindowsPath(image).name  # it knows both separators
