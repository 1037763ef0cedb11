import json
import os
import shutil
import subprocess
import sys

import pytest
from platformdirs import user_data_path

from ocrfuse.engines import weights
from ocrfuse.engines.crnn import Crnn
from ocrfuse.engines.kraken import Kraken
from ocrfuse.files.digests import digest
from ocrfuse.plugin import SetupError
from ocrfuse.testing import sample_page
from tests.engines.real import error_rate, loaded, needs_kraken, text_of

PAGE = sample_page()


@pytest.fixture
def catmus(shared):
    return shared / "models/catmus-print-tiny.mlmodel"


@needs_kraken
def test_a_public_model_reads(catmus):
    engine = loaded(Kraken, model=catmus)
    readings = engine.read_lines(PAGE.strips())
    assert error_rate("\n".join(map(text_of, readings)), PAGE.text) < 0.1
    assert any(glyph.alternatives for line in readings for glyph in line)
    # It writes an accent as a character of its own.
    assert "é" in engine.alphabet()


@needs_kraken
def test_the_default_is_the_newest_sound_download_or_else_the_print_model(catmus, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert loaded(Kraken).identity() == digest(weights.PRINT_MODEL)
    folder = user_data_path("htrmopo") / "record"
    folder.mkdir(parents=True)
    os.utime(shutil.copy(weights.PRINT_MODEL, folder), (1, 1))
    os.utime(shutil.copy(catmus, folder), (2, 2))
    (folder / "broken.mlmodel").write_bytes(catmus.read_bytes()[:1000])
    assert loaded(Kraken).identity() == digest(catmus)


@needs_kraken
def test_crnn_and_kraken_read_alike_with_the_same_weights():
    ours, theirs = (
        [glyph for line in loaded(kind).read_lines(PAGE.strips()) for glyph in line if glyph.text]
        for kind in (Crnn, Kraken)
    )
    assert [(glyph.text, glyph.box) for glyph in ours] == [(glyph.text, glyph.box) for glyph in theirs]
    assert [g.confidence for g in ours] == pytest.approx([g.confidence for g in theirs], abs=1e-3)


@needs_kraken
def test_crnn_and_kraken_cast_one_vote_with_the_same_weights(run, tmp_path):
    result = run("--engines", "kraken,crnn,tesseract", "--segmenter", "tesseract")
    assert result.exit_code == 0, result.output
    (page,) = json.loads((tmp_path / "out/report.json").read_text())["pages"]
    assert page["engines"] == ["crnn", "tesseract"]
    assert "kraken" in result.stderr


def test_crnn_reads_without_importing_pytorch():
    script = (
        "import sys; from ocrfuse.engines.crnn import Crnn; from ocrfuse.testing import sample_page\n"
        "engine = Crnn(Crnn.Options(), ['en']); engine.load()\n"
        "print(len(engine.read_lines(sample_page().strips())), {'torch', 'kraken'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "3 set()\n"


def test_crnn_sends_other_kraken_models_to_kraken(catmus):
    with pytest.raises(SetupError, match=r"--engines kraken --set kraken\.model="):
        loaded(Crnn, model=catmus)


@needs_kraken
@pytest.mark.parametrize("name", ["model.mlmodel", "model.safetensors"])
@pytest.mark.parametrize("content", [b"", b"<html>Not found</html>"])
def test_a_file_that_is_no_model_is_refused(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(SetupError, match="not a kraken recognition model"):
        loaded(Kraken, model=tmp_path / name)
