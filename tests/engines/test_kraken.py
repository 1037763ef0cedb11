import json
import os
import shutil
import subprocess
import sys

import pytest
from PIL import Image
from platformdirs import user_data_path

from ocrfuse.engines import weights
from ocrfuse.engines.crnn import Crnn
from ocrfuse.engines.kraken import Kraken
from ocrfuse.files.digests import digest
from ocrfuse.plugin import SetupError
from ocrfuse.testing import sample_page
from tests.engines.real import error_rate, loaded, needs_kraken, text_of

PAGE = sample_page()
STEPS = 60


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


def download_ppocr(codec, strip=None):
    """Store a tiny PP-OCRv6 model as `kraken get` would, after it has learnt one line by heart."""
    import torch
    from kraken.lib.dataset import ImageInputTransforms
    from kraken.lib.ppocr import PPOCRv6Model
    from kraken.models import write_safetensors

    torch.manual_seed(0)
    model = PPOCRv6Model("tiny", num_classes=len(codec) + 1, height=48, codec=codec)
    if strip is not None:
        scan = Image.fromarray((strip * 0.65 + 45).astype("uint8"))
        image = ImageInputTransforms(1, 48, 0, 3, (16, 0), valid_norm=False)(scan)[None]
        target = torch.arange(1, len(codec) + 1)
        optimiser = torch.optim.Adam(model.parameters(), 2e-3)
        for step in range(STEPS):
            model.train(step < STEPS * 2 // 3)  # the rest with the statistics that it will read with
            optimiser.zero_grad()
            frames = model(image)[0][0, :, 0].T.log_softmax(1)
            torch.nn.functional.ctc_loss(frames, target, [len(frames)], [len(target)]).backward()
            optimiser.step()
    (folder := user_data_path("htrmopo") / "record").mkdir(parents=True)
    write_safetensors([model], folder / "model.safetensors")
    return folder / "model.safetensors"


@needs_kraken
def test_a_downloaded_ppocr_model_reads(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    (strip,) = sample_page(["boat"]).strips()
    path = download_ppocr({letter: [number] for number, letter in enumerate("boat", 1)}, strip)
    engine = loaded(Kraken)
    assert (engine.identity(), text_of(engine.read_lines([strip])[0])) == (digest(path), "boat")
    with pytest.raises(SetupError, match="--engines kraken"):
        loaded(Crnn, model=path)


@needs_kraken
def test_a_download_that_cannot_vote_is_passed_over_but_refused_by_name(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    path = download_ppocr({"a": [1], "b": [2, 1]})
    assert loaded(Kraken).identity() == digest(weights.PRINT_MODEL)
    with pytest.raises(SetupError, match="one class for each character"):
        loaded(Kraken, model=path)


@needs_kraken
def test_crnn_and_kraken_read_alike_with_the_same_weights():
    ours, theirs = (
        [glyph for line in engine.read_lines(PAGE.strips()) for glyph in line if glyph.text]
        for engine in (loaded(Crnn, precision="float"), loaded(Kraken))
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
