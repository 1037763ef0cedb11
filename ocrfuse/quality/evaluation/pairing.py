"""Pairs the files of the truth with those of each output, by page name."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ocrfuse.files.names import ocr_files, page_name
from ocrfuse.model.errors import InputError, UsageError


@dataclass(frozen=True, slots=True)
class Output:
    name: str
    path: Path
    files: dict[str, Path]  # by page name
    engines: list["Output"] = field(default_factory=list)  # kept by `ocrfuse run --keep-engines`


def pair(truth: Path, paths: Sequence[Path]) -> tuple[dict[str, Path], list[Output]]:
    """The truth's files by page name, and the outputs. A file in place of a folder selects its page."""
    truths = _files(truth, transcriptions=True)
    outputs = [_output(name, path) for name, path in zip(_short_names(paths), paths, strict=True)]
    if not truth.is_dir():
        outputs = [_only_page(output, page_name(truth)) for output in outputs]
    elif not any(path.is_dir() for path in paths):
        truths = {name: file for name, file in truths.items() if any(name in out.files for out in outputs)}
    for output in outputs:
        if not output.files.keys() & truths.keys():
            raise InputError(
                f"{output.path}: no page has the name of a page of {truth} (p1.alto.xml pairs with p1.gt.xml)"
            )
    return truths, outputs


def _files(path: Path, *, transcriptions: bool) -> dict[str, Path]:
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if not path.is_dir():
        return {page_name(path): path}
    found = ocr_files(path)
    if not found:
        raise InputError(f"{path}: the folder holds no OCR or text files")
    # Transcriptions and OCR often share a folder.
    wanted = {
        name: file
        for name, files in found.items()
        for file in reversed(files)
        if (".gt." in file.name.lower()) == transcriptions
    }
    return wanted or {name: files[0] for name, files in found.items()}


def _output(name: str, path: Path) -> Output:
    engines = [
        Output(f"{name}/{folder.name}", folder, {page: files[0] for page, files in ocr_files(folder).items()})
        for folder in sorted(path.glob("engines/*/"))
    ]
    return Output(name, path, _files(path, transcriptions=False), engines)


def _only_page(output: Output, page: str) -> Output:
    if not output.path.is_dir():
        return replace(output, files={page: output.path})
    files = {name: file for name, file in output.files.items() if name == page}
    return replace(output, files=files, engines=[_only_page(engine, page) for engine in output.engines])


def _short_names(paths: Sequence[Path]) -> list[str]:
    """Each path without the folders that all of them lie in."""
    absolute = [Path(os.path.normpath(path.absolute())) for path in paths]
    for number, path in enumerate(absolute):
        if path in absolute[:number]:
            raise UsageError(f"{paths[number]} is given twice")
    shared = len(Path(os.path.commonpath([path.parent for path in absolute])).parts)
    return ["/".join(path.parts[shared:]) for path in absolute]
