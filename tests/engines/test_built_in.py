"""Every built-in engine keeps the contract, and gives the evidence that the votes need."""

import sys
from importlib.util import find_spec

import cv2
import numpy as np
import pytest

import ocrfuse
from ocrfuse.engines import runtime
from ocrfuse.engines.crnn import Crnn
from ocrfuse.engines.easyocr import EasyOCR
from ocrfuse.engines.kraken import Kraken
from ocrfuse.engines.rapidocr import RapidOCR, RapidOCROptions
from ocrfuse.engines.tesseract import Tesseract, TesseractOptions
from ocrfuse.engines.tesseract_library import load_library
from ocrfuse.testing import EngineContract, sample_page
from tests.engines.real import EASYOCR, error_rate, loaded, needs_easyocr, needs_kraken, text_of

# kraken's segmenter scales a page to one height, so that a narrow page is a quick one.
NARROW_PAGE = sample_page(height=2400)


def worn(strip, blur):
    noise = np.random.default_rng(0).normal(0, 12, strip.shape)
    blurred = cv2.normalize(cv2.GaussianBlur(strip, (0, 0), blur), None, 0, 255, cv2.NORM_MINMAX)
    return (blurred + noise).clip(0, 255).astype(np.uint8)


class BuiltIn(EngineContract):
    def test_doubt_shows_in_probabilities_and_alternatives(self):
        strips = self.page.strips()
        clean, damaged = (
            [glyph for line in self.loaded.read_lines(lines) for glyph in line if glyph.text.strip()]
            for lines in (strips, [worn(strips[0], blur) for blur in (3, 4, 5, 6)])
        )
        assert np.mean([glyph.confidence for glyph in clean]) > 0.8
        assert min(glyph.confidence for glyph in damaged) < 0.8
        assert len({glyph.confidence for glyph in damaged}) > len(damaged) / 2
        rivals = [[other.confidence for other in glyph.alternatives if other.text] for glyph in damaged]
        assert any(len(odds) > 1 and odds[0] > odds[1] > 0 for odds in rivals)

    def test_glyphs_lie_on_their_words(self):
        words = sample_page(["morning", "by", "the", "harbour"]).strips()
        (glyphs,) = self.loaded.read_lines([np.hstack(words)])
        letters = [glyph for glyph in glyphs if glyph.text.strip()]
        edges = np.cumsum([word.shape[1] for word in words])
        places = np.searchsorted(edges, [(glyph.box.left + glyph.box.right) / 2 for glyph in letters])
        by_place = " ".join(
            text_of(glyph for glyph, place in zip(letters, places, strict=True) if place == number)
            for number in range(len(words))
        )
        assert error_rate(by_place, "morning by the harbour") < 0.1


class TestTesseract(BuiltIn):
    engine = Tesseract

    def test_the_library_reads_as_the_program_does(self):
        strips, program = [worn(strip, 3) for strip in self.page.strips()], loaded(Tesseract, library=False)
        assert self.loaded._library or sys.platform != "linux"
        assert repr(self.loaded.read_lines(strips)) == repr(program.read_lines(strips))
        assert repr(self.loaded.read_page(self.page.pixels)) == repr(program.read_page(self.page.pixels))

    def test_a_library_of_another_version_is_passed_over(self):
        assert load_library("5.0.0-none", self.loaded._installed[0], "eng", {}) is None

    @pytest.mark.skipif(sys.platform != "linux", reason="it names a library as Linux does")
    @pytest.mark.parametrize("parts", [2, 3])
    def test_the_librarys_name_may_hold_more_of_its_version_as_on_fedora(self, parts, monkeypatch):
        version, real = self.loaded.check().split()[0], self.loaded._library._library
        wanted = "libtesseract.so." + ".".join(version.split(".")[:parts])

        def only_that(name):
            if name != wanted:
                raise OSError(name)
            return real

        monkeypatch.setattr("ctypes.CDLL", only_that)
        assert load_library(version, self.loaded._installed[0], "eng", {})


class TestTesseractAsAProgram(EngineContract):
    engine = Tesseract
    options = TesseractOptions(library=False)


class TestRapidOCR(BuiltIn):
    engine = RapidOCR

    def test_a_reading_does_not_depend_on_the_lines_before_it(self):
        """Or a resumed run would differ from an unbroken one."""
        page = sample_page(["by", "the quiet harbour at six in the morning", "a boat came in"])
        strips = [worn(strip, 3) for strip in page.strips()]
        alone = [loaded(RapidOCR).read_lines([strip])[0] for strip in strips]
        assert self.loaded.read_lines(strips) == alone

    def test_it_reads_with_an_openvino_that_refuses_the_cache_setting(self, monkeypatch):
        monkeypatch.setattr(runtime, "_KERNELS_KEPT", "NO_SUCH_SETTING")
        (glyphs,) = loaded(RapidOCR).read_lines(sample_page(["the harbour"]).strips())
        assert text_of(glyphs) == "the harbour"

    def test_each_script_has_its_own_recogniser(self):
        assert ["水" in loaded(RapidOCR, [tag]).alphabet() for tag in ("fr", "zh-Hans")] == [False, True]


class TestRapidOCROnOnnxruntime(EngineContract):
    engine = RapidOCR
    options = RapidOCROptions(runtime="onnxruntime", detector_size=640)


class TestCrnn(BuiltIn):
    engine = Crnn

    def test_integers_read_as_floats_do(self):
        strips = [worn(strip, 2) for strip in self.page.strips()]
        ours, exact = (engine.read_lines(strips) for engine in (self.loaded, loaded(Crnn, precision="float")))
        assert list(map(text_of, ours)) == list(map(text_of, exact))
        assert repr(ours) != repr(exact)


@needs_kraken
class TestKraken(BuiltIn):
    engine = Kraken
    page = NARROW_PAGE


@needs_easyocr
@pytest.mark.filterwarnings("ignore:torch.*quantiz")
class TestEasyOCR(BuiltIn):
    engine = EasyOCR
    options = EASYOCR


@pytest.mark.parametrize(
    ("segmenter", "flags"),
    [
        ("tesseract", []),
        pytest.param("kraken", [], marks=needs_kraken),
        pytest.param("easyocr", ["--set", f"easyocr.weights={EASYOCR.weights}"], marks=needs_easyocr),
    ],
)
def test_each_segmenter_serves_a_run(run, tmp_path, segmenter, flags):
    if segmenter == "kraken":
        NARROW_PAGE.save(tmp_path / "page.png")
    result = run("--segmenter", segmenter, "--engines", segmenter, *flags)
    assert result.exit_code == 0, result.output
    assert error_rate(ocrfuse.read(tmp_path / "out/page.alto.xml").text, sample_page().text) < 0.1


@pytest.mark.skipif(not find_spec("openvino"), reason="OpenVINO is not installed")
def test_onnx_runtime_stands_in_for_a_broken_openvino(run, tmp_path, monkeypatch):
    (site := tmp_path / "site").mkdir()
    (site / "openvino.py").write_text("raise ImportError('libopenvino.so is missing')")
    monkeypatch.syspath_prepend(site)
    result = run("--engines", "rapidocr")
    assert result.exit_code == 0, result.output
    assert "OpenVINO did not load (libopenvino.so is missing)" in result.output
    assert error_rate(ocrfuse.read(tmp_path / "out/page.alto.xml").text, sample_page().text) < 0.1


def test_one_engine_votes_twice_under_two_names(run, tmp_path):
    (job := tmp_path / "job.yaml").write_text("set: {variant: {variables: {tessedit_char_blacklist: o}}}")
    result = run(
        "--engines",
        "tesseract,variant=tesseract",
        "--segmenter",
        "tesseract",
        "--keep-engines",
        "--config",
        job,
    )
    assert result.exit_code == 0, result.output
    usual, other = (
        ocrfuse.read(tmp_path / f"out/engines/{name}/page.alto.xml").text for name in ("tesseract", "variant")
    )
    assert usual == sample_page().text
    assert "quick" in other and "o" not in other
