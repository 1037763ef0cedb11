"""A pytest conformance test for engines. See docs/plugins.md.

class TestMine(EngineContract):
    engine = Mine
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from rapidfuzz.distance import Levenshtein

from ocrfuse.config.plugins import plugins
from ocrfuse.engines.base import ABILITIES, AnyEngine, EngineOptions, can
from ocrfuse.model import Box, Glyph, Line
from ocrfuse.model.geometry import box_around, centre, union
from ocrfuse.model.pixels import Pixels
from ocrfuse.model.text import graphemes

__all__ = ["EngineContract", "SamplePage", "sample_page"]

_TEXT = ("The quick brown fox", "jumps over the dog", "and runs back home")
_MARGIN, _LEADING, _STRIP_HEIGHT = 48, 80, 64


@dataclass(frozen=True)
class SamplePage:
    pixels: Pixels
    lines: list[tuple[str, Box]]  # the text of each, and the box of its ink

    @property
    def text(self) -> str:
        return "\n".join(text for text, _ in self.lines)

    def strips(self) -> list[Pixels]:
        """The lines, as `read_lines` gets them."""
        tops = [_MARGIN + _LEADING * number for number in range(len(self.lines))]
        return [
            self.pixels[top : top + _STRIP_HEIGHT, int(box.left) - 16 : int(box.right) + 16].copy()
            for top, (_, box) in zip(tops, self.lines, strict=True)
        ]

    def save(self, path: Path) -> None:
        Image.fromarray(self.pixels).save(path)


def sample_page(lines: Sequence[str] = _TEXT, font: Path | None = None, *, height: int = 0) -> SamplePage:
    """Clean print, by default in the font that comes with Pillow, on a page at least `height` high."""
    face = ImageFont.truetype(font, 44) if font else ImageFont.load_default(44)
    width = round(max(map(face.getlength, lines))) + 2 * _MARGIN
    image = Image.new("L", (width, max(height, _LEADING * len(lines) + 2 * _MARGIN)), 255)
    pen, placed = ImageDraw.Draw(image), []
    for number, text in enumerate(lines):
        start = _MARGIN, _MARGIN + _LEADING * number + 46
        pen.text(start, text, 0, face, anchor="ls")
        placed.append((text, Box(*pen.textbbox(start, text, face, anchor="ls"))))
    return SamplePage(np.array(image), placed)


class EngineContract:
    """Subclass this under a name that starts with `Test`, and set `engine`."""

    engine: ClassVar[type[AnyEngine]]
    options: ClassVar[EngineOptions | None] = None
    languages: ClassVar[Sequence[str]] = ("en",)
    page: ClassVar[SamplePage] = sample_page()
    max_error_rate: ClassVar[float] = 0.1

    loaded: ClassVar[AnyEngine]

    @classmethod
    def setup_class(cls) -> None:
        cls.loaded = cls.engine(cls.options or cls.engine.Options.model_validate({}), cls.languages)
        cls.loaded.check()
        cls.loaded.load()

    def pytest_generate_tests(self, metafunc: Any) -> None:
        if "ability" in metafunc.fixturenames:
            metafunc.parametrize("ability", [ability for ability in ABILITIES if can(self.engine, ability)])

    def test_is_registered(self) -> None:
        assert plugins().engines.get(self.engine.name) is self.engine, (
            "no entry point in the group `ocrfuse` offers this engine: install its package"
        )

    def test_describes_itself(self) -> None:
        assert any(can(self.engine, ability) for ability in ABILITIES), f"it must define one of {ABILITIES}"
        version = self.loaded.check()
        assert isinstance(version, str) and version, "check() must return a version"
        assert issubclass(self.engine.Options, EngineOptions), "Options must subclass EngineOptions"
        for name, field in self.engine.Options.model_fields.items():
            assert not field.is_required(), f"the option {name} needs a default"
        if (alphabet := self.loaded.alphabet()) is not None:
            missing = set("".join(self.page.text.split())) - alphabet
            assert not missing, f"its alphabet lacks {sorted(missing)}"

    def test_handles_print(self, ability: str) -> None:
        if ability == "read_lines":
            strips = self.page.strips()
            readings = self._ask(ability, strips)
            for glyphs, strip, (truth, _) in zip(readings, strips, self.page.lines, strict=True):
                self._check_text("".join(glyph.text for glyph in glyphs), truth)
                _check_glyphs(glyphs, Box(0, 0, strip.shape[1], strip.shape[0]))
            return
        lines = self._ask(ability, [self.page.pixels])
        for truth, ink in self.page.lines:
            # A line may come in pieces.
            pieces = [line for line in lines if ink.top <= centre(_box_of(line))[1] <= ink.bottom]
            found = union(map(_box_of, pieces))
            assert found and _inside(found, ink, ink.height) and _inside(ink, found, ink.height / 2), (
                f"the line {truth!r} is at {ink}, but was found at {found}"
            )
            if ability == "read_page":
                self._check_words(sorted(pieces, key=lambda line: _box_of(line).left), truth, ink)

    def test_handles_blank_paper(self, ability: str) -> None:
        if ability == "read_lines":
            assert self._ask(ability, []) == [], "no lines must give no readings"
            # Any text will do: a recogniser may see things in a blank, or in a sliver.
            for glyphs in self._ask(ability, [_blank(_STRIP_HEIGHT, 300), _blank(_STRIP_HEIGHT, 2)]):
                _check_glyphs(glyphs, Box(0, 0, 300, _STRIP_HEIGHT))
        else:
            assert self._ask(ability, [_blank(640, 96)]) == [], "a blank page must give no lines"

    def _ask(self, ability: str, images: list[Pixels]) -> Any:
        given = [image.copy() for image in images]
        answer = getattr(self.loaded, ability)(given if ability == "read_lines" else given[0])
        assert all(map(np.array_equal, given, images)), "it must not change the images"
        assert ability != "read_lines" or len(answer) == len(images), "it must give one reading for each line"
        return answer

    def _check_text(self, text: str, truth: str) -> None:
        errors = Levenshtein.distance(text.strip(), truth)
        assert errors <= self.max_error_rate * len(truth), f"it read {text!r} for {truth!r}"

    def _check_words(self, pieces: list[Line], truth: str, ink: Box) -> None:
        self._check_text(" ".join(line.text for line in pieces), truth)
        for word in (word for line in pieces for word in line.words):
            assert word.box and _inside(word.box, ink, ink.height), f"{word.text!r} needs a box on its line"
            assert word.text.split() == [word.text], f"{word.text!r} is not one word"
            _check_probability(word.confidence)
            if word.glyphs:
                spelling = "".join(glyph.text for glyph in word.glyphs)
                assert spelling == word.text, f"the glyphs of {word.text!r} spell {spelling!r}"
                _check_glyphs(word.glyphs, word.box)


def _check_glyphs(glyphs: Sequence[Glyph], frame: Box) -> None:
    for glyph in glyphs:
        assert len(graphemes(glyph.text)) <= 1, f"the glyph {glyph.text!r} is more than one character"
        texts = [glyph.text, *(other.text for other in glyph.alternatives)]
        assert len(set(texts)) == len(texts), f"a glyph lists a reading twice: {texts}"
        rivals = [other.confidence for other in glyph.alternatives if other.confidence is not None]
        for probability in (glyph.confidence, *rivals):
            _check_probability(probability)
        assert rivals == sorted(rivals, reverse=True), f"alternatives must come best first: {glyph}"
        assert (glyph.confidence or 0) + sum(rivals) <= 1.001, f"probabilities add up to more than 1: {glyph}"
        if box := glyph.box:
            assert frame.left - 2 <= box.left <= box.right <= frame.right + 2, f"{glyph} is outside {frame}"


def _check_probability(value: float | None) -> None:
    assert value is None or 0 <= value <= 1, f"{value} is not a probability"


def _box_of(line: Line) -> Box:
    box = line.box or (box_around(line.polygon) if line.polygon else union(word.box for word in line.words))
    assert box, "a line needs a box, a polygon or words with boxes"
    return box


def _inside(box: Box, frame: Box, slack: float) -> bool:
    overhangs = frame.left - box.left, frame.top - box.top, box.right - frame.right, box.bottom - frame.bottom
    return max(overhangs) <= slack


def _blank(height: int, width: int) -> Pixels:
    return np.full((height, width), 255, np.uint8)
