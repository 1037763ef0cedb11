"""pytest conformance tests for plugins. Subclass one under a name that starts with `Test`."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from rapidfuzz.distance import Levenshtein

from ocrfuse.config.plugins import plugins
from ocrfuse.engines.base import ABILITIES, AnyEngine, EngineOptions, PluginOptions, alphabet_of, can
from ocrfuse.formats import read
from ocrfuse.formats.base import Format
from ocrfuse.formats.words import split_words
from ocrfuse.ink.page import PageInk
from ocrfuse.layout.base import LayoutInput, LayoutModel, Preprocessor
from ocrfuse.model import Block, Box, CellRole, Document, Glyph, Line, Medium, Page, Region, Role, Word
from ocrfuse.model.geometry import box_around, centre, union
from ocrfuse.model.pixels import Pixels
from ocrfuse.model.text import graphemes

__all__ = [
    "EngineContract",
    "FormatContract",
    "LayoutModelContract",
    "PreprocessorContract",
    "SamplePage",
    "sample_page",
]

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

    def as_read(self) -> Page:
        """The page as a perfect engine would read it."""
        lines = [Line(split_words(Word(text, box=box, confidence=0.9)), box=box) for text, box in self.lines]
        box, (height, width) = union(line.box for line in lines), self.pixels.shape
        return Page([Region([Block(lines, box=box)], box=box)] if lines else [], width, height)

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


class _Contract:
    options: ClassVar[PluginOptions | None] = None
    languages: ClassVar[Sequence[str]] = ("en",)
    page: ClassVar[SamplePage] = sample_page()

    loaded: ClassVar[Any]
    _attribute: ClassVar[str]  # that holds the plugin's class
    _hook: ClassVar[str]

    @classmethod
    def setup_class(cls) -> None:
        kind = getattr(cls, cls._attribute)
        cls.loaded = kind(cls.options or kind.Options.model_validate({}), cls.languages)
        cls.loaded.check()
        cls.loaded.load()

    def test_is_registered(self) -> None:
        _check_offered(getattr(self, self._attribute), self._hook)

    def test_describes_itself(self) -> None:
        assert isinstance(self.loaded.check(), str), "check() must return a version"
        assert issubclass(self.loaded.Options, PluginOptions), "Options must subclass PluginOptions"
        for name, field in self.loaded.Options.model_fields.items():
            assert not field.is_required(), f"the option {name} needs a default"


class EngineContract(_Contract):
    engine: ClassVar[type[AnyEngine]]
    max_error_rate: ClassVar[float] = 0.1
    _attribute, _hook = "engine", "engines"

    def pytest_generate_tests(self, metafunc: Any) -> None:
        if "ability" in metafunc.fixturenames:
            metafunc.parametrize("ability", [ability for ability in ABILITIES if can(self.engine, ability)])

    def test_describes_itself(self) -> None:
        super().test_describes_itself()
        assert any(can(self.engine, ability) for ability in ABILITIES), f"it must define one of {ABILITIES}"
        assert self.loaded.check(), "check() must return a version"
        assert issubclass(self.engine.Options, EngineOptions), "Options must subclass EngineOptions"
        if (alphabet := self.loaded.alphabet()) is not None:
            missing = set("".join(self.page.text.split())) - alphabet_of(alphabet)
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


class PreprocessorContract(_Contract):
    preprocessor: ClassVar[type[Preprocessor[Any]]]
    _attribute, _hook = "preprocessor", "preprocessors"

    def test_handles_print(self) -> None:
        result, is_ink = self._process(self.page.pixels), self.page.pixels < 128
        assert result[~is_ink].mean() - result[is_ink].mean() > 128, (
            "the ink must stay dark, and in its place"
        )

    def test_handles_blank_paper(self) -> None:
        for size in ((640, 96), (1, 1)):
            assert self._process(_blank(*size)).mean() > 128, "blank paper must stay light"

    def _process(self, image: Pixels) -> Pixels:
        result: Pixels = self.loaded.process(given := image.copy())
        assert np.array_equal(given, image), "it must not change the image"
        assert (result.shape, result.dtype) == (image.shape, np.uint8), "it must keep the size, in 8-bit grey"
        return result


class LayoutModelContract(_Contract):
    layout_model: ClassVar[type[LayoutModel[Any]]]
    _attribute, _hook = "layout_model", "layout_models"

    def test_handles_print(self) -> None:
        self._check_analysis(self.page)

    def test_handles_blank_paper(self) -> None:
        self._check_analysis(SamplePage(_blank(640, 480), []))

    def _check_analysis(self, sample: SamplePage) -> None:
        image = np.dstack([sample.pixels] * 3) if self.layout_model.wants_colour else sample.pixels
        page, ink = sample.as_read(), PageInk(sample.pixels, sample.as_read().lines)
        regions = self.loaded.analyse(given := LayoutInput(image.copy(), page, ink))
        assert np.array_equal(given.pixels, image) and page == sample.as_read(), "it must not change the page"
        for region in regions:
            for box in (region.box, *(block.box for block in region.blocks if block.cell)):
                assert box and min(box.width, box.height) > 0, "each region and each cell needs a box"
                assert _inside(box, ink.bounds, 2), f"{box} is outside the page"
            assert region.role in (None, *Role), f"{region.role!r} is not a Role"
            _check_probability(region.confidence)
        if words := Page(regions).words:
            assert sorted(word.text for word in words) == sorted(sample.text.split()), "give each word once"


class FormatContract:
    format: ClassVar[Format]
    has_all_words: ClassVar[bool] = True

    def render(self, document: Document) -> bytes:
        data = self.format.render(given := deepcopy(document))
        assert isinstance(data, bytes), f"it must give bytes, not {type(data).__name__}"
        assert given == document, "it must not change the document"
        return data

    def test_is_registered(self) -> None:
        _check_offered(self.format, "formats")

    def test_holds_the_words(self) -> None:
        count = 2 if self.format.per_document else 1
        document = Document([sample_page(["Two words"]).as_read() for _ in range(count)])
        data = self.render(document)
        assert self.render(document) == data, "the same document must give the same bytes"
        for word in (word for page in document.pages for word in page.words if self.has_all_words):
            word.text += "x"
            assert data != (data := self.render(document)), f"the word {word.text!r} is not in the file"

    def test_handles_any_page(self) -> None:
        """A blank one, one of plain text, and one with signs of markup, a picture, a cell and a lost line."""
        full = sample_page(['<a> & "b" \\ \x01 שלום']).as_read()
        box = full.regions[0].box
        cell = Block([Line([Word("1", box=box)], box=box)], box=box, cell=CellRole(0, 0))
        full.regions.append(Region([cell], box=box, medium=Medium.TABLE))
        full.regions.append(
            Region([Block(box=box, medium=Medium.IMAGE), Block(box=box, role=Role.ILLEGIBLE)])
        )
        for page in (Page(width=640, height=480), read(b"no boxes and no confidences").pages[0], full):
            self.render(Document([page]))


def _check_offered(kind: Any, hook: str) -> None:
    assert getattr(plugins(), hook).get(kind.name) == kind, (
        f"no entry point in the group `ocrfuse` offers {kind.name}: install it, or choose a free name"
    )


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
