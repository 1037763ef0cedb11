"""GNU Ocrad as an ocrfuse engine. It reads whole pages, and ranks its guesses without probabilities."""

import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from itertools import groupby

from pydantic import Field

from ocrfuse.plugin import (
    Alternative,
    Box,
    Engine,
    EngineError,
    EngineOptions,
    Glyph,
    Line,
    Pixels,
    SetupError,
    Word,
    hookimpl,
)

UNREAD = "\ufffd"
# A character in an OCR Results File: left, top, width, height; the number of guesses, then each with a rank.
_CHARACTER = re.compile(r" *(-?\d+) +(-?\d+) +(\d+) +(\d+); *\d+(.*)")
_GUESS = re.compile(r", '(.)'-?\d+")


class OcradOptions(EngineOptions):
    scale: int = Field(1, ge=1, le=4)
    """Enlarge the page so many times. Ocrad wants characters at least 20 pixels high."""

    columns: bool = True
    """Look for columns and blocks; otherwise each line runs across the page."""


class Ocrad(Engine[OcradOptions]):
    name = "ocrad"
    cost = 1
    Options = OcradOptions

    def check(self) -> str:
        if not shutil.which("ocrad"):
            installer = "brew install" if sys.platform == "darwin" else "sudo apt-get install"
            raise SetupError(f"the ocrad program is not installed. Run: {installer} ocrad")
        return _ocrad("--version").splitlines()[0].split()[-1]

    def read_page(self, page: Pixels) -> list[Line]:
        height, width = page.shape
        arguments = ["--format=utf8", "--export=-"]
        if self.options.scale > 1:
            arguments.append(f"--scale={self.options.scale}")
        if self.options.columns:
            arguments.append("--layout")
        pgm = f"P5 {width} {height} 255\n".encode() + page.tobytes()
        return parse_orf(_ocrad(*arguments, image=pgm), self.options.scale)


def parse_orf(results: str, scale: int = 1) -> list[Line]:
    rows: list[list[Glyph]] = []
    for record in results.split("\n"):
        if record.startswith("line "):
            rows.append([])
        elif character := _CHARACTER.fullmatch(record):
            left, top, width, height = (int(number) / scale for number in character.groups()[:4])
            best, *others = dict.fromkeys(_GUESS.findall(character[5]) or [UNREAD])
            box = Box(left, top, left + width, top + height)
            rows[-1].append(Glyph(best, [Alternative(other) for other in others], box=box))
    return [Line(words, box=_around(words)) for row in rows if (words := _words(row))]


def _words(row: list[Glyph]) -> list[Word]:
    runs = [list(run) for is_space, run in groupby(row, lambda glyph: glyph.text.isspace()) if not is_space]
    return [Word("".join(glyph.text for glyph in run), run, box=_around(run)) for run in runs]


def _around(parts: Sequence[Glyph | Word]) -> Box:
    edges = [(box.left, box.top, box.right, box.bottom) for part in parts if (box := part.box)]
    lefts, tops, rights, bottoms = zip(*edges, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def _ocrad(*arguments: str, image: bytes = b"") -> str:
    answer = subprocess.run(["ocrad", *arguments], input=image, capture_output=True, check=False)
    if answer.returncode:
        raise EngineError(
            f"exit status {answer.returncode}: {answer.stderr.decode(errors='replace').strip()}"
        )
    return answer.stdout.decode(errors="replace")


@hookimpl
def ocrfuse_engines() -> list[type[Ocrad]]:
    return [Ocrad]
