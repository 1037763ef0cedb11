"""Convert many files at once, so that no output replaces an input or another output."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from ocrfuse.files.digests import file_identity
from ocrfuse.files.names import name_without_format, ocr_files
from ocrfuse.files.scan_paths import moved
from ocrfuse.formats import parts, read, write
from ocrfuse.formats.base import Format
from ocrfuse.model.errors import EngineError, InputError


class Conversion:
    def __init__(
        self,
        inputs: Sequence[Path],
        output: Path,
        formats: Sequence[Format],
        *,
        glyphs: bool,
        encoding: str | None,
    ) -> None:
        self.formats = formats
        self.output = output
        self.glyphs = glyphs
        self.encoding = encoding
        self.passed_over: dict[Path, Path] = {}  # a file in a folder, and the better one of the same page
        self.written: dict[Path, Path] = {}  # an output, and its input
        self._errors: list[InputError] = []
        self._stems: dict[Path, Path] = {}
        for path in {_absolute(path): path for path in inputs}.values():
            try:
                self._stems |= self._folder_stems(path) if path.is_dir() else {path: _stem(path)}
            except InputError as error:
                self._errors.append(error)
            except OSError as error:
                self._errors.append(InputError(f"{path}: {error.strerror}"))
        self._stems = _kept_apart(self._stems)
        self._protected = {file_identity(path) for path in (*self._stems, *self.passed_over)} - {None}

    def run(self) -> Iterator[InputError | EngineError]:
        """Convert every file that can be, and yield an error for each other."""
        yield from self._errors
        for source, stem in self._stems.items():
            try:
                self._convert(source, self.output / stem)
            except InputError as error:
                yield error
            except EngineError as error:
                yield EngineError(f"{source}: {error}")

    def _folder_stems(self, folder: Path) -> dict[Path, Path]:
        paths = [path for page in ocr_files(folder).values() for path in page]
        output = self.output.resolve()
        if folder.resolve() in output.parents:  # an earlier conversion's results are not input
            paths = [path for path in paths if output not in path.resolve().parents]
        if not paths:
            raise InputError(f"{folder}: the folder holds no OCR file")
        best: dict[Path, Path] = {}
        for path in paths:
            chosen = best.setdefault(path.parent.relative_to(folder) / _stem(path), path)
            if chosen != path:
                self.passed_over[path] = chosen
        return {path: stem for stem, path in best.items()}

    def _convert(self, source: Path, stem: Path) -> None:
        document = read(source, encoding=self.encoding)
        for page in document.pages:
            page.image = moved(page.image, [source], stem.parent)
        for target in (path for kind in self.formats for path in parts(document, stem, kind)):
            if file_identity(target) in self._protected:
                raise InputError(
                    f"{source}: its output would replace the input {target}; choose another folder"
                )
            if target in self.written:
                raise InputError(
                    f"{source}: {target} was just written from {self.written[target]}; convert it apart"
                )
        for kind in self.formats:
            self.written |= dict.fromkeys(write(document, stem, kind, glyphs=self.glyphs), source)


def _stem(path: Path) -> Path:
    return Path(name_without_format(path))


def _absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))


def _kept_apart(stems: dict[Path, Path]) -> dict[Path, Path]:
    """Where files of different folders share a name, the output repeats the folders that tell them apart."""
    if len(set(stems.values())) == len(stems):
        return stems
    folders = {source: _absolute(source).parent for source in stems}
    common = os.path.commonpath(list(folders.values()))
    return {source: folders[source].relative_to(common) / stem.name for source, stem in stems.items()}
