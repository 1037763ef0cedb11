"""The suspect words of an OCR file, as a list to read or as JSON."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from ocrfuse import formats
from ocrfuse.model import Page
from ocrfuse.model.errors import InputError
from ocrfuse.quality.detection.detector import judged_words
from ocrfuse.quality.detection.language import guess_language

JSON_VERSION = 1  # raised when a key goes or changes its meaning


@dataclass(frozen=True)
class Suspect:
    page: int  # these three count from 1, and only the lines that have text
    line: int
    word: int
    id: str | None
    text: str  # as printed; a space separates the halves of a broken word
    probability: float


@dataclass(frozen=True)
class CheckedFile:
    file: str
    language: str
    pages: int
    words: int
    suspects: list[Suspect]

    def lines(self) -> Iterator[str]:
        for suspect in self.suspects:
            page = f"page {suspect.page}:" if self.pages > 1 else ""
            text = "".join(each if each.isprintable() else "\ufffd" for each in suspect.text)
            yield f"{self.file}:{page}{suspect.line}: {suspect.probability:.2f} {text}"


def check_file(
    path: Path, language: str | None, threshold: float, encoding: str | None = None
) -> CheckedFile:
    document = formats.read(path, encoding=encoding)
    language = language or guess_language(document.text)
    if not language:
        raise InputError(f"{path}: its text looks neither French nor English; if it is, give --lang")
    suspects = [
        suspect
        for number, page in enumerate(document.pages, 1)
        for suspect in _suspects(page, number, language, threshold)
    ]
    words = sum(len(page.words) for page in document.pages)
    return CheckedFile(str(path), language, len(document.pages), words, suspects)


def to_json(checked: Sequence[CheckedFile], errors: Sequence[str], threshold: float) -> str:
    files = [asdict(each) for each in checked]
    return json.dumps(
        {"version": JSON_VERSION, "threshold": threshold, "files": files, "errors": errors}, indent=1
    )


def _suspects(page: Page, number: int, language: str, threshold: float) -> Iterator[Suspect]:
    lines = enumerate((line for line in page.lines if line.words), 1)
    positions = [(row, column) for row, line in lines for column in range(1, len(line.words) + 1)]
    words = page.words
    for places, probability in judged_words(page, language):
        if probability >= threshold:
            text = " ".join(words[place].text for place in places)
            yield Suspect(number, *positions[places[0]], words[places[0]].id, text, round(probability, 3))
